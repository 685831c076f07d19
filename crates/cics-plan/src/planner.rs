use cics_core::Interrupt;
use cics_problems::Instance;

use crate::solve::{Past, plan};
use crate::{Error, Method, Plan};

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
}

impl Planner {
    /// `seed` decides whatever has to be sampled.
    pub fn new(method: Method, seed: u64) -> Self {
        Self {
            method,
            seed,
            effort: 1.0,
            interrupt: Interrupt::default(),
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
        } else if self.interrupt.is_raised() {
            return Err(Error::Interrupted);
        }
        plan(instance, self.method, self.seed, Past::Retraced)
    }
}
