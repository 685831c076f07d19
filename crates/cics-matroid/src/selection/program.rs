//! The best selection among many alternatives, by branch and cut on its linear program.

use std::sync::Arc;

use cics_core::tolerance;

use super::formulation::{Formulation, WHOLE};
use super::incumbent::Incumbent;
use super::simplex::{End, Simplex};
use crate::constraint::Kind;

/// It keeps its basis and its cuts, so similar prices take a few pivots.
#[derive(Debug, Clone)]
pub(super) struct Program {
    formulation: Arc<Formulation>,
    first_rows: usize,
    constant: f64,
    simplex: Simplex,
    point: Vec<f64>,
}

/// How far a search goes past the first relaxation.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    Nowhere,
    /// To the first leaf, and then on until it has taken this much work.
    Briefly(usize),
    Everywhere,
}

/// An alternative that is held at 1, and later at 0.
struct Branch {
    alternative: usize,
    /// That of the node that was split, while its second half is still to come.
    waiting_bound: Option<f64>,
}

impl Program {
    pub(super) fn new(kind: &Kind, size: usize) -> Option<Self> {
        let (formulation, simplex, first_rows) = Formulation::new(kind, size)?;
        Some(Self {
            constant: formulation.constant(),
            formulation: Arc::new(formulation),
            first_rows,
            simplex,
            point: Vec::new(),
        })
    }

    pub(super) fn reset_to(&mut self, other: &Self) {
        self.simplex.reset_to(&other.simplex);
    }

    /// The work since it was last asked.
    pub(super) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.simplex.work)
    }

    /// Depth first, until `most_work` is spent. Returns a loss that nothing it passed over can beat,
    /// and whether the first relaxation was solved.
    pub(super) fn search(
        &mut self,
        prices: &[f64],
        best: &mut Incumbent<'_>,
        most_work: usize,
        reach: Reach,
    ) -> (f64, bool) {
        let most_work = most_work.saturating_add(self.simplex.work);
        let gains: f64 = prices.iter().map(|price| price.min(0.0)).sum();
        // No better selection holds a higher price.
        let ceiling_of = |best: &Incumbent<'_>| best.loss() + best.margin() - gains;
        loop {
            let ceiling = ceiling_of(best);
            self.simplex.drop_slack_rows(self.first_rows);
            self.formulation.load(&mut self.simplex, prices, ceiling);
            let (bound, is_solved) = self.branch(prices, best, most_work, reach);
            // A huge price blurs the bound, until a better selection rules it out.
            let is_newly_out = |&price: &f64| price <= ceiling && price > ceiling_of(best);
            let may_retry = best.can_be_beaten(bound) && self.simplex.work <= most_work;
            if !(reach == Reach::Everywhere && may_retry && prices.iter().any(is_newly_out)) {
                return (bound, is_solved);
            }
        }
    }

    fn branch(
        &mut self,
        prices: &[f64],
        best: &mut Incumbent<'_>,
        most_work: usize,
        reach: Reach,
    ) -> (f64, bool) {
        let waiting = |path: &[Branch], least: f64| {
            let bounds = path.iter().filter_map(|branch| branch.waiting_bound);
            bounds.fold(least, f64::min)
        };
        let (mut path, mut least, mut is_first) = (Vec::<Branch>::new(), f64::INFINITY, true);
        loop {
            let (end, bound) = self.relax(prices, best, most_work);
            if end == End::OutOfWork {
                return (waiting(&path, least.min(bound)), !is_first);
            }
            is_first = false;
            let is_open = end == End::Optimal && best.can_be_beaten(bound);
            let split = is_open.then(|| self.most_fractional(prices)).flatten();
            if let Some(alternative) = split.filter(|_| reach != Reach::Nowhere) {
                self.simplex.set_bounds(alternative, 1.0, 1.0);
                path.push(Branch {
                    alternative,
                    waiting_bound: Some(bound),
                });
                continue;
            } else if is_open {
                let chosen = (0..prices.len()).filter(|&own| self.point[own] > 0.5);
                best.offer(chosen.collect());
                least = least.min(bound);
            }
            if matches!(reach, Reach::Briefly(work) if self.simplex.work > work) {
                return (waiting(&path, least), true);
            }
            loop {
                let Some(branch) = path.last_mut() else {
                    return (least, true);
                };
                let second_half = branch.waiting_bound.take();
                if second_half.is_some_and(|bound| best.can_be_beaten(bound)) {
                    self.simplex.set_bounds(branch.alternative, 0.0, 0.0);
                    break;
                }
                self.simplex.set_bounds(branch.alternative, 0.0, 1.0);
                path.pop();
            }
        }
    }

    /// Solves and cuts until no row is broken, or the bound rules the node out.
    fn relax(&mut self, prices: &[f64], best: &Incumbent<'_>, most_work: usize) -> (End, f64) {
        let mut repairs = 0;
        loop {
            let mut end = self.simplex.solve(most_work);
            let bound = self.constant + self.simplex.safe_bound();
            if end == End::Optimal && best.can_be_beaten(bound) && self.simplex.work > most_work {
                end = End::OutOfWork;
            }
            if end != End::Optimal || !best.can_be_beaten(bound) {
                return (end, bound);
            }
            self.simplex.point(&mut self.point);
            if self.formulation.cut(&mut self.simplex, &self.point, prices) {
                continue;
            }
            // Rounding errors show as a bound below the point's own cost.
            let gap = self.simplex.cost_of(&self.point) + self.constant - bound;
            let margin = best.margin().max(tolerance::SEARCH * bound.abs()) / 2.0;
            match repairs {
                0 if gap > margin => self.simplex.price(),
                1 if gap > margin => self.simplex.rebuild(),
                _ => return (end, bound),
            }
            repairs += 1;
        }
    }

    /// The alternative with the most at stake in its fraction.
    fn most_fractional(&self, prices: &[f64]) -> Option<usize> {
        let fractions = self.point.iter().map(|value| value.min(1.0 - value));
        let stakes = fractions
            .zip(prices)
            .enumerate()
            .filter(|own| own.1.0 > WHOLE);
        let stakes = stakes.map(|(own, (fraction, price))| (own, fraction * price.abs()));
        Some(stakes.reduce(|a, b| if b.1 > a.1 { b } else { a })?.0)
    }
}
