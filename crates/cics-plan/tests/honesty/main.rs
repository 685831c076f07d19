//! Inputs on which a confident number could be wrong.
#![allow(clippy::unwrap_used)]

mod best;
mod copies;
mod exactly;
mod own;
mod play;
mod rare;
mod units;

use cics_matroid::Constraint;
use cics_plan::{Limits, Method, exact, solve};
use cics_problems::{Instance, Model};
use cics_sim::Trials;
use cics_testkit::{assert_at_most, assert_close, followed};
use serde_json::Value;

const MIXED: [&str; 4] = [
    "mdp",
    "optional_inspection",
    "partial_inspection",
    "weighing_scale",
];

fn read(file: &Value) -> Instance {
    Instance::from_json(&file.to_string()).unwrap()
}

fn numbered(models: impl IntoIterator<Item = Model>, constraint: Constraint) -> Instance {
    let named = (0..).zip(models).map(|(i, model)| (format!("x{i}"), model));
    Instance::new(named, constraint).unwrap()
}

/// Holds every method and the search against brute force, where `set_cost` says what is feasible.
fn assert_all_are_right(instance: &Instance, set_cost: impl Fn(&[usize]) -> Option<f64>) {
    let (models, objective) = (instance.models(), instance.objective());
    let best = cics_testkit::optimum(models, objective, &set_cost);
    let loss = |value| objective.signed(value);
    for &method in Method::ALL {
        let plan = solve(instance, method, 1).unwrap();
        let value = plan.value().value;
        assert_at_most(loss(plan.bound().estimate.value), loss(best));
        assert_at_most(loss(best), loss(value));
        assert_at_most((value - best).abs(), plan.distance());
        if let Some(factor) = plan.guarantee() {
            assert_at_most(loss(value), loss(factor * best));
        }
        if plan.is_optimal() {
            assert_close(value, best);
        }
        let mut lotteries = plan.commitments().unwrap_or_default().iter();
        if lotteries.all(|lottery| lottery.members().len() == 1) {
            assert_close(
                followed(models, objective, &set_cost, plan.player().unwrap()),
                value,
            );
        }
        assert!(plan.simulate(Trials::new(2000, 1)).unwrap().1.passed());
    }
    let found = exact(instance, Limits::default()).unwrap();
    assert!(found.is_optimal());
    assert_close(found.interval().0, best);
    assert_close(found.interval().1, best);
    let played = found.simulate(Trials::new(2000, 1)).unwrap().mean;
    assert_at_most((played.value - best).abs(), 4.5 * played.stderr);
}
