//! Checks and conversions that the constructors share.

use cics_core::{Objective, Surrogate};

use crate::Error;

pub(crate) fn check_size(found: usize, expected: usize) -> Result<(), Error> {
    if found == expected {
        Ok(())
    } else {
        Err(Error::Size { found, expected })
    }
}

/// There may be fewer alternatives than a frugal algorithm knows of, but no more.
pub(crate) fn check_known(found: usize, known: usize) -> Result<(), Error> {
    check_size(found.max(known), known)
}

/// A price may be infinite, which rules its alternative out.
pub(crate) fn check_prices(prices: &[f64], size: usize) -> Result<(), Error> {
    check_size(prices.len(), size)?;
    let is_invalid = |price: &f64| price.is_nan() || *price == f64::NEG_INFINITY;
    prices
        .iter()
        .position(is_invalid)
        .map_or(Ok(()), |alternative| {
            let value = prices[alternative];
            Err(Error::Number { alternative, value })
        })
}

pub(crate) fn check_objective(
    alternative: usize,
    surrogate: &Surrogate,
    expected: Objective,
) -> Result<(), Error> {
    let found = surrogate.objective();
    if found == expected {
        return Ok(());
    }
    Err(Error::WrongObjective {
        alternative,
        found,
        expected,
    })
}

/// Returns the common length of `rows`, all of whose numbers must be finite and at least `least`.
pub(crate) fn check_rows(rows: &[Vec<f64>], least: f64) -> Result<usize, Error> {
    let expected = rows.first().map_or(0, Vec::len);
    for (alternative, row) in rows.iter().enumerate() {
        if row.len() != expected {
            return Err(Error::Ragged {
                alternative,
                found: row.len(),
                expected,
            });
        }
        if let Some(&value) = row
            .iter()
            .find(|value| !value.is_finite() || **value < least)
        {
            return Err(Error::Number { alternative, value });
        }
    }
    Ok(expected)
}

/// Numbers labels from 0 in order of appearance, so that a large label allocates nothing.
#[derive(Default)]
pub(crate) struct Numbering(std::collections::HashMap<usize, u32>);

impl Numbering {
    pub(crate) fn of(&mut self, label: usize) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(label).or_insert(next)
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }
}

/// The first of `alternatives` that is listed for a second time.
pub(crate) fn first_repeated(alternatives: &[usize]) -> Option<usize> {
    let mut seen = std::collections::HashSet::new();
    alternatives
        .iter()
        .copied()
        .find(|&alternative| !seen.insert(alternative))
}
