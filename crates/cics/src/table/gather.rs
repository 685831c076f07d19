//! From the rows below the header to observations.

use cics_problems::memory;

use super::cells::{Cells, Role};
use super::doubts::{Doubts, Shape, exclusion};
use super::header::{Column, Header};
use super::labels::{JOINT, Labels, is_same, listed};
use super::number::is_missing;
use super::observed::{Observation, Observed};
use super::options::Filter;
use super::source::{Row, Source};
use super::{DecimalMark, ImportOptions, Summary};
use crate::Error;
use crate::limits::table::MOST_LISTED;
use crate::text::{counted, short};

/// Reads the rows, and again if the first reading finds a decimal comma or rows that sum up others.
pub(super) fn gather(
    source: &Source,
    options: &ImportOptions,
    warnings: &mut Vec<String>,
) -> Result<(Observed, Summary), Error> {
    let header = Header::find(source, options, warnings)?;
    let read = |mark, totals: &[usize]| Pass::new(source, &header, options, mark).read(totals);
    let mut pass = read(options.decimal.unwrap_or(DecimalMark::Point), &[])?;
    let mark = pass.cells.decimal_mark(header.delimiter)?;
    if pass.cells.would_change_under(mark) {
        drop(pass);
        pass = read(mark, &[])?;
    }
    let totals = pass.doubts.totals.judge(warnings);
    if !totals.is_empty() {
        drop(pass);
        pass = read(mark, &totals)?;
    }
    pass.finish(warnings)
}

/// Some rows: how many, and the first one's line.
#[derive(Default, Clone, Copy)]
pub(super) struct Tally {
    pub(super) count: usize,
    pub(super) first: usize,
}

impl Tally {
    pub(super) fn add(&mut self, line: usize) {
        if self.count == 0 {
            self.first = line;
        }
        self.count += 1;
    }
}

/// One reading of the rows.
struct Pass<'a> {
    source: &'a Source,
    header: &'a Header,
    options: &'a ImportOptions,
    cells: Cells<'a>,
    shape: Shape<'a>,
    doubts: Doubts<'a>,
    names: Labels,
    cases: Labels,
    values: Vec<Observation>,
    costs: Vec<Observation>,
    /// The row's name and then the labels of its case, which may be filled down from above.
    labels: Vec<String>,
    /// The row's values.
    numbers: Vec<Option<f64>>,
    summary: Summary,
    unnamed: Tally,
    uncased: Tally,
    /// Some cells that `--where` turned away.
    rejected: Vec<String>,
    /// A warning of the first label such as NA, which may also be North America.
    placeholder: Option<String>,
}

impl<'a> Pass<'a> {
    fn new(
        source: &'a Source,
        header: &'a Header,
        options: &'a ImportOptions,
        mark: DecimalMark,
    ) -> Self {
        let mut names = Labels::new(options.merge_names);
        if header.name.is_none() {
            names.names = header
                .values
                .iter()
                .map(|own| own.heading.clone())
                .collect();
        }
        Self {
            source,
            header,
            options,
            cells: Cells::new(source, options, mark),
            shape: Shape::new(source, header),
            doubts: Doubts::new(source, header, options),
            names,
            cases: Labels::new(options.merge_names),
            values: Vec::new(),
            costs: Vec::new(),
            labels: vec![String::new(); header.name.iter().len() + header.cases.len()],
            numbers: Vec::new(),
            summary: Summary::new(source, header),
            unnamed: Tally::default(),
            uncased: Tally::default(),
            rejected: Vec::new(),
            placeholder: None,
        }
    }

    /// `totals` are the lines to leave out, rising.
    fn read(mut self, totals: &[usize]) -> Result<Self, Error> {
        let mut rows = self.source.rows(self.header.delimiter);
        let lines = self.options.rows.clone().unwrap_or(0..=usize::MAX);
        while let Some(row) = rows.next()?.filter(|row| row.line <= *lines.end()) {
            if row.line <= self.header.last_line || row.line < *lines.start() {
                continue;
            }
            self.shape.check(row)?;
            if totals.binary_search(&row.line).is_ok() {
                self.summary.total_rows += 1;
                continue;
            }
            self.take_labels(row);
            let refuser = self.refusing_filter(row);
            // A repeated header may be left out on purpose, but must not vanish unseen.
            if refuser.is_none_or(|filter| filter.keeps) {
                self.doubts.stacking.see_row(row)?;
            }
            match refuser {
                None => self.take(row)?,
                Some(_) => self.summary.filtered_rows += 1,
            }
        }
        Ok(self)
    }

    fn label_columns(&self) -> impl Iterator<Item = &'a Column> + use<'a> {
        self.header.name.iter().chain(&self.header.cases)
    }

    fn take_labels(&mut self, row: &Row) {
        for (column, label) in self.label_columns().zip(&mut self.labels) {
            let text = row.text(column.position);
            if !(text.is_empty() && self.options.fill_down) {
                text.clone_into(label);
            }
        }
    }

    fn refusing_filter(&mut self, row: &Row) -> Option<&'a Filter> {
        let filters = || self.options.filters.iter().zip(&self.header.filters);
        for (filter, column) in filters() {
            let label = self
                .label_columns()
                .position(|own| own.position == column.position);
            let cell = label.map_or(row.text(column.position), |label| &self.labels[label]);
            let is_kept = match filter.keeps {
                false => !is_same(cell, &filter.value),
                true => filters().any(|(other, own)| {
                    other.keeps && own.position == column.position && is_same(cell, &other.value)
                }),
            };
            if !is_kept {
                if filter.keeps
                    && self.rejected.len() <= MOST_LISTED
                    && !self.rejected.iter().any(|own| own == cell)
                {
                    self.rejected.push(cell.into());
                }
                return Some(filter);
            }
        }
        None
    }

    fn take(&mut self, row: &Row) -> Result<(), Error> {
        let header = self.header;
        let (name, case) = self.labels.split_at(header.name.iter().len());
        if name.first().is_some_and(String::is_empty) {
            self.unnamed.add(row.line);
            return Ok(());
        } else if case.iter().any(String::is_empty) {
            self.uncased.add(row.line);
            return Ok(());
        }
        self.numbers.clear();
        for column in &header.values {
            let number = self.cells.read(row, column, Role::Value);
            self.numbers
                .push(number.map_err(|error| self.doubts.stacking.explain(row, error))?);
        }
        let cost = match &header.cost {
            Some(column) => self.cells.read(row, column, Role::Cost)?,
            None => None,
        };
        let named = name
            .first()
            .map(|name| self.names.number(name))
            .transpose()?;
        let case = match case {
            [] => row.line as u32,
            [label] => self.cases.number(label)?,
            several => self.cases.number(&several.join(&JOINT.to_string()))?,
        };
        let before = self.values.len();
        for (column, number) in (0..).zip(&self.numbers) {
            let observation = |value| Observation {
                alternative: named.unwrap_or(column),
                case,
                value,
            };
            if let Some(value) = *number {
                memory::push(&mut self.values, observation(value), 0)?;
            }
            if let Some(cost) = cost.filter(|_| named.is_none() || column == 0) {
                memory::push(&mut self.costs, observation(cost), 0)?;
            }
        }
        if self.values.len() > before {
            self.summary.rows += 1;
            if self.placeholder.is_none() {
                let mut labels = self.label_columns().zip(&self.labels);
                let found = labels.find(|(_, label)| is_missing(label));
                self.placeholder = found.map(|(column, label)| {
                    let (place, flag) = (self.source.place(row.line), exclusion(&column.heading, label));
                    format!("\"{label}\" on {place} was read as a label like any other; if it stands for none, give {flag}")
                });
            }
            self.doubts.see(row, &self.numbers, &self.values[before..]);
        } else {
            self.summary.empty_rows += 1;
        }
        Ok(())
    }

    fn finish(mut self, warnings: &mut Vec<String>) -> Result<(Observed, Summary), Error> {
        if self.values.is_empty() {
            return Err(self.nothing());
        }
        self.cells.finish(warnings)?;
        self.shape.finish(warnings)?;
        for (tally, what) in [
            (self.unnamed, "an empty name"),
            (self.uncased, "no label of its case"),
        ] {
            if tally.count > 0 {
                let advice = match self.options.fill_down {
                    true => "",
                    false => "; --fill-down gives each the one above it",
                };
                let (rows, place) = (counted(tally.count, "row"), self.source.place(tally.first));
                warnings.push(format!(
                    "skipped {rows} with {what}, first on {place}{advice}"
                ));
            }
        }
        for filter in self.options.filters.iter().filter(|filter| filter.keeps) {
            let is_alike = |cell: &&String| cell.to_lowercase() == filter.value.to_lowercase();
            warnings.extend(self.rejected.iter().find(is_alike).map(|cell| {
                let (cell, value) = (short(cell), short(&filter.value));
                format!("rows with \"{cell}\" were left out, since it is not quite \"{value}\"; another --where keeps them")
            }));
        }
        warnings.extend(self.placeholder);
        warnings.append(&mut self.names.warnings);
        warnings.append(&mut self.cases.warnings);
        self.doubts.finish(warnings);
        self.summary.unlabelled_rows = self.unnamed.count + self.uncased.count;
        self.summary.missing_cells = self.cells.missing;
        self.summary.values = self.values.len();
        self.values.shrink_to_fit();
        let observed = Observed {
            names: self.names.names,
            cases: self.cases.names.len(),
            values: self.values,
            costs: self.costs,
        };
        Ok((observed, self.summary))
    }

    fn nothing(&self) -> Error {
        let cause = "there are no values below the header";
        if !self.rejected.is_empty() {
            let seen = listed(self.rejected.iter().map(String::as_str));
            Error::new(format_args!(
                "{cause} in the rows that --where keeps; the others have: {seen}"
            ))
        } else if matches!(self.source, Source::Sheet(..)) && self.cells.missing > 0 {
            Error::new(format_args!(
                "{cause}; if they are formulas, save the workbook from a spreadsheet program, which stores their results"
            ))
        } else {
            Error::new(cause)
        }
    }
}
