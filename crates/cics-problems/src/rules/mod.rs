//! The paper's commitments for a whole instance.

mod marking;
mod published;

pub use marking::Marking;
pub use published::Published;
