use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::{Distribution, Objective};

/// What an alternative is worth once its information costs are spread over its outcomes (Definition
/// 6).
///
/// Facing the alternative is as good as seeing a draw of its surrogate for free.
///
/// ```
/// use cics_core::{Distribution, Objective, Surrogate};
///
/// let losses = Distribution::new([(2.0, 0.5), (10.0, 0.5)])?;
/// let surrogate = Surrogate::from_losses(Objective::Minimize, losses);
/// assert_eq!(surrogate.index(), 2.0);
/// assert_eq!(surrogate.curve(6.0), 4.0);
/// # Ok::<(), cics_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Surrogate {
    objective: Objective,
    losses: Distribution,
}

impl Surrogate {
    /// The surrogate with these losses. Losses that differ only by rounding become one.
    pub fn from_losses(objective: Objective, losses: Distribution) -> Self {
        Self {
            objective,
            losses: losses.tidied(),
        }
    }

    /// The objective that it was computed for.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// The surrogate as losses, so that lower is better under either objective.
    #[inline]
    pub fn losses(&self) -> &Distribution {
        &self.losses
    }

    /// The surrogate in the units of the alternative's values.
    pub fn values(&self) -> Cow<'_, Distribution> {
        self.losses.signed(self.objective)
    }

    /// The best value of the surrogate. The alternative is worth a step only against a worse offer
    /// than this.
    pub fn index(&self) -> f64 {
        self.objective.signed(self.losses.min())
    }

    /// The optimality curve: the best expected result when `offer` can be taken instead at any
    /// time. It is NaN if the offer is.
    pub fn curve(&self, offer: f64) -> f64 {
        if offer.is_nan() {
            return offer;
        }
        let offer = self.objective.signed(offer);
        self.objective
            .signed(self.losses.expect(|loss| loss.min(offer)))
    }
}
