//! The commitments of `paper` and `tuned`, with what they are worth.

use cics_core::{Estimate, Surrogate};
use cics_matroid::Sampling;
use cics_problems::{Instance, Model, Published};

use crate::committed::Committed;
use crate::kept::{Replay, Schedule};
use crate::limits::VALUE_WORK;
use crate::scale::Scale;
use crate::{Error, Method, Planner, tuned};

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
    pub(crate) fn published(
        instance: &Instance,
        planner: &Planner,
    ) -> Result<(Vec<Surrogate>, Self), Error> {
        let Published {
            surrogates,
            lotteries,
            marking,
            guarantee,
            likely_factor,
            ..
        } = Published::until(instance, &|| planner.must_end())
            .map_err(|error| Error::at(instance, error.alternative, error.cause))?;
        let mut published = Self {
            guarantee,
            unproven: likely_factor,
            ..Self::new(instance.clone(), Committed { lotteries, marking })
        };
        published.choose_algorithm()?;
        Ok((surrogates, published))
    }

    /// Takes the best of the constraint's frugal algorithms, if it has several.
    fn choose_algorithm(&mut self) -> Result<(), Error> {
        let constraint = self.played_on.constraint();
        if constraint.is_matroid() {
            return Ok(());
        }
        // These samples are apart from those that later give the value.
        let sampling = Sampling::seeded(0xC01D).with_work(VALUE_WORK);
        let mixed = self.committed.surrogates();
        let mixed: Vec<_> = mixed.iter().map(|own| &**own).collect();
        if let Some(chosen) = constraint.with_best_frugal(&mixed, sampling)? {
            let raised = |factor| factor / constraint.frugal_factor() * chosen.frugal_factor();
            (self.guarantee, self.unproven) =
                (self.guarantee.map(raised), self.unproven.map(raised));
            self.played_on = self.played_on.with_constraint(chosen)?;
        }
        Ok(())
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

    /// What `planner` makes of the published rules, owing nothing to earlier plans.
    pub(crate) fn afresh(self, surrogates: &[Surrogate], planner: &Planner) -> Result<Self, Error> {
        let mut fresh = self.valued(planner.seed)?;
        if planner.method != Method::Paper
            && !planner.must_end()
            && fresh.played_on.models().iter().any(Model::has_choices)
        {
            fresh.tune(surrogates, planner)?;
        }
        Ok(fresh)
    }

    fn tune(&mut self, surrogates: &[Surrogate], planner: &Planner) -> Result<(), Error> {
        let (instance, scale) = (&self.played_on, Scale::new(&self.played_on));
        let mut changes =
            tuned::improvements(instance, surrogates, &self.committed, scale, planner)?;
        let mut marking = None;
        let mut exchange = |committed: &mut Committed| {
            changes.iter_mut().for_each(|(alternative, lottery)| {
                std::mem::swap(lottery, &mut committed.lotteries[*alternative])
            });
            std::mem::swap(&mut marking, &mut committed.marking);
        };
        exchange(&mut self.committed);
        let value = self.committed.value(instance, planner.seed)?;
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
