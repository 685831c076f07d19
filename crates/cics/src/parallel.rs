//! Many solutions of one problem, side by side.

use rayon::prelude::*;

use crate::limits::MOST_SIDE_BY_SIDE;
use crate::{Error, Options};

/// `work` for each of `items`, in order and with progress. Each holds an instance of so many
/// `alternatives`, so large ones take turns.
pub(crate) fn each<T: Sync, U: Send>(
    items: &[T],
    alternatives: usize,
    options: &Options,
    work: impl Fn(&T) -> Result<U, Error> + Sync,
) -> Result<Vec<U>, Error> {
    cics_core::ensure_threads();
    let together = (MOST_SIDE_BY_SIDE / alternatives.max(1)).max(1);
    options.tracking(items.len() as u64, |advance| {
        let one = |item: &T| {
            options.check_interrupt()?;
            work(item).inspect(|_| advance.into_iter().for_each(|advance| advance(1)))
        };
        let mut done = Vec::with_capacity(items.len());
        for batch in items.chunks(together) {
            // Collected in full, so that the error is the first one whatever the threads.
            for result in batch.par_iter().map(one).collect::<Vec<_>>() {
                done.push(result?);
            }
        }
        Ok(done)
    })
}
