//! The value inside a box or on a scale.

use cics_core::{Distribution, Error};

use super::{Draft, Model};
use crate::ReadError;
use crate::check::At;
use crate::continuous::Cut;
use crate::problem::{Checked, Value};
use crate::shared::Shared;

/// Listed values, and the cut that they stand for if the true value is continuous.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Contents {
    pub(crate) value: Distribution,
    pub(crate) cut: Option<Shared<Cut>>,
}

/// A family whose alternatives hold one value, which can be cut more finely.
pub(crate) trait Boxed {
    fn contents(&self) -> &Contents;

    /// The least that a look at the value costs.
    fn least_cost(&self) -> f64;

    /// The same alternative with another value.
    fn refilled(&self, contents: Contents) -> Result<Model, Error>;
}

impl From<Distribution> for Contents {
    fn from(value: Distribution) -> Self {
        Self { value, cut: None }
    }
}

impl Contents {
    pub(crate) fn of(cut: Cut) -> Result<Self, Error> {
        Ok(Self {
            value: cut.means()?,
            cut: Some(Shared::new(cut)),
        })
    }

    /// With `few`, a continuous value starts from a few cells. Looks at it can be had for `costs`.
    pub(super) fn cut(value: Checked, few: bool, costs: &[f64]) -> Result<Self, Error> {
        match value {
            Checked::Listed(value) => Ok(value.into()),
            Checked::Continuous(continuous, Some(points)) => {
                Self::of(Cut::stated(continuous, points))
            }
            Checked::Continuous(continuous, None) => Self::of(Cut::first(continuous, few, costs)),
        }
    }

    pub(super) fn shifted(&self, by: f64) -> Result<Self, Error> {
        match &self.cut {
            Some(cut) => Self::of(cut.shifted(by)),
            None => self.value.map(|value| value + by).map(Self::from),
        }
    }

    /// The cut, unless there is none or the user has fixed it.
    pub(crate) fn free_cut(&self) -> Option<&Cut> {
        self.cut.as_deref().filter(|cut| !cut.is_stated)
    }

    pub(super) fn range(&self) -> (f64, f64) {
        (self.value.min(), self.value.max())
    }

    /// The value, if no other is possible.
    pub(super) fn only(&self) -> Option<f64> {
        (self.value.atoms().len() == 1).then(|| self.value.min())
    }

    /// The draft of a box with the field `value`, at which looks can be had for `costs`.
    pub(super) fn draft<const N: usize>(
        at: &At<'_>,
        value: &Value,
        costs: [f64; N],
        make: impl FnOnce(Self) -> Result<Model, Error> + Send + 'static,
    ) -> Result<Draft, ReadError> {
        match value.check(&at.field("value"))? {
            Checked::Listed(value) => make(value.into())
                .map(Draft::Ready)
                .map_err(|error| at.locate(error)),
            Checked::Continuous(continuous, points) => Ok(Draft::Waiting {
                size: points.unwrap_or_else(|| continuous.usual_points()),
                can_shrink: points.is_none(),
                expand: Box::new(move |few| {
                    make(Self::cut(
                        Checked::Continuous(continuous, points),
                        few,
                        &costs,
                    )?)
                }),
            }),
        }
    }
}
