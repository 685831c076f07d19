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

/// Curves are rounded if exact ones take more copies than the first number, plus the second for
/// each transition.
pub(crate) const EXACT_COPIES: [usize; 2] = [1_000_000, 32];
/// Beyond this many, they must be spent evenly over the states.
pub(crate) const FREE_COPIES: usize = 100_000;
/// How far a chord may be from a curve, as a share of the surrogate's spread times its tail: for a
/// bound, and for the order of a chain's states.
pub(crate) const CURVE_ERROR: f64 = 5e-5;
pub(crate) const CHAIN_ERROR: f64 = 2e-3;
/// A tail with a smaller chance counts as this.
pub(crate) const LEAST_TAIL: f64 = 5e-4;
/// The offers of a rounded curve: the evenly spaced ones that it starts from, and all.
pub(crate) const FIRST_OFFERS: usize = 32;
pub(crate) const MOST_OFFERS: usize = 2048;
/// How often offers are added, and into how many parts they split a gap each time.
pub(crate) const MOST_REFINEMENTS: usize = 10;
pub(crate) const MOST_PARTS: f64 = 12.0;
/// The candidates of a rounded curve reply to offers between these quantiles of its surrogate.
pub(crate) const CANDIDATE_QUANTILES: [f64; 6] = [0.0, 0.02, 0.1, 0.3, 0.7, 1.0];
/// A reply on a rounded curve acts in this many states that its offer makes not worth a step, or in
/// as many as are worth one.
pub(crate) const SPARE_LINKS: usize = 2500;
