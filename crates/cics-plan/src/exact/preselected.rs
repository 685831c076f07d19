//! The policy that selects before it looks, whose value needs no sampling.

use std::sync::Arc;

use cics_matroid::Frugal;

/// Takes the listed alternatives, whatever their prices.
#[derive(Clone)]
pub(super) struct Preselected(Arc<[usize]>);

impl Preselected {
    pub(super) fn new(mut members: Vec<usize>) -> Self {
        members.sort_unstable();
        Self(members.into())
    }
}

impl Frugal for Preselected {
    fn restart(&mut self) {}

    fn score(&mut self, alternative: usize, _: f64) -> Option<f64> {
        self.0.binary_search(&alternative).ok().map(|_| 0.0)
    }

    fn take(&mut self, _: usize, _: f64) {}
}
