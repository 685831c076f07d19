use cics_core::Objective;

/// Why a constraint is not valid, or does not fit what it was given.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An alternative's number is too large.
    #[error("there is no alternative {0}")]
    UnknownAlternative(usize),
    /// An alternative is in no group.
    #[error("alternative {0} is in no group")]
    Ungrouped(usize),
    /// A group lists an alternative twice, or shares it with a group that it neither contains nor
    /// lies in.
    #[error(
        "group {group} lists alternative {alternative} twice, or overlaps another group without nesting"
    )]
    Overlap {
        /// The group's position.
        group: usize,
        /// An alternative that shows the overlap.
        alternative: usize,
    },
    /// Vectors, or rows of distances, differ in length.
    #[error("alternative {alternative} has {found} numbers, but the first has {expected}")]
    Ragged {
        /// Whose row it is.
        alternative: usize,
        /// The row's length.
        found: usize,
        /// The first row's length.
        expected: usize,
    },
    /// A coordinate is not finite, a distance or a size is negative or not finite, or a price is NaN
    /// or minus infinity.
    #[error("alternative {alternative} has the number {value}, which is not allowed there")]
    Number {
        /// Whose row it is.
        alternative: usize,
        /// The number.
        value: f64,
    },
    /// Facility location needs a site and a client.
    #[error("facility location needs at least one site and one client")]
    NoClients,
    /// This alternative cannot be selected together with those before it.
    #[error("alternative {0} cannot be selected together with those before it")]
    Infeasible(usize),
    /// The constraint is for a different number of alternatives.
    #[error("the constraint is for {expected} alternatives, but {found} were given")]
    Size {
        /// How many were given.
        found: usize,
        /// How many the constraint has.
        expected: usize,
    },
    /// A matroid axiom fails, and this is the counterexample.
    #[error("not a matroid: {0}")]
    NotAMatroid(String),
    /// [`check_axioms`](crate::check_axioms) lists every subset, and there are too many.
    #[error("{0} elements are too many to check; the limit is 16")]
    TooManyToCheck(usize),
    /// An instance has no alternatives.
    #[error("there must be at least one alternative")]
    NoAlternatives,
    /// Two alternatives of an instance have one name.
    #[error("alternatives {first} and {second} are both named {name:?}")]
    RepeatedName {
        /// The name.
        name: String,
        /// The first alternative that has it.
        first: usize,
        /// The next one.
        second: usize,
    },
    /// A surrogate or a chain was computed for the other objective.
    #[error(
        "alternative {alternative} was prepared to {}, but the objective is to {}",
        found.name(),
        expected.name()
    )]
    WrongObjective {
        /// Whose surrogate or chain it is.
        alternative: usize,
        /// What it was computed for.
        found: Objective,
        /// The objective of the constraint, or of the other chains.
        expected: Objective,
    },
    /// A chain makes a move that its alternative's process does not offer.
    #[error("the chain of alternative {alternative} was made for another process: {cause}")]
    WrongProcess {
        /// Whose chain it is.
        alternative: usize,
        /// The move.
        cause: cics_core::Error,
    },
    /// [`Constraint::with_exactly`](crate::Constraint::with_exactly) was called outside matroids.
    #[error("`exactly` can be set only on a matroid")]
    ExactlyNeedsMatroid,
    /// A stated approximation factor is NaN, or on the wrong side of 1.
    #[error(
        "{0} is not an approximation factor: it must be 1 or more to minimize, and from 0 to 1 to maximize"
    )]
    Factor(f64),
    /// At some prices, a frugal algorithm does worse than its stated factor allows.
    #[error(
        "the stated factor {factor} does not hold: the frugal algorithm gets {frugal} where {possible} is possible"
    )]
    FactorRefuted {
        /// The stated factor.
        factor: f64,
        /// The value of the algorithm's selection.
        frugal: f64,
        /// The value of another feasible selection.
        possible: f64,
    },
    /// A frugal algorithm takes this alternative, which the constraint does not admit.
    #[error("the frugal algorithm takes alternative {0}, which breaks the constraint")]
    FrugalInfeasible(usize),
    /// A frugal algorithm stops before its selection is complete.
    #[error("the frugal algorithm stops before its selection is complete")]
    FrugalIncomplete,
    /// A frugal algorithm's score is NaN, or falls when a price rises or something is taken.
    #[error(
        "the score of alternative {alternative} goes from {before} to {after}, but a frugal algorithm's score must be a number that never falls"
    )]
    ScoreFell {
        /// Whose score it is.
        alternative: usize,
        /// The earlier score, which is infinite if the alternative was not wanted.
        before: f64,
        /// The later score.
        after: f64,
    },
    /// A set cost is negative or not finite.
    #[error("a set cost is {0}, but must be a finite number, 0 or more")]
    SetCost(f64),
    /// The constraint allows no selection, although no alternative is ruled out.
    #[error("the constraint allows no selection at all")]
    NoSelection,
    /// Values add up to more than a float can hold.
    #[error("the values of a selection are too large to add up")]
    Overflow,
    /// A knapsack's capacity is negative or not finite.
    #[error("the capacity is {0}, but must be a finite number, 0 or more")]
    Capacity(f64),
}
