use std::fmt;
use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use cics_core::{Feasibility, Interrupt, Objective, Policy, Process, Random};
use rayon::prelude::*;

use crate::audit::{Audit, Trust};
use crate::limits::{AUDITED_OUTCOMES, BLOCK, KEPT_RESULTS, WAVE};
use crate::part::Run;
use crate::report::Tally;
use crate::trial::Player;
use crate::{Error, Part, Report};

/// How many trials to run, and from which seed.
///
/// ```
/// let show = |finished: u64| eprintln!("{finished} more");
/// let trials = cics_sim::Trials::new(10_000, 1).with_progress(&show);
/// ```
#[derive(Clone, Copy)]
pub struct Trials<'a> {
    count: u64,
    seed: u64,
    /// The start and end of a range of trials.
    part: Option<[u64; 2]>,
    progress: Option<&'a (dyn Fn(u64) + Sync)>,
    interrupt: Option<&'a Interrupt>,
}

impl fmt::Debug for Trials<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Trials")
            .field("count", &self.count)
            .field("seed", &self.seed)
            .field("part", &self.part)
            .finish_non_exhaustive()
    }
}

impl<'a> Trials<'a> {
    /// `count` trials. The same seed gives the same report, with any number of threads.
    pub fn new(count: u64, seed: u64) -> Self {
        Self {
            count,
            seed,
            part: None,
            progress: None,
            interrupt: None,
        }
    }

    /// Calls `progress`, from any thread, with the size of each batch of trials that finishes.
    pub fn with_progress(self, progress: &'a (dyn Fn(u64) + Sync)) -> Self {
        Self {
            progress: Some(progress),
            ..self
        }
    }

    /// Ends the run with [`Error::Interrupted`] at the first trial after `interrupt` is raised.
    pub fn with_interrupt(self, interrupt: &'a Interrupt) -> Self {
        Self {
            interrupt: Some(interrupt),
            ..self
        }
    }

    /// Plays only the [blocks](Part::BLOCK) that begin among `trials`, counted from 0. The report
    /// is then of those alone, and holds their [`Part`].
    pub fn with_part(self, trials: Range<u64>) -> Self {
        Self {
            part: Some([trials.start, trials.end]),
            ..self
        }
    }

    fn blocks(&self) -> Range<u64> {
        let trials = self.part.unwrap_or([0, self.count]);
        let [start, end] = trials.map(|trial| trial.min(self.count).div_ceil(BLOCK));
        start..end
    }
}

/// Plays `policy` on `processes` again and again, on rayon's threads.
///
/// A trial's work follows the steps that it takes. Memory is O(alternatives) per thread, whatever
/// the trials.
///
/// The first trials also list the outcomes of each action that they take, to check that the process
/// draws and charges what it describes. Later trials trust it.
///
/// ```
/// use cics_sim::{Trials, simulate};
/// # use cics_core::{Commitment, Lottery, MdpBuilder, Objective::Minimize};
/// # use cics_matroid::{FrugalPolicy, Greedy, Laminar};
/// # let mut quote = MdpBuilder::new();
/// # quote.action("new", "ask", 1.0, [("low", 0.5), ("high", 0.5)]);
/// # quote.accept("low", 0.0).accept("high", 10.0);
/// # let quotes = [quote.build("new")?];
/// # let chain = cics_amortize::water_fill(&quotes[0], &Commitment::default(), Minimize)?;
/// # let (chains, choose_one) = ([Lottery::sure(chain)], Greedy::new(Minimize, Laminar::uniform(1, 1)));
/// # let policy = FrugalPolicy::new(choose_one.clone(), &quotes, &chains)?;
///
/// // One quote, which costs 1 to ask for and is then 0 or 10.
/// let report = simulate(&quotes, Minimize, &choose_one, &policy, Trials::new(10_000, 1))?;
/// assert!((report.mean.value - 6.0).abs() < 4.0 * report.mean.stderr);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the policy takes a step that is not available, or its selection is not feasible. Also if a
/// process is seen to contradict itself, a play does not end, a result is not finite, or
/// `feasibility` is for fewer alternatives. And if the run is interrupted, or its part is empty.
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
    let (blocks, found) = (trials.blocks(), processes.len());
    if blocks.is_empty() {
        return Err(Error::NoPart);
    }
    if let Some(expected) = feasibility.alternatives().filter(|&own| own < found) {
        return Err(Error::Size { found, expected });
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
        let mut audit = Audit {
            budget: u64::from(block == 0)
                * trials.count.clamp(AUDITED_OUTCOMES.0, AUDITED_OUTCOMES.1),
        };
        for _ in 0..count {
            if trials.interrupt.is_some_and(Interrupt::is_raised) {
                return Err(Error::Interrupted);
            }
            let outcome = if audit.budget > 0 {
                player.play(&mut random, &mut audit)
            } else {
                player.play(&mut random, &mut Trust)
            };
            tally.push(objective, outcome?, block * BLOCK < KEPT_RESULTS);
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
    let run = Run {
        objective,
        trials: trials.count,
        seed: trials.seed,
    };
    let mut part = Part::starting_at(blocks.start, run);
    for first in blocks.clone().step_by(WAVE as usize) {
        let size = WAVE.min(blocks.end - first) as usize;
        // Blocks after one that fails are skipped, so the error is always that of the first.
        let failed = AtomicUsize::new(size);
        let wave: Vec<_> = (0..size)
            .into_par_iter()
            .with_max_len(16)
            .map(|block| {
                if block > failed.load(Relaxed) {
                    return Ok(Tally::default());
                }
                play_block(first + block as u64)
                    .inspect_err(|_| _ = failed.fetch_min(block, Relaxed))
            })
            .collect();
        wave.into_iter()
            .try_for_each(|tally| tally.map(|tally| part.push(tally)))?;
    }
    let players: Vec<_> = players
        .into_iter()
        .filter_map(|slot| slot.into_inner().ok()?)
        .collect();
    part.times_chosen = (0..processes.len())
        .map(|i| players.iter().map(|player| player.times_chosen[i]).sum())
        .collect();
    let report = part.report()?;
    Ok(Report {
        part: trials.part.map(|_| Box::new(part)),
        ..report
    })
}
