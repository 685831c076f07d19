//! A study that outlives Ctrl-C.

use cics::{Event, Expects, Interrupt, Observation};
use pyo3::prelude::*;
use serde_json::json;

use crate::answer::{Printed, print};
use crate::error::refused;
use crate::options::Options;
use crate::problem::Problem;
use crate::{json, work};

/// Python lets one thread at a time use it.
#[pyclass(module = "cics._native")]
pub(crate) struct Study {
    study: cics::Study,
    options: Py<Options>,
    interrupt: Interrupt,
}

#[pymethods]
impl Study {
    #[new]
    fn new(py: Python<'_>, problem: &Problem, options: Py<Options>) -> PyResult<Self> {
        let (own, interrupt) = options.get().interruptible();
        let begin = || cics::Study::new(problem.0.clone(), own).map_err(refused);
        Ok(Self {
            study: work::run(py, &interrupt, begin)?,
            options,
            interrupt,
        })
    }

    /// The step, and the JSON of what the command's object leaves out.
    fn ask(&mut self, py: Python<'_>) -> PyResult<Option<(Printed, String)>> {
        let Some(step) = self.run(py, cics::Study::ask)? else {
            return Ok(None);
        };
        let expects = match step.expects {
            Expects::Nothing => None,
            Expects::Name(_) => Some("name"),
            _ => Some("number"),
        };
        let more = json!({
            "cost": step.cost,
            "value": step.value,
            "expects": expects,
            "outcomes": step.expects.names(),
        });
        Ok(Some((print(&step)?, more.to_string())))
    }

    fn answer(&mut self, py: Python<'_>) -> PyResult<Printed> {
        print(&self.run(py, |study| study.answer().cloned())?)
    }

    fn tell(&mut self, py: Python<'_>, outcome: &Bound<'_, PyAny>) -> PyResult<()> {
        let outcome = match outcome.is_none() {
            true => Observation::Nothing,
            false => json::read(outcome, "outcome")?,
        };
        self.run(py, |study| study.tell(outcome))
    }

    fn record(&mut self, py: Python<'_>, event: &Bound<'_, PyAny>) -> PyResult<()> {
        let event: Event = json::read(event, "event")?;
        self.run(py, |study| study.record(event))
    }

    /// The JSON of the event, or null.
    fn undo(&mut self, py: Python<'_>) -> PyResult<String> {
        json::text(&self.run(py, cics::Study::undo)?)
    }

    fn problem(&self, py: Python<'_>) -> Problem {
        py.detach(|| Problem(self.study.problem().clone()))
    }

    fn steps(&self) -> usize {
        self.study.problem().history.len()
    }

    fn accepted(&self) -> Vec<&str> {
        self.study.accepted()
    }

    fn warnings(&self) -> Vec<String> {
        self.study.warnings().to_vec()
    }
}

impl Study {
    fn run<T: Send>(
        &mut self,
        py: Python<'_>,
        step: impl FnOnce(&mut cics::Study) -> Result<T, cics::Error> + Send,
    ) -> PyResult<T> {
        // An interrupt cannot be taken back, and all that a study knows is in its problem.
        if self.interrupt.is_raised() {
            *self = Self::new(py, &self.problem(py), self.options.clone_ref(py))?;
        }
        work::run(py, &self.interrupt, || {
            step(&mut self.study).map_err(refused)
        })
    }
}
