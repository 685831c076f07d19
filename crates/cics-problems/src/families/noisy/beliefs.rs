//! What is believed of the truth in each state of some noisy tests.

use cics_core::{Action, Distribution, Error, Objective, Process, Random, State, draw_from};
use rustc_hash::FxHashMap;

use super::bayes::{Bayes, Likelihoods};
use crate::families::Explicit;

/// One way into a state. The order of tests does not matter, so any will do.
#[derive(Clone, Copy)]
struct Arrival {
    from: State,
    test: usize,
    result: usize,
}

pub(crate) struct Beliefs {
    bayes: Bayes,
    /// By state.
    arrivals: Vec<Option<Arrival>>,
}

impl Beliefs {
    /// `tests` was built from `bayes`.
    pub(crate) fn new(bayes: Bayes, tests: &Explicit) -> Self {
        let (mdp, mut positions) = (tests.mdp(), FxHashMap::default());
        for (test, own) in bayes.tests.iter().enumerate() {
            let results = own.results.iter().enumerate();
            positions
                .extend(results.map(|(result, named)| ((&*own.name, &*named.0), (test, result))));
        }
        let mut arrivals = vec![None; mdp.states().len()];
        for from in mdp.states() {
            for action in (0..mdp.action_count(from) as u32).map(Action) {
                let name = mdp.action_name(from, action).unwrap_or_default();
                for (seen, next, _) in mdp.named_outcomes(from, action) {
                    let found = positions.get(&(name, seen));
                    arrivals[next.0 as usize] =
                        found.map(|&(test, result)| Arrival { from, test, result });
                }
            }
        }
        Self { bayes, arrivals }
    }

    fn path(&self, state: State) -> impl Iterator<Item = Arrival> {
        let into = |state: State| self.arrivals[state.0 as usize];
        std::iter::successors(into(state), move |later| into(later.from))
    }

    /// The chance of each truth.
    fn belief(&self, state: State) -> Vec<f64> {
        let mut belief = self.bayes.prior.clone();
        for Arrival { test, result, .. } in self.path(state) {
            let likelihood = &self.bayes.tests[test].results[result].1;
            belief
                .iter_mut()
                .zip(likelihood)
                .for_each(|(own, factor)| *own *= factor);
            let total = belief.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            belief.iter_mut().for_each(|own| *own /= total);
        }
        belief
    }

    /// The required tests that are still to be run.
    fn owed(&self, state: State) -> impl Iterator<Item = &Likelihoods> {
        let tests = self.bayes.tests.iter().enumerate();
        tests
            .filter(move |(test, own)| {
                own.required && self.path(state).all(|run| run.test != *test)
            })
            .map(|(_, own)| own)
    }

    fn owed_cost(&self, state: State, objective: Objective) -> f64 {
        objective.signed(self.owed(state).map(|test| test.cost).sum())
    }

    /// The value of the best decision for each truth, with the tests that are owed.
    pub(crate) fn revealed(
        &self,
        state: State,
        objective: Objective,
    ) -> Result<Distribution, Error> {
        let best = |truth: usize| {
            let losses = self
                .bayes
                .payoffs
                .iter()
                .map(|own| objective.signed(own.1[truth]));
            objective.signed(losses.fold(f64::INFINITY, f64::min))
        };
        let cost = self.owed_cost(state, objective);
        Distribution::from_weights(
            self.belief(state)
                .into_iter()
                .enumerate()
                .map(|(truth, chance)| (best(truth) + cost, chance)),
        )
    }

    /// The mean result of running the tests that are owed, and deciding on what they show.
    pub(crate) fn uninformed(&self, tests: &Explicit, objective: Objective) -> f64 {
        let (mdp, mut reached) = (tests.mdp(), vec![(tests.start(), 1.0)]);
        for test in self.owed(tests.start()) {
            for (state, reach) in std::mem::take(&mut reached) {
                let actions = (0..mdp.action_count(state) as u32).map(Action);
                for action in actions.filter(|&own| mdp.action_name(state, own) == Some(&test.name))
                {
                    mdp.outcomes(state, action, &mut |next, chance| {
                        reached.push((next, reach * chance))
                    });
                }
            }
        }
        let values = reached
            .into_iter()
            .filter_map(|(state, reach)| Some(reach * mdp.accept_value(state)?));
        values.sum::<f64>() + self.owed_cost(tests.start(), objective)
    }

    /// Draws the truth, and gives what the decision that is taken in `state` pays under it.
    pub(crate) fn draw(&self, tests: &Explicit, state: State, random: &mut Random) -> Option<f64> {
        let payoffs = &self.bayes.payoffs[tests.best_decision(state)?].1;
        draw_from(
            payoffs.iter().copied().zip(self.belief(state)),
            random.uniform(),
        )
    }
}
