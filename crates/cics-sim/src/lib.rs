#![doc = include_str!("../README.md")]

mod report;
mod run;
mod trial;
mod verdict;

pub use cics_core::ensure_threads;
pub use report::Report;
pub use run::{Trials, simulate};
pub use trial::Error;
pub use verdict::{Promise, Verdict};
