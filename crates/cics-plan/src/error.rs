use cics_problems::Instance;

/// Why an instance has no plan.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// One alternative has a bad number or passes a size limit.
    #[error("alternative {name:?}: {cause}")]
    Alternative {
        /// Its name.
        name: String,
        /// What is wrong.
        cause: cics_core::Error,
    },
    /// The instance passes a limit of the lookahead policy.
    #[error("lookahead handles at most {limit} {what}; use the tuned policy")]
    TooLargeForLookahead {
        /// What is counted.
        what: &'static str,
        /// The most that is allowed.
        limit: usize,
    },
    /// A number is not valid.
    #[error(transparent)]
    Model(#[from] cics_core::Error),
    /// The constraint does not fit the alternatives.
    #[error(transparent)]
    Constraint(#[from] cics_matroid::Error),
    /// A simulation could not be run, or caught the policy breaking a rule.
    #[error(transparent)]
    Simulation(#[from] cics_sim::Error),
}

impl Error {
    pub(crate) fn at(instance: &Instance, alternative: usize, cause: cics_core::Error) -> Self {
        Self::Alternative {
            name: instance.names()[alternative].clone(),
            cause,
        }
    }
}
