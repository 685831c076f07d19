//! Items whose sizes must fit a capacity.

use std::sync::Arc;

use cics_core::{Feasibility, tolerance};

use crate::{Error, Frugal};

/// A selection as it grows, and the greedy algorithm that adds to it.
#[derive(Debug, Clone)]
pub(crate) struct Knapsack {
    /// Infinite for what is already accepted.
    pub(crate) sizes: Arc<[f64]>,
    /// With room for rounding, so that 0.1 and 0.2 fit in 0.3.
    pub(crate) capacity: f64,
    smallest: f64,
    used: f64,
    /// Whether the algorithm goes by value alone, and not by value per size.
    by_value: bool,
}

impl Knapsack {
    pub(crate) fn new(sizes: &[f64], capacity: f64) -> Result<Self, Error> {
        let is_valid = |size: f64| (0.0..f64::INFINITY).contains(&size);
        if let Some(alternative) = sizes.iter().position(|&size| !is_valid(size)) {
            let value = sizes[alternative];
            return Err(Error::Number { alternative, value });
        } else if !is_valid(capacity) {
            return Err(Error::Capacity(capacity));
        }
        Ok(Self {
            sizes: sizes.into(),
            capacity: (capacity * (1.0 + tolerance::ROUNDING)).min(f64::MAX),
            smallest: sizes.iter().copied().fold(f64::INFINITY, f64::min),
            used: 0.0,
            by_value: false,
        })
    }

    /// The share of the best selection that going by value per size gets at any prices.
    ///
    /// Until an item does not fit, it has the densest that there are, and they fill all but the
    /// largest size, and at least the smallest.
    pub(crate) fn density_factor(&self) -> f64 {
        let fitting = || self.sizes.iter().filter(|&&size| size <= self.capacity);
        if fitting().sum::<f64>() <= self.capacity {
            return 1.0;
        }
        let positive = fitting().filter(|&&size| size > 0.0);
        let (smallest, largest) = positive.fold((f64::MAX, 0.0_f64), |(least, most), &size| {
            (least.min(size), most.max(size))
        });
        (smallest / self.capacity).max(1.0 - largest / self.capacity)
    }

    /// That of its algorithm at any prices, if it has one.
    pub(crate) fn factor(&self) -> Option<f64> {
        (!self.by_value).then(|| self.density_factor())
    }

    pub(crate) fn going_by_value(&self, by_value: bool) -> Self {
        Self {
            by_value,
            ..self.clone()
        }
    }

    pub(crate) fn contracted(&self, accepted: &[usize]) -> Self {
        let (mut sizes, mut capacity) = (self.sizes.to_vec(), self.capacity);
        for &item in accepted {
            capacity -= std::mem::replace(&mut sizes[item], f64::INFINITY);
        }
        Self {
            sizes: sizes.into(),
            capacity: capacity.max(0.0),
            ..*self
        }
    }

    fn size_if_it_fits(&self, item: usize) -> Option<f64> {
        let size = *self.sizes.get(item)?;
        (self.used + size <= self.capacity).then_some(size)
    }
}

impl Frugal for Knapsack {
    fn restart(&mut self) {
        self.used = 0.0;
    }

    fn score(&mut self, item: usize, price: f64) -> Option<f64> {
        let size = self.size_if_it_fits(item).filter(|_| price < 0.0)?;
        Some(match self.by_value {
            true => price,
            false => (price / size).max(f64::MIN),
        })
    }

    fn take(&mut self, item: usize, _: f64) {
        self.admit(item);
    }

    fn is_done(&self) -> bool {
        self.used + self.smallest > self.capacity
    }
}

impl Feasibility for Knapsack {
    fn clear(&mut self) {
        self.restart();
    }

    fn admit(&mut self, item: usize) -> bool {
        let size = self.size_if_it_fits(item);
        self.used += size.unwrap_or(0.0);
        size.is_some()
    }

    fn set_cost(&self) -> Option<f64> {
        Some(0.0)
    }

    fn alternatives(&self) -> Option<usize> {
        Some(self.sizes.len())
    }
}
