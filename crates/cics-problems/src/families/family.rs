//! What each family of alternatives provides.

use cics_amortize::best_lottery;
use cics_core::{
    Action, Chain, Commitment, Error, Lottery, Objective, State, Surrogate, tolerance,
};

use super::{Boxed, Model};
use crate::ReadError;
use crate::check::At;
use crate::problem::Event;

/// What the check of an alternative needs to know of its problem.
#[derive(Clone, Copy)]
pub(crate) struct Setting {
    pub(crate) objective: Objective,
    /// Whether a loss can be escaped by not selecting, without the user having said so.
    pub(crate) escapes_unasked: bool,
}

impl Setting {
    /// People who copy a decision tree expect to bear the loss that it ends in.
    pub(super) fn warn_of_escape(self, at: &At<'_>, ending: f64, field: &str) {
        if self.escapes_unasked && ending < 0.0 {
            at.warn(format_args!(
                "it can end at {}, but that loss is escaped by not selecting it. If the loss is borne \
                 anyway, state it as {field:?}. Otherwise give the constraint \"exactly\": true to select \
                 whatever comes, or false to keep the choice",
                crate::words::shown(ending)
            ));
        }
    }
}

/// An alternative that is valid. What would take far more memory than its statement waits until all
/// sizes are known.
pub(crate) enum Draft {
    Ready(Model),
    Waiting {
        /// Its points or transitions.
        size: usize,
        /// Whether it has the usual cut, which can make do with fewer points.
        can_shrink: bool,
        /// Is told whether to shrink.
        expand: Box<dyn FnOnce(bool) -> Result<Model, Error> + Send>,
    },
}

/// A move in the words of the instance file.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Label<'a> {
    /// The action's name, or `accept`.
    pub action: &'a str,
    /// What a weighing compares with.
    pub threshold: Option<f64>,
    /// The best decision, when noisy tests are accepted.
    pub decision: Option<&'a str>,
    /// The words that go before the alternative's name, such as `peek at`, unless the action is
    /// named by the user.
    pub verb: Option<&'static str>,
    /// The part of the action's cost that is the mean of the penalties which it risks.
    pub expected_penalty: f64,
    /// How many trials of an arm are run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trials: Option<u64>,
    /// How to ask for the outcome, if it is a number other than the alternative's value.
    #[serde(skip)]
    pub question: Option<&'static str>,
}

impl<'a> Label<'a> {
    pub(super) fn new(action: &'a str, verb: Option<&'static str>) -> Self {
        Self {
            action,
            threshold: None,
            decision: None,
            verb,
            expected_penalty: 0.0,
            trials: None,
            question: None,
        }
    }
}

/// What is seen after an action.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Outcome<'a> {
    /// The value in a box.
    Value(f64),
    /// A state, a test's result, `pass` or `fail`, `below` or `above`.
    Named(&'a str),
}

impl<'a> Outcome<'a> {
    /// The value, or else the name.
    pub fn value_or_name(self) -> Result<f64, &'a str> {
        match self {
            Self::Value(value) => Ok(value),
            Self::Named(name) => Err(name),
        }
    }
}

pub(super) type Outcomes<'a> = Vec<(Outcome<'a>, State, f64)>;

pub(super) type Sequels = Vec<(f64, Model)>;

/// All that is particular to a family, beside its process. The methods of [`Model`] say what each
/// of these is for.
pub(super) trait Family {
    fn kind(&self) -> &'static str;

    fn has_choices(&self) -> bool;

    fn value_range(&self) -> (f64, f64);

    fn surrogate(&self, objective: Objective) -> Result<Surrogate, Error>;

    /// The chains of the commitments that are worth trying.
    fn chains(&self, objective: Objective) -> Result<Vec<Chain>, Error>;

    fn label(&self, state: State, action: Action) -> Label<'_>;

    fn named_outcomes(&self, state: State, action: Action) -> Outcomes<'_>;

    /// What is left of it after `action`, which `event` records.
    fn after(&self, action: Action, event: &Event, at: &At<'_>) -> Result<Model, ReadError>;

    fn sequels(&self, action: Action, objective: Objective) -> Result<Sequels, Error>;

    /// Some of the [`chains`](Self::chains), among which is the best against `offer`.
    fn replies(&self, objective: Objective, _offer: f64) -> Result<Vec<Chain>, Error> {
        self.chains(objective)
    }

    fn candidates(&self, objective: Objective) -> Result<Vec<Lottery<Chain>>, Error> {
        Ok(self
            .chains(objective)?
            .into_iter()
            .map(Lottery::sure)
            .collect())
    }

    fn best_reply(&self, objective: Objective, offer: f64) -> Result<Lottery<Chain>, Error> {
        let rank = |chain: &Chain| {
            (
                objective.signed(chain.surrogate().curve(offer)),
                chain.surrogate().losses().min(),
            )
        };
        let (least, most) = self.value_range();
        let best = self
            .replies(objective, offer)?
            .into_iter()
            .reduce(|best, other| {
                let (held, new) = (rank(&best), rank(&other));
                let is_tie = tolerance::same_value(new.0, held.0, most - least);
                if (is_tie && new.1 < held.1) || (!is_tie && new.0 < held.0) {
                    other
                } else {
                    best
                }
            });
        Lottery::new(best.map(|chain| (1.0, chain)))
    }

    fn best_lottery(&self, optimal: &Surrogate) -> Result<Lottery<Chain>, Error> {
        best_lottery(self.chains(optimal.objective())?, optimal)
    }

    /// The published rule for minimizing values of 0 or more, if there is one.
    fn minimizing_rule(&self) -> Result<Option<Lottery<Chain>>, Error> {
        Ok(None)
    }

    fn decision(&self, _state: State) -> Option<&str> {
        None
    }

    fn quantities(&self, _objective: Objective) -> Vec<(&'static str, Option<f64>)> {
        Vec::new()
    }

    /// Whether its one action takes any threshold, even one whose answer is known.
    fn weighs(&self) -> bool {
        false
    }

    /// Whether an event may say how many trials its action ran.
    fn counts_trials(&self) -> bool {
        false
    }

    /// Whether its curves are too large to be exact.
    fn is_rounded(&self, _objective: Objective) -> bool {
        false
    }

    /// `later` is of this family too.
    fn carry(&self, commitment: &Commitment, _later: &Model) -> Commitment {
        commitment.clone()
    }

    fn as_box(&self) -> Option<&dyn Boxed> {
        None
    }

    /// Computes now what each clone would otherwise compute for itself.
    fn prepare_copies(&self) {}
}
