//! Running Rust without the GIL, while the calling thread watches for Ctrl-C.
//!
//! Each call has a pool of threads to itself. Rayon's global pool would be dead in a forked child,
//! and would keep one thread's call waiting behind another's.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};

use cics::Interrupt;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{bug, panicked};
use crate::limits::{MOST_IDLE_POOLS, SIGNAL_INTERVAL, STACK_BYTES};

/// Does `work` on all cores. If a signal handler raises an exception, so does this: after raising
/// `interrupt`, and once the work has ended.
pub(crate) fn run<T: Send>(
    py: Python<'_>,
    interrupt: &Interrupt,
    work: impl FnOnce() -> PyResult<T> + Send,
) -> PyResult<T> {
    let idle = idle_pools(py).pop();
    let pool = idle.or_else(|| new_pool(0));
    let result = run_in(py, pool.as_ref(), interrupt, work);
    let mut idle = idle_pools(py);
    if idle.len() < MOST_IDLE_POOLS {
        idle.extend(pool);
    }
    result
}

/// Like [`run`] on one core, which is what an executor allots to a task.
pub(crate) fn run_alone<T: Send>(
    py: Python<'_>,
    interrupt: &Interrupt,
    work: impl FnOnce() -> PyResult<T> + Send,
) -> PyResult<T> {
    run_in(py, new_pool(1).as_ref(), interrupt, work)
}

/// Like [`run`], for work whose time is in proportion to its input.
pub(crate) fn run_through<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> PyResult<T> + Send,
) -> PyResult<T> {
    run(py, &Interrupt::default(), work)
}

/// With 0 `threads`, rayon chooses. `None` if the system refuses them.
fn new_pool(threads: usize) -> Option<ThreadPool> {
    let builder = ThreadPoolBuilder::new().num_threads(threads);
    builder.stack_size(STACK_BYTES).build().ok()
}

/// They are locked only under the GIL, and so never during a fork.
fn idle_pools(_: Python<'_>) -> MutexGuard<'static, Vec<ThreadPool>> {
    static POOLS: Mutex<Vec<ThreadPool>> = Mutex::new(Vec::new());
    static OWNER: AtomicU32 = AtomicU32::new(0);
    let mut pools = POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    let process = std::process::id();
    if OWNER.swap(process, Ordering::Relaxed) != process {
        // Their threads stayed in the parent, so they cannot even be shut down.
        std::mem::forget(std::mem::take(&mut *pools));
    }
    pools
}

fn run_in<T: Send>(
    py: Python<'_>,
    pool: Option<&ThreadPool>,
    interrupt: &Interrupt,
    work: impl FnOnce() -> PyResult<T> + Send,
) -> PyResult<T> {
    let work = || catch_unwind(AssertUnwindSafe(work)).map_err(panicked)?;
    let Some(pool) = pool else {
        return py.detach(work);
    };
    let (sender, receiver) = channel();
    pool.in_place_scope(|scope| {
        scope.spawn(move |_| _ = sender.send(work()));
        wait(py, receiver, interrupt)?
    })
}

fn wait<T: Send>(py: Python<'_>, mut receiver: Receiver<T>, interrupt: &Interrupt) -> PyResult<T> {
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(SIGNAL_INTERVAL)) {
            Err(RecvTimeoutError::Timeout) => {}
            ended => return ended.map_err(bug),
        }
        if let Err(raised) = py.check_signals() {
            interrupt.raise();
            py.detach(move || drop(receiver.recv()));
            return Err(raised);
        }
    }
}
