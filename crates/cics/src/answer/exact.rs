use std::fmt;
use std::time::Instant;

use cics_core::Objective;
use cics_plan::Status;
use serde::Serialize;

use super::{Remarks, result_noun};
use crate::step::instruction;
use crate::text::{counted, figure, precise};
use crate::{Error, Options, Problem, Step};

/// The optimum, or an interval that holds it if a [limit](Options::with_limits) is reached or it is
/// [interrupted](Options::with_interrupt) first.
///
/// The problem is NP-hard, so the search can take exponential time. The interval rests on nothing
/// sampled.
///
/// ```
/// let problem = cics::Problem::from_json(cics::example("suppliers")?.json)?;
/// let optimum = cics::exact(&problem, &Default::default())?;
/// assert!(optimum.optimal);
/// assert!(optimum.value <= cics::solve(&problem, &Default::default())?.policy.value);
/// # Ok::<(), cics::Error>(())
/// ```
///
/// # Errors
/// If the problem has a mistake, or an alternative passes a size limit.
pub fn exact(problem: &Problem, options: &Options) -> Result<Optimum, Error> {
    let (began, instance) = (Instant::now(), problem.instance()?);
    let time = options.limits.time().saturating_sub(began.elapsed());
    let found = cics_plan::exact_until(
        &instance,
        options.limits.with_time(time),
        &options.interrupt,
    )?;
    let (lower, upper) = found.interval();
    let remarks = Remarks::new(&instance).after_search(&instance, found.states() > 0);
    Ok(Optimum {
        value: found.value(),
        lower,
        upper,
        optimal: found.is_optimal(),
        status: found.status(),
        states: found.states(),
        next: Step::first(&instance, found.first_step()?),
        objective: instance.objective(),
        remarks,
    })
}

/// The answer of [`exact`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Optimum {
    /// The end of the interval that a known policy reaches.
    pub value: f64,
    /// The least that the optimum can be.
    pub lower: f64,
    /// The greatest that the optimum can be.
    pub upper: f64,
    /// Whether the search closed to within the gap.
    pub optimal: bool,
    /// Why the search ended.
    pub status: Status,
    /// How many joint states were searched.
    pub states: usize,
    /// What the best policy found does now, unless it stops.
    pub next: Option<Step>,
    /// Whether selected values are paid or earned.
    pub objective: Objective,
    /// Assumptions and warnings.
    #[serde(flatten)]
    pub remarks: Remarks,
}

impl fmt::Display for Optimum {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_settled = self.optimal && figure(self.lower) == figure(self.upper);
        let amount = match is_settled {
            true => figure(self.lower),
            false => format!(
                "between {} and {}",
                precise(self.lower),
                precise(self.upper)
            ),
        };
        let (next, noun) = (instruction(self.next.as_ref()), result_noun(self.objective));
        let states = counted(self.states, "joint state");
        write!(
            out,
            "Next: {next}.\nThe best possible expected {noun} is {amount} ({states} searched).{}",
            self.remarks
        )?;
        let reasons = [
            (
                Status::TimeLimit,
                "The time ran out; --time-limit gives it more.",
            ),
            (
                Status::MemoryLimit,
                "The memory ran out; --memory-limit gives it more.",
            ),
            (Status::Interrupted, "It was interrupted."),
            (Status::TooLarge, "The instance is too large to search."),
        ];
        match reasons.into_iter().find(|reason| reason.0 == self.status) {
            Some((_, reason)) => write!(out, "\n{reason}"),
            None if self.optimal => Ok(()),
            None => write!(
                out,
                "\nThe search ended early: {}.",
                self.status.name().replace('_', " ")
            ),
        }
    }
}
