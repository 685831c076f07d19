//! Bernoulli and normal arms.
#![allow(clippy::unwrap_used)]

mod histories;
mod plays;
mod refusals;
mod values;

use cics::{Alternative, Answer, Method, Options, Problem};

const POLICIES: [Method; 3] = [Method::Paper, Method::Tuned, Method::Lookahead];

fn with(policy: Method) -> Options {
    Options::default().with_policy(policy)
}

fn solved(problem: &Problem) -> Answer {
    cics::solve(problem, &with(Method::Tuned)).unwrap()
}

fn against(arm: impl Into<cics::problem::Kind>, offer: f64) -> Problem {
    Problem::maximize([
        Alternative::new("arm", arm),
        Alternative::fixed("offer", offer),
    ])
}
