//! Each alternative's losses, in a form that keeps the digits of both tails.

use cics_core::{Atom, Distribution};

use super::RARE;

/// One distribution.
pub(super) struct Tail<'a> {
    pub(super) atoms: &'a [Atom],
    /// The chance of each atom or a higher one. One less a cumulative chance would lose it.
    pub(super) at_least: Vec<f64>,
    /// The expected distance from the median that rare atoms make up.
    pub(super) rare_stake: f64,
    /// A distribution on the rare atoms, as cumulative chances. It is empty if there are none.
    boosted: Vec<f64>,
}

impl<'a> Tail<'a> {
    fn new(losses: &'a Distribution) -> Self {
        let (atoms, median) = (losses.atoms(), losses.sample(0.5));
        let mut at_least = running_sums(atoms.iter().rev().map(|atom| atom.chance));
        at_least.reverse();
        let stake =
            |atom: &Atom| (atom.chance < RARE).then(|| atom.chance * (atom.value - median).abs());
        let stakes: Vec<_> = atoms.iter().map(stake).collect();
        Self {
            atoms,
            at_least,
            rare_stake: stakes.iter().flatten().sum(),
            boosted: running_sums(shares(&stakes, 0.5)),
        }
    }

    /// The atom that [`Distribution::sample`] gives for `draw`.
    pub(super) fn locate(&self, draw: f64) -> usize {
        self.atoms[..self.atoms.len() - 1].partition_point(|atom| atom.cumulative <= draw)
    }

    pub(super) fn highest(&self) -> f64 {
        self.atoms[self.atoms.len() - 1].value
    }

    pub(super) fn has_rare_atoms(&self) -> bool {
        !self.boosted.is_empty()
    }

    pub(super) fn locate_boosted(&self, draw: f64) -> usize {
        locate(&self.boosted, draw)
    }

    /// How many times as likely `atom` is when boosted.
    pub(super) fn boost(&self, atom: usize) -> f64 {
        let before = atom
            .checked_sub(1)
            .map_or(0.0, |before| self.boosted[before]);
        (self.boosted[atom] - before) / self.atoms[atom].chance
    }
}

/// The [`Tail`] of every alternative. Consecutive copies share one.
pub(super) struct Tails<'a> {
    distinct: Vec<Tail<'a>>,
    positions: Vec<usize>,
}

impl<'a> Tails<'a> {
    pub(super) fn new(losses: &[&'a Distribution]) -> Self {
        let (mut distinct, mut positions) = (Vec::new(), Vec::with_capacity(losses.len()));
        for copies in losses.chunk_by(|a, b| a.shares_atoms(b)) {
            positions.resize(positions.len() + copies.len(), distinct.len());
            distinct.push(Tail::new(copies[0]));
        }
        Self {
            distinct,
            positions,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.positions.len()
    }

    pub(super) fn of(&self, alternative: usize) -> &Tail<'a> {
        &self.distinct[self.positions[alternative]]
    }
}

pub(super) fn running_sums(terms: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut sum = 0.0;
    let add = |term| {
        sum += term;
        sum
    };
    terms.into_iter().map(add).collect()
}

/// The position that a uniform `draw` selects, given the [`running_sums`] of some shares.
pub(super) fn locate(sums: &[f64], draw: f64) -> usize {
    let last = sums.len() - 1;
    sums[..last].partition_point(|&sum| sum <= draw * sums[last])
}

/// Splits 1 among those that have a stake, and is empty if none has.
///
/// The part `evenly` is split evenly and the rest by stake. So a huge stake that turns out not to
/// matter cannot starve the others.
pub(super) fn shares(stakes: &[Option<f64>], evenly: f64) -> Vec<f64> {
    let count = stakes.iter().flatten().count() as f64;
    let total: f64 = stakes.iter().flatten().sum();
    if count == 0.0 {
        return Vec::new();
    }
    let share = |stake: f64| {
        let by_stake = if total.is_normal() {
            stake / total
        } else {
            1.0 / count
        };
        evenly / count + (1.0 - evenly) * by_stake
    };
    stakes
        .iter()
        .map(|stake| stake.map_or(0.0, share))
        .collect()
}
