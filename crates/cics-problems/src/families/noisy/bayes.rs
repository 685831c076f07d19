//! Noisy tests as an MDP whose states are counts of results.

use std::collections::VecDeque;

use cics_core::{Error, MdpBuilder, Objective};
use rustc_hash::FxHashMap;

use crate::families::Explicit;

/// A test that is checked.
pub(super) struct Likelihoods {
    pub(super) name: String,
    pub(super) cost: f64,
    /// Each result's name, and its chance under each truth.
    pub(super) results: Vec<(String, Vec<f64>)>,
    pub(super) repeats: usize,
    pub(super) required: bool,
}

pub(crate) struct Bayes {
    pub(super) prior: Vec<f64>,
    /// Each decision's name, and its value under each truth.
    pub(super) payoffs: Vec<(String, Vec<f64>)>,
    pub(super) tests: Vec<Likelihoods>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Bayes {
    /// The number of states if every result can occur: the product of C(repeats + results,
    /// results).
    pub(super) fn states(&self) -> f64 {
        let multisets = |test: &Likelihoods| {
            (1..=test.results.len())
                .map(|i| (test.repeats + i) as f64 / i as f64)
                .product::<f64>()
        };
        self.tests.iter().map(multisets).product::<f64>().round()
    }

    pub(super) fn results(&self) -> usize {
        self.tests.iter().map(|test| test.results.len()).sum()
    }

    /// Applies Bayes' rule along a breadth-first search. The order of tests does not matter, so
    /// only counts are kept.
    pub(super) fn build(&self, objective: Objective) -> Result<Explicit, Error> {
        let (mut mdp, mut best_decisions) = (MdpBuilder::new(), Vec::new());
        let untested = vec![0_u32; self.results()];
        let mut numbers = FxHashMap::from_iter([(untested.clone(), 0)]);
        let mut queue = VecDeque::from([(untested, self.prior.clone())]);
        while let Some((counts, belief)) = queue.pop_front() {
            let (state, mut first, mut may_accept) = (best_decisions.len().to_string(), 0, true);
            for test in &self.tests {
                let slots = first..first + test.results.len();
                let runs = counts[slots.clone()].iter().sum::<u32>() as usize;
                (first, may_accept) = (slots.end, may_accept && (runs > 0 || !test.required));
                let mut outcomes = Vec::new();
                for (slot, (result, likelihood)) in
                    slots.zip(&test.results).filter(|_| runs < test.repeats)
                {
                    let chance = dot(&belief, likelihood);
                    if chance > 0.0 {
                        let (mut next, fresh) = (counts.clone(), numbers.len());
                        next[slot] += 1;
                        let number = *numbers.entry(next).or_insert_with_key(|next| {
                            queue.push_back((
                                next.clone(),
                                belief
                                    .iter()
                                    .zip(likelihood)
                                    .map(|(b, l)| b * l / chance)
                                    .collect(),
                            ));
                            fresh
                        });
                        outcomes.push((result, number.to_string(), chance));
                    }
                }
                if !outcomes.is_empty() {
                    mdp.labelled_action(&state, &test.name, test.cost, outcomes);
                }
            }
            let losses = self
                .payoffs
                .iter()
                .map(|decision| objective.signed(dot(&belief, &decision.1)));
            let (decision, loss) = (0_u32..)
                .zip(losses)
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .unwrap_or_default();
            best_decisions.push(decision);
            if may_accept {
                mdp.accept(&state, objective.signed(loss));
            }
        }
        let explicit = Explicit::new(mdp.build("0")?);
        let number = |state| explicit.mdp().state_name(state)?.parse::<usize>().ok();
        let by_state = explicit
            .mdp()
            .states()
            .map(|state| number(state).map_or(0, |number| best_decisions[number]))
            .collect();
        let names = self
            .payoffs
            .iter()
            .map(|decision| decision.0.clone())
            .collect();
        Ok(explicit
            .of_kind("noisy_tests")
            .with_decisions(names, by_state))
    }
}
