//! An instance together with what its alternatives are really worth.

use std::cell::RefCell;
use std::fmt;
use std::sync::Arc;

use cics_core::{Action, Hidden, Process, Random, State};

use super::Instance;
use crate::check::At;
use crate::error::Place;
use crate::families::{Secret, Truth};
use crate::limits::{BYTES_PER_POINT, MOST_FINELY_CUT};
use crate::problem::Problem;
use crate::{Model, ReadError, memory};

/// What the alternatives of a problem are really worth.
///
/// An [`Instance`] values an alternative that is accepted unseen at its mean, which is all that a
/// decision needs. The worth of perfect information, and the risk of a policy, need the whole
/// spread.
///
/// ```
/// use cics_problems::problem::{Alternative, Problem, Value};
///
/// let lot = Alternative::pandora("lot", 4, Value::samples([10, 50]));
/// let truths = cics_problems::Truths::of(&Problem::maximize([lot]))?;
/// assert_eq!(truths.uninformed()?, Some(vec![26.0]));
/// let informed = truths.informed()?.ok_or("it has an mdp")?;
/// assert_eq!(informed.models()[0].value_range(), (6.0, 46.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Truths {
    instance: Instance,
    secrets: Vec<Option<Arc<Secret>>>,
    /// Whether there are so many alternatives that a continuous value starts from a few cells.
    few: bool,
}

impl fmt::Debug for Truths {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Truths")
            .field("instance", &self.instance)
            .finish_non_exhaustive()
    }
}

impl Truths {
    /// Checks `problem`, and applies its history.
    ///
    /// # Errors
    /// As [`Problem::instance`].
    pub fn of(problem: &Problem) -> Result<Self, ReadError> {
        let (instance, warnings) = (problem.instance()?, RefCell::default());
        let (origin, stated) = (&*instance.origin, &problem.alternatives);
        let (few, mut copies) = (stated.len() > MOST_FINELY_CUT, origin.copies.iter());
        let (mut secrets, mut latest) = (Vec::with_capacity(origin.models.len()), None);
        for (position, own) in stated.iter().enumerate() {
            if position == 0 || stated[position - 1].kind != own.kind {
                let at = At::new(
                    Place::Alternative(&own.name, position),
                    &warnings,
                    &origin.parameters,
                );
                latest = own
                    .kind
                    .secret(&at, &origin.models[secrets.len()], few)?
                    .map(Arc::new);
            }
            let numbers = own.copies.as_ref().and_then(|_| copies.next());
            secrets.resize(
                numbers.map_or(secrets.len() + 1, |own| own.end),
                latest.clone(),
            );
        }
        instance
            .accepted()
            .iter()
            .for_each(|&own| secrets[own] = None);
        Ok(Self {
            instance,
            secrets,
            few,
        })
    }

    /// What the history leaves to be decided.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    fn each(&self) -> impl Iterator<Item = Truth<'_>> {
        let pairs = self.instance.models().iter().zip(&self.secrets);
        pairs.map(|(model, secret)| Truth {
            model,
            secret: secret.as_deref(),
        })
    }

    /// `work` for each alternative, unless it has no answer for one. Equal ones in a row share it.
    fn map<T: Clone>(
        &self,
        work: impl Fn(Truth<'_>) -> Result<Option<T>, cics_core::Error>,
    ) -> Result<Option<Vec<T>>, ReadError> {
        let (mut found, mut before) = (Vec::<T>::with_capacity(self.secrets.len()), None);
        for (position, truth) in self.each().enumerate() {
            let key = Some((truth.model, truth.secret.map(std::ptr::from_ref)));
            let own = match std::mem::replace(&mut before, key) == key {
                true => found.last().cloned(),
                false => work(truth).map_err(|error| {
                    ReadError::new(error).within(Place::Alternative(
                        &self.instance.names()[position],
                        position,
                    ))
                })?,
            };
            let Some(own) = own else { return Ok(None) };
            found.push(own);
        }
        Ok(Some(found))
    }

    /// The mean result of selecting each alternative now, and running only what is required. It
    /// includes the mean of a shared level. `None` if there is an `mdp`.
    ///
    /// # Errors
    /// If a value and a cost add up to more than a float holds.
    pub fn uninformed(&self) -> Result<Option<Vec<f64>>, ReadError> {
        let level = self
            .instance
            .shared_level()
            .map_or(0.0, |own| own.evidence().estimate());
        self.map(|truth| {
            let is_closed = truth.model.as_box().is_some();
            let mean = truth.uninformed(self.instance.objective())?;
            Ok(mean.map(|mean| if is_closed { mean + level } else { mean }))
        })
    }

    /// The instance in which each alternative is a free box that holds its true value, made worse
    /// by its required costs. Its bound is the result under perfect information. `None` if there
    /// is an `mdp`.
    ///
    /// # Errors
    /// If there is not enough memory.
    pub fn informed(&self) -> Result<Option<Instance>, ReadError> {
        let runs = self.instance.models().chunk_by(PartialEq::eq);
        let points = runs.filter_map(|run| Some(run[0].as_box()?.contents().value.atoms().len()));
        memory::ensure(points.sum::<usize>() * BYTES_PER_POINT)?;
        let models = self.map(|truth| truth.informed(self.instance.objective(), self.few))?;
        models
            .map(|models| self.instance.with_models(models))
            .transpose()
    }

    /// Whether any alternative can be accepted at a mean that a simulator would take for its
    /// value.
    pub fn are_hidden(&self) -> bool {
        self.each().any(|own| {
            own.secret.is_some()
                || matches!(
                    own.model,
                    Model::OptionalInspection(_) | Model::WeighingScale(_)
                )
        })
    }

    /// The models, except that a simulator which accepts one gets a draw of its true value. A
    /// shared level is left out.
    pub fn processes(&self) -> Vec<impl Process + Sync> {
        self.each().collect()
    }
}

impl Process for Truth<'_> {
    fn start(&self) -> State {
        self.model.start()
    }

    fn accept_value(&self, state: State) -> Option<f64> {
        self.model.accept_value(state)
    }

    fn action_count(&self, state: State) -> usize {
        self.model.action_count(state)
    }

    fn cost(&self, state: State, action: Action) -> f64 {
        self.model.cost(state, action)
    }

    fn paid(&self, state: State, action: Action, next: State) -> f64 {
        self.model.paid(state, action, next)
    }

    fn outcomes(&self, state: State, action: Action, visit: &mut dyn FnMut(State, f64)) {
        self.model.outcomes(state, action, visit);
    }

    fn sample_hidden(
        &self,
        state: State,
        action: Action,
        hidden: &mut Hidden,
        random: &mut Random,
    ) -> State {
        self.model.sample_hidden(state, action, hidden, random)
    }

    fn accept_hidden(&self, state: State, hidden: &mut Hidden, random: &mut Random) -> Option<f64> {
        self.draw(state, hidden, random)
    }
}
