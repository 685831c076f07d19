//! One HTML page that needs no network.

mod charts;
mod tree;

use std::path::Path;

use cics_core::Estimate;
use cics_plan::{Limits, Method, Plan};
use minijinja::value::Serde;
use serde_json::{Value, json};

use crate::args::{Planning, TrialCount};
use crate::files::{is_stdin, write_atomically};
use crate::output::{Failure, Output};
use crate::source::Source;
use crate::text::{estimate, figure, percent, plain, short};
use crate::words::{certificate, result_noun, step_sentence};
use crate::{inspect, simulate, solve};

const FIRST_ROWS: usize = 15;
const MOST_ROWS: usize = 2000;
/// Lookahead and the exact search join the comparison up to this many alternatives.
const MOST_SEARCHED: usize = 12;
const SEARCH_MEMORY: usize = 8 << 20;

pub(crate) fn run(
    file: &Path,
    output: &Path,
    planning: Planning,
    count: TrialCount,
    out: &mut Output,
) -> Result<(), Failure> {
    let source = Source::open(file)?;
    if file
        .canonicalize()
        .is_ok_and(|file| output.canonicalize().is_ok_and(|output| output == file))
    {
        return Err(Failure::at(
            &source.name,
            "the report would replace the instance; give -o another name",
        ));
    }
    let plan = source.solve(planning.method(), planning.seed)?;
    let (report, verdict) = simulate::play(&source, &plan, count, planning.seed)?;
    let (instance, order) = (&source.instance, inspect::by_index(&source, &plan));
    let rows = order.iter().take(MOST_ROWS).map(|&i| {
        let (surrogate, kind) = (
            &plan.surrogates()[i],
            instance.models()[i].kind().replace('_', " "),
        );
        let alone = figure(surrogate.values().mean());
        json!([
            short(&instance.names()[i]),
            kind,
            figure(surrogate.index()),
            alone,
            percent(report.chosen[i])
        ])
    });
    let rows: Vec<_> = rows.collect();
    let drawn = &order[..order.len().min(charts::COLOURS.len())];
    let legend = drawn.iter().zip(charts::COLOURS).map(|(&i, (red, green, blue))| {
        json!({"name": short(&instance.names()[i]), "colour": format!("#{red:02x}{green:02x}{blue:02x}")})
    });
    let context = json!({
        "title": file.file_name().filter(|_| !is_stdin(file)).map(|name| plain(&name.to_string_lossy())),
        "description": instance.description(),
        "next": step_sentence(solve::next(&source, &plan)?.as_ref()),
        "certificate": certificate(&plan),
        "noun": result_noun(instance.objective()),
        "policy": plan.method().name(),
        "value": estimate(plan.value()),
        "bound": estimate(plan.bound().estimate),
        "relaxed": plan.bound().relaxed,
        "accepted": instance.accepted().iter().map(|&i| short(&instance.names()[i])).collect::<Vec<_>>(),
        "first_rows": rows[..rows.len().min(FIRST_ROWS)],
        "more_rows": rows[rows.len().min(FIRST_ROWS)..],
        "unlisted": order.len() - rows.len(),
        "tree": tree::tree(instance, source.check(plan.player())?, planning.seed),
        "curves": (!drawn.is_empty()).then(|| charts::curves(&drawn.iter().map(|&i| &plan.surrogates()[i]).collect::<Vec<_>>())),
        "legend": Value::from_iter(legend),
        "water": water(&source, &order),
        "histogram": charts::histogram(&report),
        "trials": report.trials,
        "mean": estimate(report.mean),
        "information_cost": figure(report.information_cost),
        "low": figure(report.quantile(0.05)),
        "high": figure(report.quantile(0.95)),
        "verdict": simulate::verdict_words(verdict),
        "policies": comparison(&source, &plan, planning.seed),
    });
    // The name's extension turns escaping on.
    let page = source.check(minijinja::Environment::new().render_named_str(
        "page.html",
        include_str!("page.html"),
        Serde(&context),
    ))?;
    if is_stdin(output) {
        out.line(page)?;
    } else {
        write_atomically(output, page.as_bytes())?;
        let name = output.display().to_string();
        if out.json {
            out.object(&json!({"report": name, "verdict": verdict.name()}))?
        } else {
            out.line(format_args!("Wrote {}", plain(&name)))?
        }
    }
    if verdict.passed() {
        Ok(())
    } else {
        Err(Failure::Verdict)
    }
}

/// The picture for the best alternative that has a step to take, explored in the way that gives it
/// its index.
fn water(source: &Source, order: &[usize]) -> Option<Value> {
    let objective = source.instance.objective();
    order.iter().take(FIRST_ROWS).find_map(|&i| {
        let model = &source.instance.models()[i];
        let lottery = model.best_reply(objective, objective.signed(f64::MIN)).ok()?;
        let chain = Some(&lottery.members()[0].1).filter(|chain| !chain.links().is_empty())?;
        let accepted = cics_amortize::accepted_values(model, &chain.commitment()).ok()?;
        let chart = charts::water(&accepted, chain.surrogate())?;
        Some(json!({"name": short(&source.instance.names()[i]), "index": figure(chain.surrogate().index()), "chart": chart}))
    })
}

fn comparison(source: &Source, plan: &Plan<'_>, seed: u64) -> Value {
    let is_small = source.instance.models().len() <= MOST_SEARCHED
        && source.instance.constraint().as_laminar().is_some();
    let methods = [Method::Paper, Method::Tuned, Method::Lookahead].into_iter();
    let values = methods
        .filter(|&method| is_small || method != Method::Lookahead || method == plan.method())
        .filter_map(|method| {
            let summary = |plan: &Plan<'_>| (method.name(), plan.value(), plan.guarantee());
            if method == plan.method() {
                Some(summary(plan))
            } else {
                source.solve(method, seed).ok().as_ref().map(summary)
            }
        });
    let optimum = is_small.then(|| {
        cics_plan::exact(
            &source.instance,
            Limits::default().with_memory(SEARCH_MEMORY),
        )
        .ok()
    });
    let optimum = optimum
        .flatten()
        .filter(|optimum| optimum.is_optimal())
        .map(|optimum| ("optimum", Estimate::exact(optimum.value()), Some(1.0)));
    let (values, bound): (Vec<_>, _) =
        (values.chain(optimum).collect(), plan.bound().estimate.value);
    let distance = |value: Estimate| {
        Some((value.value - bound).abs())
            .filter(|far| *far > cics_core::tolerance::AGREEMENT * bound.abs())
            .unwrap_or(0.0)
    };
    let widest = values
        .iter()
        .map(|own| distance(own.1))
        .fold(f64::MIN_POSITIVE, f64::max);
    Value::from_iter(values.into_iter().map(|(name, value, guarantee)| {
        json!({
            "name": name, "value": estimate(value), "guarantee": guarantee.map_or("none".into(), figure),
            "distance": figure(distance(value)), "bar": (100.0 * distance(value) / widest).round(),
        })
    }))
}
