use cics_core::{Estimate, Objective, tolerance};
use serde::{Deserialize, Serialize};

use crate::Report;

/// An outcome that is expected this often in a run is all but sure to show up in it (e^-12 = 6e-6).
const SURE_SIGHTINGS: f64 = 12.0;

/// Whether a simulation agrees with what was promised, and if not, the first promise that it
/// breaks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// Every promise holds, within five standard errors.
    Pass,
    /// The mean is better than the bound, which no policy can be.
    BeatsBound,
    /// The mean is worse than the guarantee times the bound.
    MissesGuarantee,
    /// The mean differs from the predicted value.
    MissesPrediction,
    /// The promise and the report are for different objectives, so they cannot be compared.
    OtherObjective,
}

impl Verdict {
    /// Whether it is [`Pass`](Self::Pass).
    pub fn passed(self) -> bool {
        self == Self::Pass
    }

    /// `pass` or `fail`.
    pub fn name(self) -> &'static str {
        if self.passed() { "pass" } else { "fail" }
    }

    /// The reason for it, in a clause.
    pub fn explanation(self) -> &'static str {
        match self {
            Self::Pass => {
                "the mean agrees with the bound, the proven factor and the expected result"
            }
            Self::BeatsBound => "the mean is better than the bound",
            Self::MissesGuarantee => "the mean is worse than the proven factor allows",
            Self::MissesPrediction => "the mean differs from the expected result",
            Self::OtherObjective => "the promise is for the other objective",
        }
    }
}

/// What theory says about a policy's mean result.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Promise {
    objective: Objective,
    bound: Estimate,
    guarantee: Option<f64>,
    prediction: Option<Estimate>,
    spread: f64,
}

impl Promise {
    /// The mean is no better than `bound`.
    pub fn new(objective: Objective, bound: Estimate) -> Self {
        Self {
            objective,
            bound,
            guarantee: None,
            prediction: None,
            spread: 0.0,
        }
    }

    /// The mean is also no worse than `guarantee` times the bound.
    pub fn with_guarantee(self, guarantee: Option<f64>) -> Self {
        Self { guarantee, ..self }
    }

    /// The mean also equals `prediction`.
    pub fn with_prediction(self, prediction: Estimate) -> Self {
        Self {
            prediction: Some(prediction),
            ..self
        }
    }

    /// One rare outcome can move a result by up to `spread`.
    ///
    /// A run that happens not to see it understates its own error, so 12 · `spread` / trials is
    /// allowed as well.
    pub fn with_spread(self, spread: f64) -> Self {
        Self { spread, ..self }
    }

    /// Compares the simulated mean with each promise.
    pub fn judge(&self, report: &Report) -> Verdict {
        let size = report.selected_value.abs() + report.information_cost + report.set_cost.abs();
        let allowance =
            tolerance::AGREEMENT * size + SURE_SIGHTINGS * self.spread / report.trials as f64;
        let at_most = |low: Estimate, high: Estimate| {
            let excess = self.objective.signed(low.value - high.value);
            excess <= allowance + tolerance::STANDARD_ERRORS * low.stderr.hypot(high.stderr)
        };
        if self.objective != report.objective {
            Verdict::OtherObjective
        } else if !at_most(self.bound, report.mean) {
            Verdict::BeatsBound
        } else if !self
            .guarantee
            .is_none_or(|factor| at_most(report.mean, self.bound.scaled(factor)))
        {
            Verdict::MissesGuarantee
        } else if !self
            .prediction
            .is_none_or(|value| at_most(value, report.mean) && at_most(report.mean, value))
        {
            Verdict::MissesPrediction
        } else {
            Verdict::Pass
        }
    }
}
