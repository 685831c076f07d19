use std::fmt;

use cics_core::Objective;
use cics_plan::{Method, Plan};
use serde::{Serialize, Serializer};

use super::{Remarks, with_plan_of};
use crate::limits::MOST_INSPECTED;
use crate::text::{figure, short, table};
use crate::{Error, Options, Problem};

/// What each alternative is like on its own.
///
/// ```
/// use cics::{Alternative, Options, Problem, Value};
///
/// let problem = Problem::maximize([Alternative::pandora("coin", 1, Value::samples([0, 10]))]);
/// let coin = &cics::inspect(&problem, &Options::default())?.alternatives[0];
/// assert_eq!((coin.index, &coin.surrogate.values[..]), (8.0, &[0.0, 8.0][..]));
/// # Ok::<(), cics::Error>(())
/// ```
///
/// # Errors
/// If the problem has a mistake, or an alternative passes a size limit.
pub fn inspect(problem: &Problem, options: &Options) -> Result<Inspection, Error> {
    let instance = problem.instance()?;
    // A policy that commits to nothing has no local factors, so there is no need to find it. The
    // commitments of `best` are the tuned ones.
    let asked = options.method(&instance);
    let commits = asked != Method::Lookahead;
    let method = match [Method::Tuned, Method::Best].contains(&asked) {
        true => Method::Tuned,
        false => Method::Paper,
    };
    with_plan_of(instance, &options.clone().with_policy(method), |plan| {
        let instance = plan.instance();
        let rows = instance
            .models()
            .iter()
            .zip(plan.surrogates())
            .enumerate()
            .map(|(position, (model, surrogate))| {
                let (values, probabilities) = surrogate.values().pairs().unzip();
                Inspected {
                    name: instance.names()[position].clone(),
                    kind: model.kind(),
                    accepted: false,
                    index: surrogate.index(),
                    surrogate: Spread {
                        values,
                        probabilities,
                    },
                    local_factor: commits.then(|| plan.local_factor(position)).flatten(),
                    quantities: model.quantities(instance.objective()),
                    alone: surrogate.values().mean(),
                }
            });
        let mut alternatives: Vec<_> = rows.collect();
        instance
            .accepted()
            .iter()
            .for_each(|&position| alternatives[position].accepted = true);
        Ok(Inspection {
            alternatives,
            objective: instance.objective(),
            remarks: Remarks::new(instance),
            order: by_index(plan),
        })
    })
}

/// The alternatives that are still open, best index first.
pub(crate) fn by_index(plan: &Plan<'_>) -> Vec<usize> {
    let accepted: std::collections::HashSet<_> = plan.instance().accepted().iter().collect();
    let mut order: Vec<_> = (0..plan.surrogates().len())
        .filter(|position| !accepted.contains(position))
        .collect();
    let index = |position: usize| plan.surrogates()[position].losses().min();
    order.sort_by(|&a, &b| index(a).total_cmp(&index(b)));
    order
}

/// The answer of [`inspect`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Inspection {
    /// In the problem's order.
    pub alternatives: Vec<Inspected>,
    /// Whether selected values are paid or earned.
    pub objective: Objective,
    /// Assumptions and warnings.
    #[serde(flatten)]
    pub remarks: Remarks,
    #[serde(skip)]
    order: Vec<usize>,
}

/// One alternative of an [`Inspection`], as the history has left it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Inspected {
    /// Its name.
    pub name: String,
    /// Its `type` in a file.
    #[serde(rename = "type")]
    pub kind: &'static str,
    /// Whether the history has accepted it.
    pub accepted: bool,
    /// A sure offer better than this makes it not worth a step.
    pub index: f64,
    /// Facing the alternative is as good as seeing a draw of this for free.
    pub surrogate: Spread,
    /// How much its commitment can give away, if the policy makes one.
    pub local_factor: Option<f64>,
    /// What the paper defines for its family, by name.
    #[serde(serialize_with = "as_map")]
    pub quantities: Vec<(&'static str, f64)>,
    /// Its expected result, costs included, if it had to be selected.
    pub alone: f64,
}

/// Some values with their probabilities.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Spread {
    /// Rising.
    pub values: Vec<f64>,
    /// One for each value.
    pub probabilities: Vec<f64>,
}

fn as_map<S: Serializer>(pairs: &[(&'static str, f64)], out: S) -> Result<S::Ok, S::Error> {
    out.collect_map(pairs.iter().copied())
}

impl fmt::Display for Inspection {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let listed = self
            .order
            .iter()
            .take(MOST_INSPECTED)
            .filter_map(|&position| self.alternatives.get(position));
        let rows = listed.map(|own| {
            let quantities = own
                .quantities
                .iter()
                .map(|(name, value)| format!("{} {}", name.replace('_', " "), figure(*value)));
            let (factor, quantities) = (
                own.local_factor.map_or("-".into(), figure),
                quantities.collect::<Vec<_>>().join(", "),
            );
            [
                short(&own.name),
                own.kind.into(),
                figure(own.index),
                figure(own.alone),
                factor,
                quantities,
            ]
        });
        writeln!(
            out,
            "{}",
            table(
                [
                    "Alternative",
                    "Type",
                    "Index>",
                    "Alone>",
                    "Local factor>",
                    "Own quantities"
                ],
                rows
            )
        )?;
        if self.order.len() > MOST_INSPECTED {
            writeln!(
                out,
                "... and {} more; --json lists them all",
                self.order.len() - MOST_INSPECTED
            )?;
        }
        writeln!(
            out,
            "\nIndex: a sure offer better than this makes the alternative not worth a step."
        )?;
        write!(
            out,
            "Alone: its expected result, costs included, if it had to be selected.{}",
            self.remarks
        )
    }
}
