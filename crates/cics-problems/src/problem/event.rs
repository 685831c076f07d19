//! What has happened so far.

use std::borrow::Cow;

use serde::Serializer;

use crate::ReadError;
use crate::check::At;
use crate::error::Place;
use crate::json::{Form, Raw, Shape, record, serde_by_form};
use crate::limits::MOST_TRIALS;
use crate::number::{A_NUMBER, Number, from_numbers, write_float};

record! {
    /// One step of a history.
    ///
    /// ```
    /// use cics_problems::problem::Event;
    ///
    /// let history = [
    ///     Event::new("acme", "peek").with_outcome(1.7),
    ///     Event::weigh("ore", 30).with_outcome("above"),
    ///     Event::accept("ore"),
    /// ];
    /// assert_eq!(serde_json::to_string(&history[2])?, r#"{"alternative":"ore","action":"accept"}"#);
    /// # Ok::<(), serde_json::Error>(())
    /// ```
    pub struct Event {
        /// The alternative's name.
        pub alternative: String = required(Shape::Text),
        /// The action's name, or `accept`.
        pub action: String = required(Shape::Text),
        /// What a weighing compared with.
        pub threshold: Option<Number> = optional(Shape::Number),
        /// How many trials of an arm were run, if not its batch.
        pub trials: Option<Number> = optional(Shape::Whole(1, MOST_TRIALS)),
        /// The value or the named outcome that was seen.
        pub outcome: Observation = optional(Shape::Label),
    }
}

impl Event {
    /// The action was taken, and had only one possible outcome unless one is added.
    pub fn new(alternative: impl Into<String>, action: impl Into<String>) -> Self {
        Self {
            alternative: alternative.into(),
            action: action.into(),
            threshold: None,
            trials: None,
            outcome: Observation::Nothing,
        }
    }

    /// The alternative was weighed against `threshold`.
    pub fn weigh(alternative: impl Into<String>, threshold: impl Into<Number>) -> Self {
        Self {
            threshold: Some(threshold.into()),
            ..Self::new(alternative, "weigh")
        }
    }

    /// The arm was given some `trials`, which need not be its batch.
    pub fn sample(alternative: impl Into<String>, trials: impl Into<Number>) -> Self {
        Self {
            trials: Some(trials.into()),
            ..Self::new(alternative, "sample")
        }
    }

    /// The alternative was selected.
    pub fn accept(alternative: impl Into<String>) -> Self {
        Self::new(alternative, "accept")
    }

    /// Says what was seen.
    #[must_use]
    pub fn with_outcome(self, outcome: impl Into<Observation>) -> Self {
        Self {
            outcome: outcome.into(),
            ..self
        }
    }

    /// The value that was seen. It need not be stated if `only` one is possible.
    pub(crate) fn seen_value(&self, at: &At<'_>, only: Option<f64>) -> Result<f64, ReadError> {
        match &self.outcome {
            Observation::Nothing => only.ok_or_else(|| at.locate(ReadError::missing("outcome"))),
            Observation::Number(number) => at.field("outcome").number(&(*number).into()),
            Observation::Text(text) => match (Number::from(text.as_str()), at.field("outcome")) {
                // What was seen must not move with a parameter.
                (seen, at) if seen.value().is_none() => Err(at.expected(A_NUMBER, seen)),
                (seen, at) => at.number(&seen),
            },
        }
    }

    /// The position of the outcome that was seen. It need not be stated if there is only one.
    pub(crate) fn seen_name<'n>(
        &self,
        at: &At<'_>,
        outcomes: impl Iterator<Item = &'n str> + Clone,
    ) -> Result<usize, ReadError> {
        let name: Cow<'_, str> = match &self.outcome {
            Observation::Nothing if outcomes.clone().count() == 1 => return Ok(0),
            Observation::Nothing => return Err(at.locate(ReadError::missing("outcome"))),
            Observation::Number(number) => number.to_string().into(),
            Observation::Text(text) => text.into(),
        };
        let unknown = || {
            ReadError::unknown("outcome", &name, outcomes.clone()).within(Place::Field("outcome"))
        };
        outcomes
            .clone()
            .position(|outcome| outcome == name)
            .ok_or_else(|| at.locate(unknown()))
    }
}

/// What a step showed. A number, a name and `()` all convert into it.
///
/// ```
/// use cics_problems::problem::Observation;
///
/// assert_eq!(Observation::from(()), Observation::Nothing);
/// assert_eq!(Observation::from(Some(3)), Observation::Number(3.0));
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub enum Observation {
    /// There was nothing to learn.
    #[default]
    Nothing,
    /// A value, or an outcome whose name is this number.
    Number(f64),
    /// The name of an outcome, or a value written as text.
    Text(String),
}

from_numbers!(Observation, Self::Number);

impl From<()> for Observation {
    fn from((): ()) -> Self {
        Self::Nothing
    }
}

impl From<&str> for Observation {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Observation {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&String> for Observation {
    fn from(text: &String) -> Self {
        Self::Text(text.clone())
    }
}

/// The state of [a process of your own](super::Mdp::from_process), which is named by its number.
impl From<cics_core::State> for Observation {
    fn from(state: cics_core::State) -> Self {
        Self::Text(state.0.to_string())
    }
}

impl<T: Into<Observation>> From<Option<T>> for Observation {
    fn from(seen: Option<T>) -> Self {
        seen.map_or(Self::Nothing, Into::into)
    }
}

impl Form for Observation {
    fn read(raw: Raw<'_>) -> Result<Self, ReadError> {
        match (raw.long_digits(), raw.number()) {
            (Some(digits), _) => Ok(digits.into()),
            (_, Some(number)) => Ok(number.into()),
            _ if raw.is_text() => String::read(raw).map(Self::Text),
            _ => Err(raw.expected("a number, or text in quotes")),
        }
    }

    fn write<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Nothing => out.serialize_none(),
            Self::Number(number) => write_float(*number, out),
            Self::Text(text) => out.serialize_str(text),
        }
    }
}

serde_by_form!(Observation);
