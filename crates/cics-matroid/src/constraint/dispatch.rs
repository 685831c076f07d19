//! One type for the frugal algorithm of any constraint, and one for its test of selections.

use cics_core::{Feasibility, Objective};

use super::covering::OpenSites;
use super::{Constraint, Kind, Knapsack, Matching, OwnFeasibility, OwnFrugal};
use crate::frugal::{Cover, StarGreedy};
use crate::input::check_known;
use crate::matroid::{AnyMatroid, Axioms};
use crate::{Error, Frugal, Greedy, Laminar};

impl Constraint {
    /// The constraint's frugal algorithm.
    pub fn selector(&self) -> Selector {
        match &self.replacement {
            Some(frugal) => self.selector_of(Algorithm::Own(frugal.restarted())),
            None => self.original_selector(),
        }
    }

    /// The algorithm that the constraint had before any [`with_frugal`](Self::with_frugal).
    pub(crate) fn original_selector(&self) -> Selector {
        let stopping = self.greedy_objective();
        self.selector_of(match &self.kind {
            Kind::Laminar(matroid) => Algorithm::Laminar(Greedy::new(stopping, matroid.clone())),
            Kind::Matroid(matroid) => Algorithm::Matroid(Greedy::new(stopping, matroid.clone())),
            Kind::Matching(graph) => Algorithm::Matching(Greedy::new(stopping, graph.clone())),
            Kind::Knapsack(knapsack) => Algorithm::Knapsack(knapsack.clone()),
            Kind::Cover {
                covering,
                primal_dual,
            } => Algorithm::Cover(Cover::new(covering, *primal_dual)),
            Kind::Facilities(covering) => Algorithm::Stars(StarGreedy::new(covering)),
            Kind::Custom { frugal, .. } => Algorithm::Own(frugal.restarted()),
        })
    }

    fn selector_of(&self, algorithm: Algorithm) -> Selector {
        Selector {
            algorithm,
            objective: self.objective,
            size: self.size(),
            axioms: self.axioms.clone(),
        }
    }

    /// A judge of selections.
    pub fn checker(&self) -> Checker {
        let stopping = self.greedy_objective();
        Checker(match &self.kind {
            Kind::Laminar(matroid) => Test::Laminar(Greedy::new(stopping, matroid.clone())),
            Kind::Matroid(matroid) => Test::Matroid(Greedy::new(stopping, matroid.clone())),
            Kind::Matching(graph) => Test::Matching(Greedy::new(stopping, graph.clone())),
            Kind::Knapsack(knapsack) => Test::Knapsack(knapsack.clone()),
            Kind::Cover { covering, .. } | Kind::Facilities(covering) => {
                Test::Covering(OpenSites::new(covering))
            }
            Kind::Custom { feasibility, .. } => Test::Own(feasibility.clone()),
        })
    }
}

/// Evaluates `$body` with `$inner` bound to whichever variant `$value` holds.
macro_rules! dispatch {
    (Algorithm, $($rest:tt)+) => {
        dispatch!(Algorithm[Laminar, Matroid, Matching, Knapsack, Cover, Stars, Own], $($rest)+)
    };
    (Test, $($rest:tt)+) => {
        dispatch!(Test[Laminar, Matroid, Matching, Knapsack, Covering, Own], $($rest)+)
    };
    ($name:ident [$($variant:ident),+], $value:expr, $inner:ident => $body:expr) => {
        match $value { $($name::$variant($inner) => $body,)+ }
    };
}

#[derive(Debug, Clone)]
enum Algorithm {
    Laminar(Greedy<Laminar>),
    Matroid(Greedy<AnyMatroid>),
    Matching(Greedy<Matching>),
    Knapsack(Knapsack),
    Cover(Cover),
    Stars(StarGreedy),
    Own(OwnFrugal),
}

/// The [`Frugal`] algorithm of a [`Constraint`].
///
/// ```
/// use cics_matroid::{Constraint, run_frugal};
///
/// let path = Constraint::matching([(0, 1), (1, 2), (2, 3)]);
/// assert_eq!(run_frugal(path.selector(), &[-2.0, -3.0, -2.0]), [1]);
/// ```
#[derive(Debug, Clone)]
pub struct Selector {
    algorithm: Algorithm,
    objective: Objective,
    size: usize,
    axioms: Axioms,
}

impl Frugal for Selector {
    fn restart(&mut self) {
        dispatch!(Algorithm, &mut self.algorithm, inner => inner.restart());
    }

    #[inline(always)]
    fn score(&mut self, alternative: usize, price: f64) -> Option<f64> {
        dispatch!(Algorithm, &mut self.algorithm, inner => inner.score(alternative, price))
    }

    #[inline(always)]
    fn take(&mut self, alternative: usize, price: f64) {
        dispatch!(Algorithm, &mut self.algorithm, inner => inner.take(alternative, price));
    }

    #[inline(always)]
    fn is_done(&self) -> bool {
        dispatch!(Algorithm, &self.algorithm, inner => inner.is_done())
    }

    fn check_fit(&self, objective: Objective, size: usize) -> Result<(), Error> {
        self.axioms.check()?;
        if objective != self.objective {
            return Err(Error::WrongObjective {
                alternative: 0,
                found: objective,
                expected: self.objective,
            });
        }
        check_known(size, self.size)
    }
}

#[derive(Debug, Clone)]
enum Test {
    Laminar(Greedy<Laminar>),
    Matroid(Greedy<AnyMatroid>),
    Matching(Greedy<Matching>),
    Knapsack(Knapsack),
    Covering(OpenSites),
    Own(OwnFeasibility),
}

/// The [`Feasibility`] test of a [`Constraint`].
///
/// ```
/// use cics_core::Feasibility;
///
/// let mut checker = cics_matroid::Constraint::set_cover(&[vec![0], vec![1]]).checker();
/// assert_eq!((checker.admit(0), checker.set_cost()), (true, None));
/// assert_eq!((checker.admit(1), checker.set_cost()), (true, Some(0.0)));
/// ```
#[derive(Debug, Clone)]
pub struct Checker(Test);

impl Checker {
    /// The set cost of what a frugal algorithm took, or `None` if that is not complete.
    pub(crate) fn judge(&mut self, members: &[usize]) -> Result<Option<f64>, Error> {
        self.clear();
        if let Some(&refused) = members.iter().find(|&&member| !self.admit(member)) {
            return Err(Error::FrugalInfeasible(refused));
        }
        if let Test::Own(feasibility) = &self.0 {
            feasibility.checked_set_cost()
        } else {
            Ok(self.set_cost())
        }
    }
}

impl Feasibility for Checker {
    fn clear(&mut self) {
        dispatch!(Test, &mut self.0, inner => inner.clear());
    }

    #[inline(always)]
    fn admit(&mut self, alternative: usize) -> bool {
        dispatch!(Test, &mut self.0, inner => inner.admit(alternative))
    }

    fn set_cost(&self) -> Option<f64> {
        dispatch!(Test, &self.0, inner => inner.set_cost())
    }

    fn alternatives(&self) -> Option<usize> {
        dispatch!(Test, &self.0, inner => inner.alternatives())
    }
}
