//! The value of a policy, by following it through every outcome.

use rustc_hash::FxHashMap;

use super::{Decision, Evaluator, Pool, Space};
use crate::limits::WAVE;
use crate::{Error, Planner};

/// What a state pays at once, and the states that may come next, with their chances.
type Stage<S> = (f64, Vec<(S, f64)>);

/// The expected loss of `decide`, which also returns its work. `None` past either limit.
pub(crate) fn follow(
    space: &Space,
    decide: impl Fn(&mut Evaluator<'_>, &[u32], f64) -> (Decision, usize) + Sync,
    (most_states, most_work): (usize, usize),
    planner: &Planner,
) -> Result<Option<f64>, Error> {
    let (mut pool, mut start) = (Pool::new(space), space.starts());
    pool.own.canonicalize(&mut start);
    let mut ids = FxHashMap::from_iter([(start.clone(), 0)]);
    let (mut waiting, mut stages, mut work) = (vec![(0, start)], vec![Stage::default()], 0);
    let stage = |evaluator: &mut Evaluator<'_>, (_, joint): &(usize, Vec<u32>)| {
        let horizon = evaluator.canonicalize(&mut joint.clone());
        let (Decision::Inspect(local, inspection), work) = decide(evaluator, joint, horizon) else {
            return (
                evaluator.stop(joint).map(|stop| (stop.0, Vec::new())),
                100 * joint.len(),
            );
        };
        let inspection = &space.local(local).inspections[inspection as usize];
        let outcomes = inspection.outcomes.iter();
        let next = outcomes.map(|&(to, chance)| (evaluator.moved(joint, local, to), chance));
        let listing = 10 * joint.len() * inspection.outcomes.len();
        (Some((inspection.cost, next.collect())), work + listing)
    };
    while !waiting.is_empty() {
        let affordable = most_work / 20 / (1 + work / (ids.len() - waiting.len()).max(1));
        let wave = waiting.split_off(waiting.len().saturating_sub(affordable.clamp(1, WAVE)));
        let found = pool.map(&wave, stage);
        pool.check()?;
        for ((id, _), (found, spent)) in wave.iter().zip(found) {
            work += spent;
            let fits = ids.len() <= most_states && work <= most_work;
            let Some((cost, next)) = found.filter(|_| fits) else {
                return Ok(None);
            };
            let numbered = next.into_iter().map(|(joint, chance): (Vec<u32>, f64)| {
                let fresh = ids.len();
                let number = ids.entry(joint).or_insert_with_key(|joint| {
                    waiting.push((fresh, joint.clone()));
                    fresh
                });
                (*number, chance)
            });
            let numbered = numbered.collect();
            stages.resize_with(ids.len(), Stage::default);
            stages[*id] = (cost, numbered);
        }
        if planner.must_end() {
            return Ok(None);
        }
    }
    let own = |id: usize| (stages[id].0, stages[id].1.iter().copied());
    Ok(Some(expected_losses(stages.len(), 0, own)[0]))
}

/// The expected total from each state of an acyclic graph that `start` can reach, and else NaN.
/// `stage` gives what a state pays, and what may come next.
pub(crate) fn expected_losses<I: Iterator<Item = (usize, f64)>>(
    states: usize,
    start: usize,
    stage: impl Fn(usize) -> (f64, I),
) -> Vec<f64> {
    let (mut losses, mut is_entered) = (vec![f64::NAN; states], vec![false; states]);
    let mut tasks = vec![(start, false)];
    while let Some((id, is_leaving)) = tasks.pop() {
        if is_leaving {
            let (paid, next) = stage(id);
            losses[id] = next.fold(paid, |sum, (next, chance)| sum + chance * losses[next]);
        } else if !std::mem::replace(&mut is_entered[id], true) {
            tasks.push((id, true));
            tasks.extend(stage(id).1.map(|next| (next.0, false)));
        }
    }
    losses
}
