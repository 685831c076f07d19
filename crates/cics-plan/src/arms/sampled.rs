//! Regrets under a constraint that has no closed form for its entry prices.

use cics_core::{Distribution, Random};
use cics_matroid::Selection;

use super::candidate::{Candidate, is_live};
use super::{ArmLookahead, Party};

/// A joint state in which each alternative is its own party.
pub(super) struct Draws<'a> {
    pub(super) plan: &'a ArmLookahead,
    pub(super) parties: &'a [Party],
    /// For each: its surrogate, and then what each action leads to.
    pub(super) losses: &'a [&'a [Distribution]],
    /// What stopping selects, if it can.
    pub(super) stop: Option<&'a [usize]>,
}

impl Draws<'_> {
    fn best(&self, prices: &[f64]) -> Option<Option<Selection>> {
        self.plan.instance.constraint().best_selection(prices).ok()
    }

    /// The price below which the alternative at `position` is part of the `best` selection.
    fn entry_price(&self, prices: &mut [f64], best: &Selection, position: usize) -> Option<f64> {
        let (own, offers) = (prices[position], &self.plan.offers);
        let is_selected = best.members.contains(&position);
        prices[position] = if is_selected {
            f64::INFINITY
        } else {
            offers[0]
        };
        let other = self.best(prices)?.map_or(f64::INFINITY, |other| other.loss);
        prices[position] = own;
        let price = if is_selected {
            own + (other - best.loss)
        } else {
            offers[0] + (best.loss - other)
        };
        Some(price.min(offers[offers.len() - 1]))
    }

    /// Lists the mean regrets over `count` draws of the surrogates. Returns the mean bound, and the
    /// work done. `None` if the constraint breaks its rules.
    pub(super) fn weigh(
        &self,
        count: usize,
        random: &mut Random,
        candidates: &mut Vec<Candidate>,
    ) -> Option<(f64, usize)> {
        for (position, party) in self.parties.iter().enumerate() {
            let table = &self.plan.tables[party.table];
            let actions = table
                .regrets(party.node)
                .filter(|_| self.stop.is_none() || is_live(self.plan, party));
            let index = table.survival(party.node).0;
            candidates.extend(actions.map(|(action, cost, ..)| Candidate {
                position,
                action,
                cost,
                regret: cost,
                index,
            }));
        }
        let (share, mut bound, mut runs) = (1.0 / count as f64, 0.0, 0);
        for _ in 0..count {
            let mut prices: Vec<_> = self
                .losses
                .iter()
                .map(|own| own[0].sample(random.uniform()))
                .collect();
            let best = self.best(&prices)??;
            // Taking out the luck of what stopping selects leaves the mean, and little noise in the
            // regret of stopping.
            let stopping = self.stop.unwrap_or_default().iter();
            let luck: f64 = stopping
                .map(|&i| prices[i] - self.losses[i][0].mean())
                .sum();
            bound += share * (best.loss - luck);
            for actions in candidates.chunk_by_mut(|a, b| a.position == b.position) {
                let losses = self.losses[actions[0].position];
                let offer = self.entry_price(&mut prices, &best, actions[0].position)?;
                let curve = |losses: &Distribution| losses.expect(|loss| (loss - offer).min(0.0));
                for (candidate, after) in actions.iter_mut().zip(&losses[1..]) {
                    candidate.regret += share * (curve(after) - curve(&losses[0]));
                }
                runs += 1;
            }
        }
        Some((
            bound,
            (count + runs) * (1000 + 5 * self.plan.instance.constraint().work_per_run()),
        ))
    }
}
