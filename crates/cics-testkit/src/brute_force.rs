use std::collections::HashMap;

use cics_core::{Action, Commitment, Distribution, Objective, Policy, Process, Random, State};

/// Every subset of `0..size`.
pub fn subsets(size: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..1_usize << size).map(move |mask| {
        (0..size)
            .filter(|element| mask >> element & 1 == 1)
            .collect()
    })
}

/// The expectation of `function` over independent draws, by listing every combination.
pub fn expected_over(
    distributions: &[&Distribution],
    mut function: impl FnMut(&[f64]) -> f64,
) -> f64 {
    let mut draws = vec![(Vec::new(), 1.0)];
    for distribution in distributions {
        let extend = |(values, chance): (Vec<f64>, f64)| {
            distribution
                .pairs()
                .map(move |(value, own)| ([values.as_slice(), &[value]].concat(), chance * own))
        };
        draws = draws.into_iter().flat_map(extend).collect();
    }
    draws
        .iter()
        .map(|(values, chance)| chance * function(values))
        .sum()
}

/// The least expected loss of the actions in `state`, given the loss of each next state.
fn best_action(process: &impl Process, state: State, mut after: impl FnMut(State) -> f64) -> f64 {
    let losses = (0..process.action_count(state) as u32)
        .map(Action)
        .map(|action| {
            let mut loss = process.cost(state, action);
            process.outcomes(state, action, &mut |next, chance| {
                loss += chance * after(next)
            });
            loss
        });
    losses.fold(f64::INFINITY, f64::min)
}

/// The best expected result of one process when `offer` can be taken instead (Definition 5).
pub fn local_game(process: &impl Process, objective: Objective, offer: f64) -> f64 {
    fn loss(process: &impl Process, objective: Objective, offer: f64, state: State) -> f64 {
        let accept = process
            .accept_value(state)
            .map_or(f64::INFINITY, |value| objective.signed(value));
        best_action(process, state, |next| loss(process, objective, offer, next))
            .min(accept)
            .min(offer)
    }
    objective.signed(loss(
        process,
        objective,
        objective.signed(offer),
        process.start(),
    ))
}

/// The value of the best adaptive policy, by dynamic programming over joint states.
///
/// `set_cost` gives h(S) for the feasible selections, and `None` for the others.
pub fn optimum<P: Process>(
    processes: &[P],
    objective: Objective,
    set_cost: impl Fn(&[usize]) -> Option<f64>,
) -> f64 {
    struct Table<'a, P> {
        processes: &'a [P],
        objective: Objective,
        selections: Vec<(f64, Vec<usize>)>,
        known: HashMap<Vec<State>, f64>,
    }
    fn loss<P: Process>(table: &mut Table<'_, P>, joint: Vec<State>) -> f64 {
        if let Some(&known) = table.known.get(&joint) {
            return known;
        }
        let processes = table.processes;
        let stops = table.selections.iter().filter_map(|(set_cost, members)| {
            let values: Option<f64> = members
                .iter()
                .map(|&i| processes[i].accept_value(joint[i]))
                .sum();
            Some(set_cost + table.objective.signed(values?))
        });
        let mut best = stops.fold(f64::INFINITY, f64::min);
        for (i, process) in processes.iter().enumerate() {
            best = best.min(best_action(process, joint[i], |next| {
                let mut moved = joint.clone();
                moved[i] = next;
                loss(table, moved)
            }));
        }
        table.known.insert(joint, best);
        best
    }
    let selections = subsets(processes.len())
        .filter_map(|members| Some((set_cost(&members)?, members)))
        .collect();
    let mut table = Table {
        processes,
        objective,
        selections,
        known: HashMap::new(),
    };
    objective.signed(loss(
        &mut table,
        processes.iter().map(Process::start).collect(),
    ))
}

/// The expected result of a policy that tosses no coins, by following it through every outcome.
///
/// `set_cost` is as for [`optimum`]. Panics if the policy ends with a selection that is not
/// feasible.
pub fn followed<P: Process>(
    processes: &[P],
    objective: Objective,
    set_cost: impl Fn(&[usize]) -> Option<f64>,
    mut policy: impl Policy + Clone,
) -> f64 {
    let (mut random, mut loss) = (Random::new(0, 0), 0.0);
    policy.restart(&mut random);
    let starts: Vec<_> = processes.iter().map(Process::start).collect();
    let mut plays = vec![(policy, starts, Vec::new(), 1.0)];
    while let Some((mut policy, states, mut selected, reach)) = plays.pop() {
        let Some((i, made)) = policy.step(&mut random).parts() else {
            selected.sort_unstable();
            loss += reach * set_cost(&selected).unwrap();
            continue;
        };
        let Some(action) = made.action() else {
            loss += reach * objective.signed(processes[i].accept_value(states[i]).unwrap());
            selected.push(i);
            plays.push((policy, states, selected, reach));
            continue;
        };
        processes[i].outcomes(states[i], action, &mut |next, chance| {
            loss += reach * chance * processes[i].paid(states[i], action, next);
            let (mut policy, mut states) = (policy.clone(), states.clone());
            policy.try_observe(next).unwrap();
            states[i] = next;
            plays.push((policy, states, selected.clone(), reach * chance));
        });
    }
    objective.signed(loss)
}

/// The Markov chain that a commitment leaves of a process.
#[derive(Debug)]
pub struct Committed<'a, P>(pub &'a P, pub Commitment);

impl<P: Process> Committed<'_, P> {
    fn action(&self, state: State) -> Option<Action> {
        self.1.choice(self.0, state).action()
    }
}

impl<P: Process> Process for Committed<'_, P> {
    fn start(&self) -> State {
        self.0.start()
    }

    fn accept_value(&self, state: State) -> Option<f64> {
        self.0
            .accept_value(state)
            .filter(|_| self.action(state).is_none())
    }

    fn action_count(&self, state: State) -> usize {
        self.action(state).map_or(0, |_| 1)
    }

    fn cost(&self, state: State, _: Action) -> f64 {
        self.0.cost(state, self.action(state).unwrap())
    }

    fn outcomes(&self, state: State, _: Action, visit: &mut dyn FnMut(State, f64)) {
        self.0.outcomes(state, self.action(state).unwrap(), visit);
    }
}
