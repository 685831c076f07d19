//! Distributions of counts at every cell of a grid of losses at once, a row for each count.

use cics_core::Distribution;

use super::copies::binomial;

/// Consecutive rows: the probabilities that a count is 0, 1, and so on.
#[derive(Clone, Copy)]
pub(super) struct Block {
    first: usize,
    rows: usize,
}

pub(super) struct Table<'a> {
    pub(super) numbers: &'a mut Vec<f64>,
    pub(super) cells: usize,
}

impl Table<'_> {
    pub(super) fn push(&mut self, rows: usize, fill: f64) -> Block {
        let first = self.numbers.len() / self.cells;
        self.numbers.resize((first + rows) * self.cells, fill);
        Block { first, rows }
    }

    pub(super) fn row(&mut self, block: Block, row: usize) -> &mut [f64] {
        &mut self.numbers[(block.first + row) * self.cells..][..self.cells]
    }

    /// Adds the product of two rows to a later one.
    fn add_product(&mut self, target: usize, a: usize, b: usize) {
        let (earlier, target) = self.numbers.split_at_mut(target * self.cells);
        let factors = earlier[a * self.cells..][..self.cells]
            .iter()
            .zip(&earlier[b * self.cells..][..self.cells]);
        target
            .iter_mut()
            .zip(factors)
            .for_each(|(out, (a, b))| *out += a * b);
    }

    pub(super) fn sum(&mut self, a: Block, b: Block, limit: usize) -> Block {
        let sum = self.push((a.rows + b.rows - 1).min(limit + 1), 0.0);
        for i in 0..a.rows {
            (0..b.rows).for_each(|j| {
                self.add_product(sum.first + (i + j).min(limit), a.first + i, b.first + j)
            });
        }
        sum
    }

    /// From the chance that one more counts, given a sum, to the same given only the term that is
    /// not `other`.
    pub(super) fn pull_back(&mut self, gains: Block, other: Block, rows: usize) -> Block {
        let own = self.push(rows, 0.0);
        for i in 0..rows {
            let reachable = (0..other.rows).take_while(|j| i + j < gains.rows);
            reachable.for_each(|j| {
                self.add_product(own.first + i, other.first + j, gains.first + i + j)
            });
        }
        own
    }

    /// How many of `copies` of `losses` lie at or below each cell, cut at `limit`.
    pub(super) fn count(
        &mut self,
        grid: &[f64],
        losses: &Distribution,
        copies: usize,
        limit: usize,
    ) -> Block {
        let count = self.push(copies.min(limit.max(1)) + 1, 0.0);
        let (mut to, mut above) = (self.cells, 0.0);
        for atom in losses.atoms().iter().rev() {
            let from = (1 + grid.partition_point(|&point| point < atom.value)).min(to);
            if copies == 1 {
                self.row(count, 0)[from..to].fill(above);
                self.row(count, 1)[from..to].fill(atom.cumulative);
            } else if from < to {
                let own = binomial(copies, above, atom.cumulative, limit);
                for (row, &chance) in (own.least..).zip(&own.chances) {
                    self.row(count, row)[from..to].fill(chance);
                }
            }
            (to, above) = (from, above + atom.chance);
        }
        self.row(count, 0)[..to].fill(1.0);
        count
    }

    /// The expected loss of an outermost group whose count is `total`.
    ///
    /// From the point `origin`, its shortfall is integrated upwards and its rank downwards.
    pub(super) fn expected_loss(
        &mut self,
        grid: &[f64],
        origin: usize,
        total: Block,
        limit: usize,
    ) -> f64 {
        let mut excess = 0.0;
        for count in 0..total.rows {
            let cells = grid.windows(2).zip(&self.row(total, count)[1..]);
            let areas = cells.map(|(cell, chance)| (cell[1] - cell[0]) * chance);
            excess += (limit - count) as f64 * areas.clone().skip(origin).sum::<f64>()
                - count as f64 * areas.take(origin).sum::<f64>();
        }
        limit as f64 * grid.get(origin).copied().unwrap_or(0.0) + excess
    }
}
