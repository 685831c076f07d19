//! Failure biasing: each alternative on its own has a small chance of being given a rare value.
//!
//! It needs no knowledge of the constraint, so it covers what the search for events does not: a
//! rare value between common ones, or combinations that are too many to list.

use cics_core::Random;

use super::tails::{Tails, shares};
use crate::expectation::sampling::keyed_draw;

pub(super) struct Tilt {
    /// How likely each alternative is to be drawn from its rare atoms.
    chances: Vec<f64>,
}

impl Tilt {
    /// The tilt that boosts about `at_once` alternatives, unless none has a rare atom.
    pub(super) fn new(tails: &Tails<'_>, at_once: f64) -> Option<Self> {
        let stake = |i: usize| tails.of(i).has_rare_atoms().then(|| tails.of(i).rare_stake);
        let mut chances = shares(&Vec::from_iter((0..tails.len()).map(stake)), 0.5);
        chances
            .iter_mut()
            .for_each(|chance| *chance = (at_once * *chance).min(0.5));
        (!chances.is_empty()).then_some(Self { chances })
    }

    /// One sample, as a way to look up any alternative's atom.
    pub(super) fn draw<'a>(
        &'a self,
        tails: &'a Tails<'_>,
        random: &mut Random,
    ) -> impl Fn(usize) -> usize + 'a {
        let (coins, values) = (random.bits(), random.bits());
        move |alternative| {
            let (tail, draw) = (tails.of(alternative), keyed_draw(values, alternative));
            if keyed_draw(coins, alternative) < self.chances[alternative] {
                tail.locate_boosted(draw)
            } else {
                tail.locate(draw)
            }
        }
    }

    /// How many times as likely `outcome` is under the tilt.
    pub(super) fn likelihood_ratio(&self, tails: &Tails<'_>, outcome: &[usize]) -> f64 {
        let tilted = self
            .chances
            .iter()
            .enumerate()
            .filter(|(_, chance)| **chance > 0.0);
        tilted
            .map(|(i, chance)| 1.0 - chance + chance * tails.of(i).boost(outcome[i]))
            .product()
    }
}
