//! JSON as the command lays it out.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::Formatter;

use crate::Error;

/// Deeper lists and objects stay on one line, so that an alternative or a row takes one.
const INDENTED_LEVELS: usize = 2;

/// A problem or an answer as the command prints it, with one line for each alternative or row.
///
/// ```
/// let problem = cics::Problem::maximize([cics::Alternative::fixed("bond", 42)]);
/// let text = cics::to_json(&problem)?;
/// assert!(text.lines().any(|line| line.trim() == r#"{"name": "bond", "type": "fixed", "value": 42}"#));
/// # Ok::<(), cics::Error>(())
/// ```
///
/// # Errors
/// If it holds a constraint made of your own code.
pub fn to_json(value: &impl Serialize) -> Result<String, Error> {
    let mut text = Vec::new();
    write_json(&mut text, value).map_err(Error::new)?;
    String::from_utf8(text).map_err(Error::new)
}

/// Like [`to_json`], without holding the text in memory.
///
/// # Errors
/// As [`to_json`], or if `out` fails.
pub fn write_json(out: impl Write, value: &impl Serialize) -> io::Result<()> {
    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(
        out,
        Layout::default(),
    ))?)
}

#[derive(Default)]
struct Layout {
    depth: usize,
    /// Whether the innermost open list or object has had an entry.
    is_filled: bool,
}

impl Layout {
    fn open(&mut self, out: &mut (impl Write + ?Sized), bracket: &[u8]) -> io::Result<()> {
        (self.depth, self.is_filled) = (self.depth + 1, false);
        out.write_all(bracket)
    }

    fn separate(&mut self, out: &mut (impl Write + ?Sized), first: bool) -> io::Result<()> {
        self.is_filled = true;
        if self.depth > INDENTED_LEVELS {
            return out.write_all(if first { b"" } else { b", " });
        }
        write!(
            out,
            "{}\n{:indent$}",
            if first { "" } else { "," },
            "",
            indent = 2 * self.depth
        )
    }

    fn close(&mut self, out: &mut (impl Write + ?Sized), bracket: &[u8]) -> io::Result<()> {
        self.depth -= 1;
        if std::mem::replace(&mut self.is_filled, true) && self.depth < INDENTED_LEVELS {
            write!(out, "\n{:indent$}", "", indent = 2 * self.depth)?;
        }
        out.write_all(bracket)
    }
}

impl Formatter for Layout {
    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"[")
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"]")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.separate(out, first)
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"{")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"}")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.separate(out, first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }
}
