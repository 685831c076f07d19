use std::borrow::Cow;

use crate::error::{check_chances, check_weight};
use crate::{Error, Objective, tolerance};

/// One value of a [`Distribution`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Atom {
    /// The value.
    pub value: f64,
    /// Its probability, which is positive.
    pub chance: f64,
    /// The probability of this value or a lower one.
    pub cumulative: f64,
}

/// A probability distribution on finitely many real numbers.
///
/// ```
/// let die = cics_core::Distribution::new([(6.0, 0.25), (2.0, 0.5), (6.0, 0.25)])?;
/// assert_eq!(die.pairs().collect::<Vec<_>>(), [(2.0, 0.5), (6.0, 0.5)]);
/// assert_eq!(die.mean(), 4.0);
/// # Ok::<(), cics_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Distribution {
    /// Never empty; values rise strictly.
    atoms: Vec<Atom>,
}

impl Distribution {
    /// From `(value, probability)` pairs in any order. Repeated values and zero probabilities are
    /// fine.
    ///
    /// # Errors
    /// If a value is not finite, or the probabilities are negative or do not sum to 1.
    pub fn new(pairs: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Error> {
        let pairs: Vec<_> = pairs.into_iter().collect();
        check_chances(pairs.iter().map(|pair| pair.1))?;
        Self::from_weights(pairs)
    }

    /// Like [`new`](Self::new), but scales the weights so that they sum to 1.
    pub fn from_weights(pairs: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Error> {
        let pairs = pairs.into_iter();
        let mut atoms = Vec::with_capacity(pairs.size_hint().0);
        let mut total = 0.0;
        for (value, weight) in pairs {
            if !value.is_finite() {
                return Err(Error::Value(value));
            }
            total += check_weight(weight)?;
            atoms.push(Atom {
                value: value + 0.0,
                chance: weight,
                cumulative: 0.0,
            });
        }
        if total == 0.0 || total.is_infinite() {
            return Err(Error::ProbabilitySum(total));
        }
        atoms.retain_mut(|atom| {
            atom.chance /= total;
            atom.chance > 0.0
        });
        if !atoms.is_sorted_by(|a, b| a.value <= b.value) {
            atoms.sort_by(|a, b| a.value.total_cmp(&b.value));
        }
        Ok(Self::merging(atoms, |a, b| a == b))
    }

    /// The distribution that is always `value`.
    pub fn sure(value: f64) -> Result<Self, Error> {
        Self::from_weights([(value, 1.0)])
    }

    fn merging(mut atoms: Vec<Atom>, same: impl Fn(f64, f64) -> bool) -> Self {
        atoms.dedup_by(|next, kept| {
            let repeated = same(kept.value, next.value);
            if repeated {
                kept.chance += next.chance;
            }
            repeated
        });
        let mut cumulative = 0.0;
        for atom in &mut atoms {
            cumulative += atom.chance;
            atom.cumulative = cumulative.min(1.0);
        }
        match atoms.as_mut_slice() {
            [only] => (only.chance, only.cumulative) = (1.0, 1.0),
            [.., last] => last.cumulative = 1.0,
            [] => {}
        }
        if atoms.capacity() > 2 * atoms.len() + 8 {
            atoms.shrink_to_fit();
        }
        Self { atoms }
    }

    /// Joins values that differ only by rounding.
    pub(crate) fn tidied(self) -> Self {
        if self
            .atoms
            .windows(2)
            .any(|pair| tolerance::close(pair[0].value, pair[1].value))
        {
            Self::merging(self.atoms, tolerance::close)
        } else {
            self
        }
    }

    /// The values, rising, with their probabilities.
    #[inline]
    pub fn atoms(&self) -> &[Atom] {
        &self.atoms
    }

    /// The `(value, probability)` pairs, rising.
    pub fn pairs(
        &self,
    ) -> impl DoubleEndedIterator<Item = (f64, f64)> + ExactSizeIterator + Clone + '_ {
        self.atoms.iter().map(|atom| (atom.value, atom.chance))
    }

    /// The least value.
    #[inline]
    pub fn min(&self) -> f64 {
        self.atoms[0].value
    }

    /// The greatest value.
    #[inline]
    pub fn max(&self) -> f64 {
        self.atoms[self.atoms.len() - 1].value
    }

    /// The expected value.
    pub fn mean(&self) -> f64 {
        self.expect(|value| value).clamp(self.min(), self.max())
    }

    /// The expected value of `function`.
    #[inline]
    pub fn expect(&self, mut function: impl FnMut(f64) -> f64) -> f64 {
        self.pairs()
            .map(|(value, chance)| chance * function(value))
            .sum()
    }

    /// How many of the values are `limit` or less.
    #[inline]
    pub fn count_at_most(&self, limit: f64) -> usize {
        self.atoms.partition_point(|atom| atom.value <= limit)
    }

    /// The probability of `limit` or less.
    pub fn chance_at_most(&self, limit: f64) -> f64 {
        self.atoms[..self.count_at_most(limit)]
            .last()
            .map_or(0.0, |atom| atom.cumulative)
    }

    /// The least value whose cumulative probability reaches `chance`, up to rounding.
    pub fn quantile(&self, chance: f64) -> f64 {
        let below = self
            .atoms
            .partition_point(|atom| !tolerance::at_most(chance, atom.cumulative));
        self.atoms[below.min(self.atoms.len() - 1)].value
    }

    /// The value that a uniform `draw` from [0, 1) selects. A higher draw never gives a lower
    /// value. O(log n).
    #[inline]
    pub fn sample(&self, draw: f64) -> f64 {
        self.atoms
            [self.atoms[..self.atoms.len() - 1].partition_point(|atom| atom.cumulative <= draw)]
        .value
    }

    /// The distribution of `function` of the value.
    ///
    /// # Errors
    /// If `function` gives a number that is not finite.
    pub fn map(&self, mut function: impl FnMut(f64) -> f64) -> Result<Self, Error> {
        Self::from_weights(
            self.pairs()
                .map(|(value, chance)| (function(value), chance)),
        )
    }

    /// The distribution of [`Objective::signed`] of the value: losses from values, or values from
    /// losses.
    pub fn signed(&self, objective: Objective) -> Cow<'_, Self> {
        if objective == Objective::Minimize {
            return Cow::Borrowed(self);
        }
        let mirrored = self.atoms.iter().rev().map(|atom| Atom {
            value: objective.signed(atom.value),
            ..*atom
        });
        Cow::Owned(Self::merging(mirrored.collect(), |_, _| false))
    }

    /// Draws one of `parts` by its weight, and then a value from it.
    ///
    /// # Errors
    /// If a weight is negative, or all are zero.
    pub fn mixture<'a>(parts: impl IntoIterator<Item = (f64, &'a Self)>) -> Result<Self, Error> {
        let scaled = |(weight, part): (f64, &'a Self)| {
            part.pairs()
                .map(move |(value, chance)| (value, weight * chance))
        };
        Self::from_weights(parts.into_iter().flat_map(scaled))
    }
}
