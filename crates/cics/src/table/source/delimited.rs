//! The rows of delimited text.

use std::io::{Chain, Read};

use cics_problems::memory;

use super::Row;
use crate::Error;
use crate::limits::table::MOST_COLUMNS;

/// A row that is put after the text. If it does not come back alone, a quote was never closed.
const END: &str = "\0";

/// The delimiter that a first line such as `sep=;` declares.
pub(super) fn declared(text: &str) -> Option<u8> {
    let line = text.lines().next()?.trim_matches('"');
    let (key, rest) = line.as_bytes().split_at_checked(4)?;
    let (&delimiter, rest) = rest.split_first()?;
    let is_padding = |byte: &u8| *byte == delimiter || b" \",;\t".contains(byte);
    let is_declared = key.eq_ignore_ascii_case(b"sep=") && rest.iter().all(is_padding);
    (is_declared && delimiter.is_ascii() && delimiter != b'"').then_some(delimiter)
}

pub(super) fn check_size(text: &str) -> Result<(), Error> {
    let declared = declared(text);
    let splits = |byte: &u8| b",;\t|".contains(byte) || Some(*byte) == declared;
    let is_too_wide = |line: &str| {
        line.len() > MOST_COLUMNS && line.bytes().filter(splits).nth(MOST_COLUMNS).is_some()
    };
    if let Some(line) = text.lines().position(is_too_wide) {
        return Err(Error::at(
            format_args!("line {}", line + 1),
            format_args!("more than {MOST_COLUMNS} columns, which is the limit"),
        ));
    }
    // A stray quote makes one row of all the rest, in a buffer that doubles.
    Ok(memory::ensure(3 * text.len())?)
}

pub(super) struct Cursor<'a> {
    text: &'a [u8],
    reader: csv::Reader<Chain<&'a [u8], &'static [u8]>>,
    /// The bytes whose line breaks are counted, and the line that follows them.
    counted: usize,
    line: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str, delimiter: u8) -> Self {
        let first_end = text.find('\n').unwrap_or(text.len());
        let text = &text.as_bytes()[declared(text).map_or(0, |_| first_end)..];
        Self {
            text,
            reader: csv::ReaderBuilder::new()
                .delimiter(delimiter)
                .has_headers(false)
                .flexible(true)
                .from_reader(text.chain(&b"\n\0"[..])),
            counted: 0,
            line: 1,
        }
    }

    pub(super) fn read(&mut self, row: &mut Row) -> Result<bool, Error> {
        // The reader counts from the end of the last row, so it misses the blank lines between.
        let after_last = self.reader.position().byte() as usize;
        while let Some(&byte) = self.text.get(self.counted)
            && (self.counted < after_last || byte == b'\n' || byte == b'\r')
        {
            self.line += usize::from(byte == b'\n');
            self.counted += 1;
        }
        row.line = self.line;
        let is_read = self.reader.read_record(&mut row.cells);
        match (is_read.map_err(Error::new)?, row.cells.as_slice()) {
            (false, _) | (true, END) => Ok(false),
            (true, all) if all.ends_with(END) => Err(Error::at(
                format_args!("line {}", self.line),
                "a quote is opened and never closed",
            )),
            (true, _) => Ok(true),
        }
    }
}
