//! A user's own process, written out so that it can be checked, saved and resumed like any other.

use cics_core::{Action, Error, Process, State, check_chances};
use rustc_hash::FxHashSet;

use super::{Mdp, MdpState};
use crate::ReadError;
use crate::error::Place;
use crate::limits::MOST_OWN_TRANSITIONS;

impl Mdp {
    /// The states that `process` can reach. States and actions are named by their numbers, so a
    /// [`State`] can be told to a study as it is. O(transitions).
    ///
    /// ```
    /// use cics_core::Distribution;
    /// use cics_problems::{Pandora, problem::Mdp};
    ///
    /// let process = Pandora::new(1.0, Distribution::new([(0.0, 0.5), (10.0, 0.5)])?)?;
    /// let mdp = Mdp::from_process(&process)?;
    /// assert_eq!((mdp.start.as_str(), mdp.states.len()), ("0", 3));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If an action's probabilities do not sum to 1, or there are over 5 million transitions.
    pub fn from_process(process: &(impl Process + ?Sized)) -> Result<Self, ReadError> {
        Self::from_named_process(
            process,
            |state| state.0.to_string(),
            |_, action| action.0.to_string(),
        )
    }

    /// Like [`from_process`](Self::from_process), with names of your own. No two states may share
    /// one.
    pub fn from_named_process(
        process: &(impl Process + ?Sized),
        state_name: impl Fn(State) -> String,
        action_name: impl Fn(State, Action) -> String,
    ) -> Result<Self, ReadError> {
        let (mut mdp, mut transitions) = (Self::new(state_name(process.start())), 0);
        let (mut seen, mut pending) = (
            FxHashSet::from_iter([process.start()]),
            vec![process.start()],
        );
        while let Some(state) = pending.pop() {
            let name = state_name(state);
            let mut stated = process
                .accept_value(state)
                .map_or_else(MdpState::default, MdpState::accepting);
            for action in (0..=u32::MAX).take(process.action_count(state)).map(Action) {
                let outcomes = merged_outcomes(process, state, action).map_err(|error| {
                    ReadError::new(error)
                        .within(Place::Key(&name))
                        .within(Place::Field("states"))
                })?;
                transitions += outcomes.len();
                if transitions > MOST_OWN_TRANSITIONS {
                    return Err(Error::TooLarge {
                        what: "transitions",
                        limit: MOST_OWN_TRANSITIONS,
                    }
                    .into());
                }
                pending.extend(
                    outcomes
                        .iter()
                        .map(|outcome| outcome.0)
                        .filter(|&next| seen.insert(next)),
                );
                let next = outcomes
                    .into_iter()
                    .map(|(next, chance)| (state_name(next), chance));
                stated = stated.with_action(
                    action_name(state, action),
                    process.cost(state, action),
                    next,
                );
            }
            stated.actions.shrink_to_fit();
            mdp.states.push((name, stated));
        }
        Ok(mdp)
    }
}

/// Each state that can follow, once.
fn merged_outcomes(
    process: &(impl Process + ?Sized),
    state: State,
    action: Action,
) -> Result<Vec<(State, f64)>, Error> {
    let mut outcomes = Vec::new();
    process.outcomes(state, action, &mut |next, chance| {
        outcomes.push((next, chance))
    });
    check_chances(outcomes.iter().map(|outcome| outcome.1))?;
    outcomes.retain(|outcome| outcome.1 > 0.0);
    outcomes.sort_by_key(|outcome| outcome.0);
    let runs = outcomes.chunk_by(|a, b| a.0 == b.0);
    Ok(runs
        .map(|same| (same[0].0, same.iter().map(|outcome| outcome.1).sum()))
        .collect())
}
