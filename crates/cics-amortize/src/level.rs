use cics_core::{Distribution, Error, tolerance};

/// The water level g that solves E\[(g - X)+\] = `cost`; the least value of X if `cost` is 0.
///
/// For a Pandora box that is being minimized, this is Weitzman's index. One scan, O(values). It is
/// NaN if `cost` is negative or NaN.
///
/// ```
/// let value = cics_core::Distribution::new([(0.0, 0.5), (10.0, 0.5)])?;
/// assert_eq!(cics_amortize::level(&value, 1.0), 2.0);
/// # Ok::<(), cics_core::Error>(())
/// ```
pub fn level(value: &Distribution, cost: f64) -> f64 {
    level_of(value.pairs(), cost)
}

/// The level h that solves E\[(X - h)+\] = `cost`: the mirror image of [`level`].
///
/// ```
/// let value = cics_core::Distribution::new([(0.0, 0.5), (10.0, 0.5)])?;
/// assert_eq!(cics_amortize::upper_level(&value, 1.0), 8.0);
/// # Ok::<(), cics_core::Error>(())
/// ```
pub fn upper_level(value: &Distribution, cost: f64) -> f64 {
    upper_level_of(value.pairs(), cost)
}

/// The surrogate of paying `cost` to see a loss: max(g, X), with g the [`level`].
///
/// ```
/// let value = cics_core::Distribution::new([(0.0, 0.5), (10.0, 0.5)])?;
/// let surrogate = cics_amortize::filled(&value, 1.0)?;
/// assert_eq!(surrogate.pairs().collect::<Vec<_>>(), [(2.0, 0.5), (10.0, 0.5)]);
/// # Ok::<(), cics_core::Error>(())
/// ```
///
/// # Errors
/// If `cost` is negative or not finite.
pub fn filled(losses: &Distribution, cost: f64) -> Result<Distribution, Error> {
    let level = level(losses, cics_core::check_cost(cost)?);
    losses.map(|loss| loss.max(level))
}

pub(crate) fn level_of(mut rising: impl Iterator<Item = (f64, f64)>, cost: f64) -> f64 {
    let Some((mut surface, mut mass)) = rising.next() else {
        return f64::INFINITY;
    };
    if cost.is_nan() || cost < 0.0 {
        return f64::NAN;
    }
    let (lowest, mut left) = (surface, cost);
    for (value, chance) in rising {
        let level = surface + left / mass;
        if tolerance::same_value(level, value, value - lowest) {
            return value;
        } else if level < value {
            break;
        }
        left = (left - mass * (value - surface)).max(0.0);
        (surface, mass) = (value, mass + chance);
    }
    surface + left / mass
}

pub(crate) fn upper_level_of(
    rising: impl DoubleEndedIterator<Item = (f64, f64)>,
    cost: f64,
) -> f64 {
    0.0 - level_of(rising.rev().map(|(value, chance)| (-value, chance)), cost)
}
