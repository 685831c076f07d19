use std::fmt;

use serde::Serialize;

use super::header::Header;
use super::source::Source;
use crate::text::{counted, short};

/// What was understood of a table. It prints as two or three lines.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The alternatives that have values.
    pub alternatives: usize,
    /// The numbers that were read, apart from costs.
    pub values: usize,
    /// The rows that gave them.
    pub rows: usize,
    /// The rows that were skipped for having no value.
    pub empty_rows: usize,
    /// Those skipped for having no name, or no label of their case.
    pub unlabelled_rows: usize,
    /// Those skipped by a filter.
    pub filtered_rows: usize,
    /// Those skipped because they sum up others.
    pub total_rows: usize,
    /// The empty and NA cells among the values and costs.
    pub missing_cells: usize,
    /// The sheet that was read, of a workbook.
    pub sheet: Option<String>,
    /// The line or row of the header, unless the cells were given in memory.
    pub header_line: Option<usize>,
    /// The cases of a paired table.
    pub cases: Option<usize>,
    /// The share of the variance within alternatives that the cases explain, adjusted for their
    /// number, if the table is large enough to tell.
    pub explained: Option<f64>,
}

impl Summary {
    pub(super) fn new(source: &Source, header: &Header) -> Self {
        Self {
            sheet: match source {
                Source::Sheet(name, _) => Some(name.clone()),
                _ => None,
            },
            header_line: Some(header.row.line).filter(|&line| line > 0),
            ..Self::default()
        }
    }

    /// The rows below the header that were not used, apart from blank ones.
    pub fn skipped_rows(&self) -> usize {
        self.empty_rows + self.unlabelled_rows + self.filtered_rows + self.total_rows
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (alternatives, rows) = (
            counted(self.alternatives, "alternative"),
            counted(self.rows, "row"),
        );
        write!(
            out,
            "Read {alternatives} with {} from {rows}",
            counted(self.values, "value")
        )?;
        match (&self.sheet, self.header_line) {
            (Some(sheet), Some(line)) => {
                write!(out, ", below row {line} of the sheet \"{}\"", short(sheet))?
            }
            (None, Some(line)) => write!(out, ", below the header on line {line}")?,
            (_, None) => {}
        }
        let reasons = [
            (self.empty_rows, "with an empty or NA value"),
            (self.unlabelled_rows, "without a name or label"),
            (self.filtered_rows, "by --where"),
            (self.total_rows, "for summing up others"),
        ];
        let reasons: Vec<_> = reasons.into_iter().filter(|reason| reason.0 > 0).collect();
        let skipped = counted(self.skipped_rows(), "row");
        match reasons[..] {
            [] => write!(out, ".\nSkipped no rows")?,
            [(_, why)] => write!(out, ".\nSkipped {skipped} {why}")?,
            _ => {
                let each: Vec<_> = reasons
                    .iter()
                    .map(|(count, why)| format!("{count} {why}"))
                    .collect();
                write!(out, ".\nSkipped {skipped}: {}", each.join(", "))?;
            }
        }
        if self.missing_cells > self.empty_rows {
            write!(
                out,
                "; found {}",
                counted(self.missing_cells, "empty or NA cell")
            )?;
        }
        if let Some(cases) = self.cases {
            write!(out, ".\nPaired in {}", counted(cases, "case"))?;
        }
        if let Some(share) = self.explained {
            write!(
                out,
                ", whose shared level explains {:.0}% of the variance",
                100.0 * share
            )?;
        }
        out.write_str(".")
    }
}
