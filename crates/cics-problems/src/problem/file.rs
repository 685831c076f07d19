//! A problem as an instance file.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::mpsc;

use rayon::prelude::*;
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::json;

use super::{Alternative, Number, Problem};
use crate::json::{self, Document, Form, Raw, Record, optional};
use crate::limits::{BATCH, LONG_FILE, SHORT_ALTERNATIVE};
use crate::{ReadError, memory};

const VERSION: u32 = 1;

/// Stands for the one version that there is.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Version;

impl Form for Version {
    fn read(raw: Raw<'_>) -> Result<Self, ReadError> {
        let other =
            || format!("this release reads version {VERSION}, but the file is version {raw}");
        (Number::read(raw)?.value() == Some(VERSION.into()))
            .then_some(Self)
            .ok_or_else(|| ReadError::new(other()))
    }

    fn write<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_u32(VERSION)
    }
}

impl Problem {
    /// Reads an instance file, on all threads. It is quicker than serde, and its errors keep their
    /// place apart.
    ///
    /// # Errors
    /// If the text is not JSON, or a field is unknown, missing or of the wrong shape. All else is
    /// left to [`instance`](Self::instance).
    pub fn from_json(text: &str) -> Result<Self, ReadError> {
        cics_core::ensure_threads();
        let (document, first) = parse(text);
        let document = document?;
        // A later version may have fields that this one does not know.
        let problem = optional::read::<Version>(&document.top, "version")
            .and_then(|_| document.top.check(Self::FIELDS))
            .and_then(|()| Self::read_fields(&document.top))
            .map_err(|error| document.explain(None, error))?;
        Ok(Self {
            alternatives: read_alternatives(&document, first)?,
            ..problem
        })
    }
}

/// Checks the syntax, which only one thread can do. Meanwhile another reads the first alternatives of a
/// long file, and leaves any that is long or wrong to [`read_alternatives`].
fn parse(text: &str) -> (Result<Document<'_>, ReadError>, Vec<Alternative>) {
    if text.len() < LONG_FILE {
        return (Document::parse(text, &mut |_| {}), Vec::new());
    }
    let ((sender, checked), is_parsed) = (mpsc::channel(), &AtomicBool::new(false));
    let check = move || {
        let document = Document::parse(text, &mut |found| {
            if found.len() % BATCH == 0 {
                _ = sender.send(found[found.len() - BATCH..].to_vec());
            }
        });
        is_parsed.store(true, Relaxed);
        document
    };
    let read = move || {
        let mut first = Vec::new();
        for part in checked.into_iter().flatten() {
            let is_read = part.0.len() <= SHORT_ALTERNATIVE
                && !is_parsed.load(Relaxed)
                && Alternative::read_listed(part, first.len())
                    .and_then(|own| memory::push(&mut first, own, 2 * SHORT_ALTERNATIVE))
                    .is_ok();
            if !is_read {
                break;
            }
        }
        first
    };
    rayon::join(check, read)
}

/// All of them, of which the `first` have been read.
fn read_alternatives(
    document: &Document<'_>,
    first: Vec<Alternative>,
) -> Result<Vec<Alternative>, ReadError> {
    let parts = &document.alternatives;
    // A long one checks its own needs.
    let held = |part: &Raw<'_>| 2 * size_of::<Alternative>() + 2 * part.0.len().min(1 << 16);
    memory::ensure(parts.iter().skip(first.len()).map(held).sum())?;
    // Those after a mistake are skipped, so the one that is reported is always the first.
    let first_mistake = AtomicUsize::new(usize::MAX);
    let read = |(position, &part): (usize, &Raw<'_>)| {
        if position > first_mistake.load(Relaxed) {
            return None;
        }
        let read = Alternative::read_listed(part, position).ok();
        if read.is_none() {
            first_mistake.fetch_min(position, Relaxed);
        }
        read
    };
    let mut all: Vec<_> = first.into_iter().map(Some).collect();
    let rest = parts.par_iter().enumerate().skip(all.len());
    all.par_extend(rest.with_min_len(BATCH).map(read));
    let or_again = |(position, own): (usize, Option<Alternative>)| {
        own.map_or_else(|| Alternative::read_listed(parts[position], position), Ok)
            .map_err(|error| document.explain(Some(parts[position]), error))
    };
    all.into_iter().enumerate().map(or_again).collect()
}

impl Serialize for Problem {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let mut map = out.serialize_map(None)?;
        self.write_fields(&mut map)?;
        map.end()
    }
}

impl<'de> Deserialize<'de> for Problem {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        json::deserialize(source, Self::from_json)
    }
}

/// The JSON Schema of the instance file, as indented text.
///
/// It describes shapes and ranges. What needs arithmetic or a second part of the file is checked
/// only when a file is read: sums, references to names, cycles, and the range of a number written
/// as text.
///
/// ```
/// let schema: serde_json::Value = serde_json::from_str(&cics_problems::schema())?;
/// assert_eq!(schema["required"], serde_json::json!(["objective", "alternatives"]));
/// # Ok::<(), serde_json::Error>(())
/// ```
pub fn schema() -> String {
    let mut schema = json::schema_of("cics instance, version 1", Problem::FIELDS);
    let refusing = |types: &[&str]| json!({"properties": {"type": {"not": {"enum": types}}}});
    let is_stages = json!({"properties": {"type": {"const": "stages"}}});
    schema["if"] = json!({"properties": {"objective": {"const": "minimize"}}});
    schema["then"] = json!({"properties": {
        "constraint": refusing(&["matching", "knapsack"]),
        "alternatives": {"items": {"if": is_stages, "then": {"required": ["failure_value"]}}},
    }});
    schema["else"] =
        json!({"properties": {"constraint": refusing(&["set_cover", "facility_location"])}});
    schema["dependentSchemas"] = json!({"shared_level": {"properties": {
        "alternatives": {"items": {"properties": {"type": {"const": "pandora"}}}},
        "constraint": {"properties": {
            "type": {"not": {"enum": ["matching", "knapsack", "set_cover", "facility_location"]}},
            "exactly": {"const": true},
        }},
    }}});
    format!("{schema:#}\n")
}
