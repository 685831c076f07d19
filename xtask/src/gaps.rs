//! The table of how far each policy is from the optimum.

use cics_plan::{Limits, Method, exact, solve};
use cics_problems::Instance;
use cics_testkit::{BOXES, OBJECTIVES, close_race};

use crate::{Result, workspace};

const PAGE: &str = "docs/methods.md";
const HEADER: &str =
    "| Family | Objective | `paper` | `tuned` | `lookahead` |\n|---|---|--:|--:|--:|\n";
const INSTANCES: u64 = 100;
const METHODS: [Method; 3] = [Method::Paper, Method::Tuned, Method::Lookahead];

fn table() -> Result<String> {
    let mut table = String::from(HEADER);
    for (kind, objective) in BOXES
        .into_iter()
        .flat_map(|kind| OBJECTIVES.map(|objective| (kind, objective)))
    {
        let mut gaps = [(0.0, 0.0_f64); 3];
        for seed in 0..INSTANCES {
            let instance = Instance::from_json(
                &close_race(seed, objective, kind, 4, 1 + seed as usize % 2, 4).to_string(),
            )?;
            let best = exact(&instance, Limits::default())?.value();
            for ((mean, worst), method) in gaps.iter_mut().zip(METHODS) {
                let gap = 100.0 * (solve(&instance, method, 1)?.value().value / best - 1.0).abs();
                (*mean, *worst) = (*mean + gap / INSTANCES as f64, worst.max(gap));
            }
        }
        let cells = gaps
            .map(|(mean, worst)| format!("{mean:.3}% ({worst:.2}%)"))
            .join(" | ");
        table += &format!(
            "| {} | {} | {cells} |\n",
            kind.replace('_', " "),
            objective.name()
        );
    }
    Ok(table)
}

/// The page as it is, and as it should be.
fn pages() -> Result<(String, String)> {
    let page = std::fs::read_to_string(workspace().join(PAGE))?.replace("\r\n", "\n");
    let (before, rest) = page
        .split_once(HEADER)
        .ok_or("the page has no table to replace")?;
    let after: String = rest
        .split_inclusive('\n')
        .skip_while(|line| line.starts_with('|'))
        .collect();
    let fresh = format!("{before}{}{after}", table()?);
    Ok((page, fresh))
}

pub(crate) fn run() -> Result<()> {
    std::fs::write(workspace().join(PAGE), pages()?.1)?;
    println!("Wrote the table in {PAGE}");
    Ok(())
}

#[test]
fn the_committed_table_is_fresh() -> Result<()> {
    let (page, fresh) = pages()?;
    assert!(page == fresh, "run `cargo xtask gaps`");
    Ok(())
}
