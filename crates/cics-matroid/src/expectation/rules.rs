//! The two selections whose loss is averaged: the frugal one and the best one.

use cics_core::Distribution;

use super::audit::check_rising;
use super::sampling::{Draw, Rule};
use crate::frugal::queue::Queue;
use crate::{Checker, Constraint, Error, Optimizer, Selector};

/// A frugal algorithm that looks a loss up only when its least value would be picked.
pub(super) struct FrugalRule {
    queue: Queue<Selector, ()>,
    /// `None` for a matroid's greedy algorithm, which is feasible and has no set cost.
    checker: Option<Checker>,
    checks_scores: bool,
    can_jump: bool,
    if_incomplete: Error,
    members: Vec<usize>,
}

impl FrugalRule {
    /// The algorithm that the policy plays.
    pub(super) fn new(constraint: &Constraint, losses: &[&Distribution]) -> Self {
        if constraint.own_frugal().is_none() {
            return Self::built_in(constraint, losses);
        }
        Self {
            queue: Self::queue(constraint.selector(), losses),
            checker: Some(constraint.checker()),
            checks_scores: true,
            can_jump: true,
            if_incomplete: Error::FrugalIncomplete,
            members: Vec::new(),
        }
    }

    /// The algorithm that comes with a built-in constraint.
    pub(super) fn built_in(constraint: &Constraint, losses: &[&Distribution]) -> Self {
        let is_proven = constraint.kind.is_matroid() && constraint.assumption().is_none();
        Self {
            queue: Self::queue(constraint.original_selector(), losses),
            checker: (!is_proven).then(|| constraint.checker()),
            checks_scores: false,
            can_jump: !constraint.kind.is_matroid(),
            if_incomplete: constraint.why_none(),
            members: Vec::new(),
        }
    }

    fn queue(selector: Selector, losses: &[&Distribution]) -> Queue<Selector, ()> {
        let openings = losses.iter().enumerate().map(|(i, own)| (i, own.min(), ()));
        Queue::new(selector, openings)
    }
}

impl Rule for FrugalRule {
    fn loss(&mut self, draw: Draw<'_>) -> Result<f64, Error> {
        self.queue.restart();
        self.members.clear();
        let mut loss = 0.0;
        while let Some(entry) = self.queue.pick() {
            let (alternative, price) = (entry.alternative(), draw(entry.alternative()));
            if self.checks_scores {
                let score = self.queue.score(alternative, price);
                check_rising(alternative, price, Some(entry.score()), score)?;
            }
            if price > entry.price {
                self.queue.defer(alternative, price, ());
                continue;
            }
            self.queue.take(alternative, price);
            self.members.push(alternative);
            loss += price;
        }
        let Some(checker) = &mut self.checker else {
            return Ok(loss);
        };
        let cost = checker.judge(&self.members)?;
        Ok(loss + cost.ok_or_else(|| self.if_incomplete.clone())?)
    }

    fn members(&self) -> &[usize] {
        &self.members
    }

    fn can_jump(&self) -> bool {
        self.can_jump
    }
}

/// The best selection outside matroids, or the relaxation that stands for it.
pub(super) struct BestRule<'a> {
    constraint: &'a Constraint,
    optimizer: Optimizer,
    prices: Vec<f64>,
    members: Vec<usize>,
    /// Whether some search has not closed.
    pub(super) is_relaxed: bool,
}

impl<'a> BestRule<'a> {
    pub(super) fn new(constraint: &'a Constraint, optimizer: Optimizer) -> Self {
        Self {
            constraint,
            optimizer,
            prices: vec![0.0; constraint.size()],
            members: Vec::new(),
            is_relaxed: false,
        }
    }
}

impl Rule for BestRule<'_> {
    fn loss(&mut self, draw: Draw<'_>) -> Result<f64, Error> {
        for (alternative, price) in self.prices.iter_mut().enumerate() {
            *price = draw(alternative);
        }
        // Every outcome has the same start, so its bound does not depend on the others.
        self.optimizer.restart();
        let best = self
            .optimizer
            .best(&self.prices)?
            .ok_or(Error::NoSelection)?;
        self.is_relaxed |= !best.is_best();
        self.members = best.members;
        Ok(best.least_loss)
    }

    fn members(&self) -> &[usize] {
        &self.members
    }

    fn can_jump(&self) -> bool {
        self.constraint.is_relaxed() && self.constraint.kind.custom_frugal().is_some()
    }
}
