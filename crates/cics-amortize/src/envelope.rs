//! Comparing the optimality curves y -> E\[min(y, X)\] of two distributions.

use std::cmp::Ordering;

use cics_core::{Distribution, Error, tolerance};

/// The probability on either side of a point. Both are kept, because 1 - p loses a small tail.
#[derive(Clone, Copy)]
struct Split {
    below: f64,
    above: f64,
}

impl Split {
    const START: Self = Self {
        below: 0.0,
        above: 1.0,
    };
    const END: Self = Self {
        below: 1.0,
        above: 0.0,
    };

    /// How much more lies below in `self` than in `other`, and the size of the numbers that were
    /// subtracted.
    fn minus(self, other: Self) -> (f64, f64) {
        let (below, above) = (self.below.max(other.below), self.above.max(other.above));
        if below <= above {
            (self.below - other.below, below)
        } else {
            (other.above - self.above, above)
        }
    }
}

/// A stretch over which both curves are straight.
struct Stretch {
    from: f64,
    to: f64,
    splits: [Split; 2],
    /// The first curve less the second at both ends; 0 where that is only rounding.
    gaps: [f64; 2],
}

/// The value of each atom and the split just above it, with the lowest atom last.
fn splits_falling(distribution: &Distribution) -> Vec<(f64, Split)> {
    let mut above = 0.0;
    let splits = distribution.atoms().iter().rev().map(|atom| {
        let split = Split {
            below: atom.cumulative,
            above,
        };
        above += atom.chance;
        (atom.value, split)
    });
    splits.collect()
}

fn stretches(pair: [&Distribution; 2], relative_noise: f64) -> impl Iterator<Item = Stretch> {
    let mut ahead = pair.map(splits_falling);
    let mut splits = [Split::START; 2];
    let mut from = pair[0].min().min(pair[1].min());
    let range = pair[0].max().max(pair[1].max()) - from;
    let (mut gap, mut noise) = (0.0, 0.0);
    std::iter::from_fn(move || {
        for (ahead, split) in ahead.iter_mut().zip(&mut splits) {
            *split = ahead
                .pop_if(|atom| atom.0 <= from)
                .map_or(*split, |atom| atom.1);
        }
        let to = ahead
            .iter()
            .filter_map(|ahead| ahead.last())
            .map(|atom| atom.0)
            .reduce(f64::min)?;
        let (slope, mass) = splits[1].minus(splits[0]);
        let before = gap;
        gap += slope * (to - from);
        // Rounding comes from the probabilities, and from where the stretch's ends lie.
        noise = f64::max(
            noise + relative_noise * mass * (to - from),
            slope.abs() * tolerance::slack(relative_noise, from.abs().max(to.abs()), range),
        );
        if gap.abs() <= noise {
            gap = 0.0;
        }
        Some(Stretch {
            from: std::mem::replace(&mut from, to),
            to,
            splits,
            gaps: [before, gap],
        })
    })
}

/// Whether E\[min(y, `better`)\] <= E\[min(y, `worse`)\] for every y: second-order dominance of
/// losses. O(n + m).
///
/// ```
/// use cics_amortize::dominates;
/// use cics_core::Distribution;
///
/// // With an offer to fall back on, a spread is never worse than its mean.
/// let (sure, spread) = (Distribution::sure(5.0)?, Distribution::new([(0.0, 0.5), (10.0, 0.5)])?);
/// assert!(dominates(&spread, &sure) && !dominates(&sure, &spread));
/// # Ok::<(), cics_core::Error>(())
/// ```
pub fn dominates(better: &Distribution, worse: &Distribution) -> bool {
    stretches([better, worse], tolerance::AGREEMENT).all(|stretch| stretch.gaps[1] <= 0.0)
}

/// The losses whose optimality curve is the lesser of those of `a` and `b` at every y (Definition
/// 6). O(n + m).
///
/// ```
/// use cics_core::Distribution;
///
/// let (grab, open) = (Distribution::sure(5.0)?, Distribution::new([(2.0, 0.5), (10.0, 0.5)])?);
/// let best = cics_amortize::least_curve(&grab, &open)?;
/// assert_eq!(best.pairs().collect::<Vec<_>>(), [(2.0, 0.5), (8.0, 0.5)]);
/// # Ok::<(), cics_core::Error>(())
/// ```
///
/// # Errors
/// If the values are so far apart that their differences overflow.
pub fn least_curve(a: &Distribution, b: &Distribution) -> Result<Distribution, Error> {
    least_curve_noting_switches(a, b, |_| {})
}

/// Like [`least_curve`], and reports each y at which the other curve becomes the lesser.
pub(crate) fn least_curve_noting_switches(
    a: &Distribution,
    b: &Distribution,
    mut switch_at: impl FnMut(f64),
) -> Result<Distribution, Error> {
    let mut atoms = Vec::with_capacity(a.atoms().len() + b.atoms().len());
    let mut passed = Split::START;
    let mut bend_at = |value: f64, split: Split| {
        let (chance, mass) = split.minus(passed);
        if chance > tolerance::ROUNDING * mass {
            atoms.push((value, chance));
            passed = split;
        }
    };
    let mut leader = None;
    for Stretch {
        from,
        to,
        splits,
        gaps: [before, after],
    } in stretches([a, b], tolerance::ROUNDING)
    {
        let mut follow = |from: f64, gap: f64| {
            let lesser = match gap.partial_cmp(&0.0) {
                Some(Ordering::Less) => 0,
                Some(Ordering::Greater) => 1,
                _ => return bend_at(from, splits[leader.unwrap_or(0)]),
            };
            if leader.replace(lesser) == Some(1 - lesser) {
                switch_at(from);
            }
            bend_at(from, splits[lesser]);
        };
        if (before < 0.0 && after > 0.0) || (before > 0.0 && after < 0.0) {
            follow(from, before);
            follow(from + (to - from) * (before / (before - after)), after);
        } else {
            follow(from, before + after);
        }
    }
    bend_at(a.max().max(b.max()), Split::END);
    Distribution::from_weights(atoms)
}
