//! An arm's true mean: what it may be, draws of it, and draws of real trials around it.

use std::f64::consts::TAU;

use cics_core::{Distribution, Error, Random, draw_from};

use super::Arm;
use super::belief::{Belief, Prior, Trial, weighed};
use crate::continuous::Continuous;
use crate::problem::Checked;

/// Up to this many Bernoulli trials are drawn one by one.
const FEW_TRIALS: u64 = 48;

/// By the method of Box and Muller.
fn normal(random: &mut Random) -> f64 {
    (-2.0 * libm::log1p(-random.uniform())).sqrt() * libm::cos(TAU * random.uniform())
}

/// The logarithm of a gamma variable, by the method of Marsaglia and Tsang.
fn log_gamma(shape: f64, random: &mut Random) -> f64 {
    let (shape, shrink) = if shape < 1.0 {
        (shape + 1.0, libm::log1p(-random.uniform()) / shape)
    } else {
        (shape, 0.0)
    };
    let base = shape - 1.0 / 3.0;
    loop {
        let noise = normal(random);
        let cube = (1.0 + noise / (9.0 * base).sqrt()).powi(3);
        let log = libm::log(cube);
        if libm::log(random.uniform()) < noise * noise / 2.0 + base * (1.0 - cube + log) {
            return libm::log(base) + log + shrink;
        }
    }
}

fn beta(alpha: f64, beta: f64, random: &mut Random) -> f64 {
    1.0 / (1.0 + libm::exp(log_gamma(beta, random) - log_gamma(alpha, random)))
}

/// Each trial is a uniform draw that succeeds below `rate`. Drawing their median settles half of
/// them at once.
fn binomial(mut trials: u64, mut rate: f64, random: &mut Random) -> u64 {
    let mut successes = 0;
    while trials > FEW_TRIALS {
        let rank = trials.div_ceil(2);
        let median = beta(rank as f64, (trials + 1 - rank) as f64, random);
        if median < rate {
            (successes, trials, rate) = (
                successes + rank,
                trials - rank,
                (rate - median) / (1.0 - median),
            );
        } else {
            (trials, rate) = (rank - 1, rate / median);
        }
    }
    successes + (0..trials).filter(|_| random.uniform() < rate).count() as u64
}

impl Arm {
    /// Its true mean times its payoff, as far as the trials so far tell.
    pub(in crate::families) fn true_worth(&self) -> Result<Checked, Error> {
        let (design, (trials, sum)) = (&self.lattice.design, self.evidence());
        let (belief, payoff) = (&design.belief, design.payoff);
        let worth = match &belief.prior {
            Prior::Beta(successes, failures) => {
                match (successes + sum, failures + (trials - sum)) {
                    (alpha, beta) if payoff < 0.0 => Continuous::beta(beta, alpha, payoff, 0.0),
                    (alpha, beta) => Continuous::beta(alpha, beta, 0.0, payoff),
                }
            }
            Prior::Normal(_) => {
                let posterior = belief.posterior(trials, sum);
                let sd = payoff.abs() * belief.trial.unit() * posterior.variance.sqrt();
                Continuous::normal(self.worth(posterior.mean), sd)
            }
            Prior::Listed(candidates) => {
                let weights = weighed(candidates, belief.trial.counts(trials, sum)).1;
                let worths = weights.map(|(mean, weight)| (self.worth(mean), weight));
                return Distribution::from_weights(worths).map(Checked::Listed);
            }
        };
        Checked::of(worth, None)
    }
}

impl Belief {
    /// A true mean in standard units, given some `trials` with this `sum`.
    pub(super) fn draw(&self, trials: f64, sum: f64, random: &mut Random) -> f64 {
        match &self.prior {
            Prior::Beta(successes, failures) => {
                beta(successes + sum, failures + (trials - sum), random)
            }
            Prior::Normal(_) => {
                let posterior = self.posterior(trials, sum);
                posterior.mean + posterior.variance.sqrt() * normal(random)
            }
            Prior::Listed(candidates) => {
                let weights = weighed(candidates, self.trial.counts(trials, sum)).1;
                let total: f64 = weights.clone().map(|own| own.1).sum();
                draw_from(weights, total * random.uniform()).unwrap_or_default()
            }
        }
    }
}

impl Trial {
    /// The sum of some `trials` whose true mean is `truth`.
    pub(super) fn draw(self, truth: f64, trials: f64, random: &mut Random) -> f64 {
        match self {
            Self::Bernoulli => binomial(trials as u64, truth, random) as f64,
            Self::Normal { .. } => trials * truth + trials.sqrt() * normal(random),
        }
    }
}
