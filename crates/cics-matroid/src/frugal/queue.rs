//! The order in which a frugal algorithm looks at alternatives whose prices only rise.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use crate::Frugal;

/// A score, and the alternative's number to break ties.
#[derive(Clone, Copy, PartialEq)]
struct Key(f64, usize);

impl Key {
    const LAST: Self = Self(f64::INFINITY, usize::MAX);

    #[inline(always)]
    fn is_at_most(self, other: Self) -> bool {
        self.0 < other.0 || (self.0 == other.0 && self.1 <= other.1)
    }
}

/// An alternative at its present price. The greatest entry has the least key, as a heap needs.
#[derive(Clone, Copy)]
pub(crate) struct Entry<T> {
    key: Key,
    pub(crate) price: f64,
    pub(crate) payload: T,
}

impl<T> Entry<T> {
    #[inline]
    pub(crate) fn alternative(&self) -> usize {
        self.key.1
    }

    /// Its score when it was last filed.
    pub(crate) fn score(&self) -> f64 {
        self.key.0
    }
}

impl<T> Ord for Entry<T> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        (other.key.0 + 0.0)
            .total_cmp(&(self.key.0 + 0.0))
            .then(other.key.1.cmp(&self.key.1))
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
        self.key == other.key
    }
}

impl<T> Eq for Entry<T> {}

/// Scores never fall, so a stored score is a lower bound that is refreshed only when it comes
/// first.
#[derive(Clone)]
pub(crate) struct Queue<F, T> {
    frugal: F,
    /// Every alternative at its first price, best first. It is sorted once, so a restart is O(1).
    untouched: Arc<[Entry<T>]>,
    reached: usize,
    /// Deferred entries up to the horizon are kept in order. Most lie beyond it and are never
    /// looked at again.
    near: BinaryHeap<Entry<T>>,
    far: Vec<Entry<T>>,
    /// It only moves out, and lasts from run to run. It changes how long a pick takes, and never
    /// the pick.
    horizon: Key,
}

impl<F: Frugal, T: Copy> Queue<F, T> {
    pub(crate) fn new(mut frugal: F, openings: impl Iterator<Item = (usize, f64, T)>) -> Self {
        frugal.restart();
        let scored = openings.filter_map(|(alternative, price, payload)| {
            let score = frugal
                .score(alternative, price)
                .filter(|score| !score.is_nan())?;
            Some(Entry {
                key: Key(score, alternative),
                price,
                payload,
            })
        });
        let mut untouched: Vec<_> = scored.collect();
        untouched.sort_unstable_by(|a, b| b.cmp(a));
        let horizon = untouched.first().map_or(Key::LAST, |first| first.key);
        Self {
            frugal,
            untouched: untouched.into(),
            reached: 0,
            near: BinaryHeap::new(),
            far: Vec::new(),
            horizon,
        }
    }

    pub(crate) fn restart(&mut self) {
        self.frugal.restart();
        self.reached = 0;
        self.near.clear();
        self.far.clear();
    }

    /// Removes the alternative that the algorithm would take if no price rose any further.
    #[inline(always)]
    pub(crate) fn pick(&mut self) -> Option<Entry<T>> {
        while !self.frugal.is_done() {
            let rival = self.near.peek().map_or(self.horizon, |near| near.key);
            let entry = match self.untouched.get(self.reached) {
                Some(untouched) if untouched.key.is_at_most(rival) => {
                    self.reached += 1;
                    *untouched
                }
                _ if self.near.is_empty() && self.horizon != Key::LAST => {
                    self.widen();
                    continue;
                }
                _ => self.near.pop()?,
            };
            let Some(score) = self.frugal.score(entry.alternative(), entry.price) else {
                continue;
            };
            if score <= entry.key.0 {
                return Some(entry);
            }
            self.file(Entry {
                key: Key(score, entry.alternative()),
                ..entry
            });
        }
        None
    }

    #[cold]
    fn widen(&mut self) {
        self.horizon = self
            .untouched
            .get(self.reached + self.reached / 4)
            .map_or(Key::LAST, |entry| entry.key);
        self.near.extend(
            self.far
                .extract_if(.., |entry| entry.key.is_at_most(self.horizon)),
        );
    }

    #[inline(always)]
    fn file(&mut self, entry: Entry<T>) {
        if entry.key.is_at_most(self.horizon) {
            self.near.push(entry)
        } else {
            self.far.push(entry)
        }
    }

    pub(crate) fn score(&mut self, alternative: usize, price: f64) -> Option<f64> {
        self.frugal.score(alternative, price)
    }

    /// Puts a picked alternative back at a higher price.
    #[inline(always)]
    pub(crate) fn defer(&mut self, alternative: usize, price: f64, payload: T) {
        if let Some(score) = self.frugal.score(alternative, price) {
            self.file(Entry {
                key: Key(score, alternative),
                price,
                payload,
            });
        }
    }

    #[inline(always)]
    pub(crate) fn take(&mut self, alternative: usize, price: f64) {
        self.frugal.take(alternative, price);
    }
}
