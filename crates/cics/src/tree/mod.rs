//! A policy as a decision tree.

mod draw;
mod grow;
mod outcomes;
mod walk;

use std::fmt;

use cics_core::Objective;
use cics_plan::{Method, Plan};
use serde::Serialize;

use crate::answer::with_plan;
use crate::explain::tosses_coins;
use crate::limits::tree::{DEEPEST, MOST_NODES};
use crate::text::significant;
use crate::{Error, Options, Problem, Remarks, Step};

/// The policy as a decision tree, with the outcomes of its first `depth` steps.
///
/// Many values of one step are grouped into the ranges that lead to the same next step. Chances
/// and values are exact if every play can be listed, and else come from an even sample of plays.
///
/// ```
/// let problem = cics::Problem::from_json(cics::example("wildcatter")?.json)?;
/// let tree = cics::tree(&problem, &cics::Options::default(), cics::Tree::USUAL_DEPTH)?;
/// let closed = &tree.root.branches()[0];
/// assert_eq!(closed.outcome, cics::Seen::Name("closed".into()));
/// assert!((closed.chance - 0.24).abs() < 1e-12 && (closed.node.value - 87.5).abs() < 1e-12);
/// assert!(tree.mermaid().starts_with("flowchart") && tree.dot().starts_with("digraph"));
/// # Ok::<(), cics::Error>(())
/// ```
///
/// # Errors
/// As [`solve`](crate::solve), or if the depth is over 30.
pub fn tree(problem: &Problem, options: &Options, depth: usize) -> Result<Tree, Error> {
    if depth > DEEPEST {
        return Err(Error::at(
            "depth",
            format_args!("expected at most {DEEPEST}, but found {depth}"),
        ));
    }
    with_plan(problem, options, |plan| Tree::new(plan, options, depth))
}

/// The answer of [`tree`]. It prints as [Mermaid](Self::mermaid), and serializes as its root.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Tree {
    /// Where the history ends.
    #[serde(flatten)]
    pub root: Node,
    /// Whether selected values are paid or earned.
    pub objective: Objective,
    /// How the policy was found.
    pub policy: Method,
    /// Assumptions and warnings.
    #[serde(flatten)]
    pub remarks: Remarks,
}

/// A point of a [`Tree`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Node {
    /// What to do here, unless this is the end.
    pub step: Option<Step>,
    /// The expected result from here on, with the cost of the step.
    pub value: f64,
    /// Its standard error.
    pub stderr: f64,
    /// What can follow: nothing at the end, and `None` past the depth.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outcomes: Option<Vec<Branch>>,
}

/// One way in which a step can turn out.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Branch {
    /// What the step shows.
    pub outcome: Seen,
    /// The chance of this branch, once its step is reached.
    pub chance: f64,
    /// Where it leads.
    pub node: Node,
}

/// What a [`Branch`] stands for. In JSON it is null, text, a list, a number, or `low` and `high`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Seen {
    /// There is nothing to learn.
    Nothing,
    /// A named outcome.
    Name(String),
    /// Some of very many named outcomes, which lead to the same step.
    Names(Vec<String>),
    /// A value.
    Value(f64),
    /// Values that lead to the same step. Two ranges overlap if earlier outcomes decide between
    /// them.
    #[non_exhaustive]
    Range {
        /// The least that was met. For a continuous value it is the edge of a cell.
        low: f64,
        /// The greatest.
        high: f64,
    },
}

impl Node {
    /// Its [`outcomes`](Self::outcomes), which are none at the end or past the depth.
    pub fn branches(&self) -> &[Branch] {
        self.outcomes.as_deref().unwrap_or_default()
    }

    fn any(&self, test: fn(&Self) -> bool) -> bool {
        test(self) || self.branches().iter().any(|own| own.node.any(test))
    }
}

impl Tree {
    /// The depth that `cics tree` has by default.
    pub const USUAL_DEPTH: usize = 3;

    pub(crate) fn new(plan: &Plan<'_>, options: &Options, depth: usize) -> Result<Self, Error> {
        let (instance, plays) = (plan.instance(), walk::plays(plan, depth, options)?);
        let miss = plays.miss(plan).filter(|_| !tosses_coins(plan));
        let mut grower = grow::Grower::new(instance, &plays, miss.unwrap_or(0.0));
        let (mut root, mut remarks) = (grower.root(), Remarks::new(instance));
        let is_sampled = plays.is_sampled();
        if is_sampled && !tosses_coins(plan) {
            // The plan knows its own value better than a sample does.
            (root.value, root.stderr) = (plan.value().value, plan.value().stderr);
        }
        let assumptions = [
            is_sampled.then(|| format!("There are too many plays to list, so chances and values come from {} of them.", plays.endings.len())),
            miss.map(|miss| format!("Their mean misses the policy's value by {}, so the errors are widened by that.", significant(miss, 2))),
            tosses_coins(plan).then(|| "The policy tosses coins. This is the tree for the way that they fall with this seed.".into()),
            root.any(Node::has_overlap).then(|| "Where two branches share an outcome, what was seen earlier decides between them.".into()),
            grower.is_cut_short.then(|| format!("Some branches end early: the tree would pass {MOST_NODES} nodes, or too few plays reach them.")),
        ];
        remarks
            .assumptions
            .extend(assumptions.into_iter().flatten());
        Ok(Self {
            root,
            objective: instance.objective(),
            policy: plan.method(),
            remarks,
        })
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.mermaid())
    }
}
