//! Lookahead among arms as a policy.

use cics_core::{Action, Error, Policy, Process, Random, State, Step};

use super::{ArmLookahead, Play};

#[derive(Clone)]
pub(super) struct ArmPlayer<'a> {
    play: Play<'a>,
    /// The party and the action that wait for an outcome.
    acting: Option<(usize, Action)>,
    /// Once stopped, how many of the selection are accepted.
    accepted: Option<usize>,
    error: Option<Error>,
}

impl<'a> ArmPlayer<'a> {
    pub(super) fn new(plan: &'a ArmLookahead) -> Self {
        Self {
            play: Play::new(plan),
            acting: None,
            accepted: None,
            error: None,
        }
    }

    /// Moves the acting alternative to `state`, which is checked unless it `is_drawn`.
    fn advance(&mut self, state: State, is_drawn: bool) -> Result<(), Error> {
        let (position, action) = self.acting.ok_or(Error::OutOfTurn)?;
        let (alternative, from) = (
            self.play.alternative(position),
            self.play.parties[position].state,
        );
        let is_possible = is_drawn
            || self.play.plan.instance.models()[alternative].can_reach(from, action, state);
        let moved = is_possible.then(|| self.play.advance(position, state));
        moved
            .flatten()
            .ok_or(Error::Unreachable { alternative, state })?;
        self.acting = None;
        Ok(())
    }
}

impl Policy for ArmPlayer<'_> {
    fn restart(&mut self, _: &mut Random) {
        self.play.restart();
        (self.acting, self.accepted, self.error) = (None, None, None);
    }

    fn step(&mut self, _: &mut Random) -> Step {
        if self.error.is_some() {
            return Step::Stop;
        }
        if self.accepted.is_none()
            && let Some((position, action, _)) =
                self.play.choose(None).and_then(|choice| choice.action)
        {
            self.acting = Some((position, action));
            return Step::Act(self.play.alternative(position), action);
        }
        let accepted = self.accepted.unwrap_or(0);
        self.accepted = Some(accepted + 1);
        self.play
            .selection
            .get(accepted)
            .map_or(Step::Stop, |&next| Step::Accept(next))
    }

    fn observe(&mut self, state: State) {
        self.error = self.try_observe(state).err();
    }

    fn try_observe(&mut self, state: State) -> Result<(), Error> {
        self.error().map_or_else(|| self.advance(state, false), Err)
    }

    fn observe_drawn(&mut self, state: State) {
        self.error = self.error().or_else(|| self.advance(state, true).err());
    }

    fn error(&self) -> Option<Error> {
        self.error.clone()
    }
}
