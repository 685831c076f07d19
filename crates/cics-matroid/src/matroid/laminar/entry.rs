//! The price at which each alternative enters the best selection, for all of them at once.
//!
//! P(Y_i > t) is the derivative of the expected rank at t with respect to P(W_i <= t). So one pass
//! adds up the counts of each group, and a pass back differentiates it. Every row holds one number
//! per cell of a grid of t.

use cics_core::{Distribution, Objective};

use super::Laminar;
use super::forest::Forest;
use crate::limits::MOST_ENTRY_NUMBERS;

/// The distributions of the entry prices Y_i of appendix B under a [`Laminar`] matroid.
///
/// With the others fixed, the expected best loss is a constant plus E\[min(W_i, Y_i)\]. So these
/// say what any change to one alternative is worth. One value can be [updated](Self::update) again
/// and again without allocating.
#[derive(Debug, Clone, Default)]
pub struct EntryPrices {
    /// Rising. Cell 0 lies before the first point, and cell c starts at point c - 1.
    grid: Vec<f64>,
    /// P(Y_i > t) for each member and cell.
    rooms: Vec<f64>,
    /// The integral of the room from 0 to each point, for each member.
    integrals: Vec<f64>,
    best_loss: f64,
    rows: Vec<f64>,
    work: usize,
}

/// Consecutive rows: the probabilities that a count is 0, 1, and so on.
#[derive(Clone, Copy)]
struct Block {
    first: usize,
    rows: usize,
}

#[derive(Clone, Copy)]
enum Child {
    Member(usize),
    Node(usize),
}

struct Table<'a> {
    numbers: &'a mut Vec<f64>,
    cells: usize,
}

impl Table<'_> {
    fn push(&mut self, rows: usize, fill: f64) -> Block {
        let first = self.numbers.len() / self.cells;
        self.numbers.resize((first + rows) * self.cells, fill);
        Block { first, rows }
    }

    fn row(&mut self, block: Block, row: usize) -> &mut [f64] {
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

    fn sum(&mut self, a: Block, b: Block, limit: usize) -> Block {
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
    fn pull_back(&mut self, gains: Block, other: Block, rows: usize) -> Block {
        let own = self.push(rows, 0.0);
        for i in 0..rows {
            let reachable = (0..other.rows).take_while(|j| i + j < gains.rows);
            reachable.for_each(|j| {
                self.add_product(own.first + i, other.first + j, gains.first + i + j)
            });
        }
        own
    }
}

impl EntryPrices {
    /// Recomputes for `members`, which pair elements with their losses. O(members · k · cells).
    ///
    /// Nothing worse than `horizon` may be selectable; infinity is always right. If the losses have
    /// more than `most_points` values, evenly spaced ones stand for them, and the results are
    /// approximate. Returns `false`, and leaves nothing usable, if the tables would pass 30 million
    /// numbers.
    pub fn update(
        &mut self,
        matroid: &Laminar,
        objective: Objective,
        members: &[(usize, &Distribution)],
        horizon: f64,
        most_points: usize,
    ) -> bool {
        self.lay_grid(
            members,
            if objective == Objective::Maximize {
                horizon.min(0.0)
            } else {
                horizon
            },
            most_points,
        );
        let (forest, cells) = (Forest::new(matroid, members), self.grid.len() + 1);
        let mut children = vec![Vec::new(); forest.nodes.len()];
        let homes = forest
            .homes
            .iter()
            .enumerate()
            .map(|(member, home)| (*home, Child::Member(member)));
        let parents = forest
            .nodes
            .iter()
            .enumerate()
            .map(|(node, own)| (own.parent, Child::Node(node)));
        homes
            .chain(parents)
            .filter_map(|(node, child)| Some((node?, child)))
            .for_each(|(node, child)| children[node].push(child));
        let rows = forest
            .nodes
            .iter()
            .zip(&children)
            .map(|(node, own)| (own.len() + 1) * (2 * node.limit + 4));
        self.work = rows.sum::<usize>().saturating_mul(cells);
        self.rooms.clear();
        if self.work > MOST_ENTRY_NUMBERS {
            return false;
        }
        self.rooms.resize(members.len() * cells, 0.0);
        self.rows.clear();
        let mut table = Table {
            numbers: &mut self.rows,
            cells,
        };

        // For each child: the sum of the children before it, and its own count.
        let mut steps = vec![Vec::new(); forest.nodes.len()];
        let mut totals = vec![table.push(1, 1.0); forest.nodes.len()];
        for (node, own) in children.iter().enumerate().rev() {
            for &child in own {
                let count = match child {
                    Child::Member(member) => {
                        member_count(&mut table, &self.grid, members[member].1)
                    }
                    Child::Node(inner) => totals[inner],
                };
                steps[node].push((child, totals[node], count));
                totals[node] = table.sum(totals[node], count, forest.nodes[node].limit);
            }
        }
        self.best_loss = 0.0;
        let mut node_gains = vec![None; forest.nodes.len()];
        for (node, own) in steps.iter().enumerate() {
            let limit = forest.nodes[node].limit;
            let mut gains = node_gains[node].unwrap_or_else(|| table.push(limit, 1.0));
            if forest.nodes[node].parent.is_none() {
                self.best_loss += integrate(&mut table, &self.grid, totals[node], limit);
            }
            for &(child, before, count) in own.iter().rev() {
                match child {
                    Child::Member(member) => {
                        let room = table.pull_back(gains, before, 1);
                        self.rooms[member * cells..][..cells].copy_from_slice(table.row(room, 0));
                    }
                    Child::Node(inner) => {
                        node_gains[inner] =
                            Some(table.pull_back(gains, before, forest.nodes[inner].limit))
                    }
                }
                gains = table.pull_back(gains, count, limit);
            }
        }
        self.integrate_rooms(objective == Objective::Maximize || horizon.is_finite());
        true
    }

    fn lay_grid(&mut self, members: &[(usize, &Distribution)], horizon: f64, most_points: usize) {
        self.grid.clear();
        for member in members {
            self.grid.extend(
                member
                    .1
                    .pairs()
                    .map(|pair| pair.0)
                    .take_while(|&loss| loss < horizon),
            );
        }
        self.grid.sort_unstable_by(f64::total_cmp);
        self.grid.dedup();
        let (stride, mut position) = (self.grid.len().div_ceil(most_points.max(1)), 0..);
        let last = self.grid.last().copied();
        self.grid.retain(|_| {
            position
                .next()
                .is_some_and(|position| position % stride == 0)
        });
        for point in last
            .into_iter()
            .chain([horizon.min(0.0), horizon])
            .filter(|point| point.is_finite())
        {
            if let Err(position) = self
                .grid
                .binary_search_by(|other| other.total_cmp(&(point + 0.0)))
            {
                self.grid.insert(position, point + 0.0);
            }
        }
    }

    fn integrate_rooms(&mut self, closed_at_the_end: bool) {
        let (grid, points) = (&self.grid, self.grid.len());
        let zero = grid
            .partition_point(|&point| point < 0.0)
            .min(points.saturating_sub(1));
        self.integrals.clear();
        self.integrals.resize(self.rooms.len(), 0.0);
        for (rooms, integrals) in self
            .rooms
            .chunks_mut(points + 1)
            .zip(self.integrals.chunks_mut(points + 1))
        {
            if closed_at_the_end {
                rooms[points] = 0.0;
            }
            (zero + 1..points)
                .for_each(|p| integrals[p] = integrals[p - 1] + rooms[p] * (grid[p] - grid[p - 1]));
            (0..zero).rev().for_each(|p| {
                integrals[p] = integrals[p + 1] - rooms[p + 1] * (grid[p + 1] - grid[p])
            });
        }
    }

    /// The expected loss of the best selection.
    pub fn best_loss(&self) -> f64 {
        self.best_loss
    }

    /// Roughly how many basic steps the last update took.
    pub fn work(&self) -> usize {
        self.work
    }

    /// E\[min(W, Y)\] up to a constant, if the member at `position` had the losses W. NaN if there
    /// is no such member.
    ///
    /// The difference between two such numbers is what the change does to the
    /// [`best_loss`](Self::best_loss).
    pub fn exposure(&self, position: usize, losses: &Distribution) -> f64 {
        let cells = self.grid.len() + 1;
        let own = self
            .rooms
            .chunks(cells)
            .nth(position)
            .zip(self.integrals.chunks(cells).nth(position));
        let Some((rooms, integrals)) = own.filter(|_| cells > 1) else {
            return f64::NAN;
        };
        losses.expect(|loss| {
            let cell = self.grid.partition_point(|&point| point <= loss);
            // Start from the end of the cell that is nearer to 0, where the integral is smaller.
            let point = if loss < 0.0 {
                cell.min(cells - 2)
            } else {
                cell.saturating_sub(1)
            };
            integrals[point] + rooms[cell] * (loss - self.grid[point])
        })
    }
}

fn member_count(table: &mut Table<'_>, grid: &[f64], losses: &Distribution) -> Block {
    let count = table.push(2, 0.0);
    let (mut to, mut above) = (table.cells, 0.0);
    for atom in losses.atoms().iter().rev() {
        let from = (1 + grid.partition_point(|&point| point < atom.value)).min(to);
        table.row(count, 0)[from..to].fill(above);
        table.row(count, 1)[from..to].fill(atom.cumulative);
        (to, above) = (from, above + atom.chance);
    }
    table.row(count, 0)[..to].fill(1.0);
    count
}

/// The expected loss of an outermost group: its shortfall integrated above 0, less its rank
/// integrated below.
fn integrate(table: &mut Table<'_>, grid: &[f64], total: Block, limit: usize) -> f64 {
    let zero = grid
        .partition_point(|&point| point < 0.0)
        .min(grid.len().saturating_sub(1));
    let mut loss = limit as f64 * grid.get(zero).copied().unwrap_or(0.0);
    for count in 0..total.rows {
        let areas = grid
            .windows(2)
            .zip(&table.row(total, count)[1..])
            .map(|(cell, chance)| (cell[1] - cell[0]) * chance);
        // The grid ends below 0 only at a horizon, where the group is full.
        loss += (limit - count) as f64 * areas.clone().skip(zero).sum::<f64>()
            - count as f64 * areas.take(zero).sum::<f64>();
    }
    loss
}
