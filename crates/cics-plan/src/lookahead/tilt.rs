//! Importance sampling of plays, for alternatives whose stakes lie in rare outcomes.

use cics_core::{Random, draw_from};
use rustc_hash::FxHashMap;

use crate::joint::{Inspection, Space};

/// An outcome is rare below this chance.
const RARE: f64 = 1e-3;
/// The share of a tilted draw that is spread evenly over the rare outcomes, whatever their stakes.
const RARE_SHARE: f64 = 0.25;
/// An alternative is tilted if that makes one of its paths this many times as likely.
const LEAST_BOOST: f64 = 20.0;

/// Other probabilities for the outcomes of some alternatives, in proportion to what is at stake.
///
/// In each play, each of those m alternatives is tilted with chance 1 / (m + 1). The likelihood
/// ratio against that mixture is below e, so the variance cannot grow much.
pub(super) struct Tilt {
    /// By local state: its surrogate's mean, and the most that this can be expected to move.
    stakes: Vec<(f64, f64)>,
    /// The position of each alternative that may be tilted.
    risky: FxHashMap<usize, usize>,
}

impl Tilt {
    pub(super) fn new(space: &Space) -> Self {
        let mut tilt = Self {
            stakes: vec![(0.0, 0.0); space.locals.len()],
            risky: FxHashMap::default(),
        };
        let mut boosts = vec![1.0; space.locals.len()];
        for &id in &space.bottom_up {
            let (local, mut stake, mut boost) = (space.local(id), 0.0_f64, 1.0_f64);
            for inspection in &local.inspections {
                stake = stake.max(tilt.weighted_stakes(inspection).sum());
                for (&(next, chance), tilted) in
                    inspection.outcomes.iter().zip(tilt.chances(inspection))
                {
                    boost = boost.max(tilted / chance * boosts[next as usize]);
                }
            }
            tilt.stakes[id as usize] = (local.surrogate.losses().mean(), stake);
            boosts[id as usize] = boost;
            if boost >= LEAST_BOOST {
                let position = tilt.risky.len();
                tilt.risky.entry(local.element).or_insert(position);
            }
        }
        tilt
    }

    /// Each outcome's probability, times how far it moves the mean now and is expected to later.
    fn weighted_stakes(&self, inspection: &Inspection) -> impl Iterator<Item = f64> + Clone {
        let outcomes = inspection.outcomes.iter();
        let after = outcomes.map(|&(next, chance)| (chance, self.stakes[next as usize]));
        let mean: f64 = after.clone().map(|(chance, own)| chance * own.0).sum();
        after.map(move |(chance, own)| chance * ((own.0 - mean).abs() + own.1))
    }

    /// The tilted probability of each outcome.
    fn chances(&self, inspection: &Inspection) -> impl Iterator<Item = f64> {
        let stakes = self.weighted_stakes(inspection);
        let total: f64 = stakes.clone().sum();
        let rare = inspection
            .outcomes
            .iter()
            .filter(|own| own.1 < RARE)
            .count();
        let share = if rare > 0 { RARE_SHARE } else { 0.0 };
        stakes
            .zip(&inspection.outcomes)
            .map(move |(stake, &(_, chance))| {
                let by_stake = if total > 0.0 { stake / total } else { chance };
                let even = if chance < RARE {
                    share / rare as f64
                } else {
                    0.0
                };
                (1.0 - share) * by_stake + even
            })
    }

    pub(super) fn play(&self) -> TiltedPlay<'_> {
        TiltedPlay {
            tilt: self,
            paths: vec![None; self.risky.len()],
            weight: 1.0,
        }
    }
}

/// The draws of one play.
pub(super) struct TiltedPlay<'a> {
    tilt: &'a Tilt,
    /// For each risky alternative that has acted: whether it is tilted, and the chance of that
    /// given its outcomes so far.
    paths: Vec<Option<(bool, f64)>>,
    /// The true probability of the play so far, over the one with which it is drawn.
    pub(super) weight: f64,
}

impl TiltedPlay<'_> {
    /// The local state to which an `inspection` of `alternative` leads.
    pub(super) fn draw(
        &mut self,
        alternative: usize,
        inspection: &Inspection,
        random: &mut Random,
    ) -> Option<u32> {
        let outcomes = inspection.outcomes.iter().copied();
        let Some(&position) = self.tilt.risky.get(&alternative) else {
            return draw_from(outcomes, random.uniform());
        };
        let prior = 1.0 / (self.paths.len() + 1) as f64;
        let (is_tilted, posterior) =
            self.paths[position].get_or_insert_with(|| (random.uniform() < prior, prior));
        let both = outcomes
            .zip(self.tilt.chances(inspection))
            .map(|((next, chance), tilted)| {
                (
                    (next, chance, tilted),
                    if *is_tilted { tilted } else { chance },
                )
            });
        let (next, chance, tilted) = draw_from(both, random.uniform())?;
        let mixed = *posterior * tilted + (1.0 - *posterior) * chance;
        *posterior *= tilted / mixed;
        self.weight *= chance / mixed;
        Some(next)
    }
}
