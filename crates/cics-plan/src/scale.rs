//! How small a difference between two results of one instance is too small to count.

use cics_core::tolerance;
use cics_matroid::Independence;
use cics_problems::{Instance, Model};

/// What an instance's decisions can change. A constant added to every value leaves it as it is.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Scale {
    /// From the least value on offer to the greatest.
    range: f64,
    /// The most values that one result adds up.
    terms: f64,
}

impl Scale {
    pub(crate) fn new(instance: &Instance) -> Self {
        // What a history has accepted is left as a 0 that is not on offer.
        let mut on_offer = vec![true; instance.models().len()];
        instance
            .accepted()
            .iter()
            .for_each(|&i| on_offer[i] = false);
        let mut models: Vec<&Model> = instance
            .models()
            .iter()
            .zip(on_offer)
            .filter_map(|(model, kept)| kept.then_some(model))
            .collect();
        models.dedup();
        let (least, most) = models
            .into_iter()
            .map(Model::value_range)
            .fold((f64::MAX, f64::MIN), |all, own| {
                (all.0.min(own.0), all.1.max(own.1))
            });
        let constraint = instance.constraint();
        let terms = constraint
            .as_laminar()
            .map_or(constraint.size(), Independence::rank);
        Self {
            range: (most - least).max(0.0),
            terms: terms as f64,
        }
    }

    /// How far apart the values of two selections can be.
    pub(crate) fn selection_range(self) -> f64 {
        self.terms * self.range
    }

    /// The rounding error of a result of this `size`.
    pub(crate) fn noise(self, size: f64) -> f64 {
        tolerance::slack(tolerance::ROUNDING, size, self.selection_range())
    }

    /// A `share` of the lesser of a result's `size` and the range of the values, or else its noise.
    pub(crate) fn slack(self, share: f64, size: f64) -> f64 {
        tolerance::slack(share, size, self.range).max(self.noise(size))
    }
}
