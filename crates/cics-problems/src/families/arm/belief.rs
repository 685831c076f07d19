//! What is believed of an arm's true mean, and how trials change that.
//!
//! Trials matter only through their number and their *sum*: of successes, or of observations in
//! standard units.

use cics_core::Distribution;

use crate::limits::{LEAST_LOG_CHANCE, PLAUSIBLE_COUNTS, PLAUSIBLE_SDS};
use crate::shared::Shared;

/// The logarithm of 0, kept finite so that no trials times it is 0.
const NEVER: f64 = -1e200;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Trial {
    Bernoulli,
    /// Standard units count from `center`, in steps of `sd`.
    Normal {
        center: f64,
        sd: f64,
    },
}

/// A value that the true mean can have.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Candidate {
    pub(super) mean: f64,
    pub(super) log_weight: f64,
    /// What the log likelihood gains with each unit of the sum, and with each failure or normal
    /// trial.
    slopes: [f64; 2],
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Prior {
    Beta(f64, f64),
    /// With mean 0, and this variance.
    Normal(f64),
    /// Rising.
    Listed(Shared<Vec<Candidate>>),
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Belief {
    pub(super) trial: Trial,
    pub(super) prior: Prior,
}

/// The true mean given some trials, in standard units.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Posterior {
    pub(super) mean: f64,
    pub(super) variance: f64,
    /// It is all but sure to lie between these.
    pub(super) plausible: [f64; 2],
}

impl Trial {
    /// The value that is `standard` in standard units.
    #[inline]
    pub(super) fn value(self, standard: f64) -> f64 {
        match self {
            Self::Bernoulli => standard,
            Self::Normal { center, sd } => center + sd * standard,
        }
    }

    pub(super) fn standard(self, value: f64) -> f64 {
        match self {
            Self::Bernoulli => value,
            Self::Normal { center, sd } => (value - center) / sd,
        }
    }

    /// One standard unit.
    pub(super) fn unit(self) -> f64 {
        match self {
            Self::Bernoulli => 1.0,
            Self::Normal { sd, .. } => sd,
        }
    }

    /// The mean variance of one trial around the true mean.
    pub(super) fn noise(self, posterior: &Posterior) -> f64 {
        match self {
            Self::Bernoulli => {
                (posterior.mean * (1.0 - posterior.mean) - posterior.variance).max(0.0)
            }
            Self::Normal { .. } => 1.0,
        }
    }

    /// The least and the greatest sum of some `trials` that need be reckoned with.
    pub(super) fn sums(self, [low, high]: [f64; 2], trials: f64) -> [f64; 2] {
        let margin = |mean: f64| match self {
            Self::Bernoulli => {
                PLAUSIBLE_SDS * (trials * mean * (1.0 - mean)).sqrt() + PLAUSIBLE_COUNTS
            }
            Self::Normal { .. } => PLAUSIBLE_SDS * trials.sqrt(),
        };
        let [least, most] = [trials * low - margin(low), trials * high + margin(high)];
        match self {
            Self::Bernoulli => [least.floor().max(0.0), most.ceil().min(trials)],
            Self::Normal { .. } => [least, most],
        }
    }

    /// What the two slopes of a candidate are multiplied by.
    pub(super) fn counts(self, trials: f64, sum: f64) -> [f64; 2] {
        [
            sum,
            if self == Self::Bernoulli {
                trials - sum
            } else {
                trials
            },
        ]
    }
}

impl Candidate {
    #[inline]
    fn log_weight_after(&self, counts: [f64; 2]) -> f64 {
        self.log_weight + counts[0] * self.slopes[0] + counts[1] * self.slopes[1]
    }
}

/// The greatest log weight, and the mean and the weight beside it of each candidate that counts.
pub(super) fn weighed(
    candidates: &[Candidate],
    counts: [f64; 2],
) -> (f64, impl Iterator<Item = (f64, f64)> + Clone) {
    let logs = candidates
        .iter()
        .map(move |own| (own.mean, own.log_weight_after(counts)));
    let top = logs
        .clone()
        .fold(f64::MIN, |top, own| if own.1 > top { own.1 } else { top });
    let counting = logs.filter(move |own| own.1 - top > LEAST_LOG_CHANCE);
    (
        top,
        counting.map(move |(mean, log)| (mean, libm::exp(log - top))),
    )
}

impl Belief {
    pub(super) fn listed(trial: Trial, values: &Distribution) -> Self {
        let candidates = values.pairs().map(|(value, chance)| {
            let mean = trial.standard(value);
            let slopes = match trial {
                Trial::Bernoulli => [libm::log(mean), libm::log1p(-mean)].map(|log| log.max(NEVER)),
                Trial::Normal { .. } => [mean, -mean * mean / 2.0],
            };
            Candidate {
                mean,
                log_weight: libm::log(chance),
                slopes,
            }
        });
        Self {
            trial,
            prior: Prior::Listed(Shared::new(candidates.collect())),
        }
    }

    /// The steps that one posterior takes.
    pub(super) fn work(&self) -> usize {
        match &self.prior {
            Prior::Listed(candidates) => candidates.len(),
            Prior::Beta(..) | Prior::Normal(_) => 1,
        }
    }

    pub(super) fn posterior(&self, trials: f64, sum: f64) -> Posterior {
        self.posterior_and_evidence(trials, sum, false).0
    }

    /// Also, if it is `wanted`, the logarithm of the mean likelihood of any one sequence of trials
    /// with this sum, up to a term in the number of trials.
    pub(super) fn posterior_and_evidence(
        &self,
        trials: f64,
        sum: f64,
        wanted: bool,
    ) -> (Posterior, f64) {
        match &self.prior {
            Prior::Beta(alpha, beta) => {
                let (alpha, beta) = (alpha + sum, beta + (trials - sum));
                let (mean, total) = (alpha / (alpha + beta), alpha + beta);
                let variance = mean * (beta / total) / (total + 1.0);
                let margin = PLAUSIBLE_SDS * variance.sqrt() + PLAUSIBLE_COUNTS / total;
                let plausible = [(mean - margin).max(0.0), (mean + margin).min(1.0)];
                let evidence = if wanted {
                    libm::lgamma(alpha) + libm::lgamma(beta)
                } else {
                    0.0
                };
                (
                    Posterior {
                        mean,
                        variance,
                        plausible,
                    },
                    evidence,
                )
            }
            Prior::Normal(variance) => {
                let variance = variance / (1.0 + trials * variance);
                let (mean, margin) = (variance * sum, PLAUSIBLE_SDS * variance.sqrt());
                let plausible = [mean - margin, mean + margin];
                (
                    Posterior {
                        mean,
                        variance,
                        plausible,
                    },
                    mean * sum / 2.0,
                )
            }
            Prior::Listed(candidates) => {
                let (top, weights) = weighed(candidates, self.trial.counts(trials, sum));
                let (mut total, mut mean, mut squares) = (0.0, 0.0, 0.0);
                let mut plausible = [f64::INFINITY, f64::NEG_INFINITY];
                for (value, weight) in weights {
                    total += weight;
                    let distance = value - mean;
                    mean += distance * (weight / total);
                    squares += weight * distance * (value - mean);
                    plausible = [plausible[0].min(value), value];
                }
                let variance = (squares / total).max(0.0);
                (
                    Posterior {
                        mean,
                        variance,
                        plausible,
                    },
                    top + libm::log(total),
                )
            }
        }
    }

    /// The belief after some trials, unless it rules them out.
    pub(super) fn after(&self, trials: f64, sum: f64) -> Option<Self> {
        let (trial, prior) = match (&self.prior, self.trial) {
            (Prior::Beta(alpha, beta), trial) => {
                (trial, Prior::Beta(alpha + sum, beta + (trials - sum)))
            }
            (Prior::Normal(_), trial) => {
                let Posterior { mean, variance, .. } = self.posterior(trials, sum);
                let sd = trial.unit();
                let center = Some(trial.value(mean)).filter(|center| center.is_finite())?;
                (Trial::Normal { center, sd }, Prior::Normal(variance))
            }
            (Prior::Listed(candidates), trial) => {
                let counts = trial.counts(trials, sum);
                let top =
                    Some(weighed(candidates, counts).0).filter(|top| top.abs() < -NEVER / 2.0)?;
                let updated = candidates.iter().map(|own| Candidate {
                    log_weight: own.log_weight_after(counts) - top,
                    ..*own
                });
                let possible = updated.filter(|own| own.log_weight > NEVER / 2.0);
                (trial, Prior::Listed(Shared::new(possible.collect())))
            }
        };
        Some(Self { trial, prior })
    }

    /// The most that a `batch` after some `trials` can gain against any offer, in standard units.
    /// It falls as the trials grow.
    pub(super) fn greatest_gain(&self, trials: f64, batch: f64) -> f64 {
        // A gain is at most half the mean distance that the posterior mean moves.
        let variance = match &self.prior {
            Prior::Beta(alpha, beta) => {
                let total = alpha + beta + trials;
                batch / (4.0 * (total + batch) * (total + 1.0))
            }
            Prior::Normal(_) => {
                let variance = self.posterior(trials, 0.0).variance;
                variance * batch * variance / (1.0 + batch * variance)
            }
            Prior::Listed(candidates) if candidates.len() == 1 => 0.0,
            Prior::Listed(_) => f64::INFINITY,
        };
        variance.sqrt() / 2.0
    }
}
