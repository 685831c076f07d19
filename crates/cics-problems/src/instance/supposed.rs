//! Instances that suppose a change. They are there to be solved, and have no history to go on from.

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

    /// With `model` in the place of `alternative`, or with that accepted if there is none.
    #[doc(hidden)]
    pub fn supposing(&self, alternative: usize, model: Option<Model>) -> Result<Self, ReadError> {
        let (mut supposed, mut models) = (self.clone(), self.models.to_vec());
        if model.is_none() {
            let left = self.constraint.after_accepting(&[alternative]);
            supposed.constraint = Arc::new(left.map_err(ReadError::new)?);
            supposed.accepted = [&self.accepted, &[alternative][..]].concat().into();
        }
        if let Some(own) = models.get_mut(alternative) {
            *own = model.unwrap_or(Model::Fixed(0.0));
        }
        supposed.with_models(models)
    }
}
