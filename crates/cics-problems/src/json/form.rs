//! The JSON form of the standard types that a problem is made of.

use cics_core::Objective;
use serde::{Serialize, Serializer};

use super::Raw;
use crate::error::Place;
use crate::{ReadError, memory};

/// Roughly what a short text or list takes from the allocator.
const SMALL_ALLOCATION: usize = 64;

/// A type that can be read from JSON and written to it.
pub(crate) trait Form: Sized {
    fn read(raw: Raw<'_>) -> Result<Self, ReadError>;

    fn write<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error>;
}

/// Serializes a value in its [`Form`].
pub(crate) struct Written<'a, T>(pub(crate) &'a T);

impl<T: Form> Serialize for Written<'_, T> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        self.0.write(out)
    }
}

impl Form for String {
    fn read(raw: Raw<'_>) -> Result<Self, ReadError> {
        raw.string().map(Into::into)
    }

    fn write<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(self)
    }
}

impl Form for bool {
    fn read(raw: Raw<'_>) -> Result<Self, ReadError> {
        raw.0.parse().map_err(|_| raw.expected("true or false"))
    }

    fn write<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_bool(*self)
    }
}

impl Form for Objective {
    fn read(raw: Raw<'_>) -> Result<Self, ReadError> {
        let (word, objectives) = (raw.string()?, [Self::Minimize, Self::Maximize]);
        let found = objectives
            .into_iter()
            .find(|objective| objective.name() == word);
        found.ok_or_else(|| {
            ReadError::unknown("objective", &word, objectives.iter().map(|own| own.name()))
        })
    }

    fn write<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(self.name())
    }
}

impl<T: Form> Form for Option<T> {
    fn read(raw: Raw<'_>) -> Result<Self, ReadError> {
        T::read(raw).map(Some)
    }

    fn write<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self {
            Some(value) => value.write(out),
            None => out.serialize_none(),
        }
    }
}

impl<T: Form> Form for Vec<T> {
    fn read(raw: Raw<'_>) -> Result<Self, ReadError> {
        let mut items = Self::new();
        raw.items(|item| {
            memory::push(
                &mut items,
                T::read(item)?,
                SMALL_ALLOCATION + 4 * item.0.len(),
            )
        })?;
        Ok(items)
    }

    fn write<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(self.iter().map(Written))
    }
}

/// An object whose keys are the user's own names. They keep their order.
impl<T: Form> Form for Vec<(String, T)> {
    fn read(raw: Raw<'_>) -> Result<Self, ReadError> {
        let mut entries = Self::with_capacity(1);
        raw.entries(|key, value| {
            let read = T::read(value).map_err(|error| error.within(Place::Key(&key)))?;
            memory::push(
                &mut entries,
                (key.into(), read),
                SMALL_ALLOCATION + 4 * value.0.len(),
            )
        })?;
        Ok(entries)
    }

    fn write<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.iter().map(|(key, value)| (key, Written(value))))
    }
}
