//! Policies that make no commitments.

use cics_problems::Instance;
use cics_sim::{Report, Trials};

use crate::{Error, Player};

/// A policy whose next step depends only on where the alternatives stand, so that planning it
/// afresh after a step gives the same policy.
pub(crate) trait Adaptive: Send + Sync {
    fn player(&self) -> Player<'_>;

    /// Roughly how many basic steps one play takes.
    fn work_per_trial(&self) -> usize;

    fn simulate(&self, instance: &Instance, trials: Trials<'_>) -> Result<Report, Error> {
        self.player().simulate(instance, trials)
    }
}
