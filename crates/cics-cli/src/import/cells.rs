//! Gathering the numeric cells of a table, whose decimal mark is known only once all are seen.

use super::number::{Reading, is_missing};
use crate::args::{DecimalMark, Delimiter};
use crate::text::{counted, short};

#[derive(Clone, Copy)]
pub(super) struct Cell {
    reading: Reading,
    pub(super) line: usize,
}

/// A cell that shows something about the whole table, as it is named in a message.
type Witness = Option<String>;

#[derive(Default)]
pub(super) struct Cells {
    needs_point: Witness,
    needs_comma: Witness,
    /// An ambiguous cell that has a point, and one that has a comma.
    ambiguous: [Witness; 2],
    unit: Option<(&'static str, String)>,
    missing: usize,
}

impl Cells {
    /// `None` for an empty or NA cell, which is counted.
    pub(super) fn read(
        &mut self,
        text: &str,
        line: usize,
        heading: &str,
    ) -> Result<Option<Cell>, String> {
        if is_missing(text) {
            self.missing += 1;
            return Ok(None);
        }
        let witness = || {
            format!(
                "\"{}\" (line {line}, column \"{}\")",
                short(text),
                short(heading)
            )
        };
        let reading = Reading::new(text).ok_or_else(|| {
            format!(
                "{} is not a number; correct it, or leave the cell empty",
                witness()
            )
        })?;
        if let Some(unit) = reading.unit {
            let (first, first_cell) = self.unit.get_or_insert_with(|| (unit, witness()));
            if *first != unit {
                return Err(format!(
                    "{first_cell} and {} are in different units; convert them to one",
                    witness()
                ));
            }
        }
        let shows = match reading.evidence() {
            Some(DecimalMark::Point) => Some(&mut self.needs_point),
            Some(DecimalMark::Comma) => Some(&mut self.needs_comma),
            None => reading
                .is_ambiguous()
                .then(|| &mut self.ambiguous[usize::from(text.contains(','))]),
        };
        shows.map(|slot| slot.get_or_insert_with(witness));
        Ok(Some(Cell { reading, line }))
    }

    pub(super) fn warning(&self) -> Option<String> {
        (self.missing > 0).then(|| format!("skipped {}", counted(self.missing, "empty or NA cell")))
    }

    /// The mark under which every cell is a number. It is never guessed, but for points in a
    /// comma-separated table.
    pub(super) fn decimal_mark(
        &self,
        given: Option<DecimalMark>,
        delimiter: Delimiter,
    ) -> Result<DecimalMark, String> {
        match (given, &self.needs_point, &self.needs_comma) {
            (_, Some(point), Some(comma)) => Err(format!(
                "{point} needs a decimal point, but {comma} a decimal comma; make them agree"
            )),
            (Some(DecimalMark::Comma), Some(cell), _)
            | (Some(DecimalMark::Point), _, Some(cell)) => Err(format!(
                "{cell} is not a number with the mark that --decimal gives"
            )),
            (Some(mark), ..) => Ok(mark),
            (None, Some(_), _) => Ok(DecimalMark::Point),
            (None, _, Some(_)) => Ok(DecimalMark::Comma),
            (None, None, None) => {
                let [with_point, with_comma] = &self.ambiguous;
                let doubt = with_comma.as_ref().or(with_point
                    .as_ref()
                    .filter(|_| delimiter != Delimiter::Comma));
                let advice =
                    "say which is the decimal mark with --decimal point or --decimal comma";
                doubt.map_or(Ok(DecimalMark::Point), |cell| {
                    Err(format!(
                        "{cell} is ambiguous: its mark may group thousands; {advice}"
                    ))
                })
            }
        }
    }
}

impl Cell {
    /// `mark` must come from [`Cells::decimal_mark`], which makes sure that every cell has a value
    /// under it.
    pub(super) fn value(self, mark: DecimalMark) -> f64 {
        self.reading.under(mark).unwrap_or(f64::NAN)
    }
}
