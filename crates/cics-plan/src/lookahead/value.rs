//! What the lookahead policy is worth.

use cics_core::{Estimate, Moments, Random, Surrogate, draw_from, tolerance};
use std::hash::BuildHasher;
use std::ops::Range;

use cics_sim::Trials;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Lookahead;
use super::tilt::Tilt;
use crate::Error;
use crate::adaptive::Adaptive;
use crate::committed::affordable_trials;
use crate::joint::{Decision, Evaluator, follow};
use crate::limits::{CENSUS, FEWEST_TRIALS, FINE_ENOUGH, MOST_STATES};
use crate::rare::Unseen;

/// One play's loss, and a hash of each state that it visits.
type Play = (f64, Vec<u64>);

/// Chao's lower bound on the number of kinds, from how often each was seen.
fn kinds(sightings: impl Iterator<Item = u64>) -> f64 {
    let mut counts = FxHashMap::<u64, u32>::default();
    sightings.for_each(|kind| *counts.entry(kind).or_default() += 1);
    let seen = |times| counts.values().filter(|&&own| own == times).count() as f64;
    counts.len() as f64 + seen(1) * (seen(1) - 1.0) / (2.0 * (seen(2) + 1.0))
}

fn first_part(trials: u64) -> u64 {
    (trials / 4).max(FEWEST_TRIALS as u64).min(trials)
}

impl Lookahead {
    pub(crate) fn value(&mut self, optimal: &[Surrogate], seed: u64) -> Result<Estimate, Error> {
        let trials = affordable_trials(self.allowance.sampling, self.work_per_trial());
        // The complement keeps these trials apart from those that later check the value.
        let (loss, instance) = (self.loss(trials, !seed)?, &self.space.instance);
        if let Some(loss) = loss {
            return Ok(loss.scaled(instance.objective().signed(1.0)));
        } else if self.planner.must_end() {
            return Err(Error::Interrupted);
        }
        let mean = self
            .player()
            .simulate(instance, Trials::new(trials, !seed))?
            .mean;
        let unseen = Unseen::when_adaptive(instance, optimal, trials, seed)?;
        let unseen = unseen.loss.max(unseen.gain) / tolerance::STANDARD_ERRORS;
        Ok(Estimate::new(mean.value, mean.stderr.hypot(unseen)))
    }

    /// The expected loss: sampled, and then exact if the plays show that the whole graph may be
    /// within reach. `None` if some state outgrows the tables.
    pub(crate) fn loss(&mut self, trials: u64, seed: u64) -> Result<Option<Estimate>, Error> {
        if self.exact_loss.is_none() {
            let plays = self.plays(0..first_part(trials).min(CENSUS.0), seed);
            let seen = plays.into_iter().flatten().flat_map(|play| play.1);
            let states = CENSUS.1 * kinds(seen);
            // Decisions get quicker as a play goes on.
            let work = states * self.work_per_decision as f64 / 4.0;
            if states <= MOST_STATES as f64 && work <= self.allowance.graph as f64 {
                self.exact_loss = self.follow_graph(MOST_STATES, self.allowance.graph)?;
            }
        }
        Ok(self
            .exact_loss
            .map(Estimate::exact)
            .or_else(|| self.sample_regrets(trials, seed)))
    }

    /// The mean work of a few plays, or that of the first to pass its allowance.
    pub(super) fn measure_plays(&self) -> usize {
        const PLAYS: usize = 4;
        let (mut evaluator, mut random, mut total) =
            (Evaluator::new(&self.space), Random::new(0, 0), 0);
        for _ in 0..PLAYS {
            let (mut joint, mut work) = (self.space.starts(), 0);
            loop {
                let horizon = evaluator.canonicalize(&mut joint);
                let choice = self.recall(&mut evaluator, &joint, horizon);
                work += choice.work;
                if work > self.allowance.play {
                    return work;
                }
                let Decision::Inspect(local, own) = choice.decision else {
                    break;
                };
                let outcomes = &self.space.local(local).inspections[own as usize].outcomes;
                let drawn = draw_from(outcomes.iter().copied(), random.uniform());
                joint = evaluator.moved(&joint, local, drawn.unwrap_or(outcomes[0].0));
            }
            total += work;
        }
        total / PLAYS
    }

    /// The mean loss of up to `trials` plays.
    pub(crate) fn sample_regrets(&self, trials: u64, seed: u64) -> Option<Estimate> {
        let (mut moments, first) = (Moments::default(), first_part(trials));
        let plays = self.plays(0..first, seed)?;
        plays.iter().for_each(|play| moments.push(play.0));
        let loss = moments.estimate();
        // A regret like the largest may be too rare to have been seen.
        let largest = plays
            .iter()
            .map(|play| (play.0 - loss.value).abs())
            .fold(0.0, f64::max);
        let doubt = loss.stderr.hypot(largest / first as f64);
        if largest > self.scale.noise(loss.value)
            && doubt <= FINE_ENOUGH * loss.value.abs().min(self.scale.selection_range())
        {
            return Some(Estimate::new(loss.value, doubt));
        }
        self.plays(first..trials, seed)?
            .iter()
            .for_each(|play| moments.push(play.0));
        Some(moments.estimate())
    }

    /// The first bound plus the regrets along a play has the mean of the play's loss, and far less
    /// variance. The bound already counts rare outcomes, and a [`Tilt`] finds the regrets that
    /// follow them.
    fn plays(&self, numbers: Range<u64>, seed: u64) -> Option<Vec<Play>> {
        let tilt = Tilt::new(&self.space);
        let play = |evaluator: &mut Evaluator<'_>, trial: u64| {
            let (mut random, mut joint, mut loss) =
                (Random::new(seed, trial), self.space.starts(), None);
            let (mut draws, mut visited) = (tilt.play(), Vec::new());
            while !self.planner.must_end() {
                let horizon = evaluator.canonicalize(&mut joint);
                visited.push(FxBuildHasher.hash_one(&joint));
                let choice = self.recall(evaluator, &joint, horizon);
                let (bound, taken) = choice.losses?;
                let total = loss.unwrap_or(bound) + draws.weight * (taken - bound);
                let Decision::Inspect(local, inspection) = choice.decision else {
                    return Some((total, visited));
                };
                let from = self.space.local(local);
                let inspection = &from.inspections[inspection as usize];
                let drawn = draws.draw(from.element, inspection, &mut random)?;
                (joint, loss) = (evaluator.moved(&joint, local, drawn), Some(total));
            }
            None
        };
        let numbers = numbers.into_par_iter();
        numbers
            .map_init(|| Evaluator::new(&self.space), play)
            .collect()
    }

    /// The expected loss by following every outcome, unless that passes a limit.
    pub(super) fn follow_graph(&self, states: usize, work: usize) -> Result<Option<f64>, Error> {
        let decide = |evaluator: &mut Evaluator<'_>, joint: &[u32], horizon: f64| {
            let choice = self.recall(evaluator, joint, horizon);
            (choice.decision, choice.work)
        };
        follow(&self.space, decide, (states, work), &self.planner)
    }
}
