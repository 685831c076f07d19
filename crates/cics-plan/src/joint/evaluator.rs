//! What stopping and each next step are worth in a joint state.

use cics_core::{Distribution, Objective, joint_outcomes};
use cics_matroid::{Constraint, EntryPrices, Independence, Laminar, Sampling};

use super::Space;
use crate::limits::WORK_PER_HALVING;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Decision {
    /// Select the best of what can be accepted.
    Stop,
    /// Take this inspection, by position, of an alternative at this local state.
    Inspect(u32, u32),
}

/// An inspection, with its cost plus the expected bound after it.
#[derive(Clone, Copy)]
pub(crate) struct ActionValue {
    pub(crate) local: u32,
    pub(crate) inspection: u32,
    pub(crate) loss: f64,
}

fn work_per_selection(constraint: &Constraint) -> usize {
    let runs = match (constraint.is_matroid(), constraint.is_relaxed()) {
        (true, _) => 1,
        (false, false) => 5,
        (false, true) => 50,
    };
    runs * constraint.work_per_run()
}

fn is_wanted(exactly: bool, loss: f64) -> bool {
    loss < 0.0 || (exactly && loss < f64::INFINITY)
}

/// The work of looking one value up among those of `members`, and of looking all of them up.
fn lookups(members: &[(usize, &Distribution)]) -> (usize, usize) {
    let values: usize = members.iter().map(|own| own.1.atoms().len()).sum();
    let one = WORK_PER_HALVING * (1 + values).ilog2() as usize;
    (one, one * values)
}

/// One thread's tools for joint states.
#[derive(Clone)]
pub(crate) struct Evaluator<'a> {
    pub(crate) space: &'a Space,
    laminar: Option<Laminar>,
    entry: EntryPrices,
    /// Whether a selection must be complete, whatever it is worth.
    exactly: bool,
    /// The first rule that a user's constraint was seen to break.
    error: Option<cics_matroid::Error>,
    pub(crate) work: usize,
    /// Whether some selection was not shown to be the best.
    pub(crate) has_guessed: bool,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(space: &'a Space) -> Self {
        Self {
            space,
            laminar: space.instance.constraint().as_laminar().cloned(),
            entry: EntryPrices::default(),
            exactly: space.instance.constraint().exactly(),
            error: None,
            work: 0,
            has_guessed: false,
        }
    }

    /// Fails if some result was `None` because the constraint gave an error.
    pub(crate) fn check(&self) -> Result<(), cics_matroid::Error> {
        self.error.clone().map_or(Ok(()), Err)
    }

    fn noting_error<T>(&mut self, result: Result<T, cics_matroid::Error>) -> Option<T> {
        result
            .map_err(|error| _ = self.error.get_or_insert(error))
            .ok()
    }

    pub(crate) fn is_laminar(&self) -> bool {
        self.laminar.is_some()
    }

    /// Under a laminar matroid, sorts the local states and drops those whose index cannot beat
    /// values in hand.
    ///
    /// Returns the loss beyond which nothing can be selected.
    pub(crate) fn canonicalize(&mut self, joint: &mut Vec<u32>) -> f64 {
        let (mut horizon, space) = (f64::INFINITY, self.space);
        if self.laminar.is_some() {
            joint.retain(|&id| is_wanted(self.exactly, space.local(id).index()));
        }
        let Some(in_hand) = &mut self.laminar else {
            return horizon;
        };
        joint.sort_unstable();
        in_hand.clear();
        let mut missing = in_hand.rank();
        joint.retain(|&id| {
            let local = space.local(id);
            let fits = missing > 0 && in_hand.can_add(local.element);
            if fits && local.is_final() {
                in_hand.add(local.element);
                missing -= 1;
                horizon = if missing == 0 { local.index() } else { horizon };
            }
            fits
        });
        horizon
    }

    /// The canonical joint state after one alternative moves from the local state `from` to `to`.
    pub(crate) fn moved(&mut self, joint: &[u32], from: u32, to: u32) -> Vec<u32> {
        let mut next = joint.to_vec();
        next.iter_mut()
            .find(|id| **id == from)
            .into_iter()
            .for_each(|id| *id = to);
        self.canonicalize(&mut next);
        next
    }

    /// The best selection at each local state's `price`, as positions in `joint`, with its loss.
    pub(crate) fn select(
        &mut self,
        joint: &[u32],
        price: impl Fn(u32) -> f64,
    ) -> Option<(f64, Vec<usize>)> {
        self.select_at(joint, joint.iter().map(|&id| price(id)).collect())
    }

    /// The same, with a price for each position.
    pub(crate) fn select_at(
        &mut self,
        joint: &[u32],
        prices: Vec<f64>,
    ) -> Option<(f64, Vec<usize>)> {
        let (space, exactly) = (self.space, self.exactly);
        let Some(selected) = &mut self.laminar else {
            self.work += work_per_selection(space.instance.constraint());
            let best = self.noting_error(space.instance.constraint().best_selection(&prices))?;
            self.has_guessed |= best.as_ref().is_some_and(|best| !best.is_best());
            return best.map(|best| (best.loss, best.members));
        };
        let mut order: Vec<_> = (0..joint.len())
            .filter(|&position| is_wanted(exactly, prices[position]))
            .collect();
        order.sort_by(|&a, &b| prices[a].total_cmp(&prices[b]));
        selected.clear();
        order.retain(|&position| selected.try_add(space.local(joint[position]).element));
        let complete = order.len() == selected.rank() || !self.exactly;
        complete.then(|| (order.iter().map(|&position| prices[position]).sum(), order))
    }

    /// The best selection among what can be accepted now.
    pub(crate) fn stop(&mut self, joint: &[u32]) -> Option<(f64, Vec<usize>)> {
        let space = self.space;
        self.select(joint, |id| space.local(id).accept.unwrap_or(f64::INFINITY))
    }

    /// The expected best loss under a laminar matroid, if each local state had these `losses`.
    /// `None` if it is too large.
    pub(crate) fn laminar_loss<'d>(
        &mut self,
        joint: &[u32],
        horizon: f64,
        losses: impl Fn(u32) -> &'d Distribution,
    ) -> Option<f64> {
        let (members, greedy) = (self.members(joint, losses), self.greedy_objective());
        let loss = self
            .entry
            .best_loss_of(self.laminar.as_ref()?, greedy, &members, horizon);
        self.work += self.entry.work() / 2 + 1000 + 2 * lookups(&members).1;
        loss
    }

    fn members<'d>(
        &self,
        joint: &[u32],
        losses: impl Fn(u32) -> &'d Distribution,
    ) -> Vec<(usize, &'d Distribution)> {
        let member = |&id: &u32| (self.space.local(id).element, losses(id));
        joint.iter().map(member).collect()
    }

    fn greedy_objective(&self) -> Objective {
        self.space.instance.constraint().greedy_objective()
    }

    /// The bound under a laminar matroid, and the value of every inspection, all from one set of
    /// entry prices.
    pub(crate) fn laminar_action_values(
        &mut self,
        joint: &[u32],
        horizon: f64,
    ) -> Option<(f64, Vec<ActionValue>)> {
        let space = self.space;
        let members = self.members(joint, |id| space.local(id).surrogate.losses());
        let (matroid, greedy) = (self.laminar.as_ref()?, self.greedy_objective());
        let fits = self
            .entry
            .update(matroid, greedy, &members, horizon, usize::MAX);
        let (per_lookup, all) = lookups(&members);
        self.work += self.entry.work() + 1000 + 3 * all;
        let bound = fits.then(|| self.entry.best_loss())?;
        let mut actions = Vec::with_capacity(2 * joint.len());
        for (position, &id) in joint
            .iter()
            .enumerate()
            .filter(|&(position, id)| position == 0 || joint[position - 1] != *id)
        {
            let exposure = |id: u32| {
                self.entry
                    .exposure(position, space.local(id).surrogate.losses())
            };
            let others = if space.local(id).is_final() {
                continue;
            } else {
                bound - exposure(id)
            };
            for (inspection, own) in (0..).zip(&space.local(id).inspections) {
                let atoms =
                    |next: &(u32, f64)| space.local(next.0).surrogate.losses().atoms().len();
                self.work += per_lookup * own.outcomes.iter().map(atoms).sum::<usize>();
                let after: f64 = own
                    .outcomes
                    .iter()
                    .map(|&(next, chance)| chance * exposure(next))
                    .sum();
                actions.push(ActionValue {
                    local: id,
                    inspection,
                    loss: others + own.cost + after,
                });
            }
        }
        Some((bound, actions))
    }

    /// How many combinations of surrogate values the joint state has.
    fn outcomes(&self, joint: &[u32]) -> usize {
        joint_outcomes(
            joint
                .iter()
                .map(|&id| self.space.local(id).surrogate.losses()),
        )
    }

    /// The bound under any other constraint.
    pub(crate) fn general_bound(&mut self, joint: &[u32], sampling: Sampling) -> Option<f64> {
        let constraint = self.space.instance.constraint();
        let surrogates: Vec<_> = joint
            .iter()
            .map(|&id| &self.space.local(id).surrogate)
            .collect();
        let per_run = work_per_selection(constraint);
        self.work += per_run * (4 + self.outcomes(joint).min(sampling.runs(per_run)));
        let bound = self
            .noting_error(constraint.expected_best(&surrogates, sampling))?
            .estimate;
        Some(constraint.objective().signed(bound.value))
    }
}
