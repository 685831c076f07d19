//! Subgradient ascent on a Lagrangian dual. Every point gives a valid bound, so stopping early only
//! loosens it.

/// Steps without progress before the step length is halved.
const PATIENCE: usize = 12;
const SHORTEST_STEP: f64 = 1e-3;

/// The greatest value of `dual` found from `multipliers`, which stay non-negative and end at the
/// best point.
///
/// `dual` returns its value and writes a subgradient. `ceiling` is the loss of some feasible
/// selection.
pub(crate) fn ascend(
    multipliers: &mut Vec<f64>,
    ceiling: f64,
    rounds: usize,
    mut dual: impl FnMut(&[f64], &mut [f64]) -> f64,
) -> f64 {
    let (mut point, mut slope) = (multipliers.clone(), vec![0.0; multipliers.len()]);
    let (mut best, mut step, mut stalled) = (f64::NEG_INFINITY, 0.5, 0);
    for _ in 0..rounds {
        let value = dual(&point, &mut slope);
        stalled += 1;
        if value > best {
            (best, stalled) = (value, 0);
            multipliers.clone_from(&point);
        } else if stalled >= PATIENCE {
            (step, stalled) = (step / 2.0, 0);
        }
        let free = slope
            .iter()
            .zip(&point)
            .filter(|(slope, at)| **slope > 0.0 || **at > 0.0);
        let length: f64 = free.map(|(slope, _)| slope * slope).sum();
        if length == 0.0 || value >= ceiling || step < SHORTEST_STEP {
            break;
        }
        let scale = step * (ceiling - value) / length;
        point
            .iter_mut()
            .zip(&slope)
            .for_each(|(at, slope)| *at = (*at + scale * slope).max(0.0));
    }
    best.min(ceiling)
}
