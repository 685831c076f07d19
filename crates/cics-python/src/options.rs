//! How to look for an answer.

use std::time::Duration;

use cics::{Interrupt, Limits, Method};
use pyo3::prelude::*;

use crate::error::refusal;

/// Its numbers have been checked in Python.
#[pyclass(frozen, module = "cics._native")]
pub(crate) struct Options(cics::Options);

#[pymethods]
impl Options {
    #[new]
    #[pyo3(signature = (*, policy=None, seed=None, effort=None, trials=None, time_limit=None, memory_limit=None, gap=None))]
    fn new(
        policy: Option<&str>,
        seed: Option<u64>,
        effort: Option<f64>,
        trials: Option<u64>,
        time_limit: Option<f64>,
        memory_limit: Option<f64>,
        gap: Option<f64>,
    ) -> PyResult<Self> {
        let policy = policy.map(str::parse::<Method>).transpose();
        let policy = policy.map_err(|error| refusal(Some("policy"), &error.to_string()))?;
        let time = time_limit.map(|s| Duration::try_from_secs_f64(s).unwrap_or(Duration::MAX));
        let bytes = memory_limit.map(|mebibytes| (mebibytes * f64::from(1 << 20)) as usize);

        let mut limits = time.into_iter().fold(Limits::default(), Limits::with_time);
        limits = bytes.into_iter().fold(limits, Limits::with_memory);
        limits = gap.into_iter().fold(limits, Limits::with_gap);
        let mut options = cics::Options::default().with_limits(limits);
        options = policy.into_iter().fold(options, cics::Options::with_policy);
        options = seed.into_iter().fold(options, cics::Options::with_seed);
        options = effort.into_iter().fold(options, cics::Options::with_effort);
        options = trials.into_iter().fold(options, cics::Options::with_trials);
        Ok(Self(options))
    }
}

impl Options {
    /// The options for one piece of work, and what ends it.
    pub(crate) fn interruptible(&self) -> (cics::Options, Interrupt) {
        let interrupt = Interrupt::default();
        (self.0.clone().with_interrupt(interrupt.clone()), interrupt)
    }
}
