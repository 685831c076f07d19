//! A user's [`Frugal`] and [`Feasibility`], each behind one type.

use std::fmt;
use std::sync::Arc;

use cics_core::{Feasibility, Objective};

use crate::{Error, Frugal};

/// The alternatives that are left once some are accepted.
#[derive(Debug, Clone, Default)]
struct Remaining {
    size: usize,
    accepted: Arc<[usize]>,
    sorted: Arc<[usize]>,
}

impl Remaining {
    fn all(size: usize) -> Self {
        Self {
            size,
            ..Self::default()
        }
    }

    fn without(&self, accepted: &[usize]) -> Self {
        // A covering constraint lets an alternative be accepted again, to no effect.
        let newly = accepted
            .iter()
            .filter(|&&alternative| self.contains(alternative));
        let accepted: Arc<[_]> = self.accepted.iter().chain(newly).copied().collect();
        let mut sorted = accepted.to_vec();
        sorted.sort_unstable();
        Self {
            size: self.size,
            accepted,
            sorted: sorted.into(),
        }
    }

    fn contains(&self, alternative: usize) -> bool {
        alternative < self.size && self.sorted.binary_search(&alternative).is_err()
    }
}

/// Declares `$object`, a form of `$base` whose boxes can be cloned and shown.
macro_rules! boxable {
    ($object:ident: $base:ident) => {
        trait $object: $base + Send + Sync {
            fn duplicate(&self) -> Box<dyn $object>;
            fn type_name(&self) -> &'static str;
        }

        impl<T: $base + Clone + Send + Sync + 'static> $object for T {
            fn duplicate(&self) -> Box<dyn $object> {
                Box::new(self.clone())
            }

            fn type_name(&self) -> &'static str {
                std::any::type_name::<T>()
            }
        }

        impl Clone for Box<dyn $object> {
            fn clone(&self) -> Self {
                self.as_ref().duplicate()
            }
        }

        impl fmt::Debug for dyn $object {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str(self.type_name())
            }
        }
    };
}

boxable!(FrugalObject: Frugal);
boxable!(FeasibilityObject: Feasibility);

/// The approximation factor that every algorithm has.
pub(super) fn vacuous_factor(objective: Objective) -> f64 {
    if objective == Objective::Minimize {
        f64::INFINITY
    } else {
        0.0
    }
}

/// A user's frugal algorithm, which is asked only about alternatives that remain.
#[derive(Debug, Clone)]
pub(crate) struct OwnFrugal {
    inner: Box<dyn FrugalObject>,
    remaining: Remaining,
    factor: Option<f64>,
}

impl OwnFrugal {
    pub(super) fn new(
        frugal: impl Frugal + Clone + Send + Sync + 'static,
        objective: Objective,
        size: usize,
        factor: Option<f64>,
    ) -> Result<Self, Error> {
        let vacuous = vacuous_factor(objective);
        let sensible = vacuous.min(1.0)..=vacuous.max(1.0);
        if let Some(factor) = factor.filter(|factor| !sensible.contains(factor)) {
            return Err(Error::Factor(factor));
        }
        Ok(Self {
            inner: Box::new(frugal),
            remaining: Remaining::all(size),
            factor: factor.filter(|&factor| factor != vacuous),
        })
    }

    /// The stated factor, unless it says nothing.
    pub(crate) fn factor(&self) -> Option<f64> {
        self.factor
    }

    pub(super) fn contracted(&self, accepted: &[usize]) -> Self {
        Self {
            inner: self.inner.clone(),
            remaining: self.remaining.without(accepted),
            factor: self.factor.filter(|_| accepted.is_empty()),
        }
    }

    /// Whether it would take these in turn at a good enough price.
    pub(super) fn could_take(&self, accepted: &[usize]) -> bool {
        let mut run = self.restarted();
        accepted.iter().all(|&alternative| {
            let is_wanted = run.score(alternative, -1.0).is_some();
            run.take(alternative, 0.0);
            is_wanted || !self.remaining.contains(alternative)
        })
    }

    pub(super) fn restarted(&self) -> Self {
        let mut fresh = self.clone();
        fresh.restart();
        fresh
    }
}

impl Frugal for OwnFrugal {
    fn restart(&mut self) {
        self.inner.restart();
        for &alternative in self.remaining.accepted.iter() {
            self.inner.take(alternative, 0.0);
        }
    }

    fn score(&mut self, alternative: usize, price: f64) -> Option<f64> {
        self.remaining
            .contains(alternative)
            .then(|| self.inner.score(alternative, price))?
    }

    fn take(&mut self, alternative: usize, price: f64) {
        self.inner.take(alternative, price);
    }

    fn is_done(&self) -> bool {
        self.inner.is_done()
    }
}

/// A user's test of selections, which is asked only about alternatives that remain.
#[derive(Debug, Clone)]
pub(crate) struct OwnFeasibility {
    inner: Box<dyn FeasibilityObject>,
    remaining: Remaining,
}

impl OwnFeasibility {
    pub(super) fn new(
        mut feasibility: impl Feasibility + Clone + Send + Sync + 'static,
        size: usize,
    ) -> Self {
        feasibility.clear();
        Self {
            inner: Box::new(feasibility),
            remaining: Remaining::all(size),
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.remaining.size
    }

    /// `accepted` must be admissible.
    pub(super) fn contracted(&self, accepted: &[usize]) -> Self {
        let mut rest = Self {
            inner: self.inner.clone(),
            remaining: self.remaining.without(accepted),
        };
        rest.clear();
        rest
    }

    /// The set cost, which must be 0 or more: searches and bounds rest on that.
    pub(crate) fn checked_set_cost(&self) -> Result<Option<f64>, Error> {
        match self.inner.set_cost() {
            Some(cost) if !(0.0..f64::INFINITY).contains(&cost) => Err(Error::SetCost(cost)),
            cost => Ok(cost),
        }
    }
}

impl Feasibility for OwnFeasibility {
    fn alternatives(&self) -> Option<usize> {
        Some(self.size())
    }

    fn clear(&mut self) {
        self.inner.clear();
        for &alternative in self.remaining.accepted.iter() {
            self.inner.admit(alternative);
        }
    }

    fn admit(&mut self, alternative: usize) -> bool {
        self.remaining.contains(alternative) && self.inner.admit(alternative)
    }

    fn set_cost(&self) -> Option<f64> {
        self.checked_set_cost().ok()?
    }
}
