//! Every limit on work and size in this crate. Work is counted in basic steps, never in time.

/// The matroid axioms are checked on every subset of up to this many elements.
pub(crate) const MOST_CHECKED_IN_FULL: usize = 16;
/// About how many independence tests go into spot checks of a larger matroid.
pub(crate) const SPOT_CHECK_TESTS: usize = 20_000;
/// Checking that distances are metric is cubic, so beyond this many steps no claim is made.
pub(crate) const MOST_METRIC_STEPS: usize = 2_000_000_000;
/// At how many outcomes of the prices a user's frugal algorithm is audited, at most.
pub(crate) const MOST_AUDITS: usize = 1024;
/// The audits may take one part in this many of an expectation's work.
pub(crate) const AUDIT_SHARE: usize = 16;
/// Outcomes of actions that are followed, in all, to check that chains fit their processes.
pub(crate) const MOST_OUTCOMES_FOLLOWED: usize = 20_000;

/// Outside matroids, up to this many alternatives are searched without a limit on the work.
pub(crate) const MOST_SEARCHED: usize = 20;
/// Under a user's own test, more alternatives than this are not searched at all.
pub(crate) const MOST_SEARCHED_BY_TEST: usize = 500;
/// The rows times the columns of a linear program. Cuts may double that.
pub(crate) const MOST_TABLEAU_CELLS: usize = 1_500_000;
/// A search from nothing may take one part in this many of an expectation's work.
pub(crate) const FIRST_SEARCH_SHARE: usize = 4;
/// Each later one may take one part in this many.
pub(crate) const SEARCHES: usize = 60;
/// A search that may settle for a good selection still has this much.
pub(crate) const BRIEF_WORK: usize = 1_000_000;
/// The outcomes that are tried to learn what a search takes: at least, and at most.
pub(crate) const PROBES: [usize; 2] = [3, 40];
/// Subgradient steps from a guess at the multipliers.
pub(crate) const COLD_ROUNDS: usize = 3000;
/// Subgradient steps from the multipliers of similar prices: to guide a selection, and for a bound.
pub(crate) const WARM_ROUNDS: [usize; 2] = [50, 150];

/// The work of one sampled expectation, unless the caller sets it.
pub(crate) const DEFAULT_WORK: usize = 1_000_000_000;
/// An expectation takes this many samples whatever its work.
pub(crate) const FEWEST_SAMPLES: usize = 64;
/// An expectation takes no more plain samples, and lists no more outcomes, than this.
pub(crate) const MOST_SAMPLES: usize = 200_000;
/// Samples that are conditioned on rare events are one for every this many plain ones.
pub(crate) const PLAIN_PER_CONDITIONED: usize = 4;
/// The samples of each tilt are one for every this many plain ones.
pub(crate) const PLAIN_PER_TILTED: usize = 8;
/// Every kind of sample is taken at least this often, so that its variance can be told.
pub(crate) const FEWEST_OF_A_KIND: usize = 32;
/// The search for rare events may take one part in this many of the plain samples' work.
pub(crate) const SEARCH_SHARE: usize = 4;
/// A search that has found nothing in the likely places keeps one part in this many of its work.
pub(crate) const FRUITLESS_SEARCH_SHARE: usize = 16;
/// Rare events that are kept, beyond four for each alternative.
pub(crate) const MOST_RARE_EVENTS: usize = 4096;

/// Multiplications that the sweep of one outermost group may take.
pub(crate) const MOST_SWEEP_WORK: i64 = 40_000_000_000;
/// What one stored probability of an inner group counts as, which bounds their memory by 400 MB.
pub(crate) const WORK_PER_STORED: i64 = 800;
/// Large groups are first binned, to find the window of losses in which a limit matters.
pub(crate) const SWEEP_BINS: usize = 1024;
/// Copies of an alternative are swept one by one if there are at most this many, on average.
pub(crate) const FEW_COPIES: usize = 2;
/// The size of the tables of entry prices.
pub(crate) const MOST_ENTRY_NUMBERS: usize = 30_000_000;
