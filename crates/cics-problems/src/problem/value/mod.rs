//! What an alternative may be worth.

mod check;

pub(crate) use check::Checked;
use cics_core::Distribution;
use serde::Serializer;

use crate::ReadError;
use crate::json::{Form, Raw, Shape, variants};
use crate::limits::{BETA_PARAMETERS, MOST_POINTS};
use crate::number::{Number, Numbers};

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
}
