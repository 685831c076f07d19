//! Checking the numbers and names of a problem, so that each mistake has its place.

use std::cell::RefCell;
use std::fmt::Display;

use cics_core::tolerance;
use rustc_hash::FxHashSet;

use crate::ReadError;
use crate::error::Place;
use crate::formula::Parameters;
use crate::limits::{LARGEST_NUMBER, MOST_FIELDS};
use crate::number::{A_NUMBER, Number, Numbers};
use crate::words::shown;

/// A place in a problem.
#[derive(Clone, Copy)]
pub(crate) struct At<'a> {
    place: Place<'a>,
    parent: Option<&'a At<'a>>,
    warnings: &'a RefCell<Vec<String>>,
    parameters: &'a Parameters,
}

impl<'a> At<'a> {
    pub(crate) fn new(
        place: Place<'a>,
        warnings: &'a RefCell<Vec<String>>,
        parameters: &'a Parameters,
    ) -> Self {
        Self {
            place,
            parent: None,
            warnings,
            parameters,
        }
    }

    #[inline]
    fn child(&'a self, place: Place<'a>) -> Self {
        Self {
            place,
            parent: Some(self),
            ..*self
        }
    }

    #[inline]
    pub(crate) fn field(&'a self, name: &'static str) -> Self {
        self.child(Place::Field(name))
    }

    pub(crate) fn key(&'a self, key: &'a str) -> Self {
        self.child(Place::Key(key))
    }

    #[inline]
    pub(crate) fn item(&'a self, position: usize) -> Self {
        self.child(Place::Item(position))
    }

    #[cold]
    pub(crate) fn locate(&self, error: impl Into<ReadError>) -> ReadError {
        std::iter::successors(Some(self), |at| at.parent)
            .fold(error.into(), |error, at| error.within(at.place))
    }

    pub(crate) fn error(&self, cause: impl Display) -> ReadError {
        self.locate(ReadError::new(cause))
    }

    pub(crate) fn warn(&self, cause: impl Display) {
        self.warnings
            .borrow_mut()
            .push(self.error(cause).to_string());
    }

    pub(crate) fn expected(&self, what: impl Display, found: impl Display) -> ReadError {
        self.locate(ReadError::expected(what, found))
    }

    pub(crate) fn unknown<'n>(
        &self,
        what: &str,
        name: &str,
        known: impl Iterator<Item = &'n str> + Clone,
    ) -> ReadError {
        self.locate(ReadError::unknown(what, name, known))
    }

    #[inline]
    pub(crate) fn number(&self, stated: &Number) -> Result<f64, ReadError> {
        match stated.value() {
            Some(number) if number.abs() <= LARGEST_NUMBER => Ok(number + 0.0),
            _ => self.unusual_number(stated),
        }
    }

    /// A formula or a mistake. It is kept out of line, so that plain numbers stay quick.
    #[cold]
    fn unusual_number(&self, stated: &Number) -> Result<f64, ReadError> {
        let number = match (stated.formula(), stated.value()) {
            (Some(formula), _) => self
                .parameters
                .evaluate(formula)
                .map_err(|error| self.locate(error))?,
            (None, Some(number)) => number,
            (None, None) => return Err(self.not_a_number(stated)),
        };
        if number.abs() <= LARGEST_NUMBER {
            return Ok(number + 0.0);
        }
        let wanted = format!("a number between -{LARGEST_NUMBER:e} and {LARGEST_NUMBER:e}");
        Err(self.refuse(wanted, stated, number))
    }

    fn not_a_number(&self, stated: &Number) -> ReadError {
        let formula = stated
            .text()
            .filter(|text| self.parameters.evaluate(text).is_ok());
        let hint = formula.map_or("", |_| "; a formula begins with \"=\"");
        self.expected(A_NUMBER, format_args!("{stated}{hint}"))
    }

    /// `stated` comes to `number`, which is not `what` is needed.
    #[cold]
    pub(crate) fn refuse(&self, what: impl Display, stated: &Number, number: f64) -> ReadError {
        match stated.formula() {
            Some(_) => self.expected(what, format_args!("{stated}, which is {}", shown(number))),
            None => self.expected(what, stated),
        }
    }

    /// A number that passes `test`, which `what` puts in words.
    #[inline]
    pub(crate) fn such_that(
        &self,
        stated: &Number,
        test: impl FnOnce(f64) -> bool,
        what: impl Display,
    ) -> Result<f64, ReadError> {
        let number = self.number(stated)?;
        if test(number) {
            Ok(number)
        } else {
            Err(self.refuse(what, stated, number))
        }
    }

    #[inline]
    pub(crate) fn amount(&self, stated: &Number) -> Result<f64, ReadError> {
        self.such_that(stated, |number| number >= 0.0, "0 or more")
    }

    pub(crate) fn positive(&self, stated: &Number) -> Result<f64, ReadError> {
        self.such_that(stated, |number| number > 0.0, "more than 0")
    }

    pub(crate) fn whole(
        &self,
        stated: &Number,
        least: usize,
        most: usize,
    ) -> Result<usize, ReadError> {
        // A formula such as 0.1 * 30 misses its whole number by rounding.
        let is_whole = |number: f64| {
            number.fract() == 0.0
                || (stated.formula().is_some() && tolerance::close(number, number.round()))
        };
        let fits = |number: f64| {
            is_whole(number) && (least as f64..=most as f64).contains(&number.round())
        };
        let whole = self.such_that(
            stated,
            fits,
            format_args!("a whole number from {least} to {most}"),
        )?;
        Ok(whole.round() as usize)
    }

    /// One probability, without its round-off.
    pub(crate) fn probability(&self, stated: &Number) -> Result<f64, ReadError> {
        let fits = |number| {
            (-tolerance::PROBABILITY_SUM..=1.0 + tolerance::PROBABILITY_SUM).contains(&number)
        };
        let chance = self.such_that(
            stated,
            fits,
            "a probability from 0 to 1, such as 0.4 or \"40%\"",
        )?;
        Ok(chance.clamp(0.0, 1.0))
    }

    /// Each number of a list, as `check` takes it.
    #[inline]
    pub(crate) fn numbers(
        &self,
        list: &Numbers,
        check: impl Fn(&At<'_>, &Number) -> Result<f64, ReadError>,
    ) -> Result<Vec<f64>, ReadError> {
        let mut found = Vec::with_capacity(list.iter().len());
        for (position, number) in list.iter().enumerate() {
            found.push(check(&self.item(position), &number)?);
        }
        Ok(found)
    }

    /// The entries of a map with their places, unless a key is repeated.
    pub(crate) fn entries<'m: 'a, T>(
        &'a self,
        map: &'m [(String, T)],
    ) -> Result<impl Iterator<Item = (&'m str, &'m T, At<'a>)> + Clone, ReadError> {
        let mut seen = FxHashSet::default();
        let repeated = map
            .iter()
            .enumerate()
            .find(|(position, (key, _))| match map.len() {
                ..=MOST_FIELDS => map[..*position].iter().any(|earlier| earlier.0 == *key),
                _ => !seen.insert(key),
            });
        match repeated {
            Some((_, (key, _))) => Err(self.locate(ReadError::repeated(key))),
            None => Ok(map
                .iter()
                .map(|(key, value)| (key.as_str(), value, self.key(key)))),
        }
    }

    /// One of several probabilities. NaN stands for `"rest"` until [`normalize`](Self::normalize).
    #[inline]
    pub(crate) fn chance(&self, stated: &Number) -> Result<f64, ReadError> {
        if stated.is_rest() {
            return Ok(f64::NAN);
        }
        let chance = self.such_that(
            stated,
            |number| number >= -tolerance::PROBABILITY_SUM,
            "0 or more",
        )?;
        Ok(chance.max(0.0))
    }

    /// Makes `chances` sum to 1, with a warning if they were a little off.
    pub(crate) fn normalize(&self, chances: &mut [f64]) -> Result<(), ReadError> {
        let mut sum: f64 = chances.iter().sum();
        if sum.is_nan() {
            sum = self.fill_rest(chances)?;
        }
        if !tolerance::at_most((sum - 1.0).abs(), tolerance::PROBABILITY_RESCALE) {
            return Err(self.error(format_args!(
                "the probabilities sum to {}, but must sum to 1",
                shown(sum)
            )));
        } else if (sum - 1.0).abs() > tolerance::PROBABILITY_SUM {
            self.warn(format_args!(
                "the probabilities sum to {}, and were rescaled to 1",
                shown(sum)
            ));
        }
        chances.iter_mut().for_each(|chance| *chance /= sum);
        Ok(())
    }

    /// Gives the one `"rest"` what the others leave, and returns the new sum.
    fn fill_rest(&self, chances: &mut [f64]) -> Result<f64, ReadError> {
        let others: f64 = chances.iter().filter(|chance| !chance.is_nan()).sum();
        // What only rounding leaves must not become an outcome that can happen.
        let rounding = chances.len() as f64 * f64::EPSILON / 2.0;
        let left = Some(1.0 - others)
            .filter(|&left| left > rounding)
            .unwrap_or(0.0);
        let mut rests = chances.iter_mut().filter(|chance| chance.is_nan());
        rests.next().into_iter().for_each(|rest| *rest = left);
        match rests.next() {
            Some(_) => Err(self.error("only one probability can be \"rest\"")),
            None => Ok(others + left),
        }
    }

    /// A map that gives each name a probability.
    pub(crate) fn chances<'m>(
        &self,
        map: &'m [(String, Number)],
    ) -> Result<Vec<(&'m str, f64)>, ReadError> {
        let chances = self.entries(map)?.map(|(_, chance, at)| at.chance(chance));
        let mut chances = chances.collect::<Result<Vec<_>, _>>()?;
        self.normalize(&mut chances)?;
        Ok(map
            .iter()
            .map(|entry| entry.0.as_str())
            .zip(chances)
            .collect())
    }

    /// Refuses the one name that an action cannot have.
    pub(crate) fn action_name(&self, name: &str) -> Result<(), ReadError> {
        if name == "accept" {
            Err(self.error("\"accept\" is the name for selecting an alternative; choose another"))
        } else {
            Ok(())
        }
    }
}
