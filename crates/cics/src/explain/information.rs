//! The results with no information, and with all of it.

use cics_core::Estimate;
use cics_matroid::Sampling;
use cics_plan::Method;
use cics_problems::Truths;

use crate::text::significant;
use crate::{Error, Options};

/// The best that can be selected now, running only what is required.
pub(super) fn without(
    truths: &Truths,
    assumptions: &mut Vec<String>,
) -> Result<Option<Estimate>, Error> {
    let Some(values) = truths.uninformed()? else {
        return Ok(None);
    };
    let (constraint, objective) = (
        truths.instance().constraint(),
        truths.instance().objective(),
    );
    let prices: Vec<_> = values
        .into_iter()
        .map(|value| objective.signed(value))
        .collect();
    let best = constraint.best_selection(&prices).map_err(Error::new)?;
    if best
        .as_ref()
        .is_some_and(|best| best.least_loss < best.loss)
    {
        assumptions.push(
            "Without information the selection is the best one found, and another may do better."
                .into(),
        );
    }
    Ok(best.map(|best| Estimate::exact(objective.signed(best.loss))))
}

/// The expected best selection if every true value were known.
pub(super) fn perfect(
    truths: &Truths,
    options: &Options,
    assumptions: &mut Vec<String>,
) -> Result<Option<Estimate>, Error> {
    let Some(informed) = truths.informed()? else {
        return Ok(None);
    };
    let (objective, error) = (informed.objective(), informed.cut_error());
    let estimate = if informed.shared_level().is_some() {
        let bound = cics_plan::solve(&informed, Method::Paper, options.seed())?
            .bound()
            .estimate;
        Estimate::new(bound.value + objective.signed(error), bound.stderr)
    } else {
        let mut values = Vec::with_capacity(informed.models().len());
        for run in informed.models().chunk_by(PartialEq::eq) {
            let value = run[0].surrogate(objective).map_err(Error::new)?;
            values.resize(values.len() + run.len(), value);
        }
        let values: Vec<_> = values.iter().collect();
        let bound = informed
            .constraint()
            .expected_best(&values, Sampling::seeded(options.seed()))
            .map_err(Error::new)?;
        if bound.relaxed {
            assumptions.push("The result with perfect information comes from a relaxation, so the true one may be worse.".into());
        }
        bound.estimate
    };
    if error > 0.0 {
        assumptions.push(format!(
            "With perfect information, the cells of continuous values can hide a gain of at most {}.",
            significant(error, 2)
        ));
    }
    Ok(Some(estimate))
}
