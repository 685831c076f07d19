use std::mem::ManuallyDrop;
use std::path::Path;
use std::time::{Duration, Instant};

use cics_plan::{Claim, Plan};
use cics_problems::EXAMPLES;
use cics_sim::{Report, Trials, Verdict};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};

use crate::args::{Planning, TrialCount};
use crate::output::{Failure, Output};
use crate::solve;
use crate::source::Source;
use crate::text::{estimate, facts, figure, percent, short, table};
use crate::words::estimate_json;

const CLAIM_TRIALS: u64 = 100_000;
const QUANTILES: [f64; 5] = [0.05, 0.25, 0.5, 0.75, 0.95];
const MOST_LISTED: usize = 12;
/// A run shorter than this shows no progress bar.
const QUIET_TIME: Duration = Duration::from_millis(500);

/// Simulates `plan`, with a progress bar if standard error is a terminal.
pub(crate) fn play(
    source: &Source,
    plan: &Plan<'_>,
    count: TrialCount,
    seed: u64,
) -> Result<(Report, Verdict), Failure> {
    let count = count.trials.unwrap_or_else(|| plan.usual_trials());
    let style =
        ProgressStyle::with_template("{bar:40} {percent}% of {human_len} trials, {eta} left");
    let bar =
        ProgressBar::new(count).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let (began, unshown) = (Instant::now(), std::sync::atomic::AtomicU64::new(0));
    let advance = |done: u64| {
        let ordering = std::sync::atomic::Ordering::Relaxed;
        if began.elapsed() < QUIET_TIME {
            _ = unshown.fetch_add(done, ordering)
        } else {
            bar.inc(done + unshown.swap(0, ordering))
        }
    };
    let trials = Trials::new(count, seed);
    let result = plan.simulate(if bar.is_hidden() {
        trials
    } else {
        trials.with_progress(&advance)
    });
    bar.finish_and_clear();
    source.check(result)
}

pub(crate) fn verdict_words(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Pass => {
            "pass (the mean agrees with the bound, the proven factor and the expected result)"
        }
        Verdict::BeatsBound => "fail (the mean is better than the bound)",
        Verdict::MissesGuarantee => "fail (the mean is worse than the proven factor allows)",
        _ => "fail (the mean differs from the expected result)",
    }
}

/// The result as JSON or as text, and whether it passed.
fn simulated(
    source: &Source,
    planning: Planning,
    count: TrialCount,
    as_json: bool,
) -> Result<(Value, bool), Failure> {
    let plan = ManuallyDrop::new(source.solve(planning.method(), planning.seed)?);
    let (report, verdict) = play(source, &plan, count, planning.seed)?;
    let mut chosen: Vec<_> = source
        .instance
        .names()
        .iter()
        .zip(&report.chosen)
        .filter(|own| *own.1 > 0.0)
        .collect();
    chosen.sort_by(|a, b| b.1.total_cmp(a.1));
    if !as_json {
        let text = format!(
            "{}\n\n{}",
            solve::to_text(source, &plan)?,
            to_text(&report, verdict, planning.seed, &chosen)
        );
        return Ok((text.into(), verdict.passed()));
    }
    let mut fields = solve::to_json(source, &plan)?;
    let more = [
        ("trials", json!(report.trials)),
        ("seed", json!(planning.seed)),
        ("mean", json!(report.mean.value)),
        ("stderr", json!(report.mean.stderr)),
        ("verdict", json!(verdict.name())),
        ("information_cost", json!(report.information_cost)),
        ("selected_value", json!(report.selected_value)),
        ("set_cost", json!(report.set_cost)),
        ("steps", json!(report.steps)),
        (
            "quantiles",
            Value::from_iter(
                QUANTILES.map(|share| json!({"share": share, "value": report.quantile(share)})),
            ),
        ),
        (
            "chosen",
            Value::from_iter(
                chosen
                    .iter()
                    .map(|(name, share)| json!({"name": name, "share": share})),
            ),
        ),
    ];
    more.into_iter()
        .for_each(|(key, value)| fields[key] = value);
    Ok((fields, verdict.passed()))
}

fn to_text(report: &Report, verdict: Verdict, seed: u64, chosen: &[(&String, &f64)]) -> String {
    let quantiles =
        QUANTILES.map(|share| format!("{}: {}", percent(share), figure(report.quantile(share))));
    let rows = [
        Some((
            "Simulated mean",
            format!(
                "{} ({} trials, seed {seed})",
                estimate(report.mean),
                report.trials
            ),
        )),
        Some(("Selected value", figure(report.selected_value))),
        Some(("Information cost", figure(report.information_cost))),
        (report.set_cost != 0.0).then(|| ("Distances", figure(report.set_cost))),
        Some(("Quantiles", quantiles.join(", "))),
        Some(("Verdict", verdict_words(verdict).into())),
    ];
    let mut text = facts(rows.into_iter().flatten());
    if !chosen.is_empty() {
        let rows = chosen
            .iter()
            .take(MOST_LISTED)
            .map(|(name, share)| [short(name), percent(**share)]);
        text += &format!("\n\n{}", table(["Alternative", "Selected>"], rows));
    }
    if chosen.len() > MOST_LISTED {
        text += &format!(
            "\n... and {} more; --json lists them all",
            chosen.len() - MOST_LISTED
        );
    }
    text
}

fn finish(result: &Value, passed: bool, out: &mut Output) -> Result<(), Failure> {
    let written = if let Value::String(text) = result {
        out.line(text)
    } else {
        out.object(result)
    };
    if passed {
        written
    } else {
        Err(Failure::Verdict)
    }
}

pub(crate) fn run(
    file: &Path,
    planning: Planning,
    count: TrialCount,
    out: &mut Output,
) -> Result<(), Failure> {
    let (result, passed) = simulated(&*Source::open(file)?, planning, count, out.json)?;
    finish(&result, passed, out)
}

/// The claims table, and then the drug portfolio.
pub(crate) fn run_claims(
    planning: Planning,
    count: TrialCount,
    out: &mut Output,
) -> Result<(), Failure> {
    let trials = count.trials.unwrap_or(CLAIM_TRIALS);
    let claims = cics_plan::claims(Trials::new(trials, planning.seed))
        .map_err(|error| Failure::at("claims", error))?;
    let drugs = Source::parse(EXAMPLES[0].name, EXAMPLES[0].json)?;
    let (mut result, portfolio_passed) = simulated(&drugs, planning, count, out.json)?;
    let passed = portfolio_passed && claims.iter().all(|claim| claim.passed);
    let verdict = |passed: bool| if passed { "pass" } else { "fail" };
    if let Value::String(portfolio) = &mut result {
        let row = |claim: &Claim| {
            let (ratio, factor) = (
                format!("{:.4} ± {:.4}", claim.ratio.value, claim.ratio.stderr),
                claim.factor.map(|own| format!("{own:.4}")),
            );
            let words = [
                claim.name,
                &claim.statement,
                claim.instance,
                &figure(claim.bound),
                factor.as_deref().unwrap_or("-"),
                &ratio,
                verdict(claim.passed),
            ];
            words.map(String::from)
        };
        let table = table(
            [
                "Claim",
                "Says",
                "Instance",
                "Bound>",
                "Factor>",
                "Mean / bound>",
                "Verdict",
            ],
            claims.iter().map(row),
        );
        *portfolio = format!(
            "The paper's claims, each played {trials} times\n\n{table}\n\n{}\nIn $M, from published costs and success rates and an assumed payoff of 400.\n\n{portfolio}",
            EXAMPLES[0].summary
        );
    } else {
        result["verdict"] = json!(verdict(passed));
        result["claims"] = Value::from_iter(claims.iter().map(|claim| {
            json!({
                "name": claim.name, "statement": claim.statement, "instance": claim.instance, "bound": claim.bound,
                "factor": claim.factor, "ratio": estimate_json(claim.ratio), "verdict": verdict(claim.passed),
            })
        }));
    }
    finish(&result, passed, out)
}
