//! Entry prices within one group that holds no others, a few cells at a time.
//!
//! In so few cells most members are surely above or surely below, and only shift the count. All of
//! those share one result, and the tables of the rest stay in the processor's nearest cache.

use std::array::from_fn;

use cics_core::{Atom, tolerance};

const LANES: usize = 8;
/// A number for each of some consecutive cells.
type Lanes = [f64; LANES];

#[inline(always)]
fn blend(a: &Lanes, weight_a: &Lanes, b: &Lanes, weight_b: &Lanes) -> Lanes {
    from_fn(|lane| a[lane] * weight_a[lane] + b[lane] * weight_b[lane])
}

#[inline(always)]
fn add_product(sum: &mut Lanes, a: &Lanes, b: &Lanes) {
    (0..LANES).for_each(|lane| sum[lane] += a[lane] * b[lane]);
}

/// A member with the chances that it lies above each cell, and at or below it.
#[derive(Debug, Clone)]
struct Unsure {
    member: usize,
    above: Lanes,
    below: Lanes,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Flat {
    /// For each member, how many of its atoms the sweep has passed, and the chance of the rest.
    passed: Vec<(usize, f64)>,
    unsure: Vec<Unsure>,
    /// For each unsure member, the distribution of the count of those before it.
    counts: Vec<Lanes>,
    /// The chance that one more fits, given the count of the members before.
    fits: Vec<Lanes>,
}

impl Flat {
    /// The expected loss of the best `limit` of `members`. Unless `rooms` is empty, writes there, for
    /// each cell and then each member, the chance that fewer than `limit` others lie at or below it.
    pub(super) fn sweep(
        &mut self,
        members: &[&[Atom]],
        limit: usize,
        (grid, origin): (&[f64], usize),
        rooms: &mut [f64],
    ) -> f64 {
        self.passed.clear();
        self.passed.resize(members.len(), (0, 1.0));
        // Cell 0 lies before the first point, so nobody is in it.
        rooms
            .iter_mut()
            .take(members.len())
            .for_each(|room| *room = 1.0);
        let mut excess = 0.0;
        for (block, points) in grid.chunks(LANES).enumerate() {
            let sure = self.classify(members, points);
            let left = limit.saturating_sub(sure);
            let last = self.count_up(left + 1);
            // The chances that the count is under the limit, and that it is not over it.
            let (mut under, mut shortfalls) = ([0.0; LANES], [0.0; LANES]);
            for counts in &self.counts[last..last + left] {
                add_product(&mut under, counts, &[1.0; LANES]);
                add_product(&mut shortfalls, &under, &[1.0; LANES]);
            }
            let mut within = under;
            add_product(
                &mut within,
                &self.counts[last + left],
                &[f64::from(sure <= limit); LANES],
            );
            for (lane, point) in (0..points.len()).map(|lane| (lane, block * LANES + lane)) {
                let shortfall = shortfalls[lane];
                let width = grid.get(point + 1).map_or(0.0, |next| next - grid[point]);
                excess += width
                    * match point >= origin {
                        true => shortfall,
                        false => -self.mean_count(lane, sure, limit, shortfall, last),
                    };
            }
            if let Some(rooms) = rooms.get_mut((1 + block * LANES) * members.len()..) {
                let rooms = &mut rooms[..points.len() * members.len()];
                self.write_sure_rooms([under, within], rooms);
                self.write_unsure_rooms(members.len(), left, rooms);
            }
        }
        limit as f64 * grid.get(origin).copied().unwrap_or(0.0) + excess
    }

    /// The expected count, cut at `limit`. A small one is summed directly, to keep its digits.
    fn mean_count(
        &self,
        lane: usize,
        sure: usize,
        limit: usize,
        shortfall: f64,
        last: usize,
    ) -> f64 {
        if sure > 0 || shortfall < limit as f64 - 0.5 {
            return limit as f64 - shortfall;
        }
        // Each member adds its chance of lying below, if there is still room for it.
        let before = self.counts[..last].chunks(limit + 1).zip(&self.unsure);
        let room = |counts: &[Lanes]| counts[..limit].iter().map(|own| own[lane]).sum::<f64>();
        before
            .map(|(counts, own)| own.below[lane] * room(counts))
            .sum()
    }

    /// Lists the members that are unsure at some of `points`, and counts those surely below all.
    fn classify(&mut self, members: &[&[Atom]], points: &[f64]) -> usize {
        self.unsure.clear();
        let (mut sure, last) = (0, points[points.len() - 1]);
        for (member, (atoms, (passed, rest))) in members.iter().zip(&mut self.passed).enumerate() {
            let Some(next) = atoms.get(*passed) else {
                sure += 1;
                continue;
            };
            if *passed == 0 && next.value > last {
                continue;
            }
            let so_far = passed.checked_sub(1).map_or(0.0, |at| atoms[at].cumulative);
            let (mut above, mut below) = ([*rest; LANES], [so_far; LANES]);
            while let Some(atom) = atoms.get(*passed).filter(|atom| atom.value <= last) {
                *passed += 1;
                *rest = tail(atoms, *passed);
                let first = points.iter().filter(|&&point| point < atom.value).count();
                above[first..].fill(*rest);
                below[first..].fill(atom.cumulative);
            }
            self.unsure.push(Unsure {
                member,
                above,
                below,
            });
        }
        sure
    }

    /// Fills `counts` with `rows` rows before each unsure member and after the last, and returns
    /// where the last begin.
    fn count_up(&mut self, rows: usize) -> usize {
        let size = (self.unsure.len() + 1) * rows;
        self.counts.resize(size, [0.0; LANES]);
        self.counts[..rows].fill([0.0; LANES]);
        self.counts[0] = [1.0; LANES];
        for (position, own) in self.unsure.iter().enumerate() {
            let (before, after) = self.counts[position * rows..][..2 * rows].split_at_mut(rows);
            let mut fewer = [0.0; LANES];
            for (after, before) in after.iter_mut().zip(before) {
                (*after, fewer) = (blend(before, &own.above, &fewer, &own.below), *before);
            }
        }
        size - rows
    }

    /// A member that is surely above has room `under` the limit. One that is surely below is itself
    /// counted, so it has room `within` the limit.
    fn write_sure_rooms(&self, [under, within]: [Lanes; 2], rooms: &mut [f64]) {
        let above = self
            .passed
            .iter()
            .rev()
            .take_while(|own| own.0 == 0)
            .count();
        let reached = self.passed.len() - above;
        for (lane, rooms) in rooms.chunks_mut(self.passed.len()).enumerate() {
            rooms[..reached].fill(within[lane]);
            rooms[reached..].fill(under[lane]);
        }
        // Members mostly come by rising index, so few are out of place.
        for member in (0..reached).filter(|&own| self.passed[own].0 == 0) {
            let cells = rooms.chunks_mut(self.passed.len()).zip(under);
            cells.for_each(|(cell, room)| cell[member] = room);
        }
    }

    fn write_unsure_rooms(&mut self, members: usize, left: usize, rooms: &mut [f64]) {
        self.fits.clear();
        self.fits.resize(left, [1.0; LANES]);
        for (own, before) in self.unsure.iter().zip(self.counts.chunks(left + 1)).rev() {
            let (mut room, mut fuller) = ([0.0; LANES], [0.0; LANES]);
            for (fits, count) in self.fits.iter_mut().zip(before).rev() {
                add_product(&mut room, count, fits);
                (*fits, fuller) = (blend(fits, &own.above, &fuller, &own.below), *fits);
            }
            let cells = rooms.chunks_mut(members).zip(room);
            cells.for_each(|(cell, room)| cell[own.member] = room);
        }
    }
}

/// The chance of the atoms from `first` on. A small one is summed directly, to keep its digits.
fn tail(atoms: &[Atom], first: usize) -> f64 {
    let rest = 1.0 - atoms[first - 1].cumulative;
    if rest > tolerance::SELDOM && first < atoms.len() {
        rest
    } else {
        atoms[first..].iter().map(|atom| atom.chance).sum::<f64>() + 0.0
    }
}
