#![doc = include_str!("../README.md")]

mod audit;
mod error;
mod limits;
mod part;
mod report;
mod run;
mod trial;
mod verdict;

pub use cics_core::ensure_threads;
pub use error::Error;
pub use part::Part;
pub use report::Report;
pub use run::{Trials, simulate};
pub use verdict::{Promise, Verdict};
