//! A problem that stays on the Rust side.

use cics::problem::Number;
use cics::table::Text;
use pyo3::prelude::*;
use serde_json::json;

use crate::error::{refusal, refused};
use crate::json;
use crate::work::run_through;

#[pyclass(frozen, eq, module = "cics._native")]
#[derive(PartialEq)]
pub(crate) struct Problem(pub(crate) cics::Problem);

#[pymethods]
impl Problem {
    #[staticmethod]
    fn from_object(py: Python<'_>, data: &Bound<'_, PyAny>) -> PyResult<Self> {
        let text = json::of(data, "problem")?;
        let read = run_through(py, || Ok(cics::Problem::from_json(&text)))?;
        read.map(Self).map_err(|error| {
            // A line of this text would mean nothing to the user.
            let place = error.place().filter(|place| !place.starts_with("line "));
            refusal(place.as_deref(), error.cause())
        })
    }

    #[staticmethod]
    fn from_json(py: Python<'_>, text: &str) -> PyResult<Self> {
        run_through(py, || Self::read(text))
    }

    /// With any warning about its encoding.
    #[staticmethod]
    fn from_file(py: Python<'_>, contents: &[u8]) -> PyResult<(Self, Vec<String>)> {
        run_through(py, || {
            let text = Text::decode(contents.to_vec()).map_err(refused)?;
            let problem = Self::read(&text.with_line_feeds())?;
            Ok((problem, text.warning.into_iter().collect()))
        })
    }

    #[staticmethod]
    fn example(py: Python<'_>, name: &str) -> PyResult<Self> {
        Self::from_json(py, cics::example(name).map_err(refused)?.json)
    }

    pub(crate) fn check(&self, py: Python<'_>) -> PyResult<()> {
        run_through(py, || self.0.instance().map(drop).map_err(refused))
    }

    fn parameters(&self) -> PyResult<Vec<(&str, f64)>> {
        let names = self.0.parameters.iter().map(|own| own.0.as_str());
        let values = names.map(|name| Ok((name, self.0.parameter(name).map_err(refused)?)));
        values.collect()
    }

    fn with_parameters(&self, values: Vec<(String, Bound<'_, PyAny>)>) -> PyResult<Self> {
        let mut problem = self.0.clone();
        for (name, value) in values {
            let number: Number = json::read(&value, &name)?;
            problem.set(&name, number).map_err(refused)?;
        }
        Ok(Self(problem))
    }

    fn to_json(&self, py: Python<'_>) -> PyResult<String> {
        run_through(py, || cics::to_json(&self.0).map_err(refused))
    }

    /// What there is to show of it, with its first `most` alternatives.
    fn outline(&self, most: usize) -> PyResult<String> {
        let Self(problem) = self;
        json::text(&json!({
            "objective": problem.objective.name(),
            "description": problem.description,
            "count": problem.alternatives.len(),
            "first": problem.alternatives.iter().take(most).collect::<Vec<_>>(),
            "steps": problem.history.len(),
        }))
    }
}

impl Problem {
    fn read(text: &str) -> PyResult<Self> {
        cics::Problem::from_json(text).map(Self).map_err(refused)
    }
}
