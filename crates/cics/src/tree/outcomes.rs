//! The outcomes of one action that a play goes on with.

use cics_core::{Random, State, tolerance};
use cics_problems::Outcome;

/// An outcome, the state that it leads to, and a share of the play's weight.
pub(super) type Sequel<'a> = (Outcome<'a>, State, f64);

pub(super) struct Outcomes<'a> {
    /// With their chances.
    pub(super) all: Vec<Sequel<'a>>,
    pub(super) least_chance: f64,
    /// The positions of those that are not drawn with the others.
    rare: Vec<usize>,
    /// The running sums of the others' chances.
    sums: Vec<f64>,
}

impl<'a> Outcomes<'a> {
    pub(super) fn new(all: Vec<Sequel<'a>>, sets_rare_apart: bool) -> Self {
        let is_rare =
            |chance: f64| sets_rare_apart && chance * (all.len() as f64) < tolerance::SELDOM;
        let sums = all.iter().scan(0.0, |sum, own| {
            *sum += if is_rare(own.2) { 0.0 } else { own.2 };
            Some(*sum)
        });
        Self {
            sums: sums.collect(),
            rare: (0..all.len()).filter(|&own| is_rare(all[own].2)).collect(),
            least_chance: all.iter().map(|own| own.2).fold(1.0, f64::min),
            all,
        }
    }

    /// With the chance `effort`, any one of the rare outcomes. Its share makes up for the times
    /// that it is not drawn.
    pub(super) fn rare(&self, effort: f64, random: &mut Random) -> Option<Sequel<'a>> {
        let count = self.rare.len() as f64;
        let (outcome, next, chance) = self.all[*self
            .rare
            .get((random.uniform() / effort * count) as usize)?];
        Some((outcome, next, chance * count / effort))
    }

    /// Evenly spread draws of the other outcomes, which divide `share` among them.
    pub(super) fn draws(&self, count: usize, share: f64, random: &mut Random) -> Vec<Sequel<'a>> {
        let (offset, last) = (random.uniform(), self.sums.len() - 1);
        let drawn = (0..count).map(|stratum| {
            let draw = (stratum as f64 + offset) / count as f64 * self.sums[last];
            self.all[self.sums.partition_point(|&sum| sum <= draw).min(last)]
        });
        drawn
            .map(|own| (own.0, own.1, share / count as f64))
            .collect()
    }
}
