//! Expectations over independent surrogates.

mod audit;
mod rare;
mod rules;
mod sampling;

use audit::audit;
use cics_core::{Distribution, Estimate, Surrogate};
use rules::{BestRule, FrugalRule};
use sampling::Rule;
pub use sampling::Sampling;
use serde::{Deserialize, Serialize};

use crate::input::{check_objective, check_size};
use crate::{Constraint, Error};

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
        let loss = if self.kind.is_matroid() {
            self.expected_greedy(&losses, sampling)?
        } else {
            if let Some(frugal) = self.kind.custom_frugal().filter(|_| self.is_relaxed()) {
                audit(self, frugal, &losses, sampling)?;
            }
            let mut rule = BestRule::new(self, &losses)?;
            sampling.expect(&losses, rule.work_per_run, &mut rule)?
        };
        Ok(Bound {
            estimate: self.as_value(loss)?,
            relaxed: self.is_relaxed(),
        })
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
