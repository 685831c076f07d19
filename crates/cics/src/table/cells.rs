//! Reading the numeric cells of a table, whose decimal mark is known only once all are seen.

use super::header::Column;
use super::labels::is_same;
use super::number::{CURRENCIES, Reading, SECONDS, is_error, is_missing, without_note};
use super::source::{Kind, Row, Source};
use super::{DecimalMark, ImportOptions};
use crate::Error;
use crate::text::{counted, short};

/// A cell that shows something about the whole table.
#[derive(Clone)]
struct Witness {
    text: String,
    place: String,
}

impl Witness {
    fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::at(&self.place, format_args!("\"{}\" {cause}", self.text))
    }

    fn cited(&self) -> String {
        format!("\"{}\" ({})", self.text, self.place)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Role {
    Value,
    Cost,
}

/// The first cell with a unit, and the first without.
#[derive(Default)]
struct Units {
    marked: Option<(&'static str, Witness)>,
    bare: Option<Witness>,
}

pub(super) struct Cells<'a> {
    source: &'a Source,
    options: &'a ImportOptions,
    /// The mark under which cells are read, until all are seen.
    assumed: DecimalMark,
    needs_point: Option<Witness>,
    needs_comma: Option<Witness>,
    /// An ambiguous cell that has a point, and one that has a comma.
    ambiguous: [Option<Witness>; 2],
    units: [Units; 2],
    /// The first value with each of two currencies in its format.
    formats: Vec<(char, Witness)>,
    first_error: Option<Witness>,
    errors: usize,
    values: usize,
    bracketed: usize,
    pub(super) missing: usize,
}

impl<'a> Cells<'a> {
    pub(super) fn new(
        source: &'a Source,
        options: &'a ImportOptions,
        assumed: DecimalMark,
    ) -> Self {
        Self {
            source,
            options,
            assumed,
            needs_point: None,
            needs_comma: None,
            ambiguous: [None, None],
            units: Default::default(),
            formats: Vec::new(),
            first_error: None,
            errors: 0,
            values: 0,
            bracketed: 0,
            missing: 0,
        }
    }

    /// `None` for a cell without a value, which is counted.
    pub(super) fn read(
        &mut self,
        row: &Row,
        column: &Column,
        role: Role,
    ) -> Result<Option<f64>, Error> {
        let (text, kind, source) = (
            row.text(column.position),
            row.kind(column.position),
            self.source,
        );
        let witness = || Witness {
            text: short(text),
            place: format!(
                "{}, column \"{}\"",
                source.place(row.line),
                short(&column.heading)
            ),
        };
        let is_mark =
            |mark: &String| is_same(text, mark.trim()) || text.eq_ignore_ascii_case(mark.trim());
        let reading = match (kind, role) {
            // A value that is merged over several rows was seen once. A cost holds for each.
            (Kind::Covered, Role::Value) => None,
            _ if is_missing(text) || self.options.missing.iter().any(is_mark) => None,
            (Kind::Number(_), _) => {
                Some(stored(text).ok_or_else(|| witness().error("is not a finite number"))?)
            }
            (Kind::Covered, Role::Cost) if stored(text).is_some() => stored(text),
            _ => match Reading::new(text) {
                None if is_error(text) => {
                    self.first_error.get_or_insert_with(witness);
                    self.errors += 1;
                    return Ok(None);
                }
                None => Some(
                    self.noted(text)
                        .ok_or_else(|| witness().error(why_not(text)))?,
                ),
                reading => reading,
            },
        };
        let Some(reading) = reading else {
            self.missing += 1;
            return Ok(None);
        };
        self.units[role as usize].add(reading.unit, witness)?;
        if let Role::Value = role {
            self.values += 1;
            self.bracketed += usize::from(text.starts_with('('));
            if let Kind::Number(Some(sign)) = kind
                && self.formats.len() < 2
                && self.formats.iter().all(|seen| seen.0 != sign)
            {
                self.formats.push((sign, witness()));
            }
        }
        let shows = match reading.evidence() {
            Some(DecimalMark::Point) => Some(&mut self.needs_point),
            Some(DecimalMark::Comma) => Some(&mut self.needs_comma),
            None if reading.is_ambiguous() => {
                Some(&mut self.ambiguous[usize::from(text.contains(','))])
            }
            None => None,
        };
        shows.map(|slot| slot.get_or_insert_with(witness));
        Ok(reading.under(reading.evidence().unwrap_or(self.assumed)))
    }

    fn noted(&self, text: &str) -> Option<Reading> {
        Reading::new(without_note(text).filter(|_| self.options.strip_notes)?)
    }

    /// The mark under which every cell is a number. It is never guessed, but for points in a
    /// comma-separated table.
    pub(super) fn decimal_mark(&self, delimiter: u8) -> Result<DecimalMark, Error> {
        match (self.options.decimal, &self.needs_point, &self.needs_comma) {
            (_, Some(point), Some(comma)) => Err(point.error(format_args!(
                "needs a decimal point, but {} a decimal comma; make them agree",
                comma.cited()
            ))),
            (Some(DecimalMark::Comma), Some(cell), _)
            | (Some(DecimalMark::Point), _, Some(cell)) => {
                Err(cell.error("is not a number with the mark that --decimal gives"))
            }
            (Some(mark), ..) => Ok(mark),
            (None, Some(_), _) => Ok(DecimalMark::Point),
            (None, _, Some(_)) => Ok(DecimalMark::Comma),
            (None, None, None) => {
                let [with_point, with_comma] = &self.ambiguous;
                let with_point = with_point.as_ref().filter(|_| delimiter != b',');
                with_comma.as_ref().or(with_point).map_or(Ok(DecimalMark::Point), |cell| {
                    Err(cell.error("is ambiguous: its mark may group thousands; say which is the decimal mark with --decimal point or --decimal comma"))
                })
            }
        }
    }

    /// Whether reading under `mark` gives other numbers.
    pub(super) fn would_change_under(&self, mark: DecimalMark) -> bool {
        mark != self.assumed && self.ambiguous.iter().any(Option::is_some)
    }

    /// Warns of what may not be meant, and refuses costs in another unit than the values.
    pub(super) fn finish(&self, warnings: &mut Vec<String>) -> Result<(), Error> {
        if let [Some((unit, value)), Some((other, cost))] =
            self.units.each_ref().map(|own| own.marked.as_ref())
            && unit != other
            && ![*unit, *other].contains(&SECONDS)
            && self.options.cost_rate.is_none()
        {
            return Err(cost.error(format_args!(
                "and {} are in different units; convert the costs with --cost-rate",
                value.cited()
            )));
        }
        for units in &self.units {
            // A currency is often written on some rows only, and changes no number.
            if let (Some((unit, marked)), Some(bare)) = (&units.marked, &units.bare)
                && !CURRENCIES.contains(unit)
            {
                let reading = if *unit == SECONDS {
                    "as seconds"
                } else {
                    "as hundredths"
                };
                warnings.push(format!(
                    "{} was read {reading}, but {} as it stands; make their units agree, or choose rows with --where",
                    marked.cited(),
                    bare.cited()
                ));
            }
        }
        if let [(sign, first), (other_sign, other)] = &self.formats[..] {
            warnings.push(format!(
                "{} is shown in {sign}, but {} in {other_sign}; convert them to one currency, or choose rows with --where",
                first.cited(),
                other.cited()
            ));
        }
        if self.bracketed > 1 && 2 * self.bracketed == self.values {
            warnings.push("half of the values are in brackets, and were read as negative; remove them if they are standard errors".into());
        }
        warnings.extend(self.first_error.as_ref().map(|first| {
            let count = counted(self.errors, "cell");
            format!("skipped {count} with a formula's error, first {}; correct the formula, or name the error with --missing", first.cited())
        }));
        Ok(())
    }
}

impl Units {
    fn add(
        &mut self,
        unit: Option<&'static str>,
        witness: impl Fn() -> Witness,
    ) -> Result<(), Error> {
        let Some(unit) = unit else {
            self.bare.get_or_insert_with(witness);
            return Ok(());
        };
        let (first, cell) = self.marked.get_or_insert_with(|| (unit, witness()));
        if *first == unit {
            return Ok(());
        }
        Err(witness().error(format_args!(
            "and {} are in different units; convert them to one, or choose rows with --where or --rows",
            cell.cited()
        )))
    }
}

/// A number that a workbook stores.
fn stored(text: &str) -> Option<Reading> {
    let number = text.parse().ok().filter(|own: &f64| own.is_finite())?;
    Some(Reading::certain(number, None))
}

fn why_not(text: &str) -> &'static str {
    let parts = |marks: &[char]| {
        let is_whole =
            |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        text.split(marks).take_while(|part| is_whole(part)).count()
    };
    let is_number = |part: &str| part.len() < text.len() && Reading::new(part.trim()).is_some();
    if without_note(text).is_some_and(is_number) {
        "has a footnote mark or a spread after its number; --strip-notes reads the number alone"
    } else if parts(&['-', '/', '.', 'T', ' ']) >= 3 {
        "is a date, not a number; correct it, or change the cell's format"
    } else if parts(&[':']) == 2 {
        "may be hours and minutes, or minutes and seconds; write all three, as in 0:01:30"
    } else if is_number(text.trim_end_matches(|c: char| c.is_alphabetic() || "/°".contains(c))) {
        "has a unit or a letter after its number; write the column in one unit, without it"
    } else {
        "is not a number; correct it, or give --missing if it stands for no value"
    }
}
