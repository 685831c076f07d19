//! What the lookahead policy is worth.

use cics_core::{Estimate, Moments, Random, Surrogate, tolerance};
use cics_sim::Trials;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Lookahead;
use super::tilt::Tilt;
use crate::Error;
use crate::adaptive::Adaptive;
use crate::committed::affordable_trials;
use crate::joint::{Decision, DecisionRule, Evaluator};
use crate::limits::{GRAPH_WORK, MOST_STATES, SAMPLING_WORK};
use crate::rare::Unseen;

impl Lookahead {
    pub(crate) fn value(&self, optimal: &[Surrogate], seed: u64) -> Result<Estimate, Error> {
        let (instance, trials) = (
            &self.space.instance,
            affordable_trials(SAMPLING_WORK, self.work_per_trial()),
        );
        // The complement keeps these trials apart from those that later check the value.
        match self
            .exact_loss
            .map(Estimate::exact)
            .or_else(|| self.sample_regrets(trials, !seed))
        {
            Some(loss) => Ok(loss.scaled(instance.objective().signed(1.0))),
            None => {
                let mean = self
                    .player()
                    .simulate(instance, Trials::new(trials, !seed))?
                    .mean;
                let unseen = Unseen::when_adaptive(instance, optimal, trials, seed)?;
                let unseen = unseen.loss.max(unseen.gain) / tolerance::STANDARD_ERRORS;
                Ok(Estimate::new(mean.value, mean.stderr.hypot(unseen)))
            }
        }
    }

    /// The first bound plus the regrets along a play has the mean of the play's loss, and far less
    /// variance. The bound already counts rare outcomes, and a [`Tilt`] finds the regrets that
    /// follow them.
    pub(super) fn sample_regrets(&self, trials: u64, seed: u64) -> Option<Estimate> {
        let tilt = Tilt::new(&self.space);
        let play = |evaluator: &mut Evaluator<'_>, trial: u64| {
            let (mut random, mut joint, mut loss) =
                (Random::new(seed, trial), self.space.starts(), None);
            let mut draws = tilt.play();
            loop {
                let horizon = evaluator.canonicalize(&mut joint);
                let choice = self.recall(evaluator, &joint, horizon);
                let (bound, taken) = choice.losses?;
                let total = loss.unwrap_or(bound) + draws.weight * (taken - bound);
                let Decision::Inspect(local, inspection) = choice.decision else {
                    return Some(total);
                };
                let from = self.space.local(local);
                let inspection = &from.inspections[inspection as usize];
                let drawn = draws.draw(from.element, inspection, &mut random)?;
                (joint, loss) = (evaluator.moved(&joint, local, drawn), Some(total));
            }
        };
        let losses: Option<Vec<_>> = (0..trials)
            .into_par_iter()
            .map_init(|| Evaluator::new(&self.space), play)
            .collect();
        let mut moments = Moments::default();
        losses?.into_iter().for_each(|loss| moments.push(loss));
        Some(moments.estimate())
    }

    /// The expected loss by following every outcome, unless that passes a limit.
    pub(super) fn follow_graph(
        &self,
        evaluator: &mut Evaluator<'_>,
        start: Vec<u32>,
    ) -> Option<f64> {
        let mut losses: FxHashMap<Vec<u32>, f64> = FxHashMap::default();
        let mut pending = vec![start.clone()];
        while let Some(mut joint) = pending.pop() {
            if losses.contains_key(&joint) {
                continue;
            } else if losses.len() >= MOST_STATES || evaluator.work > GRAPH_WORK {
                return None;
            }
            let horizon = evaluator.canonicalize(&mut joint);
            let Decision::Inspect(local, inspection) = self.decide(evaluator, &joint, horizon)
            else {
                losses.insert(joint.clone(), evaluator.stop(&joint)?.0);
                continue;
            };
            let inspection = &self.space.local(local).inspections[inspection as usize];
            let (mut loss, mut unknown) = (inspection.cost, Vec::new());
            evaluator.work += 10 * joint.len() * inspection.outcomes.len();
            for &(to, chance) in &inspection.outcomes {
                let next = evaluator.moved(&joint, local, to);
                match losses.get(&next) {
                    Some(known) => loss += chance * known,
                    None => unknown.push(next),
                }
            }
            if unknown.is_empty() {
                losses.insert(joint, loss);
            } else {
                pending.extend([joint].into_iter().chain(unknown));
            }
        }
        losses.get(&start).copied()
    }
}
