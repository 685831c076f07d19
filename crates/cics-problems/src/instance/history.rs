//! Applying a history, which leaves the instance that is still to be decided.

use std::cell::RefCell;
use std::sync::Arc;

use cics_core::Feasibility;
use rustc_hash::FxHashMap;

use super::{Instance, Origin, refinement};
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
    warnings: Vec<String>,
}

impl Origin {
    /// `history` with `events` checked and added.
    pub(super) fn extend(
        &self,
        mut history: Vec<Transition>,
        events: &[Event],
        names: &Names<'_>,
    ) -> Result<Vec<Transition>, ReadError> {
        if events.is_empty() {
            return Ok(history);
        }
        let (mut checker, warnings) = (self.constraint.checker(), RefCell::default());
        let mut latest: FxHashMap<_, _> =
            history.iter().map(|own| own.alternative).zip(0..).collect();
        history
            .iter()
            .filter(|own| own.after.is_none())
            .for_each(|own| _ = checker.admit(own.alternative));
        let listed = At::new(Place::Field("history"), &warnings, &self.parameters);
        for event in events {
            let (at, name) = (listed.item(history.len()), || quoted(&event.alternative));
            let alternative = one(&at.field("alternative"), names, &event.alternative)?;
            let model = match latest.insert(alternative, history.len()) {
                Some(earlier) => history[earlier].after.as_ref(),
                None => Some(&self.models[alternative]),
            };
            let after = model
                .ok_or_else(|| at.error(format_args!("{} is already accepted", name())))?
                .after(event, &at)?;
            if after.is_none() && !checker.admit(alternative) {
                return Err(at.error(format_args!(
                    "the constraint does not allow {} beside what is already accepted",
                    name()
                )));
            } else if after.is_some() && self.level.is_some() {
                // Even a box with one listed value shows the level.
                event.seen_value(&at, None)?;
            }
            history.push(Transition {
                alternative,
                action: event.action.clone(),
                after,
                warnings: warnings.take(),
            });
        }
        Ok(history)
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
    pub(super) fn at(origin: Arc<Origin>, history: Vec<Transition>) -> Result<Self, ReadError> {
        let (mut models, mut accepted) = (Arc::clone(&origin.models), Vec::new());
        for transition in &history {
            accepted.extend(transition.after.is_none().then_some(transition.alternative));
            Arc::make_mut(&mut models)[transition.alternative] =
                transition.after.clone().unwrap_or(Model::Fixed(0.0));
        }
        let mut constraint = Arc::clone(&origin.constraint);
        if !accepted.is_empty() {
            let left = constraint.after_accepting(&accepted);
            constraint = Arc::new(
                left.map_err(|error| ReadError::new(error).within(Place::Field("history")))?,
            );
        }
        let seen = history
            .iter()
            .filter_map(|own| Some((own.alternative, own.after.as_ref()?.value_range().0)));
        let level = origin
            .level
            .as_ref()
            .map(|level| level.after(seen).map(Arc::new))
            .transpose()?;
        // An unknown level moves the values in hand among the cells, so no one sweep measures them.
        let can_sweep = level.is_none() || history.is_empty();
        let cut_error = refinement::refine(&mut models, &constraint, can_sweep)?;
        let warnings = origin
            .warnings
            .iter()
            .chain(history.iter().flat_map(|own| &own.warnings))
            .cloned()
            .collect();
        Ok(Self {
            origin,
            history: history.into(),
            models,
            constraint,
            level,
            accepted: accepted.into(),
            warnings,
            cut_error,
        })
    }

    /// What has happened so far, in order.
    pub fn history(&self) -> &[Transition] {
        &self.history
    }

    /// The instance that is left once `event` has happened too.
    ///
    /// ```
    /// use cics_problems::problem::{Alternative, Event, Problem};
    ///
    /// let before = Problem::maximize([Alternative::fixed("bond", 42)]).instance()?;
    /// let after = before.after(&Event::accept("bond"))?;
    /// assert!(after.accepted() == [0] && after.follows(&before));
    /// assert!(after.rewound(0)?.accepted().is_empty());
    /// # Ok::<(), cics_problems::ReadError>(())
    /// ```
    ///
    /// # Errors
    /// If it cannot happen at this point.
    pub fn after(&self, event: &Event) -> Result<Self, ReadError> {
        let names = Names::of_all("alternative", &self.origin.names, &self.origin.copies);
        let history =
            self.origin
                .extend(self.history.to_vec(), std::slice::from_ref(event), &names)?;
        Self::at(Arc::clone(&self.origin), history)
    }

    /// The instance as it was after the first `events` of its history, or all if there are fewer.
    ///
    /// # Errors
    /// If there is not enough memory to cut its continuous values finely enough.
    pub fn rewound(&self, events: usize) -> Result<Self, ReadError> {
        if events >= self.history.len() {
            return Ok(self.clone());
        }
        Self::at(Arc::clone(&self.origin), self.history[..events].to_vec())
    }

    /// Whether it came from `earlier` by one or more calls of [`after`](Self::after).
    pub fn follows(&self, earlier: &Self) -> bool {
        let is_longer = self.history.len() > earlier.history.len();
        Arc::ptr_eq(&self.origin, &earlier.origin)
            && is_longer
            && self.history.starts_with(&earlier.history)
    }
}
