//! Applying a history, which leaves the instance that is still to be decided.

use std::sync::Arc;

use cics_core::Feasibility;
use cics_matroid::Constraint;
use rustc_hash::FxHashMap;

use super::{Instance, Origin};
use crate::check::At;
use crate::error::Place;
use crate::names::Names;
use crate::problem::Event;
use crate::words::quoted;
use crate::{Model, ReadError};

/// One event of a history, checked.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Transition {
    /// The alternative's number.
    pub alternative: usize,
    /// The action's name, or `accept`.
    pub action: String,
    /// What is left of the alternative, unless it is accepted.
    pub after: Option<Model>,
}

/// The instance before anything happened, and all that then did.
pub(super) struct Past {
    models: Vec<Model>,
    constraint: Constraint,
    transitions: Vec<Transition>,
}

impl Past {
    pub(super) fn check(
        at: &At<'_>,
        events: &[Event],
        names: &Names<'_>,
        models: Vec<Model>,
        constraint: Constraint,
    ) -> Result<Self, ReadError> {
        let (mut checker, mut latest) = (constraint.checker(), FxHashMap::default());
        let mut transitions: Vec<Transition> = Vec::with_capacity(events.len());
        for (position, event) in events.iter().enumerate() {
            let (at, name) = (at.item(position), || quoted(&event.alternative));
            let alternative = one(&at.field("alternative"), names, &event.alternative)?;
            let model = match latest.insert(alternative, position) {
                Some(earlier) => transitions[earlier].after.as_ref(),
                None => Some(&models[alternative]),
            };
            let after = model
                .ok_or_else(|| at.error(format_args!("{} is already accepted", name())))?
                .after(event, &at)?;
            if after.is_none() && !checker.admit(alternative) {
                return Err(at.error(format_args!(
                    "the constraint does not allow {} beside what is already accepted",
                    name()
                )));
            }
            transitions.push(Transition {
                alternative,
                action: event.action.clone(),
                after,
            });
        }
        Ok(Self {
            models,
            constraint,
            transitions,
        })
    }
}

fn one(at: &At<'_>, names: &Names<'_>, name: &str) -> Result<usize, ReadError> {
    let numbers = names.find(at, name)?;
    if numbers.len() == 1 {
        return Ok(numbers.start);
    }
    let (name, first) = (quoted(name), quoted(&names.name(numbers.start)));
    Err(at.error(format_args!(
        "{name} has {} copies; name one, such as {first}",
        numbers.len()
    )))
}

impl Instance {
    pub(super) fn at(origin: Arc<Origin>, events: usize) -> Result<Self, ReadError> {
        let past = origin
            .past
            .as_ref()
            .ok_or_else(|| ReadError::missing("history"))?;
        let (mut models, mut accepted) = (past.models.clone(), Vec::new());
        for transition in &past.transitions[..events] {
            accepted.extend(transition.after.is_none().then_some(transition.alternative));
            models[transition.alternative] = transition.after.clone().unwrap_or(Model::Fixed(0.0));
        }
        let constraint = if accepted.is_empty() {
            Ok(past.constraint.clone())
        } else {
            past.constraint.after_accepting(&accepted)
        };
        let constraint =
            constraint.map_err(|error| ReadError::new(error).within(Place::Field("history")))?;
        Self::refined(origin, models, constraint, accepted, events)
    }

    /// What has happened so far, in order.
    pub fn history(&self) -> &[Transition] {
        self.origin
            .past
            .as_ref()
            .map_or(&[], |past| &past.transitions[..self.events])
    }

    /// The instance as it was after the first `events` of its history, or all if there are fewer.
    ///
    /// ```
    /// use cics_problems::problem::{Alternative, Event, Problem};
    ///
    /// let problem = Problem::maximize([Alternative::fixed("bond", 42)]);
    /// let instance = problem.with_history([Event::accept("bond")]).instance()?;
    /// assert_eq!(instance.accepted(), [0]);
    /// assert!(instance.rewound(0)?.accepted().is_empty());
    /// # Ok::<(), cics_problems::ReadError>(())
    /// ```
    ///
    /// # Errors
    /// If there is not enough memory to cut its continuous values finely enough.
    pub fn rewound(&self, events: usize) -> Result<Self, ReadError> {
        if events >= self.events {
            Ok(self.clone())
        } else {
            Self::at(Arc::clone(&self.origin), events)
        }
    }
}
