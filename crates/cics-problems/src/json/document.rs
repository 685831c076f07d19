//! The one pass over a whole file, which checks its syntax and finds its alternatives.

use std::fmt;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::raw::Key;
use super::{Object, Raw};
use crate::ReadError;
use crate::error::Place;
use crate::limits::MOST_ALTERNATIVES;

/// A whole file. The alternatives stay text, so that they can be read in parallel.
#[derive(Default)]
pub(crate) struct Document<'j> {
    text: &'j str,
    /// Has an empty list in place of the alternatives.
    pub(crate) top: Object<'j>,
    pub(crate) alternatives: Vec<Raw<'j>>,
}

/// Sees the alternatives whose syntax has been checked so far.
type Watch<'j, 'w> = &'w mut dyn FnMut(&[Raw<'j>]);

impl<'j> Document<'j> {
    /// `watch` is called after each alternative.
    pub(crate) fn parse(text: &'j str, watch: Watch<'j, '_>) -> Result<Self, ReadError> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let mut source = serde_json::Deserializer::from_str(text);
        let document = source.deserialize_map(Top(text, watch));
        let document = document.and_then(|document| source.end().map(|()| document));
        document.map_err(|error| syntax_error(&error, ""))
    }

    /// The mistake of syntax that lies behind `error` in `part` or else in the file, if one does.
    ///
    /// Skipping over a value does not notice a number out of range, a broken escape or endless
    /// nesting.
    pub(crate) fn explain(&self, part: Option<Raw<'j>>, error: ReadError) -> ReadError {
        let part = part.map_or(self.text, |part| part.0);
        let before = self
            .text
            .get(..part.as_ptr().addr() - self.text.as_ptr().addr());
        match serde_json::from_str::<Inspected>(part) {
            Ok(_) => error,
            Err(mistake) => syntax_error(&mistake, before.unwrap_or_default()),
        }
    }
}

fn syntax_error(error: &serde_json::Error, before: &str) -> ReadError {
    let line = error.line() + before.matches('\n').count();
    let indent = if error.line() == 1 {
        before.rsplit('\n').next().map_or(0, str::len)
    } else {
        0
    };
    let text = error.to_string();
    let cause = text
        .rsplit_once(" at line ")
        .map_or(&*text, |parts| parts.0);
    let cause = if error.is_eof() {
        "the file ends before the JSON does"
    } else {
        cause
    };
    let place = format!("line {line}, column {}", error.column() + indent);
    ReadError::new(cause.chars().take(200).collect::<String>()).within(Place::Field(&place))
}

struct Top<'j, 'w>(&'j str, Watch<'j, 'w>);

impl<'j> Visitor<'j> for Top<'j, '_> {
    type Value = Document<'j>;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an object with \"objective\" and \"alternatives\"")
    }

    fn visit_map<A: MapAccess<'j>>(self, mut object: A) -> Result<Self::Value, A::Error> {
        let mut document = Document {
            text: self.0,
            ..Document::default()
        };
        while let Some(Key(key)) = object.next_key()? {
            let mut value = Raw("[]");
            if key == "alternatives" {
                document.alternatives = object.next_value_seed(Alternatives(self.1))?;
            } else {
                value = object.next_value()?;
            }
            document.top.push(key, value);
        }
        Ok(document)
    }
}

struct Alternatives<'j, 'w>(Watch<'j, 'w>);

impl<'j> DeserializeSeed<'j> for Alternatives<'j, '_> {
    type Value = Vec<Raw<'j>>;

    fn deserialize<D: Deserializer<'j>>(self, source: D) -> Result<Self::Value, D::Error> {
        source.deserialize_seq(self)
    }
}

impl<'j> Visitor<'j> for Alternatives<'j, '_> {
    type Value = Vec<Raw<'j>>;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a list of alternatives")
    }

    fn visit_seq<A: SeqAccess<'j>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let mut found = Vec::new();
        while let Some(item) = list.next_element()? {
            if found.len() == MOST_ALTERNATIVES {
                return Err(A::Error::custom(format!(
                    "more than {MOST_ALTERNATIVES} alternatives, which is the limit"
                )));
            }
            found.push(item);
            self.0(&found);
        }
        Ok(found)
    }
}

/// Any value, parsed in full and then forgotten.
struct Inspected;

impl<'j> Deserialize<'j> for Inspected {
    fn deserialize<D: Deserializer<'j>>(source: D) -> Result<Self, D::Error> {
        source.deserialize_any(Self)
    }
}

macro_rules! forget {
    ($($visit:ident($($kind:ty)?)),*) => {
        $(fn $visit<E>(self $(, _: $kind)?) -> Result<Self, E> {
            Ok(self)
        })*
    };
}

impl<'j> Visitor<'j> for Inspected {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a JSON value")
    }

    forget!(
        visit_unit(),
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_f64(f64),
        visit_str(&str)
    );

    fn visit_seq<A: SeqAccess<'j>>(self, mut list: A) -> Result<Self, A::Error> {
        while list.next_element::<Self>()?.is_some() {}
        Ok(self)
    }

    fn visit_map<A: MapAccess<'j>>(self, mut object: A) -> Result<Self, A::Error> {
        while object.next_entry::<Self, Self>()?.is_some() {}
        Ok(self)
    }
}
