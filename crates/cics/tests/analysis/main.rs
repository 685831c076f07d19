//! `explain`, `sweep` and `tree`.
#![allow(clippy::unwrap_used)]

mod information;
mod steps;
mod sweep;
mod tree;

use cics::{Explanation, Options, Problem};

fn read(file: &serde_json::Value) -> Problem {
    serde_json::from_value(file.clone()).unwrap()
}

fn example(name: &str) -> Problem {
    Problem::from_json(cics::example(name).unwrap().json).unwrap()
}

fn explained(problem: &Problem) -> Explanation {
    cics::explain(problem, &Options::default()).unwrap()
}

#[track_caller]
fn assert_within(got: f64, want: f64, error: f64) {
    assert!(
        (got - want).abs() <= error,
        "got {got}, expected {want} within {error}"
    );
}

#[test]
fn an_interrupt_ends_each_of_them() {
    let (problem, interrupt) = (example("wildcatter"), cics::Interrupt::default());
    let raise = interrupt.clone();
    let options = Options::default()
        .with_interrupt(interrupt)
        .with_progress(move |_, _| raise.raise());
    let varied = [cics::Vary::new("fee", 0.0, 20.0).with_points(1000)];
    let errors = [
        cics::sweep(&problem, &options, &varied).unwrap_err(),
        cics::explain(&problem, &options).unwrap_err(),
        cics::tree(&problem, &options, 3).unwrap_err(),
    ];
    assert_eq!(errors.map(|own| own.to_string()), ["interrupted"; 3]);
}
