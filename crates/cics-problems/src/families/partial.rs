//! A box that may be peeked into.

use cics_amortize::{filled, least_curve, level};
use cics_core::{
    Action, Chain, Commitment, Distribution, Error, Link, Lottery, Objective, Process, Random,
    State, Surrogate, check_cost, tolerance,
};

use super::family::{Family, Outcomes, Sequels};
use super::pandora::{CLOSED, OPEN};
use super::{Boxed, Contents, Draft, Label, Model, Pandora, Setting};
use crate::ReadError;
use crate::check::At;
use crate::json::{Shape, record};
use crate::problem::{Alternative, Event, Number, Value};

const PEEK: Action = Action(1);

record! {
    /// The fields of [`Alternative::partial_inspection`].
    pub struct PartialBox {
        /// What opening costs.
        pub open_cost: Number = required(Shape::Amount),
        /// What a peek costs.
        pub peek_cost: Number = required(Shape::Amount),
        /// What the box may hold.
        pub value: Value = required(Value::SHAPE),
    }
}

impl Alternative {
    /// A box that must be opened to be accepted, but whose value a peek also shows. The actions are
    /// `open` and `peek`.
    pub fn partial_inspection(
        name: impl Into<String>,
        open_cost: impl Into<Number>,
        peek_cost: impl Into<Number>,
        value: impl Into<Value>,
    ) -> Self {
        Self::new(
            name,
            PartialBox {
                open_cost: open_cost.into(),
                peek_cost: peek_cost.into(),
                value: value.into(),
            },
        )
    }
}

impl PartialBox {
    pub(super) fn check(&self, at: &At<'_>, _: Setting) -> Result<Draft, ReadError> {
        let open = at.field("open_cost").amount(&self.open_cost)?;
        let peek = at.field("peek_cost").amount(&self.peek_cost)?;
        Contents::draft(at, &self.value, [open, peek], move |contents| {
            PartialInspection::holding(open, peek, contents).map(Model::PartialInspection)
        })
    }
}

/// A box whose value a cheaper peek also shows, but which must be opened before it is accepted
/// (section 5).
///
/// Action 0 opens and action 1 peeks. With n values, states 0 to n are those of a [`Pandora`], and
/// state 1 + n + i has peeked at the i-th lowest value.
///
/// ```
/// use cics_core::{Distribution, Objective::Minimize};
///
/// let price = Distribution::new([(0.0, 0.5), (2.0, 0.5)])?;
/// let tender = cics_problems::PartialInspection::new(1.0, 0.25, price)?;
/// assert_eq!((tender.opening_index(Minimize), tender.peeking_index(Minimize)), (2.0, 1.5));
/// # Ok::<(), cics_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct PartialInspection {
    inner: Pandora,
    peek_cost: f64,
}

impl PartialInspection {
    /// A box with these costs. The peek may be the dearer.
    ///
    /// # Errors
    /// If a cost is negative or not finite.
    pub fn new(open_cost: f64, peek_cost: f64, value: Distribution) -> Result<Self, Error> {
        Self::holding(open_cost, peek_cost, value.into())
    }

    fn holding(open_cost: f64, peek_cost: f64, contents: Contents) -> Result<Self, Error> {
        Ok(Self {
            inner: Pandora::holding(open_cost, contents)?,
            peek_cost: check_cost(peek_cost)?,
        })
    }

    /// The same box without its peek.
    pub fn as_pandora(&self) -> &Pandora {
        &self.inner
    }

    /// The index of opening at once.
    pub fn opening_index(&self, objective: Objective) -> f64 {
        objective.signed(level(
            &self.inner.value().signed(objective),
            self.inner.open_cost(),
        ))
    }

    /// The index of peeking first.
    pub fn peeking_index(&self, objective: Objective) -> f64 {
        objective.signed(
            self.inner.open_cost() + level(&self.inner.value().signed(objective), self.peek_cost),
        )
    }

    /// The offer at which the two curves cross: peek against a better one, open against a worse.
    ///
    /// `None` if one way is always as good as the other.
    pub fn crossing_point(&self, objective: Objective) -> Option<f64> {
        let (losses, open_cost) = (self.inner.value().signed(objective), self.inner.open_cost());
        if self.peek_cost == 0.0 || self.opening_dominates(objective) {
            return None;
        }
        // Peeking saves E[(X + c_o - y)+ - (X - y)+], which falls from c_o to 0 as the offer y
        // rises.
        let bends = losses
            .pairs()
            .flat_map(|(loss, chance)| [(loss + open_cost, chance), (loss, -chance)]);
        let mut bends: Vec<_> = bends.collect();
        bends.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut saving, mut slope) = (0.0, 0.0);
        bends.windows(2).find_map(|pair| {
            slope += pair[0].1;
            let missing = self.peek_cost - saving;
            saving += slope * (pair[0].0 - pair[1].0);
            (saving >= self.peek_cost).then(|| objective.signed(pair[0].0 - missing / slope))
        })
    }

    fn opening_dominates(&self, objective: Objective) -> bool {
        tolerance::at_most(
            objective.signed(self.opening_index(objective)),
            objective.signed(self.peeking_index(objective)),
        )
    }

    /// Whether the rule of Lemma 5.3 opens. Its local factor is at most √2 when minimizing values
    /// of 0 or more.
    pub fn root_two_rule_opens(&self) -> bool {
        let (open, peek) = (self.inner.open_cost(), self.peek_cost);
        let share = open / self.peeking_index(Objective::Minimize);
        self.opening_dominates(Objective::Minimize)
            || (peek > 0.0
                && tolerance::at_most(open / peek * (1.0 - share), 1.0 + share.min(peek / open)))
    }

    /// Whether the rule of Lemma 5.2 opens. It looks at costs alone, and is within 1.618 on a whole
    /// instance.
    pub fn golden_rule_opens(&self) -> bool {
        let (open, peek) = (self.inner.open_cost(), self.peek_cost);
        open <= peek || (peek > 0.0 && tolerance::at_most(open / peek, 1.0 + peek / open))
    }

    /// The chain that opens at once, or else peeks first. O(values).
    ///
    /// # Errors
    /// If a value and a cost add up to more than a float holds.
    pub fn chain(&self, opens: bool, objective: Objective) -> Result<Chain, Error> {
        if opens {
            return self.inner.chain(objective);
        }
        let losses = self.peeking_losses(objective)?;
        let peeked = (1 + self.values()..).zip(self.inner.value().atoms());
        let links = peeked.map(|(state, atom)| {
            Link::new(
                State(state),
                OPEN,
                objective.signed(atom.value) + self.inner.open_cost(),
            )
        });
        let links = [Link::new(CLOSED, PEEK, losses.min())]
            .into_iter()
            .chain(links)
            .collect();
        Ok(Chain::new(links, Surrogate::from_losses(objective, losses)))
    }

    fn peeking_losses(&self, objective: Objective) -> Result<Distribution, Error> {
        let losses = self.inner.value().signed(objective);
        let level = level(&losses, self.peek_cost);
        losses.map(|loss| loss.max(level) + self.inner.open_cost())
    }

    #[inline]
    fn values(&self) -> u64 {
        self.inner.value().atoms().len() as u64
    }

    /// The opened state that shows the same value as `state`.
    fn opened(&self, state: State) -> State {
        if state.0 > self.values() {
            State(state.0 - self.values())
        } else {
            state
        }
    }
}

impl Boxed for PartialInspection {
    fn contents(&self) -> &Contents {
        self.inner.contents()
    }

    fn least_cost(&self) -> f64 {
        self.peek_cost.min(self.inner.open_cost())
    }

    fn refilled(&self, contents: Contents) -> Result<Model, Error> {
        Self::holding(self.inner.open_cost(), self.peek_cost, contents)
            .map(Model::PartialInspection)
    }
}

impl Family for PartialInspection {
    fn kind(&self) -> &'static str {
        "partial_inspection"
    }

    fn has_choices(&self) -> bool {
        true
    }

    fn value_range(&self) -> (f64, f64) {
        self.inner.value_range()
    }

    fn surrogate(&self, objective: Objective) -> Result<Surrogate, Error> {
        let opened = filled(
            &self.inner.value().signed(objective),
            self.inner.open_cost(),
        )?;
        Ok(Surrogate::from_losses(
            objective,
            least_curve(&opened, &self.peeking_losses(objective)?)?,
        ))
    }

    fn chains(&self, objective: Objective) -> Result<Vec<Chain>, Error> {
        Ok(vec![
            self.chain(true, objective)?,
            self.chain(false, objective)?,
        ])
    }

    fn minimizing_rule(&self) -> Result<Option<Lottery<Chain>>, Error> {
        Ok(Some(Lottery::sure(
            self.chain(self.root_two_rule_opens(), Objective::Minimize)?,
        )))
    }

    fn label(&self, state: State, action: Action) -> Label<'_> {
        if action == PEEK {
            Label::new("peek", Some("peek at"))
        } else {
            self.inner.label(state, action)
        }
    }

    fn named_outcomes(&self, state: State, action: Action) -> Outcomes<'_> {
        let mut found = Vec::new();
        self.outcomes(state, action, &mut |next, chance| {
            let seen = self.accept_value(self.opened(next));
            found.extend(seen.map(|value| (super::Outcome::Value(value), next, chance)));
        });
        found
    }

    fn sequels(&self, action: Action, objective: Objective) -> Result<Sequels, Error> {
        if action == PEEK {
            Ok(vec![(
                1.0,
                Pandora::free(self.inner.at_its_cost(objective)?)?,
            )])
        } else {
            self.inner.sequels(action, objective)
        }
    }

    fn after(&self, action: Action, event: &Event, at: &At<'_>) -> Result<Model, ReadError> {
        let seen = event.seen_value(at, self.contents().only())?;
        if action != PEEK {
            return Ok(Model::Fixed(seen));
        }
        Distribution::sure(seen)
            .and_then(|seen| self.inner.refilled(seen.into()))
            .map_err(|error| at.locate(error))
    }

    fn quantities(&self, objective: Objective) -> Vec<(&'static str, Option<f64>)> {
        vec![
            ("opening_index", Some(self.opening_index(objective))),
            ("peeking_index", Some(self.peeking_index(objective))),
            ("crossing_point", self.crossing_point(objective)),
        ]
    }

    /// Another cut numbers the later states differently, but they offer no choice.
    fn carry(&self, commitment: &Commitment, _: &Model) -> Commitment {
        Commitment::new(commitment.listed(CLOSED).map(|made| (CLOSED, made)))
    }

    fn as_box(&self) -> Option<&dyn Boxed> {
        Some(self)
    }

    fn prepare_copies(&self) {
        self.inner.prepare_copies();
    }
}

impl Process for PartialInspection {
    #[inline]
    fn start(&self) -> State {
        CLOSED
    }

    #[inline]
    fn accept_value(&self, state: State) -> Option<f64> {
        self.inner.accept_value(state)
    }

    #[inline]
    fn action_count(&self, state: State) -> usize {
        if state == CLOSED {
            2
        } else {
            usize::from(state.0 > self.values())
        }
    }

    #[inline]
    fn cost(&self, _: State, action: Action) -> f64 {
        if action == PEEK {
            self.peek_cost
        } else {
            self.inner.open_cost()
        }
    }

    fn outcomes(&self, state: State, action: Action, visit: &mut dyn FnMut(State, f64)) {
        if state != CLOSED {
            return visit(self.opened(state), 1.0);
        }
        let shift = u64::from(action == PEEK) * self.values();
        self.inner.outcomes(state, OPEN, &mut |next, chance| {
            visit(State(next.0 + shift), chance)
        });
    }

    #[inline]
    fn sample(&self, state: State, action: Action, random: &mut Random) -> State {
        if state != CLOSED {
            return self.opened(state);
        }
        State(self.inner.sample(state, OPEN, random).0 + u64::from(action == PEEK) * self.values())
    }
}
