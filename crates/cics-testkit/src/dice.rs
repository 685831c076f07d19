use std::ops::Range;

use cics_core::{Action, Commitment, Distribution, Mdp, MdpBuilder, Move, Process};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_distr::LogNormal;

/// A seeded source of random inputs.
#[derive(Debug)]
pub struct Dice(Xoshiro256PlusPlus);

impl Dice {
    /// The same seed gives the same inputs.
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// A whole number in `range`.
    pub fn whole(&mut self, range: Range<usize>) -> usize {
        self.0.random_range(range)
    }

    /// A number of two decimals in `range`.
    pub fn decimal(&mut self, range: Range<f64>) -> f64 {
        (self.0.random_range(range) * 100.0).round() / 100.0
    }

    /// A positive number whose logarithm has standard deviation `spread`.
    pub fn skewed(&mut self, spread: f64) -> f64 {
        self.0.sample(LogNormal::new(0.0, spread).unwrap())
    }

    /// `count` different numbers from `range`, rising.
    pub fn distinct(&mut self, count: usize, range: Range<usize>) -> Vec<usize> {
        let mut all: Vec<_> = range.collect();
        let mut chosen = all.partial_shuffle(&mut self.0, count).0.to_vec();
        chosen.sort_unstable();
        chosen
    }

    /// `count` positive multiples of `1 / grain` that sum to 1.
    pub fn chances(&mut self, count: usize, grain: usize) -> Vec<f64> {
        let cuts = [vec![0], self.distinct(count - 1, 1..grain), vec![grain]].concat();
        cuts.windows(2)
            .map(|pair| (pair[1] - pair[0]) as f64 / grain as f64)
            .collect()
    }

    /// A distribution on `support` whole numbers below 100.
    pub fn distribution(&mut self, support: usize) -> Distribution {
        let values = self
            .distinct(support, 0..100)
            .into_iter()
            .map(|value| value as f64);
        Distribution::new(values.zip(self.chances(support, 100))).unwrap()
    }

    /// A distribution whose values and probabilities span many orders of magnitude, and often
    /// include the value 0.
    pub fn skewed_distribution(&mut self) -> Distribution {
        let (scale, zero) = (self.skewed(6.0), self.whole(0..4));
        let pairs = (0..self.whole(1..6)).map(|i| {
            (
                if i == zero {
                    0.0
                } else {
                    scale * self.skewed(2.0)
                },
                self.skewed(2.0),
            )
        });
        Distribution::from_weights(pairs).unwrap()
    }

    /// A layered MDP with shared states. With more than one action per state, some states can be
    /// accepted early.
    pub fn mdp(&mut self, depth: usize, actions: usize) -> Mdp {
        let (mut builder, mut later) = (MdpBuilder::new(), Vec::new());
        for terminal in 0..3 {
            later.push(format!("end {terminal}"));
            builder.accept(&later[terminal], self.whole(0..100) as f64);
        }
        for level in (0..depth).rev() {
            let layer = [format!("{level}a"), format!("{level}b")];
            for state in &layer {
                for action in 0..actions {
                    let next = self
                        .distinct(2, 0..later.len())
                        .into_iter()
                        .map(|i| &later[i])
                        .zip(self.chances(2, 100));
                    builder.action(
                        state,
                        &format!("try {action}"),
                        self.decimal(0.2..6.0),
                        next,
                    );
                }
                if actions > 1 && self.whole(0..10) < 3 {
                    builder.accept(state, self.whole(30..70) as f64);
                }
            }
            later.extend(layer);
        }
        builder.build("0a").unwrap()
    }

    /// A uniformly random move in every state.
    pub fn commitment(&mut self, mdp: &Mdp) -> Commitment {
        Commitment::new(mdp.states().map(|state| {
            let actions = mdp.action_count(state);
            let pick = self.whole(0..actions + usize::from(mdp.accept_value(state).is_some()));
            (
                state,
                if pick < actions {
                    Move::Act(Action(pick as u32))
                } else {
                    Move::Accept
                },
            )
        }))
    }
}
