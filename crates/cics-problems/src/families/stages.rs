//! A pipeline of stages, each of which may fail.

use cics_core::{Action, Distribution, Error, MdpBuilder, Objective, Process, State};
use rustc_hash::FxHashSet;

use super::{Draft, Explicit, Setting};
use crate::ReadError;
use crate::check::At;
use crate::json::{Shape, record};
use crate::problem::{Number, Value};
use crate::words::quoted;

pub(super) const KIND: &str = "stages";
const PASSED: &str = " passed";

const SUCCESS: Shape = Shape::Between(
    -cics_core::tolerance::PROBABILITY_SUM,
    1.0 + cics_core::tolerance::PROBABILITY_SUM,
);

record! {
    /// Stages that are run in order. Each is an action, with the outcomes `pass` and `fail`.
    ///
    /// ```
    /// use cics_problems::problem::{Alternative, Problem, Stage, Stages};
    ///
    /// let trials = [Stage::new("pilot", 10, 0.5), Stage::new("trial", 20, "40%").with_failure_cost(5)];
    /// let problem = Problem::maximize([Alternative::new("drug", Stages::new(trials, 400))]);
    /// assert_eq!(problem.instance()?.models()[0].value_range(), (0.0, 400.0));
    /// # Ok::<(), cics_problems::ReadError>(())
    /// ```
    pub struct Stages {
        /// The stages, in order.
        pub stages: Vec<Stage> = required(Shape::List(&Shape::Object(Stage::FIELDS))),
        /// The worth once all pass; of a distribution, the mean.
        pub value: Value = required(Value::SHAPE),
        /// The worth if it is selected after a failure; 0 by default when maximizing.
        pub failure_value: Option<Number> = optional(Shape::Number),
    }
}

record! {
    /// One of some [`Stages`].
    pub struct Stage {
        /// A name that no other stage has.
        pub name: String = required(Shape::ActionName),
        /// What running it costs.
        pub cost: Number = required(Shape::Amount),
        /// The chance to pass.
        pub success: Number = required(SUCCESS),
        /// Paid if it fails, whether or not the alternative is then selected.
        pub failure_cost: Option<Number> = optional(Shape::Amount),
    }
}

impl Stage {
    /// A stage that takes `cost`, and passes with the chance `success`.
    pub fn new(
        name: impl Into<String>,
        cost: impl Into<Number>,
        success: impl Into<Number>,
    ) -> Self {
        Self {
            name: name.into(),
            cost: cost.into(),
            success: success.into(),
            failure_cost: None,
        }
    }

    /// Sets what a failure costs.
    #[must_use]
    pub fn with_failure_cost(self, cost: impl Into<Number>) -> Self {
        Self {
            failure_cost: Some(cost.into()),
            ..self
        }
    }
}

impl Stages {
    /// A pipeline that is worth `value` if all its stages pass.
    pub fn new(stages: impl IntoIterator<Item = Stage>, value: impl Into<Value>) -> Self {
        Self {
            stages: stages.into_iter().collect(),
            value: value.into(),
            failure_value: None,
        }
    }

    /// Sets the worth if it is selected after a failure. Minimizing needs it.
    #[must_use]
    pub fn with_failure_value(self, value: impl Into<Number>) -> Self {
        Self {
            failure_value: Some(value.into()),
            ..self
        }
    }

    pub(super) fn check(&self, at: &At<'_>, setting: Setting) -> Result<Draft, ReadError> {
        let (listed, mut seen) = (at.field("stages"), FxHashSet::default());
        let stages = self.stages.iter().enumerate().map(|(position, stage)| {
            let at = listed.item(position);
            at.action_name(&stage.name)?;
            if !seen.insert(&stage.name) {
                return Err(at.error(format_args!(
                    "the stage name {} appears twice",
                    quoted(&stage.name)
                )));
            }
            let success = at.field("success").probability(&stage.success)?;
            let cost = at.field("cost").amount(&stage.cost)?;
            let penalty = stage
                .failure_cost
                .as_ref()
                .map_or(Ok(0.0), |cost| at.field("failure_cost").amount(cost))?;
            Ok((stage.name.as_str(), cost, success, penalty))
        });
        let stages = stages.collect::<Result<Vec<_>, _>>()?;
        let failure_value = match &self.failure_value {
            Some(value) => at.field("failure_value").number(value)?,
            None if setting.objective == Objective::Maximize => 0.0,
            None => return Err(at.error("\"failure_value\" is missing; when minimizing, say what selecting it costs after a failure")),
        };
        let value = self.value.check(&at.field("value"))?.mean();
        let pipeline = pipeline(stages, value, failure_value).map_err(|error| at.locate(error))?;
        setting.warn_of_escape(at, pipeline.worst_ending(), "failure_cost");
        Ok(Draft::Ready(pipeline.into()))
    }
}

/// From each stage's name, cost, chance to pass and cost of failing.
fn pipeline<'a>(
    stages: impl IntoIterator<Item = (&'a str, f64, f64, f64)>,
    value: f64,
    failure_value: f64,
) -> Result<Explicit, Error> {
    let (mut mdp, mut passed) = (MdpBuilder::new(), 0);
    let after = |passed: usize| format!("{passed}{PASSED}");
    for (name, cost, success, penalty) in stages {
        let mut failed = String::from("failed");
        if penalty > 0.0 {
            failed = format!("failed after {passed}");
            mdp.accept(&failed, failure_value).penalty(&failed, penalty);
        }
        let outcomes = [
            ("pass", after(passed + 1), success),
            ("fail", failed, 1.0 - success),
        ];
        mdp.labelled_action(after(passed), name, cost, outcomes);
        passed += 1;
    }
    mdp.accept(after(passed), value)
        .accept("failed", failure_value);
    Ok(Explicit::new(mdp.build(&after(0))?).of_kind(KIND))
}

/// Whether no stage has failed on the way to `state`.
pub(super) fn has_passed(pipeline: &Explicit, state: State) -> bool {
    pipeline
        .mdp()
        .state_name(state)
        .is_some_and(|name| name.ends_with(PASSED))
}

/// What running `pipeline` to its end and accepting it gives, after costs. `value` is the spread
/// of its worth once all stages pass, if it has one.
pub(super) fn endings(
    pipeline: &Explicit,
    value: Option<&Distribution>,
    objective: Objective,
) -> Result<Distribution, Error> {
    let (mut endings, mut open) = (Vec::new(), vec![(pipeline.start(), 1.0, 0.0)]);
    while let Some((state, reach, paid)) = open.pop() {
        let cost = objective.signed(paid);
        match (pipeline.accept_value(state), value) {
            (Some(_), Some(value)) if has_passed(pipeline, state) => {
                endings.extend(
                    value
                        .pairs()
                        .map(|(own, chance)| (own + cost, reach * chance)),
                );
            }
            (Some(mean), _) => endings.push((mean + cost, reach)),
            (None, _) => pipeline.outcomes(state, Action(0), &mut |next, chance| {
                open.push((
                    next,
                    reach * chance,
                    paid + pipeline.paid(state, Action(0), next),
                ));
            }),
        }
    }
    Distribution::from_weights(endings)
}

impl Explicit {
    /// A pipeline of `(name, cost, chance to pass)` that is worth `value` if all pass and
    /// `failure_value` if one fails.
    ///
    /// # Errors
    /// If a cost, chance or value is not valid.
    pub fn stages<'a>(
        stages: impl IntoIterator<Item = (&'a str, f64, f64)>,
        value: f64,
        failure_value: f64,
    ) -> Result<Self, Error> {
        pipeline(
            stages
                .into_iter()
                .map(|(name, cost, success)| (name, cost, success, 0.0)),
            value,
            failure_value,
        )
    }
}
