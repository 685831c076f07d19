//! Why this step: what information is worth, and how close the other steps come.

mod information;
mod listing;
mod words;
mod worth;

use cics_core::Estimate;
use cics_plan::Plan;
use cics_problems::Truths;
use serde::{Serialize, Serializer};
pub(crate) use worth::{FirstSteps, Worth, tosses_coins};

use crate::text::significant;
use crate::{Answer, Error, Options, Problem, Step, parallel};

/// What the information is worth, and what each other first step would lose.
///
/// Each step takes a solution of its own, so a large problem lists only the leading ones.
///
/// ```
/// let problem = cics::Problem::from_json(cics::example("wildcatter")?.json)?;
/// let why = cics::explain(&problem, &cics::Options::default())?;
/// assert_eq!(why.without_information.map(|result| result.value), Some(20.0));
/// assert_eq!(why.perfect_information.map(|result| result.value.round()), Some(55.0));
/// assert!(why.to_string().contains("stops paying at a cost of 12.5"));
/// # Ok::<(), cics::Error>(())
/// ```
///
/// # Errors
/// As [`solve`](crate::solve).
pub fn explain(problem: &Problem, options: &Options) -> Result<Explanation, Error> {
    let truths = Truths::of(problem)?;
    Explanation::new(&truths, &options.plan(truths.instance())?, options)
}

/// The answer of [`explain`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// What [`solve`](crate::solve) says, with the explanation's own assumptions added.
    #[serde(flatten)]
    pub answer: Answer,
    /// The result of selecting now, and running only what is required. An `mdp` does not say what
    /// is required, so with one there is none.
    pub without_information: Option<Estimate>,
    /// The result if everything were known for free, with required costs still paid. With an `mdp`
    /// there is none.
    pub perfect_information: Option<Estimate>,
    /// The possible first steps, best first. Among ties, the advised one leads.
    pub steps: Vec<FirstStep>,
    /// Whether those are all the possible steps, and not only the leading ones.
    pub all_steps: bool,
    /// The cost at which the best step stops paying, if the runner-up does without information.
    pub break_even_cost: Option<f64>,
}

/// One step that could be taken now.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FirstStep {
    /// `None` is to stop. In JSON that has the action `stop`, and null for its alternative.
    #[serde(flatten, serialize_with = "step_or_stop")]
    pub step: Option<Step>,
    /// The expected result of taking it, its cost included, and going on as the policy would.
    pub value: f64,
    /// Its standard error, which is 0 only if nothing was sampled.
    pub stderr: f64,
    /// How much worse that is than the first of the list; 0 if it is tied.
    pub loss: f64,
    /// Whether sampling error, cells or rounding could explain any difference from the first.
    pub tied: bool,
}

fn step_or_stop<S: Serializer>(step: &Option<Step>, out: S) -> Result<S::Ok, S::Error> {
    match step {
        Some(step) => step.serialize(out),
        None => out.collect_map([("alternative", None), ("action", Some("stop"))]),
    }
}

impl Explanation {
    pub(crate) fn new(truths: &Truths, plan: &Plan<'_>, options: &Options) -> Result<Self, Error> {
        let (instance, mut answer) = (plan.instance(), Answer::new(plan)?);
        let assumptions = &mut answer.remarks.assumptions;
        let without_information = information::without(truths, assumptions)?;
        let perfect_information = information::perfect(truths, options, assumptions)?;

        let first = FirstSteps::new(plan, options)?;
        let (listed, all_steps) = first.listed();
        let worths = parallel::each(&listed, instance.models().len(), options, |&step| {
            first.worth(step)
        })?;
        let ranked = ranked(
            &first,
            listed
                .into_iter()
                .zip(worths)
                .filter_map(|(step, worth)| Some((step, worth?))),
        );
        let distance = ranked.iter().map(|own| own.1.distance).fold(0.0, f64::max);
        if distance > ranked.iter().map(|own| own.1.cut_error).fold(0.0, f64::max) {
            assumptions.push(format!(
                "Each first step is followed by the policy found for it, which is at most {} from the best way to go on.",
                significant(distance, 2)
            ));
        }
        let steps = ranked.iter().map(|&(step, worth)| {
            let tied = !first.is_worse(worth, ranked[0].1);
            FirstStep {
                step: Step::first(instance, step),
                value: worth.estimate.value,
                stderr: worth.estimate.stderr,
                loss: if tied {
                    0.0
                } else {
                    first.loss(worth, ranked[0].1)
                },
                tied,
            }
        });
        let steps: Vec<_> = steps.collect();
        let needs_nothing = |worth: Worth| {
            let blind = without_information.map(Worth::of);
            blind
                .is_some_and(|blind| !first.is_worse(blind, worth) && !first.is_worse(worth, blind))
        };
        let break_even_cost = match &steps[..] {
            [best, second, ..] if !second.tied && needs_nothing(ranked[1].1) => {
                let acting = best.step.as_ref().filter(|step| step.value.is_none());
                acting.map(|step| step.cost + second.loss)
            }
            _ => None,
        };
        Ok(Self {
            answer,
            without_information,
            perfect_information,
            steps,
            all_steps,
            break_even_cost,
        })
    }
}

/// Best first, but with the advised step ahead of those that it ties with.
fn ranked(
    first: &FirstSteps<'_>,
    steps: impl Iterator<Item = (cics_core::Step, Worth)>,
) -> Vec<(cics_core::Step, Worth)> {
    let (mut steps, objective) = (Vec::from_iter(steps), first.plan.instance().objective());
    let loss = |own: &(_, Worth)| objective.signed(own.1.estimate.value);
    steps.sort_by(|a, b| loss(a).total_cmp(&loss(b)));
    let advised = steps.iter().position(|own| own.0 == first.advised);
    if let Some(advised) = advised.filter(|&own| !first.is_worse(steps[own].1, steps[0].1)) {
        steps[..=advised].rotate_right(1);
    }
    steps
}
