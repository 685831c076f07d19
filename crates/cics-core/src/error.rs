use crate::{Action, State};

/// Why a distribution, a process, a commitment or an observation is not valid.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is infinite or NaN.
    #[error("the value {0} is not a finite number")]
    Value(f64),
    /// A cost is negative, infinite or NaN.
    #[error("the cost is {0}, but a cost must be a finite number, 0 or more")]
    Cost(f64),
    /// A probability or weight is negative, infinite or NaN.
    #[error("the probability {0} is not between 0 and 1")]
    Probability(f64),
    /// Probabilities do not sum to 1, or weights sum to 0.
    #[error("the probabilities sum to {0}, but must sum to 1")]
    ProbabilitySum(f64),
    /// A state is referred to, but can be neither accepted nor left.
    #[error(
        "state {0:?} can be neither accepted nor left: give it a value to accept, or an action"
    )]
    DeadEnd(String),
    /// A state has two actions of one name, or two values to accept.
    #[error("state {state:?} defines {name:?} twice")]
    Repeated {
        /// The state's name.
        state: String,
        /// The action's name, or `accept`.
        name: String,
    },
    /// States lead back to themselves. The first and last names are the same.
    #[error("the states form a cycle: {}", show_cycle(.0))]
    Cycle(Vec<String>),
    /// A commitment or a path uses a move that its state does not offer.
    #[error("state {} does not offer {}", .0.0, .1.map_or("accept".into(), |action| format!("action {}", action.0)))]
    NoSuchMove(State, Option<Action>),
    /// Another error, found at a named state.
    #[error("state {state:?}: {cause}")]
    AtState {
        /// The state's name.
        state: String,
        /// What is wrong there.
        cause: Box<Error>,
    },
    /// A computation would pass a size limit.
    #[error("this needs more than {limit} {what}, which is the limit")]
    TooLarge {
        /// What is counted.
        what: &'static str,
        /// The most that is allowed.
        limit: usize,
    },
    /// A penalty is negative, infinite or NaN.
    #[error("the penalty is {0}, but a penalty must be a finite number, 0 or more")]
    Penalty(f64),
    /// The start has a penalty, which would never be paid.
    #[error("no action leads to the start, so it cannot have a penalty")]
    PenaltyAtStart,
    /// A policy was told of a state to which its last action cannot lead.
    #[error("the last action of alternative {alternative} cannot lead to state {}", .state.0)]
    Unreachable {
        /// The alternative that acted, numbered from 0.
        alternative: usize,
        /// The state that was observed.
        state: State,
    },
    /// A policy was told of a state when no action was waiting for its outcome, or was asked for a
    /// step when one was.
    #[error("an observation is out of turn: each action is followed by exactly one")]
    OutOfTurn,
    /// Surrogates or chains that were computed for different objectives are used together.
    #[error("a surrogate for minimizing and one for maximizing cannot be used together")]
    MixedObjectives,
}

fn show_cycle(names: &[String]) -> String {
    const SHOWN: usize = 12;
    let mut parts: Vec<String> = names
        .iter()
        .take(SHOWN)
        .map(|name| format!("{name:?}"))
        .collect();
    if let Some([skipped @ .., last]) = names.get(SHOWN..) {
        parts.extend((!skipped.is_empty()).then(|| format!("({} more)", skipped.len())));
        parts.push(format!("{last:?}"));
    }
    parts.join(" -> ")
}

/// Returns `cost`, if it can be the cost of an action.
///
/// ```
/// use cics_core::{Error, check_cost};
///
/// assert_eq!(check_cost(0.0), Ok(0.0));
/// assert_eq!(check_cost(-2.0), Err(Error::Cost(-2.0)));
/// ```
///
/// # Errors
/// If it is negative or not finite.
pub fn check_cost(cost: f64) -> Result<f64, Error> {
    if cost >= 0.0 && cost.is_finite() {
        Ok(cost)
    } else {
        Err(Error::Cost(cost))
    }
}
