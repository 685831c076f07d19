use std::mem::ManuallyDrop;
use std::path::Path;

use cics_plan::Plan;
use serde_json::{Value, json};

use crate::args::Planning;
use crate::output::{Failure, Output};
use crate::source::Source;
use crate::text::{estimate, facts, figure};
use crate::words::{Advice, certificate, estimate_json, result_noun, step_json, step_sentence};

pub(crate) fn run(file: &Path, planning: Planning, out: &mut Output) -> Result<(), Failure> {
    let source = Source::open(file)?;
    let plan = ManuallyDrop::new(source.solve(planning.method(), planning.seed)?);
    if out.json {
        out.object(&to_json(&source, &plan)?)
    } else {
        out.line(to_text(&source, &plan)?)
    }
}

pub(crate) fn next<'a>(source: &'a Source, plan: &Plan<'_>) -> Result<Option<Advice<'a>>, Failure> {
    Ok(Advice::new(
        &source.instance,
        source.check(plan.first_step())?,
        &[],
    ))
}

pub(crate) fn to_json(source: &Source, plan: &Plan<'_>) -> Result<Value, Failure> {
    let mut bound = estimate_json(plan.bound().estimate);
    bound["relaxed"] = json!(plan.bound().relaxed);
    let value = plan.value();
    Ok(json!({
        "objective": source.instance.objective().name(),
        "bound": bound,
        "policy": {"name": plan.method().name(), "value": value.value, "stderr": value.stderr, "guarantee": plan.guarantee()},
        "certified_ratio": plan.certified_ratio(),
        "next": step_json(next(source, plan)?.as_ref()),
    }))
}

pub(crate) fn to_text(source: &Source, plan: &Plan<'_>) -> Result<String, Failure> {
    let method = if plan.bound().relaxed {
        "; from a Lagrangian relaxation"
    } else {
        ""
    };
    let rows = [
        ("Policy", plan.method().name().into()),
        (
            "Expected result",
            format!(
                "{} ({})",
                estimate(plan.value()),
                result_noun(source.instance.objective())
            ),
        ),
        (
            "Bound",
            format!(
                "{} (no policy does better{method})",
                estimate(plan.bound().estimate)
            ),
        ),
        (
            "Certified ratio",
            plan.certified_ratio().map_or("none".into(), figure),
        ),
        (
            "Proven factor",
            plan.guarantee().map_or("none".into(), figure),
        ),
    ];
    Ok(format!(
        "Next: {}.\n{}\n\n{}",
        step_sentence(next(source, plan)?.as_ref()),
        certificate(plan),
        facts(rows)
    ))
}
