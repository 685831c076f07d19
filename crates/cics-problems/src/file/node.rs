//! A JSON value that knows where it is, and turns into plain types.

use std::borrow::Cow;
use std::cell::RefCell;
use std::fmt::Display;

use cics_core::tolerance;
use rustc_hash::FxHashSet;

use super::format::{Field, Variant};
use super::json::Json;
use super::{ReadError, quoted, shown};

/// Squares and sums of numbers up to this size cannot overflow.
const LARGEST: f64 = 1e100;

#[derive(Clone, Copy)]
pub(super) enum Place<'a> {
    Top,
    Field(&'a str),
    Key(&'a str),
    Item(usize),
    /// An alternative's name, or else its position.
    Alternative(Option<&'a str>, usize),
}

/// `'j` is the life of the JSON, and `'p` that of the parents.
#[derive(Clone, Copy)]
pub(super) struct Node<'j, 'p> {
    pub(super) json: &'j Json<'j>,
    place: Place<'j>,
    parent: Option<&'p Node<'j, 'p>>,
    warnings: &'p RefCell<Vec<String>>,
}

impl Place<'_> {
    pub(super) fn locate(self, error: ReadError) -> ReadError {
        match self {
            Self::Top => error,
            Self::Field(name) => error.within(name),
            Self::Key(key) => error.within(quoted(key)),
            Self::Item(position) => error.within(format_args!("item {}", position + 1)),
            Self::Alternative(Some(name), _) => {
                error.within(format_args!("alternative {}", quoted(name)))
            }
            Self::Alternative(None, position) => {
                error.within(format_args!("alternative {}", position + 1))
            }
        }
    }
}

impl<'j, 'p> Node<'j, 'p> {
    pub(super) fn root(
        json: &'j Json<'j>,
        place: Place<'j>,
        warnings: &'p RefCell<Vec<String>>,
    ) -> Self {
        Self {
            json,
            place,
            parent: None,
            warnings,
        }
    }

    fn child(&self, json: &'j Json<'j>, place: Place<'j>) -> Node<'j, '_> {
        Node {
            json,
            place,
            parent: Some(self),
            warnings: self.warnings,
        }
    }

    pub(super) fn locate(&self, error: impl Into<ReadError>) -> ReadError {
        std::iter::successors(Some(self), |node| node.parent)
            .fold(error.into(), |error, node| node.place.locate(error))
    }

    pub(super) fn error(&self, cause: impl Display) -> ReadError {
        self.locate(ReadError::new(cause))
    }

    pub(super) fn warn(&self, cause: impl Display) {
        self.warnings
            .borrow_mut()
            .push(self.error(cause).to_string());
    }

    pub(super) fn expected(&self, what: impl Display) -> ReadError {
        self.error(format_args!("expected {what}, but found {}", self.json))
    }

    pub(super) fn unknown<'a>(
        &self,
        what: &str,
        name: &str,
        known: impl Iterator<Item = &'a str> + Clone,
    ) -> ReadError {
        self.locate(ReadError::unknown(what, name, known))
    }

    pub(super) fn number(&self) -> Result<f64, ReadError> {
        let number = match self.json {
            Json::Number(number) => Some(*number),
            Json::Text(text) => written_number(text),
            _ => None,
        };
        match number.filter(|number| number.is_finite()) {
            Some(number) if number.abs() <= LARGEST => Ok(number + 0.0),
            Some(_) => Err(self.expected(format_args!(
                "a number between -{LARGEST:e} and {LARGEST:e}"
            ))),
            None => Err(self.expected("a number such as 1.5, \"2/3\" or \"25%\"")),
        }
    }

    pub(super) fn amount(&self) -> Result<f64, ReadError> {
        Some(self.number()?)
            .filter(|&number| number >= 0.0)
            .ok_or_else(|| self.expected("0 or more"))
    }

    pub(super) fn whole(&self, least: usize, most: usize) -> Result<usize, ReadError> {
        let number = Some(self.number()?).filter(|number| {
            number.fract() == 0.0 && (least as f64..=most as f64).contains(number)
        });
        number
            .map(|number| number as usize)
            .ok_or_else(|| self.expected(format_args!("a whole number from {least} to {most}")))
    }

    pub(super) fn text(&self) -> Result<&'j str, ReadError> {
        if let Json::Text(text) = self.json {
            Ok(text)
        } else {
            Err(self.expected("text in quotes"))
        }
    }

    /// Text, or a number that stands for its digits.
    pub(super) fn name(&self) -> Result<Cow<'j, str>, ReadError> {
        if let Json::Number(number) = self.json {
            Ok(number.to_string().into())
        } else {
            self.text().map(Cow::from)
        }
    }

    pub(super) fn flag(&self) -> Result<bool, ReadError> {
        if let Json::Bool(flag) = self.json {
            Ok(*flag)
        } else {
            Err(self.expected("true or false"))
        }
    }

    pub(super) fn items(&self) -> Result<impl ExactSizeIterator<Item = Node<'j, '_>>, ReadError> {
        let Json::List(items) = self.json else {
            return Err(self.expected("a list in [ ]"));
        };
        Ok(items
            .iter()
            .enumerate()
            .map(|(position, item)| self.child(item, Place::Item(position))))
    }

    pub(super) fn list<T>(
        &self,
        mut read: impl FnMut(&Node<'j, '_>) -> Result<T, ReadError>,
    ) -> Result<Vec<T>, ReadError> {
        let items = self.items()?;
        let mut found = Vec::with_capacity(items.len());
        for item in items {
            found.push(read(&item)?);
        }
        Ok(found)
    }

    fn object(&self) -> Result<&'j [(Cow<'j, str>, Json<'j>)], ReadError> {
        const FEW: usize = 12;
        let Json::Object(entries) = self.json else {
            return Err(self.expected("an object in { }"));
        };
        let mut seen = FxHashSet::default();
        let repeated =
            entries
                .iter()
                .enumerate()
                .find(|(position, (key, _))| match entries.len() {
                    ..=FEW => entries[..*position].iter().any(|earlier| earlier.0 == *key),
                    _ => !seen.insert(key),
                });
        repeated.map_or(Ok(entries), |(_, (key, _))| {
            Err(self.error(format_args!("{} appears twice", quoted(key))))
        })
    }

    /// The entries of an object whose keys are the user's own names.
    pub(super) fn entries(
        &self,
    ) -> Result<impl ExactSizeIterator<Item = (&'j str, Node<'j, '_>)> + Clone, ReadError> {
        Ok(self
            .object()?
            .iter()
            .map(|(key, value)| (&**key, self.child(value, Place::Key(key)))))
    }

    /// Refuses an object with a field that is not in `fields`.
    pub(super) fn check_fields(&self, fields: &[Field]) -> Result<(), ReadError> {
        self.check_keys(fields.iter().map(|field| field.name))
    }

    fn check_keys<'a>(
        &self,
        known: impl Iterator<Item = &'a str> + Clone,
    ) -> Result<(), ReadError> {
        let unknown = self
            .object()?
            .iter()
            .find(|(key, _)| known.clone().all(|name| name != key));
        unknown.map_or(Ok(()), |(key, _)| Err(self.unknown("field", key, known)))
    }

    /// The object's `type`, once its other fields are checked against that variant.
    pub(super) fn variant(&self, variants: &[Variant]) -> Result<&'static str, ReadError> {
        let names = |fields: &'static [Field]| fields.iter().map(|field| field.name);
        let tags = variants.iter().map(|variant| variant.0);
        let Some(node) = self.optional("type") else {
            self.check_keys(
                ["type"]
                    .into_iter()
                    .chain(variants.iter().flat_map(|variant| names(variant.1))),
            )?;
            return Err(self.error(format_args!(
                "\"type\" is missing; it is one of {}",
                tags.collect::<Vec<_>>().join(", ")
            )));
        };
        let tag = node.text()?;
        let (tag, fields) = variants
            .iter()
            .find(|variant| variant.0 == tag)
            .ok_or_else(|| node.unknown("type", tag, tags))?;
        self.check_keys(["type"].into_iter().chain(names(fields)))
            .map(|()| *tag)
    }

    pub(super) fn optional(&self, field: &'static str) -> Option<Node<'j, '_>> {
        let Json::Object(entries) = self.json else {
            return None;
        };
        entries
            .iter()
            .find(|entry| entry.0 == field)
            .map(|entry| self.child(&entry.1, Place::Field(field)))
    }

    pub(super) fn field(&self, field: &'static str) -> Result<Node<'j, '_>, ReadError> {
        self.optional(field)
            .ok_or_else(|| self.error(format_args!("{field:?} is missing")))
    }

    /// Makes `chances` sum to 1, with a warning if they were a little off.
    pub(super) fn normalize(&self, chances: &mut [f64]) -> Result<(), ReadError> {
        let sum: f64 = chances.iter().sum();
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

    /// An object that gives each name a probability.
    pub(super) fn chances(&self) -> Result<Vec<(&'j str, f64)>, ReadError> {
        let mut chances = self
            .entries()?
            .map(|(_, chance)| chance.amount())
            .collect::<Result<Vec<_>, _>>()?;
        self.normalize(&mut chances)?;
        Ok(self.entries()?.map(|entry| entry.0).zip(chances).collect())
    }
}

fn written_number(text: &str) -> Option<f64> {
    let plain = |part: &str| {
        part.trim()
            .parse::<f64>()
            .ok()
            .filter(|number| number.is_finite())
    };
    match (text.trim().strip_suffix('%'), text.split_once('/')) {
        (Some(percent), _) => Some(plain(percent)? / 100.0),
        (None, Some((above, below))) => Some(plain(above)? / plain(below)?),
        (None, None) => plain(text),
    }
}
