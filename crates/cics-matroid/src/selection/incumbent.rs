//! The best selection that a search has met so far.

use cics_core::tolerance;

use super::{Selection, total_price};
use crate::{Checker, Error};

pub(super) struct Incumbent<'a> {
    checker: &'a mut Checker,
    prices: &'a [f64],
    members: Option<Vec<usize>>,
    loss: f64,
    margin: f64,
}

impl<'a> Incumbent<'a> {
    pub(super) fn new(checker: &'a mut Checker, prices: &'a [f64]) -> Self {
        Self {
            checker,
            prices,
            members: None,
            loss: f64::INFINITY,
            margin: 0.0,
        }
    }

    /// Keeps `members` if they are a better selection. That they are none is no error.
    pub(super) fn offer(&mut self, members: Vec<usize>) {
        _ = self.require(members);
    }

    /// The same for `members` that should at least not break the constraint.
    pub(super) fn require(&mut self, members: Vec<usize>) -> Result<(), Error> {
        let Some(cost) = self.checker.judge(&members)? else {
            return Ok(());
        };
        let (loss, prices) = (cost + total_price(&members, self.prices), self.prices);
        if !loss.is_finite() && members.iter().all(|&own| prices[own].is_finite()) {
            return Err(Error::Overflow);
        } else if loss < self.loss - self.margin {
            let size: f64 = members.iter().map(|&own| prices[own].abs()).sum();
            (self.loss, self.margin) = (loss, tolerance::SEARCH * (cost + size));
            self.members = Some(members);
        }
        Ok(())
    }

    pub(super) fn loss(&self) -> f64 {
        self.loss
    }

    /// A loss that is lower by no more than this is no better.
    pub(super) fn margin(&self) -> f64 {
        self.margin
    }

    /// Whether a better selection may lie where none beats `bound`.
    pub(super) fn can_be_beaten(&self, bound: f64) -> bool {
        bound < self.loss - self.margin || bound.is_nan()
    }

    /// `bound` holds for all that the search did not rule out.
    pub(super) fn into_selection(self, bound: f64) -> Option<Selection> {
        let is_open = self.can_be_beaten(bound);
        Some(Selection {
            members: self.members?,
            loss: self.loss,
            least_loss: if is_open { bound } else { self.loss },
        })
    }
}
