//! JSON text that is opened one level at a time, so that what is never asked for takes no memory.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::split::Parts;
use super::{Field, Variant};
use crate::ReadError;
use crate::error::Place;
use crate::limits::MOST_FIELDS;
use crate::words::{quoted, shown};

/// The text of one well-formed JSON value, with no space around it.
#[derive(Clone, Copy)]
pub(crate) struct Raw<'j>(pub(crate) &'j str);

impl fmt::Display for Raw<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.number(), self.text()) {
            (Some(number), _) => out.write_str(&shown(number)),
            (_, Ok(text)) => out.write_str(&quoted(&text)),
            _ if self.is_list() => out.write_str("a list"),
            _ if self.is_object() => out.write_str("an object"),
            _ => out.write_str(&quoted(self.0).replace('"', "")),
        }
    }
}

impl<'j> Raw<'j> {
    pub(crate) fn is_list(self) -> bool {
        self.0.starts_with('[')
    }

    pub(crate) fn is_object(self) -> bool {
        self.0.starts_with('{')
    }

    pub(crate) fn is_text(self) -> bool {
        self.0.starts_with('"')
    }

    pub(crate) fn expected(self, what: &str) -> ReadError {
        ReadError::expected(what, self)
    }

    #[inline]
    pub(crate) fn number(self) -> Option<f64> {
        // Small whole numbers are common, and far quicker to read than floats.
        let whole = (self.0.len() < 10)
            .then(|| self.0.parse::<u32>().ok())
            .flatten();
        whole
            .map_or_else(|| self.0.parse(), |whole| Ok(whole.into()))
            .ok()
            .filter(|number: &f64| number.is_finite())
    }

    /// The digits of a whole number that a float might not hold exactly.
    pub(crate) fn long_digits(self) -> Option<&'j str> {
        let digits = self.0.trim_start_matches('-');
        let is_long = digits.len() > f64::DIGITS as usize;
        (is_long && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(self.0)
    }

    /// `Err` if it is not text, without words for that.
    fn text(self) -> Result<Cow<'j, str>, ()> {
        let inner = self
            .0
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'))
            .ok_or(())?;
        if inner.bytes().any(|byte| byte == b'\\') {
            serde_json::from_str::<String>(self.0)
                .map(Cow::Owned)
                .map_err(drop)
        } else {
            Ok(inner.into())
        }
    }

    pub(crate) fn string(self) -> Result<Cow<'j, str>, ReadError> {
        self.text().map_err(|()| self.expected("text in quotes"))
    }

    /// Shows `visit` each item of a list. An error gets the item's position as its place.
    pub(crate) fn items(
        self,
        mut visit: impl FnMut(Raw<'j>) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        if !self.is_list() {
            return Err(self.expected("a list in [ ]"));
        }
        let mut items = Parts::of(self.0).map(Raw).enumerate();
        items.try_for_each(|(position, item)| {
            visit(item).map_err(|error| error.within(Place::Item(position)))
        })
    }

    /// Shows `visit` each key of an object with its value, in order and with any repeats.
    pub(crate) fn entries(
        self,
        mut visit: impl FnMut(Cow<'j, str>, Raw<'j>) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        if !self.is_object() {
            return Err(self.expected("an object in { }"));
        }
        let mut parts = Parts::of(self.0).map(Raw);
        while let Some((key, value)) = parts.next().zip(parts.next()) {
            visit(key.string()?, value)?;
        }
        Ok(())
    }

    /// An object whose keys are fields of the format.
    pub(crate) fn object(self) -> Result<Object<'j>, ReadError> {
        let mut object = Object(Vec::with_capacity(6));
        self.entries(|key, value| {
            object.push(key, value);
            Ok(())
        })?;
        Ok(object)
    }
}

/// A key, borrowed unless it has escapes.
#[derive(serde::Deserialize)]
#[serde(transparent)]
pub(super) struct Key<'j>(#[serde(borrow)] pub(super) Cow<'j, str>);

impl<'j> Deserialize<'j> for Raw<'j> {
    #[inline]
    fn deserialize<D: Deserializer<'j>>(source: D) -> Result<Self, D::Error> {
        <&RawValue>::deserialize(source).map(|raw| Self(raw.get()))
    }
}

/// The fields of an object, not yet read.
#[derive(Default)]
pub(crate) struct Object<'j>(Vec<(Cow<'j, str>, Raw<'j>)>);

impl<'j> Object<'j> {
    /// Past so many fields that the object must be refused, keeps only those that word the refusal.
    pub(super) fn push(&mut self, key: Cow<'j, str>, value: Raw<'j>) {
        let words_refusal =
            || ["type", "name", "version"].contains(&&*key) && self.get(&key).is_none();
        if self.0.len() < MOST_FIELDS || words_refusal() {
            self.0.push((key, value));
        }
    }

    pub(crate) fn get(&self, field: &str) -> Option<Raw<'j>> {
        self.0
            .iter()
            .find(|entry| entry.0 == field)
            .map(|entry| entry.1)
    }

    /// Refuses a field that is repeated, or is not one of `fields`.
    pub(crate) fn check(&self, fields: &[Field]) -> Result<(), ReadError> {
        self.check_keys(fields.iter().map(|field| field.name))
    }

    fn check_keys<'a>(
        &self,
        known: impl Iterator<Item = &'a str> + Clone,
    ) -> Result<(), ReadError> {
        let keys = || self.0.iter().map(|entry| &*entry.0);
        let is_repeat =
            |(position, key): &(usize, &str)| keys().take(*position).any(|other| other == *key);
        if let Some((_, key)) = keys().enumerate().find(is_repeat) {
            return Err(ReadError::repeated(key));
        }
        let unknown = keys().find(|key| known.clone().all(|name| name != *key));
        unknown.map_or(Ok(()), |key| Err(ReadError::unknown("field", key, known)))
    }

    /// The object's `type`, once its other fields are checked against that variant and `common`.
    pub(crate) fn tag(
        &self,
        common: &'static [Field],
        variants: &[Variant],
    ) -> Result<&'static str, ReadError> {
        let names = |fields: &'static [Field]| fields.iter().map(|field| field.name);
        let (shared, tags) = (
            ["type"].into_iter().chain(names(common)),
            variants.iter().map(|variant| variant.0),
        );
        let Some(stated) = self.get("type") else {
            self.check_keys(shared.chain(variants.iter().flat_map(|variant| names(variant.1))))?;
            let tags = tags.collect::<Vec<_>>().join(", ");
            return Err(ReadError::new(format_args!(
                "\"type\" is missing; it is one of {tags}"
            )));
        };
        let found = stated.string().and_then(|tag| {
            let found = variants.iter().find(|variant| variant.0 == tag);
            found.ok_or_else(|| ReadError::unknown("type", &tag, tags))
        });
        let (tag, fields) = found.map_err(|error| error.within(Place::Field("type")))?;
        self.check_keys(shared.chain(names(fields))).map(|()| *tag)
    }
}
