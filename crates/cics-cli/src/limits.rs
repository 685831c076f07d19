//! Every size limit of the command.

use std::time::Duration;

/// The size of a file.
pub(crate) const MOST_MEBIBYTES: u64 = 512;
/// The bytes of one answer to a question.
pub(crate) const LONGEST_ANSWER: u64 = 10_000;
/// The warnings that are printed; the rest are counted.
pub(crate) const MOST_WARNINGS: usize = 10;
/// A run shorter than this shows no progress bar.
pub(crate) const QUIET_TIME: Duration = Duration::from_millis(500);
