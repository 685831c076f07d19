//! When the search ends, and why.

use std::time::Duration;

use cics_core::tolerance;
use serde::{Deserialize, Serialize};

use crate::scale::Scale;

/// When the exact search gives up, or is content.
///
/// It is serialized as `time` in seconds, `memory` in bytes and `gap`, any of which may be left
/// out.
///
/// ```
/// use std::time::Duration;
///
/// let within_a_percent = cics_plan::Limits::default().with_gap(0.01).with_time(Duration::from_secs(5));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(into = "StoredLimits", try_from = "StoredLimits")]
pub struct Limits {
    pub(super) time: Duration,
    pub(super) memory: usize,
    pub(super) gap: f64,
}

impl Default for Limits {
    /// One minute, 2 GiB, and a relative gap of 1e-9.
    fn default() -> Self {
        Self {
            time: Duration::from_secs(60),
            memory: 2 << 30,
            gap: tolerance::AGREEMENT,
        }
    }
}

impl Limits {
    /// Stops after `time`, preparation included. That always has half a second, and the work on
    /// one alternative or one sampled value is finished first.
    pub fn with_time(self, time: Duration) -> Self {
        Self { time, ..self }
    }

    /// The time that it may take.
    pub fn time(&self) -> Duration {
        self.time
    }

    /// Stops when the search's tables take about this many bytes.
    pub fn with_memory(self, bytes: usize) -> Self {
        Self {
            memory: bytes,
            ..self
        }
    }

    /// Stops when the interval is at most this share of what the decisions can change: the lesser
    /// of its larger end and the range of the values on offer.
    ///
    /// So a constant added to every value changes nothing. A negative gap counts as 0, and
    /// [`exact`](crate::exact) refuses NaN.
    pub fn with_gap(self, gap: f64) -> Self {
        Self {
            gap: if gap < 0.0 { 0.0 } else { gap },
            ..self
        }
    }

    pub(super) fn is_met(&self, scale: Scale, (lower, upper): (f64, f64)) -> bool {
        upper - lower <= scale.slack(self.gap, lower.abs().max(upper.abs()))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct StoredLimits {
    time: f64,
    memory: usize,
    gap: f64,
}

impl Default for StoredLimits {
    fn default() -> Self {
        Limits::default().into()
    }
}

impl From<Limits> for StoredLimits {
    fn from(Limits { time, memory, gap }: Limits) -> Self {
        let time = time.as_secs_f64();
        Self { time, memory, gap }
    }
}

impl TryFrom<StoredLimits> for Limits {
    type Error = String;

    fn try_from(StoredLimits { time, memory, gap }: StoredLimits) -> Result<Self, String> {
        for (name, value) in [("time", time), ("gap", gap)] {
            if value.is_nan() || value < 0.0 {
                return Err(format!("the {name} is {value}, but must be 0 or more"));
            }
        }
        let time = Duration::try_from_secs_f64(time).unwrap_or(Duration::MAX);
        Ok(Self { time, memory, gap })
    }
}

/// Why the search ended.
///
/// ```
/// assert_eq!(cics_plan::Status::TimeLimit.name(), "time_limit");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The interval is within the gap.
    Optimal,
    /// The time ran out.
    TimeLimit,
    /// The memory ran out.
    MemoryLimit,
    /// The instance is too large for the search to begin or go on.
    TooLarge,
    /// Its interrupt was raised.
    Interrupted,
}

impl Status {
    /// `optimal`, `time_limit`, `memory_limit`, `too_large` or `interrupted`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::TimeLimit => "time_limit",
            Self::MemoryLimit => "memory_limit",
            Self::TooLarge => "too_large",
            Self::Interrupted => "interrupted",
        }
    }
}
