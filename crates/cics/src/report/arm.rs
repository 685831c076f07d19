//! When to sample, accept or give up one arm, against what its rivals amount to.

use std::collections::HashMap;

use cics_core::{Action, Distribution, Move, Process, State, Surrogate};
use cics_matroid::Sampling;
use cics_plan::Plan;
use cics_problems::Model;
use serde_json::{Value, json};

use super::charts;
use crate::limits::report::{FIRST_ROWS, RIVALS_WORK};
use crate::text::{figure, short};

const SAMPLE: Action = Action(0);

/// The picture for the arm of best index that can still be sampled.
pub(super) fn picture(plan: &Plan<'_>, order: &[usize]) -> Option<Value> {
    let instance = plan.instance();
    let position = order.iter().copied().take(FIRST_ROWS).find(|&position| {
        let model = &instance.models()[position];
        batch(model, model.start()).is_some()
    })?;
    let offer = rivals(plan, position)?;
    let bands = bands(
        &instance.models()[position],
        |value| instance.objective().signed(value),
        offer,
    );
    let chart = charts::bands(&bands, offer, instance.objective())?;
    Some(
        json!({"name": short(&instance.names()[position]), "offer": figure(offer), "chart": chart}),
    )
}

fn batch(model: &Model, state: State) -> Option<u64> {
    (model.action_count(state) > 0).then(|| model.label(state, Move::Act(SAMPLE)).trials)?
}

/// The mean value at which the alternative would enter the best selection, within its own range.
fn rivals(plan: &Plan<'_>, position: usize) -> Option<f64> {
    let (instance, objective) = (plan.instance(), plan.instance().objective());
    let (least, most) = instance.models()[position].value_range();
    let worst = objective.worse(least, most);
    let best = least + most - worst;
    let bound_at = |value: f64| {
        let sure =
            Surrogate::from_losses(objective, Distribution::sure(objective.signed(value)).ok()?);
        let mut surrogates: Vec<_> = plan.surrogates().iter().collect();
        surrogates[position] = &sure;
        let bound = instance
            .constraint()
            .expected_best(&surrogates, Sampling::default().with_work(RIVALS_WORK));
        Some(bound.ok()?.estimate.value)
    };
    Some(best + bound_at(worst)? - bound_at(best)?)
}

/// For each count of further trials, the least and the greatest worth at which another batch pays
/// against `offer`. Where none does, both are the offer. Backward induction, O(transitions).
fn bands(model: &Model, loss: impl Fn(f64) -> f64, offer: f64) -> Vec<(f64, [f64; 2])> {
    let (mut layers, mut trials) = (vec![(0, vec![model.start()])], 0);
    while let Some(size) = layers
        .last()
        .and_then(|layer| layer.1.iter().find_map(|&state| batch(model, state)))
    {
        let mut next = Vec::new();
        for &state in layers
            .last()
            .into_iter()
            .flat_map(|layer| &layer.1)
            .filter(|&&state| model.action_count(state) > 0)
        {
            model.outcomes(state, SAMPLE, &mut |state, _| next.push(state));
        }
        next.sort_unstable();
        next.dedup();
        trials += size;
        layers.push((trials, next));
    }
    let (mut later, mut bands) = (HashMap::new(), Vec::new());
    for (trials, states) in layers.into_iter().rev() {
        let mut band: Option<[f64; 2]> = None;
        let losses = states.into_iter().map(|state| {
            let worth = model.accept_value(state).unwrap_or(offer);
            let (stopping, mut sampling) = (loss(worth).min(loss(offer)), f64::INFINITY);
            if model.action_count(state) > 0 {
                sampling = model.cost(state, SAMPLE);
                model.outcomes(state, SAMPLE, &mut |next, chance| {
                    sampling += chance * later.get(&next).unwrap_or(&stopping)
                });
            }
            if sampling < stopping {
                band =
                    Some(band.map_or([worth; 2], |[low, high]| [low.min(worth), high.max(worth)]));
            }
            (state, stopping.min(sampling))
        });
        later = losses.collect();
        bands.push((trials as f64, band.unwrap_or([offer; 2])));
    }
    bands.reverse();
    let last_sampled = bands.iter().rposition(|band| band.1 != [offer; 2]);
    bands.truncate(last_sampled.map_or(2, |last| last + 2));
    bands
}

#[test]
fn the_band_is_where_one_more_trial_pays() -> Result<(), crate::Error> {
    use crate::{Alternative, BernoulliArm, Problem};
    // One trial moves a uniform rate to 1/3 or 2/3. Against 0.6, only a success is worth a second.
    let arm = BernoulliArm::new(crate::Value::beta(1, 1), 0.001, 2);
    let instance = Problem::maximize([Alternative::new("arm", arm)]).instance()?;
    let found = bands(&instance.models()[0], |value| -value, 0.6);
    let expected = [(0.0, 0.5), (1.0, 2.0 / 3.0), (2.0, 0.6)];
    assert_eq!(found.len(), expected.len());
    for ((trials, band), (count, worth)) in found.into_iter().zip(expected) {
        assert!(
            trials == count && band.iter().all(|end| (end - worth).abs() < 1e-12),
            "{band:?}"
        );
    }
    Ok(())
}
