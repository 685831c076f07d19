//! Errors as Python exceptions.

use std::any::Any;
use std::fmt::Display;

use cics::text::plain;
use pyo3::PyErr;
use pyo3::exceptions::PyRuntimeError;

pyo3::import_exception!(cics._errors, InputError);

pub(crate) fn refusal(place: Option<&str>, cause: &str) -> PyErr {
    InputError::new_err((plain(cause), place.map(plain)))
}

pub(crate) fn refused(error: impl Into<cics::Error>) -> PyErr {
    let error = error.into();
    refusal(error.place(), error.cause())
}

/// For what no input should cause.
pub(crate) fn bug(cause: impl Display) -> PyErr {
    PyRuntimeError::new_err(format!("a bug in cics: {cause}"))
}

pub(crate) fn panicked(payload: Box<dyn Any + Send>) -> PyErr {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    bug(text
        .or_else(|| payload.downcast_ref().copied())
        .unwrap_or("a panic"))
}
