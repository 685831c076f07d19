//! A box that must be opened.

use cics_amortize::filled;
use cics_core::{
    Action, Chain, Distribution, Error, Link, Objective, Process, Random, State, Surrogate,
    check_cost,
};

use super::alias::Alias;
use super::family::{Family, Outcomes, Sequels};
use super::{Boxed, Contents, Draft, Label, Model, Outcome, Setting};
use crate::ReadError;
use crate::check::At;
use crate::json::{Shape, record};
use crate::problem::{Alternative, Event, Number, Value};
use crate::shared::Cache;

pub(crate) const CLOSED: State = State(0);
pub(crate) const OPEN: Action = Action(0);

record! {
    /// The fields of [`Alternative::pandora`].
    pub struct PandoraBox {
        /// What opening costs.
        pub cost: Number = required(Shape::Amount),
        /// What the box may hold.
        pub value: Value = required(Value::SHAPE),
    }
}

impl Alternative {
    /// A box that must be opened, for `cost`, before it can be accepted. The action is `open`.
    pub fn pandora(
        name: impl Into<String>,
        cost: impl Into<Number>,
        value: impl Into<Value>,
    ) -> Self {
        Self::new(
            name,
            PandoraBox {
                cost: cost.into(),
                value: value.into(),
            },
        )
    }
}

impl PandoraBox {
    pub(super) fn check(&self, at: &At<'_>, _: Setting) -> Result<Draft, ReadError> {
        let cost = at.field("cost").amount(&self.cost)?;
        Contents::draft(at, &self.value, [cost], move |contents| {
            Pandora::holding(cost, contents).map(Model::Pandora)
        })
    }
}

/// Weitzman's box: pay to see the value, and only then accept it.
///
/// State 0 is closed, and state 1 + i shows the i-th lowest value.
///
/// ```
/// use cics_core::{Distribution, Process, State};
///
/// let coin = cics_problems::Pandora::new(1.0, Distribution::new([(0.0, 0.5), (10.0, 0.5)])?)?;
/// assert_eq!(coin.accept_value(coin.start()), None);
/// assert_eq!(coin.accept_value(State(2)), Some(10.0));
/// # Ok::<(), cics_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Pandora {
    cost: f64,
    contents: Contents,
    /// A simulation opens few of a million boxes.
    alias: Cache<Alias>,
}

impl Pandora {
    /// A box that takes `cost` to open.
    ///
    /// # Errors
    /// If the cost is negative or not finite.
    pub fn new(cost: f64, value: Distribution) -> Result<Self, Error> {
        Self::holding(cost, value.into())
    }

    pub(super) fn holding(cost: f64, contents: Contents) -> Result<Self, Error> {
        Ok(Self {
            cost: check_cost(cost)?,
            contents,
            alias: Cache::default(),
        })
    }

    pub(super) fn free(contents: Contents) -> Result<Model, Error> {
        Self::holding(0.0, contents).map(Model::Pandora)
    }

    /// What it holds, made worse by the cost of opening.
    pub(super) fn at_its_cost(&self, objective: Objective) -> Result<Contents, Error> {
        self.contents.shifted(objective.signed(self.cost))
    }

    #[inline]
    fn alias(&self) -> &Alias {
        self.alias.0.get_or_init(|| Alias::new(self.value()))
    }

    /// What opening costs.
    pub fn open_cost(&self) -> f64 {
        self.cost
    }

    /// What the box may hold.
    #[inline]
    pub fn value(&self) -> &Distribution {
        &self.contents.value
    }

    /// The chain that opens the box. O(values).
    pub(crate) fn chain(&self, objective: Objective) -> Result<Chain, Error> {
        let losses = filled(&self.value().signed(objective), self.cost)?;
        Ok(Chain::new(
            vec![Link::new(CLOSED, OPEN, losses.min())],
            Surrogate::from_losses(objective, losses),
        ))
    }
}

impl Boxed for Pandora {
    fn contents(&self) -> &Contents {
        &self.contents
    }

    fn least_cost(&self) -> f64 {
        self.cost
    }

    fn refilled(&self, contents: Contents) -> Result<Model, Error> {
        Self::holding(self.cost, contents).map(Model::Pandora)
    }
}

impl Family for Pandora {
    fn kind(&self) -> &'static str {
        "pandora"
    }

    fn has_choices(&self) -> bool {
        false
    }

    fn value_range(&self) -> (f64, f64) {
        self.contents.range()
    }

    fn surrogate(&self, objective: Objective) -> Result<Surrogate, Error> {
        Ok(Surrogate::from_losses(
            objective,
            filled(&self.value().signed(objective), self.cost)?,
        ))
    }

    fn chains(&self, objective: Objective) -> Result<Vec<Chain>, Error> {
        Ok(vec![self.chain(objective)?])
    }

    fn label(&self, _: State, _: Action) -> Label<'_> {
        Label::new("open", Some("open"))
    }

    fn named_outcomes(&self, _: State, _: Action) -> Outcomes<'_> {
        let opened = self.value().pairs().zip((1..).map(State));
        opened
            .map(|((value, chance), state)| (Outcome::Value(value), state, chance))
            .collect()
    }

    fn sequels(&self, _: Action, _: Objective) -> Result<Sequels, Error> {
        Ok(vec![(1.0, Self::free(self.contents.clone())?)])
    }

    fn after(&self, _: Action, event: &Event, at: &At<'_>) -> Result<Model, ReadError> {
        event.seen_value(at, self.contents.only()).map(Model::Fixed)
    }

    fn as_box(&self) -> Option<&dyn Boxed> {
        Some(self)
    }

    fn prepare_copies(&self) {
        self.alias();
    }
}

impl Process for Pandora {
    #[inline]
    fn start(&self) -> State {
        CLOSED
    }

    #[inline]
    fn accept_value(&self, state: State) -> Option<f64> {
        Some(
            self.value()
                .atoms()
                .get((state.0 as usize).wrapping_sub(1))?
                .value,
        )
    }

    #[inline]
    fn action_count(&self, state: State) -> usize {
        usize::from(state == CLOSED)
    }

    #[inline]
    fn cost(&self, _: State, _: Action) -> f64 {
        self.cost
    }

    fn outcomes(&self, _: State, _: Action, visit: &mut dyn FnMut(State, f64)) {
        (1..)
            .zip(self.value().atoms())
            .for_each(|(state, atom)| visit(State(state), atom.chance));
    }

    #[inline]
    fn sample(&self, _: State, _: Action, random: &mut Random) -> State {
        State(1 + self.alias().locate(random.bits()) as u64)
    }
}
