//! Stages, noisy tests, continuous distributions, pinned moves and histories, read from files.
#![allow(clippy::unwrap_used)]

use cics_core::Objective::{Maximize, Minimize};
use cics_core::{Distribution, Feasibility, Move, Process};
use cics_problems::{EXAMPLES, Example, Instance, Model, Published};
use cics_testkit::{assert_close, local_game};
use serde_json::{Value, json};

fn read(objective: &str, mut alternative: Value, history: Value) -> Instance {
    alternative["name"] = json!("a");
    Instance::from_json(
        &json!({"objective": objective, "alternatives": [alternative], "history": history})
            .to_string(),
    )
    .unwrap()
}

fn model(alternative: Value) -> Model {
    read("maximize", alternative, json!([])).models()[0].clone()
}

#[test]
fn every_example_reads_without_a_warning() {
    for example in EXAMPLES {
        assert_eq!(
            Instance::from_json(example.json).unwrap().warnings(),
            [""; 0],
            "{}",
            example.name
        );
    }
}

#[test]
fn the_wildcatter_is_worth_22_5_and_20_untested() {
    let instance = Instance::from_json(Example::find("wildcatter").unwrap().json).unwrap();
    let site = &instance.models()[0];
    assert_close(local_game(site, Maximize, 0.0), 22.5);
    assert_close(site.accept_value(site.start()).unwrap(), 20.0);
    assert_eq!(
        site.label(site.start(), Move::Accept).decision,
        Some("drill")
    );
}

#[test]
fn stages_pay_only_while_they_pass() {
    let stages = json!([{"name": "pilot", "cost": 10, "success": "1/2"}, {"name": "trial", "cost": 20, "success": "40%"}]);
    assert_close(
        local_game(
            &model(json!({"type": "stages", "stages": stages, "value": 400})),
            Maximize,
            0.0,
        ),
        60.0,
    );
}

fn coin_tests(repeats: usize, required: bool) -> Value {
    let likelihood = json!({"good": {"up": 0.8, "down": 0.2}, "bad": {"up": 0.2, "down": 0.8}});
    let test =
        json!({"cost": 1, "likelihood": likelihood, "repeats": repeats, "required": required});
    json!({"type": "noisy_tests", "prior": {"good": 0.5, "bad": 0.5}, "tests": {"x": test, "y": test},
           "payoffs": {"go": {"good": 100, "bad": 0}, "sell": {"good": 30, "bad": 30}}})
}

#[test]
fn noisy_tests_follow_bayes_and_merge_their_orders() {
    let Model::Explicit(explicit) = model(coin_tests(5, false)) else {
        panic!("not an MDP")
    };
    assert_eq!(explicit.mdp().states().len(), 21 * 21);
    let seen = |test, result| json!({"alternative": "a", "action": test, "outcome": result});
    let after = |history| read("maximize", coin_tests(2, true), history).models()[0].clone();
    let accept = |model: Model| model.accept_value(model.start());
    assert_eq!(accept(after(json!([seen("x", "up")]))), None);
    assert_close(
        accept(after(json!([seen("x", "up"), seen("y", "up")]))).unwrap(),
        100.0 * 16.0 / 17.0,
    );
    assert_close(
        accept(after(json!([seen("y", "down"), seen("x", "down")]))).unwrap(),
        30.0,
    );
}

/// The density on a fine grid of `map(u)` for u in `low..high`: an approximation that shares
/// nothing with the crate's.
fn finely(
    low: f64,
    high: f64,
    density: impl Fn(f64) -> f64,
    map: impl Fn(f64) -> f64,
) -> Distribution {
    let points = (0..200_000).map(|step| low + (high - low) * (f64::from(step) + 0.5) / 200_000.0);
    Distribution::from_weights(points.map(|u| (map(u), density(u)))).unwrap()
}

#[test]
fn continuous_distributions_keep_their_mean_and_both_indices() {
    let bell = |z: f64| (-z * z / 2.0).exp();
    let lognormal = |sd: f64| {
        let sigma = (sd * sd / 100.0).ln_1p().sqrt();
        let truth = finely(-9.0, 13.0, bell, |z| {
            10.0 * (sigma * z - sigma * sigma / 2.0).exp()
        });
        (json!({"type": "lognormal", "mean": 10, "sd": sd}), truth)
    };
    let triangular = |mode: f64| {
        let truth = finely(
            1.0,
            5.0,
            |x| ((x - 1.0) / (mode - 1.0)).min((5.0 - x) / (5.0 - mode)),
            |x| x,
        );
        (
            json!({"type": "triangular", "min": 1, "mode": mode, "max": 5}),
            truth,
        )
    };
    let others = [
        (
            json!({"type": "normal", "mean": 5, "sd": 2}),
            finely(-9.0, 9.0, bell, |z| 5.0 + 2.0 * z),
        ),
        (
            json!({"type": "uniform", "min": -1, "max": 3}),
            finely(-1.0, 3.0, |_| 1.0, |x| x),
        ),
        (
            json!({"type": "exponential", "mean": 3}),
            finely(0.0, 40.0, |x| (-x).exp(), |x| 3.0 * x),
        ),
    ];
    for (value, truth) in others
        .into_iter()
        .chain([1e-5, 0.01, 4.0, 30.0].map(lognormal))
        .chain([1.0, 2.0, 5.0].map(triangular))
    {
        let Model::Pandora(discrete) = model(json!({"type": "pandora", "cost": 0, "value": value}))
        else {
            panic!("not a box")
        };
        let mean = truth.mean();
        let sd = truth.expect(|x| (x - mean).powi(2)).sqrt();
        assert!(
            (discrete.value().mean() - mean).abs() < 1e-6 * sd,
            "{value}"
        );
        for cost in (-60..=10).map(|tenth| sd * 10_f64.powf(f64::from(tenth) / 10.0)) {
            for level in [cics_amortize::level, cics_amortize::upper_level] {
                assert!(
                    (level(discrete.value(), cost) - level(&truth, cost)).abs() < 0.01 * sd,
                    "{value} at cost {cost}"
                );
            }
        }
    }
}

#[test]
fn points_are_honoured_and_keep_the_mean() {
    for points in [1, 2, 7, 5000] {
        let value = json!({"type": "exponential", "mean": 3, "points": points});
        let Model::Pandora(discrete) = model(json!({"type": "pandora", "cost": 0, "value": value}))
        else {
            panic!("not a box")
        };
        assert_eq!(discrete.value().atoms().len(), points);
        assert_close(discrete.value().mean(), 3.0);
    }
}

#[test]
fn a_pinned_lottery_is_played_as_written_but_leaves_the_surrogate_free() {
    let states = json!({"new": {"accept": 3, "actions": {"test": {"cost": 1, "next": {"good": 0.5, "bad": 0.5}}}},
                        "good": {"accept": 0}, "bad": {"accept": 6}});
    let mdp = json!({"type": "mdp", "start": "new", "states": states, "commitment": {"new": {"accept": 0.75, "test": 0.25}}});
    let instance = read("minimize", mdp, json!([]));
    let published = Published::new(&instance).unwrap();
    let pairs = |losses: &Distribution| losses.pairs().collect::<Vec<_>>();
    assert_eq!(
        pairs(published.lotteries[0].surrogate().losses()),
        [(2.0, 0.125), (3.0, 0.75), (6.0, 0.125)]
    );
    assert_eq!(
        pairs(published.surrogates[0].losses()),
        [(2.0, 0.5), (4.0, 0.5)]
    );
    assert_eq!(
        instance.models()[0].candidates(Minimize).unwrap(),
        published.lotteries
    );
}

#[test]
fn a_history_leaves_what_is_still_open() {
    let value = json!({"type": "samples", "values": [1, 2, 6, 9]});
    let scale = json!({"type": "weighing_scale", "cost": 1, "value": value});
    let weigh = |threshold: f64, outcome| json!({"alternative": "a", "action": "weigh", "threshold": threshold, "outcome": outcome});
    let left = read(
        "minimize",
        scale.clone(),
        json!([weigh(1.5, "above"), weigh(6.0, "below")]),
    );
    assert_eq!(left.models()[0].value_range(), (2.0, 6.0));
    let beyond = read("minimize", scale, json!([weigh(0.5, "below")]));
    assert_eq!(
        (beyond.models()[0].value_range(), beyond.warnings().len()),
        ((0.5, 0.5), 1)
    );

    let partial =
        json!({"type": "partial_inspection", "open_cost": 2, "peek_cost": 1, "value": value});
    let mut history = vec![json!({"alternative": "a", "action": "peek", "outcome": 4.5})];
    assert_eq!(
        read("minimize", partial.clone(), json!(history)).models()[0]
            .surrogate(Minimize)
            .unwrap()
            .index(),
        6.5
    );
    history.extend(["open", "accept"].map(|action| json!({"alternative": "a", "action": action})));
    let done = read("minimize", partial, json!(history));
    assert_eq!(
        (done.accepted(), done.constraint().checker().set_cost()),
        (&[0][..], Some(0.0))
    );
}
