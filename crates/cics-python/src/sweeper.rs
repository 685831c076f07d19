//! A sweep, whose points can travel as JSON.

use cics::{Interrupt, Point, Sweeps, Vary};
use pyo3::prelude::*;

use crate::answer::{Pictured, print};
use crate::error::{bug, refused};
use crate::json;
use crate::options::Options;
use crate::problem::Problem;
use crate::work::{run, run_alone};

/// A parameter, its low and high end, and the number of points unless it is the usual one.
type Range = (String, f64, f64, Option<usize>);

/// Once interrupted, it solves no more.
#[pyclass(frozen, module = "cics._native")]
pub(crate) struct Sweeper {
    problem: Py<Problem>,
    options: cics::Options,
    interrupt: Interrupt,
}

#[pymethods]
impl Sweeper {
    #[new]
    fn new(problem: Py<Problem>, options: &Options) -> Self {
        let (options, interrupt) = options.interruptible();
        Self {
            problem,
            options,
            interrupt,
        }
    }

    /// The parameter and its value at each point.
    fn settings(&self, py: Python<'_>, ranges: Vec<Range>) -> PyResult<Vec<(String, f64)>> {
        let (problem, varied) = (self.problem.get(), varied(ranges));
        let settings = Sweeps::settings(&problem.0, &varied).map_err(refused)?;
        problem.check(py)?;
        Ok(settings
            .into_iter()
            .map(|own| (own.0.into(), own.1))
            .collect())
    }

    fn point(&self, py: Python<'_>, parameter: &str, at: f64) -> PyResult<String> {
        run_alone(py, &self.interrupt, || {
            let point = Point::new(&self.problem.get().0, parameter, at, &self.options);
            json::text(&point.map_err(refused)?)
        })
    }

    /// The answer and its page. Without `points`, they are worked out here.
    fn finish(
        &self,
        py: Python<'_>,
        ranges: Vec<Range>,
        points: Option<Vec<String>>,
        title: Option<&str>,
    ) -> PyResult<Pictured> {
        let (problem, varied) = (&self.problem.get().0, varied(ranges));
        run(py, &self.interrupt, || {
            let swept = match points {
                None => cics::sweep(problem, &self.options, &varied),
                Some(points) => {
                    let points = points.iter().map(|point| serde_json::from_str(point));
                    let points = points.collect::<Result<_, _>>().map_err(bug)?;
                    Sweeps::assemble(problem, &self.options, &varied, points)
                }
            };
            let swept = swept.map_err(refused)?;
            Ok((print(&swept)?, swept.page(title).map_err(bug)?))
        })
    }

    /// Ends the points that other threads are solving.
    fn interrupt(&self) {
        self.interrupt.raise();
    }
}

fn varied(ranges: Vec<Range>) -> Vec<Vary> {
    let vary = |(parameter, low, high, points): Range| {
        let usual = Vary::new(parameter, low, high);
        points.into_iter().fold(usual, Vary::with_points)
    };
    ranges.into_iter().map(vary).collect()
}
