use std::mem::ManuallyDrop;
use std::time::Duration;

use cics_plan::{Limits, Status};
use serde_json::json;

use crate::args::ExactArgs;
use crate::output::{Failure, Output};
use crate::source::Source;
use crate::text::{counted, figure, precise};
use crate::words::{Advice, result_noun, step_json, step_sentence};

pub(crate) fn run(args: &ExactArgs, out: &mut Output) -> Result<(), Failure> {
    let source = Source::open(&args.file)?;
    let mut limits = Limits::default();
    limits = args.time_limit.map_or(limits, |seconds| {
        limits.with_time(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
    });
    limits = args.memory_limit.map_or(limits, |mebibytes| {
        limits.with_memory((mebibytes * f64::from(1 << 20)) as usize)
    });
    limits = args.gap.map_or(limits, |gap| limits.with_gap(gap));
    let optimum = ManuallyDrop::new(source.check(cics_plan::exact(&source.instance, limits))?);
    let next = Advice::new(&source.instance, source.check(optimum.first_step())?, &[]);
    let (lower, upper) = optimum.interval();
    let (status, reason) = match optimum.status() {
        Status::Optimal => ("optimal", ""),
        Status::TimeLimit => (
            "time_limit",
            "The time ran out; --time-limit gives it more.",
        ),
        Status::MemoryLimit => (
            "memory_limit",
            "The memory ran out; --memory-limit gives it more.",
        ),
        _ => ("too_large", "The instance is too large to search."),
    };
    if out.json {
        return out.object(&json!({
            "value": optimum.value(), "lower": lower, "upper": upper, "optimal": optimum.is_optimal(),
            "status": status, "states": optimum.states(), "next": step_json(next.as_ref()),
        }));
    }
    let (noun, states) = (
        result_noun(source.instance.objective()),
        counted(optimum.states(), "joint state"),
    );
    let is_settled = optimum.is_optimal() && figure(lower) == figure(upper);
    let amount = if is_settled {
        figure(lower)
    } else {
        format!("between {} and {}", precise(lower), precise(upper))
    };
    out.line(format_args!(
        "Next: {}.\nThe best possible expected {noun} is {amount} ({states} searched).",
        step_sentence(next.as_ref())
    ))?;
    if optimum.is_optimal() {
        Ok(())
    } else {
        out.line(reason)
    }
}
