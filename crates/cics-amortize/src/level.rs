use cics_core::{Distribution, Error, tolerance};

/// The water level g that solves E\[(g - X)+\] = `cost`; the least value of X if `cost` is 0.
///
/// For a Pandora box that is being minimized, this is Weitzman's index. One scan, O(values).
pub fn level(value: &Distribution, cost: f64) -> f64 {
    level_of(value.pairs(), cost)
}

/// The level h that solves E\[(X - h)+\] = `cost`: the mirror image of [`level`].
pub fn upper_level(value: &Distribution, cost: f64) -> f64 {
    upper_level_of(value.pairs(), cost)
}

/// The surrogate of paying `cost` to see a loss: max(g, X), with g the [`level`].
///
/// # Errors
/// If `cost` is not finite.
pub fn filled(losses: &Distribution, cost: f64) -> Result<Distribution, Error> {
    let level = level(losses, cics_core::check_cost(cost)?);
    losses.map(|loss| loss.max(level))
}

pub(crate) fn level_of(mut rising: impl Iterator<Item = (f64, f64)>, cost: f64) -> f64 {
    let Some((mut surface, mut mass)) = rising.next() else {
        return f64::INFINITY;
    };
    let mut left = cost;
    for (value, chance) in rising {
        let level = surface + left / mass;
        if tolerance::close(level, value) {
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
