#![doc = include_str!("../README.md")]

mod agenda;
mod constraint;
mod dual;
mod erased;
mod error;
mod expectation;
mod frugal;
mod graphic;
mod independence;
mod input;
mod laminar;
mod linear;
mod matching;
mod policy;
mod selection;
mod service;
mod transversal;

pub use constraint::{Checker, Constraint, Selector};
pub use error::Error;
pub use expectation::{Bound, Sampling};
pub use frugal::{Frugal, Greedy, run_frugal};
pub use graphic::Graphic;
pub use independence::{Independence, Oracle, check_axioms};
pub use laminar::{EntryPrices, Laminar, Sweep};
pub use linear::Linear;
pub use policy::{Coins, FrugalPolicy, IndependentCoins};
pub use selection::Selection;
pub use transversal::Transversal;
