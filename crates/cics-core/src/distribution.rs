use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::chances::{check_chances, check_weight, stored_total};
use crate::{Error, Objective, tolerance};

/// One value of a [`Distribution`].
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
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
/// Clones share their atoms, so cloning is O(1). It is serialized as its `(value, probability)`
/// pairs.
///
/// ```
/// let die = cics_core::Distribution::new([(6.0, 0.25), (2.0, 0.5), (6.0, 0.25)])?;
/// assert_eq!(die.pairs().collect::<Vec<_>>(), [(2.0, 0.5), (6.0, 0.5)]);
/// assert_eq!(die.mean(), 4.0);
/// # Ok::<(), cics_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Distribution {
    /// The first `len` are the atoms: at least one, with values that rise strictly. They are merged
    /// where they were collected, so that building takes one allocation and no copy.
    storage: Arc<[Atom]>,
    len: usize,
}

/// Atoms that are not yet checked, sorted or summed.
fn raw_atoms(pairs: impl IntoIterator<Item = (f64, f64)>) -> Arc<[Atom]> {
    let atom = |(value, chance): (f64, f64)| Atom {
        value: value + 0.0,
        chance,
        cumulative: 0.0,
    };
    pairs.into_iter().map(atom).collect()
}

impl Distribution {
    /// From `(value, probability)` pairs in any order. Repeated values and zero probabilities are
    /// fine.
    ///
    /// # Errors
    /// If a value is not finite, or the probabilities are negative or do not sum to 1.
    pub fn new(pairs: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Error> {
        let atoms = raw_atoms(pairs);
        check_chances(atoms.iter().map(|atom| atom.chance))?;
        Self::normalizing(atoms, |total| total)
    }

    /// Like [`new`](Self::new), but scales the weights so that they sum to 1.
    pub fn from_weights(pairs: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Error> {
        Self::normalizing(raw_atoms(pairs), |total| total)
    }

    /// Divides the weights by `divisor` of their total.
    fn normalizing(mut storage: Arc<[Atom]>, divisor: impl Fn(f64) -> f64) -> Result<Self, Error> {
        let (atoms, mut total) = (Arc::make_mut(&mut storage), 0.0);
        for atom in &*atoms {
            if !atom.value.is_finite() {
                return Err(Error::Value(atom.value));
            }
            total += check_weight(atom.chance)?;
        }
        if total == 0.0 || total.is_infinite() {
            return Err(Error::ProbabilitySum(total));
        }
        let divisor = divisor(total);
        atoms.iter_mut().for_each(|atom| atom.chance /= divisor);
        if !atoms.is_sorted_by(|a, b| a.value <= b.value) {
            atoms.sort_by(|a, b| a.value.total_cmp(&b.value));
        }
        let len = merge(atoms, |a, b| a == b);
        Ok(Self::first(storage, len))
    }

    fn first(mut storage: Arc<[Atom]>, len: usize) -> Self {
        if storage.len() > 2 * len + 8 {
            storage = storage[..len].into();
        }
        Self { storage, len }
    }

    /// The distribution that is always `value`.
    pub fn sure(value: f64) -> Result<Self, Error> {
        Self::from_weights([(value, 1.0)])
    }

    /// Joins values that differ only by rounding.
    pub(crate) fn tidied(mut self) -> Self {
        let range = self.max() - self.min();
        let same = |a, b| tolerance::same_value(a, b, range);
        let mut neighbours = self.atoms().windows(2);
        if !neighbours.any(|pair| same(pair[0].value, pair[1].value)) {
            return self;
        }
        let len = merge(&mut Arc::make_mut(&mut self.storage)[..self.len], same);
        Self::first(self.storage, len)
    }

    /// Whether one is a clone of the other, or both of a third. If so they are equal. O(1).
    ///
    /// ```
    /// use cics_core::Distribution;
    ///
    /// let one = Distribution::sure(1.0)?;
    /// assert!(one.shares_atoms(&one.clone()) && !one.shares_atoms(&Distribution::sure(1.0)?));
    /// # Ok::<(), cics_core::Error>(())
    /// ```
    #[inline]
    pub fn shares_atoms(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.storage, &other.storage)
    }

    /// The values, rising, with their probabilities.
    #[inline]
    pub fn atoms(&self) -> &[Atom] {
        &self.storage[..self.len]
    }

    /// The `(value, probability)` pairs, rising.
    pub fn pairs(
        &self,
    ) -> impl DoubleEndedIterator<Item = (f64, f64)> + ExactSizeIterator + Clone + '_ {
        self.atoms().iter().map(|atom| (atom.value, atom.chance))
    }

    /// The least value.
    #[inline]
    pub fn min(&self) -> f64 {
        self.storage[0].value
    }

    /// The greatest value.
    #[inline]
    pub fn max(&self) -> f64 {
        self.storage[self.len - 1].value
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
        self.atoms().partition_point(|atom| atom.value <= limit)
    }

    /// The probability of `limit` or less. It is NaN if `limit` is.
    pub fn chance_at_most(&self, limit: f64) -> f64 {
        if limit.is_nan() {
            return limit;
        }
        self.atoms()[..self.count_at_most(limit)]
            .last()
            .map_or(0.0, |atom| atom.cumulative)
    }

    /// The least value whose cumulative probability reaches `chance`, up to rounding. It is NaN if
    /// `chance` is.
    pub fn quantile(&self, chance: f64) -> f64 {
        if chance.is_nan() {
            return chance;
        }
        let below = self
            .atoms()
            .partition_point(|atom| !tolerance::at_most(chance, atom.cumulative));
        self.atoms()[below.min(self.len - 1)].value
    }

    /// The value that a uniform `draw` from [0, 1) selects. A higher draw never gives a lower
    /// value. O(log n).
    #[inline]
    pub fn sample(&self, draw: f64) -> f64 {
        let below = self.storage[..self.len - 1].partition_point(|atom| atom.cumulative <= draw);
        self.storage[below].value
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
        let mirrored = self.atoms().iter().rev().map(|atom| Atom {
            value: objective.signed(atom.value),
            ..*atom
        });
        let mut storage: Arc<[Atom]> = mirrored.collect();
        let len = merge(Arc::make_mut(&mut storage), |_, _| false);
        Cow::Owned(Self { storage, len })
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

/// Moves the possible values of sorted `atoms` to the front, joins neighbours that are the `same`,
/// and sums their probabilities. Returns how many are left.
fn merge(atoms: &mut [Atom], same: impl Fn(f64, f64) -> bool) -> usize {
    let mut len = 0;
    for position in 0..atoms.len() {
        let next = atoms[position];
        match &mut atoms[..len] {
            [.., kept] if same(kept.value, next.value) => kept.chance += next.chance,
            _ if next.chance > 0.0 => {
                atoms[len] = next;
                len += 1;
            }
            _ => {}
        }
    }
    let mut cumulative = 0.0;
    for atom in &mut atoms[..len] {
        cumulative += atom.chance;
        atom.cumulative = cumulative.min(1.0);
    }
    match &mut atoms[..len] {
        [only] => (only.chance, only.cumulative) = (1.0, 1.0),
        [.., last] => last.cumulative = 1.0,
        [] => {}
    }
    len
}

/// How many combinations of values independent draws from `distributions` have, or `usize::MAX` if
/// there are more.
///
/// ```
/// use cics_core::{Distribution, joint_outcomes};
///
/// let coin = Distribution::new([(0.0, 0.5), (1.0, 0.5)])?;
/// assert_eq!(joint_outcomes([&coin; 3]), 8);
/// assert_eq!(joint_outcomes([&coin; 99]), usize::MAX);
/// # Ok::<(), cics_core::Error>(())
/// ```
pub fn joint_outcomes<'a>(distributions: impl IntoIterator<Item = &'a Distribution>) -> usize {
    let sizes = distributions.into_iter().map(|own| own.len);
    sizes.fold(1, usize::saturating_mul)
}

impl PartialEq for Distribution {
    fn eq(&self, other: &Self) -> bool {
        self.shares_atoms(other) || self.atoms() == other.atoms()
    }
}

impl fmt::Debug for Distribution {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Distribution")
            .field("atoms", &self.atoms())
            .finish()
    }
}

impl Serialize for Distribution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.pairs())
    }
}

impl<'de> Deserialize<'de> for Distribution {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let atoms = raw_atoms(Vec::deserialize(deserializer)?);
        check_chances(atoms.iter().map(|atom| atom.chance))
            .and_then(|_| Self::normalizing(atoms, stored_total))
            .map_err(de::Error::custom)
    }
}
