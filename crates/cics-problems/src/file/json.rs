//! JSON as it was written: borrowed text, and objects that keep their order and their repeated
//! keys.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::{MOST_ALTERNATIVES, ReadError, quoted};

pub(super) type Entries<'a> = Vec<(Cow<'a, str>, Json<'a>)>;

pub(super) enum Json<'a> {
    Null,
    Bool(bool),
    Number(f64),
    Text(Cow<'a, str>),
    List(Vec<Json<'a>>),
    Object(Entries<'a>),
}

impl fmt::Display for Json<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => out.write_str("null"),
            Self::Bool(value) => value.fmt(out),
            Self::Number(value) => out.write_str(&super::shown(*value)),
            Self::Text(text) => out.write_str(&quoted(text)),
            Self::List(_) => out.write_str("a list"),
            Self::Object(_) => out.write_str("an object"),
        }
    }
}

struct AnyValue;

impl<'a> Visitor<'a> for AnyValue {
    type Value = Json<'a>;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Json<'a>, E> {
        Ok(Json::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Json<'a>, E> {
        Ok(Json::Bool(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Json<'a>, E> {
        Ok(Json::Number(value as f64))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Json<'a>, E> {
        Ok(Json::Number(value as f64))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Json<'a>, E> {
        Ok(Json::Number(value))
    }

    fn visit_borrowed_str<E>(self, text: &'a str) -> Result<Json<'a>, E> {
        Ok(Json::Text(text.into()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Json<'a>, E> {
        Ok(Json::Text(text.to_owned().into()))
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut list: A) -> Result<Json<'a>, A::Error> {
        let mut items = Vec::with_capacity(8);
        while let Some(item) = list.next_element()? {
            items.push(item);
        }
        Ok(Json::List(items))
    }

    fn visit_map<A: MapAccess<'a>>(self, mut object: A) -> Result<Json<'a>, A::Error> {
        let mut entries = Vec::new();
        while let Some((Json::Text(key), value)) = object.next_entry()? {
            entries.push((key, value));
        }
        Ok(Json::Object(entries))
    }
}

impl<'a> Deserialize<'a> for Json<'a> {
    fn deserialize<D: Deserializer<'a>>(source: D) -> Result<Self, D::Error> {
        source.deserialize_any(AnyValue)
    }
}

/// A whole file. The alternatives stay text, so that they can be read in parallel and one at a
/// time.
#[derive(Default)]
pub(super) struct Document<'a> {
    /// Has a null in place of the alternatives.
    pub(super) entries: Entries<'a>,
    pub(super) alternatives: Vec<&'a RawValue>,
}

impl<'a> Visitor<'a> for Document<'a> {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an object with \"objective\" and \"alternatives\"")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut object: A) -> Result<Self, A::Error> {
        while let Some(Json::Text(key)) = object.next_key()? {
            let mut value = Json::Null;
            if key == "alternatives" {
                self.alternatives = object.next_value::<Alternatives<'a>>()?.0;
            } else {
                value = object.next_value()?;
            }
            self.entries.push((key, value));
        }
        Ok(self)
    }
}

struct Alternatives<'a>(Vec<&'a RawValue>);

impl<'a> Visitor<'a> for Alternatives<'a> {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a list of alternatives")
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(item) = list.next_element()? {
            if self.0.len() == MOST_ALTERNATIVES {
                return Err(serde::de::Error::custom(format!(
                    "more than {MOST_ALTERNATIVES} alternatives, which is the limit"
                )));
            }
            self.0.push(item);
        }
        Ok(self)
    }
}

impl<'a> Deserialize<'a> for Alternatives<'a> {
    fn deserialize<D: Deserializer<'a>>(source: D) -> Result<Self, D::Error> {
        source.deserialize_seq(Self(Vec::new()))
    }
}

impl<'a> Document<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self, ReadError> {
        let mut source = serde_json::Deserializer::from_str(text);
        let document = source
            .deserialize_map(Self::default())
            .and_then(|document| source.end().map(|()| document));
        document.map_err(|error| syntax_error(&error, ""))
    }
}

/// Parses one alternative, which lies within `text`.
pub(super) fn parse_part<'a>(text: &str, part: &'a RawValue) -> Result<Json<'a>, ReadError> {
    let before = || {
        text.get(..part.get().as_ptr().addr() - text.as_ptr().addr())
            .unwrap_or_default()
    };
    serde_json::from_str(part.get()).map_err(|error| syntax_error(&error, before()))
}

fn syntax_error(error: &serde_json::Error, before: &str) -> ReadError {
    let line = error.line() + before.matches('\n').count();
    let indent = if error.line() == 1 {
        before.rsplit('\n').next().map_or(0, str::len)
    } else {
        0
    };
    let text = error.to_string();
    let cause: String = text
        .rsplit_once(" at line ")
        .map_or(&*text, |parts| parts.0)
        .chars()
        .take(200)
        .collect();
    let cause = if error.is_eof() {
        "the file ends before the JSON does".into()
    } else {
        cause
    };
    ReadError::new(cause).within(format_args!(
        "line {line}, column {}",
        error.column() + indent
    ))
}
