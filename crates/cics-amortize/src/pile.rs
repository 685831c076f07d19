//! A distribution that can be scaled in O(1) and changed at either end, so that a parent can reuse its child's.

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

#[derive(Clone)]
pub(crate) struct Pile {
    /// Probabilities divided by `scale`.
    weights: BTreeMap<i64, f64>,
    scale: f64,
    mean: f64,
}

impl Pile {
    pub(crate) fn new(rising: impl Iterator<Item = (f64, f64)>) -> Self {
        let mut mean = 0.0;
        let weights =
            rising.inspect(|(value, chance)| mean += value * chance).map(|pair| (key(pair.0), pair.1)).collect();
        Self { weights, scale: 1.0, mean }
    }

    pub(crate) fn len(&self) -> usize {
        self.weights.len()
    }

    pub(crate) fn pairs(&self) -> impl DoubleEndedIterator<Item = (f64, f64)> {
        self.weights.iter().map(|(&key, weight)| (value(key), weight * self.scale))
    }

    pub(crate) fn distribution(&self) -> Result<Distribution, Error> {
        Distribution::from_weights(self.pairs())
    }

    pub(crate) fn add(&mut self, value: f64, chance: f64) {
        if chance > LEAST_CHANCE {
            *self.weights.entry(key(value)).or_default() += chance / self.scale;
            self.mean += value * chance;
        }
    }

    /// Multiplies every probability by `factor`.
    pub(crate) fn shrink(&mut self, factor: f64) {
        self.mean *= factor;
        if self.scale * factor >= LEAST_SCALE {
            self.scale *= factor;
            return;
        }
        let scale = std::mem::replace(&mut self.scale, 1.0);
        self.weights.retain(|_, weight| {
            *weight = *weight * scale * factor;
            *weight > LEAST_CHANCE
        });
    }

    /// Raises the lowest values to the water level of `cost`, and returns that level.
    pub(crate) fn fill(&mut self, cost: f64) -> f64 {
        let level = level_of(self.pairs(), cost);
        let mut covered = 0.0;
        while let Some(lowest) = self.weights.first_entry().filter(|entry| value(*entry.key()) <= level) {
            covered += lowest.remove();
        }
        self.weights.insert(key(level), covered);
        self.mean += cost;
        level
    }

    /// Adds the option to accept `loss`, which caps the values. Returns the cap, if there is one.
    pub(crate) fn allow_accept(&mut self, loss: f64) -> Option<f64> {
        let cap = (self.mean > loss).then(|| upper_level_of(self.pairs(), self.mean - loss))?;
        let mut covered = 0.0;
        while let Some(highest) = self.weights.last_entry().filter(|entry| value(*entry.key()) >= cap) {
            covered += highest.remove();
        }
        self.weights.insert(key(if self.weights.is_empty() { loss } else { cap }), covered);
        self.mean = loss;
        Some(cap)
    }
}
