//! A box with the level added, for the simulator.

use cics_core::{Action, Distribution, Process, Random, State};
use cics_problems::Model;

/// Action j opens the box when the level has its j-th value, and the state then holds j above the
/// box's own. A box that the history has opened already includes the level.
pub(super) struct Raised<'a> {
    pub(super) model: &'a Model,
    pub(super) level: &'a Distribution,
}

const OPEN: Action = Action(0);

fn at_level(state: State, action: Action) -> State {
    State((1 + u64::from(action.0)) << 32 | state.0)
}

impl Process for Raised<'_> {
    fn start(&self) -> State {
        self.model.start()
    }

    fn accept_value(&self, state: State) -> Option<f64> {
        let own = self
            .model
            .accept_value(State(state.0 & u64::from(u32::MAX)))?;
        match ((state.0 >> 32) as usize).checked_sub(1) {
            Some(level) => Some(own + self.level.atoms().get(level)?.value),
            None => Some(own),
        }
    }

    fn action_count(&self, state: State) -> usize {
        self.model.action_count(state) * self.level.atoms().len()
    }

    fn cost(&self, state: State, _: Action) -> f64 {
        self.model.cost(state, OPEN)
    }

    fn outcomes(&self, state: State, action: Action, visit: &mut dyn FnMut(State, f64)) {
        self.model.outcomes(state, OPEN, &mut |next, chance| {
            visit(at_level(next, action), chance)
        });
    }

    fn sample(&self, state: State, action: Action, random: &mut Random) -> State {
        at_level(self.model.sample(state, OPEN, random), action)
    }
}
