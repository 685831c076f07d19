//! What the lookahead policy is worth.

use cics_core::{Estimate, Moments, Random, Surrogate, tolerance};
use std::hash::BuildHasher;

use cics_sim::Trials;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Lookahead;
use super::tilt::Tilt;
use crate::Error;
use crate::adaptive::Adaptive;
use crate::committed::affordable_trials;
use crate::joint::{Decision, Evaluator, follow};
use crate::limits::{MOST_STATES, UNDERCOUNT};
use crate::rare::Unseen;

/// Some plays.
pub(crate) struct Sample {
    pub(crate) loss: Estimate,
    /// A low estimate of how many states the policy can reach.
    states: f64,
}

/// Chao's lower bound on the number of kinds, from how often each was seen.
fn kinds(sightings: impl Iterator<Item = u64>) -> f64 {
    let mut counts = FxHashMap::<u64, u32>::default();
    sightings.for_each(|kind| *counts.entry(kind).or_default() += 1);
    let seen = |times| counts.values().filter(|&&own| own == times).count() as f64;
    counts.len() as f64 + seen(1) * (seen(1) - 1.0) / (2.0 * (seen(2) + 1.0))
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
        let mut sample = None;
        if self.exact_loss.is_none() {
            sample = self.sample_regrets(trials, seed);
            let states = sample.as_ref().map_or(0.0, |own| own.states);
            let work = states * self.work_per_decision as f64 / UNDERCOUNT;
            if states * UNDERCOUNT <= MOST_STATES as f64 && work <= self.allowance.graph as f64 {
                self.exact_loss = self.follow_graph(MOST_STATES, self.allowance.graph)?;
            }
        }
        Ok(self
            .exact_loss
            .map(Estimate::exact)
            .or(sample.map(|own| own.loss)))
    }

    /// The first bound plus the regrets along a play has the mean of the play's loss, and far less
    /// variance. The bound already counts rare outcomes, and a [`Tilt`] finds the regrets that
    /// follow them.
    pub(crate) fn sample_regrets(&self, trials: u64, seed: u64) -> Option<Sample> {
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
        let plays: Option<Vec<_>> = (0..trials)
            .into_par_iter()
            .map_init(|| Evaluator::new(&self.space), play)
            .collect();
        let (plays, mut moments) = (plays?, Moments::default());
        plays.iter().for_each(|play| moments.push(play.0));
        Some(Sample {
            loss: moments.estimate(),
            states: kinds(plays.into_iter().flat_map(|play| play.1)),
        })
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
