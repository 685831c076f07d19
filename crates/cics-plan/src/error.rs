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
    #[error("lookahead handles at most {limit} {what}; use the tuned policy, or best")]
    TooLargeForLookahead {
        /// What is counted.
        what: &'static str,
        /// The most that is allowed.
        limit: usize,
    },
    /// An earlier point of the history could not be rebuilt.
    #[error(transparent)]
    History(#[from] cics_problems::ReadError),
    /// A number is not valid.
    #[error(transparent)]
    Model(#[from] cics_core::Error),
    /// The constraint does not fit the alternatives.
    #[error(transparent)]
    Constraint(#[from] cics_matroid::Error),
    /// A simulation could not be run, or caught the policy breaking a rule.
    #[error(transparent)]
    Simulation(#[from] cics_sim::Error),
    /// No [`Method`](crate::Method) has this name.
    #[error("there is no policy called {0:?}; the policies are {names}", names = method_names())]
    UnknownMethod(String),
    /// The gap of the [`Limits`](crate::Limits) is NaN.
    #[error("the gap is not a number")]
    Gap,
    /// The effort of a [`Planner`](crate::Planner) is not a positive number.
    #[error("the effort is {0}, but must be a number above 0")]
    Effort(f64),
    /// The [`Interrupt`](cics_core::Interrupt) was raised before there was an answer.
    #[error("interrupted")]
    Interrupted,
}

fn method_names() -> String {
    let names: Vec<_> = crate::Method::ALL.iter().map(|own| own.name()).collect();
    names.join(", ")
}

impl Error {
    pub(crate) fn at(instance: &Instance, alternative: usize, cause: cics_core::Error) -> Self {
        Self::Alternative {
            name: instance.names()[alternative].clone(),
            cause,
        }
    }
}
