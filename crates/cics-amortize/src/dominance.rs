use cics_core::{Distribution, Error};

use crate::dominates;

/// The random map m of Lemma 3.5: it takes losses Z to dominating losses X, with E\[m(z)\] <= z for
/// every z.
///
/// Each z, from the lowest up, takes the nearest unclaimed mass of X on either side, in the
/// proportion that keeps its mean. That is O(n + m) in time and size.
///
/// ```
/// use cics_amortize::DominanceMap;
/// use cics_core::Distribution;
///
/// let (sure, spread) = (Distribution::sure(1.0)?, Distribution::new([(0.0, 0.5), (2.0, 0.5)])?);
/// assert!(DominanceMap::new(&spread, &sure).is_none());
/// let map = DominanceMap::new(&sure, &spread).ok_or("no map")?;
/// assert_eq!(map.image(1.0)?, spread);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct DominanceMap {
    /// Each value of Z, and where its targets end.
    sources: Vec<(f64, usize)>,
    /// Values of X with joint probabilities.
    targets: Vec<(f64, f64)>,
}

impl DominanceMap {
    /// The map from `worse` to `better`, or `None` unless `better` [`dominates`] `worse`.
    pub fn new(worse: &Distribution, better: &Distribution) -> Option<Self> {
        dominates(better, worse).then(|| Self::between(worse, better))
    }

    pub(crate) fn between(worse: &Distribution, better: &Distribution) -> Self {
        // Both stacks have the value nearest to the current source on top.
        let (mut below, mut above): (Vec<(f64, f64)>, Vec<_>) =
            (Vec::new(), better.pairs().rev().collect());
        let mut map = Self {
            sources: Vec::with_capacity(worse.atoms().len()),
            targets: Vec::new(),
        };
        for (source, chance) in worse.pairs() {
            below.extend(std::iter::from_fn(|| above.pop_if(|atom| atom.0 <= source)));
            let (mut needed, first) = (chance, map.targets.len());
            while needed > 0.0 {
                let shares = match (below.last(), above.last()) {
                    (Some(low), Some(high)) => {
                        [high.0 - source, source - low.0].map(|part| part / (high.0 - low.0))
                    }
                    (Some(_), None) => [1.0, 0.0],
                    // Only rounding can leave nothing below.
                    (None, Some(_)) => [0.0, 1.0],
                    (None, None) => break,
                };
                let room = |stack: &[(f64, f64)], share: f64| {
                    stack
                        .last()
                        .filter(|_| share > 0.0)
                        .map_or(f64::INFINITY, |atom| atom.1 / share)
                };
                let rooms = [room(&below, shares[0]), room(&above, shares[1])];
                let moved = needed.min(rooms[0]).min(rooms[1]);
                for ((stack, share), room) in
                    [&mut below, &mut above].into_iter().zip(shares).zip(rooms)
                {
                    if let Some(atom) = stack.last_mut().filter(|_| share > 0.0) {
                        map.targets.push((atom.0, moved * share));
                        atom.1 -= moved * share;
                        stack.pop_if(|atom| room <= moved || atom.1 <= 0.0);
                    }
                }
                needed -= moved;
            }
            if map.targets.len() == first {
                map.targets.push((source.min(better.max()), chance));
            }
            map.sources.push((source, map.targets.len()));
        }
        map
    }

    /// The distribution of m(z), for the value z of the source that is nearest to `loss`.
    ///
    /// # Errors
    /// If `loss` is NaN, or the probability of z is so small that its parts underflow.
    pub fn image(&self, loss: f64) -> Result<Distribution, Error> {
        if loss.is_nan() {
            return Err(Error::Value(loss));
        }
        let next = self
            .sources
            .partition_point(|source| source.0 < loss)
            .min(self.sources.len() - 1);
        let nearer_before =
            next > 0 && loss - self.sources[next - 1].0 < self.sources[next].0 - loss;
        let row = next - usize::from(nearer_before);
        let first = row
            .checked_sub(1)
            .map_or(0, |before| self.sources[before].1);
        Distribution::from_weights(self.targets[first..self.sources[row].1].iter().copied())
    }
}
