use serde::{Deserialize, Serialize};

/// Whether selected values are paid or earned. Information costs are paid either way.
///
/// ```
/// use cics_core::Objective;
///
/// // Earning 5 is a loss of -5, and a lower loss is always better.
/// assert_eq!(Objective::Maximize.signed(5.0), -5.0);
/// assert_eq!(Objective::Minimize.signed(5.0), 5.0);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Objective {
    /// Least expected sum of selected values and costs.
    Minimize,
    /// Greatest expected sum of selected values, less costs.
    Maximize,
}

impl Objective {
    /// Turns a value into a loss, for which lower is better. It also turns a loss back into a
    /// value.
    #[inline]
    pub fn signed(self, value: f64) -> f64 {
        match self {
            Self::Minimize => value,
            // Subtraction never yields a negative zero.
            Self::Maximize => 0.0 - value,
        }
    }

    /// `minimize` or `maximize`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Minimize => "minimize",
            Self::Maximize => "maximize",
        }
    }

    /// The weaker of two approximation factors: the larger when minimizing, the smaller when
    /// maximizing.
    pub fn worse(self, a: f64, b: f64) -> f64 {
        if self.signed(a) >= self.signed(b) {
            a
        } else {
            b
        }
    }
}
