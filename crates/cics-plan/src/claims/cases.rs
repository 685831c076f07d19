//! Instances that strain the claims.

use cics_core::{Distribution, MdpBuilder, Objective};
use cics_matroid::{Constraint, Laminar};
use cics_problems::{
    Instance, Model, OptionalInspection, Pandora, PartialInspection, WeighingScale,
};

use crate::Error;

pub(super) const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

/// `low` with probability `chance`, and otherwise `high`.
fn either(low: f64, chance: f64, high: f64) -> Result<Distribution, Error> {
    Ok(Distribution::new([(low, chance), (high, 1.0 - chance)])?)
}

pub(super) fn pandora(cost: f64, low: f64, chance: f64, high: f64) -> Result<Model, Error> {
    Ok(Model::Pandora(Pandora::new(
        cost,
        either(low, chance, high)?,
    )?))
}

pub(super) fn optional(cost: f64, low: f64, chance: f64, high: f64) -> Result<Model, Error> {
    Ok(Model::OptionalInspection(OptionalInspection::new(
        cost,
        either(low, chance, high)?,
    )?))
}

/// A box that holds 0 with probability `chance`.
pub(super) fn partial(
    open: f64,
    peek: f64,
    chance: f64,
    high: f64,
) -> Result<PartialInspection, Error> {
    Ok(PartialInspection::new(
        open,
        peek,
        either(0.0, chance, high)?,
    )?)
}

/// A scale on the whole numbers from 1 to `top`.
pub(super) fn scale(cost: f64, top: u32) -> Result<Model, Error> {
    Ok(Model::WeighingScale(WeighingScale::new(
        cost,
        Distribution::from_weights((1..=top).map(|value| (value.into(), 1.0)))?,
    )?))
}

/// The scale of Theorem 6.2, with the density 1/(k x²) on \[1, 2^(k²)\] cut into `cells` of equal
/// ratio.
pub(super) fn heavy_tailed_scale(k: f64, cells: u32) -> Result<WeighingScale, Error> {
    let top = (k * k).exp2();
    let ratio = top.powf(1.0 / f64::from(cells));
    let middle = (0..cells).map(|cell| {
        let mass = (1.0 - 1.0 / ratio) / (k * ratio.powf(cell.into()));
        (ratio.ln() / k / mass, mass)
    });
    Ok(WeighingScale::new(
        1.0,
        Distribution::new(
            middle.chain([(0.0, 1.0 - 1.0 / k), ((k + 1.0) * top, 1.0 / (k * top))]),
        )?,
    )?)
}

/// An MDP with one action for each `(cost, low, chance of low, high)`.
pub(super) fn ways(actions: &[(f64, f64, f64, f64)]) -> Result<Model, Error> {
    let mut mdp = MdpBuilder::new();
    for (way, &(cost, low, chance, high)) in actions.iter().enumerate() {
        let ends = [format!("low {way}"), format!("high {way}")];
        mdp.action(
            "start",
            &format!("way {way}"),
            cost,
            [(&ends[0], chance), (&ends[1], 1.0 - chance)],
        );
        mdp.accept(&ends[0], low).accept(&ends[1], high);
    }
    Ok(mdp.build("start")?.into())
}

/// The two chains of Example 1, which are also the two actions of Figure 2.
pub(super) const EXAMPLE_1: [(f64, f64, f64, f64); 2] =
    [(1.0, 2.0 / 3.0, 0.75, 4.0), (0.125, 0.5, 0.25, 3.0)];

/// A pipeline of two stages, so that the index rises and falls along a path.
pub(super) fn pipeline(cost: f64, value: f64, failure_value: f64) -> Result<Model, Error> {
    let stages = [("first", cost, 0.6), ("second", 3.0 * cost, 0.7)];
    Ok(Model::Explicit(Box::new(cics_problems::Explicit::stages(
        stages,
        value,
        failure_value,
    )?)))
}

pub(super) fn under(constraint: Constraint, models: Vec<Model>) -> Result<Instance, Error> {
    Ok(Instance::new(
        models
            .into_iter()
            .enumerate()
            .map(|(number, model)| (number.to_string(), model)),
        constraint,
    )?)
}

pub(super) fn choose(
    objective: Objective,
    k: usize,
    models: Vec<Model>,
) -> Result<Instance, Error> {
    under(
        Constraint::laminar(objective, Laminar::uniform(models.len(), k)),
        models,
    )
}
