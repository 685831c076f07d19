//! A problem as plain data: all that an instance file can say, with builders.
//!
//! Nothing here is checked until [`Problem::instance`], so code and files get the same checks and
//! the same messages.

mod alternative;
mod constraint;
mod event;
mod file;
mod own;
mod parameters;
mod policy;
mod value;

pub use alternative::Alternative;
use cics_core::Objective;
pub use constraint::{Constraint, Element, Group};
pub use event::{Event, Observation};
pub use file::schema;
pub use own::OwnConstraint;
pub use policy::PolicyName;
pub(crate) use value::Checked;
pub use value::Value;

pub use crate::families::stated::*;
use crate::json::{Shape, record};
pub use crate::number::{Number, Numbers};

record! {
    @fields
    /// A decision problem: some alternatives, what may be selected, and what has happened so far.
    ///
    /// With serde it is read and written as the instance file.
    ///
    /// ```
    /// use cics_problems::problem::{Alternative, Constraint, Event, Problem, Value};
    ///
    /// let problem = Problem::maximize([
    ///     Alternative::pandora("north", 2, Value::normal(50, 10)),
    ///     Alternative::optional_inspection("south", 3, Value::uniform(20, 90)),
    ///     Alternative::fixed("east", 48),
    /// ])
    /// .with_constraint(Constraint::uniform(2))
    /// .with_history([Event::new("north", "open").with_outcome(61.5)]);
    ///
    /// assert_eq!(Problem::from_json(&serde_json::to_string(&problem)?)?, problem);
    /// assert_eq!(problem.instance()?.models()[0].value_range(), (61.5, 61.5));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub struct Problem {
        /// For editors; ignored.
        schema as "$schema": Option<String> = optional(Shape::Text),
        /// The format's version, which is 1.
        version: file::Version = always(Shape::Whole(1, 1)),
        /// Anything that a reader should know.
        pub description: Option<String> = optional(Shape::Text),
        /// Whether selected values are paid or earned.
        pub objective: Objective = required(Shape::OneOf(&["minimize", "maximize"])),
        /// How to find the policy, unless the caller says.
        pub policy: Option<PolicyName> = optional(PolicyName::SHAPE),
        /// Named numbers. Any number may be a formula of them, such as "=2 * price".
        pub parameters: Vec<(String, Number)> = optional(Shape::Map(&Shape::Number)),
        /// What may be selected; by default, one alternative.
        pub constraint: Option<Constraint> = optional(Constraint::SHAPE),
        /// One unseen amount that is added to the value of every box.
        pub shared_level: Option<Value> = optional(Value::SHAPE),
        /// What there is to choose from.
        pub alternatives: Vec<Alternative> = required(Shape::Filled(&Shape::List(&Alternative::SHAPE))),
        /// What has happened so far, in order.
        pub history: Vec<Event> = optional(Shape::List(&Shape::Object(Event::FIELDS))),
    }
}

impl Problem {
    /// How many alternatives it may have, with their copies.
    pub const MOST_ALTERNATIVES: usize = crate::limits::MOST_ALTERNATIVES;

    /// Choose one of `alternatives`.
    pub fn new(objective: Objective, alternatives: impl IntoIterator<Item = Alternative>) -> Self {
        Self {
            schema: None,
            version: file::Version,
            description: None,
            objective,
            policy: None,
            parameters: Vec::new(),
            constraint: None,
            shared_level: None,
            alternatives: alternatives.into_iter().collect(),
            history: Vec::new(),
        }
    }

    /// Pay the least, for the selection and for what is learned on the way.
    pub fn minimize(alternatives: impl IntoIterator<Item = Alternative>) -> Self {
        Self::new(Objective::Minimize, alternatives)
    }

    /// Earn the most from the selection, less what learning costs.
    pub fn maximize(alternatives: impl IntoIterator<Item = Alternative>) -> Self {
        Self::new(Objective::Maximize, alternatives)
    }

    /// Says what may be selected.
    #[must_use]
    pub fn with_constraint(self, constraint: Constraint) -> Self {
        Self {
            constraint: Some(constraint),
            ..self
        }
    }

    /// Adds one unseen draw of `level` to every value, as a site's soil does to all that grow
    /// there.
    ///
    /// It is for [`pandora`](Alternative::pandora) boxes under a matroid, and implies
    /// [`exactly`](Constraint::with_exactly). Outcomes are told as they were seen, level included.
    #[must_use]
    pub fn with_shared_level(self, level: impl Into<Value>) -> Self {
        Self {
            shared_level: Some(level.into()),
            ..self
        }
    }

    /// Asks for this policy wherever the caller names none.
    #[must_use]
    pub fn with_policy(self, policy: PolicyName) -> Self {
        Self {
            policy: Some(policy),
            ..self
        }
    }

    /// Adds words for a reader.
    #[must_use]
    pub fn with_description(self, description: impl Into<String>) -> Self {
        Self {
            description: Some(description.into()),
            ..self
        }
    }

    /// Adds `events` to the end of the history.
    #[must_use]
    pub fn with_history(mut self, events: impl IntoIterator<Item = Event>) -> Self {
        self.history.extend(events);
        self
    }
}
