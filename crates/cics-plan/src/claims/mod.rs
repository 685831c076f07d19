//! The paper's claims, each put to a simulation.

mod cases;
mod framework;
mod frugal;
mod problems;

use cics_core::{Estimate, tolerance};
use cics_problems::Instance;
use cics_sim::{Promise, Report, Trials};
use serde::Serialize;

use crate::{Error, Method, Plan, solve};

/// One claim of the paper, tested on an instance that strains it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Claim {
    /// Where the paper makes it.
    pub name: &'static str,
    /// What it says. Any figure in it is computed.
    pub statement: String,
    /// The instance, in a few words.
    pub instance: &'static str,
    /// The value that no policy can beat.
    pub bound: f64,
    /// The factor that is proven for the policy, if any is.
    pub factor: Option<f64>,
    /// The simulated mean divided by the bound.
    pub ratio: Estimate,
    /// Whether the simulation agrees with the bound, the factor and the predicted value, and the
    /// figures with the paper's.
    pub passed: bool,
}

/// Tests every claim with `trials`.
///
/// ```
/// let claims = cics_plan::claims(cics_sim::Trials::new(2000, 1))?;
/// assert!(claims.iter().all(|claim| claim.passed));
/// # Ok::<(), cics_plan::Error>(())
/// ```
///
/// # Errors
/// If there are fewer than two trials.
pub fn claims(trials: Trials<'_>) -> Result<Vec<Claim>, Error> {
    let experiment = Experiment { trials };
    Ok([
        framework::claims(&experiment)?,
        problems::claims(&experiment)?,
        frugal::claims(&experiment)?,
    ]
    .concat())
}

struct Experiment<'a> {
    trials: Trials<'a>,
}

/// What a simulation showed, before it is given its words.
struct Finding {
    bound: f64,
    factor: Option<f64>,
    ratio: Estimate,
    passed: bool,
}

fn paper(instance: &Instance) -> Result<Plan<'_>, Error> {
    solve(instance, Method::Paper, 1)
}

fn agree(a: f64, b: f64) -> bool {
    (a - b).abs() <= tolerance::AGREEMENT * b.abs()
}

impl Experiment<'_> {
    fn play(&self, plan: &Plan<'_>) -> Result<Finding, Error> {
        let (report, verdict) = plan.simulate(self.trials)?;
        Ok(Finding::new(
            plan,
            &report,
            plan.guarantee(),
            verdict.passed(),
        ))
    }

    fn play_paper(&self, instance: &Instance) -> Result<Finding, Error> {
        let finding = self.play(&paper(instance)?)?;
        let proven = finding.factor.is_some();
        Ok(finding.requiring(proven))
    }

    /// Plays the optimal policy, and also returns its value.
    fn play_optimum(&self, instance: &Instance) -> Result<(Finding, f64), Error> {
        let (plan, optimum) = (
            paper(instance)?,
            crate::exact(instance, crate::Limits::default())?,
        );
        let report = optimum.simulate(self.trials)?;
        let promise = Promise::new(instance.objective(), plan.bound().estimate)
            .with_prediction(Estimate::exact(optimum.value()));
        Ok((
            Finding::new(
                &plan,
                &report,
                None,
                optimum.is_optimal() && promise.judge(&report).passed(),
            ),
            optimum.value(),
        ))
    }
}

impl Finding {
    fn new(plan: &Plan<'_>, report: &Report, factor: Option<f64>, passed: bool) -> Self {
        let bound = plan.bound().estimate.value;
        Self {
            bound,
            factor,
            ratio: report.mean.scaled(1.0 / bound),
            passed,
        }
    }

    fn requiring(self, holds: bool) -> Self {
        Self {
            passed: self.passed && holds,
            ..self
        }
    }

    fn with_factor_in(self, range: std::ops::RangeInclusive<f64>) -> Self {
        let holds = self.factor.is_some_and(|factor| range.contains(&factor));
        self.requiring(holds)
    }

    fn claim(
        self,
        name: &'static str,
        statement: impl Into<String>,
        instance: &'static str,
    ) -> Claim {
        Claim {
            name,
            statement: statement.into(),
            instance,
            bound: self.bound,
            factor: self.factor,
            ratio: self.ratio,
            passed: self.passed,
        }
    }
}
