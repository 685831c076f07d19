//! Text, workbooks and cells in memory, each as a run of rows.

mod archive;
mod decode;
mod delimited;
mod grid;
mod ods;
mod refusals;
mod workbook;

use csv::StringRecord;
pub use decode::Text;
use grid::Grid;

use super::{Delimiter, ImportOptions};
use crate::Error;
use crate::limits::table::MOST_MEBIBYTES;

/// A table that is yet to be read.
///
/// ```
/// use cics::table::{Cell, Table};
///
/// let saved = Table::from_bytes("shop,price\nacme,12.5\nbolt,\n");
/// let rows = [["acme".into(), 12.5.into()], ["bolt".into(), Cell::Empty]];
/// let in_memory = Table::from_rows(["shop", "price"], rows)?;
/// # Ok::<(), cics::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Table(Contents);

#[derive(Debug, Clone)]
enum Contents {
    Bytes(Vec<u8>),
    Cells(Grid),
}

/// One cell of a table in memory.
///
/// ```
/// use cics::table::Cell;
///
/// assert_eq!(Cell::from(None::<f64>), Cell::Empty);
/// assert_eq!(Cell::from("$1,180"), Cell::Text("$1,180".into()));
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// No value.
    Empty,
    /// A number. NaN is no value.
    Number(f64),
    /// Text, which is read as it would be in a file.
    Text(String),
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(cell: Option<T>) -> Self {
        cell.map_or(Self::Empty, Into::into)
    }
}

impl Table {
    /// The contents of a file: delimited text in any encoding, or an xlsx, xls or ods workbook.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Self {
        Self(Contents::Bytes(bytes.into()))
    }

    /// Cells under `headings`. Messages count these rows from 1.
    ///
    /// # Errors
    /// If a row has more cells than there are headings, or the table passes a size limit.
    pub fn from_rows(
        headings: impl IntoIterator<Item = impl AsRef<str>>,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = Cell>>,
    ) -> Result<Self, Error> {
        let (mut grid, mut width) = (Grid::default(), 0);
        for heading in headings {
            grid.push(0, width, heading.as_ref(), Kind::Text)?;
            width += 1;
        }
        for (line, row) in (1..).zip(rows) {
            for (column, cell) in row.into_iter().enumerate() {
                match cell {
                    _ if column >= width => {
                        let cause = format!("it has more cells than the {width} headings");
                        return Err(Error::at(format_args!("row {line}"), cause));
                    }
                    Cell::Text(text) => grid.push(line, column, text, Kind::Text)?,
                    Cell::Number(number) if !number.is_nan() => {
                        grid.push_number(line, column, number, None)?;
                    }
                    Cell::Number(_) | Cell::Empty => {}
                }
            }
        }
        Ok(Self(Contents::Cells(grid.finish(&[])?)))
    }

    pub(super) fn open(
        self,
        options: &ImportOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Source, Error> {
        match self.0 {
            Contents::Bytes(bytes) if bytes.len() > MOST_MEBIBYTES << 20 => Err(Error::new(
                format_args!("it is larger than {MOST_MEBIBYTES} MiB, which is the limit"),
            )),
            Contents::Bytes(bytes) if workbook::is_workbook(&bytes) => {
                let (name, grid) = workbook::read(&bytes, options.sheet.as_deref())?;
                Ok(Source::Sheet(name, grid))
            }
            _ if options.sheet.is_some() => Err(Error::new(
                "it is not a workbook, so --sheet does not apply",
            )),
            Contents::Bytes(bytes) => {
                let text = Text::decode_table(bytes, options.encoding.as_deref())?;
                warnings.extend(text.warning.clone());
                let text = text.into_line_feeds();
                delimited::check_size(&text)?;
                Ok(Source::Text(text))
            }
            Contents::Cells(grid) => Ok(Source::Cells(grid)),
        }
    }
}

/// A table whose rows can be read, any number of times.
pub(super) enum Source {
    Text(String),
    Sheet(String, Grid),
    /// Its headings are row 0.
    Cells(Grid),
}

impl Source {
    /// The ways to split a line that are worth trying, the likeliest first.
    pub(super) fn delimiters(&self, given: Option<Delimiter>) -> Vec<u8> {
        match (self, given) {
            (Self::Text(_), Some(given)) => vec![given.byte()],
            (Self::Text(text), None) => {
                let declared = delimited::declared(text);
                let usual = b",;\t|".iter().filter(|&&byte| Some(byte) != declared);
                declared.iter().chain(usual).copied().collect()
            }
            _ => vec![0],
        }
    }

    pub(super) fn rows(&self, delimiter: u8) -> Rows<'_> {
        let cursor = match self {
            Self::Text(text) => Cursor::Text(Box::new(delimited::Cursor::new(text, delimiter))),
            Self::Sheet(_, grid) | Self::Cells(grid) => Cursor::Grid(grid.cursor()),
        };
        Rows {
            cursor,
            row: Row::default(),
        }
    }

    /// A line, in the word that its owner knows it by.
    pub(super) fn place(&self, line: usize) -> String {
        match (self, line) {
            (Self::Text(_), _) => format!("line {line}"),
            (Self::Cells(_), 0) => "the header".into(),
            _ => format!("row {line}"),
        }
    }
}

/// What a workbook knows of a cell besides its text.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Text,
    /// The text is Rust's spelling of it. Its format may show a currency.
    Number(Option<char>),
    /// It lies under a merged cell, whose text it repeats.
    Covered,
}

#[derive(Default, Clone)]
pub(super) struct Row {
    pub(super) line: usize,
    pub(super) follows_blank: bool,
    cells: StringRecord,
    /// Empty if all are text.
    kinds: Vec<Kind>,
}

impl Row {
    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    /// A cell without its padding. Past the row's end it is empty.
    pub(super) fn text(&self, position: usize) -> &str {
        self.cells.get(position).map_or("", tidy)
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(tidy)
    }

    pub(super) fn kind(&self, position: usize) -> Kind {
        self.kinds.get(position).copied().unwrap_or(Kind::Text)
    }

    pub(super) fn line_breaks(&self) -> usize {
        let bytes = self.cells.as_slice().bytes();
        bytes.filter(|&byte| byte == b'\n').count()
    }
}

/// A cell without its padding, and without the quotes that padding hides from the reader.
fn tidy(cell: &str) -> &str {
    if let [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] = cell.as_bytes() {
        return cell;
    }
    let trimmed = cell.trim();
    let unquoted = trimmed
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    unquoted
        .filter(|_| cell.starts_with(' '))
        .map_or(trimmed, str::trim)
}

enum Cursor<'a> {
    Text(Box<delimited::Cursor<'a>>),
    Grid(grid::Cursor<'a>),
}

pub(super) struct Rows<'a> {
    cursor: Cursor<'a>,
    row: Row,
}

impl Rows<'_> {
    /// The next row that is not blank.
    pub(super) fn next(&mut self) -> Result<Option<&Row>, Error> {
        let breaks = match self.cursor {
            Cursor::Text(_) => self.row.line_breaks(),
            Cursor::Grid(_) => 0,
        };
        let adjacent = self.row.line + breaks + 1;
        loop {
            let is_read = match &mut self.cursor {
                Cursor::Text(cursor) => cursor.read(&mut self.row)?,
                Cursor::Grid(cursor) => cursor.read(&mut self.row),
            };
            if !is_read {
                return Ok(None);
            } else if self.row.texts().any(|cell| !cell.is_empty()) {
                self.row.follows_blank = self.row.line > adjacent;
                return Ok(Some(&self.row));
            }
        }
    }
}
