//! The results without information and with all of it, against closed forms and brute force.

use std::f64::consts::PI;

use cics::{
    Alternative, BernoulliArm, Constraint, Event, Mdp, MdpState, NoisyTests, NormalArm, Problem,
    Stage, Stages, Test, Value,
};
use cics_core::Distribution;
use cics_testkit::{assert_close, every_setting, expected_over, instance, subsets};

use crate::{assert_within, example, explained, read};

fn results(problem: &Problem) -> [f64; 2] {
    let why = explained(problem);
    [why.without_information, why.perfect_information].map(|own| own.unwrap().value)
}

#[track_caller]
fn assert_results(problem: &Problem, want: [f64; 2], error: f64) {
    let got = results(problem);
    assert_close(got[0], want[0]);
    assert_within(got[1], want[1], error);
}

#[test]
fn boxes_under_every_constraint_agree_with_brute_force() {
    let kinds = [
        "pandora",
        "optional_inspection",
        "partial_inspection",
        "weighing_scale",
    ];
    for ((objective, limit), seed) in every_setting().zip(0..) {
        let file = instance(seed, objective, &kinds, limit, 4, 2);
        let losses = file["alternatives"].as_array().unwrap().iter().map(|own| {
            let owed = if own["type"] == "pandora" {
                &own["cost"]
            } else {
                &own["open_cost"]
            };
            let [values, chances] = ["values", "probabilities"].map(|key| {
                own["value"][key]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|own| own.as_f64().unwrap())
            });
            let losses = values.map(|value| objective.signed(value) + owed.as_f64().unwrap_or(0.0));
            Distribution::new(losses.zip(chances)).unwrap()
        });
        let (losses, problem) = (Vec::from_iter(losses), read(&file));
        let instance = problem.instance().unwrap();
        let best = |prices: &[f64]| {
            let loss = |members: Vec<usize>| {
                Some(
                    instance.constraint().set_cost(&members)?
                        + members.iter().map(|&own| prices[own]).sum::<f64>(),
                )
            };
            objective.signed(subsets(4).filter_map(loss).fold(f64::MAX, f64::min))
        };
        let means: Vec<_> = losses.iter().map(Distribution::mean).collect();
        assert_results(
            &problem,
            [best(&means), expected_over(&Vec::from_iter(&losses), best)],
            1e-9,
        );
    }
}

#[test]
fn tests_follow_the_history_and_required_ones_are_paid_for() {
    let closed =
        example("wildcatter").with_history([Event::new("site", "seismic").with_outcome("closed")]);
    assert_results(&closed, [87.5, (0.09 * 50.0 + 0.1 * 200.0) / 0.24], 1e-9);

    let test = |cost: f64| {
        Test::new(cost)
            .with_likelihood("bad", [("no", 0.8), ("yes", 0.2)])
            .with_likelihood("good", [("no", 0.2), ("yes", 0.8)])
    };
    let site = NoisyTests::new([("bad", 0.5), ("good", 0.5)])
        .with_decision("build", [("bad", -100), ("good", 100)])
        .with_decision("sell", [("bad", 10), ("good", 10)])
        .with_test("free", test(0.0))
        .with_test("permit", test(3.0).with_required(true).with_repeats(2));
    let problem = Problem::maximize([Alternative::new("site", site)]);
    assert_results(&problem, [0.5 * 60.0 + 0.5 * 10.0 - 3.0, 55.0 - 3.0], 1e-9);
    let permitted = problem.with_history([Event::new("site", "permit").with_outcome("yes")]);
    assert_results(&permitted, [60.0, 82.0], 1e-9);
}

#[test]
fn a_value_whose_mean_counts_is_known_in_full_with_perfect_information() {
    let stages = [
        Stage::new("pilot", 10, 0.5).with_failure_cost(4),
        Stage::new("trial", 20, 0.4),
    ];
    let drug = Alternative::new("drug", Stages::new(stages, Value::samples([20, 780])));
    let problem = Problem::maximize([drug, Alternative::fixed("bond", Value::samples([0, 10]))]);
    assert_results(
        &problem,
        [80.0 - 10.0 - 2.0 - 10.0, 0.1 * 750.0 + 0.9 * 5.0],
        1e-9,
    );
    let failed = problem.with_history([Event::new("drug", "pilot").with_outcome("fail")]);
    assert_results(&failed, [5.0, 5.0], 1e-9);
    assert_results(
        &failed.with_history([Event::accept("bond")]),
        [0.0, 0.0],
        0.0,
    );
}

#[test]
fn continuous_values_and_arms_meet_their_closed_forms() {
    // A dear box has few cells below its index, where perfect information needs them.
    let lots = Alternative::pandora("lot", 30, Value::uniform(0, 100)).with_copies(9);
    assert_results(&Problem::minimize([lots]), [80.0, 40.0], 0.01);
    let two = |kind: Alternative| Problem::maximize([kind.with_copies(2)]);
    let best_of_two = 50.0 + 10.0 / PI.sqrt();
    assert_results(
        &two(Alternative::weighing_scale("ore", 4, Value::normal(50, 10))),
        [50.0, best_of_two],
        0.01,
    );
    assert_results(
        &two(Alternative::fixed("bond", Value::normal(50, 10))),
        [50.0, best_of_two],
        0.01,
    );
    let build = NormalArm::new(Value::normal(25, 5), 10, 1, 2).with_payoff(2);
    assert_results(
        &two(Alternative::new("build", build)),
        [50.0, best_of_two],
        0.01,
    );

    let page = |payoff: i32| {
        Alternative::new(
            "page",
            BernoulliArm::new(Value::uniform(0, 1), 0.1, 3).with_payoff(payoff),
        )
    };
    let won = [Event::new("page#1", "sample").with_outcome(1)];
    assert_results(&two(page(12)).with_history(won.clone()), [8.0, 9.0], 0.001);
    assert_results(
        &Problem::minimize([page(-12).with_copies(2)]).with_history(won),
        [-8.0, -9.0],
        0.001,
    );
    let coin = BernoulliArm::new(Value::samples([0.2, 0.6]), 0.1, 3);
    assert_results(&two(Alternative::new("coin", coin)), [0.4, 0.5], 1e-9);
}

#[test]
fn a_shared_level_is_added_once_for_each_one_selected() {
    let plots = Alternative::pandora("plot", 1, Value::samples([0, 8])).with_copies(3);
    let problem = Problem::maximize([plots])
        .with_constraint(Constraint::uniform(2))
        .with_shared_level(Value::samples([90, 110]));
    assert_results(&problem, [206.0, 198.0 + 8.0 * (7.0 / 8.0 + 0.5)], 1e-9);
}

#[test]
fn an_mdp_has_neither() {
    let pump = Mdp::new("new").with_state("new", MdpState::accepting(3));
    let why = explained(&Problem::minimize([
        Alternative::new("pump", pump),
        Alternative::fixed("old", 4),
    ]));
    assert_eq!(
        (
            why.without_information,
            why.perfect_information,
            why.steps[1].loss
        ),
        (None, None, 1.0)
    );
}
