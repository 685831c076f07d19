//! The probability and mean of any run of a distribution's values, in O(1).

use std::ops::Range;
use std::sync::Arc;

use cics_core::Atom;

use crate::limits::SHORT_RUN;

/// A sum with its rounding error, so that the difference of two keeps the digits of a rare run.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Compensated {
    sum: f64,
    error: f64,
}

impl Compensated {
    fn plus(self, term: f64) -> Self {
        let sum = self.sum + term;
        let taken = sum - self.sum;
        Self {
            sum,
            error: self.error + ((self.sum - (sum - taken)) + (term - taken)),
        }
    }

    fn minus(self, other: Self) -> f64 {
        (self.sum - other.sum) + (self.error - other.error)
    }
}

#[derive(Debug, Clone)]
pub(super) struct RunSums(Option<Arc<[[Compensated; 2]]>>);

/// They follow from the values, which are compared instead.
impl PartialEq for RunSums {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl RunSums {
    pub(super) fn new(atoms: &[Atom]) -> Self {
        if atoms.len() <= SHORT_RUN {
            return Self(None);
        }
        let next = |[mass, moment]: [Compensated; 2], atom: &Atom| {
            [
                mass.plus(atom.chance),
                moment.plus(atom.chance * atom.value),
            ]
        };
        let mut rest = atoms.iter();
        let sums = std::iter::successors(Some([Compensated::default(); 2]), |&sums| {
            Some(next(sums, rest.next()?))
        });
        Self(Some(sums.collect()))
    }

    /// The probability of a non-empty `run`, and the mean value within it.
    pub(super) fn of(&self, atoms: &[Atom], run: Range<usize>) -> (f64, f64) {
        let sums = self.0.as_ref().filter(|_| run.len() > SHORT_RUN);
        let stored =
            sums.map(|sums| [0, 1].map(|part| sums[run.end][part].minus(sums[run.start][part])));
        let atoms = &atoms[run];
        let [mass, moment] = stored.filter(|sums| sums[0] > 0.0).unwrap_or_else(|| {
            atoms.iter().fold([0.0; 2], |[mass, moment], atom| {
                [mass + atom.chance, moment + atom.chance * atom.value]
            })
        });
        (
            mass,
            (moment / mass).clamp(atoms[0].value, atoms[atoms.len() - 1].value),
        )
    }
}
