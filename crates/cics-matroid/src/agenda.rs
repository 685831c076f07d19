//! The order in which a frugal algorithm looks at alternatives whose prices only rise.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use crate::Frugal;

/// An alternative at its present price. The greatest entry has the least score, and then the least number.
#[derive(Clone, Copy)]
pub(crate) struct Entry<T> {
    score: f64,
    alternative: u32,
    pub(crate) price: f64,
    pub(crate) payload: T,
}

impl<T> Entry<T> {
    #[inline]
    pub(crate) fn alternative(&self) -> usize {
        self.alternative as usize
    }
}

impl<T> Ord for Entry<T> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        other.score.total_cmp(&self.score).then(other.alternative.cmp(&self.alternative))
    }
}

impl<T> PartialOrd for Entry<T> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Entry<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Entry<T> {}

/// Scores never fall, so a stored score is a lower bound that is refreshed only when it comes first.
#[derive(Clone)]
pub(crate) struct Agenda<F, T> {
    frugal: F,
    /// Every alternative at its first price, best first. It is sorted once, so a restart is O(1).
    untouched: Arc<Vec<Entry<T>>>,
    reached: usize,
    deferred: BinaryHeap<Entry<T>>,
}

impl<F: Frugal, T: Copy> Agenda<F, T> {
    pub(crate) fn new(mut frugal: F, openings: impl Iterator<Item = (usize, f64, T)>) -> Self {
        frugal.restart();
        let scored = openings.filter_map(|(alternative, price, payload)| {
            let score = frugal.score(alternative, price)?;
            Some(Entry { score, alternative: alternative as u32, price, payload })
        });
        let mut untouched: Vec<_> = scored.collect();
        untouched.sort_unstable_by(|a, b| b.cmp(a));
        Self { frugal, untouched: Arc::new(untouched), reached: 0, deferred: BinaryHeap::new() }
    }

    pub(crate) fn restart(&mut self) {
        self.frugal.restart();
        self.reached = 0;
        self.deferred.clear();
    }

    /// Removes the alternative that the algorithm would take if no price rose any further.
    #[inline]
    pub(crate) fn pick(&mut self) -> Option<Entry<T>> {
        while !self.frugal.is_done() {
            let entry = match self.untouched.get(self.reached) {
                Some(untouched) if self.deferred.peek().is_none_or(|deferred| untouched > deferred) => {
                    self.reached += 1;
                    *untouched
                }
                _ => self.deferred.pop()?,
            };
            match self.frugal.score(entry.alternative(), entry.price) {
                Some(score) if score <= entry.score => return Some(entry),
                Some(score) if !score.is_nan() => self.deferred.push(Entry { score, ..entry }),
                _ => {}
            }
        }
        None
    }

    /// Puts a picked alternative back at a higher price.
    #[inline]
    pub(crate) fn defer(&mut self, entry: Entry<T>, price: f64) {
        if let Some(score) = self.frugal.score(entry.alternative(), price) {
            self.deferred.push(Entry { score, price, ..entry });
        }
    }

    #[inline]
    pub(crate) fn take(&mut self, entry: &Entry<T>) {
        self.frugal.take(entry.alternative(), entry.price);
    }
}
