//! The crate, used as a program would use it.
#![allow(clippy::unwrap_used)]

mod building;
mod continuous;
mod level;
mod models;
mod own;
mod parts;
mod study;

use cics::{Answer, Options, Problem};

fn solved(problem: &Problem) -> Answer {
    cics::solve(problem, &Options::default()).unwrap()
}

fn refusal(problem: &Problem) -> String {
    cics::solve(problem, &Options::default())
        .unwrap_err()
        .to_string()
}

fn read(file: &serde_json::Value) -> Problem {
    serde_json::from_value(file.clone()).unwrap()
}

#[test]
fn the_readme_shows_the_first_example_in_at_most_15_lines() {
    let readme = include_str!("../../../../README.md").replace('\r', "");
    let shown = readme
        .split("```rust\n")
        .nth(1)
        .and_then(|rest| rest.split("```").next())
        .unwrap();
    assert!(
        include_str!("../../examples/first_step.rs")
            .replace('\r', "")
            .ends_with(shown)
    );
    assert!(shown.lines().count() <= 15);
}
