//! Reading a distribution.

use cics_core::{Distribution, Error};

use super::format::DISTRIBUTIONS;
use super::json::Json;
use super::node::Node;
use super::{ReadError, shown};
use crate::continuous::Continuous;

const MOST_POINTS: usize = 1_000_000;
/// The most that a lognormal's sd may be, in means.
const WIDEST_LOGNORMAL: f64 = 1000.0;

/// A distribution that is valid, but perhaps not yet expanded.
pub(super) enum Value {
    Discrete(Distribution),
    Continuous(Continuous, Option<usize>),
}

impl Value {
    pub(super) fn read(node: &Node<'_, '_>) -> Result<Self, ReadError> {
        let discrete = |pairs: &mut dyn Iterator<Item = (f64, f64)>| {
            Distribution::from_weights(pairs)
                .map(Self::Discrete)
                .map_err(|error| node.locate(error))
        };
        let kind = match node.json {
            Json::Object(_) => node.variant(DISTRIBUTIONS)?,
            Json::List(_) => {
                return Err(node.expected(
                    "a number, or an object such as {\"type\": \"samples\", \"values\": [1, 2]}",
                ));
            }
            _ => return discrete(&mut [(node.number()?, 1.0)].into_iter()),
        };
        if let Some(listed) = node.optional("values") {
            let values = listed.list(|value| value.number())?;
            if values.is_empty() {
                return Err(listed.error("at least one value is needed"));
            } else if kind == "samples" {
                return discrete(&mut values.into_iter().map(|value| (value, 1.0)));
            }
            let listed = node.field("probabilities")?;
            let mut chances = listed.list(|chance| chance.amount())?;
            if chances.len() != values.len() {
                return Err(listed.error(format_args!(
                    "this list has length {}, but the values have length {}",
                    chances.len(),
                    values.len()
                )));
            }
            listed.normalize(&mut chances)?;
            return discrete(&mut values.into_iter().zip(chances));
        }
        let points = node
            .optional("points")
            .map(|points| points.whole(1, MOST_POINTS))
            .transpose()?;
        Ok(Self::Continuous(continuous(node, kind)?, points))
    }

    /// How many values expanding will make.
    pub(super) fn expansion(&self) -> usize {
        match self {
            Self::Discrete(_) => 0,
            Self::Continuous(shape, points) => points.unwrap_or_else(|| shape.usual_points()),
        }
    }

    pub(super) fn expand(self) -> Result<Distribution, Error> {
        match self {
            Self::Discrete(distribution) => Ok(distribution),
            Self::Continuous(shape, points) => shape.discretize(points),
        }
    }
}

fn continuous(node: &Node<'_, '_>, kind: &str) -> Result<Continuous, ReadError> {
    let positive_mean = || {
        let mean = node.field("mean")?;
        Some(mean.number()?)
            .filter(|&mean| mean > 0.0)
            .ok_or_else(|| mean.expected("more than 0"))
    };
    let at_least = |field: &'static str, lower: &'static str| {
        let (own, least) = (node.field(field)?, node.field(lower)?.number()?);
        let wanted = || own.expected(format_args!("at least the {lower}, {}", shown(least)));
        Some(own.number()?)
            .filter(|&number| number >= least)
            .ok_or_else(wanted)
    };
    Ok(match kind {
        "normal" => Continuous::normal(node.field("mean")?.number()?, node.field("sd")?.amount()?),
        "lognormal" => {
            let (mean, sd) = (positive_mean()?, node.field("sd")?);
            if sd.amount()? > WIDEST_LOGNORMAL * mean {
                return Err(sd.expected(format_args!("at most {WIDEST_LOGNORMAL} times the mean")));
            }
            Continuous::lognormal(mean, sd.amount()?)
        }
        "uniform" => Continuous::uniform(node.field("min")?.number()?, at_least("max", "min")?),
        "triangular" => Continuous::triangular(
            node.field("min")?.number()?,
            at_least("mode", "min")?,
            at_least("max", "mode")?,
        ),
        "exponential" => Continuous::exponential(positive_mean()?),
        _ => return Err(node.error("\"values\" is missing")),
    })
}
