//! Every size and work limit of this crate. `docs/limits.md` lists them for users.

/// Squares and sums of numbers up to this size cannot overflow.
pub(crate) const LARGEST_NUMBER: f64 = 1e100;
/// Copies count too.
pub(crate) const MOST_ALTERNATIVES: usize = 5_000_000;
pub(crate) const LARGEST_K: usize = u32::MAX as usize;
/// The points and transitions that all continuous values and noisy tests together may expand to.
pub(crate) const MOST_EXPANDED: usize = 100_000_000;
/// Alternatives that one task reads or checks in a row.
pub(crate) const BATCH: usize = 256;
/// In a file of so many bytes, alternatives of up to so many are read while its syntax is checked.
pub(crate) const LONG_FILE: usize = 1 << 20;
pub(crate) const SHORT_ALTERNATIVE: usize = 1024;
/// No object of the format has this many fields, so a mistake shows among the first so many.
pub(crate) const MOST_FIELDS: usize = 32;
/// The brackets, signs and powers of a formula, within each other.
pub(crate) const MOST_NESTING: usize = 100;
/// The characters of a user's text, and the names of a list, that a message shows.
pub(crate) const LONGEST_SHOWN: usize = 60;
pub(crate) const MOST_SHOWN: usize = 10;

/// Smaller needs for memory are not checked in advance.
pub(crate) const SMALL_MEMORY: usize = 16 << 20;
/// Roughly what solving takes for an alternative, a copy of one, and a value or transition.
pub(crate) const BYTES_PER_ALTERNATIVE: usize = 600;
pub(crate) const BYTES_PER_COPY: usize = 350;
pub(crate) const BYTES_PER_POINT: usize = 56;
/// The same for a cell that is added to a continuous value, while its error is measured.
pub(crate) const BYTES_PER_CELL: usize = 400;
/// The same for a state of an MDP.
pub(crate) const BYTES_PER_STATE: usize = 400;

pub(crate) const MOST_POINTS: usize = 1_000_000;
/// The most that the sd of a lognormal or a gamma may be, in means.
pub(crate) const WIDEST_SPREAD: f64 = 1000.0;
/// The range of a beta's two parameters in which its tails keep their digits.
pub(crate) const BETA_PARAMETERS: [f64; 2] = [1e-6, 1e9];
/// In standard deviations: the most that an index may be off, and the least cost for which that
/// holds.
pub(crate) const INDEX_ERROR: f64 = 0.009;
pub(crate) const LEAST_COST: f64 = 0.9e-6;
/// Far more than the series of a tail, and the search for an index, ever take.
pub(crate) const MOST_TERMS: u32 = 200_000;
pub(crate) const MOST_NEWTON_STEPS: usize = 200;
/// If the usual cuts would have more points in all, each starts from a few cells instead.
pub(crate) const MOST_USUAL_POINTS: usize = 2_000_000;
pub(crate) const FEW_CELLS: usize = 4;
/// The same holds for the true values behind the means of more alternatives than this.
pub(crate) const MOST_FINELY_CUT: usize = 20_000;
/// Cells are split until the cut moves the result by at most the first share. The second will do
/// once that has added `CHEAP_CELLS`, or if there are choices, whose search grows fast with cells.
pub(crate) const CUT_ERRORS: [f64; 2] = [5e-5, 7e-4];
pub(crate) const CHEAP_CELLS: usize = 20_000;
/// Where splitting ends whatever the error: cells of one value, cells added in all, and rounds.
pub(crate) const MOST_CELLS: usize = 20_000;
pub(crate) const MOST_ADDED_CELLS: usize = 3_000_000;
pub(crate) const MOST_ROUNDS: usize = 60;
/// The steps of a rough value, against which the error of a cut is held.
pub(crate) const ROUGH_WORK: usize = 5_000_000;

/// The cells of a continuous shared level.
pub(crate) const LEVEL_POINTS: usize = 256;

/// Coins are tossed before play, so each combination of a commitment's random choices is a chain of
/// its own.
pub(crate) const MOST_PINNINGS: usize = 1024;
pub(crate) const MOST_PINNED_STATES: usize = 10_000_000;
/// The transitions of a user's own process, which is written out.
pub(crate) const MOST_OWN_TRANSITIONS: usize = 5_000_000;
/// Smaller MDPs are solved afresh each time, so that a million of them take no more memory.
pub(crate) const FEWEST_STATES_CACHED: usize = 200;
/// Each candidate commitment of an MDP costs one water filling: their states in all, and their
/// number.
pub(crate) const CANDIDATE_STATES: usize = 2_000_000;
pub(crate) const MOST_CANDIDATES: usize = 32;

pub(crate) const MOST_TEST_STATES: usize = 100_000;
/// States, times results, times the numbers that each result touches.
pub(crate) const MOST_TEST_WORK: f64 = 2e8;

/// The candidate commitments of a weighing scale.
pub(crate) const SINGLE_THRESHOLDS: usize = 24;
pub(crate) const LADDER_TOPS: usize = 4;
pub(crate) const TREE_DEPTHS: [u32; 4] = [2, 3, 5, 8];
/// When maximizing over more scales than the first, only those of best index get a lottery over all
/// their candidates: twice the rank, but from the second up to the first.
pub(crate) const MOST_THOROUGH_SCALES: usize = 2000;
pub(crate) const FEWEST_THOROUGH_SCALES: usize = 200;
/// Runs of values up to this long are added up directly, so a small scale stores nothing.
pub(crate) const SHORT_RUN: usize = 16;

/// The trials of an arm, of its batch, and of one event.
pub(crate) const MOST_TRIALS: usize = 1_000_000_000;
/// One arm: its states, its transitions, and the steps that working out their chances takes.
pub(crate) const MOST_ARM_STATES: usize = 2_000_000;
pub(crate) const MOST_ARM_TRANSITIONS: usize = 16_000_000;
pub(crate) const MOST_ARM_WORK: f64 = 5e9;
/// Up to this many transitions, every count of successes has its own state.
pub(crate) const MOST_COUNTED_TRANSITIONS: usize = 3_000_000;
/// Up to this many, the curves of such an arm are exact.
pub(crate) const MOST_EXACT_ARM: usize = 1000;
/// Otherwise they are rounded to within these errors: for the bound, and for finding commitments.
pub(crate) const ARM_CURVE_ERRORS: [f64; 2] = [5e-5, 5e-3];
/// On a grid, nodes are at most one of these many standard deviations of a batch's noise apart: the
/// first that keeps to the usual transitions, or else the last.
pub(crate) const ARM_SPACINGS: [f64; 4] = [0.35, 0.6, 1.0, 1.4];
pub(crate) const USUAL_ARM_TRANSITIONS: usize = 1_500_000;
/// There are at least this many nodes to a standard deviation of the last posterior mean.
pub(crate) const NODES_PER_SD: f64 = 32.0;
/// What lies this many standard deviations from its mean, and this many successes more, has a
/// chance of about 1e-12 and is left out.
pub(crate) const PLAUSIBLE_SDS: f64 = 7.0;
pub(crate) const PLAUSIBLE_COUNTS: f64 = 28.0;
/// So is an outcome this much less likely than the likeliest: on a grid, and among counts.
pub(crate) const LEAST_ARM_CHANCE: [f64; 2] = [1e-11, 1e-18];
/// The same for a value of the true mean, as a logarithm.
pub(crate) const LEAST_LOG_CHANCE: f64 = -42.0;
/// The cells of a continuous prior that has no closed form.
pub(crate) const PRIOR_CELLS: usize = 512;
/// This much of a continuous prior of a success rate may lie outside 0 to 1, and is moved to the
/// nearer end.
pub(crate) const STRAY_PRIOR: f64 = 1e-6;
/// What the commitments of a large arm count as, in points.
pub(crate) const ARM_POINTS: usize = 8000;
/// The best replies that equal arms keep for each other.
pub(crate) const MOST_KEPT_REPLIES: usize = 4;
