//! Every limit on this crate's work and memory.

/// Trials that share a random stream. Changing this changes every seeded result.
pub(crate) const BLOCK: u64 = 128;
/// Blocks whose sums are held at once.
pub(crate) const WAVE: u64 = 8192;
/// The results that a report keeps.
pub(crate) const KEPT_RESULTS: u64 = 1 << 17;
/// The outcomes that the first trials list to check the processes: one per trial, within this
/// range.
pub(crate) const AUDITED_OUTCOMES: (u64, u64) = (256, 1 << 16);
/// A play is searched for a cycle once in this many steps.
pub(crate) const STEPS_PER_CHECKPOINT: u64 = 1 << 12;
/// The steps of one play.
pub(crate) const MOST_STEPS: u64 = 1 << 32;
