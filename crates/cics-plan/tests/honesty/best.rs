//! The policy `best`, where its search closes and where it does not.

use cics_core::Interrupt;
use cics_core::Objective::{Maximize, Minimize};
use cics_plan::{Error, Limits, Method, Plan, Planner, Status, Winner, exact, exact_until, solve};
use cics_problems::Instance;
use cics_sim::Trials;
use cics_testkit::{
    BOXES, OBJECTIVES, assert_at_most, assert_close, close_race, every_setting, followed, instance,
    optimum, tangle,
};
use serde_json::json;

use crate::{MIXED, read};

const BEYOND: [&str; 4] = ["matching", "set_cover", "facility_location", "knapsack"];

fn best(instance: &Instance, effort: f64) -> Plan<'static> {
    Planner::new(Method::Best, 1)
        .with_effort(effort)
        .solve(instance)
        .unwrap()
}

/// What the plan's player really gets, over every outcome.
fn played(plan: &Plan<'_>) -> f64 {
    let (models, constraint) = (plan.instance().models(), plan.instance().constraint());
    let set_cost = |members: &[usize]| constraint.set_cost(members);
    followed(
        models,
        constraint.objective(),
        set_cost,
        plan.player().unwrap(),
    )
}

fn brute_force(instance: &Instance) -> f64 {
    let set_cost = |members: &[usize]| instance.constraint().set_cost(members);
    optimum(instance.models(), instance.objective(), set_cost)
}

#[test]
fn it_is_optimal_on_small_instances() {
    for ((objective, constraint), seed) in every_setting().zip(0..) {
        let instance = read(&instance(seed, objective, &MIXED, constraint, 4, 3));
        let (plan, truth) = (best(&instance, 1.0), brute_force(&instance));
        assert!(plan.is_optimal() && plan.value().is_exact() && plan.guarantee() == Some(1.0));
        for value in [plan.value().value, plan.optimum().0, plan.optimum().1] {
            assert_close(value, truth);
        }
        assert!(plan.simulate(Trials::new(2000, 1)).unwrap().1.passed());
    }
}

#[test]
fn with_too_little_effort_its_value_and_interval_are_still_true() {
    let mut winners = Vec::new();
    for seed in 0..36 {
        let (objective, kind) = (OBJECTIVES[seed as usize % 2], BOXES[seed as usize % 3]);
        let file = match BEYOND.get(seed as usize % 9) {
            Some(constraint) => tangle(seed, &["pandora", "fixed"], constraint, 12),
            None if seed % 9 > 6 => close_race(seed, objective, BOXES[seed as usize % 2], 11, 4, 3),
            None => close_race(seed, objective, kind, 5, 2, 3),
        };
        let instance = read(&file);
        let truth = (instance.models().len() <= 5).then(|| brute_force(&instance));
        let tuned = solve(&instance, Method::Tuned, 1).unwrap();
        for effort in [1e-4, 3e-4, 1e-3, 1e-2] {
            let (plan, loss) = (best(&instance, effort), |value| {
                instance.objective().signed(value)
            });
            let (value, winner) = (plan.value(), plan.winner().unwrap());
            assert_at_most(loss(value.value), loss(tuned.value().value));
            if winner != Winner::Tuned {
                assert_at_most((value.value - played(&plan)).abs(), 4.5 * value.stderr);
            }
            if let Some(truth) = truth {
                assert_at_most(plan.optimum().0 - 4.5 * value.stderr, truth);
                assert_at_most(truth, plan.optimum().1 + 4.5 * value.stderr);
            }
            winners.push(winner);
        }
    }
    for winner in [
        Winner::Exact,
        Winner::Search,
        Winner::Lookahead,
        Winner::Optimistic,
    ] {
        assert!(winners.contains(&winner), "{winner:?} never wins");
    }
}

#[test]
fn the_optimistic_policy_narrows_the_gap_among_many_alternatives() {
    for (constraint, seed) in BEYOND.into_iter().zip(0..) {
        let instance = read(&tangle(seed, &["pandora", "chain"], constraint, 30));
        let (tuned, plan) = (
            solve(&instance, Method::Tuned, 1).unwrap(),
            best(&instance, 0.05),
        );
        assert_eq!(
            (plan.winner(), plan.bound().relaxed),
            (Some(Winner::Optimistic), false)
        );
        assert!(plan.distance() < 0.7 * tuned.distance(), "{constraint}");
        let (report, verdict) = plan.simulate(Trials::new(4000, 1)).unwrap();
        let doubt = 4.5 * report.mean.stderr.hypot(plan.value().stderr);
        assert!(verdict.passed() && (report.mean.value - plan.value().value).abs() < doubt);
    }
}

#[test]
fn many_known_values_and_a_few_unknown_ones_are_solved_exactly() {
    let kinds = [&["pandora"][..], &["fixed"; 9]].concat();
    let instance = read(&tangle(3, &kinds, "set_cover", 30));
    let plan = best(&instance, 1.0);
    assert!(
        plan.is_optimal()
            && plan.value().value < solve(&instance, Method::Tuned, 1).unwrap().value().value
    );
    assert_close(played(&plan), plan.value().value);
    assert_close(
        exact(&instance, Limits::default()).unwrap().value(),
        plan.value().value,
    );
}

#[test]
fn threads_change_no_digit() {
    for file in [
        close_race(1, Maximize, BOXES[1], 20, 6, 4),
        tangle(1, &["pandora"], "matching", 24),
    ] {
        let instance = read(&file);
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            let plan = pool.install(|| best(&instance, 0.03));
            (
                plan.value(),
                plan.optimum(),
                plan.winner(),
                plan.first_step(),
            )
        });
        assert_eq!(one, three);
    }
}

#[test]
fn an_interrupt_leaves_a_true_interval_and_no_plan() {
    let interrupt = Interrupt::default();
    interrupt.raise();
    for seed in 0..10 {
        let instance = read(&instance(
            seed,
            OBJECTIVES[seed as usize % 2],
            &["mdp"],
            "uniform",
            4,
            3,
        ));
        let found = exact_until(&instance, Limits::default(), &interrupt).unwrap();
        let (set_cost, truth) = (
            |own: &[usize]| instance.constraint().set_cost(own),
            brute_force(&instance),
        );
        assert_eq!(found.status(), Status::Interrupted);
        assert_at_most(found.interval().0, truth);
        assert_at_most(truth, found.interval().1);
        let player = found.player().unwrap();
        assert_close(
            followed(instance.models(), instance.objective(), set_cost, player),
            found.value(),
        );
        let planner = Planner::new(Method::Best, 1).with_interrupt(interrupt.clone());
        assert_eq!(planner.solve(&instance).unwrap_err(), Error::Interrupted);
    }
}

#[test]
fn an_effort_must_be_above_zero() {
    let instance = read(&close_race(1, Minimize, BOXES[0], 3, 1, 2));
    for effort in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let found = Planner::new(Method::Best, 1)
            .with_effort(effort)
            .solve(&instance);
        assert!(matches!(found, Err(Error::Effort(_))));
    }
    assert!(best(&instance, f64::MAX).is_optimal());
    assert_eq!(
        best(&instance, f64::MIN_POSITIVE).winner(),
        Some(Winner::Tuned)
    );
}

#[test]
fn a_knapsack_keeps_half_where_value_per_size_misleads() {
    let worth = |low: f64, high: f64| json!({"type": "samples", "values": [low, high]});
    let instance = read(&json!({
        "objective": "maximize",
        "constraint": {"type": "knapsack", "sizes": {"pin": 1, "piano": 100}, "capacity": 100},
        "alternatives": [
            {"name": "pin", "type": "pandora", "cost": 0, "value": worth(2.0, 3.0)},
            {"name": "piano", "type": "pandora", "cost": 1, "value": worth(80.0, 100.0)},
        ],
    }));
    let plan = solve(&instance, Method::Paper, 1).unwrap();
    assert_eq!((plan.value().value, plan.guarantee()), (89.0, Some(0.5)));
    assert_close(played(&plan), 89.0);
}

#[test]
fn boxes_are_simulated_as_the_general_policy_plays_them() {
    for seed in 0..40 {
        let objective = OBJECTIVES[seed as usize % 2];
        let mut file = instance(seed, objective, &["pandora"], "uniform", 14, 4);
        file["constraint"] = json!({"type": "uniform", "k": seed % 16, "exactly": seed % 4 < 2});
        // Whole costs and copies make ties, and the offset puts values on both sides of 0.
        file["alternatives"][0]["copies"] = json!(5);
        file["alternatives"][1]["cost"] = json!(0);
        let instance = read(&cics_testkit::rescaled(&file, 1.0, -50.0));
        let (plan, trials) = (
            solve(&instance, Method::Tuned, 1).unwrap(),
            Trials::new(300, seed),
        );
        let (checker, player) = (instance.constraint().checker(), plan.player().unwrap());
        let general =
            cics_sim::simulate(instance.models(), objective, &checker, &player, trials).unwrap();
        let quick = plan.play(trials).unwrap();
        assert_eq!(
            (&quick.chosen, quick.steps),
            (&general.chosen, general.steps)
        );
        assert_close(quick.mean.value, general.mean.value);
    }
}
