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

/// From the least loss of any of `surrogates` to the greatest.
pub(crate) fn joint_range<'a>(surrogates: impl IntoIterator<Item = &'a Surrogate>) -> f64 {
    let losses = surrogates.into_iter().map(Surrogate::losses);
    let (least, most) = losses.fold((f64::MAX, f64::MIN), |(least, most), own| {
        (least.min(own.min()), most.max(own.max()))
    });
    most - least
}

/// The worst of the ratios `committed / optimal`, where 0 / 0 counts as 1.
fn worst_ratio(
    committed: &Surrogate,
    optimal: &Surrogate,
    shares: impl Iterator<Item = BestShare>,
) -> Option<f64> {
    let objective = optimal.objective();
    if committed.objective() != objective {
        return None;
    } else if objective == Objective::Minimize && optimal.index() < 0.0 {
        return dominates(committed.losses(), optimal.losses()).then_some(1.0);
    }
    let range = joint_range([committed, optimal]);
    let is_worse = |share: &BestShare| {
        share.committed > share.optimal
            && !tolerance::same_value(share.committed, share.optimal, share.chance * range)
    };
    let ratios = shares
        .filter(is_worse)
        .map(|share| (share.committed / share.optimal).abs());
    Some(ratios.fold(1.0, |worst, ratio| objective.worse(worst, ratio)))
        .filter(|worst| worst.is_finite())
}

/// The local approximation factor of a commitment (Definitions 7 and 15), from its surrogate and
/// the MDP's.
///
/// It is the best α with f_π(αy) <= α f(y) for all y >= 0, with the inequality reversed when
/// maximizing. By convex duality that is the worst ratio, over all q, of what the best q of the
/// probability adds up to under the two surrogates, so one scan finds it exactly: O(n + m).
///
/// `None` if no finite factor exists, if the objectives differ, or if a minimized surrogate is
/// negative and the commitment is not optimal.
///
/// ```
/// use cics_core::{Distribution, Objective::Minimize, Surrogate};
///
/// let optimal = Surrogate::from_losses(Minimize, Distribution::new([(2.0, 0.5), (8.0, 0.5)])?);
/// let open = Surrogate::from_losses(Minimize, Distribution::new([(2.0, 0.5), (10.0, 0.5)])?);
/// assert_eq!(cics_amortize::local_factor(&open, &optimal), Some(6.0 / 5.0));
/// # Ok::<(), cics_core::Error>(())
/// ```
pub fn local_factor(committed: &Surrogate, optimal: &Surrogate) -> Option<f64> {
    worst_ratio(committed, optimal, best_shares(committed.losses(), optimal))
}

/// The pointwise factor of a commitment (Definition 8): the worst ratio of the two surrogates'
/// quantiles.
///
/// It is never better than the [`local_factor`] (Fact 2), and is `None` in the same cases. O(n log
/// m).
///
/// ```
/// use cics_core::{Distribution, Objective::Minimize, Surrogate};
///
/// let optimal = Surrogate::from_losses(Minimize, Distribution::new([(2.0, 0.5), (8.0, 0.5)])?);
/// let open = Surrogate::from_losses(Minimize, Distribution::new([(2.0, 0.5), (10.0, 0.5)])?);
/// assert_eq!(cics_amortize::pointwise_factor(&open, &optimal), Some(10.0 / 8.0));
/// # Ok::<(), cics_core::Error>(())
/// ```
pub fn pointwise_factor(committed: &Surrogate, optimal: &Surrogate) -> Option<f64> {
    let counted = |loss| counted(optimal.objective(), loss);
    let quantiles = optimal.losses().atoms().iter().map(|atom| {
        let last = atom.cumulative >= 1.0;
        let matched = if last {
            committed.losses().max()
        } else {
            committed.losses().quantile(atom.cumulative)
        };
        BestShare {
            chance: 1.0,
            committed: counted(matched),
            optimal: counted(atom.value),
        }
    });
    worst_ratio(committed, optimal, quantiles)
}
