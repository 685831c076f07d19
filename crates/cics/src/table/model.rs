//! From observations to a problem.

use cics_problems::memory;

use super::effects::Effects;
use super::number::mean;
use super::observed::Observation;
use super::options::{Cost, Form};
use super::{Family, ImportOptions, arms};
use crate::limits::table::{BYTES_PER_NAME, FIT_WORK};
use crate::problem::Number;
use crate::text::short;
use crate::{Alternative, Constraint, Error, Problem, Value};

/// The values of each of `count` alternatives, in order.
pub(super) fn grouped(observed: &[Observation], count: usize) -> Result<Vec<Vec<f64>>, Error> {
    memory::ensure(observed.len() * 2 * size_of::<f64>() + count * BYTES_PER_NAME)?;
    let mut sizes = vec![0; count];
    for own in observed {
        sizes[own.alternative as usize] += 1;
    }
    let mut groups: Vec<_> = sizes.into_iter().map(Vec::with_capacity).collect();
    for own in observed {
        groups[own.alternative as usize].push(own.value);
    }
    Ok(groups)
}

/// One observation for each case and alternative, in that order: the mean of its repeats.
pub(super) fn averaged(observed: &[Observation]) -> Result<Vec<Observation>, Error> {
    memory::ensure(3 * size_of_val(observed))?;
    let key = |own: &Observation| (own.case, own.alternative);
    let mut sorted = observed.to_vec();
    sorted.sort_by_key(key);
    let average = |repeats: &[Observation]| {
        Some(Observation {
            value: mean(repeats.iter().map(|own| own.value))?,
            ..repeats[0]
        })
    };
    Ok(sorted
        .chunk_by(|a, b| key(a) == key(b))
        .filter_map(average)
        .collect())
}

/// The values of a problem, before its alternatives are chosen.
pub(super) struct Model {
    /// For each alternative; empty if it has none.
    pub(super) values: Vec<Vec<f64>>,
    /// Of the cases, if they are paired.
    pub(super) effects: Option<Effects>,
}

impl Model {
    pub(super) fn independent(
        observed: &[Observation],
        alternatives: usize,
    ) -> Result<Self, Error> {
        Ok(Self {
            values: grouped(observed, alternatives)?,
            effects: None,
        })
    }

    /// Takes its case's effect from each value. Repeats must be [`averaged`].
    pub(super) fn paired(
        mut observed: Vec<Observation>,
        alternatives: usize,
        cases: usize,
    ) -> Result<Self, Error> {
        memory::ensure(size_of_val(&observed[..]) + (alternatives + cases) * BYTES_PER_NAME / 4)?;
        let effects = Effects::fit(&observed, alternatives, cases, FIT_WORK);
        for own in &mut observed {
            own.value -= effects.cases[own.case as usize].unwrap_or_default();
        }
        Ok(Self {
            values: grouped(&observed, alternatives)?,
            effects: Some(effects),
        })
    }

    /// Selects among the alternatives that have values and a cost.
    pub(super) fn problem(
        self,
        names: &[String],
        costs: &[Option<f64>],
        options: &ImportOptions,
    ) -> Result<Problem, Error> {
        let needs_noise = matches!(options.family, Family::NormalArm(_));
        let noise = if needs_noise {
            arms::pooled_variance(&self.values)?
        } else {
            0.0
        };
        let parts = names.iter().zip(costs).zip(self.values);
        let alternatives =
            parts
                .filter(|(_, values)| !values.is_empty())
                .filter_map(|((name, cost), values)| {
                    Some(alternative(name, (*cost)?, values, noise, options))
                });
        let mut problem = Problem::new(options.objective, alternatives);
        if let (Some(name), Some(Cost::Each(cost))) = (&options.cost_parameter, &options.cost) {
            problem = problem.with_parameter(name, *cost);
        }
        let mut select = options.select;
        if self.effects.is_some() {
            select = select.min(problem.alternatives.len());
        }
        let problem = problem.with_constraint(Constraint::uniform(select));
        Ok(match self.effects {
            Some(effects) => {
                problem.with_shared_level(Value::samples(effects.cases.into_iter().flatten()))
            }
            None => problem,
        })
    }
}

/// What a look at each of `count` alternatives costs, given the cells of the cost column.
pub(super) fn costs(
    cells: &[Observation],
    count: usize,
    options: &ImportOptions,
) -> Result<Vec<Option<f64>>, Error> {
    let rate = options.cost_rate.unwrap_or(1.0);
    let cost = |cells: Vec<f64>| match options.cost {
        Some(Cost::Each(cost)) => Some(cost),
        Some(Cost::Column(_)) => Some(rate * mean(cells)?),
        None => Some(0.0),
    };
    Ok(grouped(cells, count)?.into_iter().map(cost).collect())
}

/// Each alternative of a table of estimates needs one full row. `place` names a line.
pub(super) fn check_estimates(
    observed: &[Observation],
    names: &[String],
    options: &ImportOptions,
    place: impl Fn(usize) -> String,
) -> Result<(), Error> {
    let mut lines = vec![None; names.len()];
    for row in observed.chunk_by(|a, b| a.case == b.case) {
        let (alternative, line) = (row[0].alternative as usize, row[0].case as usize);
        let cause = if row.len() < options.values.len() {
            "lacks one of its estimates; fill it in".into()
        } else if let Some(first) = lines[alternative].replace(line) {
            format!(
                "has estimates on {} too; keep one row, perhaps with --where",
                place(first)
            )
        } else {
            continue;
        };
        return Err(Error::at(
            place(line),
            format_args!("\"{}\" {cause}", short(&names[alternative])),
        ));
    }
    Ok(())
}

/// `noise` is the variance of a trial over all normal arms.
fn alternative(
    name: &str,
    cost: f64,
    values: Vec<f64>,
    noise: f64,
    options: &ImportOptions,
) -> Alternative {
    let named = options.cost_parameter.as_ref();
    let cost = named.map_or(Number::from(cost), |name| format!("={name}").into());
    let value = || match (options.form, &values[..]) {
        (Form::Normal, &[mean, sd]) => Value::normal(mean, sd),
        (Form::Pert, &[low, mode, high]) => Value::pert(low, mode, high),
        _ => Value::samples(values.iter().copied()),
    };
    if let Form::Counts(sampling) = options.form {
        return sampling.bernoulli_arm(name, cost, &values);
    }
    match options.family {
        Family::Pandora => Alternative::pandora(name, cost, value()),
        Family::OptionalInspection => Alternative::optional_inspection(name, cost, value()),
        Family::PartialInspection(peek) => {
            Alternative::partial_inspection(name, cost, peek, value())
        }
        Family::WeighingScale => Alternative::weighing_scale(name, cost, value()),
        Family::Fixed => Alternative::fixed(name, value()),
        Family::NormalArm(sampling) => sampling.normal_arm(name, cost, &values, noise),
    }
}
