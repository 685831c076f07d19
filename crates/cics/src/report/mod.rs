//! HTML pages that need no network.

mod arm;
mod charts;
mod risk;
mod sweep;
mod tree;

use std::fmt;

use cics_core::Estimate;
use cics_plan::{Limits, Method, Plan};
use cics_problems::{Instance, Truths};
use cics_sim::Verdict;
use minijinja::value::Serde;
use serde_json::{Value, json};

use crate::answer::{by_index, result_noun, verdict_words};
use crate::limits::report::{FIRST_ROWS, MOST_ROWS, MOST_SEARCHED, SEARCH_MEMORY};
use crate::step::instruction;
use crate::text::{estimate, figure, percent, plain, short};
use crate::{Answer, Error, Explanation, Options, Problem, Remarks, Tree};

/// The answer of [`report`]. It prints as the page.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The whole page.
    pub html: String,
    /// Whether the simulation on the page agrees with what was stated.
    pub verdict: Verdict,
    /// Assumptions and warnings.
    #[serde(flatten)]
    pub remarks: Remarks,
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.html)
    }
}

/// One page to hand to a colleague: the advice and why, the alternatives, the first steps, the
/// simulated results with their risk, and the policies side by side.
///
/// ```
/// let problem = cics::Problem::from_json(cics::example("wildcatter")?.json)?;
/// let page = cics::report(&problem, &cics::Options::default().with_trials(1000), Some("Oil"))?;
/// assert!(page.html.contains("seismic"));
/// # Ok::<(), cics::Error>(())
/// ```
///
/// # Errors
/// As [`simulate`](crate::simulate).
pub fn report(problem: &Problem, options: &Options, title: Option<&str>) -> Result<Report, Error> {
    let truths = Truths::of(problem)?;
    page(&truths, &options.plan(truths.instance())?, options, title)
}

/// Fills in a template, and escapes all that it does not mark as safe.
fn render(template: &str, context: &Value) -> Result<String, Error> {
    let mut environment = minijinja::Environment::new();
    environment.add_global("head", include_str!("head.html"));
    // The name's extension turns escaping on.
    environment
        .render_named_str("page.html", template, Serde(context))
        .map_err(Error::new)
}

fn page(
    truths: &Truths,
    plan: &Plan<'_>,
    options: &Options,
    title: Option<&str>,
) -> Result<Report, Error> {
    let (answer, (played, verdict)) = (Answer::new(plan)?, options.play(plan)?);
    let played = risk::real_plays(truths, plan, options, played)?;
    // The progress that is shown is that of the plays.
    let quiet = options.clone().with_progress(|_, _| ());
    let why = Explanation::new(truths, plan, &quiet)?;
    let tree = Tree::new(plan, options, Tree::USUAL_DEPTH)?;
    let own_notes = |remarks: &Remarks| {
        remarks
            .assumptions
            .iter()
            .filter(|own| !answer.remarks.assumptions.contains(own))
            .cloned()
            .collect::<Vec<_>>()
    };
    let (instance, order) = (plan.instance(), by_index(plan));
    let name = |position: usize| short(&instance.names()[position]);
    let rows = order.iter().take(MOST_ROWS).map(|&position| {
        let (surrogate, kind) = (
            &plan.surrogates()[position],
            instance.models()[position].kind().replace('_', " "),
        );
        let alone = figure(surrogate.values().mean());
        json!([
            name(position),
            kind,
            figure(surrogate.index()),
            alone,
            percent(played.chosen[position])
        ])
    });
    let rows: Vec<_> = rows.collect();
    let drawn = &order[..order.len().min(charts::COLOURS.len())];
    let legend = drawn.iter().zip(charts::COLOURS).map(|(&position, (red, green, blue))| {
        json!({"name": name(position), "colour": format!("#{red:02x}{green:02x}{blue:02x}")})
    });
    let surrogates: Vec<_> = drawn
        .iter()
        .map(|&position| &plan.surrogates()[position])
        .collect();
    let context = json!({
        "title": title.map(plain),
        "description": instance.description(),
        "next": instruction(answer.next.as_ref()),
        "certificate": answer.certificate(),
        "assumptions": answer.remarks.assumptions,
        "warnings": answer.remarks.warnings.iter().take(FIRST_ROWS).map(|warning| plain(warning)).collect::<Vec<_>>(),
        "noun": result_noun(instance.objective()),
        "policy": plan.method().name(),
        "value": estimate(plan.value()),
        "bound": estimate(plan.bound().estimate),
        "searched": plan.is_searched(),
        "relaxed": plan.bound().relaxed,
        "accepted": instance.accepted().iter().map(|&position| name(position)).collect::<Vec<_>>(),
        "first_rows": rows[..rows.len().min(FIRST_ROWS)],
        "more_rows": rows[rows.len().min(FIRST_ROWS)..],
        "unlisted": order.len() - rows.len(),
        "why": why.sentences(),
        "steps_heading": why.heading(),
        "steps": Vec::from_iter(why.rows()),
        "why_notes": own_notes(&why.answer.remarks),
        "tree": tree::lists(&tree.root),
        "tree_notes": own_notes(&tree.remarks),
        "curves": (!drawn.is_empty()).then(|| charts::curves(&surrogates)),
        "legend": Value::from_iter(legend),
        "arm": arm::picture(plan, &order),
        "water": water(instance, &order),
        "histogram": charts::histogram(&played),
        "trials": played.trials,
        "mean": estimate(played.mean),
        "information_cost": figure(played.information_cost),
        "low": figure(played.quantile(0.05)),
        "high": figure(played.quantile(0.95)),
        "risk": risk::sentences(&played, why.without_information),
        "verdict": verdict_words(verdict),
        "policies": comparison(plan, options),
    });
    Ok(Report {
        html: render(include_str!("page.html"), &context)?,
        verdict,
        remarks: answer.remarks,
    })
}

/// The picture for the best alternative that has a step to take, explored in the way that gives it
/// its index.
fn water(instance: &Instance, order: &[usize]) -> Option<Value> {
    let objective = instance.objective();
    order.iter().take(FIRST_ROWS).find_map(|&position| {
        let model = &instance.models()[position];
        let lottery = model
            .best_reply(objective, objective.signed(f64::MIN))
            .ok()?;
        let chain = Some(&lottery.members()[0].1).filter(|chain| !chain.links().is_empty())?;
        let accepted = cics_amortize::accepted_values(model, &chain.commitment()).ok()?;
        let (name, chart) = (
            short(&instance.names()[position]),
            charts::water(&accepted, chain.surrogate())?,
        );
        Some(json!({"name": name, "index": figure(chain.surrogate().index()), "chart": chart}))
    })
}

fn comparison(plan: &Plan<'_>, options: &Options) -> Value {
    let instance = plan.instance();
    let is_small =
        instance.models().len() <= MOST_SEARCHED && instance.constraint().as_laminar().is_some();
    let summary = |plan: &Plan<'_>| {
        (
            plan.method().name(),
            plan.value(),
            plan.guarantee(),
            match plan.is_searched() {
                true => plan.distance_from_bound(plan.value().value),
                false => plan.distance(),
            },
        )
    };
    let rows = Method::ALL.iter().filter_map(|&method| {
        if method == plan.method() {
            return Some(summary(plan));
        }
        let is_quick = is_small || [Method::Paper, Method::Tuned].contains(&method);
        is_quick
            .then(|| options.clone().with_policy(method).plan(instance).ok())?
            .as_ref()
            .map(summary)
    });
    let optimum = is_small
        .then(|| cics_plan::exact(instance, Limits::default().with_memory(SEARCH_MEMORY)).ok());
    let optimum = optimum
        .flatten()
        .filter(|optimum| optimum.is_optimal())
        .map(|optimum| {
            let distance = plan.distance_from_bound(optimum.value());
            (
                "optimum",
                Estimate::exact(optimum.value()),
                Some(1.0),
                distance,
            )
        });
    let rows: Vec<_> = rows.chain(optimum).collect();
    let widest = rows
        .iter()
        .map(|row| row.3)
        .fold(f64::MIN_POSITIVE, f64::max);
    Value::from_iter(rows.into_iter().map(|(name, value, guarantee, distance)| {
        json!({
            "name": name, "value": estimate(value), "guarantee": guarantee.map_or("none".into(), figure),
            "distance": figure(distance), "bar": (100.0 * distance / widest).round(),
        })
    }))
}
