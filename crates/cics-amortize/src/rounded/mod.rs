//! Curves of bounded size.
//!
//! An exact curve gains a bend from every state below it. The local game against one offer needs no
//! curve at all, so it is solved exactly for a grid of offers. The only rounding is what is made of
//! the gaps between them, and it does not grow with the depth of the process.

mod chain;
mod curve;
mod games;
mod table;

pub use chain::rounded_fill;
pub(crate) use curve::Curve;
pub(crate) use games::Games;
pub use table::CurveTable;
