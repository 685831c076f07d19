//! Evaluating many joint states at once.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::{Evaluator, Space};
use crate::limits::PARALLEL_WORK;

/// Evaluators that keep their tables from one use to the next.
pub(crate) struct Pool<'a> {
    pub(crate) own: Evaluator<'a>,
    idle: Mutex<Vec<Evaluator<'a>>>,
    /// That of the last item, by which the next ones are judged.
    work_per_item: usize,
}

impl<'a> Pool<'a> {
    pub(crate) fn new(space: &'a Space) -> Self {
        Self {
            own: Evaluator::new(space),
            idle: Mutex::default(),
            work_per_item: 0,
        }
    }

    /// On all threads, unless the items are too few to pay for that. `evaluate` returns its work.
    pub(crate) fn map<I: Sync, T: Send>(
        &mut self,
        items: &[I],
        evaluate: impl Fn(&mut Evaluator<'a>, &I) -> (T, usize) + Sync,
    ) -> Vec<(T, usize)> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let space = self.own.space;
        let results: Vec<_> = if items.len() < 2 || items.len() * self.work_per_item < PARALLEL_WORK
        {
            items
                .iter()
                .map(|item| evaluate(&mut self.own, item))
                .collect()
        } else {
            let chunks = items.par_chunks(items.len().div_ceil(4 * rayon::current_num_threads()));
            let chunks = chunks.map(|items| {
                let spare = idle().pop();
                let mut evaluator = spare.unwrap_or_else(|| Evaluator::new(space));
                let results =
                    Vec::from_iter(items.iter().map(|item| evaluate(&mut evaluator, item)));
                idle().push(evaluator);
                results
            });
            chunks.collect::<Vec<_>>().into_iter().flatten().collect()
        };
        if !results.is_empty() {
            self.work_per_item = results.iter().map(|own| own.1).sum::<usize>() / results.len();
        }
        results
    }

    /// Fails if the constraint gave any of the evaluators an error.
    pub(crate) fn check(&self) -> Result<(), cics_matroid::Error> {
        let idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        [&self.own]
            .into_iter()
            .chain(&*idle)
            .try_for_each(Evaluator::check)
    }
}
