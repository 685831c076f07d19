//! The price at which each alternative enters the best selection, for all of them at once.
//!
//! P(Y_i > t) is the derivative of the expected rank at t with respect to P(W_i <= t). So one pass
//! adds up the counts of each group, and a pass back differentiates it. Every row holds one number
//! per cell of a grid of t.

use cics_core::{Distribution, Objective};

use super::Laminar;
use super::copies::Copies;
use super::flat::Flat;
use super::forest::Forest;
use super::table::Table;
use crate::limits::{FEW_COPIES, MOST_ENTRY_NUMBERS};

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
    /// P(Y_i > t) for each cell and then each run.
    rooms: Vec<f64>,
    /// The integral of the room from the origin to each point, and then for each run.
    integrals: Vec<f64>,
    best_loss: f64,
    rows: Vec<f64>,
    flat: Flat,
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
        let grid = (objective, horizon, most_points);
        self.compute(matroid, members, grid, true)
    }

    /// The [`best_loss`](Self::best_loss) after an exact [`update`](Self::update), or `None` if that
    /// fails. It is quicker, but leaves no exposures.
    pub fn best_loss_of(
        &mut self,
        matroid: &Laminar,
        objective: Objective,
        members: &[(usize, &Distribution)],
        horizon: f64,
    ) -> Option<f64> {
        let fits = self.compute(matroid, members, (objective, horizon, usize::MAX), false);
        self.rooms.clear();
        fits.then_some(self.best_loss)
    }

    fn compute(
        &mut self,
        matroid: &Laminar,
        members: &[(usize, &Distribution)],
        (objective, horizon, most_points): (Objective, f64, usize),
        needs_rooms: bool,
    ) -> bool {
        let runs = matroid.copies(members);
        let may_stop = objective == Objective::Maximize;
        let end = if may_stop { horizon.min(0.0) } else { horizon };
        self.lay_grid(&runs, end, most_points);
        self.run_ends.clear();
        self.rooms.clear();
        let limit = matroid.flat_limit(&runs);
        let fits = match limit.filter(|_| members.len() <= FEW_COPIES * runs.len()) {
            Some(limit) => self.sweep_flat(members, limit, needs_rooms),
            None => self.sweep_nested(matroid, &runs),
        };
        if fits && needs_rooms {
            self.integrate_rooms(may_stop || horizon.is_finite());
        }
        fits
    }

    fn sweep_flat(
        &mut self,
        members: &[(usize, &Distribution)],
        limit: usize,
        needs_rooms: bool,
    ) -> bool {
        let cells = self.grid.len() + 1;
        self.work = ((members.len() + 1) * (2 * limit + 4)).saturating_mul(cells);
        if self.work > MOST_ENTRY_NUMBERS {
            return false;
        }
        self.run_ends.extend(1..=members.len());
        self.rooms
            .resize(usize::from(needs_rooms) * members.len() * cells, 0.0);
        let atoms: Vec<_> = members.iter().map(|member| member.1.atoms()).collect();
        let grid = (&self.grid[..], self.origin);
        self.best_loss = self.flat.sweep(&atoms, limit, grid, &mut self.rooms);
        true
    }

    fn sweep_nested(&mut self, matroid: &Laminar, members: &[Copies<'_>]) -> bool {
        for run in members {
            self.run_ends
                .push(self.run_ends.last().unwrap_or(&0) + run.count);
        }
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
                        let own = self.rooms[member..].iter_mut().step_by(members.len());
                        own.zip(table.row(room, 0))
                            .for_each(|(own, room)| *own = *room);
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
        let (grid, points, runs) = (&self.grid, self.grid.len(), self.run_ends.len());
        self.integrals.resize(self.rooms.len(), 0.0);
        if closed_at_the_end {
            self.rooms[points * runs..].fill(0.0);
        }
        self.integrals[self.origin * runs..][..runs].fill(0.0);
        // The cell of a point's number lies between it and the point before.
        let mut cross = |cell: usize, upwards: bool| {
            let (lower, upper) = self.integrals[(cell - 1) * runs..][..2 * runs].split_at_mut(runs);
            let width = grid[cell] - grid[cell - 1];
            let (from, to, width) = match upwards {
                true => (lower, upper, width),
                false => (upper, lower, -width),
            };
            let steps = from.iter().zip(&self.rooms[cell * runs..]);
            to.iter_mut()
                .zip(steps)
                .for_each(|(to, (from, room))| *to = from + room * width);
        };
        (self.origin + 1..points).for_each(|cell| cross(cell, true));
        (1..=self.origin)
            .rev()
            .filter(|&cell| cell < points)
            .for_each(|cell| cross(cell, false));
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
        let runs = self.run_ends.len();
        let run = self.run_ends.partition_point(|&end| end <= position);
        if run == runs || self.grid.is_empty() || self.rooms.is_empty() {
            return f64::NAN;
        }
        losses.expect(|loss| {
            let cell = self.grid.partition_point(|&point| point <= loss);
            // Start from the end of the cell that is nearer to the origin, where the integral is
            // smaller.
            let point = if cell <= self.origin {
                cell
            } else {
                cell.saturating_sub(1)
            };
            self.integrals[point * runs + run]
                + self.rooms[cell * runs + run] * (loss - self.grid[point])
        })
    }
}
