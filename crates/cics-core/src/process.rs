use serde::{Deserialize, Serialize};

use crate::Random;
use crate::chances::Inversion;

/// A state of a [`Process`], in that process's own numbering.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct State(pub u64);

/// A costly action, numbered from 0 within its state.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Action(pub u32);

/// What can be done with one alternative.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Move {
    /// Select it as it stands.
    Accept,
    /// Pay for an action.
    Act(Action),
}

impl Move {
    /// The action, unless the move is to accept.
    #[inline]
    pub fn action(self) -> Option<Action> {
        match self {
            Self::Accept => None,
            Self::Act(action) => Some(action),
        }
    }
}

/// What a simulator remembers of one alternative in one play, and keeps from the policy.
///
/// Only the alternative's own [`Process`] reads or writes it. At the start it holds whatever an
/// earlier play has left.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Hidden {
    /// What the alternative is really like, such as an arm's true mean.
    pub truth: f64,
    /// What it has really shown, of which its state may keep only a rounding.
    pub evidence: f64,
}

/// A finite acyclic MDP (Definition 1), described state by state so that it need never be built
/// whole.
///
/// Every state has a value to accept, an action, or both. [`Mdp`](crate::Mdp) is the explicit form.
///
/// ```
/// use cics_core::{Action, Process, State};
///
/// /// A coin that costs 1 to toss, and is then worth 1 or 2.
/// struct Coin;
///
/// impl Process for Coin {
///     fn start(&self) -> State {
///         State(0)
///     }
///     fn accept_value(&self, state: State) -> Option<f64> {
///         (state.0 > 0).then_some(state.0 as f64)
///     }
///     fn action_count(&self, state: State) -> usize {
///         usize::from(state.0 == 0)
///     }
///     fn cost(&self, _: State, _: Action) -> f64 {
///         1.0
///     }
///     fn outcomes(&self, _: State, _: Action, visit: &mut dyn FnMut(State, f64)) {
///         visit(State(1), 0.5);
///         visit(State(2), 0.5);
///     }
/// }
///
/// assert!(Coin.can_reach(State(0), Action(0), State(2)));
/// assert!(!Coin.can_reach(State(1), Action(0), State(2)));
/// ```
pub trait Process {
    /// The state before any action.
    fn start(&self) -> State;

    /// The expected value of selecting the alternative in `state`, if that is allowed.
    fn accept_value(&self, state: State) -> Option<f64>;

    /// How many actions `state` offers.
    fn action_count(&self, state: State) -> usize;

    /// What `action` costs, on average over its outcomes. Curves and bounds need no more.
    fn cost(&self, state: State, action: Action) -> f64;

    /// Calls `visit` with each state that `action` can lead to, and its positive probability.
    fn outcomes(&self, state: State, action: Action, visit: &mut dyn FnMut(State, f64));

    /// Draws an outcome of `action`. Override it where a scan of the outcomes is slow.
    fn sample(&self, state: State, action: Action, random: &mut Random) -> State {
        let mut inversion = Inversion::new(random.uniform());
        self.outcomes(state, action, &mut |next, chance| {
            inversion.visit(next, chance);
        });
        inversion.found.unwrap_or(state)
    }

    /// Whether `state` offers `action`, and `next` is one of its outcomes. Override it where a scan
    /// of the outcomes is slow.
    fn can_reach(&self, state: State, action: Action, next: State) -> bool {
        let mut found = false;
        if (action.0 as usize) < self.action_count(state) {
            self.outcomes(state, action, &mut |outcome, chance| {
                found |= outcome == next && chance > 0.0;
            });
        }
        found
    }

    /// What is really paid when `action` leads to `next`. Its mean over the outcomes must be the
    /// [`cost`](Self::cost).
    #[inline]
    fn paid(&self, state: State, action: Action, next: State) -> f64 {
        _ = next;
        self.cost(state, action)
    }

    /// Draws an outcome of `action` as a simulator does. A process whose states are beliefs can
    /// draw the truth on leaving its start, and then draw observations from that.
    #[inline]
    fn sample_hidden(
        &self,
        state: State,
        action: Action,
        hidden: &mut Hidden,
        random: &mut Random,
    ) -> State {
        _ = hidden;
        self.sample(state, action, random)
    }

    /// What selecting the alternative in `state` really gives, if that is allowed. Its mean must be
    /// the [`accept_value`](Self::accept_value).
    #[inline]
    fn accept_hidden(&self, state: State, hidden: &mut Hidden, random: &mut Random) -> Option<f64> {
        _ = (hidden, random);
        self.accept_value(state)
    }
}

impl<P: Process + ?Sized> Process for &P {
    #[inline]
    fn start(&self) -> State {
        (**self).start()
    }

    #[inline]
    fn accept_value(&self, state: State) -> Option<f64> {
        (**self).accept_value(state)
    }

    #[inline]
    fn action_count(&self, state: State) -> usize {
        (**self).action_count(state)
    }

    #[inline]
    fn cost(&self, state: State, action: Action) -> f64 {
        (**self).cost(state, action)
    }

    fn outcomes(&self, state: State, action: Action, visit: &mut dyn FnMut(State, f64)) {
        (**self).outcomes(state, action, visit);
    }

    #[inline]
    fn sample(&self, state: State, action: Action, random: &mut Random) -> State {
        (**self).sample(state, action, random)
    }

    fn can_reach(&self, state: State, action: Action, next: State) -> bool {
        (**self).can_reach(state, action, next)
    }

    #[inline]
    fn paid(&self, state: State, action: Action, next: State) -> f64 {
        (**self).paid(state, action, next)
    }

    #[inline]
    fn sample_hidden(
        &self,
        state: State,
        action: Action,
        hidden: &mut Hidden,
        random: &mut Random,
    ) -> State {
        (**self).sample_hidden(state, action, hidden, random)
    }

    #[inline]
    fn accept_hidden(&self, state: State, hidden: &mut Hidden, random: &mut Random) -> Option<f64> {
        (**self).accept_hidden(state, hidden, random)
    }
}
