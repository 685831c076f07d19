//! The tables of how far each policy is from the optimum.

use cics_core::Objective;
use cics_plan::{Limits, Method, Plan, exact, solve};
use cics_problems::Instance;
use cics_testkit::{BOXES, OBJECTIVES, close_race, tangle};
use serde_json::Value;

use crate::{Result, workspace};

const PAGE: &str = "docs/methods.md";
const SMALL: &str = "| Family | Objective | `paper` | `tuned` | `lookahead` | `best` |\n|---|---|--:|--:|--:|--:|\n";
const LARGE: &str = "| Instance | Objective | `paper` | `tuned` | `lookahead` | `best` |\n|---|---|--:|--:|--:|--:|\n";
const METHODS: [Method; 4] = [
    Method::Paper,
    Method::Tuned,
    Method::Lookahead,
    Method::Best,
];

/// Each method's mean and worst `gap` over some files. A dash stands for a refusal.
fn row(
    name: &str,
    files: impl Iterator<Item = Value>,
    gap: impl Fn(&Plan<'_>) -> Result<f64>,
) -> Result<String> {
    let read = |file: Value| Instance::from_json(&file.to_string());
    let instances = files
        .map(read)
        .collect::<std::result::Result<Vec<_>, _>>()?;
    let objective = instances.first().ok_or("no instance")?.objective();
    let mut row = format!("| {} | {} |", name.replace('_', " "), objective.name());
    for method in METHODS {
        let plans = instances.iter().map(|instance| solve(instance, method, 1));
        let plans = match plans.collect::<std::result::Result<Vec<_>, _>>() {
            Err(cics_plan::Error::TooLargeForLookahead { .. }) => {
                row += " – |";
                continue;
            }
            plans => plans?,
        };
        let gaps = plans.iter().map(&gap).collect::<Result<Vec<_>>>()?;
        let mean = 100.0 * gaps.iter().sum::<f64>() / gaps.len() as f64;
        let worst = 100.0 * gaps.into_iter().fold(0.0, f64::max);
        row += &format!(" {mean:.3}% ({worst:.2}%) |");
    }
    Ok(row + "\n")
}

fn races() -> impl Iterator<Item = (&'static str, Objective)> {
    BOXES
        .into_iter()
        .flat_map(|kind| OBJECTIVES.map(|objective| (kind, objective)))
}

/// The distance from the optimum.
fn small() -> Result<String> {
    let gap = |plan: &Plan<'_>| {
        let best = exact(plan.instance(), Limits::default())?.value();
        Ok((plan.value().value / best - 1.0).abs())
    };
    let rows = races().map(|(kind, objective)| {
        let files =
            (0..100).map(|seed| close_race(seed, objective, kind, 4, 1 + seed as usize % 2, 4));
        row(kind, files, gap)
    });
    rows.collect()
}

/// The distance that the answer itself certifies.
fn large() -> Result<String> {
    let gap = |plan: &Plan<'_>| Ok(plan.distance() / plan.bound().estimate.value);
    let races = races().map(|(kind, objective)| {
        let files = (0..5).map(|seed| close_race(seed, objective, kind, 30, 10, 4));
        row(&format!("10 of 30, {kind}"), files, gap)
    });
    let beyond = ["matching", "set_cover", "facility_location", "knapsack"].map(|constraint| {
        let files = (0..5).map(|seed| tangle(seed, &["pandora"], constraint, 60));
        row(&format!("60 boxes, {constraint}"), files, gap)
    });
    races.chain(beyond).collect()
}

fn read_page() -> Result<String> {
    Ok(std::fs::read_to_string(workspace().join(PAGE))?.replace("\r\n", "\n"))
}

/// `page` with `rows` under `header`.
fn replaced(page: &str, header: &str, rows: &str) -> Result<String> {
    let (before, rest) = page
        .split_once(header)
        .ok_or("the page has no table to replace")?;
    let lines = rest.split_inclusive('\n');
    let after: String = lines.skip_while(|line| line.starts_with('|')).collect();
    Ok(format!("{before}{header}{rows}{after}"))
}

pub(crate) fn run() -> Result<()> {
    let (small, large) = (small()?, large()?);
    let page = replaced(&replaced(&read_page()?, SMALL, &small)?, LARGE, &large)?;
    std::fs::write(workspace().join(PAGE), page)?;
    println!("Wrote the tables in {PAGE}");
    Ok(())
}

/// The large table takes minutes, so it is left to `cargo xtask gaps`.
#[test]
fn the_committed_small_table_is_fresh() -> Result<()> {
    let page = read_page()?;
    assert!(
        page == replaced(&page, SMALL, &small()?)?,
        "run `cargo xtask gaps`"
    );
    Ok(())
}
