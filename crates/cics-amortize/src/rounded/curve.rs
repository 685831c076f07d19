//! The curve of a start, on offers that are spent where it bends.

use cics_core::{Distribution, Error, spaced, tolerance};

use super::Games;
use crate::limits::{FIRST_OFFERS, LEAST_TAIL, MOST_OFFERS, MOST_PARTS, MOST_REFINEMENTS};

/// Exact points of a curve. It is concave, so its chords promise more than it does, and the
/// surrogate that they stand for keeps every bound valid.
pub(crate) struct Curve {
    origin: f64,
    /// Rising offers, from the origin, each with the gain against it. No surrogate value lies
    /// outside them.
    pub(super) points: Vec<(f64, f64)>,
}

impl Curve {
    /// Adds offers until no chord can be further from the curve than `error` times the spread of
    /// the surrogate, times its chance of lying beyond that chord. The last factor keeps the best
    /// of many alternatives as accurate as one alone.
    pub(crate) fn new(games: &mut Games<'_>, error: f64) -> Self {
        let mut curve = Self {
            origin: games.origin,
            points: Vec::new(),
        };
        let (mut offers, mean) = (first_offers(games), games.means[games.means.len() - 1]);
        for _ in 0..MOST_REFINEMENTS {
            let gains = games.play(&offers, false);
            curve.points.extend(offers.into_iter().zip(gains));
            curve.points.sort_by(|a, b| a.0.total_cmp(&b.0));
            let wanted = curve.wanted(error * curve.spread(mean));
            let room = MOST_OFFERS.saturating_sub(curve.points.len());
            if wanted.is_empty() || room < 2 {
                break;
            }
            offers = spaced(0..wanted.len(), room).map(|i| wanted[i]).collect();
        }
        curve
    }

    /// Four times the surrogate's mean distance from its `mean`, which is the range of a uniform
    /// one.
    fn spread(&self, mean: f64) -> f64 {
        let after = self.points.partition_point(|point| point.0 < mean);
        let chord = after
            .checked_sub(1)
            .and_then(|before| self.points.get(before..=after));
        chord.map_or(0.0, |ends| {
            8.0 * (ends[0].1 + slope(ends) * (mean - ends[0].0))
        })
    }

    /// The chance that the surrogate is at most each offer, after a first 0.
    fn chances(&self) -> Vec<f64> {
        let rising = self.points.windows(2).scan(0.0, |chance: &mut f64, ends| {
            *chance = chance.max(slope(ends));
            let is_sure = *chance >= 1.0 - tolerance::ROUNDING;
            Some(if is_sure { 1.0 } else { *chance })
        });
        [0.0].into_iter().chain(rising).chain([1.0]).collect()
    }

    /// Offers that split the chords which may be too far from the curve.
    fn wanted(&self, allowed: f64) -> Vec<f64> {
        let (mut wanted, least) = (Vec::new(), self.points[0].0);
        for (ends, chances) in self.points.windows(2).zip(self.chances().windows(3)) {
            let (from, width) = (ends[0].0, ends[1].0 - ends[0].0);
            let (before, after) = (chances[1] - chances[0], chances[2] - chances[1]);
            if before <= 0.0 || after <= 0.0 || !is_apart(least, from, from + width / MOST_PARTS) {
                continue;
            }
            // The curve lies between the chord and the lines through its two neighbours.
            let gap = width * before * after / (before + after);
            let tail = chances[1].min(1.0 - chances[1]).max(LEAST_TAIL);
            let parts = (gap / (allowed * tail)).sqrt().ceil().min(MOST_PARTS);
            wanted.extend((1..parts as u32).map(|part| from + width * f64::from(part) / parts));
        }
        wanted
    }

    /// The losses whose curve is the chords.
    pub(crate) fn losses(&self) -> Result<Distribution, Error> {
        let chances = self.chances();
        let atoms = self.points.iter().zip(chances.windows(2));
        Distribution::from_weights(
            atoms.map(|(point, own)| (self.origin + point.0, own[1] - own[0])),
        )
    }
}

fn slope(ends: &[(f64, f64)]) -> f64 {
    (ends[1].1 - ends[0].1) / (ends[1].0 - ends[0].0)
}

/// Whether a chord from `low` to `high` has a slope that rounding leaves alone, if `least` is the
/// least loss.
fn is_apart(least: f64, low: f64, high: f64) -> bool {
    high - low > tolerance::AGREEMENT * (high - least).max(high.abs())
}

/// Offers that are evenly spaced in value, some that are evenly spaced among the states, and 0,
/// which is what selecting nothing is worth.
fn first_offers(games: &Games<'_>) -> Vec<f64> {
    let least = games.layout.loss_range().0 - games.origin;
    // An offer that is worse than the mean of every state is never taken.
    let most = games.means.iter().copied().fold(least, f64::max);
    let even = (1..FIRST_OFFERS).map(|i| least + (most - least) * i as f64 / FIRST_OFFERS as f64);
    let means = spaced(0..games.means.len(), FIRST_OFFERS / 2).map(|node| games.means[node]);
    let mut offers: Vec<_> = even.chain(means).chain([-games.origin]).collect();
    offers.retain(|&offer| is_apart(least, least, offer) && is_apart(least, offer, most));
    offers.sort_by(f64::total_cmp);
    offers.dedup_by(|next, kept| !is_apart(least, *kept, *next));
    offers.insert(0, least);
    offers.extend((most > least).then_some(most));
    offers
}
