//! A finite measure that can be scaled in O(1) and changed at either end, so that a parent can
//! reuse its child's.

use std::collections::BTreeMap;

use cics_core::{Distribution, Error};

use crate::level::{level_of, upper_level_of};

/// Below this the common scale is multiplied in, before it can underflow.
const LEAST_SCALE: f64 = 1e-100;
/// Smaller probabilities are about to underflow, and are dropped.
const LEAST_CHANCE: f64 = 1e-300;

/// Turns the bits of a float into an integer of the same order, and back.
fn reorder(bits: i64) -> i64 {
    bits ^ ((bits >> 63) & i64::MAX)
}

fn key(value: f64) -> i64 {
    reorder((value + 0.0).to_bits().cast_signed())
}

fn value(key: i64) -> f64 {
    f64::from_bits(reorder(key).cast_unsigned())
}

/// Weights are probabilities divided by `scale`.
#[derive(Clone)]
pub(crate) struct Measure {
    /// Values well above the water wait unsorted in `far`, and none of those is below the horizon.
    near: BTreeMap<i64, f64>,
    far: Vec<(f64, f64)>,
    horizon: f64,
    scale: f64,
    /// The sum of probability times (value - `origin`). Far from 0, a plain mean would lose the
    /// digits that matter.
    moment: f64,
    origin: f64,
}

impl Measure {
    pub(crate) fn new(pairs: impl Iterator<Item = (f64, f64)>, origin: f64) -> Self {
        let far: Vec<_> = pairs.collect();
        let moment = far
            .iter()
            .map(|(value, chance)| (value - origin) * chance)
            .sum();
        Self {
            near: BTreeMap::new(),
            far,
            horizon: f64::NEG_INFINITY,
            scale: 1.0,
            moment,
            origin,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.near.len() + self.far.len()
    }

    fn near_pairs(&self) -> impl DoubleEndedIterator<Item = (f64, f64)> {
        self.near
            .iter()
            .map(|(&key, weight)| (value(key), weight * self.scale))
    }

    /// In no order, and perhaps with repeated values.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (f64, f64)> {
        self.near_pairs().chain(
            self.far
                .iter()
                .map(|&(value, weight)| (value, weight * self.scale)),
        )
    }

    pub(crate) fn distribution(&self) -> Result<Distribution, Error> {
        Distribution::from_weights(self.pairs())
    }

    pub(crate) fn add(&mut self, value: f64, chance: f64) {
        if chance <= LEAST_CHANCE {
            return;
        }
        self.moment += (value - self.origin) * chance;
        if value <= self.horizon {
            *self.near.entry(key(value)).or_default() += chance / self.scale;
        } else {
            self.far.push((value, chance / self.scale));
        }
    }

    /// Joins repeated values. Without this, each copy of a shared state would double them.
    pub(crate) fn compact(&mut self) {
        self.far.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.far.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
            next.0 == kept.0
        });
    }

    /// Multiplies every probability by `factor`.
    pub(crate) fn shrink(&mut self, factor: f64) {
        self.moment *= factor;
        if self.scale * factor >= LEAST_SCALE {
            self.scale *= factor;
            return;
        }
        let scale = std::mem::replace(&mut self.scale, 1.0);
        let rescale = |weight: &mut f64| {
            *weight = *weight * scale * factor;
            *weight > LEAST_CHANCE
        };
        self.near.retain(|_, weight| rescale(weight));
        self.far.retain_mut(|pair| rescale(&mut pair.1));
    }

    /// Moves the horizon past the lowest `count` of the far values.
    fn widen(&mut self, count: usize) {
        let kept = self.far.len().saturating_sub(count);
        if kept < self.far.len() {
            self.horizon = self
                .far
                .select_nth_unstable_by(kept, |a, b| b.0.total_cmp(&a.0))
                .1
                .0;
            self.far
                .drain(kept..)
                .for_each(|(value, weight)| *self.near.entry(key(value)).or_default() += weight);
        }
    }

    /// Raises the lowest values to the water level of `cost`, and returns that level.
    pub(crate) fn fill(&mut self, cost: f64) -> f64 {
        let mut level = level_of(self.near_pairs(), cost);
        while level > self.horizon && !self.far.is_empty() {
            self.widen(2 + self.far.len() / 8);
            level = level_of(self.near_pairs(), cost);
        }
        let mut covered = 0.0;
        while let Some(lowest) = self
            .near
            .first_entry()
            .filter(|entry| value(*entry.key()) <= level)
        {
            covered += lowest.remove();
        }
        self.near.insert(key(level), covered);
        (self.horizon, self.moment) = (self.horizon.max(level), self.moment + cost);
        level
    }

    /// Adds the option to accept `loss`, which caps the values. Returns the cap, if there is one.
    pub(crate) fn allow_accept(&mut self, loss: f64) -> Option<f64> {
        let excess = Some(self.moment - (loss - self.origin)).filter(|&excess| excess > 0.0)?;
        self.widen(usize::MAX);
        let cap = upper_level_of(self.near_pairs(), excess);
        let mut covered = 0.0;
        while let Some(highest) = self
            .near
            .last_entry()
            .filter(|entry| value(*entry.key()) >= cap)
        {
            covered += highest.remove();
        }
        self.near
            .insert(key(if self.near.is_empty() { loss } else { cap }), covered);
        self.moment = loss - self.origin;
        Some(cap)
    }
}
