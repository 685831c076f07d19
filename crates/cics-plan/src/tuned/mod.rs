//! Commitments improved by best response, from several starts, under a deterministic work limit.

mod judge;
mod menu;

use cics_core::{Chain, Lottery, Surrogate, tolerance};
use cics_matroid::{Laminar, Sampling};
use cics_problems::Instance;
use judge::{Judge, Sampled, Swept};
use menu::Menu;
use rayon::prelude::*;

use crate::Error;
use crate::committed::Committed;

/// The work limit is a share of the first, plus the second for each alternative that can matter.
const SHARED_WORK: usize = 1_000_000_000;
const WORK_PER_CONTENDER: usize = 20_000;
/// With more contenders than this in one group, only the starts are compared. The ex ante one is
/// then near optimal.
const MOST_RESPONDING: usize = 5000;
/// Up to this many choosers, each is also tried as the one that falls back on its mean.
const FEW_CHOOSERS: usize = 32;

/// In a group up to this size, everyone is a contender.
const FEW_MEMBERS: usize = 64;

type Changes = Vec<(usize, Lottery<Chain>)>;

/// The members that have a fair chance of being selected, and the loss beyond which none has.
///
/// Their index comes before the best selection is settled, under the committed surrogates or under
/// the optimal ones.
pub(crate) fn contenders(
    matroid: &Laminar,
    members: &[usize],
    optimal: &[Surrogate],
    committed: &[&Surrogate],
) -> (Vec<usize>, f64) {
    if members.len() <= FEW_MEMBERS {
        return (members.to_vec(), f64::INFINITY);
    }
    let settled_under = |losses: Vec<_>| {
        matroid
            .sweep(optimal[0].objective(), &losses)
            .map_or(f64::INFINITY, |sweep| sweep.settled)
    };
    let (when_committed, when_optimal) = rayon::join(
        || {
            settled_under(
                members
                    .iter()
                    .map(|&i| (i, committed[i].losses()))
                    .collect(),
            )
        },
        || settled_under(members.iter().map(|&i| (i, optimal[i].losses())).collect()),
    );
    let settled = when_committed.max(when_optimal);
    (
        members
            .iter()
            .copied()
            .filter(|&i| tolerance::at_most(optimal[i].losses().min(), settled))
            .collect(),
        settled,
    )
}

/// The commitments that should replace the paper's.
pub(crate) fn improvements(
    instance: &Instance,
    optimal: &[Surrogate],
    paper: &Committed,
    seed: u64,
) -> Result<Changes, Error> {
    let (constraint, objective) = (instance.constraint(), instance.objective());
    let mixed = paper.surrogates();
    let mixed: Vec<&Surrogate> = mixed.iter().map(|own| &**own).collect();
    let menus = |members: &[usize], chances: &[f64]| -> Result<Vec<_>, Error> {
        let full = members.len() <= MOST_RESPONDING;
        let menu = |(&i, &chance): (&usize, &f64)| {
            Menu::new(
                i,
                &instance.models()[i],
                &optimal[i],
                mixed[i],
                chance,
                full,
            )
            .map_err(|cause| Error::at(instance, i, cause))
        };
        members
            .par_iter()
            .zip(chances)
            .with_min_len(16)
            .map(menu)
            .collect()
    };
    let Some(matroid) = constraint.as_laminar() else {
        // Tuning has its own samples, so that the result is valued on fresh ones.
        let sampling = Sampling::seeded(seed ^ 0x7E57).with_work(SHARED_WORK / 10);
        let chances =
            constraint.selection_chances(&optimal.iter().collect::<Vec<_>>(), sampling)?;
        let mut members: Vec<_> = (0..optimal.len())
            .filter(|&i| chances[i] > 0.0 && instance.models()[i].has_choices())
            .collect();
        members.sort_by(|&a, &b| chances[b].total_cmp(&chances[a]));
        let menus = menus(
            &members,
            &members.iter().map(|&i| chances[i]).collect::<Vec<_>>(),
        )?;
        let work = 2 * SHARED_WORK + WORK_PER_CONTENDER * members.len();
        return Ok(search(
            menus,
            &mut Sampled::new(constraint, &mixed, sampling.with_work(SHARED_WORK / 100)),
            work,
        ));
    };

    // Outermost groups do not compete, so each is tuned alone.
    let mut everyone: Vec<_> = (0..optimal.len()).collect();
    everyone.sort_by_key(|&i| matroid.outermost_group(i));
    let groups =
        everyone.par_chunk_by(|&a, &b| matroid.outermost_group(a) == matroid.outermost_group(b));
    let changes = groups.map(|group| {
        let (members, settled) = contenders(matroid, group, optimal, &mixed);
        let losses: Vec<_> = members.iter().map(|&i| (i, optimal[i].losses())).collect();
        let menus = menus(&members, &matroid.ex_ante_chances(objective, &losses))?;
        let work = SHARED_WORK / optimal.len() * group.len() + WORK_PER_CONTENDER * members.len();
        Ok(search(
            menus,
            &mut Swept::new(matroid, objective, settled),
            work,
        ))
    });
    Ok(changes
        .collect::<Result<Vec<_>, Error>>()?
        .into_iter()
        .flatten()
        .collect())
}

/// Descends from each start in turn while work is left, and keeps the best. The first two starts
/// are always valued.
fn search(menus: Vec<Menu<'_>>, judge: &mut impl Judge, work: usize) -> Changes {
    let choosers: Vec<_> = (0..menus.len())
        .filter(|&position| menus[position].has_choices())
        .collect();
    if choosers.is_empty() {
        return Vec::new();
    }
    let start = |pick: &dyn Fn(usize, &Menu<'_>) -> usize| {
        menus
            .iter()
            .enumerate()
            .map(|(i, menu)| pick(i, menu))
            .collect::<Vec<_>>()
    };
    let paper = start(&|_, _| Menu::PAPER);
    let mut best = (judge.loss(&menus, &paper), paper.clone());
    let usual = [
        start(&|_, menu| menu.ex_ante()),
        paper,
        start(&|_, menu| menu.best_index()),
        start(&|_, menu| menu.best_mean()),
    ];
    let fallbacks = choosers.iter().filter(|_| choosers.len() <= FEW_CHOOSERS);
    let fallbacks = fallbacks.map(|&one| {
        start(&|i, menu| {
            if i == one {
                menu.best_mean()
            } else {
                menu.best_index()
            }
        })
    });
    for (number, picks) in usual.into_iter().chain(fallbacks).enumerate() {
        if number > 0 && judge.work() >= work {
            break;
        }
        let found = descend(&menus, judge, picks, work);
        if found.0 < best.0 || (number == 0 && tolerance::close(found.0, best.0)) {
            best = found;
        }
    }
    menus
        .into_iter()
        .zip(best.1)
        .filter_map(|(menu, pick)| menu.into_change(pick))
        .collect()
}

/// Applies all best responses at once, or failing that the better half of them, and so on. One
/// alone always helps.
fn descend(
    menus: &[Menu<'_>],
    judge: &mut impl Judge,
    mut picks: Vec<usize>,
    work: usize,
) -> (f64, Vec<usize>) {
    let mut loss = judge.loss(menus, &picks);
    while judge.work() < work {
        let noise = tolerance::ROUNDING * loss.abs();
        // A lottery also gives way to a member that is merely as good. That can happen once per
        // alternative.
        let settles = |response: &judge::Response| {
            menus[response.position].is_start(picks[response.position])
        };
        let mut responses = judge.responses(menus, &picks, work);
        responses.retain(|response| response.gain > if settles(response) { -noise } else { noise });
        responses.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        let sizes = std::iter::successors(Some(responses.len()), |size| Some(size / 2))
            .take_while(|&size| size > 0);
        let tried = sizes.map(|size| {
            let mut changed = picks.clone();
            responses[..size]
                .iter()
                .for_each(|response| changed[response.position] = response.pick);
            let margin = if responses[..size].iter().all(settles) {
                noise
            } else {
                -noise
            };
            (judge.loss(menus, &changed), changed, margin)
        });
        let Some((lower, changed, _)) =
            { tried }.find(|(lower, _, margin)| *lower <= loss + margin)
        else {
            break;
        };
        (loss, picks) = (lower, changed);
    }
    (loss, picks)
}
