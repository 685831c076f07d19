use cics_core::Objective;
use cics_matroid::Constraint;

use crate::{Model, ReadError};

/// Some named alternatives and a constraint: one decision problem.
///
/// An instance read from a file is what its history has left.
#[derive(Clone)]
pub struct Instance {
    pub(crate) names: Vec<String>,
    pub(crate) models: Vec<Model>,
    pub(crate) constraint: Constraint,
    pub(crate) description: Option<String>,
    pub(crate) accepted: Vec<usize>,
    pub(crate) warnings: Vec<String>,
}

impl Instance {
    /// From `(name, model)` pairs, in the order in which `constraint` numbers them.
    ///
    /// # Errors
    /// If the constraint is for a different number of alternatives.
    pub fn new(
        alternatives: impl IntoIterator<Item = (String, Model)>,
        constraint: Constraint,
    ) -> Result<Self, cics_matroid::Error> {
        let (names, models): (Vec<_>, Vec<_>) = alternatives.into_iter().unzip();
        if models.len() != constraint.size() {
            return Err(cics_matroid::Error::Size {
                found: models.len(),
                expected: constraint.size(),
            });
        }
        Ok(Self {
            names,
            models,
            constraint,
            description: None,
            accepted: Vec::new(),
            warnings: Vec::new(),
        })
    }

    /// Reads an instance file, and applies its history. [`schema`](crate::schema) describes the
    /// format.
    ///
    /// # Errors
    /// The first mistake, with its place. Sizes are checked before anything is expanded.
    pub fn from_json(text: &str) -> Result<Self, ReadError> {
        crate::file::read(text)
    }

    /// The alternatives' names.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The alternatives.
    pub fn models(&self) -> &[Model] {
        &self.models
    }

    /// What may be selected.
    pub fn constraint(&self) -> &Constraint {
        &self.constraint
    }

    /// Whether selected values are paid or earned.
    pub fn objective(&self) -> Objective {
        self.constraint.objective()
    }

    /// The file's own words about itself.
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// The alternatives that the history has accepted. Each is left as a fixed 0 that no policy
    /// takes.
    pub fn accepted(&self) -> &[usize] {
        &self.accepted
    }

    /// What was odd about the file but could be read, each with its place.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
