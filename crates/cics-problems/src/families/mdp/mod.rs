//! Any acyclic MDP, stated by name.

mod explicit;
mod own;
mod pins;

use cics_core::MdpBuilder;
pub use explicit::Explicit;
pub use pins::Choice;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Draft, Setting};
use crate::ReadError;
use crate::check::At;
use crate::json::{Shape, record};
use crate::number::{Number, named};
use crate::words::quoted;

record! {
    /// Named states, each with a value to accept, costly actions, or both. An action's outcome is
    /// the name of the next state.
    ///
    /// ```
    /// use cics_problems::problem::{Alternative, Mdp, MdpState, Problem};
    ///
    /// let new = MdpState::accepting(3).with_action("test", 1, [("good", 0.5), ("bad", 0.5)]);
    /// let pump = Mdp::new("new")
    ///     .with_state("new", new)
    ///     .with_state("good", MdpState::accepting(1))
    ///     .with_state("bad", MdpState::accepting(5).with_penalty(2));
    /// assert!(Problem::minimize([Alternative::new("pump", pump)]).instance().is_ok());
    /// ```
    pub struct Mdp {
        /// The first state.
        pub start: String = required(Shape::Text),
        /// The states by name; they may be shared, but may not form a cycle.
        pub states: Vec<(String, MdpState)> = required(Shape::Filled(&Shape::Map(&Shape::Object(MdpState::FIELDS)))),
        /// For some states, the action to take or each action's chance.
        pub commitment: Vec<(String, Choice)> = optional(Shape::Map(&Shape::Either(&Shape::Text, &Shape::CHANCES))),
    }
}

record! {
    /// One state of an [`Mdp`]. The default can be neither accepted nor left.
    #[derive(Default)]
    pub struct MdpState {
        /// The value of selecting the alternative here.
        pub accept: Option<Number> = optional(Shape::Number),
        /// Paid on reaching this state, whether or not the alternative is then selected.
        pub penalty: Option<Number> = optional(Shape::Amount),
        /// The actions by name.
        pub actions: Vec<(String, MdpAction)> = optional(Shape::ActionMap(&Shape::Object(MdpAction::FIELDS))),
    }
}

record! {
    /// One action of an [`MdpState`].
    pub struct MdpAction {
        /// What the action costs.
        pub cost: Number = required(Shape::Amount),
        /// The chance of each next state.
        pub next: Vec<(String, Number)> = required(Shape::CHANCES),
    }
}

impl MdpState {
    /// A state in which the alternative can be selected for `value`.
    pub fn accepting(value: impl Into<Number>) -> Self {
        Self {
            accept: Some(value.into()),
            ..Self::default()
        }
    }

    /// Adds an action that leads to each `(next state, probability)`.
    #[must_use]
    pub fn with_action(
        mut self,
        name: impl Into<String>,
        cost: impl Into<Number>,
        next: impl IntoIterator<Item = (impl Into<String>, impl Into<Number>)>,
    ) -> Self {
        self.actions.push((
            name.into(),
            MdpAction {
                cost: cost.into(),
                next: named(next),
            },
        ));
        self
    }

    /// Sets what is paid on reaching it.
    #[must_use]
    pub fn with_penalty(self, amount: impl Into<Number>) -> Self {
        Self {
            penalty: Some(amount.into()),
            ..self
        }
    }
}

impl Mdp {
    /// An MDP that begins in the state `start`, which is still to be added.
    pub fn new(start: impl Into<String>) -> Self {
        Self {
            start: start.into(),
            states: Vec::new(),
            commitment: Vec::new(),
        }
    }

    /// Adds a state.
    #[must_use]
    pub fn with_state(mut self, name: impl Into<String>, state: MdpState) -> Self {
        self.states.push((name.into(), state));
        self
    }

    /// Fixes the choice in `state` for the policies that commit: an action's name, or
    /// [chances](Choice::chances).
    #[must_use]
    pub fn with_commitment(mut self, state: impl Into<String>, choice: impl Into<Choice>) -> Self {
        self.commitment.push((state.into(), choice.into()));
        self
    }

    pub(super) fn check(&self, at: &At<'_>, setting: Setting) -> Result<Draft, ReadError> {
        let (listed, pinned) = (at.field("states"), at.field("commitment"));
        let names = self.states.iter().map(|state| state.0.as_str());
        let defined: FxHashSet<_> = names.clone().collect();
        let check_name = |at: &At<'_>, name: &str| {
            if defined.contains(name) {
                Ok(())
            } else {
                Err(at.unknown("state", name, names.clone()))
            }
        };
        let builder = self.check_states(&listed, check_name)?;
        check_name(&at.field("start"), &self.start)?;
        let mut explicit = Explicit::new(
            builder
                .build(&self.start)
                .map_err(|error| listed.locate(error))?,
        );
        setting.warn_of_escape(at, explicit.worst_ending(), "penalty");

        let mdp = explicit.mdp();
        if mdp.states().len() < defined.len() || !self.commitment.is_empty() {
            let reached: FxHashMap<_, _> = mdp
                .states()
                .filter_map(|state| Some((mdp.state_name(state)?, state)))
                .collect();
            if let Some(first) = names.clone().find(|name| !reached.contains_key(name)) {
                let others = defined.len() - reached.len() - 1;
                let others = if others > 0 {
                    format!(" and {others} more")
                } else {
                    String::new()
                };
                listed.warn(format_args!(
                    "the start never leads to {}{others}; ignored",
                    quoted(first)
                ));
            }
            self.commitment
                .iter()
                .try_for_each(|(name, _)| check_name(&pinned, name))?;
            let pins = pins::check(&pinned, &self.commitment, mdp, &reached)?;
            explicit = explicit.with_pins(pins);
        }
        Ok(Draft::Ready(explicit.into()))
    }

    fn check_states(
        &self,
        at: &At<'_>,
        check_name: impl Fn(&At<'_>, &str) -> Result<(), ReadError>,
    ) -> Result<MdpBuilder, ReadError> {
        crate::memory::ensure(self.states.len() * crate::limits::BYTES_PER_STATE)
            .map_err(|error| at.locate(error))?;
        let mut builder = MdpBuilder::new();
        for (name, state, at) in at.entries(&self.states)? {
            if let Some(value) = &state.accept {
                builder.accept(name, at.field("accept").number(value)?);
            }
            if let Some(penalty) = &state.penalty {
                let at = at.field("penalty");
                let amount = at.amount(penalty)?;
                if name != self.start {
                    builder.penalty(name, amount);
                } else if amount > 0.0 {
                    at.warn("no step leads to the start, so this is never paid");
                }
            }
            let actions = at.field("actions");
            for (action_name, action, at) in actions.entries(&state.actions)? {
                at.action_name(action_name)?;
                let next = at.field("next");
                let outcomes = next.chances(&action.next)?;
                outcomes
                    .iter()
                    .try_for_each(|outcome| check_name(&next, outcome.0))?;
                builder.action(
                    name,
                    action_name,
                    at.field("cost").amount(&action.cost)?,
                    outcomes,
                );
            }
        }
        Ok(builder)
    }
}
