//! An alternative of a kind that cics does not know: haggling, as a `Process` of our own.

use cics::own::{Action, Process, State};
use cics::{Alternative, Mdp, Options, Problem, Study};

/// Each round costs an afternoon. The seller either takes a tenth off, or makes the offer final.
struct Haggling {
    asking_price: f64,
    chance_to_yield: f64,
}

const ROUNDS: u64 = 5;
/// A state counts the discounts, and has this added once the offer is final.
const FINAL: u64 = 100;

impl Process for Haggling {
    fn start(&self) -> State {
        State(0)
    }

    fn accept_value(&self, state: State) -> Option<f64> {
        Some(self.asking_price * 0.9_f64.powi((state.0 % FINAL) as i32))
    }

    fn action_count(&self, state: State) -> usize {
        usize::from(state.0 < ROUNDS)
    }

    fn cost(&self, _: State, _: Action) -> f64 {
        2.0
    }

    fn outcomes(&self, state: State, _: Action, visit: &mut dyn FnMut(State, f64)) {
        visit(State(state.0 + 1), self.chance_to_yield);
        visit(State(state.0 + FINAL), 1.0 - self.chance_to_yield);
    }
}

fn main() -> Result<(), cics::Error> {
    let seller = |name, asking_price, chance_to_yield| {
        let process = Haggling {
            asking_price,
            chance_to_yield,
        };
        let mdp = Mdp::from_named_process(
            &process,
            |state| state.0.to_string(),
            |_, _| "haggle".into(),
        );
        mdp.map(|mdp| Alternative::new(name, mdp))
    };
    let problem = Problem::minimize([
        seller("dealer", 110.0, 0.7)?,
        seller("neighbour", 95.0, 0.3)?,
    ]);
    let options = Options::default().with_trials(10_000);

    let (played, optimum) = (
        cics::simulate(&problem, &options)?,
        cics::exact(&problem, &options)?,
    );
    println!("{played}\n\n{optimum}\n");
    assert!(played.verdict.passed() && optimum.optimal);

    // In this run the dealer yields twice, and nobody else does.
    let (mut study, mut discounts) = (Study::new(problem, options)?, [0, 0]);
    while let Some(step) = study.ask()? {
        println!("{step}");
        let so_far = &mut discounts[step.position];
        *so_far += if step.alternative == "dealer" && *so_far < 2 {
            1
        } else {
            FINAL
        };
        study.tell((step.action == "haggle").then_some(State(*so_far)))?;
    }
    assert_eq!(study.accepted(), ["dealer"]);
    Ok(())
}
