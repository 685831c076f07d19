use cics_core::{Estimate, Moments, Objective};
use serde::{Deserialize, Serialize};

use crate::trial::Outcome;
use crate::{Error, Part};

/// What happened over many plays of a policy.
///
/// ```
/// use cics_sim::{Trials, simulate};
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
/// assert_eq!((report.information_cost, report.steps), (1.0, 2.0));
/// assert_eq!([report.quantile(0.25), report.quantile(0.75)], [1.0, 11.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// Whether the results are paid or earned.
    pub objective: Objective,
    /// How many times the policy was played.
    pub trials: u64,
    /// The mean result: the selected value, made worse by the information cost and the set cost.
    pub mean: Estimate,
    /// The mean of what was paid for actions, penalties included.
    pub information_cost: f64,
    /// The mean of the values that were accepted.
    pub selected_value: f64,
    /// The mean of h(S), such as the distances of facility location.
    pub set_cost: f64,
    /// The mean number of actions and accepts.
    pub steps: f64,
    /// The share of trials in which each alternative was accepted.
    pub chosen: Vec<f64>,
    /// The results of the first 131,072 trials, rising. More are not kept, so that memory stays
    /// bounded.
    pub results: Vec<f64>,
    #[serde(skip)]
    pub(crate) part: Option<Box<Part>>,
}

impl Report {
    /// The least of the kept [`results`](Self::results) that a `share` of them do not exceed. It is
    /// NaN if `share` is.
    pub fn quantile(&self, share: f64) -> f64 {
        if share.is_nan() {
            return share;
        }
        let reached = (share.clamp(0.0, 1.0) * self.results.len() as f64).ceil() as usize;
        self.results
            .get(reached.saturating_sub(1))
            .copied()
            .unwrap_or(self.mean.value)
    }

    /// The sums behind a report of [part of a run](crate::Trials::with_part).
    ///
    /// # Errors
    /// If no part was asked for.
    pub fn into_part(self) -> Result<Part, Error> {
        self.part.map(|part| *part).ok_or(Error::NoPart)
    }
}

/// Sums over some trials.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tally {
    moments: Moments,
    sums: Outcome,
    results: Vec<f64>,
}

impl Tally {
    pub(crate) fn push(&mut self, objective: Objective, outcome: Outcome, keep: bool) {
        let result =
            outcome.selected_value + objective.signed(outcome.information_cost + outcome.set_cost);
        self.moments.push(result);
        self.add(outcome);
        self.results.extend(keep.then_some(result));
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        self.moments.merge(&other.moments);
        self.add(other.sums);
        self.results.extend(&other.results);
    }

    fn add(&mut self, outcome: Outcome) {
        self.sums.information_cost += outcome.information_cost;
        self.sums.selected_value += outcome.selected_value;
        self.sums.set_cost += outcome.set_cost;
        self.sums.steps += outcome.steps;
    }

    pub(crate) fn report(
        mut self,
        objective: Objective,
        trials: u64,
        times_chosen: &[u64],
    ) -> Report {
        let count = trials as f64;
        self.results.sort_unstable_by(f64::total_cmp);
        Report {
            objective,
            trials,
            mean: self.moments.estimate(),
            information_cost: self.sums.information_cost / count,
            selected_value: self.sums.selected_value / count,
            set_cost: self.sums.set_cost / count,
            steps: self.sums.steps as f64 / count,
            chosen: times_chosen
                .iter()
                .map(|&times| times as f64 / count)
                .collect(),
            results: self.results,
            part: None,
        }
    }
}
