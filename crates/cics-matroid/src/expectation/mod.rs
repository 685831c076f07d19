//! Expectations over independent surrogates.

mod audit;
mod rare;
mod rules;
mod sampling;

use audit::audit;
use cics_core::{Distribution, Estimate, Surrogate};
use rules::{BestRule, FrugalRule};
pub use sampling::Sampling;
use sampling::{Rule, outcomes};
use serde::{Deserialize, Serialize};

use crate::input::{check_objective, check_size};
use crate::{Constraint, Error, Optimizer};

/// A value that no policy can beat.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bound {
    /// The value.
    pub estimate: Estimate,
    /// Whether the best selection was replaced by a relaxation, which keeps the bound valid but
    /// loosens it.
    pub relaxed: bool,
}

impl Constraint {
    /// The expected value of the best selection when every surrogate is known.
    ///
    /// With the alternatives' optimal surrogates, no policy does better (Theorems 3.4, E.4 and
    /// F.1). Under a [`Laminar`](crate::Laminar) matroid nothing is sampled; see
    /// [`Laminar::sweep`](crate::Laminar::sweep).
    ///
    /// ```
    /// use cics_core::{Distribution, Objective::Maximize, Surrogate};
    /// use cics_matroid::{Constraint, Sampling};
    ///
    /// let path = Constraint::matching([(0, 1), (1, 2), (2, 3)]);
    /// let end = Surrogate::from_losses(Maximize, Distribution::sure(-2.0)?);
    /// let middle = Surrogate::from_losses(Maximize, Distribution::new([(-3.0, 0.5), (-6.0, 0.5)])?);
    /// let edges = [&end, &middle, &end];
    /// assert_eq!(path.expected_best(&edges, Sampling::default())?.estimate.value, 5.0);
    /// assert_eq!(path.expected_frugal(&edges, Sampling::default())?.value, 4.5);
    /// assert_eq!(path.selection_chances(&edges, Sampling::default())?, [0.0, 1.0, 0.0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Unless there is one surrogate per alternative, computed for the constraint's objective. Also
    /// if a matroid or constraint of your own is seen to break its rules.
    pub fn expected_best(
        &self,
        surrogates: &[&Surrogate],
        sampling: Sampling,
    ) -> Result<Bound, Error> {
        let losses = self.losses(surrogates)?;
        if self.kind.is_matroid() {
            return Ok(Bound {
                estimate: self.as_value(self.expected_greedy(&losses, sampling)?)?,
                relaxed: false,
            });
        }
        if let Some(frugal) = self.kind.custom_frugal().filter(|_| self.is_relaxed()) {
            audit(self, frugal, &losses, sampling)?;
        }
        let optimizer = self.optimizer(surrogates, sampling)?;
        let work_per_run = optimizer.work_per_search() + 200;
        let mut rule = BestRule::new(self, optimizer);
        let loss = sampling.expect(&losses, work_per_run, &mut rule)?;
        Ok(Bound {
            estimate: self.as_value(loss)?,
            relaxed: rule.is_relaxed,
        })
    }

    /// An optimizer for prices like those of `surrogates`.
    ///
    /// After a [restart](Optimizer::restart), the [least loss](crate::Selection::least_loss) that it
    /// finds is what [`expected_best`](Self::expected_best) averages with the same `sampling`.
    ///
    /// # Errors
    /// As for [`expected_best`](Self::expected_best).
    pub fn optimizer(
        &self,
        surrogates: &[&Surrogate],
        sampling: Sampling,
    ) -> Result<Optimizer, Error> {
        let losses = self.losses(surrogates)?;
        // A rare huge outcome must not pull the start away from the prices that are usual.
        let usual = |own: &&Distribution| {
            own.mean()
                .clamp(own.sample(rare::RARE), own.sample(1.0 - rare::RARE))
        };
        let prices: Vec<_> = losses.iter().map(usual).collect();
        Optimizer::new(self, &prices, &losses, sampling.work)
    }

    /// The same constraint with whichever of its frugal algorithms does best on `surrogates`, unless
    /// it has only one.
    ///
    /// A knapsack has two: by value per size, and by value. Together they get at least the best
    /// selection, so the better has a [factor](Self::frugal_factor) of 1/2 on average over
    /// `surrogates`.
    ///
    /// ```
    /// use cics_core::{Distribution, Objective::Maximize, Surrogate};
    /// use cics_matroid::{Constraint, Sampling, run_frugal};
    ///
    /// let worth = |value: f64| Distribution::sure(-value).map(|own| Surrogate::from_losses(Maximize, own));
    /// let knapsack = Constraint::knapsack(&[1.0, 10.0], 10.0)?;
    /// let fitted = knapsack.with_best_frugal(&[&worth(2.0)?, &worth(10.0)?], Sampling::default())?.unwrap();
    /// assert_eq!(run_frugal(knapsack.selector(), &[-2.0, -10.0]), [0]);
    /// assert_eq!((run_frugal(fitted.selector(), &[-2.0, -10.0]), fitted.frugal_factor()), (vec![1], 0.5));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As for [`expected_frugal`](Self::expected_frugal).
    pub fn with_best_frugal(
        &self,
        surrogates: &[&Surrogate],
        sampling: Sampling,
    ) -> Result<Option<Self>, Error> {
        let Some([by_density, by_value]) = self.rival_algorithms() else {
            return Ok(None);
        };
        let first = by_density.expected_frugal(surrogates, sampling)?.value;
        let second = by_value.expected_frugal(surrogates, sampling)?.value;
        Ok(Some(if second > first { by_value } else { by_density }))
    }

    /// The expected value of the frugal algorithm's selection when every surrogate is known.
    ///
    /// With committed surrogates, this is the value of the [`FrugalPolicy`](crate::FrugalPolicy).
    ///
    /// # Errors
    /// As for [`expected_best`](Self::expected_best). Also if an algorithm of your own is seen to
    /// make a selection that is infeasible or incomplete, to lower a score, or to miss its factor.
    pub fn expected_frugal(
        &self,
        surrogates: &[&Surrogate],
        sampling: Sampling,
    ) -> Result<Estimate, Error> {
        let losses = self.losses(surrogates)?;
        if self.is_matroid() {
            return self.as_value(self.expected_greedy(&losses, sampling)?);
        }
        if let Some(frugal) = self.own_frugal() {
            audit(self, frugal, &losses, sampling)?;
        }
        let mut rule = FrugalRule::new(self, &losses);
        self.as_value(sampling.expect(&losses, self.work_per_run(), &mut rule)?)
    }

    /// How likely the frugal algorithm is to select each alternative when every surrogate is known.
    ///
    /// # Errors
    /// As for [`expected_frugal`](Self::expected_frugal), except that no factor is checked.
    pub fn selection_chances(
        &self,
        surrogates: &[&Surrogate],
        sampling: Sampling,
    ) -> Result<Vec<f64>, Error> {
        let losses = self.losses(surrogates)?;
        let (mut rule, mut chances) = (FrugalRule::new(self, &losses), vec![0.0; losses.len()]);
        sampling.visit(
            &losses,
            sampling.runs(self.work_per_run()),
            |draw, chance| {
                rule.loss(draw)?;
                rule.members()
                    .iter()
                    .for_each(|&member| chances[member] += chance);
                Ok(())
            },
        )?;
        Ok(chances)
    }

    fn losses<'a>(&self, surrogates: &[&'a Surrogate]) -> Result<Vec<&'a Distribution>, Error> {
        self.check()?;
        check_size(surrogates.len(), self.size())?;
        let mut losses = Vec::with_capacity(surrogates.len());
        for (alternative, surrogate) in surrogates.iter().enumerate() {
            check_objective(alternative, surrogate, self.objective())?;
            losses.push(surrogate.losses());
        }
        Ok(losses)
    }

    /// The expected loss of a matroid's greedy algorithm.
    fn expected_greedy(
        &self,
        losses: &[&Distribution],
        sampling: Sampling,
    ) -> Result<Estimate, Error> {
        let swept = self.kind.as_laminar().and_then(|matroid| {
            let members: Vec<_> = losses.iter().copied().enumerate().collect();
            matroid.sweep(self.greedy_objective(), &members)
        });
        match swept {
            Some(sweep) => Ok(Estimate::exact(sweep.loss)),
            None => sampling.expect(
                losses,
                self.work_per_run(),
                &mut FrugalRule::built_in(self, losses),
            ),
        }
    }

    fn as_value(&self, loss: Estimate) -> Result<Estimate, Error> {
        if !loss.value.is_finite() {
            return Err(Error::Overflow);
        }
        Ok(loss.scaled(self.objective().signed(1.0)))
    }
}

impl Sampling {
    /// The expected loss of `rule`.
    fn expect(
        self,
        losses: &[&Distribution],
        work_per_run: usize,
        rule: &mut impl Rule,
    ) -> Result<Estimate, Error> {
        let runs = self.runs(work_per_run);
        if outcomes(losses) <= runs {
            // Summing differences from a typical loss keeps the digits under a large offset.
            let typical = rule.loss(&|alternative| losses[alternative].sample(0.5))?;
            let mut excess = 0.0;
            self.visit(losses, runs, |draw, chance| {
                rule.loss(draw)
                    .map(|loss| excess += chance * (loss - typical))
            })?;
            return Ok(Estimate::exact(typical + excess));
        }
        let mut plain = Vec::with_capacity(runs);
        self.visit(losses, runs, |draw, _| {
            rule.loss(draw).map(|loss| plain.push(loss))
        })?;
        rare::estimate(self, losses, work_per_run, rule, &plain)
    }
}
