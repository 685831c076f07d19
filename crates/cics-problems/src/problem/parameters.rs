//! Naming numbers, and changing them.

use super::{Number, Problem};
use crate::ReadError;
use crate::formula::Parameters;

/// Any number of a problem may be a formula of its parameters, such as `"=1 - 2 * price"`.
impl Problem {
    /// Adds a parameter, or gives one a new value. The value may be a formula of the others.
    ///
    /// ```
    /// use cics_problems::problem::{Alternative, Problem};
    ///
    /// let mut problem = Problem::minimize([Alternative::fixed("van", "=2 * (rent + fuel)")])
    ///     .with_parameter("rent", 30)
    ///     .with_parameter("fuel", "=rent / 2");
    /// assert_eq!(problem.instance()?.models()[0].value_range().0, 90.0);
    ///
    /// problem.set("rent", 40)?;
    /// assert_eq!(problem.instance()?.models()[0].value_range().0, 120.0);
    /// assert!(problem.set("rant", 40).is_err());
    /// # Ok::<(), cics_problems::ReadError>(())
    /// ```
    #[must_use]
    pub fn with_parameter(mut self, name: impl Into<String>, value: impl Into<Number>) -> Self {
        let (name, value) = (name.into(), value.into());
        match self.parameters.iter_mut().find(|own| own.0 == name) {
            Some(own) => own.1 = value,
            None => self.parameters.push((name, value)),
        }
        self
    }

    /// Gives a parameter a new value, as `--set` does.
    ///
    /// # Errors
    /// If it has no parameter of that name.
    pub fn set(&mut self, name: &str, value: impl Into<Number>) -> Result<(), ReadError> {
        let position = self.position_of(name)?;
        self.parameters[position].1 = value.into();
        Ok(())
    }

    /// The value of a parameter, with its formula worked out.
    ///
    /// # Errors
    /// If it has no parameter of that name, or any of them has a mistake.
    pub fn parameter(&self, name: &str) -> Result<f64, ReadError> {
        Parameters::new(&self.parameters)?.value(name)
    }

    pub(crate) fn position_of(&self, name: &str) -> Result<usize, ReadError> {
        let known = self.parameters.iter().map(|own| own.0.as_str());
        let position = known.clone().position(|own| own == name);
        position.ok_or_else(|| ReadError::unknown("parameter", name, known))
    }
}
