//! The sampled value against the whole decision graph. The test kit is not published, so these make
//! their own instances.
#![allow(clippy::unwrap_used)]

use cics_core::{Estimate, Random};
use cics_problems::Instance;
use serde_json::{Value, json};

use super::{Allowance, Lookahead};
use crate::{Method, Planner, solve};

const NAMES: [&str; 5] = ["a", "b", "c", "d", "e"];

/// Five boxes of the paper's three kinds, with three values each, in this `unit`.
fn boxes(seed: u64, unit: f64) -> Vec<Value> {
    let mut random = Random::new(seed, 0);
    let mut draw = |least: f64, most: f64| unit * (least + (most - least) * random.uniform());
    let kinds = [
        "optional_inspection",
        "partial_inspection",
        "weighing_scale",
    ];
    let boxes = NAMES.iter().zip(kinds.iter().cycle()).map(|(name, kind)| {
        let values = [draw(0.0, 30.0), draw(30.0, 70.0), draw(70.0, 100.0)];
        let value = json!({"type": "samples", "values": values});
        let mut fields = json!({"name": name, "type": kind, "value": value});
        if *kind == "partial_inspection" {
            fields["open_cost"] = json!(draw(8.0, 14.0));
            fields["peek_cost"] = json!(draw(3.0, 6.0));
        } else {
            fields["cost"] = json!(draw(2.0, 9.0));
        }
        fields
    });
    boxes.collect()
}

/// Every constraint, with each objective that it allows.
fn settings() -> impl Iterator<Item = (&'static str, Value)> {
    let by_name = |kind: &str, field: &str, rows: [&[u8]; 5]| json!({"type": kind, field: Value::from_iter(NAMES.into_iter().zip(rows))});
    let groups = |kind: &str, second: &[&str]| json!({"type": kind, "groups": [{"members": NAMES[..2], "k": 1}, {"members": second, "k": 2}]});
    let pairs: [&[u8]; 5] = [&[0, 1], &[1, 2], &[0, 2], &[2, 3], &[1, 3]];
    let matroids = [
        json!({"type": "uniform", "k": 1}),
        json!({"type": "uniform", "k": 2}),
        groups("partition", &NAMES[2..]),
        groups("laminar", &NAMES),
        by_name("graphic", "edges", pairs),
        by_name("linear", "vectors", pairs),
        by_name("transversal", "slots", [&[0], &[0, 1], &[1], &[1, 2], &[2]]),
    ];
    let others = [
        ("maximize", by_name("matching", "edges", pairs)),
        ("minimize", by_name("set_cover", "covers", pairs)),
        (
            "minimize",
            by_name(
                "facility_location",
                "distances",
                [&[0, 90], &[20, 70], &[45, 45], &[60, 30], &[90, 0]],
            ),
        ),
    ];
    let both =
        |matroid: Value| ["minimize", "maximize"].map(|objective| (objective, matroid.clone()));
    matroids.into_iter().flat_map(both).chain(others)
}

/// The sampled loss, which is checked against the exact one, and its distance from the bound.
fn checked_regret(file: &Value) -> Estimate {
    let instance = Instance::from_json(&file.to_string()).unwrap();
    let paper = solve(&instance, Method::Paper, 1).unwrap();
    let lookahead = Lookahead::new(
        &instance,
        paper.surrogates(),
        &paper.policy.committed,
        &Planner::new(Method::Lookahead, 1),
        Allowance::FULL,
    )
    .unwrap();
    let sampled = lookahead.sample_regrets(20_000, 1).unwrap();
    let exact = lookahead
        .follow_graph(usize::MAX, usize::MAX)
        .unwrap()
        .unwrap();
    assert!(
        (sampled.value - exact).abs() <= 4.5 * sampled.stderr + 1e-9,
        "{sampled:?} is not {exact}"
    );
    let bound = instance.objective().signed(paper.bound().estimate.value);
    Estimate::new(sampled.value - bound, sampled.stderr)
}

#[test]
fn sampled_regrets_agree_with_the_whole_graph() {
    for ((objective, constraint), seed) in settings().zip(0..) {
        checked_regret(
            &json!({"objective": objective, "constraint": constraint, "alternatives": boxes(seed, 1.0)}),
        );
    }
}

#[test]
fn regrets_that_follow_a_rare_outcome_are_found() {
    let mut found = 0;
    for seed in 0..12 {
        // The dear boxes matter only if one cheap box fails, or if both of two do.
        let (count, chance) = if seed % 2 == 0 { (1, 1e-8) } else { (2, 1e-4) };
        let value = json!({"type": "discrete", "values": [1, 1e12], "probabilities": [1.0 - chance, chance]});
        let cheap =
            |i| json!({"name": format!("cheap {i}"), "type": "pandora", "cost": 1, "value": value});
        let mut alternatives = boxes(seed, 1e9);
        alternatives.extend((0..count).map(cheap));
        let regret =
            checked_regret(&json!({"objective": "minimize", "alternatives": alternatives}));
        found += usize::from(regret.value > 0.01 && regret.stderr < 0.2 * regret.value);
    }
    assert!(found >= 8, "only {found} had a clear regret");
}
