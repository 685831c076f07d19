//! From the trials so far to arms.

use super::number::mean;
use super::observed::Observation;
use crate::limits::table::POOLED_ROWS;
use crate::problem::Number;
use crate::text::{precise, short};
use crate::{Alternative, BernoulliArm, Error, NormalArm, Value};

/// How the arms of a table can be sampled from here on.
///
/// ```
/// use cics::Objective;
/// use cics::table::{self, ImportOptions, Sampling, Table};
///
/// let table = Table::from_bytes("page,orders,visits\nold,48,1000\nnew,7,100\n");
/// let sampling = Sampling::new(2000).with_batch(100).with_payoff(50_000.0);
/// let options = ImportOptions::counts(Objective::Maximize, "page", "orders", "visits", sampling);
/// let problem = table::import(table, &options.with_cost(0.05))?.problem;
/// assert_eq!(problem.alternatives[1].kind.type_name(), "bernoulli_arm");
/// # Ok::<(), cics::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
#[must_use]
pub struct Sampling {
    max_trials: u64,
    batch: Option<u64>,
    payoff: Option<f64>,
}

impl Sampling {
    /// `--max-trials`: how many more trials each arm may get, beyond those in the table.
    pub fn new(max_trials: u64) -> Self {
        Self {
            max_trials,
            batch: None,
            payoff: None,
        }
    }

    /// `--batch`: the trials of one step; 1 by default.
    pub fn with_batch(self, trials: u64) -> Self {
        Self {
            batch: Some(trials),
            ..self
        }
    }

    /// `--payoff`: what accepting is worth for each unit of the true mean; 1 by default.
    pub fn with_payoff(self, payoff: f64) -> Self {
        Self {
            payoff: Some(payoff),
            ..self
        }
    }

    /// `counts` are each row's successes and then its trials.
    pub(super) fn bernoulli_arm(self, name: &str, cost: Number, counts: &[f64]) -> Alternative {
        let [successes, trials] =
            [0, 1].map(|column| counts.iter().skip(column).step_by(2).sum::<f64>());
        let mut arm = BernoulliArm::new(
            Value::beta(1.0 + successes, 1.0 + trials - successes),
            cost,
            self.max_trials,
        );
        (arm.batch, arm.payoff) = (self.batch.map(Into::into), self.payoff.map(Into::into));
        Alternative::new(name, arm)
    }

    /// A few trials say little of their own noise, so its variance is drawn toward `pooled`.
    pub(super) fn normal_arm(
        self,
        name: &str,
        cost: Number,
        trials: &[f64],
        pooled: f64,
    ) -> Alternative {
        let (center, count) = (
            mean(trials.iter().copied()).unwrap_or_default(),
            trials.len() as f64,
        );
        let noise_sd =
            ((squares(trials) + POOLED_ROWS * pooled) / (count - 1.0 + POOLED_ROWS)).sqrt();
        let mut arm = NormalArm::new(
            Value::normal(center, noise_sd / count.sqrt()),
            noise_sd,
            cost,
            self.max_trials,
        );
        (arm.batch, arm.payoff) = (self.batch.map(Into::into), self.payoff.map(Into::into));
        Alternative::new(name, arm)
    }
}

fn squares(trials: &[f64]) -> f64 {
    let center = mean(trials.iter().copied()).unwrap_or_default();
    trials.iter().map(|own| (own - center).powi(2)).sum()
}

/// The variance of one trial about its own arm's mean, over all the arms.
pub(super) fn pooled_variance(arms: &[Vec<f64>]) -> Result<f64, Error> {
    let freedom: usize = arms
        .iter()
        .map(|trials| trials.len().saturating_sub(1))
        .sum();
    let variance = arms.iter().map(|trials| squares(trials)).sum::<f64>() / freedom as f64;
    let cause = "no alternative has two different values, so the noise of a trial is unknown";
    Some(variance)
        .filter(|variance| *variance > 0.0)
        .ok_or_else(|| Error::at("--type normal_arm", cause))
}

/// Each row of counts needs whole numbers, and no more successes than trials. `place` names a line.
pub(super) fn check_counts(
    observed: &[Observation],
    names: &[String],
    place: impl Fn(usize) -> String,
) -> Result<(), Error> {
    for row in observed.chunk_by(|a, b| a.case == b.case) {
        let odd = row
            .iter()
            .find(|own| own.value < 0.0 || own.value.fract() != 0.0);
        let cause = match (row, odd) {
            (_, Some(odd)) => format!(
                "has {}, but a count is a whole number, 0 or more, and not a rate",
                precise(odd.value)
            ),
            ([successes, trials], _) if successes.value > trials.value => {
                format!(
                    "has {} successes in {} trials; are the columns swapped?",
                    precise(successes.value),
                    precise(trials.value)
                )
            }
            ([_, _], _) => continue,
            _ => "lacks its successes or its trials; fill in both".into(),
        };
        let name = short(&names[row[0].alternative as usize]);
        return Err(Error::at(
            place(row[0].case as usize),
            format_args!("\"{name}\" {cause}"),
        ));
    }
    Ok(())
}
