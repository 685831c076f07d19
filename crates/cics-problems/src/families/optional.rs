//! A box that may be accepted unopened.

use cics_amortize::{least_curve, level, upper_level};
use cics_core::{
    Action, Chain, Distribution, Error, Lottery, Objective, Process, Random, State, Surrogate,
    tolerance,
};

use super::family::{Family, Outcomes, Sequels};
use super::fixed::accepting;
use super::pandora::CLOSED;
use super::{Boxed, Contents, Draft, Label, Model, Pandora, Setting};
use crate::ReadError;
use crate::check::At;
use crate::json::{Shape, record};
use crate::problem::{Alternative, Event, Number, Value};

record! {
    /// The fields of [`Alternative::optional_inspection`].
    pub struct OptionalBox {
        /// What opening costs.
        pub cost: Number = required(Shape::Amount),
        /// What the box may hold.
        pub value: Value = required(Value::SHAPE),
    }
}

impl Alternative {
    /// A box that may be opened for `cost`, or accepted unopened. The action is `open`.
    pub fn optional_inspection(
        name: impl Into<String>,
        cost: impl Into<Number>,
        value: impl Into<Value>,
    ) -> Self {
        Self::new(
            name,
            OptionalBox {
                cost: cost.into(),
                value: value.into(),
            },
        )
    }
}

impl OptionalBox {
    pub(super) fn check(&self, at: &At<'_>, _: Setting) -> Result<Draft, ReadError> {
        let cost = at.field("cost").amount(&self.cost)?;
        Contents::draft(at, &self.value, [cost], move |contents| {
            OptionalInspection::holding(cost, contents).map(Model::OptionalInspection)
        })
    }
}

/// A box that may be opened, or *grabbed* unopened for its mean (section 7). Its states are those
/// of a [`Pandora`].
///
/// ```
/// use cics_core::{Distribution, Objective::Maximize};
///
/// let coin = Distribution::new([(0.0, 0.5), (10.0, 0.5)])?;
/// let offer = cics_problems::OptionalInspection::new(1.0, coin)?;
/// // Open it against an offer from 2 to 8, and grab it against a worse one.
/// assert_eq!((offer.backup_index(Maximize), offer.gittins_index(Maximize)), (2.0, 8.0));
/// # Ok::<(), cics_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct OptionalInspection {
    inner: Pandora,
    mean: f64,
}

/// A chance to grab, with the semilocal approximation (α, β) that is claimed for it (Definition
/// 11).
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Semilocal {
    /// The chance p of grabbing.
    pub grab_chance: f64,
    /// The multiplicative part.
    pub alpha: f64,
    /// The additive part, as a share of p times the mean.
    pub beta: f64,
}

impl Semilocal {
    /// A claim to put to [`OptionalInspection::is_semilocal`].
    pub fn new(grab_chance: f64, alpha: f64, beta: f64) -> Self {
        Self {
            grab_chance,
            alpha,
            beta,
        }
    }
}

impl OptionalInspection {
    /// A box that takes `cost` to open.
    ///
    /// # Errors
    /// If the cost is negative or not finite.
    pub fn new(cost: f64, value: Distribution) -> Result<Self, Error> {
        Self::holding(cost, value.into())
    }

    fn holding(cost: f64, contents: Contents) -> Result<Self, Error> {
        Ok(Self {
            mean: contents.value.mean(),
            inner: Pandora::holding(cost, contents)?,
        })
    }

    /// The same box, if it had to be opened.
    pub fn as_pandora(&self) -> &Pandora {
        &self.inner
    }

    /// The Gittins index: opening beats any offer worse than this.
    pub fn gittins_index(&self, objective: Objective) -> f64 {
        objective.signed(level(
            &self.inner.value().signed(objective),
            self.inner.open_cost(),
        ))
    }

    /// The backup index: against an offer worse than this, grabbing beats opening. It is never
    /// better than the mean.
    pub fn backup_index(&self, objective: Objective) -> f64 {
        let level = upper_level(
            &self.inner.value().signed(objective),
            self.inner.open_cost(),
        );
        objective.signed(level.max(objective.signed(self.mean)))
    }

    /// The constant that the box amounts to if opening never pays (the normalization of Assumption
    /// 1).
    pub fn normalized(&self, objective: Objective) -> Option<f64> {
        tolerance::at_most(
            objective.signed(self.mean),
            objective.signed(self.gittins_index(objective)),
        )
        .then_some(self.mean)
    }

    /// The chance to grab in Scully and Doval's local hedging, which is within 4/3 when minimizing
    /// values of 0 or more.
    pub fn hedging_chance(&self) -> f64 {
        if self.normalized(Objective::Minimize).is_some() {
            return 1.0;
        }
        let index = self.gittins_index(Objective::Minimize);
        let hedge = self.inner.open_cost() * (index / self.mean);
        hedge / (self.mean - index + hedge)
    }

    /// The rule of Lemma 7.6 for maximizing values of 0 or more. With β = 0.1, α is at least
    /// 0.6814.
    ///
    /// `None` if the box is [a constant](Self::normalized), or may hold a negative value, or
    /// β is not from 0 up to 1.
    pub fn semilocal_rule(&self, beta: f64) -> Option<Semilocal> {
        let applies = (0.0..1.0).contains(&beta)
            && self.inner.value().min() >= 0.0
            && self.normalized(Objective::Maximize).is_none();
        let share = self.inner.open_cost() / self.mean;
        let alpha = 1.0 / (1.0 + share - beta * share / (1.0 - share)).max(1.0);
        applies.then_some(Semilocal {
            grab_chance: alpha * share,
            alpha,
            beta,
        })
    }

    /// Whether Definition 11 holds for every offer of 0 or more. Exact, in O(values · log values).
    ///
    /// # Errors
    /// If the chance is not a probability, or α is not finite.
    pub fn is_semilocal(&self, claim: Semilocal) -> Result<bool, Error> {
        let [grab, open] = self
            .grab_and_open(Objective::Maximize)?
            .map(|chain| chain.surrogate().values().into_owned());
        let hedged =
            Distribution::mixture([(claim.grab_chance, &grab), (1.0 - claim.grab_chance, &open)])?;
        let target = self
            .surrogate(Objective::Maximize)?
            .values()
            .map(|value| claim.alpha * value)?;
        // The hedged side is convex, so it is furthest below the other at one of its own corners.
        let offers: Vec<_> = hedged
            .pairs()
            .rev()
            .map(|pair| pair.0)
            .filter(|&offer| offer > 0.0)
            .chain([0.0])
            .collect();
        let credit = claim.grab_chance * claim.beta * self.mean;
        let mut sides = excesses(&hedged, &offers).zip(excesses(&target, &offers));
        Ok(sides
            .all(|(own, target)| target - own - credit <= tolerance::AGREEMENT * self.mean.abs()))
    }

    /// Grabbing and opening.
    pub(crate) fn grab_and_open(&self, objective: Objective) -> Result<[Chain; 2], Error> {
        Ok([
            accepting(objective, self.mean)?,
            self.inner.chain(objective)?,
        ])
    }
}

impl Boxed for OptionalInspection {
    fn contents(&self) -> &Contents {
        self.inner.contents()
    }

    fn least_cost(&self) -> f64 {
        self.inner.open_cost()
    }

    fn refilled(&self, contents: Contents) -> Result<Model, Error> {
        Self::holding(self.inner.open_cost(), contents).map(Model::OptionalInspection)
    }
}

impl Family for OptionalInspection {
    fn kind(&self) -> &'static str {
        "optional_inspection"
    }

    fn has_choices(&self) -> bool {
        true
    }

    fn value_range(&self) -> (f64, f64) {
        self.inner.value_range()
    }

    fn chains(&self, objective: Objective) -> Result<Vec<Chain>, Error> {
        self.grab_and_open(objective).map(Vec::from)
    }

    fn minimizing_rule(&self) -> Result<Option<Lottery<Chain>>, Error> {
        let grab = self.hedging_chance();
        Lottery::new(
            [grab, 1.0 - grab]
                .into_iter()
                .zip(self.grab_and_open(Objective::Minimize)?),
        )
        .map(Some)
    }

    fn label(&self, state: State, action: Action) -> Label<'_> {
        self.inner.label(state, action)
    }

    fn named_outcomes(&self, state: State, action: Action) -> Outcomes<'_> {
        self.inner.named_outcomes(state, action)
    }

    fn sequels(&self, action: Action, objective: Objective) -> Result<Sequels, Error> {
        self.inner.sequels(action, objective)
    }

    fn after(&self, action: Action, event: &Event, at: &At<'_>) -> Result<Model, ReadError> {
        self.inner.after(action, event, at)
    }

    fn quantities(&self, objective: Objective) -> Vec<(&'static str, Option<f64>)> {
        vec![
            ("mean", Some(self.mean)),
            ("gittins_index", Some(self.gittins_index(objective))),
            ("backup_index", Some(self.backup_index(objective))),
        ]
    }

    fn as_box(&self) -> Option<&dyn Boxed> {
        Some(self)
    }

    fn prepare_copies(&self) {
        self.inner.prepare_copies();
    }

    fn surrogate(&self, objective: Objective) -> Result<Surrogate, Error> {
        let losses = self.inner.value().signed(objective);
        let opened = cics_amortize::filled(&losses, self.inner.open_cost())?;
        Ok(Surrogate::from_losses(
            objective,
            least_curve(&opened, &Distribution::sure(objective.signed(self.mean))?)?,
        ))
    }
}

/// E\[(X - y)+\] for each of the falling `offers`.
fn excesses(value: &Distribution, offers: &[f64]) -> impl Iterator<Item = f64> {
    let (mut ahead, mut mass, mut sum) = (value.pairs().rev().peekable(), 0.0, 0.0);
    offers.iter().map(move |offer| {
        while let Some((value, chance)) = ahead.next_if(|pair| pair.0 > *offer) {
            (mass, sum) = (mass + chance, sum + chance * value);
        }
        sum - mass * offer
    })
}

impl Process for OptionalInspection {
    #[inline]
    fn start(&self) -> State {
        CLOSED
    }

    #[inline]
    fn accept_value(&self, state: State) -> Option<f64> {
        if state == CLOSED {
            Some(self.mean)
        } else {
            self.inner.accept_value(state)
        }
    }

    #[inline]
    fn action_count(&self, state: State) -> usize {
        self.inner.action_count(state)
    }

    #[inline]
    fn cost(&self, state: State, action: Action) -> f64 {
        self.inner.cost(state, action)
    }

    fn outcomes(&self, state: State, action: Action, visit: &mut dyn FnMut(State, f64)) {
        self.inner.outcomes(state, action, visit);
    }

    #[inline]
    fn sample(&self, state: State, action: Action, random: &mut Random) -> State {
        self.inner.sample(state, action, random)
    }
}
