//! Lines of text that do not split into the header's columns.

use crate::Error;
use crate::table::DecimalMark;
use crate::table::gather::Tally;
use crate::table::header::{Column, Header};
use crate::table::number::Reading;
use crate::table::source::{Row, Source};
use crate::text::short;

const QUOTE_IT: &str = "put quotes around any cell that holds the delimiter";

/// Whether the comma after one column cuts numbers in two, as in an unquoted `$1,180`.
#[derive(Default, Clone)]
struct Seam {
    /// The rows where the two cells join into a number, and the first such number.
    joined: Tally,
    example: String,
    /// Whether one has a currency, or a tail such as `020`.
    is_telling: bool,
    /// Whether one leaves the last column empty, into which it would have spilled.
    has_no_spill: bool,
    /// Of the other rows: whether one has a number after the comma, or fills the last column.
    has_own_numbers: bool,
    has_own_last: bool,
}

pub(in crate::table) struct Shape<'a> {
    source: &'a Source,
    header: &'a Header,
    rows: usize,
    first_width: Option<usize>,
    short_rows: Tally,
    tall_rows: Tally,
    /// One for each column up to the last numeric one, if the table has a column to spill into.
    seams: Vec<Seam>,
}

impl<'a> Shape<'a> {
    pub(in crate::table) fn new(source: &'a Source, header: &'a Header) -> Self {
        let numeric = header.values.iter().chain(&header.cost);
        let ends = numeric.map(|column| column.position + 1);
        let end = ends
            .max()
            .filter(|&end| header.delimiter == b',' && end < header.row.len());
        Self {
            source,
            header,
            rows: 0,
            first_width: None,
            short_rows: Tally::default(),
            tall_rows: Tally::default(),
            seams: vec![Seam::default(); end.unwrap_or(0)],
        }
    }

    pub(in crate::table) fn check(&mut self, row: &Row) -> Result<(), Error> {
        if !matches!(self.source, Source::Text(_)) {
            return Ok(());
        }
        let width = self.header.row.len();
        // A delimiter at the end of every row is harmless. One more in some rows has shifted their
        // cells.
        let is_usual = *self.first_width.get_or_insert(row.len()) == row.len();
        if row.len() > width && !(is_usual && row.texts().skip(width).all(str::is_empty)) {
            let advice = match row.follows_blank {
                true => "; if a second table begins here, choose one with --rows",
                false => "",
            };
            return Err(Error::at(
                self.source.place(row.line),
                format_args!(
                    "it has {} cells, but the header has {width}; {QUOTE_IT}, such as 1,5, or give --delimiter{advice}",
                    row.len()
                ),
            ));
        } else if row.len() < width {
            self.short_rows.add(row.line);
        }
        if row.line_breaks() > 0 {
            self.tall_rows.add(row.line);
        }
        self.rows += 1;
        for (position, seam) in self.seams.iter_mut().enumerate() {
            let is_spare = self.header.row.text(position + 1).is_empty();
            seam.see(row, position, is_spare, !row.text(width - 1).is_empty());
        }
        Ok(())
    }

    pub(in crate::table) fn finish(&self, warnings: &mut Vec<String>) -> Result<(), Error> {
        for (position, seam) in self
            .seams
            .iter()
            .enumerate()
            .filter(|own| own.1.joined.count > 0)
        {
            let is_next = |column: &Column| column.position == position + 1;
            let is_wanted = self
                .header
                .values
                .iter()
                .chain(&self.header.cost)
                .any(is_next);
            let is_spare = self.header.row.text(position + 1).is_empty();
            let has_others = seam.joined.count < self.rows;
            let fills_a_gap =
                !is_wanted && !seam.has_own_numbers && (has_others || is_spare || seam.is_telling);
            let spills = has_others && !seam.has_no_spill && !seam.has_own_last;
            let place = self.source.place(seam.joined.first);
            let cause = format!(
                "\"{}\" looks like one number, which its comma cuts in two; {QUOTE_IT}",
                seam.example
            );
            if fills_a_gap && is_spare && seam.is_telling {
                let advice = "or give the next column a heading if they are two";
                return Err(Error::at(place, format_args!("{cause}, {advice}")));
            } else if fills_a_gap || spills {
                warnings.push(format!("{place}: {cause}"));
                break;
            }
        }
        for (rows, what) in [
            (self.short_rows, "have fewer cells than the header"),
            (self.tall_rows, "have a quoted cell that spans lines"),
        ] {
            if rows.count > 0 {
                warnings.push(format!(
                    "{} of the rows {what}, first on line {}",
                    rows.count, rows.first
                ));
            }
        }
        Ok(())
    }
}

impl Seam {
    fn see(&mut self, row: &Row, position: usize, is_spare: bool, fills_last: bool) {
        if self.has_own_numbers && (self.has_own_last || self.has_no_spill) {
            return;
        }
        let (head, tail) = (row.text(position), row.text(position + 1));
        let digits = tail.bytes().take_while(u8::is_ascii_digit).count();
        // Beside a column without a heading, the comma may also be a decimal mark.
        let may_join = (digits == 3 || (digits > 0 && is_spare))
            && head.ends_with(|c: char| c.is_ascii_digit());
        let whole = may_join.then(|| format!("{head},{tail}"));
        let reading = whole.as_deref().and_then(Reading::new);
        let is_grouped = |reading: &Reading| reading.under(DecimalMark::Point).is_some();
        match whole.zip(reading.filter(|reading| is_spare || is_grouped(reading))) {
            Some((whole, reading)) => {
                if self.joined.count == 0 {
                    self.example = short(&whole);
                }
                self.joined.add(row.line);
                self.is_telling |= digits == 3 && (reading.unit.is_some() || tail.starts_with('0'));
                self.has_no_spill |= !fills_last;
            }
            None => {
                self.has_own_numbers |= Reading::new(tail).is_some();
                self.has_own_last |= fills_last;
            }
        }
    }
}
