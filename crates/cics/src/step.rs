use std::fmt;

use cics_core::{Process, State};
use cics_problems::Instance;
use serde::Serialize;

use crate::text::{figure, plain, precise};
use crate::{Event, Observation};

/// One thing to do. It prints as an instruction, and serializes as the command's `next`.
///
/// ```
/// use cics::{Alternative, Expects, Options, Problem, Value};
///
/// let lot = Alternative::pandora("lot", 4, Value::samples([10, 50, 110]));
/// let step = cics::solve(&Problem::maximize([lot]), &Options::default())?.next.unwrap();
/// assert_eq!(step.to_string(), "open lot (cost 4)");
/// assert!(matches!(step.expects, Expects::Number { least: 10.0, most: 110.0, .. }));
/// # Ok::<(), cics::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// The alternative's name.
    pub alternative: String,
    /// The action's name, or `accept`.
    pub action: String,
    /// What a weighing compares with.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub threshold: Option<f64>,
    /// How many trials of an arm to run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trials: Option<u64>,
    /// The decision to take, when noisy tests are accepted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decision: Option<String>,
    /// The alternative's number, from 0, with copies written out.
    #[serde(skip)]
    pub position: usize,
    /// What the action costs, apart from any penalty.
    #[serde(skip)]
    pub cost: f64,
    /// The expected value of what is accepted, if the step accepts.
    #[serde(skip)]
    pub value: Option<f64>,
    /// What there is to find out.
    #[serde(skip)]
    pub expects: Expects,
    #[serde(skip)]
    verb: Option<&'static str>,
    #[serde(skip)]
    expected_penalty: f64,
}

/// What a [`Step`] can show, and so what a [`Study`](crate::Study) is to be told.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Expects {
    /// Nothing: tell `()` once it is done.
    Nothing,
    /// A value. It need not be one that the problem lists.
    #[non_exhaustive]
    Number {
        /// The least that the problem foresees.
        least: f64,
        /// The greatest.
        most: f64,
        /// What to ask for: a value, a count of successes or the mean of some trials.
        #[serde(skip)]
        question: &'static str,
    },
    /// One of these outcomes.
    Name(Vec<String>),
}

impl Expects {
    /// The outcomes, if they have names.
    pub fn names(&self) -> &[String] {
        match self {
            Self::Name(names) => names,
            Self::Nothing | Self::Number { .. } => &[],
        }
    }

    /// The question to put to a person, if there is anything to find out.
    pub fn question(&self) -> Option<(&'static str, String)> {
        match self {
            Self::Nothing => None,
            Self::Number {
                least,
                most,
                question,
            } => Some((
                question,
                format!("expected {} to {}", figure(*least), figure(*most)),
            )),
            Self::Name(names) => {
                let listed = names
                    .iter()
                    .take(crate::limits::MOST_CHOSEN)
                    .map(|name| plain(name));
                let more = names.get(crate::limits::MOST_CHOSEN).map(|_| "...".into());
                Some((
                    "What happened?",
                    listed.chain(more).collect::<Vec<_>>().join(", "),
                ))
            }
        }
    }
}

impl Step {
    /// `None` for stopping.
    pub(crate) fn first(instance: &Instance, step: cics_core::Step) -> Option<Self> {
        Self::new(instance, step, instance.models()[step.parts()?.0].start())
    }

    /// The step, taken when its alternative is in `state`.
    pub(crate) fn new(instance: &Instance, step: cics_core::Step, state: State) -> Option<Self> {
        let (position, made) = step.parts()?;
        let model = &instance.models()[position];
        let label = model.label(state, made);
        let outcomes = made
            .action()
            .map(|action| model.named_outcomes(state, action))
            .unwrap_or_default();
        let seen = || outcomes.iter().map(|outcome| outcome.0.value_or_name());
        let level = instance.shared_level().map(|level| level.distribution());
        let (low, high) = level.map_or((0.0, 0.0), |level| (level.min(), level.max()));
        let expects = match (seen().next(), seen().next_back()) {
            _ if outcomes.len() <= usize::from(level.is_none()) => Expects::Nothing,
            (Some(Ok(least)), Some(Ok(most))) => Expects::Number {
                least: least + low,
                most: most + high,
                question: label.question.unwrap_or("What value did you see?"),
            },
            _ => Expects::Name(seen().filter_map(Result::err).map(String::from).collect()),
        };
        Some(Self {
            alternative: instance.names()[position].clone(),
            action: label.action.into(),
            threshold: label.threshold,
            trials: label.trials,
            decision: label.decision.map(String::from),
            position,
            cost: made.action().map_or(0.0, |action| {
                (model.cost(state, action) - label.expected_penalty).max(0.0)
            }),
            value: model
                .accept_value(state)
                .filter(|_| made.action().is_none()),
            expects,
            verb: label.verb,
            expected_penalty: label.expected_penalty,
        })
    }

    /// The instruction, without its cost or value.
    pub(crate) fn words(&self) -> String {
        let name = plain(&self.alternative);
        let mut words = match self.verb {
            Some(verb) => format!("{verb} {name}"),
            None => format!("do \"{}\" for {name}", plain(&self.action)),
        };
        words.extend(
            self.threshold
                .map(|threshold| format!(" against {}", precise(threshold))),
        );
        words.extend(self.trials.map(|trials| match trials {
            1 => " once".into(),
            _ => format!(" {trials} times"),
        }));
        words.extend(
            self.decision
                .iter()
                .map(|decision| format!(" and choose \"{}\"", plain(decision))),
        );
        words
    }

    /// The entry of a history that says that this step was taken, and showed `outcome`.
    pub fn event(&self, outcome: impl Into<Observation>) -> Event {
        let mut event = Event::new(&self.alternative, &self.action).with_outcome(outcome);
        event.threshold = self.threshold.map(Into::into);
        event
    }
}

impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.words())?;
        match (self.value, figure(self.cost)) {
            (Some(value), _) => write!(out, " (value {})", figure(value)),
            (None, cost) if self.expected_penalty == 0.0 => write!(out, " (cost {cost})"),
            (None, cost) => write!(
                out,
                " (cost {cost}, and {} in expected penalties)",
                figure(self.expected_penalty)
            ),
        }
    }
}

/// A step, or stopping, as an instruction.
pub(crate) fn instruction(step: Option<&Step>) -> String {
    step.map_or_else(
        || "stop; nothing more is worth doing".into(),
        Step::to_string,
    )
}
