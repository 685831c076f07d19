use std::sync::Arc;

use cics_core::{Chain, Lottery, Random};
use cics_matroid::{Coins, Frugal, IndependentCoins, Selector};

#[derive(Debug, Clone, Copy)]
struct Hedged {
    alternative: usize,
    grab_chance: f64,
    /// -ln of the chance that no coin up to this one says grab.
    hazard: f64,
}

/// The coins of Algorithm 3: boxes are marked to be grabbed in falling order of mean, while the
/// marked set stays independent. Every other lottery is tossed on its own.
///
/// A marked box plays the first member of its lottery, and an unmarked one the second. A play skips
/// from one mark to the next, so it costs O(log n) per mark.
#[derive(Debug, Clone)]
pub struct Marking {
    order: Arc<[Hedged]>,
    is_hedged: Arc<[bool]>,
    selector: Selector,
    marked: Vec<usize>,
}

/// Adds to the greedy set if it stays independent. Any price that is worth taking will do.
fn mark(selector: &mut Selector, alternative: usize) -> bool {
    selector
        .score(alternative, -1.0)
        .inspect(|_| selector.take(alternative, -1.0))
        .is_some()
}

impl Marking {
    /// From `(alternative, mean, chance to grab)` in file order, among `size` alternatives.
    pub(crate) fn new(selector: Selector, size: usize, mut boxes: Vec<(usize, f64, f64)>) -> Self {
        // Means that differ only by rounding are ties.
        boxes.sort_by(|a, b| b.1.total_cmp(&a.1));
        boxes
            .chunk_by_mut(|a, b| cics_core::tolerance::close(a.1, b.1))
            .for_each(|tied| tied.sort_by_key(|own| own.0));
        let (mut is_hedged, mut hazard) = (vec![false; size], 0.0);
        let order = boxes.into_iter().map(|(alternative, _, grab_chance)| {
            is_hedged[alternative] = true;
            hazard -= libm::log1p(-grab_chance);
            Hedged {
                alternative,
                grab_chance,
                hazard,
            }
        });
        Self {
            order: order.collect(),
            is_hedged: is_hedged.into(),
            selector,
            marked: Vec::new(),
        }
    }

    /// Whether Algorithm 3 decides this alternative's coin.
    pub fn decides(&self, alternative: usize) -> bool {
        self.is_hedged
            .get(alternative)
            .is_some_and(|&hedged| hedged)
    }

    /// Every marked set with its probability, unless there are more than `most`.
    pub fn marked_sets(&self, most: usize) -> Option<Vec<(f64, Vec<usize>)>> {
        if self.order.len() >= most {
            return None;
        }
        let (mut sets, mut selector) = (vec![(1.0, Vec::new())], self.selector.clone());
        for hedged in self.order.iter() {
            for position in 0..sets.len() {
                let grown = [sets[position].1.as_slice(), &[hedged.alternative]].concat();
                selector.restart();
                if grown
                    .iter()
                    .all(|&alternative| mark(&mut selector, alternative))
                {
                    sets.push((sets[position].0 * hedged.grab_chance, grown));
                    sets[position].0 *= 1.0 - hedged.grab_chance;
                }
            }
            if sets.len() > most {
                return None;
            }
        }
        Some(sets)
    }
}

impl Coins for Marking {
    fn restart(&mut self, random: &mut Random) {
        self.selector.restart();
        self.marked.clear();
        let (mut rest, mut hazard) = (&self.order[..], 0.0);
        while !rest.is_empty() && !self.selector.is_done() {
            let target = hazard - libm::log1p(-random.uniform());
            let Some((next, later)) =
                rest[rest.partition_point(|hedged| hedged.hazard <= target)..].split_first()
            else {
                break;
            };
            self.marked
                .extend(mark(&mut self.selector, next.alternative).then_some(next.alternative));
            (rest, hazard) = (later, next.hazard);
        }
        self.marked.sort_unstable();
    }

    fn toss(&mut self, alternative: usize, lottery: &Lottery<Chain>, random: &mut Random) -> usize {
        if self.decides(alternative) {
            usize::from(self.marked.binary_search(&alternative).is_err())
        } else {
            IndependentCoins.toss(alternative, lottery, random)
        }
    }
}
