//! The best selection under a user's own constraint, of which only a test is known.

use cics_core::Feasibility;

use super::incumbent::Incumbent;
use crate::Error;
use crate::constraint::OwnFeasibility;

/// What copying a user's test and asking it twice counts as.
const WORK_PER_NODE: usize = 100;

struct Search<'a, 'b> {
    prices: &'a [f64],
    /// The alternatives that are not ruled out, cheapest first.
    order: Vec<usize>,
    /// For each position in `order`, the sum of the negative prices after it.
    gains_after: Vec<f64>,
    chosen: Vec<usize>,
    best: &'a mut Incumbent<'b>,
    work: usize,
    most_work: usize,
}

impl OwnFeasibility {
    /// Searches until `most_work` is spent. Returns a loss that nothing it passed over can beat, and
    /// its work.
    pub(super) fn search(
        &self,
        prices: &[f64],
        best: &mut Incumbent<'_>,
        most_work: usize,
    ) -> Result<(f64, usize), Error> {
        let order = super::cheapest_first(prices);
        let mut gains_after = vec![0.0; order.len()];
        for position in (1..order.len()).rev() {
            gains_after[position - 1] = gains_after[position] + prices[order[position]].min(0.0);
        }
        let mut search = Search {
            prices,
            gains_after,
            order,
            chosen: Vec::new(),
            best,
            work: WORK_PER_NODE,
            most_work,
        };
        search.branch(self, 0, 0.0)?;
        let bound = match search.work > most_work {
            true => f64::NEG_INFINITY,
            false => f64::INFINITY,
        };
        Ok((bound, search.work))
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

impl Search<'_, '_> {
    /// The depth is at most the number of alternatives.
    fn branch(&mut self, selection: &OwnFeasibility, first: usize, paid: f64) -> Result<(), Error> {
        if let Some(cost) = selection.checked_set_cost()?
            && self.best.can_be_beaten(paid + cost)
        {
            self.best.require(self.chosen.clone())?;
        }
        for position in first..self.order.len() {
            let alternative = self.order[position];
            let paid = paid + self.prices[alternative];
            // This bound only rises with the position.
            if !self.best.can_be_beaten(paid + self.gains_after[position])
                || self.work > self.most_work
            {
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
