//! What an alternative may be worth.

use cics_core::{Distribution, Error};
use serde::Serializer;

use crate::ReadError;
use crate::check::At;
use crate::continuous::Continuous;
use crate::json::{Form, Raw, Shape, variants};
use crate::limits::{BETA_PARAMETERS, MOST_POINTS, WIDEST_SPREAD};
use crate::number::{Number, Numbers};
use crate::words::shown;

const VALUES: Shape = Shape::Filled(&Shape::List(&Shape::Number));
const POINTS: Shape = Shape::Whole(1, MOST_POINTS);
const BETA_PARAMETER: Shape = Shape::Between(BETA_PARAMETERS[0], BETA_PARAMETERS[1]);

variants! {
    /// A sure value or a distribution. Any number converts into a sure one.
    ///
    /// A continuous distribution is cut into cells that are fine enough to move the result by less
    /// than 0.1%, unless [`with_points`](Self::with_points) sets their number.
    ///
    /// ```
    /// use cics_problems::problem::Value;
    ///
    /// let quote = Value::discrete([(60, "30%"), (85, "rest")]);
    /// let json = r#"{"type":"discrete","values":[60,85],"probabilities":["30%","rest"]}"#;
    /// assert_eq!(serde_json::to_string(&quote)?, json);
    /// # Ok::<(), serde_json::Error>(())
    /// ```
    pub enum Value {
        /// A known value.
        Sure(Number),
        /// Some values with their probabilities.
        "discrete" => Discrete {
            /// The values, in any order.
            values: Numbers = required(VALUES),
            /// One for each value, with a sum of 1.
            probabilities: Numbers = required(Shape::Filled(&Shape::List(&Shape::Chance))),
        },
        /// Equally likely values.
        "samples" => Samples {
            /// The values, in any order.
            values: Numbers = required(VALUES),
        },
        /// A normal distribution.
        "normal" => Normal {
            /// The mean.
            mean: Number = required(Shape::Number),
            /// The standard deviation.
            sd: Number = required(Shape::Amount),
            /// How many cells stand for it.
            points: Option<Number> = optional(POINTS),
        },
        /// A distribution whose logarithm is normal.
        "lognormal" => Lognormal {
            /// The mean of the value itself.
            mean: Number = required(Shape::Positive),
            /// The standard deviation of the value itself.
            sd: Number = required(Shape::Amount),
            /// How many cells stand for it.
            points: Option<Number> = optional(POINTS),
        },
        /// Every value of a range alike.
        "uniform" => Uniform {
            /// The least value.
            min: Number = required(Shape::Number),
            /// The greatest value.
            max: Number = required(Shape::Number),
            /// How many cells stand for it.
            points: Option<Number> = optional(POINTS),
        },
        /// A density that rises and falls in straight lines.
        "triangular" => Triangular {
            /// The least value.
            min: Number = required(Shape::Number),
            /// The likeliest value.
            mode: Number = required(Shape::Number),
            /// The greatest value.
            max: Number = required(Shape::Number),
            /// How many cells stand for it.
            points: Option<Number> = optional(POINTS),
        },
        /// An exponential distribution.
        "exponential" => Exponential {
            /// The mean.
            mean: Number = required(Shape::Positive),
            /// How many cells stand for it.
            points: Option<Number> = optional(POINTS),
        },
        /// A beta distribution, stretched over a range.
        "beta" => Beta {
            /// The parameter that draws it toward the greatest value.
            alpha: Number = required(BETA_PARAMETER),
            /// The parameter that draws it toward the least value.
            beta: Number = required(BETA_PARAMETER),
            /// The least value; 0 by default.
            min: Option<Number> = optional(Shape::Number),
            /// The greatest value; 1 by default.
            max: Option<Number> = optional(Shape::Number),
            /// How many cells stand for it.
            points: Option<Number> = optional(POINTS),
        },
        /// A gamma distribution.
        "gamma" => Gamma {
            /// The mean.
            mean: Number = required(Shape::Positive),
            /// The standard deviation.
            sd: Number = required(Shape::Amount),
            /// How many cells stand for it.
            points: Option<Number> = optional(POINTS),
        },
        /// The beta distribution of a three-point estimate, with mean (min + 4 mode + max) / 6.
        "pert" => Pert {
            /// The least value.
            min: Number = required(Shape::Number),
            /// The likeliest value.
            mode: Number = required(Shape::Number),
            /// The greatest value.
            max: Number = required(Shape::Number),
            /// How many cells stand for it.
            points: Option<Number> = optional(POINTS),
        },
    }
}

impl<N: Into<Number>> From<N> for Value {
    fn from(number: N) -> Self {
        Self::Sure(number.into())
    }
}

impl From<&Distribution> for Value {
    fn from(distribution: &Distribution) -> Self {
        Self::discrete(distribution.pairs())
    }
}

impl Value {
    pub(crate) const SHAPE: Shape = Shape::Either(
        &Shape::Number,
        &Shape::Tagged("distribution", &[], Self::VARIANTS),
    );

    /// From `(value, probability)` pairs.
    pub fn discrete(
        pairs: impl IntoIterator<Item = (impl Into<Number>, impl Into<Number>)>,
    ) -> Self {
        let (values, probabilities): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
        Self::Discrete {
            values: values.into_iter().collect(),
            probabilities: probabilities.into_iter().collect(),
        }
    }

    /// Equally likely values, such as past observations.
    pub fn samples(values: impl IntoIterator<Item = impl Into<Number>>) -> Self {
        Self::Samples {
            values: values.into_iter().collect(),
        }
    }

    /// A normal distribution.
    pub fn normal(mean: impl Into<Number>, sd: impl Into<Number>) -> Self {
        Self::Normal {
            mean: mean.into(),
            sd: sd.into(),
            points: None,
        }
    }

    /// A lognormal distribution, by the mean and sd of the value itself.
    pub fn lognormal(mean: impl Into<Number>, sd: impl Into<Number>) -> Self {
        Self::Lognormal {
            mean: mean.into(),
            sd: sd.into(),
            points: None,
        }
    }

    /// A uniform distribution.
    pub fn uniform(min: impl Into<Number>, max: impl Into<Number>) -> Self {
        Self::Uniform {
            min: min.into(),
            max: max.into(),
            points: None,
        }
    }

    /// A triangular distribution.
    pub fn triangular(
        min: impl Into<Number>,
        mode: impl Into<Number>,
        max: impl Into<Number>,
    ) -> Self {
        Self::Triangular {
            min: min.into(),
            mode: mode.into(),
            max: max.into(),
            points: None,
        }
    }

    /// An exponential distribution.
    pub fn exponential(mean: impl Into<Number>) -> Self {
        Self::Exponential {
            mean: mean.into(),
            points: None,
        }
    }

    /// A beta distribution from 0 to 1.
    pub fn beta(alpha: impl Into<Number>, beta: impl Into<Number>) -> Self {
        Self::Beta {
            alpha: alpha.into(),
            beta: beta.into(),
            min: None,
            max: None,
            points: None,
        }
    }

    /// A beta distribution from `min` to `max`.
    pub fn beta_between(
        alpha: impl Into<Number>,
        beta: impl Into<Number>,
        min: impl Into<Number>,
        max: impl Into<Number>,
    ) -> Self {
        Self::Beta {
            alpha: alpha.into(),
            beta: beta.into(),
            min: Some(min.into()),
            max: Some(max.into()),
            points: None,
        }
    }

    /// A gamma distribution.
    pub fn gamma(mean: impl Into<Number>, sd: impl Into<Number>) -> Self {
        Self::Gamma {
            mean: mean.into(),
            sd: sd.into(),
            points: None,
        }
    }

    /// The PERT distribution of a three-point estimate.
    pub fn pert(min: impl Into<Number>, mode: impl Into<Number>, max: impl Into<Number>) -> Self {
        Self::Pert {
            min: min.into(),
            mode: mode.into(),
            max: max.into(),
            points: None,
        }
    }

    /// Cuts a continuous distribution into `count` cells, and makes that the problem. Any other
    /// value needs no cells, and stays as it is.
    #[must_use]
    pub fn with_points(mut self, count: impl Into<Number>) -> Self {
        match &mut self {
            Self::Sure(_) | Self::Discrete { .. } | Self::Samples { .. } => {}
            Self::Normal { points, .. }
            | Self::Lognormal { points, .. }
            | Self::Uniform { points, .. }
            | Self::Triangular { points, .. }
            | Self::Exponential { points, .. }
            | Self::Beta { points, .. }
            | Self::Gamma { points, .. }
            | Self::Pert { points, .. } => *points = Some(count.into()),
        }
        self
    }

    fn read_plain(raw: Raw<'_>) -> Result<Number, ReadError> {
        if raw.is_list() {
            return Err(raw.expected(
                "a number, or an object such as {\"type\": \"samples\", \"values\": [1, 2]}",
            ));
        }
        Number::read(raw)
    }

    fn write_plain<S: Serializer>(number: &Number, out: S) -> Result<S::Ok, S::Error> {
        number.write(out)
    }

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
        if continuous.is_sure() {
            listed(Distribution::sure(continuous.mean()))
        } else {
            Ok(Checked::Continuous(continuous, points))
        }
    }
}

/// A value that is valid, but perhaps not yet cut.
pub(crate) enum Checked {
    Listed(Distribution),
    /// With the stated number of cells.
    Continuous(Continuous, Option<usize>),
}

impl Checked {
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
            return Err(at.field(name).expected(wanted, stated));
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
