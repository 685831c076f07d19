//! Every limit of this crate.

use std::time::Duration;

/// Lists and dicts nest no deeper in any problem, unless one contains itself.
pub(crate) const MOST_LEVELS: usize = 32;
/// A waiting call looks for Ctrl-C this often, and a conversion after this many objects.
pub(crate) const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);
pub(crate) const OBJECTS_PER_SIGNAL_CHECK: usize = 1 << 14;
/// That of the command's main thread, whose work a pool's threads do here.
pub(crate) const STACK_BYTES: usize = 8 << 20;
/// The pools of threads that are kept for later calls.
pub(crate) const MOST_IDLE_POOLS: usize = 2;
