//! A value that can be compared with thresholds.

mod family;
mod sums;
mod trees;

use std::borrow::Cow;
use std::ops::Range;

use cics_amortize::{level, upper_level};
use cics_core::{
    Action, Distribution, Error, Objective, Process, Random, State, Surrogate, check_cost,
    tolerance,
};
pub use family::Scale;
use sums::RunSums;

use super::Contents;

/// An alternative that can be weighed against any threshold, to learn on which side its value lies
/// (section 6).
///
/// It can be accepted at any time for its conditional mean. A state is a run of the values that are
/// still possible, and its action i asks whether the value is at most the i-th of them. The O(n²)
/// states are never built.
///
/// ```
/// use cics_core::{Action, Distribution, Process};
///
/// let ore = Distribution::new([(10.0, 0.5), (30.0, 0.25), (50.0, 0.25)])?;
/// let scale = cics_problems::WeighingScale::new(1.0, ore)?;
/// assert_eq!(scale.threshold(scale.start(), Action(1)), Some(30.0));
/// assert_eq!((scale.lower_level(), scale.upper_level()), (12.0, 46.0));
/// # Ok::<(), cics_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct WeighingScale {
    cost: f64,
    contents: Contents,
    sums: RunSums,
}

fn state_of(run: Range<usize>) -> State {
    State((run.start as u64) << 32 | run.end as u64)
}

impl WeighingScale {
    /// A scale on which each weighing takes `cost`.
    ///
    /// # Errors
    /// If the cost is negative or not finite.
    pub fn new(cost: f64, value: Distribution) -> Result<Self, Error> {
        Self::holding(cost, value.into())
    }

    fn holding(cost: f64, contents: Contents) -> Result<Self, Error> {
        Ok(Self {
            cost: check_cost(cost)?,
            sums: RunSums::new(contents.value.atoms()),
            contents,
        })
    }

    /// What the alternative may be worth.
    pub fn value(&self) -> &Distribution {
        &self.contents.value
    }

    /// The g that solves E\[(g - X)+\] = cost.
    pub fn lower_level(&self) -> f64 {
        level(self.value(), self.cost)
    }

    /// The h that solves E\[(X - h)+\] = cost.
    pub fn upper_level(&self) -> f64 {
        upper_level(self.value(), self.cost)
    }

    /// The lower median M.
    pub fn median(&self) -> f64 {
        self.value().quantile(0.5)
    }

    /// κ = μ/M + log₂(μ/g), which governs the factor of Theorem 6.1. `None` unless M, g and μ are
    /// positive.
    pub fn kappa(&self) -> Option<f64> {
        let (mean, median, level) = (self.value().mean(), self.median(), self.lower_level());
        (mean > 0.0 && median > 0.0 && level > 0.0)
            .then(|| mean / median + (mean / level).log2().max(0.0))
    }

    /// The surrogate of `state`: the value clamped to \[g, h\], or the mean if weighing never pays.
    /// O(values).
    ///
    /// # Errors
    /// If there is no such state.
    pub fn surrogate_at(&self, state: State, objective: Objective) -> Result<Surrogate, Error> {
        let run = self.run(state).ok_or(Error::NoSuchMove(state, None))?;
        let pairs = self.value().atoms()[run]
            .iter()
            .map(|atom| (objective.signed(atom.value), atom.chance));
        let losses = if state == self.start() {
            self.value().signed(objective)
        } else {
            Cow::Owned(Distribution::from_weights(pairs)?)
        };
        let (low, high, mean) = (
            level(&losses, self.cost),
            upper_level(&losses, self.cost),
            losses.mean(),
        );
        let worthless =
            mean <= low || tolerance::same_value(mean, low, losses.max() - losses.min());
        Ok(Surrogate::from_losses(
            objective,
            losses.map(|loss| {
                if worthless {
                    mean
                } else {
                    loss.max(low).min(high)
                }
            })?,
        ))
    }

    /// The state in which the values at these positions, lowest first, are still possible.
    pub fn state_of(&self, run: Range<usize>) -> State {
        state_of(run)
    }

    /// The threshold of `action`: the outcome is `below` if the value is at most this. For a
    /// continuous value it is the edge between two cells.
    pub fn threshold(&self, state: State, action: Action) -> Option<f64> {
        let value = self.value().atoms()[self.split(state, action)?[0].end - 1].value;
        Some(
            self.contents
                .cut
                .as_ref()
                .map_or(value, |cut| cut.edges_around(value)[1].max(value)),
        )
    }

    /// Draws one of the values that are still possible in `state`.
    pub(super) fn draw(&self, state: State, random: &mut Random) -> Option<f64> {
        let atoms = &self.value().atoms()[self.run(state)?];
        let (below, top) = (atoms[0].cumulative - atoms[0].chance, atoms.last()?);
        let drawn = self
            .value()
            .sample(below + random.uniform() * (top.cumulative - below));
        Some(drawn.clamp(atoms[0].value, top.value))
    }

    #[inline]
    fn run(&self, state: State) -> Option<Range<usize>> {
        let run = (state.0 >> 32) as usize..state.0 as u32 as usize;
        (run.start < run.end && run.end <= self.value().atoms().len()).then_some(run)
    }

    fn split(&self, state: State, action: Action) -> Option<[Range<usize>; 2]> {
        let run = self.run(state)?;
        let cut = run.start + 1 + action.0 as usize;
        (cut < run.end).then_some([run.start..cut, cut..run.end])
    }
}

impl Process for WeighingScale {
    #[inline]
    fn start(&self) -> State {
        state_of(0..self.value().atoms().len())
    }

    fn accept_value(&self, state: State) -> Option<f64> {
        Some(self.sums.of(self.value().atoms(), self.run(state)?).1)
    }

    #[inline]
    fn action_count(&self, state: State) -> usize {
        self.run(state).map_or(0, |run| run.len() - 1)
    }

    #[inline]
    fn cost(&self, _: State, _: Action) -> f64 {
        self.cost
    }

    fn outcomes(&self, state: State, action: Action, visit: &mut dyn FnMut(State, f64)) {
        if let Some(sides) = self.split(state, action) {
            let masses = sides
                .clone()
                .map(|side| self.sums.of(self.value().atoms(), side).0);
            sides
                .into_iter()
                .zip(masses)
                .for_each(|(side, mass)| visit(state_of(side), mass / (masses[0] + masses[1])));
        }
    }
}
