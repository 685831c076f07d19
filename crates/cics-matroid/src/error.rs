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
    /// A coordinate is not finite, or a distance is negative or not finite.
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
    /// [`check_axioms`](crate::check_axioms) found a counterexample.
    #[error("not a matroid: {0}")]
    NotAMatroid(String),
    /// [`check_axioms`](crate::check_axioms) lists every subset, and there are too many.
    #[error("{0} elements are too many to check; the limit is 16")]
    TooManyToCheck(usize),
}
