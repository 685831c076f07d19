use crate::Random;

/// A state of a [`Process`], in that process's own numbering.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State(pub u64);

/// A costly action, numbered from 0 within its state.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Action(pub u32);

/// What can be done with one alternative.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Move {
    /// Select it as it stands.
    Accept,
    /// Pay for an action.
    Act(Action),
}

/// A finite acyclic MDP (Definition 1), described state by state so that it need never be built
/// whole.
///
/// Every state has a value to accept, an action, or both. [`Mdp`](crate::Mdp) is the explicit form.
pub trait Process {
    /// The state before any action.
    fn start(&self) -> State;

    /// The expected value of selecting the alternative in `state`, if that is allowed.
    fn accept_value(&self, state: State) -> Option<f64>;

    /// How many actions `state` offers.
    fn action_count(&self, state: State) -> usize;

    /// What `action` costs.
    fn cost(&self, state: State, action: Action) -> f64;

    /// Calls `visit` with each state that `action` can lead to, and its positive probability.
    fn outcomes(&self, state: State, action: Action, visit: &mut dyn FnMut(State, f64));

    /// Draws an outcome of `action`. Override it where a scan of the outcomes is slow.
    fn sample(&self, state: State, action: Action, random: &mut Random) -> State {
        let (mut found, mut left) = (state, random.uniform());
        self.outcomes(state, action, &mut |next, chance| {
            if left >= 0.0 {
                found = next;
            }
            left -= chance;
        });
        found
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
}
