//! `cics._native`: the crate `cics`, for the Python code beside it.
//!
//! Problems and answers cross the border as JSON. `python/cics/_native.pyi` states the types.
#![cfg(feature = "extension")]

mod answer;
mod command;
mod error;
mod json;
mod limits;
mod options;
mod problem;
mod simulator;
mod study;
mod sweeper;
mod table;
mod work;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        answer::{exact, explain, inspect, report, simulate, solve, tree},
        command::{command, plain, save},
        options::Options,
        problem::Problem,
        simulator::Simulator,
        study::Study,
        sweeper::Sweeper,
        table::Table,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
