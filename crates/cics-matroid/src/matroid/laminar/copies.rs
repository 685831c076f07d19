//! Consecutive members that are copies of each other, whose count below any loss is binomial.

use cics_core::{Distribution, tolerance};

use super::Laminar;
use super::count::{Count, NARROW};

/// Members of one innermost group that share their atoms.
#[derive(Clone, Copy)]
pub(super) struct Copies<'a> {
    /// The first of them, which stands for all.
    pub(super) element: usize,
    pub(super) losses: &'a Distribution,
    pub(super) count: usize,
}

impl Laminar {
    /// `members` in order, with each run of copies as one.
    pub(super) fn copies<'a>(&self, members: &[(usize, &'a Distribution)]) -> Vec<Copies<'a>> {
        let runs = members.chunk_by(|a, b| {
            a.1.shares_atoms(b.1) && self.innermost_group(a.0) == self.innermost_group(b.0)
        });
        runs.map(|run| Copies {
            element: run[0].0,
            losses: run[0].1,
            count: run.len(),
        })
        .collect()
    }
}

/// The successes of `trials`, cut at `limit`. Both chances are given, so that a tiny one keeps its
/// digits.
///
/// It goes out from the mode by the ratios of neighbours, so nothing overflows or cancels, and
/// takes O(√trials).
pub(super) fn binomial(trials: usize, failure: f64, success: f64, limit: usize) -> Count {
    /// By Chernoff's bound, a count this many roots of its mean below that mean has a chance that
    /// underflows.
    const OUT_OF_REACH: f64 = 40.0;
    let mean = trials as f64 * success;
    if failure == 0.0 || mean - OUT_OF_REACH * mean.sqrt() > limit as f64 {
        return Count {
            least: trials.min(limit),
            chances: vec![1.0],
        };
    }
    let mode = ((mean + success) as usize).min(trials);
    let down = (1..=mode)
        .rev()
        .map(|count| count as f64 * failure / ((trials - count + 1) as f64 * success));
    let up = (mode..trials)
        .map(|count| (trials - count) as f64 * success / ((count + 1) as f64 * failure));
    // As in any other sum, a count with a small limit keeps even its rarest shortfall.
    let mut chances = products(down, if limit < NARROW { usize::MAX } else { NARROW });
    chances.reverse();
    let least = (mode - chances.len()).min(limit);
    let kept = limit - least;
    chances.push(1.0);
    chances.extend(products(up, NARROW));
    if chances.len() > kept + 1 {
        let at_limit = chances.drain(kept..).sum();
        chances.push(at_limit);
    }
    let total: f64 = chances.iter().sum();
    chances.iter_mut().for_each(|chance| *chance /= total);
    Count { least, chances }
}

/// The running products of `ratios` until they vanish, or are negligible after the first
/// `untrimmed`.
fn products(ratios: impl Iterator<Item = f64>, untrimmed: usize) -> Vec<f64> {
    let (mut product, mut products) = (1.0, Vec::new());
    for ratio in ratios {
        product *= ratio;
        if !product.is_normal() || (product < tolerance::NEGLIGIBLE && products.len() >= untrimmed)
        {
            break;
        }
        products.push(product);
    }
    products
}
