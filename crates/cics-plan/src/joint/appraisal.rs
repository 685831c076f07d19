//! What stopping and each next step are worth in a joint state.

use cics_core::{Distribution, Objective, joint_outcomes};
use cics_matroid::{EntryPrices, Independence, Laminar, Sampling};

use super::Space;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Decision {
    /// Select the best of what can be accepted.
    Stop,
    /// Take this probe, by position, of an alternative at this spot.
    Probe(u32, u32),
}

/// A probe, with its cost plus the expected bound after it.
#[derive(Clone, Copy)]
pub(crate) struct Offer {
    pub(crate) spot: u32,
    pub(crate) probe: u32,
    pub(crate) loss: f64,
}

/// One thread's tools for joint states.
#[derive(Clone)]
pub(crate) struct Appraiser<'a> {
    pub(crate) space: &'a Space,
    laminar: Option<Laminar>,
    entry: EntryPrices,
    pub(crate) work: usize,
}

impl<'a> Appraiser<'a> {
    pub(crate) fn new(space: &'a Space) -> Self {
        Self {
            space,
            laminar: space.instance.constraint().as_laminar().cloned(),
            entry: EntryPrices::default(),
            work: 0,
        }
    }

    pub(crate) fn is_laminar(&self) -> bool {
        self.laminar.is_some()
    }

    fn wants(&self, loss: f64) -> bool {
        loss < 0.0
            || (self.space.instance.objective() == Objective::Minimize && loss < f64::INFINITY)
    }

    /// Under a laminar matroid, sorts the spots and drops those whose index cannot beat values in
    /// hand.
    ///
    /// Returns the loss beyond which nothing can be selected.
    pub(crate) fn canonicalize(&mut self, joint: &mut Vec<u32>) -> f64 {
        let (mut horizon, space) = (f64::INFINITY, self.space);
        if self.laminar.is_some() {
            joint.retain(|&id| self.wants(space.spot(id).index()));
        }
        let Some(in_hand) = &mut self.laminar else {
            return horizon;
        };
        joint.sort_unstable();
        in_hand.clear();
        let mut missing = in_hand.rank();
        joint.retain(|&id| {
            let spot = space.spot(id);
            let fits = missing > 0 && in_hand.can_add(spot.element);
            if fits && spot.is_final() {
                in_hand.add(spot.element);
                missing -= 1;
                horizon = if missing == 0 { spot.index() } else { horizon };
            }
            fits
        });
        horizon
    }

    /// The canonical joint state after one alternative moves from the spot `from` to `to`.
    pub(crate) fn moved(&mut self, joint: &[u32], from: u32, to: u32) -> Vec<u32> {
        let mut next = joint.to_vec();
        next.iter_mut()
            .find(|id| **id == from)
            .into_iter()
            .for_each(|id| *id = to);
        self.canonicalize(&mut next);
        next
    }

    /// The best selection at each spot's `price`, as positions in `joint`, with its loss.
    pub(crate) fn select(
        &mut self,
        joint: &[u32],
        price: impl Fn(u32) -> f64,
    ) -> Option<(f64, Vec<usize>)> {
        let (space, prices): (_, Vec<_>) =
            (self.space, joint.iter().map(|&id| price(id)).collect());
        let mut order: Vec<_> = (0..joint.len())
            .filter(|&position| self.wants(prices[position]))
            .collect();
        let Some(selected) = &mut self.laminar else {
            self.work += space.instance.constraint().work_per_run();
            return space
                .instance
                .constraint()
                .best_selection(&prices)
                .ok()?
                .map(|best| (best.loss, best.members));
        };
        order.sort_by(|&a, &b| prices[a].total_cmp(&prices[b]));
        selected.clear();
        order.retain(|&position| selected.try_add(space.spot(joint[position]).element));
        let complete =
            order.len() == selected.rank() || space.instance.objective() == Objective::Maximize;
        complete.then(|| (order.iter().map(|&position| prices[position]).sum(), order))
    }

    /// The best selection among what can be accepted now.
    pub(crate) fn stop(&mut self, joint: &[u32]) -> Option<(f64, Vec<usize>)> {
        let space = self.space;
        self.select(joint, |id| space.spot(id).accept.unwrap_or(f64::INFINITY))
    }

    /// The expected best loss under a laminar matroid, if each spot had these `losses`. `None` if
    /// it is too large.
    pub(crate) fn laminar_loss<'d>(
        &mut self,
        joint: &[u32],
        horizon: f64,
        losses: impl Fn(u32) -> &'d Distribution,
    ) -> Option<f64> {
        let members: Vec<_> = joint
            .iter()
            .map(|&id| (self.space.spot(id).element, losses(id)))
            .collect();
        let fits = self.entry.update(
            self.laminar.as_ref()?,
            self.space.instance.objective(),
            &members,
            horizon,
            usize::MAX,
        );
        self.work += self.entry.work() + 1000;
        fits.then(|| self.entry.best_loss())
    }

    /// The bound under a laminar matroid, and an offer for every probe, all from one set of entry
    /// prices.
    pub(crate) fn laminar_offers(
        &mut self,
        joint: &[u32],
        horizon: f64,
    ) -> Option<(f64, Vec<Offer>)> {
        let space = self.space;
        let bound = self.laminar_loss(joint, horizon, |id| space.spot(id).surrogate.losses())?;
        let mut offers = Vec::new();
        for (position, &id) in joint
            .iter()
            .enumerate()
            .filter(|&(position, id)| position == 0 || joint[position - 1] != *id)
        {
            let exposure = |id: u32| {
                self.entry
                    .exposure(position, space.spot(id).surrogate.losses())
            };
            let others = if space.spot(id).is_final() {
                continue;
            } else {
                bound - exposure(id)
            };
            for (probe, own) in (0..).zip(&space.spot(id).probes) {
                let after: f64 = own
                    .outcomes
                    .iter()
                    .map(|&(next, chance)| chance * exposure(next))
                    .sum();
                offers.push(Offer {
                    spot: id,
                    probe,
                    loss: others + own.cost + after,
                });
            }
        }
        Some((bound, offers))
    }

    /// How many combinations of surrogate values the joint state has.
    pub(crate) fn outcomes(&self, joint: &[u32]) -> usize {
        joint_outcomes(
            joint
                .iter()
                .map(|&id| self.space.spot(id).surrogate.losses()),
        )
    }

    /// The bound under any other constraint, and whether it is exact.
    pub(crate) fn general_bound(
        &mut self,
        joint: &[u32],
        sampling: Sampling,
    ) -> Option<(f64, bool)> {
        let constraint = self.space.instance.constraint();
        let surrogates: Vec<_> = joint
            .iter()
            .map(|&id| &self.space.spot(id).surrogate)
            .collect();
        let per_run = constraint.work_per_run() * if constraint.is_matroid() { 1 } else { 5 };
        self.work += per_run * (4 + self.outcomes(joint).min(sampling.runs(per_run)));
        let bound = constraint
            .expected_best(&surrogates, sampling)
            .ok()?
            .estimate;
        Some((constraint.objective().signed(bound.value), bound.is_exact()))
    }
}
