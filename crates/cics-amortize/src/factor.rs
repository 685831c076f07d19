//! How much a commitment gives away.

use cics_core::{Distribution, Objective, Surrogate, tolerance};

use crate::dominates;

/// The part of a loss that counts. When maximizing, an alternative that is worth less than 0 is
/// left out.
pub(crate) fn counted(objective: Objective, loss: f64) -> f64 {
    if objective == Objective::Maximize {
        loss.min(0.0)
    } else {
        loss
    }
}

/// What the best `chance` of the probability adds up to, under a commitment and under the optimal
/// surrogate.
pub(crate) struct BestShare {
    pub(crate) chance: f64,
    pub(crate) committed: f64,
    pub(crate) optimal: f64,
}

/// A [`BestShare`] for each breakpoint of `optimal`.
pub(crate) fn best_shares(
    committed: &Distribution,
    optimal: &Surrogate,
) -> impl Iterator<Item = BestShare> {
    let counted = |loss| counted(optimal.objective(), loss);
    let mut ahead = committed.atoms().iter().peekable();
    let (mut passed, mut passed_sum, mut optimal_sum) = (0.0, 0.0, 0.0);
    optimal.losses().atoms().iter().map(move |breakpoint| {
        let chance = breakpoint.cumulative;
        optimal_sum += breakpoint.chance * counted(breakpoint.value);
        while let Some(atom) = ahead.next_if(|atom| atom.cumulative <= chance) {
            (passed, passed_sum) = (
                atom.cumulative,
                passed_sum + atom.chance * counted(atom.value),
            );
        }
        let partial = ahead.peek().filter(|_| !tolerance::close(passed, chance));
        let committed =
            passed_sum + partial.map_or(0.0, |atom| (chance - passed) * counted(atom.value));
        BestShare {
            chance,
            committed,
            optimal: optimal_sum,
        }
    })
}

/// The worst of the ratios `committed / optimal`, where 0 / 0 counts as 1.
fn worst_ratio(
    committed: &Surrogate,
    optimal: &Surrogate,
    pairs: impl Iterator<Item = (f64, f64)>,
) -> Option<f64> {
    let objective = optimal.objective();
    if objective == Objective::Minimize && optimal.index() < 0.0 {
        return dominates(committed.losses(), optimal.losses()).then_some(1.0);
    }
    let ratios = pairs
        .filter(|pair| pair.0 > pair.1)
        .map(|(committed, optimal)| (committed / optimal).abs());
    let worst = ratios.fold(1.0, |worst, ratio| objective.worse(worst, ratio));
    worst
        .is_finite()
        .then_some(if tolerance::close(worst, 1.0) {
            1.0
        } else {
            worst
        })
}

/// The local approximation factor of a commitment (Definitions 7 and 15), from its surrogate and
/// the MDP's.
///
/// It is the best α with f_π(αy) <= α f(y) for all y >= 0, with the inequality reversed when
/// maximizing. By convex duality that is the worst ratio, over all q, of what the best q of the
/// probability adds up to under the two surrogates, so one scan finds it exactly: O(n + m).
///
/// `None` if no finite factor exists, or if a minimized surrogate is negative and the commitment is
/// not optimal.
pub fn local_factor(committed: &Surrogate, optimal: &Surrogate) -> Option<f64> {
    let shares = best_shares(committed.losses(), optimal);
    worst_ratio(
        committed,
        optimal,
        shares.map(|share| (share.committed, share.optimal)),
    )
}

/// The pointwise factor of a commitment (Definition 8): the worst ratio of the two surrogates'
/// quantiles.
///
/// It is never better than the [`local_factor`] (Fact 2), and is `None` in the same cases. O(n log
/// m).
pub fn pointwise_factor(committed: &Surrogate, optimal: &Surrogate) -> Option<f64> {
    let counted = |loss| counted(optimal.objective(), loss);
    let quantiles = optimal.losses().atoms().iter().map(|atom| {
        let last = atom.cumulative >= 1.0;
        let matched = if last {
            committed.losses().max()
        } else {
            committed.losses().quantile(atom.cumulative)
        };
        (counted(matched), counted(atom.value))
    });
    worst_ratio(committed, optimal, quantiles)
}
