//! The answers. Each owns its data, prints as the command's text, and serializes as its JSON.

mod claims;
mod exact;
mod inspect;
mod remarks;
mod simulate;
mod solve;

use cics_core::Objective;
use cics_plan::Plan;
use cics_problems::Instance;
pub use claims::{Claim, Claims, claims};
pub use exact::{Optimum, exact};
pub(crate) use inspect::by_index;
pub use inspect::{Inspected, Inspection, Spread, inspect};
pub use remarks::Remarks;
#[cfg(feature = "report")]
pub(crate) use simulate::verdict_words;
pub use simulate::{Chosen, Quantile, Simulation, Simulator, simulate};
pub use solve::{Answer, Bound, Interval, Policy, solve};

use crate::limits::MOST_FREED_AT_ONCE;
use crate::{Error, Options, Problem};

/// What the result is called.
pub(crate) fn result_noun(objective: Objective) -> &'static str {
    if objective == Objective::Minimize {
        "total cost"
    } else {
        "net value"
    }
}

/// Plans for `problem`, and gives the plan to `answer`.
pub(crate) fn with_plan<T>(
    problem: &Problem,
    options: &Options,
    answer: impl FnOnce(&Plan<'_>) -> Result<T, Error>,
) -> Result<T, Error> {
    with_plan_of(problem.instance()?, options, answer)
}

fn with_plan_of<T>(
    instance: Instance,
    options: &Options,
    answer: impl FnOnce(&Plan<'_>) -> Result<T, Error>,
) -> Result<T, Error> {
    let plan = options.plan(&instance)?;
    drop(instance);
    let answer = answer(&plan);
    if plan.instance().models().len() > MOST_FREED_AT_ONCE {
        // If no thread can start, the plan is freed here with the closure.
        _ = std::thread::Builder::new().spawn(move || drop(plan));
    }
    answer
}
