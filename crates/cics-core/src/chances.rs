//! Checking, and drawing from, a list of probabilities.

use crate::{Error, tolerance};

pub(crate) fn check_weight(weight: f64) -> Result<f64, Error> {
    if weight >= 0.0 && weight.is_finite() {
        Ok(weight)
    } else {
        Err(Error::Probability(weight))
    }
}

/// Returns the sum of `chances`, if they are the probabilities of one draw.
///
/// ```
/// use cics_core::{Error, check_chances};
///
/// assert_eq!(check_chances([0.25, 0.75]), Ok(1.0));
/// assert_eq!(check_chances([0.25, 0.25]), Err(Error::ProbabilitySum(0.5)));
/// ```
///
/// # Errors
/// If one is negative or not finite, or the sum misses 1 by more than
/// [`tolerance::PROBABILITY_SUM`].
pub fn check_chances(chances: impl IntoIterator<Item = f64>) -> Result<f64, Error> {
    let sum = chances
        .into_iter()
        .map(check_weight)
        .sum::<Result<f64, Error>>()?;
    if (sum - 1.0).abs() <= tolerance::PROBABILITY_SUM {
        Ok(sum)
    } else {
        Err(Error::ProbabilitySum(sum + 0.0))
    }
}

/// What stored probabilities with this `sum` are divided by. They were scaled before they were
/// stored, and scaling them again would change their last digits.
pub(crate) fn stored_total(sum: f64) -> f64 {
    if tolerance::close(sum, 1.0) { 1.0 } else { sum }
}

/// Inverse transform sampling, shown one outcome at a time.
pub(crate) struct Inversion<T> {
    left: f64,
    pub(crate) found: Option<T>,
}

impl<T> Inversion<T> {
    #[inline]
    pub(crate) fn new(draw: f64) -> Self {
        Self {
            left: draw,
            found: None,
        }
    }

    /// Returns whether the draw is settled.
    #[inline]
    pub(crate) fn visit(&mut self, outcome: T, chance: f64) -> bool {
        if chance > 0.0 && (self.left >= 0.0 || self.found.is_none()) {
            self.found = Some(outcome);
            self.left -= chance;
        }
        self.left < 0.0
    }
}

/// The one of the `(outcome, probability)` pairs that a uniform `draw` from [0, 1) selects, by a
/// scan.
///
/// If rounding leaves the sum below the draw, it is the last that has a positive probability. It is
/// `None` only if none has.
///
/// ```
/// let weather = [("dry", 0.7), ("wet", 0.3)];
/// assert_eq!(cics_core::draw_from(weather, 0.69), Some("dry"));
/// assert_eq!(cics_core::draw_from(weather, 0.71), Some("wet"));
/// ```
#[inline]
pub fn draw_from<T>(outcomes: impl IntoIterator<Item = (T, f64)>, draw: f64) -> Option<T> {
    let mut inversion = Inversion::new(draw);
    for (outcome, chance) in outcomes {
        if inversion.visit(outcome, chance) {
            break;
        }
    }
    inversion.found
}
