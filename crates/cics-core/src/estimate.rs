/// A number with its standard error.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The number.
    pub value: f64,
    /// Its standard error, which is 0 only if nothing was sampled.
    pub stderr: f64,
}

impl Estimate {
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
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Moments {
    count: f64,
    mean: f64,
    squares: f64,
}

impl Moments {
    /// Adds one sample.
    #[inline]
    pub fn push(&mut self, sample: f64) {
        self.count += 1.0;
        let shift = sample - self.mean;
        self.mean += shift / self.count;
        self.squares += shift * (sample - self.mean);
    }

    /// Adds all the samples of `other`.
    pub fn merge(&mut self, other: &Self) {
        if other.count > 0.0 {
            let (shift, share) = (
                other.mean - self.mean,
                other.count / (self.count + other.count),
            );
            self.squares += other.squares + shift * shift * self.count * share;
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
            stderr: variance.sqrt().max(floor),
        }
    }
}
