//! Constraints and frugal algorithms that a user brings, and what a certificate then assumes.

use cics_core::{Feasibility, Objective};

use super::{Constraint, Kind, OwnFeasibility, OwnFrugal};
use crate::matroid::Axioms;
use crate::{Error, Frugal};

impl Constraint {
    /// A constraint of your own on `size` alternatives, with its frugal algorithm.
    ///
    /// `feasibility` must not depend on the order of a selection, and its set costs must be 0 or
    /// more. `frugal` and `factor` are as in [`with_frugal`](Self::with_frugal).
    ///
    /// Branch and bound finds the best selection. With more than 20 alternatives it has a work
    /// limit, past which the bound [is relaxed](Self::is_relaxed): to the best selection met divided
    /// by `factor` where that applies, and else to the sum of the prices that are gains.
    ///
    /// ```
    /// use cics_core::Objective::Maximize;
    /// use cics_matroid::{Constraint, Greedy, Oracle};
    ///
    /// let fits = Oracle::new(3, |set: &[usize]| set.iter().map(|&i| [2, 1, 1][i]).sum::<u32>() <= 2);
    /// let greedy = Greedy::new(Maximize, fits);
    /// let knapsack = Constraint::custom(Maximize, 3, greedy.clone(), greedy, Some(0.5))?;
    /// assert_eq!(knapsack.best_selection(&[-10.0, -9.0, -9.0])?.unwrap().loss, -18.0);
    /// # Ok::<(), cics_matroid::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Factor`] if `factor` is not an approximation factor.
    pub fn custom(
        objective: Objective,
        size: usize,
        feasibility: impl Feasibility + Clone + Send + Sync + 'static,
        frugal: impl Frugal + Clone + Send + Sync + 'static,
        factor: Option<f64>,
    ) -> Result<Self, Error> {
        let feasibility = OwnFeasibility::new(feasibility, size);
        let frugal = OwnFrugal::new(frugal, objective, size, factor)?;
        Ok(Self {
            exactly: feasibility.set_cost().is_none(),
            ..Self::new(
                Kind::Custom {
                    feasibility,
                    frugal,
                },
                objective,
                None,
            )
        })
    }

    /// The same constraint, played by a frugal algorithm of your own. Best selections and bounds
    /// stay as they are. O(1).
    ///
    /// `factor` is the approximation factor that you can prove: 1 or more to minimize, and at most
    /// 1 to maximize. [`expected_frugal`](Self::expected_frugal) gives an error if the algorithm is
    /// seen to break that factor, the constraint, or the rules of [`Frugal`].
    ///
    /// ```
    /// use cics_core::Objective::Maximize;
    /// use cics_matroid::{Constraint, Greedy, Laminar, run_frugal};
    ///
    /// let only_the_best = Greedy::new(Maximize, Laminar::uniform(3, 1));
    /// let any_two = Constraint::laminar(Maximize, Laminar::uniform(3, 2));
    /// let constraint = any_two.with_frugal(only_the_best, Some(0.5))?;
    /// assert_eq!(run_frugal(constraint.selector(), &[-1.0, -3.0, -2.0]), [1]);
    /// assert_eq!(constraint.best_selection(&[-1.0, -3.0, -2.0])?.unwrap().members, [1, 2]);
    /// # Ok::<(), cics_matroid::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `factor` is not an approximation factor, or [`check`](Self::check) fails.
    pub fn with_frugal(
        self,
        frugal: impl Frugal + Clone + Send + Sync + 'static,
        factor: Option<f64>,
    ) -> Result<Self, Error> {
        self.check()?;
        let replacement = Some(OwnFrugal::new(frugal, self.objective, self.size(), factor)?);
        Ok(Self {
            replacement,
            ..self
        })
    }

    /// A sentence for the user, if a certificate rests on something that was not verified in full.
    pub fn assumption(&self) -> Option<&'static str> {
        let in_the_bound = self.kind.custom_frugal().filter(|_| self.is_relaxed());
        let mut algorithms = self.own_frugal().into_iter().chain(in_the_bound);
        let has_stated_factor = algorithms.any(|frugal| frugal.factor().is_some());
        match (
            matches!(self.axioms, Axioms::SpotChecked),
            has_stated_factor,
        ) {
            (false, false) => None,
            (true, false) => Some(
                "The certificate assumes that the constraint is a matroid, which is too large to \
                 check in full and passed spot checks.",
            ),
            (false, true) => Some(
                "The certificate assumes that the frugal algorithm has its stated factor, which \
                 was not verified in full.",
            ),
            (true, true) => Some(
                "The certificate assumes that the constraint is a matroid and that the frugal \
                 algorithm has its stated factor, neither of which was verified in full.",
            ),
        }
    }
}
