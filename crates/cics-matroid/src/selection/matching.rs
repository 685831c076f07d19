//! The best matching of a few edges, by branch and bound, and the Lagrangian relaxation for many.

use crate::Independence;
use crate::constraint::Matching;

impl Matching {
    /// The matching of least total price, by branch and bound, and the work that took.
    pub(crate) fn best(&self, prices: &[f64]) -> (Vec<usize>, usize) {
        let mut order: Vec<_> = (0..self.size())
            .filter(|&edge| prices[edge] < 0.0)
            .collect();
        order.sort_by(|&a, &b| prices[a].total_cmp(&prices[b]));
        let mut search = Search {
            edges: &self.edges,
            prices,
            chosen: Vec::new(),
            best: (0.0, Vec::new()),
            work: 0,
        };
        order.retain(|&edge| self.edges[edge][0] != self.edges[edge][1]);
        search.branch(&order, 0.0);
        (search.best.1, search.work)
    }

    /// The Lagrangian of the fractional matching program, with one multiplier per node.
    pub(crate) fn dual(&self, prices: &[f64], multipliers: &[f64], slope: &mut [f64]) -> f64 {
        slope.fill(-1.0);
        let mut value = -multipliers.iter().sum::<f64>();
        for (&[a, b], price) in self.edges.iter().zip(prices) {
            let reduced = price + multipliers[a as usize] + multipliers[b as usize];
            if reduced < 0.0 && a != b {
                value += reduced;
                slope[a as usize] += 1.0;
                slope[b as usize] += 1.0;
            }
        }
        value
    }

    /// Multipliers that leave no edge a negative reduced price.
    pub(crate) fn first_multipliers(&self, prices: &[f64]) -> Vec<f64> {
        let mut multipliers = vec![0.0_f64; self.nodes()];
        for (ends, price) in self
            .edges
            .iter()
            .zip(prices)
            .filter(|(ends, _)| ends[0] != ends[1])
        {
            ends.iter().for_each(|&end| {
                multipliers[end as usize] = multipliers[end as usize].max(-price / 2.0)
            });
        }
        multipliers
    }
}

struct Search<'a> {
    edges: &'a [[u32; 2]],
    prices: &'a [f64],
    chosen: Vec<usize>,
    best: (f64, Vec<usize>),
    work: usize,
}

impl Search<'_> {
    /// `open` holds the edges that fit with those chosen. The depth is at most its length.
    fn branch(&mut self, open: &[usize], loss: f64) {
        self.work += 20 + open.len() * open.len();
        if loss < self.best.0 {
            self.best = (loss, self.chosen.clone());
        }
        for (position, &edge) in open.iter().enumerate() {
            if loss
                + open[position..]
                    .iter()
                    .map(|&edge| self.prices[edge])
                    .sum::<f64>()
                >= self.best.0
            {
                return;
            }
            let apart = |other: &&usize| {
                self.edges[**other]
                    .iter()
                    .all(|end| !self.edges[edge].contains(end))
            };
            let rest: Vec<_> = open[position + 1..].iter().filter(apart).copied().collect();
            self.chosen.push(edge);
            self.branch(&rest, loss + self.prices[edge]);
            self.chosen.pop();
        }
    }
}
