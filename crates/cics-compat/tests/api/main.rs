//! A program written against the documented API of 0.1.0. Its figures are worked out from the definitions.

// The program is frozen, so a later lint cannot be obeyed. A deprecation is a break.
#![allow(clippy::all, clippy::unwrap_used, unused)]
#![deny(deprecated)]

mod amortize;
mod matroid;
mod model;
mod plan;
mod problems;
mod signatures;
mod traits;

use cics_core::{
    Action, Chain, Commitment, Distribution, Mdp, MdpBuilder, Move, Objective, Process, State,
};

const MIN: Objective = Objective::Minimize;
const MAX: Objective = Objective::Maximize;
const OPEN: Action = Action(0);

#[track_caller]
fn near(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() <= 1e-9 * expected.abs().max(1.0),
        "{found} is not {expected}"
    );
}

#[track_caller]
fn same(found: &Distribution, expected: &[(f64, f64)]) {
    assert_eq!(found.atoms().len(), expected.len(), "{found:?}");
    for (found, expected) in found.pairs().zip(expected) {
        near(found.0, expected.0);
        near(found.1, expected.1);
    }
}

fn coin(low: f64, high: f64) -> Distribution {
    Distribution::new([(low, 0.5), (high, 0.5)]).unwrap()
}

/// Pay 1 to see 0 or 10. Its index is 2 when minimizing, and 8 when maximizing.
#[derive(Clone)]
struct Quote;

impl Process for Quote {
    fn start(&self) -> State {
        State(0)
    }
    fn accept_value(&self, state: State) -> Option<f64> {
        [None, Some(0.0), Some(10.0)][state.0 as usize]
    }
    fn action_count(&self, state: State) -> usize {
        usize::from(state == State(0))
    }
    fn cost(&self, _: State, _: Action) -> f64 {
        1.0
    }
    fn outcomes(&self, _: State, _: Action, visit: &mut dyn FnMut(State, f64)) {
        visit(State(1), 0.5);
        visit(State(2), 0.5);
    }
}

fn quote_chain() -> Chain {
    cics_amortize::water_fill(&Quote, &Commitment::default(), MIN).unwrap()
}

/// A `Quote` that may also be accepted unseen for 5.
fn optional_quote() -> Mdp {
    let mut builder = MdpBuilder::new();
    builder
        .accept("new", 5.0)
        .action("new", "ask", 1.0, [("low", 0.5), ("high", 0.5)]);
    builder
        .accept(String::from("low"), 0.0)
        .accept("high", 10.0);
    builder.build("new").unwrap()
}

fn first_move(process: &impl Process, made: Move) -> Commitment {
    Commitment::new([(process.start(), made)])
}
