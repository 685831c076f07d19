//! The regret of each action, given the offer that the other alternatives amount to.

use cics_core::{Distribution, Random};
use cics_matroid::{EntryPrices, Independence, Laminar};

use super::candidate::{Candidate, is_live};
use super::sampled::Draws;
use super::{ArmLookahead, Party};
use crate::limits::arms::DRAWS;

/// A survival chance counts as at least this, so that a product can be divided by it.
const LEAST_SURVIVAL: f64 = 1e-30;

/// What is worked out for one party, and kept until it moves.
#[derive(Clone, Default)]
struct Known {
    /// The chance that all its members are worse than each gap of its row.
    survival: Vec<f64>,
    /// Its surrogate, and then the mixture of those that each action leads to.
    losses: Vec<Distribution>,
}

#[derive(Clone, Default)]
pub(super) struct Rivals {
    known: Vec<Known>,
    /// By gap: its width times the chance that every surrogate is worse.
    room: Vec<f64>,
    entry: EntryPrices,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Rivals {
    pub(super) fn forget(&mut self, position: usize) {
        if let Some(known) = self.known.get_mut(position) {
            known.survival.clear();
            known.losses.clear();
        }
    }

    pub(super) fn forget_all(&mut self) {
        (0..self.known.len()).for_each(|position| self.forget(position));
    }

    /// Lists the actions that could help, or all if there is no `stop`. Returns the bound as a
    /// loss, and the work done. Where that takes draws, they are the same each time unless some
    /// `fresh` ones are given.
    pub(super) fn weigh(
        &mut self,
        plan: &ArmLookahead,
        parties: &[Party],
        stop: Option<&[usize]>,
        fresh: Option<&mut Random>,
        candidates: &mut Vec<Candidate>,
    ) -> Option<(f64, usize)> {
        self.known
            .resize_with(self.known.len().max(parties.len()), Known::default);
        if plan.matroid.as_ref().is_some_and(|own| own.rank() == 1) {
            return Some(self.for_one(plan, parties, stop.is_none(), candidates));
        }
        for (party, known) in parties.iter().zip(&mut self.known) {
            if known.losses.is_empty() {
                known.losses = surrogates(plan, party)?;
            }
        }
        if let Some(matroid) = &plan.matroid {
            return self.for_several(plan, matroid, parties, stop.is_none(), candidates);
        }
        let losses: Vec<_> = self.known.iter().map(|known| &known.losses[..]).collect();
        let draws = Draws {
            plan,
            parties,
            losses: &losses,
            stop,
        };
        match fresh {
            Some(random) => draws.weigh(DRAWS[1], random, candidates),
            None => draws.weigh(DRAWS[0], &mut Random::new(plan.seed, 0), candidates),
        }
    }

    /// The offer is the best of the others. O(parties + the gaps in which they could be the best).
    fn for_one(
        &mut self,
        plan: &ArmLookahead,
        parties: &[Party],
        needed: bool,
        candidates: &mut Vec<Candidate>,
    ) -> (f64, usize) {
        let gaps = plan.offers.len() - 1;
        // No selection is worse than where the first row ends. Only that row's party, the leader,
        // can be offered worse, up to where the second ends.
        let (mut ends, mut leader, mut work) = ([gaps; 2], None, 200 + 40 * parties.len());
        for (position, party) in parties.iter().enumerate() {
            let (first, survival) = plan.tables[party.table].survival(party.node);
            let (end, is_alone) = (first + survival.len(), party.members.len() == 1);
            if end < ends[0] {
                (ends, leader) = (
                    [end, if is_alone { ends[0] } else { end }],
                    is_alone.then_some(position),
                );
            } else {
                ends[1] = ends[1].min(end);
            }
        }
        self.room.clear();
        self.room.extend(
            plan.offers[..=ends[1]]
                .windows(2)
                .map(|gap| gap[1] - gap[0]),
        );
        let others = || (0..parties.len()).filter(|&position| Some(position) != leader);
        for position in others() {
            work += self.multiply(plan, &parties[position], position);
        }
        let mut list = |room: &[f64], position: usize, is_counted: bool| {
            let (party, mut work) = (&parties[position], 0);
            let table = &plan.tables[party.table];
            let (index, survival) = table.survival(party.node);
            if !needed && (index >= room.len() || !is_live(plan, party)) {
                return work;
            }
            for (action, cost, first, slopes) in table.regrets(party.node) {
                let room = room.get(first..).unwrap_or_default();
                let lead = if is_counted {
                    index - first
                } else {
                    usize::MAX
                };
                let lead = lead.min(room.len()).min(slopes.len());
                let within = room[lead..].iter().zip(&slopes[lead..]).zip(survival);
                let within =
                    within.map(|((room, slope), own)| room * slope / own.max(LEAST_SURVIVAL));
                let regret = cost + dot(&room[..lead], slopes) + within.sum::<f64>();
                candidates.push(Candidate {
                    position,
                    action,
                    cost,
                    regret,
                    index,
                });
                work += 4 * room.len().min(slopes.len());
            }
            work
        };
        if let Some(position) = leader {
            work += list(&self.room, position, false)
                + self.multiply(plan, &parties[position], position);
        }
        self.room.truncate(ends[0]);
        work += others()
            .map(|position| list(&self.room, position, true))
            .sum::<usize>();
        (
            plan.offers[0] + self.room.iter().sum::<f64>(),
            work + 4 * ends[1],
        )
    }

    /// Multiplies the room by the party's survival, and returns the work.
    fn multiply(&mut self, plan: &ArmLookahead, party: &Party, position: usize) -> usize {
        let (first, mut survival) = plan.tables[party.table].survival(party.node);
        let mut least = LEAST_SURVIVAL;
        if party.members.len() > 1 {
            let (all, count) = (
                &mut self.known[position].survival,
                party.members.len() as i32,
            );
            if all.is_empty() {
                all.extend(
                    survival
                        .iter()
                        .map(|own| own.max(LEAST_SURVIVAL).powi(count)),
                );
            }
            (survival, least) = (all, 0.0);
        }
        let room = self.room.get_mut(first..).unwrap_or_default();
        room.iter_mut()
            .zip(survival)
            .for_each(|(room, &own)| *room *= if own > least { own } else { least });
        room.len().min(survival.len())
    }

    /// The offer is the party's entry price. Each party has one member.
    fn for_several(
        &mut self,
        plan: &ArmLookahead,
        matroid: &Laminar,
        parties: &[Party],
        needed: bool,
        candidates: &mut Vec<Candidate>,
    ) -> Option<(f64, usize)> {
        let members = parties.iter().zip(&self.known);
        let members: Vec<_> = members
            .map(|(party, known)| (plan.members[party.members.start], &known.losses[0]))
            .collect();
        let greedy = plan.instance.constraint().greedy_objective();
        self.entry
            .update(matroid, greedy, &members, f64::INFINITY, usize::MAX)
            .then_some(())?;
        for (position, (party, known)) in parties.iter().zip(&self.known).enumerate() {
            if !needed && !is_live(plan, party) {
                continue;
            }
            let (table, now) = (
                &plan.tables[party.table],
                self.entry.exposure(position, &known.losses[0]),
            );
            // If the party is sure to be passed over, even a free step is wasted.
            let lost = Distribution::sure(plan.offers[plan.offers.len() - 1]).ok()?;
            if !needed
                && table.accept(party.node).is_some()
                && self.entry.exposure(position, &lost) <= now
            {
                continue;
            }
            for ((action, cost, ..), after) in table.regrets(party.node).zip(&known.losses[1..]) {
                let regret = cost + self.entry.exposure(position, after) - now;
                candidates.push(Candidate {
                    position,
                    action,
                    cost,
                    regret,
                    index: table.survival(party.node).0,
                });
            }
        }
        let values: usize = members.iter().map(|own| own.1.atoms().len()).sum();
        Some((
            self.entry.best_loss(),
            2000 + self.entry.work() + 100 * values,
        ))
    }
}

/// The party's surrogate on the grid, and then what each action leads to.
pub(super) fn surrogates(plan: &ArmLookahead, party: &Party) -> Option<Vec<Distribution>> {
    let table = &plan.tables[party.table];
    let (first, own) = table.survival(party.node);
    let mut survival = vec![1.0; first + 1];
    survival.extend(own);
    survival.resize(plan.offers.len() + 1, 0.0);
    let after = table.regrets(party.node).map(|(_, _, first, slopes)| {
        let mut after = survival.clone();
        after[first + 1..]
            .iter_mut()
            .zip(slopes)
            .for_each(|(chance, slope)| *chance += slope);
        after
    });
    let losses = |survival: Vec<f64>| {
        let chances = survival.windows(2).map(|pair| (pair[0] - pair[1]).max(0.0));
        Distribution::from_weights(plan.offers.iter().copied().zip(chances)).ok()
    };
    [survival.clone()]
        .into_iter()
        .chain(after)
        .map(losses)
        .collect()
}
