use cics_core::{Action, Error, Policy, Process, Random, State, Step};
use cics_problems::Model;

use super::{Decision, Evaluator, Space};

/// A policy as a function of the canonical joint state.
pub(crate) trait DecisionRule: Sync {
    /// `is_astray` is the rule's own note of this play, and starts as `false`.
    fn decide(
        &self,
        evaluator: &mut Evaluator<'_>,
        joint: &[u32],
        horizon: f64,
        is_astray: &mut bool,
    ) -> Decision;
}

/// Plays a [`DecisionRule`] on the real alternatives.
#[derive(Clone)]
pub(crate) struct JointPlayer<'a> {
    rule: &'a dyn DecisionRule,
    evaluator: Evaluator<'a>,
    starts: Vec<u32>,
    /// By position among the members.
    locals: Vec<u32>,
    states: Vec<State>,
    /// The position and the action that wait for an outcome.
    acting: Option<(usize, Action)>,
    error: Option<Error>,
    /// Once stopped, the positions that are still to be accepted, last first.
    finishing: Option<Vec<usize>>,
    joint: Vec<u32>,
    is_astray: bool,
}

impl<'a> JointPlayer<'a> {
    pub(crate) fn new(space: &'a Space, rule: &'a dyn DecisionRule) -> Self {
        let (evaluator, starts) = (Evaluator::new(space), space.starts());
        let mut player = Self {
            rule,
            evaluator,
            starts,
            locals: Vec::new(),
            states: Vec::new(),
            acting: None,
            error: None,
            finishing: None,
            joint: Vec::new(),
            is_astray: false,
        };
        player.reset();
        player
    }

    fn reset(&mut self) {
        let space = self.evaluator.space;
        self.locals.clone_from(&self.starts);
        self.states.clear();
        self.states.extend(
            space
                .members
                .iter()
                .map(|member| space.instance.models()[member.0].start()),
        );
        (self.finishing, self.acting, self.error) = (None, None, None);
        self.is_astray = false;
    }

    fn act(&mut self, position: usize, action: Action) -> Step {
        self.acting = Some((position, action));
        Step::Act(self.evaluator.space.members[position].0, action)
    }

    /// Moves the acting member to `state`, if `is_possible` for its model, old state and action.
    fn advance(
        &mut self,
        state: State,
        is_possible: impl Fn(&Model, State, Action) -> bool,
    ) -> Result<(), Error> {
        let (space, Some((position, action))) = (self.evaluator.space, self.acting) else {
            return Err(Error::OutOfTurn);
        };
        let alternative = space.members[position].0;
        let model = &space.instance.models()[alternative];
        let entry = space.entry(position, state);
        let Some((local, _)) = entry.filter(|_| is_possible(model, self.states[position], action))
        else {
            return Err(Error::Unreachable { alternative, state });
        };
        (self.locals[position], self.states[position], self.acting) = (local, state, None);
        Ok(())
    }

    /// Ends the play if `observed` is an error. The first error is the one that is kept.
    fn end_on_error(&mut self, observed: Result<(), Error>) {
        if let Err(error) = observed {
            self.error.get_or_insert(error);
        }
    }
}

impl Policy for JointPlayer<'_> {
    fn restart(&mut self, _: &mut Random) {
        self.reset();
    }

    fn step(&mut self, _: &mut Random) -> Step {
        let space = self.evaluator.space;
        if self.error.is_some() {
            return Step::Stop;
        }
        if self.finishing.is_none() {
            self.joint.clone_from(&self.locals);
            let horizon = self.evaluator.canonicalize(&mut self.joint);
            if let Decision::Inspect(local, inspection) = self.rule.decide(
                &mut self.evaluator,
                &self.joint,
                horizon,
                &mut self.is_astray,
            ) && let Some(position) = self.locals.iter().position(|&id| id == local)
            {
                return self.act(
                    position,
                    space.local(local).inspections[inspection as usize].action,
                );
            }
            self.finishing = self
                .evaluator
                .stop(&self.locals)
                .map(|(_, selected)| selected.into_iter().rev().collect());
        }
        let Some(&position) = self.finishing.as_ref().and_then(|left| left.last()) else {
            return Step::Stop;
        };
        if let Some((_, Some(action))) = space.entry(position, self.states[position]) {
            return self.act(position, action);
        }
        self.finishing.iter_mut().for_each(|left| _ = left.pop());
        Step::Accept(space.members[position].0)
    }

    fn observe(&mut self, state: State) {
        let observed = self.try_observe(state);
        self.end_on_error(observed);
    }

    fn try_observe(&mut self, state: State) -> Result<(), Error> {
        if let Some(error) = self.error() {
            return Err(error);
        }
        self.advance(state, |model, from, action| {
            model.can_reach(from, action, state)
        })
    }

    fn observe_drawn(&mut self, state: State) {
        let observed = self.advance(state, |_, _, _| true);
        self.end_on_error(observed);
    }

    fn error(&self) -> Option<Error> {
        self.error.clone()
    }
}
