//! Observations that cannot be, and settings as data.

use std::time::Duration;

use cics_core::Objective::Minimize;
use cics_core::{Error, Policy, Process, Random, State, Step};
use cics_plan::{Limits, Method, Status, exact, solve};
use cics_testkit::instance;
use serde_json::json;

use crate::{MIXED, read};

#[test]
fn an_impossible_observation_is_refused_or_ends_the_play() {
    let mut refused = 0;
    for seed in 0..20 {
        let instance = read(&instance(seed, Minimize, &MIXED, "uniform", 4, 3));
        let plan = solve(&instance, Method::Lookahead, 1).unwrap();
        let (mut player, mut random) = (plan.player().unwrap(), Random::new(seed, 0));
        assert_eq!(player.try_observe(State(0)), Err(Error::OutOfTurn));
        let Step::Act(alternative, action) = player.step(&mut random) else {
            continue;
        };
        let model = &instance.models()[alternative];
        // The start is one of the alternative's states, but no action leads there.
        let state = model.start();
        let (mut clean, mut careless) = (player.clone(), player.clone());
        assert_eq!(
            player.try_observe(state),
            Err(Error::Unreachable { alternative, state })
        );

        let next = model.sample(state, action, &mut random);
        assert_eq!(
            [player.try_observe(next), clean.try_observe(next)],
            [Ok(()), Ok(())]
        );
        assert_eq!(player.try_observe(next), Err(Error::OutOfTurn));
        assert_eq!(player.step(&mut random), clean.step(&mut random));

        careless.observe(state);
        assert_eq!(careless.step(&mut random), Step::Stop);
        assert_eq!(
            careless.error(),
            Some(Error::Unreachable { alternative, state })
        );
        careless.restart(&mut random);
        assert_eq!(
            (careless.step(&mut random), careless.error()),
            (Step::Act(alternative, action), None)
        );
        refused += 1;
    }
    assert!(refused > 10);
}

#[test]
fn settings_are_data_and_bad_ones_are_refused() {
    let limits = Limits::default()
        .with_time(Duration::from_millis(1500))
        .with_memory(64)
        .with_gap(0.25);
    assert_eq!(
        json!(limits),
        json!({"time": 1.5, "memory": 64, "gap": 0.25})
    );
    for limits in [limits, limits.with_time(Duration::MAX)] {
        assert_eq!(
            serde_json::from_value::<Limits>(json!(limits)).unwrap(),
            limits
        );
    }
    assert_eq!(
        serde_json::from_str::<Limits>("{}").unwrap(),
        Limits::default()
    );
    assert!(serde_json::from_value::<Limits>(json!({"gap": -1})).is_err());
    for method in Method::ALL {
        assert_eq!(json!(method), json!(method.name()));
    }
    for status in [
        Status::Optimal,
        Status::TimeLimit,
        Status::MemoryLimit,
        Status::TooLarge,
    ] {
        assert_eq!(json!(status), json!(status.name()));
    }
    assert!(
        "greedy"
            .parse::<Method>()
            .unwrap_err()
            .to_string()
            .ends_with("paper, tuned, lookahead, best")
    );
    let instance = read(&instance(1, Minimize, &MIXED, "single", 2, 2));
    assert_eq!(
        exact(&instance, limits.with_gap(f64::NAN)).unwrap_err(),
        cics_plan::Error::Gap
    );
}
