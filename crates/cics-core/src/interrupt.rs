use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A flag with which one thread asks the long work of others to end early. Clones share it.
///
/// ```
/// let interrupt = cics_core::Interrupt::default();
/// let watched = interrupt.clone();
/// interrupt.raise();
/// assert!(watched.is_raised());
/// ```
#[derive(Debug, Clone, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Asks the work to end. It cannot be taken back.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the work should end.
    #[inline]
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// For a flag that something else sets, such as a signal handler.
impl From<Arc<AtomicBool>> for Interrupt {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}
