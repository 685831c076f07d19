//! Checking a stated value.

use cics_core::{Distribution, Error};

use super::Value;
use crate::ReadError;
use crate::check::At;
use crate::continuous::Continuous;
use crate::limits::{BETA_PARAMETERS, MOST_POINTS, WIDEST_SPREAD};
use crate::number::{Number, Numbers};
use crate::words::shown;

impl Value {
    pub(crate) fn check(&self, at: &At<'_>) -> Result<Checked, ReadError> {
        let listed =
            |found: Result<_, Error>| found.map(Checked::Listed).map_err(|error| at.locate(error));
        let (continuous, points) = match self {
            Self::Sure(number) => return listed(Distribution::sure(at.number(number)?)),
            Self::Samples { values } => return listed(samples(check_values(at, values)?)),
            Self::Discrete {
                values,
                probabilities,
            } => {
                let values = check_values(at, values)?;
                let chances =
                    check_chances(&at.field("probabilities"), probabilities, values.len())?;
                return listed(Distribution::from_weights(values.into_iter().zip(chances)));
            }
            Self::Normal { mean, sd, points } => (
                Continuous::normal(at.field("mean").number(mean)?, at.field("sd").amount(sd)?),
                points,
            ),
            Self::Lognormal { mean, sd, points } => {
                (skewed(at, mean, sd, Continuous::lognormal)?, points)
            }
            Self::Gamma { mean, sd, points } => (skewed(at, mean, sd, Continuous::gamma)?, points),
            Self::Exponential { mean, points } => (
                Continuous::exponential(at.field("mean").positive(mean)?),
                points,
            ),
            Self::Uniform { min, max, points } => {
                let [min, max] = rising(at, [("min", min), ("max", max)])?;
                (Continuous::uniform(min, max), points)
            }
            Self::Triangular {
                min,
                mode,
                max,
                points,
            } => (
                peaked(at, [min, mode, max], Continuous::triangular)?,
                points,
            ),
            Self::Pert {
                min,
                mode,
                max,
                points,
            } => (peaked(at, [min, mode, max], Continuous::pert)?, points),
            Self::Beta {
                alpha,
                beta,
                min,
                max,
                points,
            } => {
                let (min, max) = (
                    min.clone().unwrap_or(0.into()),
                    max.clone().unwrap_or(1.into()),
                );
                let [min, max] = rising(at, [("min", &min), ("max", &max)])?;
                let (alpha, beta) = (
                    beta_parameter(&at.field("alpha"), alpha)?,
                    beta_parameter(&at.field("beta"), beta)?,
                );
                (Continuous::beta(alpha, beta, min, max), points)
            }
        };
        let points = points
            .as_ref()
            .map(|points| at.field("points").whole(points, 1, MOST_POINTS))
            .transpose()?;
        Checked::of(continuous, points).map_err(|error| at.locate(error))
    }
}

/// A value that is valid, but perhaps not yet cut.
pub(crate) enum Checked {
    Listed(Distribution),
    /// With the stated number of cells.
    Continuous(Continuous, Option<usize>),
}

impl Checked {
    pub(crate) fn of(continuous: Continuous, points: Option<usize>) -> Result<Self, Error> {
        if continuous.is_sure() {
            Distribution::sure(continuous.mean()).map(Self::Listed)
        } else {
            Ok(Self::Continuous(continuous, points))
        }
    }

    pub(crate) fn mean(&self) -> f64 {
        match self {
            Self::Listed(distribution) => distribution.mean(),
            Self::Continuous(continuous, _) => continuous.mean(),
        }
    }
}

fn check_values(at: &At<'_>, values: &Numbers) -> Result<Vec<f64>, ReadError> {
    let at = at.field("values");
    crate::memory::ensure(values.iter().len() * size_of::<f64>())
        .map_err(|error| at.locate(error))?;
    let values = at.numbers(values, |at, value| at.number(value))?;
    if values.is_empty() {
        Err(at.error("at least one value is needed"))
    } else {
        Ok(values)
    }
}

fn check_chances(at: &At<'_>, stated: &Numbers, values: usize) -> Result<Vec<f64>, ReadError> {
    let mut chances = at.numbers(stated, |at, chance| at.chance(chance))?;
    if chances.len() != values {
        return Err(at.error(format_args!(
            "this list has length {}, but the values have length {values}",
            chances.len()
        )));
    }
    at.normalize(&mut chances).map(|()| chances)
}

/// Repeats are counted first, so that they take no memory.
fn samples(mut values: Vec<f64>) -> Result<Distribution, Error> {
    values.sort_unstable_by(f64::total_cmp);
    Distribution::from_weights(
        values
            .chunk_by(|a, b| a == b)
            .map(|equal| (equal[0], equal.len() as f64)),
    )
}

fn skewed(
    at: &At<'_>,
    mean: &Number,
    sd: &Number,
    make: fn(f64, f64) -> Continuous,
) -> Result<Continuous, ReadError> {
    let (mean, at) = (at.field("mean").positive(mean)?, at.field("sd"));
    at.amount(sd)?;
    let sd = at.such_that(
        sd,
        |sd| sd <= WIDEST_SPREAD * mean,
        format_args!("at most {WIDEST_SPREAD} times the mean"),
    )?;
    Ok(make(mean, sd))
}

fn peaked(
    at: &At<'_>,
    [min, mode, max]: [&Number; 3],
    make: fn(f64, f64, f64) -> Continuous,
) -> Result<Continuous, ReadError> {
    let [min, mode, max] = rising(at, [("min", min), ("mode", mode), ("max", max)])?;
    Ok(make(min, mode, max))
}

/// The numbers of `fields`, each at least the one before.
fn rising<const N: usize>(
    at: &At<'_>,
    fields: [(&'static str, &Number); N],
) -> Result<[f64; N], ReadError> {
    let mut found = [0.0; N];
    for (position, (name, stated)) in fields.into_iter().enumerate() {
        found[position] = at.field(name).number(stated)?;
        if let Some(before) = position
            .checked_sub(1)
            .filter(|&before| found[position] < found[before])
        {
            let wanted = format!(
                "at least the {}, {}",
                fields[before].0,
                shown(found[before])
            );
            return Err(at.field(name).refuse(wanted, stated, found[position]));
        }
    }
    Ok(found)
}

fn beta_parameter(at: &At<'_>, stated: &Number) -> Result<f64, ReadError> {
    let [least, most] = BETA_PARAMETERS;
    at.such_that(
        stated,
        |number| (least..=most).contains(&number),
        format_args!("a number from {least:e} to {most:e}"),
    )
}
