//! Headings among the data: a header's second row, or a second table below the first.

use std::ops::RangeInclusive;

use crate::Error;
use crate::table::ImportOptions;
use crate::table::header::Header;
use crate::table::number::{Reading, is_missing};
use crate::table::source::{Row, Source};
use crate::text::short;

const YEARS: RangeInclusive<f64> = 1900.0..=2100.0;

pub(in crate::table) struct Stacking<'a> {
    source: &'a Source,
    header: &'a Header,
    /// Whether `--rows` has said where the table is.
    is_settled: bool,
    rows: usize,
    /// The first line after the latest blank one, and the rows from there on.
    block: Option<(usize, usize)>,
    /// Where a heading or a title follows the data, and whether values follow that.
    heading: Option<(usize, bool)>,
    /// The first row, if all its values are years, and whether any later value is near one.
    years: Option<usize>,
    has_later_years: bool,
    valued_rows: usize,
    subheading: Option<String>,
}

impl<'a> Stacking<'a> {
    pub(super) fn new(source: &'a Source, header: &'a Header, options: &ImportOptions) -> Self {
        Self {
            source,
            header,
            is_settled: options.rows.is_some(),
            rows: 0,
            block: None,
            heading: None,
            years: None,
            has_later_years: false,
            valued_rows: 0,
            subheading: None,
        }
    }

    fn second_table(&self, line: usize) -> String {
        let (first, last) = (self.header.row.line, line - 1);
        format!("choose one with --rows, as in --rows {first}-{last}")
    }

    /// Sees each row before its cells are read.
    pub(in crate::table) fn see_row(&mut self, row: &Row) -> Result<(), Error> {
        self.rows += 1;
        match &mut self.block {
            _ if row.follows_blank && self.valued_rows > 0 => self.block = Some((row.line, 1)),
            Some((_, rows)) => *rows += 1,
            None => {}
        }
        let mut values = self
            .header
            .values
            .iter()
            .map(|own| (own, row.text(own.position)));
        if self.header.is_repeated_in(row) {
            // Numbers may equal the numeric headings above them by chance.
            if values.any(|(_, cell)| Reading::new(cell).is_none()) {
                let advice = self.second_table(row.line);
                return Err(Error::at(
                    self.source.place(row.line),
                    format_args!(
                        "the header comes again, so a second table begins here; {advice}, or delete this row to read both"
                    ),
                ));
            }
            self.heading.get_or_insert((row.line, false));
        } else if row.follows_blank && self.valued_rows > 0 {
            if values.all(|(_, cell)| {
                cell.is_empty() || is_year(cell.parse().ok()) && !self.has_later_years
            }) {
                self.heading.get_or_insert((row.line, false));
            }
        } else if self.rows == 1
            && self
                .header
                .name
                .as_ref()
                .is_some_and(|name| row.text(name.position).is_empty())
        {
            let is_word = |cell: &str| !is_missing(cell) && Reading::new(cell).is_none();
            self.subheading = values.find(|(_, cell)| is_word(cell)).map(|(column, cell)| {
                let (place, next) = (self.source.place(row.line), row.line + 1);
                let (heading, cell) = (short(&column.heading), short(cell));
                format!("{place} looks like a second row of the header: only the column with \"{heading}\" over \"{cell}\" was read; if that is right, give --rows {next}-")
            });
        }
        Ok(())
    }

    pub(super) fn see_values(&mut self, row: &Row, numbers: &[Option<f64>]) {
        self.valued_rows += 1;
        if let Some((line, is_followed)) = &mut self.heading {
            *is_followed |= row.line > *line;
        }
        if self.rows == 1 && numbers.iter().all(|&number| is_year(number)) {
            self.years = Some(row.line);
        } else if !self.has_later_years {
            let is_near = |number: &f64| (YEARS.start() / 2.0..YEARS.end() * 2.0).contains(number);
            self.has_later_years = numbers.iter().flatten().any(is_near);
        }
    }

    /// Adds to the refusal of a cell in `row` that the row may hold headings.
    pub(in crate::table) fn explain(&self, row: &Row, error: Error) -> Error {
        let mut cells = self.header.values.iter().map(|own| row.text(own.position));
        let advice = match self.block {
            _ if cells.any(|cell| cell.contains(|c: char| c.is_ascii_digit())) => return error,
            _ if self.rows == 1 => {
                format!("If the header has two rows, give --rows {}-", row.line + 1)
            }
            Some((line, ..=3)) => {
                format!("If a second table begins here, {}", self.second_table(line))
            }
            _ if row.texts().all(|cell| Reading::new(cell).is_none()) => {
                format!(
                    "If a second table begins here, {}",
                    self.second_table(row.line)
                )
            }
            _ => return error,
        };
        Error::at(
            error.place().unwrap_or_default(),
            format_args!("{}. {advice}", error.cause()),
        )
    }

    pub(super) fn finish(&self, warnings: &mut Vec<String>) {
        if self.is_settled {
            return;
        }
        warnings.extend(self.subheading.clone());
        if let Some(line) = self
            .years
            .filter(|_| self.valued_rows > 1 && !self.has_later_years)
        {
            warnings.push(format!(
                "{} was read as data, but its values look like years; if it is a second row of the header, give --rows {}-",
                self.source.place(line),
                line + 1
            ));
        }
        if let Some((line, true)) = self.heading {
            warnings.push(format!(
                "{} looks like the start of a second table, which was read with the first; {}",
                self.source.place(line),
                self.second_table(line)
            ));
        }
    }
}

fn is_year(number: Option<f64>) -> bool {
    number.is_some_and(|number| number.fract() == 0.0 && YEARS.contains(&number))
}
