//! The best selection at known prices.

mod covering;
mod custom;
mod formulation;
mod guided;
mod incumbent;
mod knapsack;
mod lagrangian;
mod matching;
mod optimizer;
mod program;
mod simplex;

use cics_core::Objective;
use lagrangian::ascend;
pub use optimizer::Optimizer;
use serde::{Deserialize, Serialize};

use crate::constraint::Kind;
use crate::frugal::Cover;
use crate::input::first_repeated;
use crate::limits::{COLD_ROUNDS, MOST_SEARCHED};
use crate::{Constraint, Error, run_frugal};

/// A feasible selection at known prices.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Selection {
    /// The selected alternatives.
    pub members: Vec<usize>,
    /// Their prices plus the set cost.
    pub loss: f64,
    /// No selection has a lower loss than this. It equals `loss` unless the constraint [is
    /// relaxed](Constraint::is_relaxed) and the search passed its work limit.
    pub least_loss: f64,
}

impl Selection {
    /// Whether no other selection is better.
    pub fn is_best(&self) -> bool {
        self.least_loss == self.loss
    }
}

/// The alternatives that are not ruled out, by rising price.
fn cheapest_first(prices: &[f64]) -> Vec<usize> {
    let mut order: Vec<_> = (0..prices.len())
        .filter(|&i| prices[i].is_finite())
        .collect();
    order.sort_by(|&a, &b| prices[a].total_cmp(&prices[b]));
    order
}

pub(crate) fn total_price(members: &[usize], prices: &[f64]) -> f64 {
    members.iter().map(|&member| prices[member]).sum()
}

impl Constraint {
    /// Whether bounds may come from a relaxation: outside matroids, with more than 20 alternatives.
    ///
    /// They do only where a search for the best selection passes its work limit, which
    /// [`Bound::relaxed`](crate::Bound::relaxed) tells.
    pub fn is_relaxed(&self) -> bool {
        !self.kind.is_matroid() && self.size() > MOST_SEARCHED
    }

    /// The set cost h(S) of `members`, or `None` if they are not a complete, feasible selection of
    /// distinct alternatives.
    ///
    /// ```
    /// let sites = cics_matroid::Constraint::facility_location(&[vec![1.0, 4.0], vec![3.0, 2.0]])?;
    /// assert_eq!((sites.set_cost(&[0, 1]), sites.set_cost(&[])), (Some(3.0), None));
    /// # Ok::<(), cics_matroid::Error>(())
    /// ```
    pub fn set_cost(&self, members: &[usize]) -> Option<f64> {
        if first_repeated(members).is_some() {
            return None;
        }
        self.checker().judge(members).ok()?
    }

    /// The best selection at `prices`, or the best that an [`Optimizer`] meets within its work
    /// limit. [`with_frugal`](Self::with_frugal) does not change it.
    ///
    /// An infinite price rules an alternative out, and the result is `None` if the rest allow no
    /// selection.
    ///
    /// # Errors
    /// Unless there is one price per alternative, and none is NaN or minus infinity. Also if a
    /// matroid or constraint of your own is seen to break its rules.
    pub fn best_selection(&self, prices: &[f64]) -> Result<Option<Selection>, Error> {
        self.check()?;
        Optimizer::cold(self).best(prices)
    }

    /// The best selection as far as it can be found at once, and the work that took.
    pub(crate) fn quick_selection(&self, prices: &[f64]) -> Result<(Vec<usize>, usize), Error> {
        if self.is_relaxed() {
            let members = run_frugal(self.original_selector(), prices);
            return Ok((members, self.work_per_run()));
        }
        let mut optimizer = Optimizer::cold(self);
        let members = optimizer.members(prices)?.ok_or(Error::NoSelection)?;
        Ok((members, optimizer.work()))
    }

    /// Why no selection was found, although no alternative was ruled out.
    pub(crate) fn why_none(&self) -> Error {
        match self.kind {
            Kind::Laminar(_) | Kind::Matroid(_) => {
                Error::NotAMatroid("a maximal independent set is smaller than the rank".into())
            }
            Kind::Matching(_) | Kind::Cover { .. } | Kind::Facilities(_) | Kind::Knapsack(_) => {
                Error::Overflow
            }
            Kind::Custom { .. } if self.is_relaxed() => Error::FrugalIncomplete,
            Kind::Custom { .. } => Error::NoSelection,
        }
    }

    /// Whether a ratio to the best selection means anything at `prices`, given some selection's
    /// `loss`: nothing that counts may have the wrong sign.
    pub(crate) fn factor_applies(&self, prices: &[f64], loss: f64) -> bool {
        if self.objective() == Objective::Minimize {
            prices.iter().all(|&price| price >= 0.0)
        } else {
            loss <= 0.0 && !(self.exactly() && prices.iter().any(|&price| price > 0.0))
        }
    }

    /// A lower bound on the loss, given that of a selection at least as good as the frugal one as a
    /// `ceiling`.
    fn relax(
        &self,
        prices: &[f64],
        ceiling: f64,
        (multipliers, warm_rounds): (&mut Vec<f64>, usize),
        work: &mut usize,
    ) -> f64 {
        let rounds = if multipliers.is_empty() {
            COLD_ROUNDS
        } else {
            warm_rounds
        };
        match &self.kind {
            Kind::Matching(graph) => {
                if multipliers.is_empty() {
                    *multipliers = graph.first_multipliers(prices);
                }
                *work += rounds * 2 * prices.len();
                ascend(multipliers, ceiling, rounds, |at, slope| {
                    graph.dual(prices, at, slope)
                })
            }
            Kind::Cover { covering, .. } | Kind::Facilities(covering) => {
                if multipliers.is_empty() {
                    *multipliers = covering.first_multipliers(prices);
                }
                *work += rounds * (covering.pairs() + 4 * prices.len());
                ascend(multipliers, ceiling, rounds, |at, slope| {
                    covering.dual(prices, at, slope)
                })
            }
            Kind::Custom {
                feasibility,
                frugal,
            } => {
                let factor = frugal
                    .factor()
                    .filter(|_| self.factor_applies(prices, ceiling));
                let from_factor = factor.map_or(f64::NEG_INFINITY, |factor| ceiling / factor);
                from_factor.max(feasibility.trivial_bound(prices))
            }
            Kind::Laminar(_) | Kind::Matroid(_) | Kind::Knapsack(_) => f64::NEG_INFINITY,
        }
    }

    /// The greedy selection at the reduced prices that `multipliers` give, where that helps.
    fn guided_selection(&self, prices: &[f64], multipliers: &[f64]) -> Option<Vec<usize>> {
        let greedy = |prices: Vec<f64>| run_frugal(self.original_selector(), &prices);
        match &self.kind {
            Kind::Matching(graph) => Some(greedy(graph.guided_prices(prices, multipliers))),
            Kind::Cover { covering, .. } => {
                let mut members = run_frugal(
                    Cover::new(covering, false),
                    &covering.guided_prices(prices, multipliers),
                );
                covering.prune(&mut members, prices);
                Some(members)
            }
            Kind::Laminar(_)
            | Kind::Matroid(_)
            | Kind::Knapsack(_)
            | Kind::Facilities(_)
            | Kind::Custom { .. } => None,
        }
    }

    /// Roughly how many basic steps one run of the frugal algorithm takes, in the units of
    /// [`Sampling::work`](crate::Sampling::work).
    pub fn work_per_run(&self) -> usize {
        let scoring = match &self.kind {
            Kind::Cover { covering, .. } => 3 * covering.pairs(),
            Kind::Facilities(covering) => 30 * covering.pairs(),
            Kind::Knapsack(_) => 60 * self.size(),
            Kind::Laminar(_) | Kind::Matroid(_) | Kind::Matching(_) | Kind::Custom { .. } => 0,
        };
        30 * self.size() + scoring + 100
    }
}
