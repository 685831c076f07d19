//! Signs that a table does not mean what it seems to. Each file watches the rows for one kind.

mod pairing;
mod shape;
mod stacking;
mod totals;
mod units;

use pairing::Pairing;
pub(super) use shape::Shape;
use stacking::Stacking;
use totals::Totals;
use units::Units;

use super::ImportOptions;
use super::header::Header;
use super::observed::Observation;
use super::options::Form;
use super::source::{Row, Source};

/// The watchers of the rows that are used.
pub(super) struct Doubts<'a> {
    pub(super) stacking: Stacking<'a>,
    pub(super) totals: Totals<'a>,
    units: Units,
    pairing: Option<Pairing<'a>>,
}

impl<'a> Doubts<'a> {
    pub(super) fn new(source: &'a Source, header: &'a Header, options: &'a ImportOptions) -> Self {
        let may_be_paired = options.form == Form::Samples && !options.is_paired();
        Self {
            stacking: Stacking::new(source, header, options),
            totals: Totals::new(source, header),
            units: Units::new(header),
            pairing: may_be_paired.then(|| Pairing::new(header, options)),
        }
    }

    /// `numbers` has an entry for each column of values, and `observed` those that are filled.
    pub(super) fn see(&mut self, row: &Row, numbers: &[Option<f64>], observed: &[Observation]) {
        self.stacking.see_values(row, numbers);
        self.totals.see(row, numbers, observed[0].alternative);
        self.units.see(row);
        if let Some(pairing) = &mut self.pairing {
            pairing.see(row, observed);
        }
    }

    pub(super) fn finish(&self, warnings: &mut Vec<String>) {
        self.stacking.finish(warnings);
        self.units.finish(warnings);
        warnings.extend(self.pairing.as_ref().and_then(Pairing::warning));
    }
}

/// A flag's value, in quotes if a shell would split it.
fn argument(text: &str) -> String {
    let text = crate::text::short(text);
    if text
        .chars()
        .all(|c| c.is_alphanumeric() || "_-.,=".contains(c))
    {
        text
    } else {
        format!("'{text}'")
    }
}

/// The flag that leaves out the rows with `label` under `heading`.
pub(super) fn exclusion(heading: &str, label: &str) -> String {
    format!("--where {}", argument(&format!("{heading}!={label}")))
}
