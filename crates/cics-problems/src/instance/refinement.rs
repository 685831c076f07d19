//! Splitting the cells of continuous values where the rivals make them matter.
//!
//! Under a laminar matroid the error is measured: the true bound lies between that of the cells'
//! means and that of their edges. Under any constraint it is at most the sum of each alternative's
//! widest gap, because the best selection depends on one alternative only through its curve.

use std::ops::Range;
use std::sync::Arc;

use cics_amortize::level;
use cics_core::{Distribution, Error, Objective, Surrogate, tolerance};
use cics_matroid::{Constraint, Sampling};
use rayon::prelude::*;

use crate::continuous::Cut;
use crate::families::{Boxed, Contents};
use crate::limits::{
    BATCH, BYTES_PER_CELL, CHEAP_CELLS, CUT_ERRORS, MOST_ADDED_CELLS, MOST_ROUNDS, ROUGH_WORK,
};
use crate::{Model, ReadError, memory};

/// Equal alternatives in a row, which are refined as one.
struct Run {
    model: Model,
    count: usize,
    /// The surrogates with each cell at its mean, and at its edges.
    surrogates: [Surrogate; 2],
}

struct Measure {
    result: f64,
    error: f64,
    /// A loss beyond the first is seldom selected, and one beyond the second never.
    horizons: [f64; 2],
}

/// How much a cell's gap counts within each horizon.
const WEIGHTS: [f64; 2] = [1.0, tolerance::SELDOM];

fn free_cut(model: &Model) -> Option<(&dyn Boxed, &Cut)> {
    let boxed = model.as_box()?;
    Some((boxed, boxed.contents().free_cut()?))
}

/// The values whose cells can matter: under its own water level all are alike.
fn window(boxed: &dyn Boxed, objective: Objective, horizon: f64) -> Range<f64> {
    let cost = boxed.least_cost();
    let level = if cost > 0.0 {
        level(&boxed.contents().value.signed(objective), cost)
    } else {
        f64::NEG_INFINITY
    };
    let is_inside = boxed
        .contents()
        .free_cut()
        .is_some_and(|cut| cut.straddles(objective.signed(level)));
    // A level inside a cell is only the cut's, and the true one may be better.
    let best = if is_inside { f64::NEG_INFINITY } else { level };
    if objective == Objective::Minimize {
        best..horizon
    } else {
        -horizon..-best
    }
}

fn widest_gap(model: &Model, objective: Objective, horizon: f64) -> f64 {
    free_cut(model).map_or(0.0, |(boxed, cut)| {
        cut.widest_gap(&window(boxed, objective, horizon))
    })
}

fn any_horizon(constraint: &Constraint) -> f64 {
    if constraint.is_matroid() && !constraint.exactly() {
        0.0
    } else {
        f64::INFINITY
    }
}

pub(super) fn error_under_any_constraint(models: &[Model], constraint: &Constraint) -> f64 {
    let gap = |run: &[Model]| {
        run.len() as f64 * widest_gap(&run[0], constraint.objective(), any_horizon(constraint))
    };
    models.chunk_by(PartialEq::eq).map(gap).sum::<f64>() + 0.0
}

impl Run {
    fn new(model: Model, count: usize, objective: Objective) -> Result<Self, Error> {
        let at_means = model.surrogate(objective)?;
        let at_edges = match free_cut(&model) {
            Some((boxed, cut)) => boxed.refilled(cut.edges()?.into())?.surrogate(objective)?,
            None => at_means.clone(),
        };
        Ok(Self {
            model,
            count,
            surrogates: [at_means, at_edges],
        })
    }

    fn weighted_gap(&self, objective: Objective, horizons: [f64; 2]) -> f64 {
        let gaps = horizons
            .into_iter()
            .zip(WEIGHTS)
            .map(|(horizon, weight)| weight * widest_gap(&self.model, objective, horizon));
        gaps.fold(0.0, f64::max)
    }

    /// Splits each cell whose weighted gap is over `allowed`, and returns how many that adds.
    fn refine(
        &mut self,
        objective: Objective,
        horizons: [f64; 2],
        allowed: f64,
    ) -> Result<usize, Error> {
        let Some((boxed, cut)) = free_cut(&self.model) else {
            return Ok(0);
        };
        let finer = horizons.into_iter().zip(WEIGHTS).fold(
            None,
            |finer: Option<Cut>, (horizon, weight)| {
                finer
                    .as_ref()
                    .unwrap_or(cut)
                    .refined(&window(boxed, objective, horizon), allowed / weight)
                    .or(finer)
            },
        );
        let Some(finer) = finer else { return Ok(0) };
        let added = finer.len() - cut.len();
        *self = Self::new(boxed.refilled(Contents::of(finer)?)?, self.count, objective)?;
        Ok(added)
    }
}

fn each(runs: &[Run], side: usize) -> impl Iterator<Item = &Surrogate> {
    runs.iter()
        .flat_map(move |run| std::iter::repeat_n(&run.surrogates[side], run.count))
}

fn measure(runs: &[Run], constraint: &Constraint, can_sweep: bool) -> Result<Measure, ReadError> {
    let sweep = |side: usize| {
        let members: Vec<(usize, &Distribution)> = each(runs, side)
            .map(Surrogate::losses)
            .enumerate()
            .collect();
        constraint
            .as_laminar()
            .filter(|_| can_sweep)?
            .sweep(constraint.greedy_objective(), &members)
    };
    if let (Some(means), Some(edges)) = rayon::join(|| sweep(0), || sweep(1)) {
        let horizons = [
            means.mostly_settled.max(edges.mostly_settled),
            means.settled.max(edges.settled),
        ];
        return Ok(Measure {
            result: means.loss,
            error: (means.loss - edges.loss).max(0.0),
            horizons,
        });
    }
    let sampling = Sampling::default().with_work(ROUGH_WORK);
    let rough = constraint
        .expected_frugal(&each(runs, 0).collect::<Vec<_>>(), sampling)
        .map_err(ReadError::new)?;
    let horizon = any_horizon(constraint);
    let gaps = runs
        .iter()
        .map(|run| run.count as f64 * widest_gap(&run.model, constraint.objective(), horizon));
    Ok(Measure {
        result: rough.value,
        error: gaps.sum(),
        horizons: [horizon; 2],
    })
}

/// Refines `models` until their cuts move the result by little, and returns the most that is left.
pub(super) fn refine(
    models: &mut Arc<Vec<Model>>,
    constraint: &Constraint,
    can_sweep: bool,
) -> Result<f64, ReadError> {
    let objective = constraint.objective();
    let spreads = models
        .iter()
        .filter_map(|model| Some(free_cut(model)?.1.sd()));
    let Some(widest_sd) = spreads.reduce(f64::max) else {
        return Ok(0.0);
    };
    let runs: Vec<_> = models.chunk_by(PartialEq::eq).collect();
    let runs = runs
        .into_par_iter()
        .with_min_len(BATCH / 16)
        .map(|run| Run::new(run[0].clone(), run.len(), objective));
    let Ok(mut runs) = runs.collect::<Result<Vec<_>, _>>() else {
        // Solving reports the alternative that passes a limit, by its name.
        return Ok(error_under_any_constraint(models, constraint));
    };
    let has_choices = runs.iter().any(|run| run.model.has_choices());
    let (mut added, mut measured) = (0, measure(&runs, constraint, can_sweep)?);
    for _ in 0..MOST_ROUNDS {
        let Measure {
            result,
            error,
            horizons,
        } = measured;
        // A constant that is added to every value must not make the cut coarser.
        let size = result.abs().min(widest_sd * models.len() as f64);
        if error <= CUT_ERRORS[usize::from(has_choices || added > CHEAP_CELLS)] * size
            || added >= MOST_ADDED_CELLS
        {
            break;
        }
        memory::ensure(added * BYTES_PER_CELL)?;
        // Halving a cell leaves a quarter of its gap.
        let allowed = runs
            .par_iter()
            .map(|run| run.weighted_gap(objective, horizons))
            .reduce(|| 0.0, f64::max)
            / 4.0;
        let more = runs
            .par_iter_mut()
            .map(|run| run.refine(objective, horizons, allowed))
            .sum::<Result<usize, _>>()?;
        if more == 0 {
            break;
        }
        (added, measured) = (added + more, measure(&runs, constraint, can_sweep)?);
    }
    if added > 0 {
        runs.iter()
            .filter(|run| run.count > 1)
            .for_each(|run| run.model.prepare_copies());
        let refined = runs
            .into_iter()
            .flat_map(|run| std::iter::repeat_n(run.model, run.count));
        *models = Arc::new(refined.collect());
    }
    Ok(measured.error)
}
