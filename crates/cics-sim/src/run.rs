use std::fmt;
use std::sync::{Mutex, PoisonError};

use cics_core::{Feasibility, Objective, Policy, Process, Random};
use rayon::prelude::*;

use crate::report::Tally;
use crate::trial::Player;
use crate::{Error, Report};

/// Trials that share a random stream. Changing this changes every seeded result.
const BLOCK: u64 = 128;
/// Blocks whose sums are held at once.
const WAVE: u64 = 8192;
const KEPT_RESULTS: u64 = 1 << 17;

/// How many trials to run, and from which seed.
#[derive(Clone, Copy)]
pub struct Trials<'a> {
    count: u64,
    seed: u64,
    progress: Option<&'a (dyn Fn(u64) + Sync)>,
}

impl fmt::Debug for Trials<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Trials")
            .field("count", &self.count)
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}

impl<'a> Trials<'a> {
    /// `count` trials. The same seed gives the same report, with any number of threads.
    pub fn new(count: u64, seed: u64) -> Self {
        Self {
            count,
            seed,
            progress: None,
        }
    }

    /// Calls `progress`, from any thread, with the size of each batch of trials that finishes.
    pub fn with_progress(self, progress: &'a (dyn Fn(u64) + Sync)) -> Self {
        Self {
            progress: Some(progress),
            ..self
        }
    }
}

/// Plays `policy` on `processes` again and again, on rayon's threads.
///
/// A trial's work follows the steps that it takes. Memory is O(alternatives) per thread, whatever
/// the trials.
///
/// # Errors
/// If the policy takes a step that is not available, or its selection is not feasible.
pub fn simulate<P: Process + Sync>(
    processes: &[P],
    objective: Objective,
    feasibility: &(impl Feasibility + Clone + Send + Sync),
    policy: &(impl Policy + Clone + Send + Sync),
    trials: Trials<'_>,
) -> Result<Report, Error> {
    if trials.count < 2 {
        return Err(Error::TooFewTrials(trials.count));
    }
    cics_core::ensure_threads();
    // Each thread builds its own player, so that no two write to neighbouring memory.
    let players: Vec<_> = (0..rayon::current_num_threads())
        .map(|_| Mutex::new(None))
        .collect();
    let play_block = |block: u64| {
        let slot = &players[rayon::current_thread_index().unwrap_or(0) % players.len()];
        let idle = slot.lock().unwrap_or_else(PoisonError::into_inner).take();
        let mut player =
            idle.unwrap_or_else(|| Player::new(processes, feasibility.clone(), policy.clone()));
        let (mut random, mut tally) = (Random::new(trials.seed, block), Tally::default());
        let count = BLOCK.min(trials.count - block * BLOCK);
        for _ in 0..count {
            tally.push(
                objective,
                player.play(&mut random)?,
                block * BLOCK < KEPT_RESULTS,
            );
        }
        // A policy that itself uses rayon can let another block run on this thread meanwhile.
        let mut slot = slot.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(other) = slot.take() {
            player
                .times_chosen
                .iter_mut()
                .zip(other.times_chosen)
                .for_each(|(own, times)| *own += times);
        }
        *slot = Some(player);
        trials.progress.inspect(|progress| progress(count));
        Ok(tally)
    };
    let (blocks, mut total) = (trials.count.div_ceil(BLOCK), Tally::default());
    for first in (0..blocks).step_by(WAVE as usize) {
        let size = WAVE.min(blocks - first) as usize;
        let wave: Vec<_> = (0..size)
            .into_par_iter()
            .with_max_len(16)
            .map(|block| play_block(first + block as u64))
            .collect();
        wave.into_iter()
            .try_for_each(|tally| tally.map(|tally| total.merge(tally)))?;
    }
    let players: Vec<_> = players
        .into_iter()
        .filter_map(|slot| slot.into_inner().ok()?)
        .collect();
    let times_chosen =
        (0..processes.len()).map(|i| players.iter().map(|player| player.times_chosen[i]).sum());
    Ok(total.report(objective, trials.count, times_chosen))
}
