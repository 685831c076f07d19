use std::error::Error;
use std::sync::OnceLock;

use rayon::ThreadPoolBuilder;

/// Makes rayon usable from the calling thread, even where the system refuses to start threads.
///
/// It builds rayon's global pool, unless there is one or the caller is inside a pool. If that
/// fails, the calling thread becomes a pool of its own, and does all of its parallel work itself.
/// Calling it again costs next to nothing. The solvers and the simulator call it for you.
///
/// ```
/// cics_core::ensure_threads();
/// assert_eq!(rayon::join(|| 1, || 2), (1, 2));
/// ```
pub fn ensure_threads() {
    static REFUSED: OnceLock<bool> = OnceLock::new();
    // An error without a source says only that the pool exists already.
    let is_refused = || {
        ThreadPoolBuilder::new()
            .build_global()
            .is_err_and(|error| error.source().is_some())
    };
    if rayon::current_thread_index().is_none() && *REFUSED.get_or_init(is_refused) {
        let alone = ThreadPoolBuilder::new().num_threads(1).use_current_thread();
        // The thread belongs to the pool for good, so the pool must never be shut down.
        std::mem::forget(alone.build());
    }
}
