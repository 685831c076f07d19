use cics_core::{Estimate, Objective, tolerance};
use serde::{Deserialize, Serialize};

use crate::Report;

/// Whether a simulation agrees with what was promised, and if not, the first promise that it
/// breaks.
///
/// ```
/// let verdict = cics_sim::Verdict::BeatsBound;
/// assert_eq!((verdict.name(), verdict.explanation()), ("fail", "the mean is better than the bound"));
/// ```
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
    /// A number of the promise is infinite or NaN, so that no mean could keep it, or none break it.
    Unverifiable,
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
            Self::Unverifiable => "the promise has a number that is not finite",
        }
    }
}

/// What theory says about a policy's mean result.
///
/// ```
/// use cics_core::Estimate;
/// use cics_sim::{Promise, Trials, Verdict, simulate};
/// # use cics_core::{Commitment, Lottery, MdpBuilder, Objective::Minimize};
/// # use cics_matroid::{FrugalPolicy, Greedy, Laminar};
/// # let mut quote = MdpBuilder::new();
/// # quote.action("new", "ask", 1.0, [("low", 0.5), ("high", 0.5)]);
/// # quote.accept("low", 0.0).accept("high", 10.0);
/// # let quotes = [quote.build("new")?];
/// # let chain = cics_amortize::water_fill(&quotes[0], &Commitment::default(), Minimize)?;
/// # let (chains, choose_one) = ([Lottery::sure(chain)], Greedy::new(Minimize, Laminar::uniform(1, 1)));
/// # let policy = FrugalPolicy::new(choose_one.clone(), &quotes, &chains)?;
///
/// // One quote, which costs 1 to ask for and is then 0 or 10.
/// let report = simulate(&quotes, Minimize, &choose_one, &policy, Trials::new(10_000, 1))?;
/// let promise = Promise::new(Minimize, Estimate::exact(4.0));
/// assert_eq!(promise.with_guarantee(Some(1.5)).judge(&report), Verdict::Pass);
/// assert_eq!(promise.with_guarantee(Some(1.2)).judge(&report), Verdict::MissesGuarantee);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Promise {
    objective: Objective,
    bound: Estimate,
    guarantee: Option<f64>,
    prediction: Option<Estimate>,
    spread: f64,
    range: f64,
    unseen_loss: f64,
    unseen_gain: f64,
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
            range: f64::INFINITY,
            unseen_loss: 0.0,
            unseen_gain: 0.0,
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

    /// Outcomes that the run may have seen too seldom add up to `loss` to the expected loss, and
    /// take up to `gain` from it.
    ///
    /// So the mean may look better by `loss`, and worse by `gain`. Unlike a
    /// [spread](Self::with_spread), this lets an outcome count by its chance, and on its own side.
    pub fn with_unseen(self, loss: f64, gain: f64) -> Self {
        Self {
            unseen_loss: loss,
            unseen_gain: gain,
            ..self
        }
    }

    /// The values of any two selections lie within `range` of each other.
    ///
    /// Rounding is then allowed for in proportion to that, and not to an offset that all share.
    pub fn with_range(self, range: f64) -> Self {
        Self { range, ..self }
    }

    fn is_finite(&self) -> bool {
        let estimates = [self.bound].into_iter().chain(self.prediction);
        estimates
            .flat_map(|own| [own.value, own.stderr])
            .chain([self.spread, self.unseen_loss, self.unseen_gain])
            .all(f64::is_finite)
            && !(self.range.is_nan() || self.guarantee.is_some_and(f64::is_nan))
    }

    /// Compares the simulated mean with each promise.
    pub fn judge(&self, report: &Report) -> Verdict {
        let costs = report.information_cost + report.set_cost.abs();
        let size = report.selected_value.abs() + costs;
        // Each step of a play adds to a sum, and may round it.
        let rounding = (report.steps * f64::EPSILON).min(tolerance::AGREEMENT) * size
            + tolerance::slack(tolerance::AGREEMENT, size, self.range + costs);
        let allowance = rounding + tolerance::SURE_SIGHTINGS * self.spread / report.trials as f64;
        let at_most = |low: Estimate, high: Estimate, unseen: f64| {
            let excess = self.objective.signed(low.value - high.value);
            excess
                <= allowance + unseen + tolerance::STANDARD_ERRORS * low.stderr.hypot(high.stderr)
        };
        let no_better_than = |promised| at_most(promised, report.mean, self.unseen_loss);
        let no_worse_than = |promised| at_most(report.mean, promised, self.unseen_gain);
        if self.objective != report.objective {
            Verdict::OtherObjective
        } else if !self.is_finite() {
            Verdict::Unverifiable
        } else if !no_better_than(self.bound) {
            Verdict::BeatsBound
        } else if !self
            .guarantee
            .is_none_or(|factor| no_worse_than(self.bound.scaled(factor)))
        {
            Verdict::MissesGuarantee
        } else if !self
            .prediction
            .is_none_or(|value| no_better_than(value) && no_worse_than(value))
        {
            Verdict::MissesPrediction
        } else {
            Verdict::Pass
        }
    }
}
