//! Macros that declare a type together with its JSON fields.
//!
//! A field is written `name: Type = presence(shape)`. Its doc comment is also its description in
//! the schema.

use serde::de::Error;
use serde::ser::SerializeMap;

use super::{Field, Form, Object, Written};
use crate::ReadError;
use crate::error::Place;

/// A type whose JSON form is an object with fixed fields.
pub(crate) trait Record: Sized {
    const FIELDS: &'static [Field];

    fn read_fields(object: &Object<'_>) -> Result<Self, ReadError>;

    fn write_fields<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error>;
}

/// A field that must be there.
pub(crate) mod required {
    use super::{Form, Object, Place, ReadError, SerializeMap, Written};

    pub(crate) const REQUIRED: bool = true;

    pub(crate) fn read<T: Form>(object: &Object<'_>, key: &str) -> Result<T, ReadError> {
        let raw = object.get(key).ok_or_else(|| ReadError::missing(key))?;
        T::read(raw).map_err(|error| error.within(Place::Field(key)))
    }

    pub(crate) fn write<T: Form, M: SerializeMap>(
        map: &mut M,
        key: &str,
        value: &T,
    ) -> Result<(), M::Error> {
        map.serialize_entry(key, &Written(value))
    }
}

/// A field that is left out when it has its default value.
pub(crate) mod optional {
    use super::{Form, Object, ReadError, SerializeMap, required};

    pub(crate) const REQUIRED: bool = false;

    pub(crate) fn read<T: Form + Default>(object: &Object<'_>, key: &str) -> Result<T, ReadError> {
        if object.get(key).is_some() {
            required::read(object, key)
        } else {
            Ok(T::default())
        }
    }

    pub(crate) fn write<T: Form + Default + PartialEq, M: SerializeMap>(
        map: &mut M,
        key: &str,
        value: &T,
    ) -> Result<(), M::Error> {
        if *value == T::default() {
            Ok(())
        } else {
            required::write(map, key, value)
        }
    }
}

/// A field that may be left out, but is always written.
pub(crate) mod always {
    pub(crate) use super::optional::{REQUIRED, read};
    pub(crate) use super::required::write;
}

/// Reads from any self-describing format, by way of JSON text.
pub(crate) fn deserialize<'de, D: serde::Deserializer<'de>, T>(
    source: D,
    read: impl FnOnce(&str) -> Result<T, ReadError>,
) -> Result<T, D::Error> {
    let mut text = Vec::new();
    serde_transcode::transcode(source, &mut serde_json::Serializer::new(&mut text))
        .map_err(D::Error::custom)?;
    read(&String::from_utf8_lossy(&text)).map_err(D::Error::custom)
}

/// Gives types that have a [`Form`] the traits of serde.
macro_rules! serde_by_form {
    ($($name:ty),+) => {$(
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                $crate::json::Form::write(self, out)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
                $crate::json::deserialize(source, |text| $crate::json::Form::read($crate::json::Raw(text)))
            }
        }
    )+};
}

/// Declares a [`Record`]. With `@fields`, its [`Form`] is left to be written by hand.
macro_rules! record {
    (@key $field:ident) => { stringify!($field) };
    (@key $field:ident $key:literal) => { $key };
    (@table $([$($about:literal)+] $key:expr, $presence:ident, $shape:expr;)*) => {
        &[$($crate::json::Field {
            name: $key,
            required: $crate::json::$presence::REQUIRED,
            shape: $shape,
            about: concat!($($about),+),
        }),*]
    };
    (@fields $(#[$meta:meta])* pub struct $name:ident {
        $($(#[doc = $about:literal])+
        $vis:vis $field:ident $(as $key:literal)?: $kind:ty = $presence:ident($shape:expr),)*
    }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, PartialEq)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[doc = $about])+ $vis $field: $kind,)*
        }

        impl $crate::json::Record for $name {
            const FIELDS: &'static [$crate::json::Field] = $crate::json::record!(@table
                $([$($about)+] $crate::json::record!(@key $field $($key)?), $presence, $shape;)*
            );

            fn read_fields(object: &$crate::json::Object<'_>) -> Result<Self, $crate::ReadError> {
                Ok(Self {
                    $($field: $crate::json::$presence::read(object, $crate::json::record!(@key $field $($key)?))?,)*
                })
            }

            fn write_fields<M: serde::ser::SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
                $($crate::json::$presence::write(map, $crate::json::record!(@key $field $($key)?), &self.$field)?;)*
                Ok(())
            }
        }
    };
    ($(#[$meta:meta])* pub struct $name:ident { $($fields:tt)* }) => {
        $crate::json::record!(@fields $(#[$meta])* pub struct $name { $($fields)* });

        impl $crate::json::Form for $name {
            fn read(raw: $crate::json::Raw<'_>) -> Result<Self, $crate::ReadError> {
                let object = raw.object()?;
                object.check(<Self as $crate::json::Record>::FIELDS)?;
                $crate::json::Record::read_fields(&object)
            }

            fn write<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                let mut map = out.serialize_map(None)?;
                $crate::json::Record::write_fields(self, &mut map)?;
                serde::ser::SerializeMap::end(map)
            }
        }

        $crate::json::serde_by_form!($name);
    };
}

/// Declares an enum whose variants each hold a [`Record`], and are told apart by `type`.
macro_rules! tagged {
    ($(#[$meta:meta])* pub enum $name:ident {
        $($(#[$own:meta])* $tag:literal => $variant:ident($record:ty),)+
    }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, PartialEq)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$own])* $variant($record),)+
        }

        $(impl From<$record> for $name {
            fn from(record: $record) -> Self {
                Self::$variant(record)
            }
        })+

        impl $name {
            pub(crate) const VARIANTS: &'static [$crate::json::Variant] =
                &[$(($tag, <$record as $crate::json::Record>::FIELDS)),+];

            /// Its `type` in a file.
            pub fn type_name(&self) -> &'static str {
                match self {
                    $(Self::$variant(_) => $tag,)+
                }
            }

            pub(crate) fn read_fields(tag: &str, object: &$crate::json::Object<'_>) -> Result<Self, $crate::ReadError> {
                match tag {
                    $($tag => $crate::json::Record::read_fields(object).map(Self::$variant),)+
                    _ => Err($crate::ReadError::missing("type")),
                }
            }

            pub(crate) fn write_fields<M: serde::ser::SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
                map.serialize_entry("type", self.type_name())?;
                match self {
                    $(Self::$variant(record) => $crate::json::Record::write_fields(record, map),)+
                }
            }
        }
    };
}

/// Declares an enum whose variants have fields of their own and are told apart by `type`, but for
/// the first, which has a [`Form`] that is not an object.
macro_rules! variants {
    ($(#[$meta:meta])* pub enum $name:ident {
        $(#[$plain_meta:meta])* $plain:ident($plain_kind:ty),
        $($(#[$own:meta])* $tag:literal => $variant:ident {
            $($(#[doc = $about:literal])+ $field:ident: $kind:ty = $presence:ident($shape:expr),)*
        },)+
    }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, PartialEq)]
        #[non_exhaustive]
        pub enum $name {
            $(#[$plain_meta])* $plain($plain_kind),
            $($(#[$own])* #[non_exhaustive] $variant { $($(#[doc = $about])+ $field: $kind,)* },)+
        }

        impl $name {
            const VARIANTS: &'static [$crate::json::Variant] = &[$((
                $tag,
                $crate::json::record!(@table $([$($about)+] stringify!($field), $presence, $shape;)*),
            )),+];
        }

        impl $crate::json::Form for $name {
            fn read(raw: $crate::json::Raw<'_>) -> Result<Self, $crate::ReadError> {
                if !raw.is_object() {
                    return Self::read_plain(raw).map(Self::$plain);
                }
                let object = raw.object()?;
                match object.tag(&[], Self::VARIANTS)? {
                    $($tag => Ok(Self::$variant {
                        $($field: $crate::json::$presence::read(&object, stringify!($field))?,)*
                    }),)+
                    _ => Err($crate::ReadError::missing("type")),
                }
            }

            fn write<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                use serde::ser::SerializeMap;
                match self {
                    Self::$plain(plain) => Self::write_plain(plain, out),
                    $(Self::$variant { $($field),* } => {
                        let mut map = out.serialize_map(None)?;
                        map.serialize_entry("type", $tag)?;
                        $($crate::json::$presence::write(&mut map, stringify!($field), $field)?;)*
                        map.end()
                    })+
                }
            }
        }

        $crate::json::serde_by_form!($name);
    };
}

pub(crate) use {record, serde_by_form, tagged, variants};
