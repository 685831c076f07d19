use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use cics_plan::{Limits, Method, Plan};
use cics_problems::Instance;
use cics_sim::{Report, Trials, Verdict};
use serde::{Deserialize, Serialize};

use crate::Error;

type Progress = dyn Fn(u64, u64) + Send + Sync;

/// How to look for an answer. The defaults are the command's.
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
    seed: u64,
    pub(crate) trials: Option<u64>,
    pub(crate) limits: Limits,
    #[serde(skip)]
    progress: Option<Arc<Progress>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            policy: None,
            seed: 1,
            trials: None,
            limits: Limits::default(),
            progress: None,
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Options")
            .field("policy", &self.policy)
            .field("seed", &self.seed)
            .field("trials", &self.trials)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}

impl Options {
    /// Sets how the policy is found.
    #[must_use]
    pub fn with_policy(self, policy: Method) -> Self {
        Self {
            policy: Some(policy),
            ..self
        }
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

    pub(crate) fn method(&self) -> Method {
        self.policy.unwrap_or_default()
    }

    pub(crate) fn plan(&self, instance: &Instance) -> Result<Plan<'static>, Error> {
        Ok(cics_plan::solve(instance, self.method(), self.seed)?.into_owned())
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
        let trials = Trials::new(count, self.seed);
        Ok(self.tracking(count, |advance| {
            plan.simulate(advance.map_or(trials, |advance| trials.with_progress(advance)))
        })?)
    }
}
