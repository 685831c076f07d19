//! One play of a policy, with every step checked.

use std::collections::HashSet;

use cics_core::{Feasibility, Hidden, Policy, Process, Random, State};
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::audit::Watch;
use crate::limits::{MOST_STEPS, STEPS_PER_CHECKPOINT};

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Outcome {
    pub(crate) information_cost: f64,
    pub(crate) selected_value: f64,
    pub(crate) set_cost: f64,
    pub(crate) steps: u64,
}

#[derive(Clone, Copy)]
struct Position {
    state: State,
    hidden: Hidden,
    /// The trial in which `state` was reached, or one more once accepted. So nothing is reset
    /// between trials.
    stamp: u64,
}

/// One thread's equipment.
pub(crate) struct Player<'a, P, F, Y> {
    processes: &'a [P],
    feasibility: F,
    policy: Y,
    positions: Vec<Position>,
    /// Even, and new for each trial.
    stamp: u64,
    checkpoints: Checkpoints,
    pub(crate) times_chosen: Vec<u64>,
}

/// Some of the states in which one long play has acted. Processes are acyclic, so none can recur.
#[derive(Default)]
struct Checkpoints {
    stamp: u64,
    passed: HashSet<(usize, State)>,
}

impl Checkpoints {
    #[cold]
    #[inline(never)]
    fn is_new(&mut self, stamp: u64, alternative: usize, state: State) -> bool {
        if std::mem::replace(&mut self.stamp, stamp) != stamp {
            self.passed.clear();
        }
        self.passed.insert((alternative, state))
            && (self.passed.len() as u64) < MOST_STEPS / STEPS_PER_CHECKPOINT
    }
}

impl<'a, P: Process, F: Feasibility, Y: Policy> Player<'a, P, F, Y> {
    pub(crate) fn new(processes: &'a [P], feasibility: F, policy: Y) -> Self {
        let positions = vec![
            Position {
                state: State(0),
                hidden: Hidden::default(),
                stamp: 0
            };
            processes.len()
        ];
        Self {
            processes,
            feasibility,
            policy,
            positions,
            stamp: 0,
            checkpoints: Checkpoints::default(),
            times_chosen: vec![0; processes.len()],
        }
    }

    #[inline(never)]
    pub(crate) fn play(
        &mut self,
        random: &mut Random,
        watch: &mut impl Watch,
    ) -> Result<Outcome, Error> {
        self.stamp += 2;
        self.feasibility.clear();
        self.policy.restart(random);
        let mut outcome = Outcome::default();
        loop {
            let step = self.policy.step(random);
            let Some((alternative, made)) = step.parts() else {
                break;
            };
            let position = self
                .positions
                .get_mut(alternative)
                .filter(|position| position.stamp <= self.stamp);
            let Some(position) = position else {
                return Err(Error::IllegalStep(step));
            };
            let process = &self.processes[alternative];
            let state = if position.stamp == self.stamp {
                position.state
            } else {
                process.start()
            };
            outcome.steps += 1;
            if let Some(action) = made.action() {
                if action.0 as usize >= process.action_count(state) {
                    return Err(Error::IllegalStep(step));
                }
                if outcome.steps % STEPS_PER_CHECKPOINT == 0
                    && !self.checkpoints.is_new(self.stamp, alternative, state)
                {
                    return Err(Error::Endless(alternative));
                }
                let next = process.sample_hidden(state, action, &mut position.hidden, random);
                watch
                    .check(process, state, action, next)
                    .map_err(|cause| Error::Process { alternative, cause })?;
                outcome.information_cost += process.paid(state, action, next);
                (position.state, position.stamp) = (next, self.stamp);
                self.policy.observe_drawn(next);
            } else {
                let Some(value) = process.accept_hidden(state, &mut position.hidden, random) else {
                    return Err(Error::IllegalStep(step));
                };
                outcome.selected_value += value;
                if !self.feasibility.admit(alternative) {
                    return Err(Error::Infeasible(alternative));
                }
                position.stamp = self.stamp + 1;
                self.times_chosen[alternative] += 1;
            }
        }
        if let Some(cause) = self.policy.error() {
            return Err(Error::Policy(cause.to_string()));
        }
        let Some(set_cost) = self.feasibility.set_cost() else {
            return Err(Error::Incomplete);
        };
        Ok(Outcome {
            set_cost,
            ..outcome
        })
    }
}
