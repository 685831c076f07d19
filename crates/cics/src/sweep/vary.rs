use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::limits::sweep::{MOST_POINTS, USUAL_POINTS};
use crate::problem::Number;
use crate::text::{precise, short, significant};

/// A parameter, and the range over which to [`sweep`](crate::sweep) it.
///
/// ```
/// let vary: cics::Vary = "share=0:30%:4".parse()?;
/// assert_eq!(vary, cics::Vary::new("share", 0.0, 0.3).with_points(4));
/// assert_eq!(vary.points()?, [0.0, 0.1, 0.2, 0.3]);
/// # Ok::<(), cics::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Vary {
    parameter: String,
    low: f64,
    high: f64,
    #[serde(default = "usual_points")]
    points: usize,
}

fn usual_points() -> usize {
    USUAL_POINTS
}

impl Vary {
    /// At 11 evenly spaced points from `low` to `high`.
    pub fn new(parameter: impl Into<String>, low: f64, high: f64) -> Self {
        Self {
            parameter: parameter.into(),
            low,
            high,
            points: USUAL_POINTS,
        }
    }

    /// Sets the number of points, the two ends included.
    #[must_use]
    pub fn with_points(self, points: usize) -> Self {
        Self { points, ..self }
    }

    /// The parameter's name.
    pub fn parameter(&self) -> &str {
        &self.parameter
    }

    /// The values that it takes, rising.
    ///
    /// # Errors
    /// Unless the range is finite and rises, and there are from 2 to 10,000 points.
    pub fn points(&self) -> Result<Vec<f64>, Error> {
        let (width, place) = (
            self.high - self.low,
            format!("the range of {}", short(&self.parameter)),
        );
        if !(width > 0.0 && width.is_finite()) {
            let (low, high) = (precise(self.low), precise(self.high));
            return Err(Error::at(
                place,
                format_args!("expected a finite range that rises, but found {low} and {high}"),
            ));
        } else if !(2..=MOST_POINTS).contains(&self.points) {
            return Err(Error::at(
                place,
                format_args!(
                    "expected 2 to {MOST_POINTS} points, but found {}",
                    self.points
                ),
            ));
        }
        let steps = (self.points - 1) as f64;
        let inner = (1..self.points - 1).map(|step| {
            let at = self.low + width * (step as f64 / steps);
            roundest(at, f64::EPSILON * self.low.abs().max(self.high.abs()))
        });
        Ok([self.low]
            .into_iter()
            .chain(inner)
            .chain([self.high])
            .collect())
    }
}

/// The number with the fewest digits that is within `reach` of `middle`.
pub(super) fn roundest(middle: f64, reach: f64) -> f64 {
    let rounded =
        (1..=f64::DIGITS as usize).filter_map(|digits| significant(middle, digits).parse().ok());
    [0.0]
        .into_iter()
        .chain(rounded)
        .find(|own: &f64| (own - middle).abs() <= reach)
        .unwrap_or(middle)
}

/// Reads `NAME=LOW:HIGH[:POINTS]`, as `--vary` has it.
impl FromStr for Vary {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let read = || {
            let (name, range) = text.split_once('=')?;
            let mut parts = range.split(':');
            let mut end = || Number::from(parts.next()?).value();
            let vary = Self::new(name.trim(), end()?, end()?);
            let points = parts
                .next()
                .map_or(Some(USUAL_POINTS), |count| count.trim().parse().ok())?;
            parts.next().is_none().then(|| vary.with_points(points))
        };
        read().ok_or_else(|| {
            Error::new("expected NAME=LOW:HIGH or NAME=LOW:HIGH:POINTS, such as fee=0:20:6")
        })
    }
}
