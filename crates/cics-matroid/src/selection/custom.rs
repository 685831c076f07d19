//! The best selection under a user's own constraint, of which only a test is known.

use cics_core::Feasibility;

use crate::Error;
use crate::constraint::OwnFeasibility;

/// What copying a user's test and asking it twice counts as.
const WORK_PER_NODE: usize = 100;

struct Search<'a> {
    prices: &'a [f64],
    /// The alternatives that are not ruled out, cheapest first.
    order: Vec<usize>,
    /// For each position in `order`, the sum of the negative prices after it.
    gains_after: Vec<f64>,
    chosen: Vec<usize>,
    best: (f64, Option<Vec<usize>>),
    work: usize,
}

impl OwnFeasibility {
    /// The selection of least loss by branch and bound, if any is feasible, and the work that took.
    pub(super) fn best(&self, prices: &[f64]) -> Result<(Option<Vec<usize>>, usize), Error> {
        let order = super::cheapest_first(prices);
        let gains = |rest: &[usize]| rest.iter().map(|&later| prices[later].min(0.0)).sum();
        let mut search = Search {
            prices,
            gains_after: (1..=order.len())
                .map(|next| gains(&order[next..]))
                .collect(),
            order,
            chosen: Vec::new(),
            best: (f64::INFINITY, None),
            work: WORK_PER_NODE,
        };
        search.branch(self, 0, 0.0)?;
        Ok((search.best.1, search.work))
    }

    /// A loss that no selection can beat: every gain, or the least price if one must be paid.
    pub(super) fn trivial_bound(&self, prices: &[f64]) -> f64 {
        let least = prices.iter().copied().fold(f64::INFINITY, f64::min);
        if least > 0.0 && self.set_cost().is_none() {
            least
        } else {
            prices.iter().map(|price| price.min(0.0)).sum()
        }
    }
}

impl Search<'_> {
    /// The depth is at most the number of alternatives.
    fn branch(&mut self, selection: &OwnFeasibility, first: usize, paid: f64) -> Result<(), Error> {
        if let Some(cost) = selection.checked_set_cost()?
            && paid + cost < self.best.0
        {
            self.best = (paid + cost, Some(self.chosen.clone()));
        }
        for position in first..self.order.len() {
            let alternative = self.order[position];
            let paid = paid + self.prices[alternative];
            // This bound only rises with the position.
            if paid + self.gains_after[position] >= self.best.0 {
                break;
            }
            self.work += WORK_PER_NODE;
            let mut grown = selection.clone();
            if grown.admit(alternative) {
                self.chosen.push(alternative);
                self.branch(&grown, position + 1, paid)?;
                self.chosen.pop();
            }
        }
        Ok(())
    }
}
