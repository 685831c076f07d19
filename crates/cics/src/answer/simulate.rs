use std::fmt;
use std::ops::Range;

use cics_core::Estimate;
use cics_plan::Plan;
use cics_sim::{Part, Report, Trials, Verdict};
use serde::{Serialize, Serializer};

use super::with_plan;
use crate::limits::MOST_CHOSEN;
use crate::text::{estimate, facts, figure, percent, short, table};
use crate::{Answer, Error, Options, Problem};

const QUANTILES: [f64; 5] = [0.05, 0.25, 0.5, 0.75, 0.95];

/// Plays the policy many times, with real steps and real costs, and judges the mean against what
/// [`solve`](crate::solve) states. The result does not depend on the number of threads.
///
/// ```
/// let problem = cics::Problem::from_json(cics::example("drugs")?.json)?;
/// let played = cics::simulate(&problem, &cics::Options::default().with_trials(2000))?;
/// assert!(played.verdict.passed());
/// assert_eq!(played.chosen[0].name, "hematology");
/// # Ok::<(), cics::Error>(())
/// ```
///
/// # Errors
/// As [`solve`](crate::solve), or if there are fewer than two trials.
pub fn simulate(problem: &Problem, options: &Options) -> Result<Simulation, Error> {
    with_plan(problem, options, |plan| {
        let (played, answer) = rayon::join(|| options.play(plan), || Answer::new(plan));
        let (report, verdict) = played?;
        Ok(Simulation::new(plan, answer?, options, &report, verdict))
    })
}

/// [`simulate`] in parts, which can be played on other machines.
///
/// Each machine makes a simulator from the same problem and options, and so finds the same policy.
/// The answer is that of `simulate` to the last digit, however the trials are cut.
///
/// ```
/// let problem = cics::Problem::from_json(cics::example("drugs")?.json)?;
/// let options = cics::Options::default().with_trials(5000);
/// let [here, there] = [(); 2].map(|()| cics::Simulator::new(&problem, &options));
/// let (here, there) = (here?, there?);
///
/// let sent = serde_json::to_string(&there.play(2000..5000)?)?;
/// let mut sum = here.play(0..2000)?;
/// sum.append(serde_json::from_str(&sent)?)?;
/// assert_eq!(here.finish(sum)?, cics::simulate(&problem, &options)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Simulator {
    plan: Plan<'static>,
    options: Options,
    trials: u64,
}

impl Simulator {
    /// Finds the policy.
    ///
    /// # Errors
    /// As [`solve`](crate::solve).
    pub fn new(problem: &Problem, options: &Options) -> Result<Self, Error> {
        let plan = options.plan(&problem.instance()?)?;
        Ok(Self {
            trials: options.trials.unwrap_or_else(|| plan.usual_trials()),
            plan,
            options: options.clone(),
        })
    }

    /// How many trials the whole run has.
    pub fn trials(&self) -> u64 {
        self.trials
    }

    /// Plays the [blocks](Part::BLOCK) that begin among `trials`, counted from 0.
    ///
    /// # Errors
    /// If there is no such block, or the whole run has fewer than two trials.
    pub fn play(&self, trials: Range<u64>) -> Result<Part, Error> {
        let part = Trials::new(self.trials, self.options.seed())
            .with_interrupt(&self.options.interrupt)
            .with_part(trials);
        self.plan.play(part)?.into_part().map_err(Error::new)
    }

    /// The answer, from the `sum` of all parts.
    ///
    /// # Errors
    /// If a part is missing, or they are for another number of trials or alternatives.
    pub fn finish(&self, sum: Part) -> Result<Simulation, Error> {
        let report = sum.into_report().map_err(Error::new)?;
        let alternatives = self.plan.instance().names().len();
        if (report.trials, report.chosen.len()) != (self.trials, alternatives) {
            return Err(Error::new(cics_sim::Error::OtherRun));
        }
        let (answer, verdict) = (Answer::new(&self.plan)?, self.plan.judge(&report)?);
        Ok(Simulation::new(
            &self.plan,
            answer,
            &self.options,
            &report,
            verdict,
        ))
    }
}

impl Simulation {
    fn new(
        plan: &Plan<'_>,
        answer: Answer,
        options: &Options,
        report: &Report,
        verdict: Verdict,
    ) -> Self {
        let shares = plan
            .instance()
            .names()
            .iter()
            .zip(&report.chosen)
            .filter(|own| *own.1 > 0.0);
        let mut chosen: Vec<_> = shares
            .map(|(name, &share)| Chosen {
                name: name.clone(),
                share,
            })
            .collect();
        chosen.sort_by(|a, b| b.share.total_cmp(&a.share));
        Self {
            answer,
            trials: report.trials,
            seed: options.seed(),
            mean: report.mean.value,
            stderr: report.mean.stderr,
            verdict,
            information_cost: report.information_cost,
            selected_value: report.selected_value,
            set_cost: report.set_cost,
            steps: report.steps,
            quantiles: QUANTILES
                .map(|share| Quantile {
                    share,
                    value: report.quantile(share),
                })
                .into(),
            chosen,
        }
    }
}

/// The answer of [`simulate`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Simulation {
    /// What was stated before play.
    #[serde(flatten)]
    pub answer: Answer,
    /// How many times the policy was played.
    pub trials: u64,
    /// The seed of the plays.
    pub seed: u64,
    /// The mean result.
    pub mean: f64,
    /// Its standard error.
    pub stderr: f64,
    /// Whether the mean agrees with what was stated. In JSON it is `pass` or `fail`.
    #[serde(serialize_with = "by_name")]
    pub verdict: Verdict,
    /// The mean of what was paid for actions, penalties included.
    pub information_cost: f64,
    /// The mean of the values that were accepted.
    pub selected_value: f64,
    /// The mean cost of the selection itself, such as the distances of facility location.
    pub set_cost: f64,
    /// The mean number of actions and accepts.
    pub steps: f64,
    /// The spread of the first 131,072 results.
    pub quantiles: Vec<Quantile>,
    /// Each alternative that was ever selected, the most frequent first.
    pub chosen: Vec<Chosen>,
}

/// A result that a share of the plays do not exceed.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Quantile {
    /// The share.
    pub share: f64,
    /// The result.
    pub value: f64,
}

/// How often an alternative was selected.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Chosen {
    /// Its name.
    pub name: String,
    /// The share of the plays.
    pub share: f64,
}

fn by_name<S: Serializer>(verdict: &Verdict, out: S) -> Result<S::Ok, S::Error> {
    out.serialize_str(verdict.name())
}

pub(crate) fn verdict_words(verdict: Verdict) -> String {
    format!("{} ({})", verdict.name(), verdict.explanation())
}

impl fmt::Display for Simulation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quantiles = self
            .quantiles
            .iter()
            .map(|own| format!("{}: {}", percent(own.share), figure(own.value)));
        let mean = estimate(Estimate::new(self.mean, self.stderr));
        let rows = [
            Some((
                "Simulated mean",
                format!("{mean} ({} trials, seed {})", self.trials, self.seed),
            )),
            Some(("Selected value", figure(self.selected_value))),
            Some(("Information cost", figure(self.information_cost))),
            (self.set_cost != 0.0).then(|| ("Distances", figure(self.set_cost))),
            Some(("Quantiles", quantiles.collect::<Vec<_>>().join(", "))),
            Some(("Verdict", verdict_words(self.verdict))),
        ];
        write!(
            out,
            "{}\n\n{}",
            self.answer,
            facts(rows.into_iter().flatten())
        )?;
        if !self.chosen.is_empty() {
            let rows = self
                .chosen
                .iter()
                .take(MOST_CHOSEN)
                .map(|own| [short(&own.name), percent(own.share)]);
            write!(out, "\n\n{}", table(["Alternative", "Selected>"], rows))?;
        }
        if self.chosen.len() > MOST_CHOSEN {
            write!(
                out,
                "\n... and {} more; --json lists them all",
                self.chosen.len() - MOST_CHOSEN
            )?;
        }
        Ok(())
    }
}
