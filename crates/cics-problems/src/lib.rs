#![doc = include_str!("../README.md")]

mod check;
mod continuous;
mod error;
mod examples;
mod families;
mod formula;
mod instance;
mod json;
mod limits;
pub mod memory;
mod names;
mod number;
pub mod problem;
mod rules;
mod shared;
mod words;

pub use error::{AlternativeError, ReadError};
pub use examples::{EXAMPLES, Example};
pub use families::{
    Arm, Explicit, Label, Model, OptionalInspection, Outcome, Pandora, PartialInspection,
    Semilocal, WeighingScale,
};
pub use instance::{Evidence, Instance, SharedLevel, Transition, Truths};
pub use problem::schema;
pub use rules::{Marking, Published};
pub use words::nearest_name;
