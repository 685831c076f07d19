//! The index policy, with the values in hand taken less the estimate of the level.

use cics_core::{Action, Policy, Process, Random, State, Step};
use cics_matroid::{Frugal, Selector};
use cics_problems::{Evidence, SharedLevel};

use super::Levelled;

/// What the policy knows in one play. It sees values, and never the level.
#[derive(Clone)]
pub(super) struct Learner<'a> {
    plan: &'a Levelled,
    level: &'a SharedLevel,
    selector: Selector,
    evidence: Evidence,
    /// The losses seen, level included, with their boxes; best first.
    pub(super) in_hand: Vec<(f64, usize)>,
    /// The positions in the plan's order of the boxes opened in this play; rising.
    opened: Vec<usize>,
}

/// What to do next.
pub(super) enum Next {
    /// Open the box at this position of the plan's order.
    Open(usize),
    /// Select these positions of the values in hand.
    Select(Vec<usize>),
}

impl<'a> Learner<'a> {
    pub(super) fn new(plan: &'a Levelled, level: &'a SharedLevel) -> Self {
        let selector = plan.instance.constraint().selector();
        Self {
            plan,
            level,
            selector,
            evidence: level.evidence(),
            in_hand: plan.in_hand.clone(),
            opened: Vec::new(),
        }
    }

    pub(super) fn restart(&mut self) {
        self.evidence = self.level.evidence();
        self.in_hand.clone_from(&self.plan.in_hand);
        self.opened.clear();
    }

    /// Runs the greedy algorithm until it wants a closed box. O(boxes that it passes).
    pub(super) fn next(&mut self) -> Next {
        let shift = self
            .plan
            .instance
            .objective()
            .signed(self.evidence.estimate());
        let mut opened = self.opened.iter().peekable();
        let closed = self.plan.closed.iter().enumerate();
        let mut closed = closed
            .filter(|(position, _)| opened.next_if_eq(&position).is_none())
            .peekable();
        let (mut in_hand, mut selected) = (self.in_hand.iter().enumerate().peekable(), Vec::new());
        self.selector.restart();
        while !self.selector.is_done() {
            let index = closed.peek().map_or(f64::INFINITY, |own| own.1.0);
            if let Some((position, &(loss, alternative))) =
                in_hand.next_if(|own| own.1.0 - shift <= index)
            {
                if self.selector.score(alternative, loss).is_some() {
                    self.selector.take(alternative, loss);
                    selected.push(position);
                }
                continue;
            }
            let Some((position, &(index, alternative))) = closed.next() else {
                break;
            };
            if self.selector.score(alternative, index).is_some() {
                return Next::Open(position);
            }
        }
        Next::Select(selected)
    }

    /// The box at `position` of the plan's order has shown `value`.
    pub(super) fn see(&mut self, position: usize, value: f64) {
        let (alternative, loss) = (
            self.plan.closed[position].1,
            self.plan.instance.objective().signed(value),
        );
        self.evidence = self.level.updated(self.evidence, alternative, value);
        self.opened.insert(
            self.opened.partition_point(|&other| other < position),
            position,
        );
        self.in_hand.insert(
            self.in_hand.partition_point(|other| other.0 <= loss),
            (loss, alternative),
        );
    }
}

/// Plays a [`Learner`] on the instance's own models with the level at a given value, or on
/// [`Raised`](super::raised::Raised) boxes with a level that it draws and hides from the learner.
#[derive(Clone)]
pub(super) struct LevelPlayer<'a> {
    learner: Learner<'a>,
    draws_level: bool,
    /// The level, unless it is drawn.
    pub(super) given: f64,
    /// The action that opens a box in this play, which for a raised box names the level.
    opening: Action,
    /// The position of the box whose value is owed.
    waiting: Option<usize>,
    /// Once the selection is made, the boxes that are still to be accepted, last first.
    finishing: Option<Vec<usize>>,
    error: Option<cics_core::Error>,
}

impl<'a> LevelPlayer<'a> {
    pub(super) fn new(learner: Learner<'a>, draws_level: bool) -> Self {
        Self {
            given: learner.level.evidence().estimate(),
            learner,
            draws_level,
            opening: Action(0),
            waiting: None,
            finishing: None,
            error: None,
        }
    }
}

impl Policy for LevelPlayer<'_> {
    fn restart(&mut self, random: &mut Random) {
        self.learner.restart();
        (self.waiting, self.finishing, self.error) = (None, None, None);
        if self.draws_level {
            let level = self.learner.level.distribution();
            self.opening = Action(level.count_at_most(level.sample(random.uniform())) as u32 - 1);
        }
    }

    fn step(&mut self, _: &mut Random) -> Step {
        if self.waiting.is_some() {
            self.error.get_or_insert(cics_core::Error::OutOfTurn);
        }
        if self.error.is_some() {
            return Step::Stop;
        }
        if self.finishing.is_none() {
            match self.learner.next() {
                Next::Open(position) => {
                    self.waiting = Some(position);
                    return Step::Act(self.learner.plan.closed[position].1, self.opening);
                }
                Next::Select(positions) => {
                    self.finishing = Some(
                        positions
                            .into_iter()
                            .rev()
                            .map(|own| self.learner.in_hand[own].1)
                            .collect(),
                    );
                }
            }
        }
        self.finishing
            .as_mut()
            .and_then(Vec::pop)
            .map_or(Step::Stop, Step::Accept)
    }

    fn observe(&mut self, state: State) {
        if let Err(error) = self.try_observe(state) {
            self.error.get_or_insert(error);
        }
    }

    fn try_observe(&mut self, state: State) -> Result<(), cics_core::Error> {
        let position = self.waiting.ok_or(cics_core::Error::OutOfTurn)?;
        let (plan, level) = (self.learner.plan, self.learner.level);
        let model = &plan.instance.models()[plan.closed[position].1];
        let value = match self.draws_level {
            true => super::raised::Raised {
                model,
                level: level.distribution(),
            }
            .accept_value(state),
            false => model.accept_value(state).map(|own| own + self.given),
        };
        self.learner.see(
            position,
            value.ok_or(cics_core::Error::Unreachable {
                alternative: plan.closed[position].1,
                state,
            })?,
        );
        self.waiting = None;
        Ok(())
    }

    fn error(&self) -> Option<cics_core::Error> {
        self.error.clone()
    }
}
