//! A known value.

use cics_core::{Action, Chain, Distribution, Error, Objective, State, Surrogate};

use super::family::{Family, Outcomes, Sequels};
use super::{Draft, Label, Model, Setting};
use crate::ReadError;
use crate::check::At;
use crate::json::record;
use crate::problem::{Alternative, Event, Value};

record! {
    /// The fields of [`Alternative::fixed`].
    pub struct FixedValue {
        /// A sure value, or a distribution whose mean counts.
        pub value: Value = required(Value::SHAPE),
    }
}

impl Alternative {
    /// One about which nothing can be learned. Of a distribution, the mean counts.
    pub fn fixed(name: impl Into<String>, value: impl Into<Value>) -> Self {
        Self::new(
            name,
            FixedValue {
                value: value.into(),
            },
        )
    }
}

impl FixedValue {
    pub(super) fn check(&self, at: &At<'_>, _: Setting) -> Result<Draft, ReadError> {
        Ok(Draft::Ready(Model::Fixed(
            self.value.check(&at.field("value"))?.mean(),
        )))
    }
}

/// The chain that accepts `value` at once.
pub(super) fn accepting(objective: Objective, value: f64) -> Result<Chain, Error> {
    Ok(Chain::new(Vec::new(), value.surrogate(objective)?))
}

impl Family for f64 {
    fn kind(&self) -> &'static str {
        "fixed"
    }

    fn has_choices(&self) -> bool {
        false
    }

    fn value_range(&self) -> (f64, f64) {
        (*self, *self)
    }

    fn surrogate(&self, objective: Objective) -> Result<Surrogate, Error> {
        Ok(Surrogate::from_losses(
            objective,
            Distribution::sure(objective.signed(*self))?,
        ))
    }

    fn chains(&self, objective: Objective) -> Result<Vec<Chain>, Error> {
        Ok(vec![accepting(objective, *self)?])
    }

    fn label(&self, _: State, _: Action) -> Label<'_> {
        Label::new("", None)
    }

    fn named_outcomes(&self, _: State, _: Action) -> Outcomes<'_> {
        Vec::new()
    }

    fn sequels(&self, _: Action, _: Objective) -> Result<Sequels, Error> {
        Ok(Vec::new())
    }

    fn after(&self, action: Action, _: &Event, at: &At<'_>) -> Result<Model, ReadError> {
        Err(at.locate(Error::NoSuchMove(State(0), Some(action))))
    }
}
