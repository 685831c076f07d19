//! Where the alternatives stand in one play, and the step with the least regret.

use cics_core::{Action, Random, State};
use cics_matroid::{Independence, Laminar};

use super::candidate::Candidate;
use super::rivals::Rivals;
use super::{ArmLookahead, Party};

pub(super) struct Choice {
    /// The bound of the joint state on the grid, as a loss.
    pub(super) bound: f64,
    pub(super) regret: f64,
    /// The party, its action and the cost, unless it is to stop.
    pub(super) action: Option<(usize, Action, f64)>,
}

#[derive(Clone)]
pub(super) struct Play<'a> {
    pub(super) plan: &'a ArmLookahead,
    pub(super) parties: Vec<Party>,
    /// The alternatives that stopping selects, as of the last choice.
    pub(super) selection: Vec<usize>,
    pub(super) work: usize,
    rivals: Rivals,
    matroid: Option<Laminar>,
    candidates: Vec<Candidate>,
    acceptable: Vec<(f64, usize)>,
}

impl<'a> Play<'a> {
    pub(super) fn new(plan: &'a ArmLookahead) -> Self {
        let mut play = Self {
            plan,
            parties: Vec::new(),
            selection: Vec::new(),
            work: 0,
            rivals: Rivals::default(),
            matroid: plan.matroid.clone(),
            candidates: Vec::new(),
            acceptable: Vec::new(),
        };
        play.restart();
        play
    }

    pub(super) fn restart(&mut self) {
        self.parties.clone_from(&self.plan.starts);
        self.rivals.forget_all();
        self.work = 0;
    }

    /// The alternative that acts for the party at `position`.
    pub(super) fn alternative(&self, position: usize) -> usize {
        self.plan.members[self.parties[position].members.start]
    }

    /// Moves one of the party at `position` to `state`, if its table has that.
    pub(super) fn advance(&mut self, position: usize, state: State) -> Option<()> {
        let party = &mut self.parties[position];
        let (node, first) = (
            self.plan.tables[party.table].node(state)?,
            party.members.start,
        );
        let moved = Party {
            table: party.table,
            state,
            node,
            members: first..first + 1,
        };
        if party.members.len() == 1 {
            *party = moved;
        } else {
            party.members.start += 1;
            self.parties.push(moved);
        }
        self.rivals.forget(position);
        Some(())
    }

    /// Finds the best selection among what can be accepted now, and returns its loss if there is
    /// one.
    fn stop(&mut self) -> Option<f64> {
        let (plan, constraint) = (self.plan, self.plan.instance.constraint());
        let accept = |party: &Party| plan.tables[party.table].accept(party.node);
        self.selection.clear();
        let Some(matroid) = &mut self.matroid else {
            let prices = self
                .parties
                .iter()
                .map(|party| accept(party).unwrap_or(f64::INFINITY));
            let best = constraint
                .best_selection(&prices.collect::<Vec<_>>())
                .ok()??;
            self.selection = best.members;
            return Some(best.loss);
        };
        let offered = self.parties.iter().filter_map(|party| {
            let loss = accept(party).filter(|&loss| loss < 0.0 || constraint.exactly())?;
            Some((loss, plan.members[party.members.start]))
        });
        let better = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
        self.acceptable.clear();
        if matroid.rank() == 1 {
            self.acceptable.extend(offered.min_by(better));
        } else {
            self.acceptable.extend(offered);
            self.acceptable.sort_unstable_by(better);
            matroid.clear();
            self.acceptable.retain(|own| matroid.try_add(own.1));
        }
        self.selection
            .extend(self.acceptable.iter().map(|own| own.1));
        let is_complete = self.selection.len() == matroid.rank() || !constraint.exactly();
        is_complete.then(|| self.acceptable.iter().map(|own| own.0).sum())
    }

    /// Lists the candidates, and returns the bound.
    fn weigh(&mut self, stop: Option<f64>, fresh: Option<&mut Random>) -> Option<f64> {
        self.candidates.clear();
        let stop = stop.map(|_| &self.selection[..]);
        let (bound, work) =
            self.rivals
                .weigh(self.plan, &self.parties, stop, fresh, &mut self.candidates)?;
        self.work += work;
        Some(bound)
    }

    /// Ties go to stopping, and then to the better index. `None` if the constraint's tables are too
    /// large.
    ///
    /// A regret that is the least of some sampled ones is too low, so it is sampled again from
    /// `fresh`, if that is given.
    pub(super) fn choose(&mut self, fresh: Option<&mut Random>) -> Option<Choice> {
        let stop = self.stop();
        let (mut bound, stopping) = (self.weigh(stop, None)?, stop.unwrap_or(f64::INFINITY));
        let regrets = self.candidates.iter().map(|candidate| candidate.regret);
        let tied = regrets.fold(f64::INFINITY, f64::min) + self.plan.scale.noise(bound);
        let best = (0..self.candidates.len())
            .filter(|&i| self.candidates[i].regret <= tied && tied < stopping - bound);
        let best = best.min_by_key(|&i| self.candidates[i].index);
        if fresh.is_some() && self.matroid.is_none() {
            bound = self.weigh(stop, fresh)?;
        }
        let best = best.map(|i| self.candidates[i]);
        Some(Choice {
            bound,
            regret: best.map_or(stopping - bound, |best| best.regret),
            action: best.map(|best| (best.position, best.action, best.cost)),
        })
    }
}
