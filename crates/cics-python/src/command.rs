//! The command, and its ways with files and terminals.

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

#[pyfunction]
pub(crate) fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| cics_cli::run(arguments))
}

#[pyfunction]
pub(crate) fn save(py: Python<'_>, path: PathBuf, text: &str) -> PyResult<()> {
    py.detach(|| cics_cli::embedded::save(&path, text.as_bytes()))
        .map_err(|message| PyOSError::new_err(plain(&message)))
}

#[pyfunction]
pub(crate) fn plain(text: &str) -> String {
    cics::text::plain(text)
}
