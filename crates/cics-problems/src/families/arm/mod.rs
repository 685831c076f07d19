//! Arms: alternatives that are sampled again and again.

mod belief;
mod family;
mod kernel;
mod lattice;
mod process;
mod results;
mod truth;

use belief::{Belief, Prior, Trial};
use cics_core::Distribution;
use lattice::{Design, Lattice};
pub use process::Arm;

use super::{Draft, Model, Setting};
use crate::ReadError;
use crate::check::At;
use crate::continuous::Cut;
use crate::json::{Shape, record};
use crate::limits::{
    ARM_POINTS, MOST_ARM_STATES, MOST_ARM_TRANSITIONS, MOST_TRIALS, PRIOR_CELLS, STRAY_PRIOR,
};
use crate::problem::{Checked, Number, Value};
use crate::words::shown;

record! {
    /// An arm whose trials succeed or fail, such as a page that is shown to visitors.
    ///
    /// The action is `sample`, and its outcome is the number of successes in the batch. It may be
    /// accepted at any time.
    ///
    /// ```
    /// use cics_problems::problem::{Alternative, BernoulliArm, Event, Problem, Value};
    ///
    /// let page = BernoulliArm::new(Value::beta(2, 38), 0.1, 500).with_batch(50).with_payoff(20_000);
    /// let seen = Event::sample("page", 60).with_outcome(4);
    /// let problem = Problem::maximize([Alternative::new("page", page)]).with_history([seen]);
    /// assert!(problem.instance().is_ok());
    /// ```
    pub struct BernoulliArm {
        /// What is believed of its success rate, within 0 to 1.
        pub prior: Value = required(Value::SHAPE),
        /// What one trial costs.
        pub cost: Number = required(Shape::Amount),
        /// The most trials that can be run.
        pub max_trials: Number = required(Shape::Whole(0, MOST_TRIALS)),
        /// The trials of one step; 1 by default. The last batch is cut to fit.
        pub batch: Option<Number> = optional(Shape::Whole(1, MOST_TRIALS)),
        /// What accepting is worth for each unit of the true mean; 1 by default.
        pub payoff: Option<Number> = optional(Shape::Number),
    }
}

record! {
    /// An arm whose trials are its true mean plus normal noise, such as runs of a benchmark.
    ///
    /// The action is `sample`, and its outcome is the mean of the batch. It may be accepted at any
    /// time.
    ///
    /// ```
    /// use cics_problems::problem::{Alternative, NormalArm, Problem, Value};
    ///
    /// let build = NormalArm::new(Value::normal(120, 10), 15, 0.05, 20).with_batch(4);
    /// assert!(Problem::minimize([Alternative::new("build", build)]).instance().is_ok());
    /// ```
    pub struct NormalArm {
        /// What is believed of its true mean.
        pub prior: Value = required(Value::SHAPE),
        /// The standard deviation of one trial around the true mean.
        pub noise_sd: Number = required(Shape::Positive),
        /// What one trial costs.
        pub cost: Number = required(Shape::Amount),
        /// The most trials that can be run.
        pub max_trials: Number = required(Shape::Whole(0, MOST_TRIALS)),
        /// The trials of one step; 1 by default. The last batch is cut to fit.
        pub batch: Option<Number> = optional(Shape::Whole(1, MOST_TRIALS)),
        /// What accepting is worth for each unit of the true mean; 1 by default.
        pub payoff: Option<Number> = optional(Shape::Number),
    }
}

/// What the two kinds have in common.
macro_rules! arm_methods {
    ($($name:ident),+) => {$(
        impl $name {
            /// Runs `trials` in each step.
            #[must_use]
            pub fn with_batch(self, trials: impl Into<Number>) -> Self {
                Self { batch: Some(trials.into()), ..self }
            }

            /// Makes accepting worth `payoff` times the true mean.
            #[must_use]
            pub fn with_payoff(self, payoff: impl Into<Number>) -> Self {
                Self { payoff: Some(payoff.into()), ..self }
            }

            pub(super) fn check(&self, at: &At<'_>, _: Setting) -> Result<Draft, ReadError> {
                let prior = self.prior.check(&at.field("prior"))?;
                let belief = self.belief(at, &prior)?;
                let batch = self.batch.as_ref().map(|own| at.field("batch").whole(own, 1, MOST_TRIALS));
                let payoff = self.payoff.as_ref().map(|own| at.field("payoff").number(own));
                let design = Design {
                    is_cut: matches!((&prior, &belief.prior), (Checked::Continuous(..), Prior::Listed(_))),
                    belief,
                    cost: at.field("cost").amount(&self.cost)?,
                    is_prepaid: false,
                    payoff: payoff.unwrap_or(Ok(1.0))?,
                    batch: batch.unwrap_or(Ok(1))? as u64,
                    done: 0,
                    left: at.field("max_trials").whole(&self.max_trials, 0, MOST_TRIALS)? as u64,
                };
                design.arm(&at.field("max_trials")).map(draft)
            }
        }
    )+};
}

arm_methods!(BernoulliArm, NormalArm);

impl BernoulliArm {
    /// An arm of at most `max_trials`, each of which takes `cost`.
    pub fn new(
        prior: impl Into<Value>,
        cost: impl Into<Number>,
        max_trials: impl Into<Number>,
    ) -> Self {
        Self {
            prior: prior.into(),
            cost: cost.into(),
            max_trials: max_trials.into(),
            batch: None,
            payoff: None,
        }
    }

    fn belief(&self, at: &At<'_>, prior: &Checked) -> Result<Belief, ReadError> {
        if let Checked::Continuous(continuous, None) = prior
            && let Some((alpha, beta)) = continuous.standard_beta()
        {
            return Ok(Belief {
                trial: Trial::Bernoulli,
                prior: Prior::Beta(alpha, beta),
            });
        }
        let (at, rates) = (at.field("prior"), listed(at, prior)?);
        let stray = rates.expect(|rate| f64::from(!(0.0..=1.0).contains(&rate)));
        if stray
            > if matches!(prior, Checked::Listed(_)) {
                0.0
            } else {
                STRAY_PRIOR
            }
        {
            return Err(at.error(format_args!(
                "a success rate lies within 0 to 1, but this lies outside with a chance of {}",
                shown(stray)
            )));
        }
        let rates = rates
            .map(|rate| rate.clamp(0.0, 1.0))
            .map_err(|error| at.locate(error))?;
        Ok(Belief::listed(Trial::Bernoulli, &rates))
    }
}

impl NormalArm {
    /// An arm of at most `max_trials`, each of which takes `cost` and has noise with the standard
    /// deviation `noise_sd`.
    pub fn new(
        prior: impl Into<Value>,
        noise_sd: impl Into<Number>,
        cost: impl Into<Number>,
        max_trials: impl Into<Number>,
    ) -> Self {
        Self {
            prior: prior.into(),
            noise_sd: noise_sd.into(),
            cost: cost.into(),
            max_trials: max_trials.into(),
            batch: None,
            payoff: None,
        }
    }

    fn belief(&self, at: &At<'_>, prior: &Checked) -> Result<Belief, ReadError> {
        let sd = at.field("noise_sd").positive(&self.noise_sd)?;
        let trial = Trial::Normal {
            center: prior.mean(),
            sd,
        };
        let belief = match prior {
            Checked::Continuous(continuous, None) if continuous.is_normal() => Belief {
                trial,
                prior: Prior::Normal((continuous.sd() / sd).powi(2)),
            },
            _ => Belief::listed(trial, &listed(at, prior)?),
        };
        if belief.posterior(0.0, 0.0).variance.is_finite() {
            Ok(belief)
        } else {
            Err(at
                .field("noise_sd")
                .error("it is nothing beside the prior; use a box that one look opens"))
        }
    }
}

/// The values of a prior, or the means of its cells.
fn listed(at: &At<'_>, prior: &Checked) -> Result<Distribution, ReadError> {
    match prior {
        Checked::Listed(values) => Ok(values.clone()),
        Checked::Continuous(continuous, points) => {
            let cut = Cut::stated(*continuous, points.unwrap_or(PRIOR_CELLS));
            cut.means().map_err(|error| at.field("prior").locate(error))
        }
    }
}

/// Its tables are built on first use, but count against the memory now.
fn draft(arm: Arm) -> Draft {
    let lattice = &arm.lattice;
    let stored = if lattice.closed_form().is_some() {
        0
    } else {
        lattice.states / 3 + lattice.transitions / 4
    };
    Draft::Waiting {
        size: stored + lattice.states.min(ARM_POINTS),
        can_shrink: false,
        expand: Box::new(move |_| Ok(Model::Arm(arm))),
    }
}

impl Design {
    fn arm(&self, at: &At<'_>) -> Result<Arm, ReadError> {
        let too_large = || {
            at.error(format_args!(
                "{} trials in batches of {} pass an arm's limits of {MOST_ARM_STATES} states and {MOST_ARM_TRANSITIONS} \
                 transitions; use a larger \"batch\", fewer trials or a narrower prior",
                self.left, self.batch
            ))
        };
        Lattice::new(self).map(Arm::new).ok_or_else(too_large)
    }
}
