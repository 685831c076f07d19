//! A frugal algorithm, taken up in the middle of a run.

use cics_matroid::{Frugal, Selector};
use rustc_hash::FxHashSet;

#[derive(Clone)]
pub(super) struct Resumed {
    /// The algorithm as the history has left it, and as this run has.
    left: Selector,
    running: Selector,
    taken: FxHashSet<usize>,
    /// The alternative that is being advanced, and the price at which it was picked.
    pub(super) picked: Option<(usize, f64)>,
    /// Whether it still is where a fresh run would begin.
    is_untouched: bool,
}

impl Resumed {
    /// `selector` already allows for the alternatives that are `taken`.
    pub(super) fn new(mut selector: Selector, taken: &[usize]) -> Self {
        selector.restart();
        Self {
            left: selector.clone(),
            running: selector,
            taken: taken.iter().copied().collect(),
            picked: None,
            is_untouched: true,
        }
    }

    pub(super) fn is_fresh(&self) -> bool {
        self.is_untouched && self.picked.is_none()
    }

    /// An alternative's price is the worst index on its path so far.
    pub(super) fn price(&self, alternative: usize, index: f64) -> f64 {
        self.picked
            .filter(|picked| picked.0 == alternative)
            .map_or(index, |picked| picked.1.max(index))
    }

    /// Takes an alternative for good, so that a restart keeps it.
    pub(super) fn keep(&mut self, alternative: usize, index: f64) {
        let price = self.price(alternative, index);
        self.left.take(alternative, price);
        self.running.take(alternative, price);
        self.taken.insert(alternative);
        (self.picked, self.is_untouched) = (None, false);
    }
}

impl Frugal for Resumed {
    fn restart(&mut self) {
        self.running.clone_from(&self.left);
    }

    fn score(&mut self, alternative: usize, price: f64) -> Option<f64> {
        let price = self.price(alternative, price);
        if self.taken.contains(&alternative) {
            None
        } else {
            self.running.score(alternative, price)
        }
    }

    fn take(&mut self, alternative: usize, price: f64) {
        self.running
            .take(alternative, self.price(alternative, price));
    }

    fn is_done(&self) -> bool {
        self.running.is_done()
    }
}
