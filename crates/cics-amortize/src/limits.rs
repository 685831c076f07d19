//! Every limit on this crate's work and memory.

/// The transitions of one process.
pub(crate) const MOST_TRANSITIONS: usize = 50_000_000;
/// The states for which room is made before they are counted.
pub(crate) const MOST_RESERVED: usize = 1 << 22;
/// Shared states have their surrogates copied, which is the one way for the work to outgrow the
/// MDP.
pub(crate) const MOST_COPIES: usize = 1_000_000_000;
/// The values of all the states' surrogates together, where each is kept.
pub(crate) const MOST_VALUES: usize = 20_000_000;
/// Up to this many values, an accept is merged in curve by curve, which keeps more digits than a
/// running mean.
pub(crate) const SMALL_MEASURE: usize = 256;
/// The cutting planes of the search for the best lottery.
pub(crate) const MOST_ROWS: usize = 64;
