#![doc = include_str!("../README.md")]

mod answer;
mod error;
mod examples;
mod explain;
mod json;
mod limits;
mod options;
mod parallel;
#[cfg(feature = "report")]
mod report;
mod step;
mod study;
mod sweep;
#[cfg(feature = "tables")]
pub mod table;
pub mod text;
mod tree;

pub use answer::{
    Answer, Bound, Chosen, Claim, Claims, Inspected, Inspection, Interval, Optimum, Policy,
    Quantile, Remarks, Simulation, Simulator, Spread, claims, exact, inspect, simulate, solve,
};
#[doc(inline)]
pub use cics_core::{Estimate, Interrupt, Objective};
#[doc(inline)]
pub use cics_plan::{Limits, Method, Status, Winner};
#[doc(inline)]
pub use cics_problems::problem::{
    self, Alternative, BernoulliArm, Constraint, Event, Mdp, MdpState, NoisyTests, NormalArm,
    Observation, PolicyName, Problem, Stage, Stages, Test, Value,
};
#[doc(inline)]
pub use cics_problems::{Example, ReadError, schema};
#[doc(inline)]
pub use cics_sim::{Part, Verdict};
pub use error::Error;
pub use examples::{Examples, example, examples};
pub use explain::{Explanation, FirstStep, explain};
pub use json::{to_json, write_json};
pub use options::Options;
#[cfg(feature = "report")]
pub use report::{Report, report};
pub use step::{Expects, Step};
pub use study::Study;
pub use sweep::{Advice, Point, Sweep, Sweeps, Switch, Vary, sweep};
pub use tree::{Branch, Node, Seen, Tree, tree};

/// What it takes to bring your own process, matroid or greedy algorithm.
///
/// | Implement | Then pass it to |
/// |---|---|
/// | [`Process`](own::Process) | [`Mdp::from_process`] |
/// | [`Independence`](own::Independence), or wrap a test in an [`Oracle`](own::Oracle) | [`Constraint::matroid`] |
/// | [`Frugal`](own::Frugal) | [`Constraint::with_frugal`] |
/// | [`Frugal`](own::Frugal) and [`Feasibility`](own::Feasibility) | [`Constraint::custom`] |
///
/// The problem then goes through every function of this crate, and through a [`Study`].
///
/// ```
/// use cics::{Alternative, Constraint, Options, Problem, own::Oracle};
///
/// let offers = [("a", 10), ("b", 9), ("c", 8)].map(|(name, value)| Alternative::fixed(name, value));
/// let not_both_a_and_b = Oracle::new(3, |set: &[usize]| !(set.contains(&0) && set.contains(&1)));
/// let problem = Problem::maximize(offers).with_constraint(Constraint::matroid(not_both_a_and_b));
/// assert_eq!(cics::solve(&problem, &Options::default())?.policy.value, 18.0);
/// # Ok::<(), cics::Error>(())
/// ```
pub mod own {
    #[doc(inline)]
    pub use cics_core::{Action, Feasibility, Process, Random, State};
    #[doc(inline)]
    pub use cics_matroid::{Frugal, Greedy, Independence, Oracle};
}
