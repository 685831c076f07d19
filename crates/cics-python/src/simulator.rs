//! A simulation whose parts travel as bytes.

use cics::{Interrupt, Part};
use pyo3::prelude::*;

use crate::answer::{Printed, print};
use crate::error::{bug, refused};
use crate::options::Options;
use crate::problem::Problem;
use crate::work::{run, run_alone};

/// Once interrupted, it plays no more.
#[pyclass(frozen, module = "cics._native")]
pub(crate) struct Simulator {
    simulator: cics::Simulator,
    interrupt: Interrupt,
}

#[pymethods]
impl Simulator {
    #[classattr]
    const BLOCK: u64 = Part::BLOCK;

    #[new]
    fn new(py: Python<'_>, problem: &Problem, options: &Options) -> PyResult<Self> {
        let (options, interrupt) = options.interruptible();
        let plan = || cics::Simulator::new(&problem.0, &options).map_err(refused);
        Ok(Self {
            simulator: run(py, &interrupt, plan)?,
            interrupt,
        })
    }

    #[getter]
    fn trials(&self) -> u64 {
        self.simulator.trials()
    }

    fn play(&self, py: Python<'_>, start: u64, end: u64) -> PyResult<Vec<u8>> {
        run_alone(py, &self.interrupt, || {
            let part = self.simulator.play(start..end).map_err(refused)?;
            postcard::to_allocvec(&part).map_err(bug)
        })
    }

    fn finish(&self, py: Python<'_>, parts: &Bound<'_, PyAny>) -> PyResult<Printed> {
        let mut parts = parts
            .try_iter()?
            .map(|part| postcard::from_bytes::<Part>(part?.extract()?).map_err(bug));
        let mut sum = parts.next().ok_or_else(|| bug("there are no parts"))??;
        for part in parts {
            sum.append(part?).map_err(bug)?;
        }
        run(py, &self.interrupt, || {
            print(&self.simulator.finish(sum).map_err(refused)?)
        })
    }

    /// Ends the parts that other threads are playing.
    fn interrupt(&self) {
        self.interrupt.raise();
    }
}
