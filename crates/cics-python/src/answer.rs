//! A problem in, an answer out.

use std::fmt::Display;

use pyo3::prelude::*;
use serde::Serialize;
use serde_json::json;

use crate::error::refused;
use crate::options::Options;
use crate::problem::Problem;
use crate::{json, work};

/// An answer as the command prints it: with `--json`, and without.
pub(crate) type Printed = (String, String);

/// The same, with a page or a graph of it.
pub(crate) type Pictured = (Printed, String);

pub(crate) fn print(answer: &(impl Serialize + Display)) -> PyResult<Printed> {
    Ok((json::text(answer)?, answer.to_string()))
}

pub(crate) fn answer<T: Serialize + Display>(
    py: Python<'_>,
    options: &Options,
    find: impl FnOnce(&cics::Options) -> Result<T, cics::Error> + Send,
) -> PyResult<Printed> {
    let (options, interrupt) = options.interruptible();
    work::run(py, &interrupt, || print(&find(&options).map_err(refused)?))
}

#[pyfunction]
pub(crate) fn solve(py: Python<'_>, problem: &Problem, options: &Options) -> PyResult<Printed> {
    answer(py, options, |options| cics::solve(&problem.0, options))
}

#[pyfunction]
pub(crate) fn exact(py: Python<'_>, problem: &Problem, options: &Options) -> PyResult<Printed> {
    answer(py, options, |options| cics::exact(&problem.0, options))
}

#[pyfunction]
pub(crate) fn inspect(py: Python<'_>, problem: &Problem, options: &Options) -> PyResult<Printed> {
    answer(py, options, |options| cics::inspect(&problem.0, options))
}

#[pyfunction]
pub(crate) fn simulate(py: Python<'_>, problem: &Problem, options: &Options) -> PyResult<Printed> {
    answer(py, options, |options| cics::simulate(&problem.0, options))
}

#[pyfunction]
pub(crate) fn explain(py: Python<'_>, problem: &Problem, options: &Options) -> PyResult<Printed> {
    answer(py, options, |options| cics::explain(&problem.0, options))
}

#[pyfunction]
pub(crate) fn tree(
    py: Python<'_>,
    problem: &Problem,
    options: &Options,
    depth: Option<usize>,
) -> PyResult<Pictured> {
    let (options, interrupt) = options.interruptible();
    work::run(py, &interrupt, || {
        let depth = depth.unwrap_or(cics::Tree::USUAL_DEPTH);
        let tree = cics::tree(&problem.0, &options, depth).map_err(refused)?;
        Ok((print(&tree)?, tree.dot()))
    })
}

/// Its text is the page.
#[pyfunction]
pub(crate) fn report(
    py: Python<'_>,
    problem: &Problem,
    options: &Options,
    title: Option<&str>,
) -> PyResult<Printed> {
    let (options, interrupt) = options.interruptible();
    work::run(py, &interrupt, || {
        let report = cics::report(&problem.0, &options, title).map_err(refused)?;
        let mut keys = json!(report.remarks);
        keys["verdict"] = report.verdict.name().into();
        Ok((keys.to_string(), report.html))
    })
}
