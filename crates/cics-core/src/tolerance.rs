//! Every tolerance of the workspace. All are relative, so a change of units changes no decision.

/// Computed numbers this close are one number, apart only by rounding.
pub const ROUNDING: f64 = 1e-12;

/// Probabilities may miss a sum of 1 by this much without comment.
pub const PROBABILITY_SUM: f64 = 1e-9;

/// In a file, probabilities that miss a sum of 1 by up to this much are rescaled with a warning.
pub const PROBABILITY_RESCALE: f64 = 0.02;

/// Results of different long computations agree if they are this close.
pub const AGREEMENT: f64 = 1e-9;

/// A unit vector this close to a subspace lies in it.
pub const RANK: f64 = 1e-9;

/// A share of a total this small cannot change the total's floating-point value.
pub const NEGLIGIBLE: f64 = 1e-18;

/// Sampled results may be this many standard errors from the truth before they count as wrong.
pub const STANDARD_ERRORS: f64 = 5.0;

/// Whether `a` and `b` differ only by [`ROUNDING`].
#[inline]
pub fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= ROUNDING * a.abs().min(b.abs()) || a == b
}

/// Whether `a <= b`, with numbers that are [`close`] counted as equal.
#[inline]
pub fn at_most(a: f64, b: f64) -> bool {
    a <= b || close(a, b)
}
