use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use cics_core::Interrupt;
use cics_plan::{Limits, Method, Plan, Planner};
use cics_problems::Instance;
use cics_sim::{Report, Trials, Verdict};
use serde::{Deserialize, Serialize};

use crate::Error;

type Progress = dyn Fn(u64, u64) + Send + Sync;

/// How to look for an answer.
///
/// Unless they or the problem name a policy, it is [`Method::Best`].
///
/// ```
/// use std::time::Duration;
///
/// use cics::{Limits, Method, Options};
///
/// let options = Options::default()
///     .with_policy(Method::Lookahead)
///     .with_seed(7)
///     .with_trials(1_000_000)
///     .with_limits(Limits::default().with_time(Duration::from_secs(10)));
/// assert_eq!(options.seed(), 7);
/// ```
#[derive(Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Options {
    policy: Option<Method>,
    default_policy: Method,
    pub(crate) effort: f64,
    seed: u64,
    pub(crate) trials: Option<u64>,
    pub(crate) limits: Limits,
    #[serde(skip)]
    progress: Option<Arc<Progress>>,
    #[serde(skip)]
    pub(crate) interrupt: Interrupt,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            policy: None,
            default_policy: Method::Best,
            effort: 1.0,
            seed: 1,
            trials: None,
            limits: Limits::default(),
            progress: None,
            interrupt: Interrupt::default(),
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Options")
            .field("policy", &self.policy)
            .field("default_policy", &self.default_policy)
            .field("effort", &self.effort)
            .field("seed", &self.seed)
            .field("trials", &self.trials)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}

impl Options {
    /// Sets how the policy is found, whatever the problem asks for.
    #[must_use]
    pub fn with_policy(self, policy: Method) -> Self {
        Self {
            policy: Some(policy),
            ..self
        }
    }

    /// Sets the policy for problems that ask for none. `cics solve` has [`Method::Tuned`] here.
    #[must_use]
    pub fn with_default_policy(self, default_policy: Method) -> Self {
        Self {
            default_policy,
            ..self
        }
    }

    /// Multiplies the steps that [`Method::Best`] may take. At 1, the default, they take a few
    /// seconds. It must be above 0.
    #[must_use]
    pub fn with_effort(self, effort: f64) -> Self {
        Self { effort, ..self }
    }

    /// Ends long work soon after `interrupt` is raised. [`exact`](crate::exact) then gives the
    /// interval so far, and all else gives an error.
    #[must_use]
    pub fn with_interrupt(self, interrupt: Interrupt) -> Self {
        Self { interrupt, ..self }
    }

    /// Sets the seed of all that is sampled, and of any coins that the policy tosses. It is 1 by
    /// default.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets how often a simulation plays. By default it is 100,000 times, or fewer if a play is
    /// long.
    #[must_use]
    pub fn with_trials(self, trials: u64) -> Self {
        Self {
            trials: Some(trials),
            ..self
        }
    }

    /// Sets when [`exact`](crate::exact) gives up, or is content.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Calls `progress` during a long run, from any thread, with how much is done and how much
    /// there is in all.
    #[must_use]
    pub fn with_progress(self, progress: impl Fn(u64, u64) + Send + Sync + 'static) -> Self {
        Self {
            progress: Some(Arc::new(progress)),
            ..self
        }
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub(crate) fn method(&self, instance: &Instance) -> Method {
        let asked = || instance.policy()?.name().parse().ok();
        self.policy.or_else(asked).unwrap_or(self.default_policy)
    }

    pub(crate) fn plan(&self, instance: &Instance) -> Result<Plan<'static>, Error> {
        let planner = Planner::new(self.method(instance), self.seed)
            .with_effort(self.effort)
            .with_interrupt(self.interrupt.clone());
        Ok(planner.solve(instance)?)
    }

    /// For long loops to call now and then.
    pub(crate) fn check_interrupt(&self) -> Result<(), Error> {
        match self.interrupt.is_raised() {
            true => Err(cics_plan::Error::Interrupted.into()),
            false => Ok(()),
        }
    }

    /// Runs `work`, which reports each part of `total` that it finishes if anyone is listening.
    pub(crate) fn tracking<T>(
        &self,
        total: u64,
        work: impl FnOnce(Option<&(dyn Fn(u64) + Sync)>) -> T,
    ) -> T {
        let Some(progress) = &self.progress else {
            return work(None);
        };
        let done = AtomicU64::new(0);
        work(Some(&|more| {
            progress(done.fetch_add(more, Ordering::Relaxed) + more, total)
        }))
    }

    pub(crate) fn play(&self, plan: &Plan<'_>) -> Result<(Report, Verdict), Error> {
        let count = self.trials.unwrap_or_else(|| plan.usual_trials());
        let trials = Trials::new(count, self.seed).with_interrupt(&self.interrupt);
        Ok(self.tracking(count, |advance| {
            plan.simulate(advance.map_or(trials, |advance| trials.with_progress(advance)))
        })?)
    }
}
