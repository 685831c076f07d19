//! The grid of offers, which is finest where a selection is decided.

use cics_core::{Random, Surrogate, spaced, tolerance};
use cics_matroid::{Independence, Laminar};
use cics_problems::Instance;

use crate::limits::arms::{KNOTS, PRICE_DRAWS};

/// In draws of the surrogates: the losses that are selected, and as many of the best that are not.
/// Without a laminar matroid, all of them.
fn deciding_losses(
    mut matroid: Option<Laminar>,
    members: &[usize],
    optimal: &[Surrogate],
    seed: u64,
) -> Vec<f64> {
    let (mut random, mut losses) = (Random::new(seed, u64::MAX), Vec::new());
    for _ in 0..PRICE_DRAWS {
        let draw = |&member: &usize| (optimal[member].losses().sample(random.uniform()), member);
        let mut drawn: Vec<_> = members.iter().map(draw).collect();
        drawn.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        if let Some(matroid) = &mut matroid {
            matroid.clear();
            let mut runners_up = 0..matroid.rank();
            drawn.retain(|own| matroid.try_add(own.1) || runners_up.next().is_some());
        }
        losses.extend(drawn.iter().map(|own| own.0));
    }
    losses.sort_unstable_by(f64::total_cmp);
    losses
}

/// About `count` rising losses, from the least that can be accepted to the worst that matters.
pub(super) fn lay(
    instance: &Instance,
    members: &[usize],
    optimal: &[Surrogate],
    count: usize,
    seed: u64,
) -> Vec<f64> {
    let (mut least, mut most) = (f64::MAX, f64::MIN);
    for &member in members {
        let (low, high) = instance.models()[member].value_range();
        let ends = [low, high].map(|value| instance.objective().signed(value));
        least = least.min(ends[0]).min(ends[1]);
        most = most
            .max(ends[0])
            .max(ends[1])
            .max(optimal[member].losses().max());
    }
    let constraint = instance.constraint();
    if (constraint.is_matroid() && !constraint.exactly()) || members.is_empty() {
        most = 0.0;
    }
    if least >= most {
        return vec![most - most.abs() - 1.0, most];
    }
    let losses = deciding_losses(constraint.as_laminar().cloned(), members, optimal, seed);
    let quantiles =
        spaced(0..losses.len(), KNOTS).map(|position| losses[position].clamp(least, most));
    let knots: Vec<_> = [least].into_iter().chain(quantiles).chain([most]).collect();
    // A gap does harm by its width times its chance, and few draws fall outside the quantiles.
    let pull = |stretch: usize| {
        let is_outer = stretch == 0 || stretch + 2 == knots.len();
        let chance = 1.0 / if is_outer { PRICE_DRAWS } else { KNOTS } as f64;
        (chance * (knots[stretch + 1] - knots[stretch])).sqrt()
    };
    let total: f64 = (0..knots.len() - 1).map(pull).sum();
    let mut offers = Vec::with_capacity(count + knots.len());
    for (stretch, ends) in knots.windows(2).enumerate() {
        let parts = (count as f64 * pull(stretch) / total).ceil();
        offers.extend(
            (0..parts as usize).map(|part| ends[0] + (ends[1] - ends[0]) * part as f64 / parts),
        );
    }
    let narrowest = tolerance::slack(
        tolerance::AGREEMENT,
        most.abs().max(least.abs()),
        most - least,
    );
    offers.dedup_by(|next, kept| *next - *kept <= narrowest);
    offers.truncate(
        offers
            .partition_point(|offer| most - offer > narrowest)
            .max(1),
    );
    offers.push(most);
    offers
}
