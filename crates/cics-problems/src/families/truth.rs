//! What an alternative is really worth. Its model keeps only means, since only they decide a step.

use cics_core::{Distribution, Error, Hidden, Objective, Process, Random, State};

use super::noisy::Beliefs;
use super::{Contents, Kind, Model, Pandora, stages};
use crate::ReadError;
use crate::check::At;
use crate::problem::Value;

/// What the problem says of an alternative and its model leaves out.
pub(crate) enum Secret {
    /// That of a fixed alternative, or of a pipeline that has passed.
    Value(Contents),
    Beliefs(Beliefs),
}

impl Kind {
    /// With `few`, a continuous value gets only a few cells.
    pub(crate) fn secret(
        &self,
        at: &At<'_>,
        model: &Model,
        few: bool,
    ) -> Result<Option<Secret>, ReadError> {
        let spread = |value: &Value| match value {
            Value::Sure(_) => Ok(None),
            _ => Ok(Some(Secret::Value(Contents::cut(
                value.check(at)?,
                few,
                &[],
            )?))),
        };
        match (self, model) {
            (Self::Fixed(stated), _) => spread(&stated.value),
            (Self::Stages(stated), _) => spread(&stated.value),
            (Self::NoisyTests(stated), Model::Explicit(tests)) => Ok(Some(Secret::Beliefs(
                Beliefs::new(stated.bayes(at)?, tests),
            ))),
            _ => Ok(None),
        }
    }
}

/// A model with its secret.
#[derive(Clone, Copy)]
pub(crate) struct Truth<'a> {
    pub(crate) model: &'a Model,
    pub(crate) secret: Option<&'a Secret>,
}

impl Truth<'_> {
    /// What selecting it gives, required costs included, to one who knows everything. An MDP does
    /// not say which of its actions only inform, and so has no answer.
    fn revealed(self, objective: Objective, few: bool) -> Result<Option<Contents>, Error> {
        let opened = |inner: &Pandora| inner.at_its_cost(objective);
        let value = match self.secret {
            Some(Secret::Value(contents)) => Some(contents),
            Some(Secret::Beliefs(_)) | None => None,
        };
        Ok(Some(match (self.model, self.secret) {
            (Model::Fixed(mean), _) => value.cloned().unwrap_or(Distribution::sure(*mean)?.into()),
            (Model::Pandora(inner), _) => opened(inner)?,
            (Model::PartialInspection(inner), _) => opened(inner.as_pandora())?,
            (Model::OptionalInspection(_) | Model::WeighingScale(_), _) => {
                return Ok(self.model.as_box().map(|own| own.contents().clone()));
            }
            (Model::Arm(arm), _) => Contents::cut(arm.true_worth()?, few, &[])?,
            (Model::Explicit(tests), Some(Secret::Beliefs(beliefs))) => {
                beliefs.revealed(tests.start(), objective)?.into()
            }
            (Model::Explicit(pipeline), _) if self.model.kind() == stages::KIND => {
                stages::endings(pipeline, value.map(|own| &own.value), objective)?.into()
            }
            (Model::Explicit(_), _) => return Ok(None),
        }))
    }

    /// A box that shows all that is [`revealed`](Self::revealed), for free.
    pub(crate) fn informed(self, objective: Objective, few: bool) -> Result<Option<Model>, Error> {
        if let (Model::Fixed(_), None) = (self.model, self.secret) {
            return Ok(Some(self.model.clone()));
        }
        self.revealed(objective, few)?
            .map(Pandora::free)
            .transpose()
    }

    /// The mean result of selecting it now, and running only what is required.
    pub(crate) fn uninformed(self, objective: Objective) -> Result<Option<f64>, Error> {
        let start = self.model.start();
        Ok(match (self.model, self.secret) {
            (Model::Explicit(tests), Some(Secret::Beliefs(beliefs))) => {
                Some(beliefs.uninformed(tests, objective))
            }
            (Model::Explicit(_), _) | (Model::Pandora(_) | Model::PartialInspection(_), _) => {
                self.revealed(objective, true)?.map(|own| own.value.mean())
            }
            _ => self.model.accept_value(start),
        })
    }

    /// Draws what accepting in `state` really gives.
    pub(crate) fn draw(
        self,
        state: State,
        hidden: &mut Hidden,
        random: &mut Random,
    ) -> Option<f64> {
        let mean = self.model.accept_hidden(state, hidden, random)?;
        Some(match (self.model, self.secret) {
            (Model::Explicit(pipeline), Some(Secret::Value(_)))
                if !stages::has_passed(pipeline, state) =>
            {
                mean
            }
            (_, Some(Secret::Value(contents))) => contents.value.sample(random.uniform()),
            (Model::Explicit(tests), Some(Secret::Beliefs(beliefs))) => {
                beliefs.draw(tests, state, random)?
            }
            (Model::OptionalInspection(inner), _) if state == inner.start() => {
                inner.as_pandora().value().sample(random.uniform())
            }
            (Model::WeighingScale(scale), _) => scale.draw(state, random)?,
            _ => mean,
        })
    }
}
