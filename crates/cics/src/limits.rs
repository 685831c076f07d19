//! Every size and work limit of this crate.

/// The characters of a name that a table shows.
pub(crate) const LONGEST_NAME: usize = 60;
/// The rows that the text of an inspection, and of a simulation, lists.
pub(crate) const MOST_INSPECTED: usize = 1000;
pub(crate) const MOST_CHOSEN: usize = 12;
/// How often each of the paper's claims is played by default.
pub(crate) const CLAIM_TRIALS: u64 = 100_000;
/// The plan of a larger instance takes a while to free, so another thread does that.
pub(crate) const MOST_FREED_AT_ONCE: usize = 10_000;

#[cfg(feature = "report")]
pub(crate) mod report {
    /// The alternatives that a page shows at first, and in all.
    pub(crate) const FIRST_ROWS: usize = 15;
    pub(crate) const MOST_ROWS: usize = 2000;
    /// Lookahead and the exact search join the comparison up to this many alternatives.
    pub(crate) const MOST_SEARCHED: usize = 12;
    pub(crate) const SEARCH_MEMORY: usize = 8 << 20;
    /// The depth and the width of the tree of first steps.
    pub(crate) const LEVELS: usize = 4;
    pub(crate) const MOST_BRANCHES: usize = 4;
    /// An action with more outcomes is played against this many, evenly spaced.
    pub(crate) const MOST_PLAYED: usize = 12;
    /// The corners of a line, and the bars of a histogram.
    pub(crate) const MOST_POINTS: usize = 200;
    pub(crate) const BARS: usize = 40;
}
