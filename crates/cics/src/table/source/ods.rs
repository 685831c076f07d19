//! What calamine does not tell of an ods file: its merged cells, and its size once every repeated
//! row and cell is written out.

use std::collections::HashMap;
use std::io::{BufRead, BufReader};

use cics_problems::memory;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::archive::Archive;
use super::grid::Merge;
use super::refusals::{damaged, too_large, too_many_cells};
use crate::Error;
use crate::limits::table::{
    BYTES_PER_HELD_CELL, MOST_HELD_CELLS, MOST_MEBIBYTES, MOST_ODS_COLUMNS, MOST_ODS_ROWS,
};

#[derive(Default)]
struct Survey {
    merges: HashMap<String, Vec<Merge>>,
    sheet: String,
    /// The rows before this one, how often this one stands, and its cells so far.
    row: usize,
    row_repeats: usize,
    column: usize,
    /// The width of this sheet's filled cells, and the cells of its rectangle.
    width: usize,
    cells: usize,
    earlier_cells: usize,
    repeated_bytes: usize,
}

/// The merges of each sheet, unless the file passes a limit.
pub(super) fn survey(archive: &mut Archive<'_>) -> Result<HashMap<String, Vec<Merge>>, Error> {
    let content = archive.by_name("content.xml").map_err(damaged)?;
    let mut reader = Reader::from_reader(BufReader::new(content));
    reader.config_mut().expand_empty_elements = true;
    let (mut survey, mut buffer, mut inner) = (Survey::default(), Vec::new(), Vec::new());
    loop {
        buffer.clear();
        let element = match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(element) => element,
            Event::Eof => break,
            _ => continue,
        };
        match element.name().as_ref() {
            "table:table" => survey.begin_sheet(&element)?,
            "table:table-row" => {
                survey.row = survey.row.saturating_add(survey.row_repeats);
                survey.row_repeats = count(&element, "table:number-rows-repeated");
                survey.column = 0;
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let bytes = element.len() + contents_size(&mut reader, &mut inner)?;
                survey.add_cell(&element, bytes)?;
            }
            _ => {}
        }
    }
    let cells = survey.earlier_cells + survey.cells;
    memory::ensure(cells * BYTES_PER_HELD_CELL + 3 * survey.repeated_bytes)?;
    Ok(survey.merges)
}

fn count(element: &BytesStart<'_>, attribute: &str) -> usize {
    let found = element.try_get_attribute(attribute).ok().flatten();
    let count = found.map(|found| found.value.parse().unwrap_or(usize::MAX));
    count.unwrap_or(1).max(1)
}

/// Reads to the end of the open element. Returns at least the size of its text.
fn contents_size(reader: &mut Reader<impl BufRead>, buffer: &mut Vec<u8>) -> Result<usize, Error> {
    let (mut depth, mut size) = (1, 0);
    while depth > 0 {
        buffer.clear();
        let more = match reader.read_event_into(buffer).map_err(damaged)? {
            Event::Start(element) => {
                depth += 1;
                count(&element, "text:c")
            }
            Event::End(_) => {
                depth -= 1;
                0
            }
            Event::Eof => return Err(damaged("it ends inside a cell")),
            other => other.len(),
        };
        size = more.saturating_add(size).min(MOST_MEBIBYTES << 20);
    }
    Ok(size)
}

impl Survey {
    fn begin_sheet(&mut self, element: &BytesStart<'_>) -> Result<(), Error> {
        if let Some(name) = element.try_get_attribute("table:name").map_err(damaged)? {
            let name = name.normalized_value(XmlVersion::Implicit1_0);
            self.sheet = name.map_err(damaged)?.into();
        }
        self.earlier_cells += self.cells;
        (self.row, self.row_repeats, self.width, self.cells) = (0, 0, 0, 0);
        Ok(())
    }

    fn add_cell(&mut self, element: &BytesStart<'_>, bytes: usize) -> Result<(), Error> {
        let (column, repeats) = (self.column, count(element, "table:number-columns-repeated"));
        self.column = column.saturating_add(repeats);
        let mut attributes = element.attributes();
        let is_filled = attributes.with_checks(false).flatten().any(|attribute| {
            let key: &str = attribute.key.as_ref();
            key.contains("value") || key == "table:formula"
        });
        if !is_filled {
            return Ok(());
        }
        let height = self.row.saturating_add(self.row_repeats);
        if height > MOST_ODS_ROWS || self.column > MOST_ODS_COLUMNS {
            return Err(Error::new(format_args!(
                "a sheet has more than {MOST_ODS_ROWS} rows or {MOST_ODS_COLUMNS} columns, which is the limit"
            )));
        }
        self.width = self.width.max(self.column);
        self.cells = height.saturating_mul(self.width);
        if self.earlier_cells.saturating_add(self.cells) > MOST_HELD_CELLS {
            return Err(too_many_cells(MOST_HELD_CELLS));
        }
        let copies = (repeats * self.row_repeats).saturating_mul(bytes);
        self.repeated_bytes = self.repeated_bytes.saturating_add(copies);
        if self.repeated_bytes > MOST_MEBIBYTES << 20 {
            return Err(too_large());
        }
        let span = count(element, "table:number-rows-spanned");
        if span > 1 {
            let merges = self.merges.entry(self.sheet.clone()).or_default();
            merges.push(Merge {
                column,
                line: self.row + 1,
                last_line: self.row.saturating_add(span),
            });
        }
        Ok(())
    }
}
