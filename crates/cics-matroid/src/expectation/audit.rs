//! Tests of what a user's frugal algorithm promises, at prices that the instance can have.

use std::collections::VecDeque;

use cics_core::{Distribution, tolerance};

use crate::constraint::OwnFrugal;
use crate::limits::{AUDIT_SHARE, MOST_AUDITS};
use crate::selection::total_price;
use crate::{Constraint, Error, Frugal, Sampling, run_frugal};

/// With how many earlier outcomes each one trades selections, to test the factor.
const RIVALS: usize = 8;

/// Fails if a score is NaN, or fell by more than rounding. `None` is the highest score.
pub(super) fn check_rising(
    alternative: usize,
    price: f64,
    before: Option<f64>,
    after: Option<f64>,
) -> Result<(), Error> {
    let [before, after] = [before, after].map(|score| score.unwrap_or(f64::INFINITY));
    let rounding = tolerance::AGREEMENT * before.abs().min(after.abs()).max(price.abs());
    if after >= before || before - after <= rounding {
        return Ok(());
    }
    Err(Error::ScoreFell {
        alternative,
        before,
        after,
    })
}

/// One outcome, with the algorithm's loss there and the best selection that is known.
struct Trial {
    prices: Vec<f64>,
    frugal_loss: f64,
    best: Vec<usize>,
    set_cost: f64,
}

struct Audit<'a> {
    constraint: &'a Constraint,
    frugal: OwnFrugal,
    losses: &'a [&'a Distribution],
    /// The latest first.
    trials: VecDeque<Trial>,
    work_left: usize,
}

/// Audits `frugal` at some outcomes of `losses`, with a small share of the work.
pub(super) fn audit(
    constraint: &Constraint,
    frugal: &OwnFrugal,
    losses: &[&Distribution],
    sampling: Sampling,
) -> Result<(), Error> {
    let mut audit = Audit {
        constraint,
        frugal: frugal.clone(),
        losses,
        trials: VecDeque::new(),
        work_left: (sampling.work / AUDIT_SHARE).max(constraint.work_per_run()),
    };
    sampling.visit(losses, MOST_AUDITS, |draw, _| {
        if audit.work_left == 0 {
            return Ok(());
        }
        let prices: Vec<_> = (0..losses.len()).map(draw).collect();
        audit.check_scores(&prices)?;
        audit.check_factor(&prices)
    })
}

impl Audit<'_> {
    fn spend(&mut self, work: usize) {
        self.work_left = self.work_left.saturating_sub(work);
    }

    /// Scores every alternative after every take, which a real run avoids.
    fn check_scores(&mut self, prices: &[f64]) -> Result<(), Error> {
        self.frugal.restart();
        let at_least_price =
            |(i, own): (usize, &&Distribution)| (i, self.frugal.score(i, own.min()));
        let mut left: Vec<_> = self.losses.iter().enumerate().map(at_least_price).collect();
        while self.work_left > 0 && !self.frugal.is_done() {
            self.spend(self.constraint.work_per_run() / 4);
            for (alternative, score) in &mut left {
                let price = prices[*alternative];
                let before = std::mem::replace(score, self.frugal.score(*alternative, price));
                check_rising(*alternative, price, before, *score)?;
            }
            let wanted = left
                .iter()
                .enumerate()
                .filter_map(|(position, own)| Some((own.1?, position)));
            let Some((_, position)) = wanted.reduce(|a, b| if b.0 < a.0 { b } else { a }) else {
                break;
            };
            let (alternative, _) = left.remove(position);
            self.frugal.take(alternative, prices[alternative]);
        }
        Ok(())
    }

    fn check_factor(&mut self, prices: &[f64]) -> Result<(), Error> {
        let constraint = self.constraint;
        self.spend(constraint.work_per_run());
        let Some(factor) = self.frugal.factor() else {
            return Ok(());
        };
        let mut checker = constraint.checker();
        let taken = run_frugal(self.frugal.clone(), prices);
        let loss =
            checker.judge(&taken)?.ok_or(Error::FrugalIncomplete)? + total_price(&taken, prices);

        let (best, work) = constraint.quick_selection(prices)?;
        self.spend(work);
        let set_cost = checker.judge(&best)?.ok_or(Error::NoSelection)?;
        self.trials.truncate(RIVALS);
        self.trials.push_front(Trial {
            prices: prices.to_vec(),
            frugal_loss: loss,
            best,
            set_cost,
        });
        let latest = &self.trials[0];
        for (trial, other) in self
            .trials
            .iter()
            .flat_map(|own| [(latest, own), (own, latest)])
        {
            let rival = other.set_cost + total_price(&other.best, &trial.prices);
            if constraint.factor_applies(&trial.prices, rival)
                && !tolerance::at_most(trial.frugal_loss, factor * rival)
            {
                let [frugal, possible] =
                    [trial.frugal_loss, rival].map(|loss| constraint.objective().signed(loss));
                return Err(Error::FactorRefuted {
                    factor,
                    frugal,
                    possible,
                });
            }
        }
        Ok(())
    }
}
