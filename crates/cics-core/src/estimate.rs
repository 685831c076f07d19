use serde::{Deserialize, Serialize};

/// A number with its standard error.
///
/// ```
/// use cics_core::Estimate;
///
/// assert_eq!(Estimate::new(10.0, 0.5).scaled(-2.0), Estimate::new(-20.0, 1.0));
/// assert!(Estimate::exact(10.0).is_exact());
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The number.
    pub value: f64,
    /// Its standard error, which is 0 only if nothing was sampled.
    pub stderr: f64,
}

impl Estimate {
    /// A number with this standard error.
    pub fn new(value: f64, stderr: f64) -> Self {
        Self {
            value: value + 0.0,
            stderr: stderr.abs(),
        }
    }

    /// A number that was computed without sampling.
    pub fn exact(value: f64) -> Self {
        Self {
            value: value + 0.0,
            stderr: 0.0,
        }
    }

    /// Whether nothing was sampled.
    pub fn is_exact(&self) -> bool {
        self.stderr == 0.0
    }

    /// The estimate of `factor` times the number.
    pub fn scaled(self, factor: f64) -> Self {
        Self {
            value: self.value * factor + 0.0,
            stderr: self.stderr * factor.abs(),
        }
    }
}

/// The running mean and variance of samples, in constant memory (Welford's update, and Chan's for
/// merging).
///
/// Squares are taken in a unit that follows the samples, so they neither overflow nor vanish.
///
/// ```
/// use cics_core::{Estimate, Moments};
///
/// let mut moments = Moments::default();
/// moments.push(1.0);
/// moments.push(3.0);
/// assert_eq!(moments.estimate(), Estimate::new(2.0, 1.0));
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Moments {
    count: f64,
    mean: f64,
    /// The sum of squared deviations, in `unit`s.
    squares: f64,
    /// A power of two, so that changing it loses no digit; 0 until a sample differs from 0.
    unit: f64,
    per_unit: f64,
}

impl Moments {
    /// Adds one sample.
    #[inline]
    pub fn push(&mut self, sample: f64) {
        self.count += 1.0;
        let shift = sample - self.mean;
        self.cover(shift);
        self.mean += shift / self.count;
        self.squares += (shift * self.per_unit) * ((sample - self.mean) * self.per_unit);
    }

    /// Makes the unit large enough for `deviation`.
    #[inline]
    fn cover(&mut self, deviation: f64) {
        const EXPONENT: u64 = 0x7FF << 52;
        /// Room to spare, so that the unit seldom changes.
        const HEADROOM: f64 = 65_536.0;
        if deviation.abs() > self.unit {
            let wanted = (HEADROOM * deviation.abs()).clamp(f64::MIN_POSITIVE, f64::MAX / 4.0);
            self.change_unit(f64::from_bits(wanted.to_bits() & EXPONENT));
        }
    }

    fn change_unit(&mut self, unit: f64) {
        if unit > self.unit {
            let ratio = self.unit / unit;
            (self.squares, self.unit, self.per_unit) =
                (self.squares * ratio * ratio, unit, 1.0 / unit);
        }
    }

    /// Adds all the samples of `other`.
    pub fn merge(&mut self, other: &Self) {
        if other.count > 0.0 {
            let (shift, share) = (
                other.mean - self.mean,
                other.count / (self.count + other.count),
            );
            self.change_unit(other.unit);
            self.cover(shift);
            let (ratio, between) = (other.unit * self.per_unit, shift * self.per_unit);
            self.squares += other.squares * ratio * ratio + between * between * self.count * share;
            self.mean += shift * share;
            self.count += other.count;
        }
    }

    /// The mean and its standard error, which stays positive even if all samples agree.
    pub fn estimate(&self) -> Estimate {
        let variance = self.squares / (self.count * (self.count - 1.0)).max(1.0);
        let floor = (f64::EPSILON * self.mean.abs()).max(f64::MIN_POSITIVE);
        Estimate {
            value: self.mean,
            stderr: (variance.sqrt() * self.unit).max(floor),
        }
    }
}
