use std::fmt;

use cics_plan::Plan;
use serde::{Deserialize, Serialize};

use crate::text::{precise, short};
use crate::{Error, Options, Problem, Step};

/// The result and the next step at one value of a parameter.
///
/// It is read back from its JSON unchanged, so the points of a sweep can be worked out anywhere.
/// [`Sweeps::assemble`](crate::Sweeps::assemble) has an example.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Point {
    /// The parameter's value.
    pub at: f64,
    /// The policy's expected result.
    pub value: f64,
    /// Its standard error, which is 0 only if nothing was sampled.
    pub stderr: f64,
    /// What to do first, unless it is to stop.
    pub next: Option<Advice>,
    /// What was odd about the problem at this value but could be read.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

/// A [`Step`] without its cost or value, which change along a sweep. It prints as its words.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Advice {
    /// The alternative's name.
    pub alternative: String,
    /// The action's name, or `accept`.
    pub action: String,
    /// What a weighing compares with.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub threshold: Option<f64>,
    /// How many trials of an arm to run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub trials: Option<u64>,
    /// The decision to take, when noisy tests are accepted.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub decision: Option<String>,
    /// All that as an instruction.
    pub words: String,
}

impl fmt::Display for Advice {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.words)
    }
}

impl From<Step> for Advice {
    fn from(step: Step) -> Self {
        Self {
            words: step.words(),
            alternative: step.alternative,
            action: step.action,
            threshold: step.threshold,
            trials: step.trials,
            decision: step.decision,
        }
    }
}

/// Whether they are one step, but for a threshold or a number of trials that moves with the
/// parameter.
pub(super) fn is_same(a: &Option<Advice>, b: &Option<Advice>) -> bool {
    let [a, b] = [a, b].map(|own| {
        own.as_ref()
            .map(|own| (&own.alternative, &own.action, &own.decision))
    });
    a == b
}

pub(super) fn words(advice: &Option<Advice>) -> &str {
    advice.as_ref().map_or("stop", |own| &own.words)
}

/// The plan with `parameter` set to `at`. An error says so in its place.
pub(super) fn plan_at(
    problem: &Problem,
    parameter: &str,
    at: f64,
    options: &Options,
) -> Result<Plan<'static>, Error> {
    let instance = problem.instance_at(parameter, at).map_err(Error::from);
    let plan = instance.and_then(|instance| options.plan(&instance));
    options.check_interrupt()?;
    plan.map_err(|error| {
        let within = error.place().map(|place| format!(" > {place}"));
        let place = format!(
            "at {} = {}{}",
            short(parameter),
            precise(at),
            within.unwrap_or_default()
        );
        Error::at(place, error.cause())
    })
}

impl Point {
    /// Solves `problem` with `parameter` set to `at`.
    ///
    /// # Errors
    /// As [`solve`](crate::solve), or if there is no such parameter.
    pub fn new(
        problem: &Problem,
        parameter: &str,
        at: f64,
        options: &Options,
    ) -> Result<Self, Error> {
        Self::of(at, &plan_at(problem, parameter, at, options)?)
    }

    pub(super) fn of(at: f64, plan: &Plan<'_>) -> Result<Self, Error> {
        Ok(Self {
            at,
            value: plan.value().value,
            stderr: plan.value().stderr,
            next: Step::first(plan.instance(), plan.first_step()?).map(Advice::from),
            warnings: plan.instance().warnings().to_vec(),
        })
    }
}
