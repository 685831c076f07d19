//! The best selection at known prices.

use cics_core::Feasibility;

use crate::constraint::Kind;
use crate::dual::ascend;
use crate::input::check_size;
use crate::{Constraint, Error, run_frugal};

/// Outside matroids, up to this many alternatives are searched exactly.
const MOST_SEARCHED: usize = 20;
const COLD_ROUNDS: usize = 3000;
const WARM_ROUNDS: usize = 150;

/// A feasible selection at known prices.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Selection {
    /// The selected alternatives.
    pub members: Vec<usize>,
    /// Their prices plus the set cost.
    pub loss: f64,
    /// No selection has a lower loss than this. It equals `loss` unless the constraint [is
    /// relaxed](Constraint::is_relaxed).
    pub least_loss: f64,
}

impl Constraint {
    /// Whether bounds come from a Lagrangian relaxation: outside matroids, with more than 20
    /// alternatives.
    pub fn is_relaxed(&self) -> bool {
        !self.is_matroid() && self.size() > MOST_SEARCHED
    }

    /// The set cost h(S) of `members`, or `None` if they are not a complete, feasible selection.
    pub fn set_cost(&self, members: &[usize]) -> Option<f64> {
        let mut checker = self.checker();
        members
            .iter()
            .all(|&member| checker.admit(member))
            .then(|| checker.set_cost())?
    }

    /// The best selection at `prices`, or the frugal one if the constraint [is
    /// relaxed](Self::is_relaxed).
    ///
    /// An infinite price rules an alternative out, and the result is `None` if the rest allow no
    /// selection.
    ///
    /// # Errors
    /// Unless there is one price per alternative.
    pub fn best_selection(&self, prices: &[f64]) -> Result<Option<Selection>, Error> {
        check_size(prices.len(), self.size())?;
        Ok(self.select(prices, &mut Vec::new()).0)
    }

    /// Also returns the work done. A relaxation starts from `multipliers` unless they are empty,
    /// and updates them.
    pub(crate) fn select(
        &self,
        prices: &[f64],
        multipliers: &mut Vec<f64>,
    ) -> (Option<Selection>, usize) {
        let (members, mut work) = match &self.kind {
            Kind::Matching(graph) if !self.is_relaxed() => {
                let (members, work) = graph.best(prices);
                (Some(members), work)
            }
            Kind::Cover { service, .. } | Kind::Facilities(service) if !self.is_relaxed() => {
                service.best(prices)
            }
            _ => (
                Some(run_frugal(self.selector(), prices)),
                self.work_per_run(),
            ),
        };
        let selection = members.and_then(|members| {
            let loss = self.set_cost(&members)?
                + members.iter().map(|&member| prices[member]).sum::<f64>();
            let mut least_loss = loss;
            if self.is_relaxed() {
                least_loss = self.relax(prices, loss, multipliers, &mut work);
            }
            Some(Selection {
                members,
                loss,
                least_loss,
            })
        });
        (selection, work)
    }

    fn relax(
        &self,
        prices: &[f64],
        ceiling: f64,
        multipliers: &mut Vec<f64>,
        work: &mut usize,
    ) -> f64 {
        let rounds = if multipliers.is_empty() {
            COLD_ROUNDS
        } else {
            WARM_ROUNDS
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
            Kind::Cover { service, .. } | Kind::Facilities(service) => {
                if multipliers.is_empty() {
                    *multipliers = service.first_multipliers(prices);
                }
                *work += rounds * (service.pairs() + 4 * prices.len());
                ascend(multipliers, ceiling, rounds, |at, slope| {
                    service.dual(prices, at, slope)
                })
            }
            Kind::Laminar(_) | Kind::Matroid(_) => ceiling,
        }
    }

    /// Roughly how many basic steps one run of the frugal algorithm takes, at most.
    #[doc(hidden)]
    pub fn work_per_run(&self) -> usize {
        match &self.kind {
            Kind::Cover { service, .. } => 30 * self.size() + 3 * service.pairs() + 100,
            Kind::Facilities(service) => 30 * (self.size() + service.pairs()) + 100,
            _ => 30 * self.size() + 100,
        }
    }
}
