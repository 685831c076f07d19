//! Good selections where a search is out of reach: greedy, on the reduced prices of a relaxation.

use crate::constraint::{Covering, Matching};

/// The share of its own price that an alternative keeps, to order those whose reduced price is 0.
const KEPT: f64 = 0.05;

impl Covering {
    /// For a set cover. A price of 0 or less stays as it is.
    pub(super) fn guided_prices(&self, prices: &[f64], multipliers: &[f64]) -> Vec<f64> {
        let guided = self.reach.iter().zip(prices).map(|(own, &price)| {
            let paid: f64 = own.iter().map(|pair| multipliers[pair.0 as usize]).sum();
            price.min((price - paid).max(0.0) + KEPT * price.abs())
        });
        guided.collect()
    }

    /// Drops the sets that a cover can do without, dearest first.
    pub(super) fn prune(&self, members: &mut Vec<usize>, prices: &[f64]) {
        let mut covers: Vec<_> = self
            .fallback
            .iter()
            .map(|own| u32::from(own.is_finite()))
            .collect();
        let elements = |set: usize| self.reach[set].iter().map(|pair| pair.0 as usize);
        let all = members.iter().flat_map(|&set| elements(set));
        all.for_each(|element| covers[element] += 1);
        members.sort_by(|&a, &b| prices[b].total_cmp(&prices[a]));
        members.retain(|&set| {
            let is_spare = prices[set] > 0.0 && elements(set).all(|element| covers[element] > 1);
            elements(set).for_each(|element| covers[element] -= u32::from(is_spare));
            !is_spare
        });
    }
}

impl Matching {
    /// Every edge that is worth taking keeps a price below 0.
    pub(super) fn guided_prices(&self, prices: &[f64], multipliers: &[f64]) -> Vec<f64> {
        let dearest = 2.0 * multipliers.iter().copied().fold(0.0, f64::max);
        let guided = self.edges.iter().zip(prices).map(|(ends, &price)| {
            let paid: f64 = ends.iter().map(|&end| multipliers[end as usize]).sum();
            if price < 0.0 {
                (1.0 + KEPT) * price + paid - dearest
            } else {
                price
            }
        });
        guided.collect()
    }
}
