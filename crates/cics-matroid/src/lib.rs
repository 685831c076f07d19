#![doc = include_str!("../README.md")]

mod constraint;
mod error;
mod expectation;
mod frugal;
mod input;
mod limits;
mod matroid;
mod selection;

pub use constraint::{Checker, Constraint, Selector};
pub use error::Error;
pub use expectation::{Bound, Sampling};
pub use frugal::{Coins, Frugal, FrugalPolicy, Greedy, IndependentCoins, run_frugal};
pub use matroid::{
    EntryPrices, Graphic, Independence, Laminar, Linear, Oracle, Sweep, Transversal, check_axioms,
};
pub use selection::{Optimizer, Selection};
