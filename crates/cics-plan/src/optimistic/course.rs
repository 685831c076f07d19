//! One alternative's chain, with what each of its states promises.

use cics_core::{Action, Chain, Lottery, Objective, Process, State};
use cics_problems::Model;

use crate::committed::likeliest;
use crate::joint::expected_losses;

pub(super) struct Course {
    pub(super) chain: Chain,
    /// For each link, the expected loss of going on to the end and accepting.
    means: Vec<f64>,
    objective: Objective,
    /// Whether states share their levels, so that a level does not cover its own state's cost.
    pub(super) is_rounded: bool,
}

/// Where an alternative stands, in losses.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    pub(super) state: State,
    pub(super) index: f64,
    pub(super) mean: f64,
    /// What comes next and its cost, unless it is finished.
    pub(super) action: Option<(Action, f64)>,
}

impl Course {
    pub(super) fn new(model: &Model, lottery: &Lottery<Chain>, objective: Objective) -> Self {
        let mut course = Self {
            chain: likeliest(lottery).clone(),
            means: Vec::new(),
            objective,
            is_rounded: model.is_rounded(objective),
        };
        let stage = |position: usize| {
            let link = course.chain.links()[position];
            let (mut paid, mut next) = (model.cost(link.state, link.action), Vec::new());
            model.outcomes(link.state, link.action, &mut |state, chance| match course
                .position(state)
            {
                Some(position) => next.push((position, chance)),
                None => paid += chance * course.accepted(model, state),
            });
            (paid, next.into_iter())
        };
        if let Some(start) = course.position(model.start()) {
            course.means = expected_losses(course.chain.links().len(), start, stage);
        }
        course
    }

    fn position(&self, state: State) -> Option<usize> {
        self.chain
            .links()
            .binary_search_by_key(&state, |link| link.state)
            .ok()
    }

    fn accepted(&self, model: &Model, state: State) -> f64 {
        self.objective
            .signed(model.accept_value(state).unwrap_or_default())
    }

    pub(super) fn standing(&self, model: &Model, state: State) -> Standing {
        let Some(position) = self.position(state) else {
            let loss = self.accepted(model, state);
            return Standing {
                state,
                index: loss,
                mean: loss,
                action: None,
            };
        };
        let link = self.chain.links()[position];
        Standing {
            state,
            index: link.level,
            mean: self
                .means
                .get(position)
                .map_or(link.level, |mean| mean.max(link.level)),
            action: Some((link.action, model.cost(state, link.action))),
        }
    }
}
