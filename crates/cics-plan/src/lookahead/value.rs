//! What the lookahead policy is worth.

use cics_core::{Estimate, Moments, Random, draw_from};
use cics_sim::Trials;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Lookahead;
use crate::Error;
use crate::committed::affordable_trials;
use crate::joint::{Appraiser, Decider, Decision};

/// The value is exact if the decision graph has at most this many states, and takes at most this
/// work.
const MOST_STATES: usize = 100_000;
const MOST_WORK: usize = 10_000_000_000;
const SAMPLING_WORK: usize = 5_000_000_000;

impl Lookahead {
    pub(crate) fn value(&self, seed: u64) -> Result<Estimate, Error> {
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
            None => Ok(self
                .player()
                .simulate(instance, Trials::new(trials, !seed))?
                .mean),
        }
    }

    /// The first bound plus the regrets along a play has the mean of the play's loss, and far less
    /// variance.
    fn sample_regrets(&self, trials: u64, seed: u64) -> Option<Estimate> {
        let play = |appraiser: &mut Appraiser<'_>, trial: u64| {
            let (mut random, mut joint, mut loss) =
                (Random::new(seed, trial), self.space.starts(), None);
            loop {
                let horizon = appraiser.canonicalize(&mut joint);
                let choice = self.recall(appraiser, &joint, horizon);
                let (bound, taken) = choice.losses?;
                let total = loss.unwrap_or(bound) + (taken - bound);
                let Decision::Probe(spot, probe) = choice.decision else {
                    return Some(total);
                };
                let outcomes = &self.space.spot(spot).probes[probe as usize].outcomes;
                let drawn = draw_from(outcomes.iter().copied(), random.uniform())?;
                (joint, loss) = (appraiser.moved(&joint, spot, drawn), Some(total));
            }
        };
        let losses: Option<Vec<_>> = (0..trials)
            .into_par_iter()
            .map_init(|| Appraiser::new(&self.space), play)
            .collect();
        let mut moments = Moments::default();
        losses?.into_iter().for_each(|loss| moments.push(loss));
        Some(moments.estimate())
    }

    /// The expected loss by following every outcome, unless that passes a limit.
    pub(super) fn follow_graph(
        &self,
        appraiser: &mut Appraiser<'_>,
        start: Vec<u32>,
    ) -> Option<f64> {
        let mut losses: FxHashMap<Vec<u32>, f64> = FxHashMap::default();
        let mut pending = vec![start.clone()];
        while let Some(mut joint) = pending.pop() {
            if losses.contains_key(&joint) {
                continue;
            } else if losses.len() >= MOST_STATES || appraiser.work > MOST_WORK {
                return None;
            }
            let horizon = appraiser.canonicalize(&mut joint);
            let Decision::Probe(spot, probe) = self.decide(appraiser, &joint, horizon) else {
                losses.insert(joint.clone(), appraiser.stop(&joint)?.0);
                continue;
            };
            let probe = &self.space.spot(spot).probes[probe as usize];
            let (mut loss, mut unknown) = (probe.cost, Vec::new());
            appraiser.work += 10 * joint.len() * probe.outcomes.len();
            for &(to, chance) in &probe.outcomes {
                let next = appraiser.moved(&joint, spot, to);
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

#[test]
fn sampled_regrets_agree_with_the_whole_graph() -> Result<(), Box<dyn std::error::Error>> {
    for ((objective, limit), seed) in cics_testkit::every_setting().zip(0..) {
        let file = cics_testkit::instance(seed, objective, &cics_testkit::BOXES, limit, 5, 3);
        let instance = cics_problems::Instance::from_json(&file.to_string())?;
        let paper = crate::solve(&instance, crate::Method::Paper, 1)?;
        let lookahead = Lookahead::new(&instance, paper.surrogates(), &paper.committed, 1)?;
        let (sampled, exact) = lookahead
            .sample_regrets(20_000, 1)
            .zip(lookahead.exact_loss)
            .ok_or("too large")?;
        cics_testkit::assert_at_most((sampled.value - exact).abs(), 4.5 * sampled.stderr);
    }
    Ok(())
}
