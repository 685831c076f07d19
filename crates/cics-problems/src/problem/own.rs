//! Constraints and greedy algorithms that a user brings as code.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use cics_core::Feasibility;
use cics_matroid::{Constraint as Built, Error, Frugal, Independence};

use super::Constraint;

type Adapt = dyn Fn(Built) -> Result<Built, Error> + Send + Sync;

/// A constraint that is code and not data. [`Constraint::matroid`], [`Constraint::custom`] and
/// [`Constraint::with_frugal`] make one.
pub struct OwnConstraint {
    /// Gives `adapt` the objective and the number of alternatives, or the constraint to change.
    pub(crate) base: Box<Constraint>,
    pub(crate) adapt: AssertUnwindSafe<Arc<Adapt>>,
    pub(crate) exactly: Option<bool>,
}

impl Clone for OwnConstraint {
    fn clone(&self) -> Self {
        Self {
            base: self.base.clone(),
            adapt: AssertUnwindSafe(Arc::clone(&self.adapt)),
            exactly: self.exactly,
        }
    }
}

/// Code cannot be compared, so only clones are equal.
impl PartialEq for OwnConstraint {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.adapt, &other.adapt) && self.exactly == other.exactly
    }
}

impl fmt::Debug for OwnConstraint {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("OwnConstraint")
            .field("exactly", &self.exactly)
            .finish_non_exhaustive()
    }
}

/// Your own code numbers the alternatives from 0, in the problem's order, with copies written out.
impl Constraint {
    /// A matroid of your own. Its axioms are checked in full up to 16 alternatives, and sampled
    /// beyond; an answer then says that it rests on them.
    ///
    /// ```
    /// use cics_matroid::Oracle;
    /// use cics_problems::problem::{Alternative, Constraint, Problem};
    ///
    /// let offers = [("a", 10), ("b", 9), ("c", 9)].map(|(name, value)| Alternative::fixed(name, value));
    /// let a_goes_alone = Oracle::new(3, |set: &[usize]| set.len() < 2 || !set.contains(&0));
    /// let problem = Problem::maximize(offers).with_constraint(Constraint::matroid(a_goes_alone));
    /// assert!(problem.instance().unwrap_err().cause().starts_with("not a matroid"));
    /// ```
    pub fn matroid(matroid: impl Independence + 'static) -> Self {
        Self::uniform(1).adapted(move |base| Ok(Built::matroid(base.objective(), matroid.clone())))
    }

    /// Any constraint: `feasibility` judges a selection, and `frugal` makes one at known prices,
    /// within `factor` of the best if you know one.
    pub fn custom(
        feasibility: impl Feasibility + Clone + Send + Sync + 'static,
        frugal: impl Frugal + Clone + Send + Sync + 'static,
        factor: Option<f64>,
    ) -> Self {
        Self::uniform(1).adapted(move |base| {
            Built::custom(
                base.objective(),
                base.size(),
                feasibility.clone(),
                frugal.clone(),
                factor,
            )
        })
    }

    /// The same constraint with a greedy algorithm of your own, which is within `factor` of the
    /// best selection if you know one.
    #[must_use]
    pub fn with_frugal(
        self,
        frugal: impl Frugal + Clone + Send + Sync + 'static,
        factor: Option<f64>,
    ) -> Self {
        self.adapted(move |base| base.with_frugal(frugal.clone(), factor))
    }

    pub(super) fn adapted(
        self,
        adapt: impl Fn(Built) -> Result<Built, Error> + Send + Sync + 'static,
    ) -> Self {
        Self::Own(OwnConstraint {
            base: Box::new(self),
            adapt: AssertUnwindSafe(Arc::new(adapt)),
            exactly: None,
        })
    }
}
