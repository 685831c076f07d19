//! Every policy against unpruned dynamic programming.
#![allow(clippy::unwrap_used)]

use std::time::Duration;

use cics_core::Objective::{self, Maximize, Minimize};
use cics_core::{Estimate, Step};
use cics_matroid::{Constraint, Laminar};
use cics_plan::{Limits, Method, Status, exact, solve};
use cics_problems::{Instance, Model, OptionalInspection, PartialInspection};
use cics_sim::Trials;
use cics_testkit::{
    BOXES, Dice, OBJECTIVES, assert_at_most, assert_close, close_race, every_setting, instance,
    optimum,
};
use serde_json::{Value, json};

const MIXED: [&str; 4] = [
    "mdp",
    "optional_inspection",
    "partial_inspection",
    "weighing_scale",
];
const METHODS: [Method; 3] = [Method::Paper, Method::Tuned, Method::Lookahead];

fn read(file: &Value) -> Instance {
    Instance::from_json(&file.to_string()).unwrap()
}

fn brute_force(instance: &Instance) -> f64 {
    optimum(instance.models(), instance.objective(), |set| {
        instance.constraint().set_cost(set)
    })
}

/// Small instances under every constraint. Some have negative values, and some repeat one
/// alternative.
fn small_instances(rounds: u64) -> impl Iterator<Item = Instance> {
    (0..rounds)
        .flat_map(|round| every_setting().map(move |setting| (round, setting)))
        .zip(0..)
        .map(|((round, (objective, limit)), seed)| {
            let mut file = instance(seed, objective, &MIXED, limit, 4, 3);
            if round % 3 == 1 {
                (1..4).for_each(|i| {
                    file["alternatives"][i]["value"]["values"][0] = json!(-30 * i as i32)
                });
            } else if round % 3 == 2 {
                file["alternatives"][0] = file["alternatives"][1 + seed as usize % 3].clone();
                file["alternatives"][0]["name"] = json!("x1");
            }
            read(&file)
        })
}

#[track_caller]
fn assert_agrees(simulated: Estimate, value: f64) {
    assert!(
        (simulated.value - value).abs() <= 4.5 * simulated.stderr + 1e-9 * value.abs(),
        "{simulated:?} is not {value}"
    );
}

#[test]
fn exact_equals_dynamic_programming_and_its_policy_earns_that() {
    for instance in small_instances(6) {
        let (found, want) = (
            exact(&instance, Limits::default().with_gap(0.0)).unwrap(),
            brute_force(&instance),
        );
        assert!(found.is_optimal());
        assert_close(found.interval().0, want);
        assert_close(found.interval().1, want);
        assert_agrees(found.simulate(Trials::new(5000, 1)).unwrap().mean, want);
    }
}

#[test]
fn exact_equals_dynamic_programming_on_close_races() {
    let settings = OBJECTIVES
        .into_iter()
        .flat_map(|objective| BOXES.map(|kind| (objective, kind)));
    for ((objective, kind), seed) in settings.cycle().zip(0..48) {
        let instance = read(&close_race(
            seed,
            objective,
            kind,
            5,
            1 + seed as usize / 6 % 3,
            3,
        ));
        assert_close(
            exact(&instance, Limits::default().with_gap(0.0))
                .unwrap()
                .value(),
            brute_force(&instance),
        );
    }
}

#[test]
fn bound_optimum_tuned_and_paper_come_in_that_order_and_each_policy_earns_its_value() {
    for instance in small_instances(3) {
        let (loss, best) = (
            |value: f64| instance.objective().signed(value),
            brute_force(&instance),
        );
        let [paper, tuned, lookahead] = METHODS.map(|method| solve(&instance, method, 1).unwrap());
        let order = [
            paper.bound().estimate.value,
            best,
            tuned.value().value,
            paper.value().value,
        ];
        order
            .windows(2)
            .for_each(|pair| assert_at_most(loss(pair[0]), loss(pair[1])));
        assert_at_most(loss(best), loss(lookahead.value().value));
        for plan in [paper, tuned, lookahead] {
            assert!(plan.value().is_exact());
            plan.guarantee()
                .inspect(|factor| assert_at_most(loss(plan.value().value), loss(factor * best)));
            let (report, verdict) = plan.simulate(Trials::new(5000, 1)).unwrap();
            assert!(verdict.passed());
            assert_agrees(report.mean, plan.value().value);
        }
    }
}

#[test]
fn a_search_that_is_cut_short_still_brackets_the_optimum() {
    let mut cut_short = 0;
    for instance in small_instances(2) {
        let want = brute_force(&instance);
        for limits in [
            Limits::default().with_memory(3000),
            Limits::default().with_time(Duration::ZERO),
        ] {
            let found = exact(&instance, limits).unwrap();
            assert_at_most(found.interval().0, want);
            assert_at_most(want, found.interval().1);
            let played = found.simulate(Trials::new(2000, 1)).unwrap().mean;
            assert_at_most(
                instance.objective().signed(played.value - found.value()),
                4.5 * played.stderr,
            );
            cut_short += usize::from(matches!(
                found.status(),
                Status::MemoryLimit | Status::TimeLimit
            ));
        }
    }
    assert!(cut_short > 10, "only {cut_short} were cut short");
}

#[test]
fn tuned_and_lookahead_are_close_to_the_optimum() {
    let settings = OBJECTIVES
        .into_iter()
        .flat_map(|objective| BOXES.map(|kind| (objective, kind)));
    let mut totals = [0.0; 3];
    for ((objective, kind), seed) in settings.cycle().zip(0..120) {
        let instance = read(&close_race(
            seed,
            objective,
            kind,
            4,
            1 + seed as usize / 6 % 2,
            3,
        ));
        let best = brute_force(&instance);
        totals.iter_mut().zip(METHODS).for_each(|(total, method)| {
            *total += (solve(&instance, method, 1).unwrap().value().value / best - 1.0).abs()
        });
    }
    let [paper, tuned, lookahead] = totals.map(|total| total / 120.0);
    assert!(
        paper > 0.01 && tuned < 0.003 && lookahead < 0.0005,
        "{paper} {tuned} {lookahead}"
    );
}

#[test]
fn tuning_considers_alternatives_that_the_papers_commitments_never_reach() {
    let scale =
        json!({"type": "discrete", "values": [1, 48, 96], "probabilities": [0.75, 0.05, 0.2]});
    let mut alternatives =
        vec![json!({"name": "scale", "type": "weighing_scale", "cost": 5.51, "value": scale})];
    alternatives
        .extend((0..100).map(
            |i| json!({"name": i.to_string(), "type": "fixed", "value": 38.4 + f64::from(i)}),
        ));
    let instance = read(&json!({"objective": "minimize", "alternatives": alternatives}));
    assert_close(
        solve(&instance, Method::Tuned, 1).unwrap().value().value,
        5.51 + 0.75 + 0.25 * 38.4,
    );
}

fn skewed_boxes(dice: &mut Dice, size: usize, k: usize) -> Instance {
    let boxes = (0..size).map(|number| {
        let value = dice.skewed_distribution();
        let value = value
            .map(|own| {
                if value.mean() > 0.0 {
                    own / value.mean()
                } else {
                    0.0
                }
            })
            .unwrap();
        let cost = dice.decimal(0.1..0.95);
        let model = match number % 3 {
            0 => Model::PartialInspection(PartialInspection::new(cost, 0.3 * cost, value).unwrap()),
            _ => Model::OptionalInspection(OptionalInspection::new(cost, value).unwrap()),
        };
        (number.to_string(), model)
    });
    Instance::new(
        boxes,
        Constraint::laminar(Maximize, Laminar::uniform(size, k)),
    )
    .unwrap()
}

#[test]
fn tuned_earns_1_minus_1_over_e_of_the_bound_on_skewed_boxes() {
    let factor = 1.0 - (-1.0_f64).exp();
    // The last is too large for best responses, so it rests on the start alone.
    for (seed, (size, k)) in (0..).zip(
        [(1, 1), (3, 1), (8, 2), (30, 3)]
            .repeat(40)
            .into_iter()
            .chain([(12_000, 9000)]),
    ) {
        let instance = skewed_boxes(&mut Dice::new(seed), size, k);
        let plan = solve(&instance, Method::Tuned, 1).unwrap();
        assert_at_most(factor * plan.bound().estimate.value, plan.value().value);
        assert!(plan.guarantee().unwrap() >= factor);
    }
}

#[test]
fn large_instances_pass_their_own_simulation() {
    for ((objective, limit), seed) in every_setting().zip(0..) {
        let instance = read(&instance(seed, objective, &BOXES, limit, 90, 4));
        let (paper, tuned) = (
            solve(&instance, Method::Paper, 1).unwrap(),
            solve(&instance, Method::Tuned, 1).unwrap(),
        );
        assert!(
            objective.signed(tuned.value().value - paper.value().value) <= paper.value().stderr,
            "{limit}"
        );
        for plan in [paper, tuned] {
            assert!(
                plan.simulate(Trials::new(3000, 2)).unwrap().1.passed(),
                "{limit}"
            );
        }
    }
}

fn first_step(objective: Objective, alternatives: Value) -> [Step; 3] {
    let instance = read(&json!({"objective": objective.name(), "alternatives": alternatives}));
    METHODS.map(|method| solve(&instance, method, 1).unwrap().first_step().unwrap())
}

#[test]
fn ties_go_by_file_order_and_nothing_is_taken_at_a_loss() {
    let fixed = |name, value| json!({"name": name, "type": "fixed", "value": value});
    assert_eq!(
        first_step(
            Minimize,
            json!([fixed("a", 2), fixed("b", 1), fixed("c", 1)])
        ),
        [Step::Accept(1); 3]
    );
    let dear = json!({"name": "b", "type": "optional_inspection", "cost": 9, "value": {"type": "samples", "values": [-9, 5]}});
    assert_eq!(
        first_step(Maximize, json!([fixed("a", 0), dear])),
        [Step::Stop; 3]
    );
}
