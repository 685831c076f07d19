//! Python objects as JSON, so that the reader of files reads them too.

use pyo3::exceptions::{PyTypeError, PyUnicodeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{bug, refusal};
use crate::limits::{MOST_LEVELS, OBJECTS_PER_SIGNAL_CHECK};

/// The JSON of `object`, which an error in the whole of it calls `name`.
pub(crate) fn of(object: &Bound<'_, PyAny>, name: &str) -> PyResult<String> {
    let py = object.py();
    let mut writer = Writer {
        text: Vec::new(),
        path: Vec::new(),
        objects: 0,
        simplify: py.import("cics._convert")?.getattr("simplify")?,
    };
    match writer.write(object, 0) {
        Ok(()) => String::from_utf8(writer.text).map_err(bug),
        Err(error) => {
            let cause = if error.is_instance_of::<PyUnicodeError>(py) {
                "the text is not valid Unicode".into()
            } else if error.is_instance_of::<PyTypeError>(py)
                || error.is_instance_of::<PyValueError>(py)
            {
                error.value(py).to_string()
            } else {
                return Err(error);
            };
            Err(refusal(Some(&place(name, &writer.path)), &cause))
        }
    }
}

/// A small part of a problem.
pub(crate) fn read<T: DeserializeOwned>(object: &Bound<'_, PyAny>, name: &str) -> PyResult<T> {
    // By way of a value, so that the error has no line and column.
    serde_json::from_str(&of(object, name)?)
        .and_then(serde_json::from_value)
        .map_err(|error| refusal(Some(name), &error.to_string()))
}

pub(crate) fn text(value: &impl Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(bug)
}

/// One level down into a dict or a list.
enum Turn<'py> {
    Key(Bound<'py, PyAny>),
    Item(usize, Bound<'py, PyAny>),
}

/// In the reader's style: `alternative "acme" > value > values > item 2`.
fn place(whole: &str, path: &[Turn<'_>]) -> String {
    let word = |turn: &Turn<'_>| match turn {
        Turn::Key(key) => key.to_string(),
        Turn::Item(position, _) => format!("item {}", position + 1),
    };
    let mut words: Vec<_> = path.iter().map(word).collect();
    if let [_, Turn::Item(_, item), ..] = path
        && words[0] == "alternatives"
        && let Ok(name) = item
            .get_item("name")
            .and_then(|name| name.extract::<String>())
    {
        words.splice(..2, [format!("alternative {name:?}")]);
    }
    if words.is_empty() {
        whole.into()
    } else {
        words.join(" > ")
    }
}

struct Writer<'py> {
    text: Vec<u8>,
    /// What leads to the object being written.
    path: Vec<Turn<'py>>,
    objects: usize,
    /// Turns any other object into one of Python's own.
    simplify: Bound<'py, PyAny>,
}

impl<'py> Writer<'py> {
    fn write(&mut self, object: &Bound<'py, PyAny>, level: usize) -> PyResult<()> {
        self.objects += 1;
        if self.objects.is_multiple_of(OBJECTS_PER_SIGNAL_CHECK) {
            object.py().check_signals()?;
        }
        if let Ok(number) = object.cast::<PyFloat>() {
            match number.value() {
                number if number.is_finite() => self.put(&number),
                number => Err(PyValueError::new_err(format!(
                    "expected a finite number, but found {number}"
                ))),
            }
        } else if let Ok(text) = object.cast::<PyString>() {
            self.put(&text.to_str()?)
        } else if let Ok(truth) = object.cast::<PyBool>() {
            self.put(&truth.is_true())
        } else if object.is_instance_of::<PyInt>() {
            match object.extract::<i128>() {
                Ok(whole) => self.put(&whole),
                Err(_) => self.write(&self.simplify.call1((object,))?, level + 1),
            }
        } else if object.is_none() {
            self.put(&())
        } else if level > MOST_LEVELS {
            self.path.truncate(3);
            Err(PyValueError::new_err(
                "it is nested too deeply, or contains itself",
            ))
        } else if let Ok(dict) = object.cast::<PyDict>() {
            self.write_dict(dict, level)
        } else if let Ok(list) = object.cast::<PyList>() {
            self.write_list(list.iter(), level)
        } else if let Ok(tuple) = object.cast::<PyTuple>() {
            self.write_list(tuple.iter(), level)
        } else {
            self.write(&self.simplify.call1((object,))?, level + 1)
        }
    }

    fn put(&mut self, value: &impl Serialize) -> PyResult<()> {
        serde_json::to_writer(&mut self.text, value).map_err(bug)
    }

    fn write_list(
        &mut self,
        items: impl Iterator<Item = Bound<'py, PyAny>>,
        level: usize,
    ) -> PyResult<()> {
        self.text.push(b'[');
        for (position, item) in items.enumerate() {
            self.text.extend((position > 0).then_some(b','));
            self.path.push(Turn::Item(position, item.clone()));
            self.write(&item, level + 1)?;
            self.path.pop();
        }
        self.text.push(b']');
        Ok(())
    }

    fn write_dict(&mut self, dict: &Bound<'py, PyDict>, level: usize) -> PyResult<()> {
        self.text.push(b'{');
        // A copy, because another thread may change the dict while `simplify` runs.
        for (position, (key, value)) in dict.copy()?.iter().enumerate() {
            self.text.extend((position > 0).then_some(b','));
            self.write_key(&key)?;
            self.text.push(b':');
            self.path.push(Turn::Key(key));
            self.write(&value, level + 1)?;
            self.path.pop();
        }
        self.text.push(b'}');
        Ok(())
    }

    fn write_key(&mut self, key: &Bound<'py, PyAny>) -> PyResult<()> {
        if let Ok(text) = key.cast::<PyString>() {
            return self.put(&text.to_str()?);
        }
        match key.extract::<i128>() {
            Ok(whole) if !key.is_instance_of::<PyBool>() => self.put(&whole.to_string()),
            _ => Err(PyTypeError::new_err(format!(
                "expected text or a whole number as a key, but found {key:?}"
            ))),
        }
    }
}
