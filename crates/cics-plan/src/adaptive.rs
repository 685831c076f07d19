//! Policies other than the frugal one.

use cics_problems::Instance;
use cics_sim::{Report, Trials};

use crate::{Error, Player};

/// A policy whose next step depends on where the alternatives stand, not on how they got there, so
/// that it can be planned afresh after a step.
pub(crate) trait Adaptive: Send + Sync {
    fn player(&self) -> Player<'_>;

    /// Roughly how many basic steps one play takes.
    fn work_per_trial(&self) -> usize;

    fn simulate(&self, instance: &Instance, trials: Trials<'_>) -> Result<Report, Error> {
        self.player().simulate(instance, trials)
    }
}
