//! Instances that suppose a change.

use std::sync::Arc;

use super::{Instance, refinement};
use crate::{Model, ReadError};

impl Instance {
    pub(super) fn with_models(&self, models: Vec<Model>) -> Result<Self, ReadError> {
        let mut models = Arc::new(models);
        let can_sweep = self.level.is_none() || self.history.is_empty();
        Ok(Self {
            cut_error: refinement::refine(&mut models, &self.constraint, can_sweep)?,
            models,
            history: Arc::default(),
            ..self.clone()
        })
    }

    /// With `model` in the place of `alternative`, or with that accepted if there is none. It is
    /// there to be solved, and has no history to go on from.
    ///
    /// # Errors
    /// If there is no such alternative, or it cannot be accepted beside the others.
    pub fn supposing(&self, alternative: usize, model: Option<Model>) -> Result<Self, ReadError> {
        let (mut supposed, mut models) = (self.clone(), self.models.to_vec());
        if model.is_none() {
            let left = self.constraint.after_accepting(&[alternative]);
            supposed.constraint = Arc::new(left.map_err(ReadError::new)?);
            supposed.accepted = [&self.accepted, &[alternative][..]].concat().into();
        }
        let unknown = || ReadError::new(cics_matroid::Error::UnknownAlternative(alternative));
        *models.get_mut(alternative).ok_or_else(unknown)? = model.unwrap_or(Model::Fixed(0.0));
        supposed.with_models(models)
    }
}
