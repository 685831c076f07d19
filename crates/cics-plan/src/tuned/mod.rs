//! Commitments improved by best response, from several starts, under a deterministic work limit.

mod candidates;
mod valuation;

use candidates::{Candidate, Candidates};
use cics_core::{Chain, Lottery, Objective, Surrogate, tolerance};
use cics_matroid::{Laminar, Sampling};
use cics_problems::Instance;
use rayon::prelude::*;
use valuation::{Sampled, Swept, Valuation};

use crate::committed::Committed;
use crate::copies::map_sharing;
use crate::limits::{FEW_CHOOSERS, FEW_MEMBERS, MOST_RESPONDING, SHARED_WORK, WORK_PER_CONTENDER};
use crate::scale::Scale;
use crate::{Error, Planner};

type Changes = Vec<(usize, Lottery<Chain>)>;

/// The members that have a fair chance of being selected, and the loss beyond which none has.
///
/// Their index comes before the best selection is settled, under the committed surrogates or under
/// the optimal ones. `greedy` is the constraint's greedy objective.
pub(crate) fn contenders(
    matroid: &Laminar,
    greedy: Objective,
    members: &[usize],
    optimal: &[Surrogate],
    committed: &[&Surrogate],
) -> (Vec<usize>, f64) {
    if members.len() <= FEW_MEMBERS {
        return (members.to_vec(), f64::INFINITY);
    }
    let settled_under = |losses: Vec<_>| {
        matroid
            .sweep(greedy, &losses)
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
    scale: Scale,
    planner: &Planner,
) -> Result<Changes, Error> {
    let (constraint, models) = (instance.constraint(), instance.models());
    let greedy = constraint.greedy_objective();
    let mixed = paper.surrogates();
    let mixed: Vec<&Surrogate> = mixed.iter().map(|own| &**own).collect();
    let lists = |members: &[usize], chances: &[f64]| -> Result<Vec<_>, Error> {
        let full = members.len() <= MOST_RESPONDING;
        let is_copy = |at: usize| {
            chances[at] == chances[at - 1] && models[members[at]] == models[members[at - 1]]
        };
        let items = map_sharing(members.len(), 16, is_copy, |at| {
            if planner.must_end() {
                return Ok(None);
            }
            Candidate::list(
                &models[members[at]],
                &optimal[members[at]],
                chances[at],
                full,
            )
        });
        let lists = members.iter().zip(items).map(|(&i, items)| {
            let items = items.map_err(|cause| Error::at(instance, i, cause))?;
            Ok(Candidates::new(i, mixed[i], items))
        });
        lists.collect()
    };
    let Some(matroid) = constraint.as_laminar() else {
        // Tuning has its own samples, so that the result is valued on fresh ones.
        let sampling = Sampling::seeded(planner.seed ^ 0x7E57).with_work(SHARED_WORK / 10);
        let chances =
            constraint.selection_chances(&optimal.iter().collect::<Vec<_>>(), sampling)?;
        let mut members: Vec<_> = (0..optimal.len())
            .filter(|&i| chances[i] > 0.0 && instance.models()[i].has_choices())
            .collect();
        members.sort_by(|&a, &b| chances[b].total_cmp(&chances[a]));
        let lists = lists(
            &members,
            &members.iter().map(|&i| chances[i]).collect::<Vec<_>>(),
        )?;
        let work = 2 * SHARED_WORK + WORK_PER_CONTENDER * members.len();
        return Ok(search(
            lists,
            &mut Sampled::new(constraint, &mixed, sampling.with_work(SHARED_WORK / 100)),
            scale,
            work,
            planner,
        ));
    };

    // Outermost groups do not compete, so each is tuned alone.
    let mut everyone: Vec<_> = (0..optimal.len()).collect();
    everyone.sort_by_key(|&i| matroid.outermost_group(i));
    let groups =
        everyone.par_chunk_by(|&a, &b| matroid.outermost_group(a) == matroid.outermost_group(b));
    let changes = groups.map(|group| {
        let (members, settled) = contenders(matroid, greedy, group, optimal, &mixed);
        let losses: Vec<_> = members.iter().map(|&i| (i, optimal[i].losses())).collect();
        let lists = lists(&members, &matroid.ex_ante_chances(greedy, &losses))?;
        let work = SHARED_WORK / optimal.len() * group.len() + WORK_PER_CONTENDER * members.len();
        Ok(search(
            lists,
            &mut Swept::new(matroid, greedy, settled),
            scale,
            work,
            planner,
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
fn search(
    lists: Vec<Candidates<'_>>,
    valuation: &mut impl Valuation,
    scale: Scale,
    work: usize,
    planner: &Planner,
) -> Changes {
    let choosers: Vec<_> = (0..lists.len())
        .filter(|&position| lists[position].has_choices())
        .collect();
    if choosers.is_empty() || planner.must_end() {
        return Vec::new();
    }
    let start = |pick: &dyn Fn(usize, &Candidates<'_>) -> usize| {
        lists
            .iter()
            .enumerate()
            .map(|(i, list)| pick(i, list))
            .collect::<Vec<_>>()
    };
    let paper = start(&|_, _| Candidates::PAPER);
    let mut best = (valuation.loss(&lists, &paper), paper.clone());
    let usual = [
        start(&|_, list| list.ex_ante()),
        paper,
        start(&|_, list| list.best_index()),
        start(&|_, list| list.best_mean()),
    ];
    // Which of some copies falls back makes no difference.
    let mut fallbacks = if choosers.len() <= FEW_CHOOSERS {
        choosers
    } else {
        Vec::new()
    };
    fallbacks.dedup_by(|&mut a, &mut b| {
        lists[a].is_shared_with(&lists[b])
            && valuation.treats_alike(lists[a].alternative, lists[b].alternative)
    });
    let fallbacks = fallbacks.into_iter().map(|one| {
        start(&|i, list| {
            if i == one {
                list.best_mean()
            } else {
                list.best_index()
            }
        })
    });
    for (number, picks) in usual
        .into_iter()
        .chain(fallbacks)
        .take(planner.most_starts)
        .enumerate()
    {
        if number > 0 && (valuation.work() >= work || planner.must_end()) {
            break;
        }
        let found = descend(&lists, valuation, picks, scale, work, planner);
        if found.0 < best.0 || (number == 0 && found.0 - best.0 <= scale.noise(best.0)) {
            best = found;
        }
    }
    lists
        .into_iter()
        .zip(best.1)
        .filter_map(|(list, pick)| list.change(pick))
        .collect()
}

/// Applies all best responses at once, or failing that the better half of them, and so on. One
/// alone always helps.
fn descend(
    lists: &[Candidates<'_>],
    valuation: &mut impl Valuation,
    mut picks: Vec<usize>,
    scale: Scale,
    work: usize,
    planner: &Planner,
) -> (f64, Vec<usize>) {
    let mut loss = valuation.loss(lists, &picks);
    while valuation.work() < work && !planner.must_end() {
        let noise = scale.noise(loss);
        // A lottery also gives way to a member that is merely as good. That can happen once per
        // alternative.
        let settles = |response: &valuation::Response| {
            lists[response.position].is_start(picks[response.position])
        };
        let mut responses = valuation.responses(lists, &picks, work);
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
            (valuation.loss(lists, &changed), changed, margin)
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
