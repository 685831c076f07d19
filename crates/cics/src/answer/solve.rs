use std::fmt;

use cics_core::{Estimate, Objective};
use cics_plan::{Method, Plan, Winner};
use serde::Serialize;

use super::{Remarks, result_noun, with_plan};
use crate::limits::GAP_WORTH_A_HINT;
use crate::step::instruction;
use crate::text::{estimate, facts, figure, percent, precise};
use crate::{Error, Options, Problem, Step};

/// What to do next, what that is worth, and how far from the best possible it can be.
///
/// Its figures leave out what the history has already paid or accepted.
///
/// ```
/// use cics::{Alternative, Options, Problem, Value};
///
/// let coin = Value::samples([0, 10]);
/// let problem = Problem::maximize([Alternative::pandora("coin", 1, coin).with_copies(2)]);
/// let answer = cics::solve(&problem, &Options::default())?;
/// assert_eq!((answer.policy.value, answer.bound.value), (6.0, 6.0));
/// assert!(answer.to_string().starts_with("Next: open coin#1 (cost 1)."));
/// # Ok::<(), cics::Error>(())
/// ```
///
/// # Errors
/// If the problem has a mistake, or passes a size limit.
pub fn solve(problem: &Problem, options: &Options) -> Result<Answer, Error> {
    with_plan(problem, options, Answer::new)
}

/// The answer of [`solve`]. The optimum lies between the policy's value and the bound.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// Whether selected values are paid or earned.
    pub objective: Objective,
    /// What no policy can beat.
    pub bound: Bound,
    /// What the advised policy gets.
    pub policy: Policy,
    /// The policy's value over the bound, unless the bound is not positive.
    pub certified_ratio: Option<f64>,
    /// Under [`Method::Best`], the narrowest interval that is known to hold the optimum, up to
    /// sampling error.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optimum: Option<Interval>,
    /// What to do now, unless it is to stop.
    pub next: Option<Step>,
    /// Assumptions and warnings.
    #[serde(flatten)]
    pub remarks: Remarks,
    /// Whether [`Method::Best`] has anything else to try.
    #[serde(skip)]
    has_rivals: bool,
}

/// The least and the greatest that a number can be.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Interval {
    /// The least.
    pub lower: f64,
    /// The greatest.
    pub upper: f64,
}

/// An expected result that no policy can beat.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bound {
    /// The result.
    pub value: f64,
    /// Its standard error, which is 0 only if nothing was sampled.
    pub stderr: f64,
    /// Whether it comes from a relaxation, which keeps it valid but loosens it.
    pub relaxed: bool,
}

/// A policy's expected result.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Policy {
    /// How it was found.
    pub name: Method,
    /// Under [`Method::Best`], the policy that won.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method: Option<Winner>,
    /// The result.
    pub value: f64,
    /// Its standard error, which is 0 only if nothing was sampled.
    pub stderr: f64,
    /// The factor of the optimum that is proven for it on this problem, if any is.
    pub guarantee: Option<f64>,
    /// Whether no other policy does better.
    pub optimal: bool,
    /// The most by which another can do better, up to sampling error.
    pub distance: f64,
}

impl Answer {
    pub(crate) fn new(plan: &Plan<'_>) -> Result<Self, Error> {
        let (instance, bound, value) = (plan.instance(), plan.bound(), plan.value());
        let (step, remarks) = rayon::join(|| plan.first_step(), || Remarks::new(instance));
        Ok(Self {
            objective: instance.objective(),
            bound: Bound {
                value: bound.estimate.value,
                stderr: bound.estimate.stderr,
                relaxed: bound.relaxed,
            },
            policy: Policy {
                name: plan.method(),
                method: plan.winner(),
                value: value.value,
                stderr: value.stderr,
                guarantee: plan.guarantee(),
                optimal: plan.is_optimal(),
                distance: plan.distance(),
            },
            certified_ratio: plan.certified_ratio(),
            optimum: plan.winner().map(|_| {
                let (lower, upper) = plan.optimum();
                Interval { lower, upper }
            }),
            has_rivals: instance.shared_level().is_none() && plan.guarantee() != Some(1.0),
            next: Step::first(instance, step?),
            remarks: remarks.after_search(instance, plan.is_searched()),
        })
    }

    fn is_sampled(&self) -> bool {
        self.policy.stderr > 0.0 || self.bound.stderr > 0.0
    }

    fn value(&self) -> String {
        estimate(Estimate::new(self.policy.value, self.policy.stderr))
    }

    /// The next step and its worth in one line, as `cics advise` says them.
    pub fn headline(&self) -> String {
        let (next, noun) = (instruction(self.next.as_ref()), result_noun(self.objective));
        format!("Next: {next}. Expected {noun} from here: {}.", self.value())
    }

    /// How far from the best possible the policy can be, in one sentence.
    pub(crate) fn certificate(&self) -> String {
        if self.policy.optimal {
            return "This policy is optimal: no other does better.".into();
        }
        let share = self
            .certified_ratio
            .map(|_| format!(" ({})", percent(self.policy.distance / self.bound.value)));
        let doubt = if self.is_sampled() {
            ", up to sampling error"
        } else {
            ""
        };
        let (distance, share) = (figure(self.policy.distance), share.unwrap_or_default());
        format!("This policy is at most {distance}{share} from the best possible{doubt}.")
    }

    /// A line that points to `best`, if the tuned policy leaves a gap.
    fn hint(&self) -> &'static str {
        let is_wide = self.policy.distance > GAP_WORTH_A_HINT * self.bound.value.abs();
        match self.policy.name == Method::Tuned && self.has_rivals && is_wide {
            true => "\n--policy best may close that gap.",
            false => "",
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let method = if self.bound.relaxed {
            "; from a relaxation"
        } else {
            ""
        };
        let bound = estimate(Estimate::new(self.bound.value, self.bound.stderr));
        let winner = self.policy.method.map(|own| format!(" ({})", own.name()));
        let digits = if self.is_sampled() { figure } else { precise };
        let optimum = self.optimum.filter(|_| !self.policy.optimal).map(|own| {
            (
                "Optimum",
                format!("from {} to {}", digits(own.lower), digits(own.upper)),
            )
        });
        let rows = [
            (
                "Policy",
                self.policy.name.name().to_owned() + &winner.unwrap_or_default(),
            ),
            (
                "Expected result",
                format!("{} ({})", self.value(), result_noun(self.objective)),
            ),
            ("Bound", format!("{bound} (no policy does better{method})")),
            (
                "Certified ratio",
                self.certified_ratio.map_or("none".into(), figure),
            ),
            (
                "Proven factor",
                self.policy.guarantee.map_or("none".into(), figure),
            ),
        ];
        write!(
            out,
            "Next: {}.\n{}{}{}\n\n{}",
            instruction(self.next.as_ref()),
            self.certificate(),
            self.hint(),
            self.remarks,
            facts(rows.into_iter().chain(optimum))
        )
    }
}
