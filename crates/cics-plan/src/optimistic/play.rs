//! One play of the optimistic policy.

use std::sync::Arc;

use cics_core::{Action, Policy, Process, Random, State, Step};
use cics_matroid::{Error, Optimizer};

use super::course::Standing;
use super::{Courses, Manner};

#[derive(Clone)]
pub(super) struct Play {
    pub(super) courses: Arc<Courses>,
    manner: Manner,
    standings: Vec<Standing>,
    prices: Vec<f64>,
    pub(super) optimizer: Optimizer,
    /// The best selection, but for the members' prices that have risen since it was found.
    pub(super) members: Vec<usize>,
    rises: usize,
}

impl Standing {
    fn price(&self, caution: f64) -> f64 {
        self.index + caution * (self.mean - self.index)
    }
}

impl Play {
    pub(super) fn new(courses: Arc<Courses>, manner: Manner) -> Result<Self, Error> {
        let pairs = courses.courses.iter().zip(courses.instance.models());
        let standings: Vec<_> = pairs
            .map(|(own, model)| own.standing(model, model.start()))
            .collect();
        let mut play = Self {
            prices: standings
                .iter()
                .map(|own| own.price(manner.caution))
                .collect(),
            optimizer: courses.optimizer.clone(),
            members: Vec::new(),
            rises: usize::MAX,
            standings,
            courses,
            manner,
        };
        play.next()?;
        play.optimizer.keep_as_start();
        Ok(play)
    }

    pub(super) fn reset_to(&mut self, start: &Self) {
        self.standings.clone_from(&start.standings);
        self.prices.clone_from(&start.prices);
        self.members.clone_from(&start.members);
        self.optimizer.restart();
        self.rises = 0;
    }

    /// The member to advance, unless all are finished. The one whose price is likely to rise most
    /// for its cost goes first, so that little is spent on a selection that will change.
    pub(super) fn next(&mut self) -> Result<Option<(usize, Action)>, Error> {
        let is_finished = || {
            self.members
                .iter()
                .all(|&own| self.standings[own].action.is_none())
        };
        if self.rises > self.manner.patience || (self.rises > 0 && is_finished()) {
            self.rises = 0;
            self.members = self
                .optimizer
                .members(&self.prices)?
                .ok_or(Error::NoSelection)?;
        }
        let unfinished = self.members.iter().filter_map(|&member| {
            let own = self.standings[member];
            let (action, cost) = own.action?;
            Some((
                (own.mean - own.index) / cost.max(f64::MIN_POSITIVE),
                member,
                action,
            ))
        });
        let first = unfinished.reduce(|a, b| if b.0 > a.0 { b } else { a });
        Ok(first.map(|(_, member, action)| (member, action)))
    }

    pub(super) fn advance(&mut self, member: usize, standing: Standing) {
        let price = standing.price(self.manner.caution);
        self.rises += usize::from(price > std::mem::replace(&mut self.prices[member], price));
        self.standings[member] = standing;
    }
}

#[derive(Clone)]
pub(super) struct OptimisticPlayer<'a> {
    start: &'a Play,
    play: Play,
    /// The action that waits for its outcome.
    acting: Option<(usize, Action)>,
    /// How many members are accepted.
    accepted: usize,
    error: Option<cics_core::Error>,
}

impl<'a> OptimisticPlayer<'a> {
    pub(super) fn new(start: &'a Play) -> Self {
        Self {
            start,
            play: start.clone(),
            acting: None,
            accepted: 0,
            error: None,
        }
    }
}

impl Policy for OptimisticPlayer<'_> {
    fn restart(&mut self, _: &mut Random) {
        self.play.reset_to(self.start);
        (self.acting, self.accepted, self.error) = (None, 0, None);
    }

    fn step(&mut self, _: &mut Random) -> Step {
        if self.error.is_some() {
            return Step::Stop;
        }
        // A user's constraint that fails here leaves the selection incomplete, which is reported.
        let Ok(next) = (if self.accepted == 0 {
            self.play.next()
        } else {
            Ok(None)
        }) else {
            return Step::Stop;
        };
        self.acting = next;
        if let Some((member, action)) = next {
            return Step::Act(member, action);
        }
        self.accepted += 1;
        let member = self.play.members.get(self.accepted - 1);
        member.map_or(Step::Stop, |&member| Step::Accept(member))
    }

    fn observe(&mut self, state: State) {
        if let Err(error) = self.try_observe(state) {
            self.error.get_or_insert(error);
        }
    }

    fn try_observe(&mut self, state: State) -> Result<(), cics_core::Error> {
        let waiting = self.acting.filter(|_| self.error.is_none());
        let (alternative, action) =
            waiting.ok_or_else(|| self.error().unwrap_or(cics_core::Error::OutOfTurn))?;
        let model = &self.start.courses.instance.models()[alternative];
        if !model.can_reach(self.play.standings[alternative].state, action, state) {
            return Err(cics_core::Error::Unreachable { alternative, state });
        }
        self.observe_drawn(state);
        Ok(())
    }

    fn observe_drawn(&mut self, state: State) {
        let Courses {
            instance, courses, ..
        } = &*self.start.courses;
        if let Some((member, _)) = self.acting.take() {
            let standing = courses[member].standing(&instance.models()[member], state);
            self.play.advance(member, standing);
        }
    }

    fn error(&self) -> Option<cics_core::Error> {
        self.error.clone()
    }
}
