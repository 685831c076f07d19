//! Rivals that weigh one arm against the best of the others, and stop when no sample pays.

use rustc_hash::FxHashMap;

use super::{Case, Play, Record};
use crate::Result;

/// Samples the arm of the greatest `gain` against its best rival, while that passes `least`.
fn while_it_pays(
    play: &mut Play,
    least: f64,
    mut gain: impl FnMut(Record, f64) -> f64,
) -> Result<()> {
    loop {
        let means: Vec<_> = play
            .records
            .iter()
            .map(|&record| play.case.mean(record))
            .collect();
        let best_but = |skipped: usize| {
            (0..means.len())
                .filter(|&arm| arm != skipped)
                .max_by(|&a, &b| means[a].total_cmp(&means[b]))
        };
        let leader = best_but(usize::MAX).ok_or("no arms")?;
        let runner_up = best_but(leader).ok_or("one arm")?;
        let open = (0..means.len()).filter(|&arm| play.can_sample(arm));
        let gains = open.map(|arm| {
            (
                gain(
                    play.records[arm],
                    means[if arm == leader { runner_up } else { leader }],
                ),
                arm,
            )
        });
        match gains.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((gain, arm)) if gain > least => play.sample(arm, 1)?,
            _ => return Ok(()),
        }
    }
}

/// Frazier and Powell's KG(*): the best gain per batch of 1, 2, 4, … batches. With one batch alone
/// it would stop whenever that cannot change the leader.
#[derive(Default)]
pub(super) struct KnowledgeGradient(FxHashMap<(Record, u64), f64>);

impl KnowledgeGradient {
    pub(super) fn play(&mut self, play: &mut Play, share: f64) -> Result<()> {
        let case = play.case;
        while_it_pays(play, share * case.cost, |record, offer| {
            *self.0.entry((record, offer.to_bits())).or_insert_with(|| {
                let left = case.max_trials - record.0;
                let counts = (0..)
                    .map(|doublings| case.batch << doublings)
                    .take_while(|&trials| trials < left);
                counts
                    .chain([left])
                    .map(|trials| gain_of(&case, record, trials, offer) / f64::from(trials))
                    .fold(0.0, f64::max)
            })
        })
    }
}

/// What `trials` more add to the better of the arm and `offer`, over the beta-binomial outcomes.
fn gain_of(case: &Case, record: Record, trials: u32, offer: f64) -> f64 {
    let ([alpha, beta], count) = (case.posterior(record), f64::from(trials));
    // Weights are counted from the likeliest outcome, so that none overflows.
    let middle = (count * case.mean(record)) as u32;
    let ratio =
        |from: f64| (count - from) / (from + 1.0) * (alpha + from) / (beta + count - from - 1.0);
    let worth = |successes: u32| offer.max((alpha + f64::from(successes)) / (alpha + beta + count));
    let upward = (middle..trials).scan(1.0, |weight, from| {
        Some((from + 1, *weight * ratio(from.into()))).inspect(|next| *weight = next.1)
    });
    let downward = (0..middle).rev().scan(1.0, |weight, to| {
        Some((to, *weight / ratio(to.into()))).inspect(|next| *weight = next.1)
    });
    let outcomes = upward.chain(downward).chain([(middle, 1.0)]);
    let (total, sum) = outcomes.fold((0.0, 0.0), |(total, sum), (successes, weight)| {
        (total + weight, sum + weight * worth(successes))
    });
    sum / total - offer.max(case.mean(record))
}

/// The blinkered policy of Hay, Russell, Tolpin and Shimony: each arm is valued as if only it could
/// be sampled from here on. Backward induction on a grid of offers, which is finer toward 1.
pub(super) struct Blinkered {
    /// By batches run and successes: the worth of sampling, at each offer.
    sampling: Vec<Vec<Vec<f32>>>,
}

const OFFERS: usize = 513;

fn offer(point: usize) -> f64 {
    1.0 - (1.0 - point as f64 / (OFFERS - 1) as f64).powi(2)
}

impl Blinkered {
    pub(super) fn new(case: Case) -> Self {
        let stopping =
            |record: Record| (0..OFFERS).map(move |point| offer(point).max(case.mean(record)));
        let mut worth: Vec<Vec<_>> = (0..=case.max_trials)
            .map(|successes| stopping((case.max_trials, successes)).collect())
            .collect();
        let mut sampling = Vec::new();
        for trials in (0..case.max_trials).rev() {
            for successes in 0..=trials {
                let (chance, (lower, higher)) = (
                    case.mean((trials, successes)),
                    worth.split_at_mut(successes as usize + 1),
                );
                lower[successes as usize]
                    .iter_mut()
                    .zip(&higher[0])
                    .for_each(|(own, won)| *own += chance * (won - *own) - case.cost);
            }
            worth.pop();
            if trials.is_multiple_of(case.batch) {
                sampling.push(
                    worth
                        .iter()
                        .map(|row| row.iter().map(|&own| own as f32).collect())
                        .collect(),
                );
                for (successes, row) in (0..).zip(&mut worth) {
                    row.iter_mut()
                        .zip(stopping((trials, successes)))
                        .for_each(|(own, stop)| *own = own.max(stop));
                }
            }
        }
        sampling.reverse();
        Self { sampling }
    }

    pub(super) fn play(&self, play: &mut Play, share: f64) -> Result<()> {
        let case = play.case;
        while_it_pays(
            play,
            share * case.cost * f64::from(case.batch),
            |record, rival| {
                let row = &self.sampling[(record.0 / case.batch) as usize][record.1 as usize];
                let below =
                    (((1.0 - (1.0 - rival).sqrt()) * (OFFERS - 1) as f64) as usize).min(OFFERS - 2);
                let along = (rival - offer(below)) / (offer(below + 1) - offer(below));
                f64::from(row[below]) + along * f64::from(row[below + 1] - row[below])
                    - rival.max(case.mean(record))
            },
        )
    }
}

#[test]
fn both_rivals_value_a_last_trial_as_the_closed_form_does() {
    // A uniform prior moves to 1/3 or 2/3, which gains 1/12 against an offer of 1/2.
    let case = Case {
        cost: 0.01,
        max_trials: 1,
        ..super::CASES[0]
    };
    assert!((gain_of(&case, (0, 0), 1, 0.5) - 1.0 / 12.0).abs() < 1e-12);
    let point = (0..OFFERS).find(|&point| offer(point) > 0.5).unwrap();
    let sampled = f64::from(Blinkered::new(case).sampling[0][0][point]);
    assert!((sampled - (offer(point) / 2.0 + 1.0 / 3.0 - 0.01)).abs() < 1e-6);
}
