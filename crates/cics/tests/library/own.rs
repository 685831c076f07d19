//! A user's own process, matroid and greedy algorithm, through every function.

use cics::own::{Action, Feasibility, Frugal, Oracle, Process, State};
use cics::{Alternative, Constraint, Mdp, Method, Options, Problem, Value};
use cics_core::Objective::Maximize;
use cics_testkit::{Dice, assert_at_most, assert_close, optimum};

use crate::study::followed;
use crate::{refusal, solved};

const SIZES: [u32; 4] = [5, 4, 3, 2];

/// A knapsack of size 7, and the algorithm that takes the most value per size.
#[derive(Clone, Default)]
struct Knapsack(u32);

impl Feasibility for Knapsack {
    fn clear(&mut self) {
        self.0 = 0;
    }

    fn admit(&mut self, item: usize) -> bool {
        let fits = self.0 + SIZES[item] <= 7;
        self.0 += if fits { SIZES[item] } else { 0 };
        fits
    }

    fn set_cost(&self) -> Option<f64> {
        Some(0.0)
    }
}

impl Frugal for Knapsack {
    fn restart(&mut self) {
        self.clear();
    }

    fn score(&mut self, item: usize, price: f64) -> Option<f64> {
        (price < 0.0 && self.0 + SIZES[item] <= 7).then(|| price / f64::from(SIZES[item]))
    }

    fn take(&mut self, item: usize, _: f64) {
        self.admit(item);
    }
}

fn check_against_brute_force(seed: u64, constraint: Constraint, allows: impl Fn(&[usize]) -> bool) {
    let mut dice = Dice::new(seed);
    let processes = [(); 4].map(|()| dice.mdp(2, 2));
    let named = (0..).zip(&processes).map(|(number, own)| {
        Alternative::new(format!("x{number}"), Mdp::from_process(own).unwrap())
    });
    let problem = Problem::maximize(named).with_constraint(constraint);
    let best = optimum(&processes, Maximize, |set| allows(set).then_some(0.0));
    assert_close(
        cics::exact(&problem, &Options::default()).unwrap().value,
        best,
    );
    for &method in Method::ALL {
        let options = Options::default().with_policy(method).with_trials(5000);
        let played = cics::simulate(&problem, &options).unwrap();
        assert!(played.verdict.passed(), "{played}");
        assert_at_most(played.answer.policy.value, best);
        assert_at_most(best, played.answer.bound.value);
    }
    assert_at_most(
        solved(&problem).policy.value,
        followed(&problem, &Options::default()),
    );
}

#[test]
fn an_own_matroid_or_constraint_over_own_processes_agrees_with_brute_force() {
    let no_pair_of_first_two =
        |set: &[usize]| set.len() <= 2 && !(set.contains(&0) && set.contains(&1));
    let fits = |set: &[usize]| set.iter().map(|&item| SIZES[item]).sum::<u32>() <= 7;
    for seed in 0..3 {
        check_against_brute_force(
            seed,
            Constraint::matroid(Oracle::new(4, no_pair_of_first_two)),
            no_pair_of_first_two,
        );
        check_against_brute_force(
            seed,
            Constraint::custom(Knapsack(0), Knapsack(0), None),
            fits,
        );
        check_against_brute_force(
            seed,
            Constraint::uniform(2).with_frugal(Knapsack(0), None),
            |set| set.len() <= 2,
        );
    }
}

#[test]
fn misuse_is_an_error() {
    let offers = || {
        Problem::maximize(
            [("a", 10), ("b", 9), ("c", 9)].map(|(name, value)| Alternative::fixed(name, value)),
        )
    };
    let with = |constraint| refusal(&offers().with_constraint(constraint));
    let a_goes_alone = |set: &[usize]| set.len() < 2 || !set.contains(&0);
    assert!(
        with(Constraint::matroid(Oracle::new(3, a_goes_alone)))
            .starts_with("constraint: not a matroid")
    );
    assert!(
        with(Constraint::matroid(Oracle::new(2, |_: &[usize]| true)))
            .contains("for 2 alternatives, but 3")
    );
    assert!(with(Constraint::uniform(1).with_frugal(Knapsack(0), Some(7.0))).contains("factor"));
    assert!(
        with(
            Constraint::matching([("a", [1, 2]), ("b", [2, 3]), ("c", [3, 4])]).with_exactly(false)
        )
        .contains("matroid")
    );
    assert_eq!(
        refusal(&Problem::maximize([])),
        "alternatives: at least one alternative is needed"
    );

    let own = offers().with_constraint(Constraint::matroid(Oracle::new(3, |_: &[usize]| true)));
    assert!(
        cics::to_json(&own)
            .unwrap_err()
            .cause()
            .contains("cannot be saved")
    );
}

#[test]
fn an_answer_says_when_it_rests_on_axioms_that_were_only_sampled() {
    let assumptions = |size: usize| {
        let boxes = Problem::maximize([
            Alternative::pandora("box", 1, Value::samples([5])).with_copies(size)
        ]);
        solved(
            &boxes.with_constraint(Constraint::matroid(Oracle::new(size, |set: &[usize]| {
                set.len() <= 2
            }))),
        )
        .remarks
        .assumptions
    };
    assert!(assumptions(8).is_empty());
    assert!(assumptions(40)[0].contains("matroid"));
}

/// Each step leads to the state that `next` gives, with `chance`.
struct Walk(fn(u64) -> u64, f64);

impl Process for Walk {
    fn start(&self) -> State {
        State(0)
    }

    fn accept_value(&self, _: State) -> Option<f64> {
        Some(1.0)
    }

    fn action_count(&self, _: State) -> usize {
        1
    }

    fn cost(&self, _: State, _: Action) -> f64 {
        1.0
    }

    fn outcomes(&self, state: State, _: Action, visit: &mut dyn FnMut(State, f64)) {
        visit(State(self.0(state.0)), self.1);
    }
}

#[test]
fn a_process_with_a_cycle_or_lost_probability_is_refused() {
    let circle = Mdp::from_process(&Walk(|state| (state + 1) % 3, 1.0)).unwrap();
    assert!(refusal(&Problem::maximize([Alternative::new("walk", circle)])).contains("cycle"));
    assert!(
        Mdp::from_process(&Walk(|state| state + 1, 0.99))
            .unwrap_err()
            .cause()
            .contains("sum to 0.99")
    );
}
