//! The best knapsack, by Horowitz and Sahni's branch and bound with Dantzig's bound.

use super::incumbent::Incumbent;
use crate::constraint::Knapsack;

/// What one node of the search counts as.
const WORK_PER_NODE: usize = 30;

#[derive(Clone, Copy)]
struct Item {
    density: f64,
    price: f64,
    size: f64,
    alternative: usize,
}

/// The items that are worth taking, densest first.
struct Items {
    items: Vec<Item>,
    /// The size and the price of those before each position.
    sums: Vec<(f64, f64)>,
}

impl Items {
    /// The least that those from `first` on can add within `room`, if one may be cut.
    fn bound(&self, first: usize, room: f64) -> f64 {
        let (before, sums) = (self.sums[first], &self.sums[first..]);
        let whole = sums.partition_point(|sum| sum.0 - before.0 <= room).max(1) - 1;
        let (size, price) = (sums[whole].0 - before.0, sums[whole].1 - before.1);
        let cut = self.items.get(first + whole);
        price + cut.map_or(0.0, |item| item.density * (room - size))
    }
}

impl Knapsack {
    fn items(&self, prices: &[f64]) -> Items {
        let all = prices.iter().zip(self.sizes.iter()).enumerate();
        let wanted = all.filter(|&(_, (&price, &size))| price < 0.0 && size <= self.capacity);
        let items = wanted.map(|(alternative, (&price, &size))| Item {
            density: (price / size).max(f64::MIN),
            price,
            size,
            alternative,
        });
        let mut items: Vec<_> = items.collect();
        items.sort_by(|a, b| {
            a.density
                .total_cmp(&b.density)
                .then(b.size.total_cmp(&a.size))
        });
        let sums = items.iter().scan((0.0, 0.0), |sum, item| {
            *sum = (sum.0 + item.size, sum.1 + item.price);
            Some(*sum)
        });
        Items {
            sums: [(0.0, 0.0)].into_iter().chain(sums).collect(),
            items,
        }
    }

    /// Searches until `most_work` is spent. Returns a loss that nothing it passed over can beat, and
    /// its work.
    pub(super) fn search(
        &self,
        prices: &[f64],
        best: &mut Incumbent<'_>,
        most_work: usize,
    ) -> (f64, usize) {
        let items = self.items(prices);
        let mut work = 5 * prices.len() * (1 + prices.len().max(1).ilog2() as usize);
        let most_work = most_work.saturating_add(work + WORK_PER_NODE * prices.len());
        // Each item that is taken, with the size and the price of those before it.
        let mut taken: Vec<(usize, f64, f64)> = Vec::new();
        let (mut next, mut used, mut paid) = (0, 0.0, 0.0);
        while work <= most_work {
            work += WORK_PER_NODE;
            if best.can_be_beaten(paid + items.bound(next, self.capacity - used)) {
                if let Some(item) = items.items.get(next) {
                    if used + item.size <= self.capacity {
                        taken.push((next, used, paid));
                        (used, paid) = (used + item.size, paid + item.price);
                    }
                    next += 1;
                    continue;
                }
                best.offer(
                    taken
                        .iter()
                        .map(|own| items.items[own.0].alternative)
                        .collect(),
                );
                work += 5 * taken.len();
            }
            let Some(last) = taken.pop() else {
                return (f64::INFINITY, work);
            };
            // To leave an item out and take its equal would change nothing.
            let left_out = items.items[last.0];
            let is_equal = |own: &Item| (own.price, own.size) == (left_out.price, left_out.size);
            let equals = items.items[last.0..]
                .iter()
                .copied()
                .take_while(is_equal)
                .count();
            work += equals;
            (next, used, paid) = (last.0 + equals, last.1, last.2);
        }
        (items.bound(0, self.capacity), work)
    }
}
