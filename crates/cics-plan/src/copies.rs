//! Work that neighbouring copies of an alternative share.

use rayon::prelude::*;

/// `work` for each of `0..count`, in parallel and in batches of at least `batch`. Where `is_copy`
/// says that a position is like the one before it, the result is cloned.
pub(crate) fn map_sharing<T: Clone + Send>(
    count: usize,
    batch: usize,
    is_copy: impl Fn(usize) -> bool,
    work: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    let firsts: Vec<_> = (0..count).filter(|&i| i == 0 || !is_copy(i)).collect();
    let results = firsts.par_iter().with_min_len(batch).map(|&i| work(i));
    let results: Vec<_> = results.collect();
    if results.len() == count {
        return results;
    }
    let (mut all, ends) = (
        Vec::with_capacity(count),
        firsts[1..].iter().chain([&count]),
    );
    for (result, &end) in results.into_iter().zip(ends) {
        all.resize(end, result);
    }
    all
}
