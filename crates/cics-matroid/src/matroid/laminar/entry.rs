//! The price at which each alternative enters the best selection, for all of them at once.
//!
//! P(Y_i > t) is the derivative of the expected rank at t with respect to P(W_i <= t). So one pass
//! adds up the counts of each group, and a pass back differentiates it. Every row holds one number
//! per cell of a grid of t.

use cics_core::{Distribution, Objective};

use super::Laminar;
use super::copies::Copies;
use super::forest::Forest;
use super::table::Table;
use crate::limits::MOST_ENTRY_NUMBERS;

/// The distributions of the entry prices Y_i of appendix B under a [`Laminar`] matroid.
///
/// With the others fixed, the expected best loss is a constant plus E\[min(W_i, Y_i)\]. So these
/// say what any change to one alternative is worth. One value can be [updated](Self::update) again
/// and again, and reuses its tables.
///
/// ```
/// use cics_core::{Distribution, Objective::Minimize};
/// use cics_matroid::{EntryPrices, Laminar};
///
/// let (coin, sure) = (Distribution::new([(0.0, 0.5), (8.0, 0.5)])?, Distribution::sure(6.0)?);
/// let (one, mut entry) = (Laminar::uniform(2, 1), EntryPrices::default());
/// assert!(entry.update(&one, Minimize, &[(0, &coin), (1, &sure)], f64::INFINITY, usize::MAX));
/// assert_eq!(entry.best_loss(), 3.0);
/// // If the sure 6 were another coin, the best loss would be 2.
/// assert_eq!(entry.exposure(1, &coin) - entry.exposure(1, &sure), -1.0);
/// # Ok::<(), cics_core::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct EntryPrices {
    /// Rising. Cell 0 lies before the first point, and cell c starts at point c - 1.
    grid: Vec<f64>,
    /// The point that integrals start from: of the losses, the nearest to 0. So neither an offset
    /// nor a rare huge loss costs digits.
    origin: usize,
    /// For each run of copies, the position after its last member.
    run_ends: Vec<usize>,
    /// P(Y_i > t) for each run and cell.
    rooms: Vec<f64>,
    /// The integral of the room from the origin to each point, for each run.
    integrals: Vec<f64>,
    best_loss: f64,
    rows: Vec<f64>,
    work: usize,
}

#[derive(Clone, Copy)]
enum Child {
    /// One of a run of copies. Its entry price is that of each of them.
    Member(usize),
    /// The rest of that run.
    OtherCopies(usize),
    Node(usize),
}

impl EntryPrices {
    /// Recomputes for `members`, which pair elements with their losses. O(members · k · cells).
    ///
    /// `objective` only says where to stop: see
    /// [`Constraint::greedy_objective`](crate::Constraint::greedy_objective). Consecutive members
    /// of a group that [share their atoms](Distribution::shares_atoms) count as two.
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
        let members = &matroid.copies(members);
        self.run_ends.clear();
        for run in members {
            self.run_ends
                .push(self.run_ends.last().unwrap_or(&0) + run.count);
        }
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
        let homes = forest.homes.iter().enumerate().flat_map(|(run, &home)| {
            let others = (members[run].count > 1).then_some((home, Child::OtherCopies(run)));
            others.into_iter().chain([(home, Child::Member(run))])
        });
        let parents = forest
            .nodes
            .iter()
            .enumerate()
            .map(|(node, own)| (own.parent, Child::Node(node)));
        homes
            .chain(parents)
            .filter_map(|(node, child)| Some((node?, child)))
            .for_each(|(node, child)| children[node].push(child));
        let rows = forest.nodes.iter().zip(&children).map(|(node, own)| {
            let others = own
                .iter()
                .filter(|child| matches!(child, Child::OtherCopies(_)));
            (own.len() + others.count() + 1) * (2 * node.limit + 4)
        });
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
                    Child::Member(run) => table.count(&self.grid, members[run].losses, 1, 1),
                    Child::OtherCopies(run) => {
                        let Copies { losses, count, .. } = members[run];
                        table.count(&self.grid, losses, count - 1, forest.nodes[node].limit)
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
                self.best_loss += table.expected_loss(&self.grid, self.origin, totals[node], limit);
            }
            for &(child, before, count) in own.iter().rev() {
                match child {
                    Child::Member(member) => {
                        let room = table.pull_back(gains, before, 1);
                        self.rooms[member * cells..][..cells].copy_from_slice(table.row(room, 0));
                    }
                    Child::OtherCopies(_) => {}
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

    fn lay_grid(&mut self, members: &[Copies<'_>], horizon: f64, most_points: usize) {
        self.grid.clear();
        for member in members {
            self.grid.extend(
                member
                    .losses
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
        let least = members
            .iter()
            .map(|run| run.losses.min())
            .fold(f64::INFINITY, f64::min);
        let most = members
            .iter()
            .map(|run| run.losses.max())
            .fold(f64::NEG_INFINITY, f64::max);
        let nearest = least.max(0.0).min(most).min(horizon);
        self.origin = self.grid.partition_point(|&point| point < nearest);
    }

    fn integrate_rooms(&mut self, closed_at_the_end: bool) {
        let (grid, points) = (&self.grid, self.grid.len());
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
            (self.origin + 1..points)
                .for_each(|p| integrals[p] = integrals[p - 1] + rooms[p] * (grid[p] - grid[p - 1]));
            (0..self.origin).rev().for_each(|p| {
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
        let run = self.run_ends.partition_point(|&end| end <= position);
        let own = self
            .rooms
            .chunks(cells)
            .nth(run)
            .zip(self.integrals.chunks(cells).nth(run));
        let Some((rooms, integrals)) = own.filter(|_| cells > 1) else {
            return f64::NAN;
        };
        losses.expect(|loss| {
            let cell = self.grid.partition_point(|&point| point <= loss);
            // Start from the end of the cell that is nearer to the origin, where the integral is
            // smaller.
            let point = if cell <= self.origin {
                cell
            } else {
                cell.saturating_sub(1)
            };
            integrals[point] + rooms[cell] * (loss - self.grid[point])
        })
    }
}
