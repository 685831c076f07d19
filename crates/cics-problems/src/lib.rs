#![doc = include_str!("../README.md")]

mod alias;
mod cache;
mod continuous;
mod examples;
mod explicit;
mod file;
mod instance;
mod labels;
mod marking;
mod model;
mod noisy;
mod optional;
mod pandora;
mod partial;
mod published;
mod weighing;

pub use examples::{EXAMPLES, Example};
pub use explicit::Explicit;
pub use file::{ReadError, nearest_name, schema};
pub use instance::Instance;
pub use labels::{Label, Outcome};
pub use marking::Marking;
pub use model::Model;
pub use optional::{OptionalInspection, Semilocal};
pub use pandora::Pandora;
pub use partial::PartialInspection;
pub use published::Published;
pub use weighing::WeighingScale;
