//! Values in different currencies or units, as another column or the headings tell.

use super::argument;
use crate::table::header::{Column, Header};
use crate::table::labels::folded;
use crate::table::number::{CURRENCIES, Reading, is_missing};
use crate::table::source::Row;
use crate::text::short;

const HEADINGS: [&str; 12] = [
    "currency", "ccy", "curr", "unit", "units", "uom", "währung", "einheit", "devise", "unité",
    "moneda", "valuta",
];
const UNITS: [&str; 54] = [
    "CNY", "RMB", "SEK", "NOK", "DKK", "PLN", "CZK", "HUF", "RUB", "TRY", "BRL", "MXN", "ZAR",
    "KRW", "SGD", "HKD", "NZD", "AED", "mg", "g", "kg", "t", "lb", "lbs", "oz", "mm", "cm", "m",
    "km", "ft", "mi", "ml", "mL", "gal", "ns", "us", "µs", "ms", "s", "sec", "min", "h", "hours",
    "days", "kB", "KB", "MB", "GB", "TB", "kWh", "MWh", "t/ha", "kg/ha", "bu/ac",
];

fn is_unit(text: &str) -> bool {
    CURRENCIES.contains(&text) || UNITS.contains(&text)
}

/// A column that holds nothing but units so far.
struct Watched {
    column: Column,
    /// Whether its heading says so, and any word will do.
    is_declared: bool,
    /// The first two.
    units: Vec<String>,
}

pub(super) struct Units {
    watched: Vec<Watched>,
    headings: Option<String>,
}

impl Units {
    pub(super) fn new(header: &Header) -> Self {
        let is_filtered = |column: &Column| {
            header
                .filters
                .iter()
                .any(|own| own.position == column.position)
        };
        let columns = header
            .others()
            .into_iter()
            .chain(header.cases.iter().cloned());
        let watch = |column: Column| Watched {
            is_declared: folded(&column.heading)
                .split([' ', '_'])
                .any(|word| HEADINGS.contains(&word)),
            column,
            units: Vec::new(),
        };
        Self {
            watched: columns
                .filter(|column| !is_filtered(column))
                .map(watch)
                .collect(),
            headings: header
                .name
                .is_none()
                .then(|| mixed_headings(header))
                .flatten(),
        }
    }

    pub(super) fn see(&mut self, row: &Row) {
        self.watched.retain_mut(|own| {
            let cell = row.text(own.column.position);
            if own.units.iter().any(|unit| unit.eq_ignore_ascii_case(cell)) || is_missing(cell) {
                return true;
            } else if own.units.len() < 2 {
                own.units.push(cell.into());
            }
            is_unit(cell) || (own.is_declared && Reading::new(cell).is_none())
        });
    }

    pub(super) fn finish(&self, warnings: &mut Vec<String>) {
        warnings.extend(self.headings.clone());
        for own in &self.watched {
            if let [first, second] = &own.units[..] {
                let heading = &own.column.heading;
                warnings.push(format!(
                    "the column \"{}\" has both \"{}\" and \"{}\", so the values may be in different units; convert them, or keep one with --where {}",
                    short(heading),
                    short(first),
                    short(second),
                    argument(&format!("{heading}={first}"))
                ));
            }
        }
    }
}

/// A warning if the columns of a wide table end in different units, as `North (EUR)` and
/// `South (USD)` do.
fn mixed_headings(header: &Header) -> Option<String> {
    let mut marked = header.values.iter().filter_map(|column| {
        let (_, unit) = column
            .heading
            .trim_end_matches([')', ']'])
            .rsplit_once(['(', '[', ' ', '_'])?;
        let is_bracketed = column.heading.ends_with([')', ']']);
        (is_unit(unit) && (is_bracketed || CURRENCIES.contains(&unit)))
            .then_some((unit, &column.heading))
    });
    let (unit, first) = marked.next()?;
    let (_, other) = marked.find(|own| own.0 != unit)?;
    Some(format!(
        "\"{}\" and \"{}\" seem to be in different units; convert them, or leave one out of --columns",
        short(first),
        short(other)
    ))
}
