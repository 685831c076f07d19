//! The optimistic policy, for any constraint.
//!
//! It prices each alternative at its present index, finds the best selection, and advances an
//! unfinished member, until all the members are finished. On a matroid that is the index policy.
//! Elsewhere it has no proven factor.

mod course;
mod play;
mod value;

use std::sync::Arc;

use cics_core::Surrogate;
use cics_matroid::{Optimizer, Sampling};
use cics_problems::Instance;
use course::Course;
use play::{OptimisticPlayer, Play};

use crate::adaptive::Adaptive;
use crate::committed::Committed;
use crate::copies::map_sharing;
use crate::{Error, Player};

/// What the optimistic policies of one instance share.
pub(crate) struct Courses {
    instance: Instance,
    courses: Vec<Arc<Course>>,
    /// As the bound of the chains has it.
    optimizer: Optimizer,
}

impl Courses {
    /// Each alternative follows the likeliest chain of its commitment.
    pub(crate) fn new(
        instance: &Instance,
        committed: &Committed,
        sampling: Sampling,
    ) -> Result<Self, Error> {
        let (models, lotteries) = (instance.models(), &committed.lotteries);
        let is_copy = |i: usize| models[i] == models[i - 1] && lotteries[i] == lotteries[i - 1];
        let course =
            |i: usize| Arc::new(Course::new(&models[i], &lotteries[i], instance.objective()));
        let courses = map_sharing(models.len(), 16, is_copy, course);
        let surrogates: Vec<_> = courses.iter().map(|own| own.chain.surrogate()).collect();
        Ok(Self {
            optimizer: instance.constraint().optimizer(&surrogates, sampling)?,
            instance: instance.clone(),
            courses,
        })
    }

    pub(crate) fn surrogates(&self) -> Vec<&Surrogate> {
        self.courses
            .iter()
            .map(|own| own.chain.surrogate())
            .collect()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Manner {
    /// The share of the way from each index to its mean at which the price lies.
    pub(crate) caution: f64,
    /// How many prices may rise before the selection is found afresh. More saves work.
    pub(crate) patience: usize,
}

pub(crate) struct Optimistic {
    /// Before its first step.
    start: Play,
    work_per_trial: usize,
}

impl Optimistic {
    pub(crate) fn new(courses: &Arc<Courses>, manner: Manner) -> Result<Self, Error> {
        Ok(Self {
            start: Play::new(Arc::clone(courses), manner)?,
            work_per_trial: 0,
        })
    }
}

impl Adaptive for Optimistic {
    fn player(&self) -> Player<'_> {
        Player::other(OptimisticPlayer::new(&self.start))
    }

    fn work_per_trial(&self) -> usize {
        self.work_per_trial
    }
}
