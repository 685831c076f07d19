//! Processes, policies and promises that break their contracts.
#![allow(clippy::unwrap_used)]

use cics_core::Objective::{Maximize, Minimize};
use cics_core::{Action, Estimate, Feasibility, Policy, Process, Random, State, Step};
use cics_sim::{Error, Promise, Report, Trials, Verdict, simulate};

#[derive(Clone, Copy, PartialEq)]
enum Flaw {
    None,
    Strays,
    Overcharges,
    Leaks,
    /// The rest show only once in 100,000 tosses, long after the first trials.
    Sticks,
    CostsNan,
}

/// A toss from state 0 to 1 or 2, which costs 1 and has a penalty of 4 in state 2.
struct Coin(Flaw);

const STUCK: State = State(3);

impl Process for Coin {
    fn start(&self) -> State {
        State(0)
    }

    fn accept_value(&self, state: State) -> Option<f64> {
        Some(state.0 as f64)
    }

    fn action_count(&self, _: State) -> usize {
        1
    }

    fn cost(&self, _: State, _: Action) -> f64 {
        3.0
    }

    fn outcomes(&self, _: State, _: Action, visit: &mut dyn FnMut(State, f64)) {
        visit(State(1), 0.5);
        visit(State(2), if self.0 == Flaw::Leaks { 0.4 } else { 0.5 });
        visit(State(9), 0.0);
    }

    fn sample(&self, state: State, _: Action, random: &mut Random) -> State {
        match (self.0, random.uniform()) {
            (Flaw::Strays, _) => State(9),
            (Flaw::Sticks | Flaw::CostsNan, draw) if draw < 1e-5 => STUCK,
            (Flaw::Sticks, _) if state == STUCK => STUCK,
            (_, draw) => State(1 + u64::from(draw < 0.5)),
        }
    }

    fn paid(&self, _: State, _: Action, next: State) -> f64 {
        match (self.0, next.0) {
            (Flaw::CostsNan, 3) => f64::NAN,
            (Flaw::Overcharges, _) | (_, 2) => 5.0,
            _ => 1.0,
        }
    }
}

/// Tosses until the coin has landed, and accepts it.
#[derive(Clone, Default)]
struct Toss {
    state: u64,
    is_done: bool,
    gives_up: bool,
}

impl Policy for Toss {
    fn restart(&mut self, _: &mut Random) {
        (self.state, self.is_done) = (0, false);
    }

    fn step(&mut self, _: &mut Random) -> Step {
        if matches!(self.state, 0 | 3) {
            Step::Act(0, Action(0))
        } else if std::mem::replace(&mut self.is_done, true) {
            Step::Stop
        } else {
            Step::Accept(0)
        }
    }

    fn observe(&mut self, state: State) {
        self.state = state.0;
    }

    fn error(&self) -> Option<cics_core::Error> {
        self.gives_up.then_some(cics_core::Error::OutOfTurn)
    }
}

/// Any selection from this many.
#[derive(Clone)]
struct Anything(usize);

impl Feasibility for Anything {
    fn clear(&mut self) {}

    fn admit(&mut self, _: usize) -> bool {
        true
    }

    fn set_cost(&self) -> Option<f64> {
        Some(0.0)
    }

    fn alternatives(&self) -> Option<usize> {
        Some(self.0)
    }
}

fn play(flaw: Flaw, size: usize, policy: &Toss) -> Result<Report, Error> {
    simulate(
        &[Coin(flaw)],
        Minimize,
        &Anything(size),
        policy,
        Trials::new(1_000_000, 1),
    )
}

#[test]
fn a_penalty_is_paid_when_it_happens() {
    let report = play(Flaw::None, 1, &Toss::default()).unwrap();
    assert_eq!([report.quantile(0.25), report.quantile(0.75)], [2.0, 7.0]);
    assert!((report.mean.value - 4.5).abs() < 4.0 * report.mean.stderr);
    let text = serde_json::to_string(&report).unwrap();
    assert_eq!(serde_json::from_str::<Report>(&text).unwrap(), report);
}

#[test]
fn a_broken_process_gives_no_number() {
    let message = |flaw| play(flaw, 1, &Toss::default()).unwrap_err().to_string();
    let place = "alternative 0: action 0 of state 0";
    assert_eq!(
        message(Flaw::Strays),
        format!("{place} drew state 9, which is not one of its outcomes")
    );
    assert_eq!(
        message(Flaw::Overcharges),
        format!("{place} costs 3, but 5 is paid on average")
    );
    assert_eq!(
        message(Flaw::Leaks),
        format!("{place}: the probabilities sum to 0.9, but must sum to 1")
    );
    assert_eq!(message(Flaw::Sticks), Error::Endless(0).to_string());
    assert_eq!(message(Flaw::CostsNan), Error::NotFinite.to_string());
}

#[test]
fn parts_that_do_not_fit_give_no_number() {
    assert_eq!(
        play(Flaw::None, 0, &Toss::default()),
        Err(Error::Size {
            found: 1,
            expected: 0
        })
    );
    let quitter = Toss {
        gives_up: true,
        ..Toss::default()
    };
    assert_eq!(
        play(Flaw::None, 1, &quitter),
        Err(Error::Policy(cics_core::Error::OutOfTurn.to_string()))
    );

    let report = play(Flaw::None, 1, &Toss::default()).unwrap();
    let promise = |objective| Promise::new(objective, Estimate::exact(4.5));
    assert_eq!(promise(Minimize).judge(&report), Verdict::Pass);
    assert_eq!(promise(Maximize).judge(&report), Verdict::OtherObjective);
    assert_eq!(
        promise(Minimize).with_spread(f64::INFINITY).judge(&report),
        Verdict::Unverifiable
    );
}
