//! Continuous distributions, and the cells that stand for them.

mod cell;
mod cut;
mod incomplete;
mod shape;

pub(crate) use cut::Cut;
pub(crate) use shape::Continuous;
