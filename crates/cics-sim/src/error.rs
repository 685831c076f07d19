use cics_core::Step;

/// Why a simulation has no result. Alternatives are numbered from 0.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The alternative does not exist, is already accepted, or does not offer the move in its
    /// present state.
    #[error("the policy took a step that is not available: {0:?}")]
    IllegalStep(Step),
    /// Accepting this alternative breaks the constraint.
    #[error("the policy accepted alternative {0}, which breaks the constraint")]
    Infeasible(usize),
    /// The policy stopped before its selection was complete.
    #[error("the policy stopped before its selection was complete")]
    Incomplete,
    /// A standard error needs two trials.
    #[error("{0} trials are too few: at least 2 are needed")]
    TooFewTrials(u64),
    /// The policy cut a play short. This is the text of its [`error`](cics_core::Policy::error).
    #[error("the policy gave up: {0}")]
    Policy(String),
    /// A process contradicts itself, or has a bad number.
    #[error("alternative {alternative}: {cause}")]
    Process {
        /// Its number.
        alternative: usize,
        /// What is wrong.
        cause: String,
    },
    /// A play came back to a state of this alternative, or passed 2^32 steps there.
    #[error("a play does not end: alternative {0} acts again and again")]
    Endless(usize),
    /// A cost, an accepted value or a set cost is infinite or NaN, or their sum overflows.
    #[error("the result of a play is not a finite number")]
    NotFinite,
    /// The test of feasibility is for fewer alternatives than there are processes.
    #[error("there are {found} processes, but the constraint is for {expected}")]
    Size {
        /// How many processes there are.
        found: usize,
        /// How many the test is for.
        expected: usize,
    },
    /// The [`Interrupt`](cics_core::Interrupt) was raised before the last trial.
    #[error("interrupted")]
    Interrupted,
    /// The run was not asked for a part, or no block begins among the part's trials.
    #[error("there is no part: one needs a range of trials in which a block begins")]
    NoPart,
    /// Two parts differ in their run's objective, trials, seed or number of alternatives.
    #[error("the parts are of different runs")]
    OtherRun,
    /// The part that begins with this trial was needed next.
    #[error("the part that begins with trial {0} is missing")]
    MissingPart(u64),
}
