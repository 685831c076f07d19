use std::time::Instant;

use cics_core::Interrupt;
use cics_problems::Instance;

use crate::limits::MOST_ALLOWED;
use crate::solve::{Past, plan};
use crate::{Error, Method, Plan, best};

/// All that can be said about how to find a policy. [`solve`](crate::solve) is short for the usual
/// one.
///
/// ```
/// use cics_plan::{Method, Planner};
///
/// let instance = cics_problems::Instance::from_json(cics_problems::EXAMPLES[0].json)?;
/// let plan = Planner::new(Method::Best, 1).with_effort(10.0).solve(&instance)?;
/// assert!(plan.is_optimal());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Planner {
    pub(crate) method: Method,
    pub(crate) seed: u64,
    pub(crate) effort: f64,
    pub(crate) interrupt: Interrupt,
    /// Only the exact search has one.
    pub(crate) deadline: Option<Instant>,
    /// From how many starts tuning may descend.
    pub(crate) most_starts: usize,
}

impl Planner {
    /// `seed` decides whatever has to be sampled.
    pub fn new(method: Method, seed: u64) -> Self {
        Self {
            method,
            seed,
            effort: 1.0,
            interrupt: Interrupt::default(),
            deadline: None,
            most_starts: usize::MAX,
        }
    }

    /// Multiplies the steps that [`Method::Best`] may take. At 1 they take a few seconds.
    #[must_use]
    pub fn with_effort(self, effort: f64) -> Self {
        Self { effort, ..self }
    }

    /// Ends long work with [`Error::Interrupted`] once `interrupt` is raised.
    #[must_use]
    pub fn with_interrupt(self, interrupt: Interrupt) -> Self {
        Self { interrupt, ..self }
    }

    /// Finds a policy for `instance`, and certifies it.
    ///
    /// # Errors
    /// As [`solve`](crate::solve), and unless the effort is a positive number.
    pub fn solve(&self, instance: &Instance) -> Result<Plan<'static>, Error> {
        if !(self.effort > 0.0 && self.effort.is_finite()) {
            return Err(Error::Effort(self.effort));
        }
        self.solve_from(instance, Past::Retraced)
    }

    pub(crate) fn solve_from(
        &self,
        instance: &Instance,
        past: Past<'_>,
    ) -> Result<Plan<'static>, Error> {
        self.check_interrupt()?;
        let mut found = plan(instance, self, past);
        if self.method == Method::Best {
            found = found.and_then(best::improve);
        }
        // What an interrupt has cut short is not the answer that was asked for.
        self.check_interrupt().and(found)
    }

    fn check_interrupt(&self) -> Result<(), Error> {
        match self.interrupt.is_raised() {
            true => Err(Error::Interrupted),
            false => Ok(()),
        }
    }

    /// Whether work that can be left out should be.
    pub(crate) fn must_end(&self) -> bool {
        self.interrupt.is_raised() || self.deadline.is_some_and(|end| Instant::now() > end)
    }

    /// `size` times the effort. However little that is, small tables still fit.
    pub(crate) fn room(&self, size: usize) -> usize {
        self.allowing(size).max(size / 20)
    }

    /// `work` times the effort.
    pub(crate) fn allowing(&self, work: usize) -> usize {
        (work as f64 * self.effort).min(MOST_ALLOWED) as usize
    }
}
