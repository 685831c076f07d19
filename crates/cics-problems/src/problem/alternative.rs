use serde::Serializer;
use serde::ser::SerializeMap;

use crate::ReadError;
use crate::error::Place;
use crate::families::Kind;
use crate::json::{Field, Form, Object, Raw, Shape, optional, record, required, serde_by_form};
use crate::limits::MOST_ALTERNATIVES;
use crate::number::Number;

const COMMON: &[Field] = record!(@table
    ["A name that no other has."] "name", required, Shape::Name;
    ["That many independent ones, named NAME#1, NAME#2 and so on."] "copies", optional, Shape::Whole(1, MOST_ALTERNATIVES);
);

/// One thing that may be selected, and how it can be learned about.
///
/// ```
/// use cics_problems::problem::{Alternative, Stage, Stages, Value};
///
/// let offers = [
///     Alternative::fixed("bond", 42),
///     Alternative::pandora("lot", 4, Value::normal(50, 20)).with_copies(3),
///     Alternative::new("prototype", Stages::new([Stage::new("bench test", 6, "50%")], 190)),
/// ];
/// assert_eq!(offers[2].kind.type_name(), "stages");
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Alternative {
    /// A name that no other has.
    pub name: String,
    /// That many independent ones, named `NAME#1`, `NAME#2` and so on.
    pub copies: Option<Number>,
    /// Its family, with that family's own fields.
    pub kind: Kind,
}

impl Alternative {
    pub(crate) const SHAPE: Shape = Shape::Tagged("alternative", COMMON, Kind::VARIANTS);

    /// An alternative of any family.
    pub fn new(name: impl Into<String>, kind: impl Into<Kind>) -> Self {
        Self {
            name: name.into(),
            copies: None,
            kind: kind.into(),
        }
    }

    /// Makes it `count` independent ones. A constraint that lists its name means each of them.
    #[must_use]
    pub fn with_copies(self, count: impl Into<Number>) -> Self {
        Self {
            copies: Some(count.into()),
            ..self
        }
    }

    fn read_fields(object: &Object<'_>) -> Result<Self, ReadError> {
        let tag = object.tag(COMMON, Kind::VARIANTS)?;
        Ok(Self {
            name: required::read(object, "name")?,
            copies: optional::read(object, "copies")?,
            kind: Kind::read_fields(tag, object)?,
        })
    }

    /// Reads the alternative at `position` of a list. An error has its name as the place.
    pub(crate) fn read_listed(raw: Raw<'_>, position: usize) -> Result<Self, ReadError> {
        let object = raw
            .object()
            .map_err(|error| error.within(Place::Alternative("", position)))?;
        Self::read_fields(&object).map_err(|error| {
            let name = object.get("name").and_then(|name| name.string().ok());
            error.within(Place::Alternative(&name.unwrap_or_default(), position))
        })
    }
}

impl Form for Alternative {
    fn read(raw: Raw<'_>) -> Result<Self, ReadError> {
        Self::read_fields(&raw.object()?)
    }

    fn write<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut map = out.serialize_map(None)?;
        required::write(&mut map, "name", &self.name)?;
        self.kind.write_fields(&mut map)?;
        optional::write(&mut map, "copies", &self.copies)?;
        map.end()
    }
}

serde_by_form!(Alternative);
