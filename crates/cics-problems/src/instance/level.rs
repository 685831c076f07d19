//! One unseen amount that is added to the value of every box.

use cics_core::{Distribution, Error};
use cics_matroid::Constraint;

use crate::check::At;
use crate::continuous::Cut;
use crate::error::Place;
use crate::limits::LEVEL_POINTS;
use crate::problem::{Checked, Kind, Problem, Value};
use crate::{Model, ReadError};

/// What is known of a shared level, and how each box that is opened adds to that.
///
/// The estimate is by weighted least squares on the values seen less their boxes' means, with the
/// level's own distribution counted as one more observation. It never matches listed values, since
/// real observations are not listed.
///
/// ```
/// use cics_problems::problem::{Alternative, Event, Problem, Value};
///
/// let plots = Alternative::pandora("plot", 1, Value::samples([9, 11])).with_copies(2);
/// let problem = Problem::maximize([plots]).with_shared_level(Value::samples([-3, 3]));
/// let instance = problem.with_history([Event::new("plot#1", "open").with_outcome(15)]).instance()?;
/// let level = instance.shared_level().ok_or("no level")?;
/// assert!((level.evidence().estimate() - 4.5).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct SharedLevel {
    distribution: Distribution,
    evidence: Evidence,
    /// Each box's mean, and the weight of a look at it beside the level's own, which is 1.
    boxes: Vec<(f64, f64)>,
}

/// A running estimate of a [`SharedLevel`].
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct Evidence {
    estimate: f64,
    weight: f64,
}

impl Evidence {
    /// The estimate of the level.
    #[inline]
    pub fn estimate(self) -> f64 {
        self.estimate
    }
}

/// In units of `scale`, so that its square neither overflows nor vanishes.
fn variance(value: &Distribution, scale: f64) -> f64 {
    let mean = value.mean();
    value.expect(|own| ((own - mean) / scale).powi(2))
}

impl SharedLevel {
    /// Refuses what a shared level does not go with.
    pub(super) fn check_setting(
        problem: &Problem,
        top: &At<'_>,
        constraint: Constraint,
    ) -> Result<Constraint, ReadError> {
        let is_other =
            |own: &(usize, &crate::problem::Alternative)| !matches!(own.1.kind, Kind::Pandora(_));
        if let Some((position, other)) = problem.alternatives.iter().enumerate().find(is_other) {
            let cause = format!(
                "with a \"shared_level\" every alternative is a pandora box, but this is {}",
                other.kind.type_name()
            );
            return Err(ReadError::new(cause).within(Place::Alternative(&other.name, position)));
        }
        let at = top.field("constraint");
        if problem.constraint.as_ref().and_then(|own| own.exactly()) == Some(false) {
            return Err(at.field("exactly").error("a \"shared_level\" implies true"));
        } else if !constraint.is_matroid() {
            return Err(at.error(
                "a \"shared_level\" needs a matroid, so that the number selected is fixed",
            ));
        }
        constraint
            .with_exactly(true)
            .map_err(|error| at.error(error))
    }

    pub(super) fn check(at: &At<'_>, stated: &Value, models: &[Model]) -> Result<Self, ReadError> {
        let distribution = match stated.check(at)? {
            Checked::Listed(distribution) => distribution,
            Checked::Continuous(continuous, points) => {
                Cut::stated(continuous, points.unwrap_or(LEVEL_POINTS))
                    .means()
                    .map_err(|error| at.locate(error))?
            }
        };
        let scale = (distribution.max() - distribution.min()).max(f64::MIN_POSITIVE);
        let runs = models
            .chunk_by(PartialEq::eq)
            .filter_map(|run| Some((&run[0].as_box()?.contents().value, run.len())));
        let own: Vec<_> = runs
            .flat_map(|(value, count)| {
                std::iter::repeat_n((value.mean(), variance(value, scale)), count)
            })
            .collect();
        let (prior, pooled) = (
            variance(&distribution, scale),
            own.iter().map(|own| own.1).sum::<f64>() / own.len() as f64,
        );
        // A few past values say little of a box's own spread, so it is drawn halfway to that of
        // all.
        let weight = |own: f64| {
            if prior == 0.0 {
                0.0
            } else {
                prior / own.midpoint(pooled).max(prior * f64::EPSILON)
            }
        };
        Ok(Self {
            evidence: Evidence {
                estimate: distribution.mean(),
                weight: 1.0,
            },
            boxes: own
                .into_iter()
                .map(|(mean, own)| (mean, weight(own)))
                .collect(),
            distribution,
        })
    }

    /// The level once each `(box, value)` has been seen: its own shape, moved to the estimate and
    /// narrowed by the weight of the evidence.
    pub(super) fn after(&self, seen: impl Iterator<Item = (usize, f64)>) -> Result<Self, Error> {
        let evidence = seen.fold(self.evidence, |evidence, (alternative, value)| {
            self.updated(evidence, alternative, value)
        });
        let narrowing = (self.evidence.weight / evidence.weight).sqrt();
        let distribution = self
            .distribution
            .map(|own| evidence.estimate + (own - self.evidence.estimate) * narrowing)?;
        Ok(Self {
            distribution,
            evidence,
            boxes: self.boxes.clone(),
        })
    }

    /// What the level may be, given the history.
    pub fn distribution(&self) -> &Distribution {
        &self.distribution
    }

    /// What the history says of it.
    pub fn evidence(&self) -> Evidence {
        self.evidence
    }

    /// `evidence` once the box `alternative` has shown `value`, level included. O(1).
    #[inline]
    pub fn updated(&self, evidence: Evidence, alternative: usize, value: f64) -> Evidence {
        let Some(&(mean, own)) = self.boxes.get(alternative) else {
            return evidence;
        };
        let weight = evidence.weight + own;
        Evidence {
            estimate: evidence.estimate + (value - mean - evidence.estimate) * (own / weight),
            weight,
        }
    }
}
