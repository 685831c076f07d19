//! The commitments of `paper` and `tuned`, with what they are worth.

use cics_core::{Estimate, Surrogate};
use cics_problems::{Instance, Model, Published};

use crate::committed::Committed;
use crate::kept::{Replay, Schedule};
use crate::scale::Scale;
use crate::{Error, Method, tuned};

pub(crate) struct Commitments {
    /// The instance, with its frugal algorithm as the history has left it.
    pub(crate) played_on: Instance,
    pub(crate) committed: Committed,
    pub(crate) value: Estimate,
    pub(crate) guarantee: Option<f64>,
    /// A factor that holds only if the bound confirms it, such as a fresh plan's for a kept one.
    pub(crate) unproven: Option<f64>,
    /// Present once there is a history.
    pub(crate) schedule: Option<Schedule>,
    /// Present if the plan was made earlier in the history.
    pub(crate) replay: Option<Replay>,
}

impl Commitments {
    /// The optimal surrogates, and the published rules. Their value is still to be found.
    pub(crate) fn published(instance: &Instance) -> Result<(Vec<Surrogate>, Self), Error> {
        let Published {
            surrogates,
            lotteries,
            marking,
            guarantee,
            likely_factor,
            ..
        } = Published::of(instance)
            .map_err(|error| Error::at(instance, error.alternative, error.cause))?;
        Ok((
            surrogates,
            Self {
                guarantee,
                unproven: likely_factor,
                ..Self::new(instance.clone(), Committed { lotteries, marking })
            },
        ))
    }

    pub(crate) fn new(played_on: Instance, committed: Committed) -> Self {
        let value = Estimate::exact(0.0);
        Self {
            played_on,
            committed,
            value,
            guarantee: None,
            unproven: None,
            schedule: None,
            replay: None,
        }
    }

    pub(crate) fn valued(self, seed: u64) -> Result<Self, Error> {
        Ok(Self {
            value: self.committed.value(&self.played_on, seed)?,
            ..self
        })
    }

    /// What `method` makes of the published rules, owing nothing to earlier plans.
    pub(crate) fn afresh(
        self,
        surrogates: &[Surrogate],
        method: Method,
        seed: u64,
    ) -> Result<Self, Error> {
        let mut fresh = self.valued(seed)?;
        if method != Method::Paper && fresh.played_on.models().iter().any(Model::has_choices) {
            fresh.tune(surrogates, seed)?;
        }
        Ok(fresh)
    }

    fn tune(&mut self, surrogates: &[Surrogate], seed: u64) -> Result<(), Error> {
        let (instance, scale) = (&self.played_on, Scale::new(&self.played_on));
        let mut changes = tuned::improvements(instance, surrogates, &self.committed, scale, seed)?;
        let mut marking = None;
        let mut exchange = |committed: &mut Committed| {
            changes.iter_mut().for_each(|(alternative, lottery)| {
                std::mem::swap(lottery, &mut committed.lotteries[*alternative])
            });
            std::mem::swap(&mut marking, &mut committed.marking);
        };
        exchange(&mut self.committed);
        let value = self.committed.value(instance, seed)?;
        let gain = instance.objective().signed(self.value.value - value.value);
        // An exact value that is within a sampled one's error is the one to keep: only it certifies
        // a factor.
        let doubt = if value.is_exact() {
            self.value.stderr
        } else {
            0.0
        };
        if gain >= -doubt - scale.noise(value.value) {
            self.value = value;
        } else {
            exchange(&mut self.committed);
        }
        Ok(())
    }
}
