//! The JSON form of a problem. One declaration of each type's fields gives its reader, its writer
//! and its schema.
//!
//! Reading checks shapes only. What the numbers and names mean is checked when a problem becomes an
//! instance, so that a problem built in code gets the same checks.

mod declare;
mod document;
mod form;
mod raw;
mod schema;
mod shape;
mod split;

pub(crate) use declare::{
    Record, always, deserialize, optional, record, required, serde_by_form, tagged, variants,
};
pub(crate) use document::Document;
pub(crate) use form::{Form, Written};
pub(crate) use raw::{Object, Raw};
pub(crate) use schema::schema_of;
pub(crate) use shape::{Field, Shape, Variant};
