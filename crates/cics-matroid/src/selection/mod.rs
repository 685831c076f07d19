//! The best selection at known prices.

mod covering;
mod custom;
mod lagrangian;
mod matching;

use cics_core::Objective;
use lagrangian::ascend;
use serde::{Deserialize, Serialize};

use crate::constraint::Kind;
use crate::input::{check_size, first_repeated};
use crate::limits::{COLD_ROUNDS, MOST_SEARCHED, WARM_ROUNDS};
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
    /// relaxed](Constraint::is_relaxed).
    pub least_loss: f64,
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
    /// Whether bounds come from a relaxation: outside matroids, with more than 20 alternatives.
    ///
    /// It is Lagrangian, except under a [`custom`](Self::custom) constraint.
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

    /// The best selection at `prices`, or the frugal one if the constraint [is
    /// relaxed](Self::is_relaxed). [`with_frugal`](Self::with_frugal) does not change it.
    ///
    /// An infinite price rules an alternative out, and the result is `None` if the rest allow no
    /// selection.
    ///
    /// # Errors
    /// Unless there is one price per alternative, and none is NaN or minus infinity. Also if a
    /// matroid or constraint of your own is seen to break its rules.
    pub fn best_selection(&self, prices: &[f64]) -> Result<Option<Selection>, Error> {
        self.check()?;
        check_size(prices.len(), self.size())?;
        let is_invalid = |price: &f64| price.is_nan() || *price == f64::NEG_INFINITY;
        if let Some(alternative) = prices.iter().position(is_invalid) {
            return Err(Error::Number {
                alternative,
                value: prices[alternative],
            });
        }
        Ok(self.select(prices, &mut Vec::new())?.0)
    }

    /// Also returns the work done. A relaxation starts from `multipliers` unless they are empty,
    /// and updates them.
    pub(crate) fn select(
        &self,
        prices: &[f64],
        multipliers: &mut Vec<f64>,
    ) -> Result<(Option<Selection>, usize), Error> {
        let (mut selection, mut work) = self.select_unbounded(prices)?;
        if let Some(selection) = selection.as_mut().filter(|_| self.is_relaxed()) {
            selection.least_loss = self.relax(prices, selection.loss, multipliers, &mut work);
        }
        Ok((selection, work))
    }

    /// Like [`select`](Self::select), but leaves `least_loss` at `loss` even when that is no bound.
    pub(crate) fn select_unbounded(
        &self,
        prices: &[f64],
    ) -> Result<(Option<Selection>, usize), Error> {
        let greedy = || {
            (
                Some(run_frugal(self.original_selector(), prices)),
                self.work_per_run(),
            )
        };
        let (members, work) = match (&self.kind, self.is_relaxed()) {
            (Kind::Laminar(_) | Kind::Matroid(_), false) | (_, true) => greedy(),
            (Kind::Matching(graph), false) => {
                let (members, work) = graph.best(prices);
                (Some(members), work)
            }
            (Kind::Cover { covering, .. } | Kind::Facilities(covering), false) => {
                covering.best(prices)
            }
            (Kind::Custom { feasibility, .. }, false) => feasibility.best(prices)?,
        };
        let cost = members
            .as_deref()
            .map(|members| self.checker().judge(members))
            .transpose()?;
        let Some((members, cost)) = members.zip(cost.flatten()) else {
            return if prices.contains(&f64::INFINITY) {
                Ok((None, work))
            } else {
                Err(self.why_none())
            };
        };
        let loss = cost + total_price(&members, prices);
        if !loss.is_finite() {
            return Err(Error::Overflow);
        }
        Ok((
            Some(Selection {
                members,
                loss,
                least_loss: loss,
            }),
            work,
        ))
    }

    /// Why no selection was found, although no alternative was ruled out.
    pub(crate) fn why_none(&self) -> Error {
        match self.kind {
            Kind::Laminar(_) | Kind::Matroid(_) => {
                Error::NotAMatroid("a maximal independent set is smaller than the rank".into())
            }
            Kind::Matching(_) | Kind::Cover { .. } | Kind::Facilities(_) => Error::Overflow,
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

    /// A lower bound on the loss, given the frugal selection's as a `ceiling`.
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
            Kind::Laminar(_) | Kind::Matroid(_) => ceiling,
        }
    }

    /// Roughly how many basic steps one run of the frugal algorithm takes, in the units of
    /// [`Sampling::work`](crate::Sampling::work).
    pub fn work_per_run(&self) -> usize {
        let scoring = match &self.kind {
            Kind::Cover { covering, .. } => 3 * covering.pairs(),
            Kind::Facilities(covering) => 30 * covering.pairs(),
            Kind::Laminar(_) | Kind::Matroid(_) | Kind::Matching(_) | Kind::Custom { .. } => 0,
        };
        30 * self.size() + scoring + 100
    }
}
