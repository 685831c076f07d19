//! Two ways to tell what a set of picks is worth.

use cics_core::{Distribution, Objective, Surrogate, joint_outcomes};
use cics_matroid::{Constraint, EntryPrices, Laminar, Sampling};

use super::candidates::Candidates;
use crate::limits::{GRID_POINTS, SWEEP_WORK_PER_VALUE};

/// The best candidate for one alternative while the others stay as they are.
pub(super) struct Response {
    pub(super) position: usize,
    pub(super) pick: usize,
    pub(super) gain: f64,
}

pub(super) trait Valuation {
    /// The policy's expected loss, up to a constant.
    fn loss(&mut self, lists: &[Candidates<'_>], picks: &[usize]) -> f64;

    /// A response for each alternative, or for as many as `work_limit` allows.
    fn responses(
        &mut self,
        lists: &[Candidates<'_>],
        picks: &[usize],
        work_limit: usize,
    ) -> Vec<Response>;

    /// The work done so far.
    fn work(&self) -> usize;

    /// Whether the constraint is known to treat two alternatives alike.
    fn treats_alike(&self, _: usize, _: usize) -> bool {
        false
    }
}

fn best_response(
    position: usize,
    list: &Candidates<'_>,
    now: usize,
    mut gain: impl FnMut(usize) -> f64,
) -> Option<Response> {
    let responses = list
        .candidates()
        .filter(|&pick| pick != now)
        .map(|pick| Response {
            position,
            pick,
            gain: gain(pick),
        });
    responses.reduce(|best, other| if other.gain > best.gain { other } else { best })
}

/// For laminar matroids: exact values, and every response from one computation of the entry prices.
pub(super) struct Swept<'a> {
    matroid: &'a Laminar,
    greedy: Objective,
    settled: f64,
    entry: EntryPrices,
    work: usize,
}

impl<'a> Swept<'a> {
    pub(super) fn new(matroid: &'a Laminar, greedy: Objective, settled: f64) -> Self {
        Self {
            matroid,
            greedy,
            settled,
            entry: EntryPrices::default(),
            work: 0,
        }
    }
}

fn members<'m>(lists: &'m [Candidates<'_>], picks: &[usize]) -> Vec<(usize, &'m Distribution)> {
    lists
        .iter()
        .zip(picks)
        .map(|(list, &pick)| (list.alternative, list.surrogate(pick).losses()))
        .collect()
}

impl Valuation for Swept<'_> {
    fn treats_alike(&self, a: usize, b: usize) -> bool {
        self.matroid.innermost_group(a) == self.matroid.innermost_group(b)
    }

    fn loss(&mut self, lists: &[Candidates<'_>], picks: &[usize]) -> f64 {
        let members = members(lists, picks);
        self.work += SWEEP_WORK_PER_VALUE
            * members
                .iter()
                .map(|member| member.1.atoms().len())
                .sum::<usize>();
        self.matroid
            .sweep(self.greedy, &members)
            .map_or(f64::INFINITY, |sweep| sweep.loss)
    }

    fn responses(
        &mut self,
        lists: &[Candidates<'_>],
        picks: &[usize],
        work_limit: usize,
    ) -> Vec<Response> {
        let members = members(lists, picks);
        let few_values = members
            .iter()
            .map(|member| member.1.atoms().len())
            .sum::<usize>()
            <= GRID_POINTS;
        let horizon = if few_values {
            f64::INFINITY
        } else {
            self.settled
        };
        if !self
            .entry
            .update(self.matroid, self.greedy, &members, horizon, GRID_POINTS)
        {
            self.work = self.work.max(work_limit);
            return Vec::new();
        }
        self.work += 2 * self.entry.work();
        let responses = lists.iter().enumerate().filter_map(|(position, list)| {
            let exposure =
                |pick: usize| self.entry.exposure(position, list.surrogate(pick).losses());
            let now = exposure(picks[position]);
            best_response(position, list, picks[position], |pick| now - exposure(pick))
        });
        responses.collect()
    }

    fn work(&self) -> usize {
        self.work
    }
}

/// For any constraint: each candidate is tried in turn, on the same samples.
pub(super) struct Sampled<'a> {
    constraint: &'a Constraint,
    others: &'a [&'a Surrogate],
    sampling: Sampling,
    work: usize,
}

impl<'a> Sampled<'a> {
    pub(super) fn new(
        constraint: &'a Constraint,
        others: &'a [&'a Surrogate],
        sampling: Sampling,
    ) -> Self {
        Self {
            constraint,
            others,
            sampling,
            work: 0,
        }
    }
}

impl Valuation for Sampled<'_> {
    fn loss(&mut self, lists: &[Candidates<'_>], picks: &[usize]) -> f64 {
        let mut surrogates = self.others.to_vec();
        lists
            .iter()
            .zip(picks)
            .for_each(|(list, &pick)| surrogates[list.alternative] = list.surrogate(pick));
        let outcomes = joint_outcomes(surrogates.iter().map(|own| own.losses()));
        let per_run = self.constraint.work_per_run();
        self.work += outcomes.min(self.sampling.runs(per_run)) * per_run;
        let value = self.constraint.expected_frugal(&surrogates, self.sampling);
        value.map_or(f64::INFINITY, |value| {
            self.constraint.objective().signed(value.value)
        })
    }

    fn responses(
        &mut self,
        lists: &[Candidates<'_>],
        picks: &[usize],
        work_limit: usize,
    ) -> Vec<Response> {
        let (now, mut changed, mut responses) =
            (self.loss(lists, picks), picks.to_vec(), Vec::new());
        for (position, list) in lists.iter().enumerate() {
            if self.work >= work_limit {
                break;
            }
            responses.extend(best_response(position, list, picks[position], |pick| {
                changed[position] = pick;
                now - self.loss(lists, &changed)
            }));
            changed[position] = picks[position];
        }
        responses
    }

    fn work(&self) -> usize {
        self.work
    }
}
