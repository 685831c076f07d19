//! Every tolerance of the workspace. All are relative, so a change of units changes no decision.
//!
//! Probabilities and ratios are compared with [`close`]. Values and losses are compared with
//! [`same_value`], so that a constant added to all of them changes no decision either.

/// Computed numbers this close are one number, apart only by rounding.
pub const ROUNDING: f64 = 1e-12;

/// A few arithmetic steps cannot resolve a smaller share of a number than this: 16 units in the
/// last place.
pub const RESOLUTION: f64 = 16.0 * f64::EPSILON;

/// Probabilities may miss a sum of 1 by this much without comment.
pub const PROBABILITY_SUM: f64 = 1e-9;

/// In a file, probabilities that miss a sum of 1 by up to this much are rescaled with a warning.
pub const PROBABILITY_RESCALE: f64 = 0.02;

/// Results of different long computations agree if they are this close.
pub const AGREEMENT: f64 = 1e-9;

/// A search for the best selection does not look for gains below this share of its total.
pub const SEARCH: f64 = 1e-11;

/// What happens with at most this chance deserves less care than the rest, but still some.
pub const SELDOM: f64 = 1e-3;

/// No cell of a continuous value is made narrower than this share of its edge by an index or a
/// threshold.
pub const SAME_EDGE: f64 = 1e-7;

/// A unit vector this close to a subspace lies in it.
pub const RANK: f64 = 1e-9;

/// A share of a total this small cannot change the total's floating-point value.
pub const NEGLIGIBLE: f64 = 1e-18;

/// Sampled results may be this many standard errors from the truth before they count as wrong.
pub const STANDARD_ERRORS: f64 = 5.0;

/// An outcome that is expected this often in a run is all but sure to show up in it (e^-12 = 6e-6).
pub const SURE_SIGHTINGS: f64 = 12.0;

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

/// The `share` of what is at stake among values of this `size` that lie within `range` of each
/// other, but never less than their [`RESOLUTION`].
///
/// What is at stake is the lesser of the size and the range, so an offset does not count.
///
/// ```
/// use cics_core::tolerance::slack;
///
/// assert_eq!(slack(0.01, 50.0, 200.0), 0.5);
/// assert_eq!(slack(0.01, 1e9 + 50.0, 200.0), 2.0);
/// ```
#[inline]
pub fn slack(share: f64, size: f64, range: f64) -> f64 {
    (share * size.abs().min(range)).max(RESOLUTION * size.abs())
}

/// Whether `a` and `b` differ only by rounding, if they come from values within `range` of each
/// other.
///
/// ```
/// use cics_core::tolerance::same_value;
///
/// assert!(same_value(0.1 + 0.2, 0.3, 1.0));
/// assert!(!same_value(1e9, 1e9 + 1e-4, 1.0));
/// ```
#[inline]
pub fn same_value(a: f64, b: f64, range: f64) -> bool {
    // The first test is quick, and rules out nearly every pair.
    close(a, b) && (a == b || (a - b).abs() <= slack(ROUNDING, a, range))
}
