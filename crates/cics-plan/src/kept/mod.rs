//! Keeping a plan across a history.
//!
//! A policy's value assumes that later steps follow it. Planning afresh after each step breaks
//! that: a greedy algorithm forgets its state, and a lottery is tossed twice. So the plan is made
//! at the start, the history is replayed on it, and it is left only for one that is known to be no
//! worse. Where that is looked for depends only on the history so far, so every later call retraces
//! the same plans.

mod replay;
mod resumed;

use cics_core::{Surrogate, joint_outcomes, tolerance};
use cics_matroid::Sampling;
pub(crate) use replay::Replay;

use crate::commitments::Commitments;
use crate::limits::{REPLANNING_WORK, SPARE_REPLANS, WORK_PER_PLANNED_VALUE};
use crate::scale::Scale;
use crate::{Error, Planner};

/// After which events a fresh plan is made.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Schedule {
    /// After each of the first so many.
    every_until: usize,
    /// And after so many more that depart from the advice.
    spare: usize,
    /// And ever more rarely, unless there are no commitments to improve.
    thins_out: bool,
}

impl Schedule {
    /// `first` is the plan before any history.
    fn new(first: &Commitments) -> Self {
        let constraint = first.played_on.constraint();
        let chains = first
            .committed
            .lotteries
            .iter()
            .map(|lottery| &lottery.members()[0].1);
        let values = chains
            .clone()
            .map(|chain| chain.links().len() + chain.surrogate().losses().atoms().len());
        let mut work = WORK_PER_PLANNED_VALUE * values.sum::<usize>();
        let thins_out = first
            .played_on
            .models()
            .iter()
            .any(|model| model.has_choices());
        if constraint.as_laminar().is_none() {
            let per_run = constraint.work_per_run();
            let outcomes = joint_outcomes(chains.map(|chain| chain.surrogate().losses()));
            let valuations = if thins_out { 20 } else { 4 };
            work += valuations * per_run * outcomes.min(Sampling::default().runs(per_run));
        }
        Self {
            every_until: REPLANNING_WORK / work.max(1),
            spare: SPARE_REPLANS,
            thins_out,
        }
    }

    fn is_due(&mut self, events: usize, departed: bool) -> bool {
        let is_power_of_four =
            events > 1 && events.is_power_of_two() && events.ilog2().is_multiple_of(2);
        if events <= self.every_until || (self.thins_out && is_power_of_four) {
            return true;
        }
        let is_spare = departed && self.spare > 0;
        self.spare -= usize::from(is_spare);
        is_spare
    }
}

/// The commitments that keep every promise made along an instance's history.
///
/// `published` and `surrogates` are those of the instance as it stands. `earlier` may be the
/// commitments for a shorter beginning of its history, which saves retracing that.
pub(crate) fn commitments(
    published: Commitments,
    surrogates: &[Surrogate],
    planner: &Planner,
    earlier: Option<&Commitments>,
) -> Result<Commitments, Error> {
    let (instance, seed) = (published.played_on.clone(), planner.seed);
    let Some((last, before)) = instance.history().split_last() else {
        return published.afresh(surrogates, planner);
    };
    let fresh_after = |events: usize| {
        let (surrogates, published) = Commitments::published(&instance.rewound(events)?, planner)?;
        published.afresh(&surrogates, planner)
    };
    let mut replay = match earlier {
        Some(earlier) => replay_of(earlier, seed)?,
        None => replay_of(&fresh_after(0)?, seed)?,
    };
    while let Some(transition) = before.get(replay.events()) {
        let departed = !replay.advance(transition)?;
        if replay.schedule.is_due(replay.events(), departed) && !planner.must_end() {
            replay = replay_of(
                &better(fresh_after(replay.events())?, replay, departed, seed)?,
                seed,
            )?;
        }
    }
    let departed = !replay.advance(last)?;
    if replay.schedule.is_due(replay.events(), departed) {
        better(
            published.afresh(surrogates, planner)?,
            replay,
            departed,
            seed,
        )
    } else {
        Ok(Commitments {
            unproven: published.unproven,
            ..replay.onto(&instance, seed)?
        })
    }
}

fn replay_of(commitments: &Commitments, seed: u64) -> Result<Replay, Error> {
    if let Some(replay) = &commitments.replay {
        return Ok(replay.clone());
    }
    let schedule = commitments
        .schedule
        .unwrap_or_else(|| Schedule::new(commitments));
    Replay::new(commitments, schedule, seed)
}

/// A step against the advice ends its promise.
fn better(
    fresh: Commitments,
    replay: Replay,
    departed: bool,
    seed: u64,
) -> Result<Commitments, Error> {
    let fresh = Commitments {
        schedule: Some(replay.schedule),
        ..fresh
    };
    if departed {
        return Ok(fresh);
    }
    let (now, kept) = (&fresh.played_on, replay.onto(&fresh.played_on, seed)?);
    let gain = now.objective().signed(kept.value.value - fresh.value.value);
    let doubt = tolerance::STANDARD_ERRORS / 2.0 * kept.value.stderr.hypot(fresh.value.stderr);
    if gain >= doubt - Scale::new(now).noise(kept.value.value) {
        return Ok(fresh);
    }
    Ok(Commitments {
        guarantee: fresh.guarantee,
        unproven: fresh.unproven,
        ..kept
    })
}
