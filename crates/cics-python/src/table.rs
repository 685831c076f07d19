//! Tables, for the reader of `cics import`.

use cics::table::{self, Cell, ImportOptions};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList, PyString};

use crate::answer::{Printed, answer, print};
use crate::error::{bug, refusal, refused};
use crate::limits::OBJECTS_PER_SIGNAL_CHECK;
use crate::options::Options;
use crate::problem::Problem;
use crate::work::run_through;

/// A column, a value, and whether the rows that have it are kept or left out.
type Filter = (String, String, bool);

/// A table with the way to read it. It can be read once.
#[pyclass(module = "cics._native")]
pub(crate) struct Table(Option<(table::Table, ImportOptions)>);

#[pymethods]
impl Table {
    #[staticmethod]
    fn from_file(contents: &[u8], flags: Vec<String>, filters: Vec<Filter>) -> PyResult<Self> {
        let reading = reading(flags, filters)?;
        Ok(Self(Some((table::Table::from_bytes(contents), reading))))
    }

    /// The columns are equally long.
    #[staticmethod]
    fn from_columns(
        py: Python<'_>,
        headings: Vec<String>,
        columns: Vec<Bound<'_, PyList>>,
        flags: Vec<String>,
        filters: Vec<Filter>,
    ) -> PyResult<Self> {
        let reading = reading(flags, filters)?;
        let simplify = py.import("cics._convert")?.getattr("cell")?;
        let columns = columns.iter().map(|column| cells(column, &simplify));
        let mut columns = columns.collect::<PyResult<Vec<_>>>()?;
        let rows = std::iter::from_fn(move || {
            let row: Vec<_> = columns.iter_mut().map_while(Iterator::next).collect();
            (!row.is_empty()).then_some(row)
        });
        let table = run_through(py, || {
            table::Table::from_rows(headings, rows).map_err(refused)
        })?;
        Ok(Self(Some((table, reading))))
    }

    /// The problem, what was understood, and the warnings.
    fn read(&mut self, py: Python<'_>) -> PyResult<(Problem, Printed, Vec<String>)> {
        let (table, reading) = self.take()?;
        run_through(py, || {
            let imported = table::import(table, &reading).map_err(refused)?;
            let summary = print(&imported.summary)?;
            Ok((Problem(imported.problem), summary, imported.warnings))
        })
    }

    fn backtest(&mut self, py: Python<'_>, options: &Options) -> PyResult<Printed> {
        let (table, reading) = self.take()?;
        answer(py, options, |options| {
            table::backtest(table, &reading, options)
        })
    }
}

impl Table {
    fn take(&mut self) -> PyResult<(table::Table, ImportOptions)> {
        self.0.take().ok_or_else(|| bug("the table has been read"))
    }
}

/// Filters do not go as flags, where a heading could hold no `=`.
fn reading(flags: Vec<String>, filters: Vec<Filter>) -> PyResult<ImportOptions> {
    let reading = cics_cli::embedded::import_options(flags).map_err(|cause| refusal(None, &cause));
    Ok(filters
        .iter()
        .fold(reading?, |reading, (column, value, keeps)| match keeps {
            true => reading.with_where(column, value),
            false => reading.with_where_not(column, value),
        }))
}

fn cells(
    column: &Bound<'_, PyList>,
    simplify: &Bound<'_, PyAny>,
) -> PyResult<std::vec::IntoIter<Cell>> {
    let cell = |(row, object): (usize, Bound<'_, PyAny>)| {
        if row.is_multiple_of(OBJECTS_PER_SIGNAL_CHECK) {
            object.py().check_signals()?;
        }
        match simple_cell(&object) {
            Some(cell) => Ok(cell),
            None => simple_cell(&simplify.call1((object,))?).ok_or_else(|| bug("an unknown cell")),
        }
    };
    let cells: PyResult<Vec<_>> = column.iter().enumerate().map(cell).collect();
    Ok(cells?.into_iter())
}

fn simple_cell(object: &Bound<'_, PyAny>) -> Option<Cell> {
    if let Ok(number) = object.cast::<PyFloat>() {
        Some(number.value().into())
    } else if let Ok(text) = object.cast::<PyString>() {
        Some(text.to_string_lossy().into_owned().into())
    } else if object.is_exact_instance_of::<PyInt>() {
        Some(f64::from(object.extract::<i32>().ok()?).into())
    } else {
        object.is_none().then_some(Cell::Empty)
    }
}
