//! Every limit on this crate's work and memory. Work is counted in basic steps, never in time.

use std::time::Duration;

/// No effort allows more work than this, so that sums of it cannot overflow.
pub(crate) const MOST_ALLOWED: f64 = (usize::MAX >> 8) as f64;

// Trials

/// The work of a simulation of the usual length.
pub(crate) const SIMULATION_WORK: usize = 3_000_000_000;
/// The work of a committed policy's value, where that is sampled.
pub(crate) const VALUE_WORK: usize = 200_000_000;
/// However much work each takes, there are at least this many trials.
pub(crate) const FEWEST_TRIALS: usize = 20;
/// However little work each takes, there are at most this many.
pub(crate) const MOST_TRIALS: usize = 100_000;
/// If a chain has more links than this, a few plays measure how long a trial is.
pub(crate) const LONG_CHAIN: usize = 200;
/// Algorithm 3's marked sets are listed if their number times the alternatives is at most this.
pub(crate) const MOST_MARKED_SETS: usize = 4096;
/// Where plays could miss a rare outcome, the marked sets are sampled with this much work.
pub(crate) const MARKED_SET_WORK: usize = 2_000_000_000;
/// Without a closed form, each of those sets is valued on this many samples.
pub(crate) const SAMPLES_PER_MARKED_SET: usize = 1024;
/// The prices that are tried as the highest that a run is sure to pay.
pub(crate) const MOST_CAPS: usize = 24;

/// Boxes with more values than this in all are played by the general policy, which needs no table.
pub(crate) const MOST_DUE_VALUES: usize = 200_000;

// Tuning

/// The groups share this much work.
pub(crate) const SHARED_WORK: usize = 1_000_000_000;
/// Each alternative that can matter adds this much.
pub(crate) const WORK_PER_CONTENDER: usize = 20_000;
/// What one value of a surrogate counts as in a sweep.
pub(crate) const SWEEP_WORK_PER_VALUE: usize = 400;
/// With more contenders than this in one group, only the starts are compared. The ex ante one is
/// then near optimal.
pub(crate) const MOST_RESPONDING: usize = 5000;
/// Up to this many choosers, each is also tried as the one that falls back on its mean.
pub(crate) const FEW_CHOOSERS: usize = 32;
/// In a group up to this size, everyone is a contender.
pub(crate) const FEW_MEMBERS: usize = 64;
/// Entry prices are taken on at most this many points. A response is always confirmed by an exact
/// value.
pub(crate) const GRID_POINTS: usize = 256;

// Joint states

/// Surrogate values and transitions that all local states together may hold.
pub(crate) const MOST_NUMBERS: usize = 20_000_000;
/// Equal models are looked for among this many that share a surrogate's mean.
pub(crate) const MOST_COMPARED: usize = 8;

/// What each halving counts as when a value is looked up in a grid.
pub(crate) const WORK_PER_HALVING: usize = 3;
/// The joint states that are evaluated together. Changing it changes the order of a search.
pub(crate) const WAVE: usize = 256;
/// Less work than this is not shared between threads.
pub(crate) const PARALLEL_WORK: usize = 400_000;

// Lookahead

/// The alternatives that could be selected.
pub(crate) const MOST_CONTENDERS: usize = 2000;
/// The alternatives, unless the constraint is a laminar matroid with its greedy algorithm.
pub(crate) const MOST_UNDER_OTHER_MATROIDS: usize = 100;
/// There each action needs its own bounds, so only this many of the best indices are considered.
pub(crate) const MOST_CONSIDERED: usize = 6;
/// The samples of each of those bounds.
pub(crate) const RUNS_PER_BOUND: usize = 512;
/// The thresholds that a weighing scale keeps.
pub(crate) const MOST_CUTS: usize = 31;
/// The local states in the keys of all cached decisions.
pub(crate) const MOST_CACHED_LOCAL_STATES: usize = 50_000_000;
/// The value is exact if the decision graph has at most this many states.
pub(crate) const MOST_STATES: usize = 100_000;
/// So many are followed at once. More are followed only if sampled plays suggest that all fit.
pub(crate) const FEW_STATES: usize = 2000;
/// So many plays undercount the states of a large graph by at least that factor.
pub(crate) const CENSUS: (u64, f64) = (500, 16.0);
/// Following the graph may take this much work.
pub(crate) const GRAPH_WORK: usize = 10_000_000_000;
/// Otherwise the value is sampled with this much.
pub(crate) const SAMPLING_WORK: usize = 5_000_000_000;
/// A quarter of that is enough if the standard error is then at most this share of the value.
pub(crate) const FINE_ENOUGH: f64 = 2e-5;

// The exact search

/// Without a closed form, the cases of a bound that are told apart.
pub(crate) const MOST_LISTED: usize = 256;
/// Outside matroids, a search among many alternatives is tried only if few are uncertain.
pub(crate) const MOST_UNCERTAIN: usize = 20;
/// The numbers and the work of a first search, after little tuning.
pub(crate) const QUICK_SEARCH: (usize, usize) = (20_000, 5_000_000);
/// Preparation has this long, whatever the time limit.
pub(crate) const LEAST_PREPARATION: Duration = Duration::from_millis(500);
/// What storing a joint state counts as, and each later visit.
pub(crate) const WORK_PER_NODE: usize = 5000;
pub(crate) const WORK_PER_VISIT: usize = 200;
/// What a joint state counts as against the memory limit, apart from its lists.
pub(crate) const BYTES_PER_NODE: usize = 220;

/// What one step of a binary search of a long list counts as.
pub(crate) const WORK_PER_SEARCH_STEP: usize = 40;

// Keeping a plan across a history

/// The work of all the fresh plans that are made after every event, before they thin out.
pub(crate) const REPLANNING_WORK: usize = 3_000_000_000;
/// Roughly what planning takes for each link and surrogate value.
pub(crate) const WORK_PER_PLANNED_VALUE: usize = 20_000;
/// However large the instance, so many steps against the advice get a fresh plan.
pub(crate) const SPARE_REPLANS: usize = 3;
/// Events times alternatives. Past this, on a matroid, the order of steps is not compared with the
/// plan's.
pub(crate) const MOST_REPLAYED_SCORES: usize = 100_000_000;

// A shared level

/// The levels at which the bound is computed once values are in hand.
pub(crate) const LEVEL_KNOTS: usize = 33;
/// The value is exact if listing every play takes at most the first, and else is sampled with the
/// second.
pub(crate) const LEVEL_LISTING_WORK: usize = 20_000_000;
pub(crate) const LEVEL_SAMPLING_WORK: usize = 1_000_000_000;

/// The policy `best`. The effort multiplies each amount of work and each size.
pub(crate) mod best {
    /// The search: the alternatives, the numbers in its tables and lookahead's, its bytes and work.
    pub(crate) const MOST_SEARCHED: usize = 2000;
    pub(crate) const MOST_NUMBERS: usize = 2_000_000;
    pub(crate) const SEARCH_MEMORY: usize = 200 << 20;
    pub(crate) const SEARCH_WORK: usize = 3_000_000_000;
    /// The work of lookahead's value, and the numbers in its tables for arms.
    pub(crate) const LOOKAHEAD_WORK: usize = 3_000_000_000;
    pub(crate) const ARM_NUMBERS: usize = 40_000_000;
    /// The optimistic policy: the work and the plays of its value, and the links of its chains.
    pub(crate) const OPTIMISTIC_WORK: usize = 1_500_000_000;
    pub(crate) const FEWEST_PLAYS: usize = 6;
    pub(crate) const MOST_PLAYS: usize = 10_000;
    pub(crate) const MOST_LINKS: usize = 500_000;
    /// How far its prices lie from the indices towards the means. Each is tried if the last helped.
    pub(crate) const CAUTIONS: [f64; 3] = [0.15, 0.35, 0.7];
    /// How many prices may rise before it selects afresh. The first that it can afford is taken.
    pub(crate) const PATIENCES: [usize; 4] = [0, 3, 15, usize::MAX - 1];
    /// A rival's first sample takes one part in this many of its work.
    pub(crate) const FIRST_SAMPLE_SHARE: usize = 4;
}

/// Lookahead on a grid of offers.
pub(crate) mod arms {
    /// An arm with more transitions than this calls for it.
    pub(crate) const FEW_TRANSITIONS: usize = 100;
    /// About how many offers there are: when several are selected, and when one is.
    pub(crate) const OFFERS: [usize; 2] = [96, 160];
    /// They are spread between this many quantiles of the deciding losses in this many draws.
    pub(crate) const KNOTS: usize = 24;
    pub(crate) const PRICE_DRAWS: usize = 400;
    /// Without a laminar matroid, the draws that make a decision, and those that measure its
    /// regret.
    pub(crate) const DRAWS: [usize; 2] = [48, 16];
    /// The work of the first decision.
    pub(crate) const DECISION_WORK: usize = 20_000_000;
    /// The numbers that all the tables together may hold.
    pub(crate) const MOST_NUMBERS: usize = 80_000_000;
    /// Plays are added in waves until the value's standard error is the first share of the regret,
    /// or the second of the value, or until the plays or their work run out.
    pub(crate) const PLAYS_PER_WAVE: usize = 256;
    pub(crate) const PRECISION: [f64; 2] = [0.03, 5e-5];
    pub(crate) const MOST_PLAYS: usize = 20_000;
    pub(crate) const VALUE_WORK: usize = 3_000_000_000;
}
