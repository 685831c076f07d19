//! The dual simplex method on a dense tableau, for a linear program whose variables are all bounded.
//!
//! With every variable bounded, any basis is dual feasible once each nonbasic variable sits at the
//! end that its reduced cost favours. So new costs, bounds and rows all start from the last basis.
//! Rows leave by the steepest edge, and the ratio test takes long steps.

use cics_core::tolerance;

/// A basic variable this far outside its bounds is infeasible.
const SMALL: f64 = 1e-8;
/// A smaller entry may be only a rounding error.
const LEAST_PIVOT: f64 = 1e-6;
/// No program is called infeasible for less than this.
const ROUNDED: f64 = 1e-4;

#[derive(Debug, Clone, Copy)]
struct Variable {
    least: f64,
    most: f64,
    /// Where a row's terms begin and end in `Simplex::terms`.
    terms: (u32, u32),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum End {
    Optimal,
    Infeasible,
    OutOfWork,
}

/// A nonbasic variable that can move the leaving row.
#[derive(Debug, Clone, Copy)]
struct Candidate {
    /// Its cost for each unit that the row moves.
    ratio: f64,
    size: f64,
    position: usize,
}

/// Minimizes `costs · x`. The variables are the columns x, and then each row's sum.
#[derive(Debug, Clone, Default)]
pub(super) struct Simplex {
    costs: Vec<f64>,
    variables: Vec<Variable>,
    terms: Vec<(u32, f64)>,
    /// Each with its value.
    basic: Vec<(u32, f64)>,
    nonbasic: Vec<(u32, f64)>,
    /// Each basic variable as a sum of the nonbasic ones, row after row.
    tableau: Vec<f64>,
    reduced: Vec<f64>,
    /// For each row, 1 plus the sum of its squares; 0 until that is needed.
    norms: Vec<f64>,
    /// How far each cost has last moved.
    changes: Vec<f64>,
    scratch: Vec<f64>,
    candidates: Vec<Candidate>,
    pub(super) work: usize,
}

fn add_multiple(target: &mut [f64], factor: f64, row: &[f64]) {
    let pairs = target.iter_mut().zip(row);
    pairs.for_each(|(sum, entry)| *sum += factor * entry);
}

fn sum_of_squares(row: &[f64]) -> f64 {
    // Separate sums let the processor add several at once.
    let (chunks, rest) = row.as_chunks::<8>();
    let add = |sums: [f64; 8], own: &[f64; 8]| std::array::from_fn(|i| sums[i] + own[i] * own[i]);
    let sums = chunks.iter().fold([0.0; 8], add);
    sums.iter().sum::<f64>() + rest.iter().map(|own| own * own).sum::<f64>()
}

impl Simplex {
    /// Columns from 0 to 1, with no rows and no costs yet.
    pub(super) fn new(columns: usize) -> Self {
        let column = Variable {
            least: 0.0,
            most: 1.0,
            terms: (0, 0),
        };
        let variables = vec![column; columns];
        Self {
            costs: vec![0.0; variables.len()],
            reduced: vec![0.0; variables.len()],
            changes: vec![0.0; variables.len()],
            nonbasic: (0..variables.len() as u32).map(|id| (id, 0.0)).collect(),
            variables,
            ..Self::default()
        }
    }

    /// Becomes `other`, in the memory that it has.
    pub(super) fn reset_to(&mut self, other: &Self) {
        self.costs.clone_from(&other.costs);
        self.variables.clone_from(&other.variables);
        self.terms.clone_from(&other.terms);
        self.basic.clone_from(&other.basic);
        self.nonbasic.clone_from(&other.nonbasic);
        self.tableau.clone_from(&other.tableau);
        self.reduced.clone_from(&other.reduced);
        self.norms.clone_from(&other.norms);
        self.work += other.cells() / 2;
    }

    fn width(&self) -> usize {
        self.costs.len()
    }

    pub(super) fn cells(&self) -> usize {
        self.tableau.len()
    }

    /// Adds `terms · x >= least`.
    pub(super) fn add_row(&mut self, terms: &[(u32, f64)], least: f64) {
        let (width, first) = (self.width(), self.terms.len() as u32);
        self.scratch.clear();
        self.scratch.resize(width, 0.0);
        for &(column, factor) in terms {
            self.scratch[column as usize] += factor;
        }
        let factor = |id: u32| self.scratch.get(id as usize).copied().unwrap_or(0.0);
        let mut row: Vec<_> = self.nonbasic.iter().map(|own| factor(own.0)).collect();
        for (&(id, _), own) in self.basic.iter().zip(self.tableau.chunks_exact(width)) {
            if factor(id) != 0.0 {
                add_multiple(&mut row, factor(id), own);
                self.work += width / 2;
            }
        }
        let value = row.iter().zip(&self.nonbasic).map(|(a, b)| a * b.1).sum();
        self.basic.push((self.variables.len() as u32, value));
        self.terms.extend(terms);
        self.variables.push(Variable {
            least,
            most: self.greatest_sum(terms),
            terms: (first, self.terms.len() as u32),
        });
        self.tableau.extend(row);
        self.norms.push(0.0);
        self.work += 4 * width + self.basic.len();
    }

    /// It stays true if a column's limit goes back to 1.
    fn greatest_sum(&self, terms: &[(u32, f64)]) -> f64 {
        let most = |column: u32| self.variables[column as usize].most.max(1.0);
        terms
            .iter()
            .map(|term| term.1.max(0.0) * most(term.0))
            .sum()
    }

    /// Must follow a change of limits above 1.
    pub(super) fn limit_rows(&mut self) {
        let ids = self.basic.iter().chain(&self.nonbasic);
        for id in ids
            .map(|own| own.0 as usize)
            .filter(|&id| id >= self.costs.len())
        {
            let (first, end) = self.variables[id].terms;
            self.variables[id].most = self.greatest_sum(&self.terms[first as usize..end as usize]);
            self.work += 2 * (end - first) as usize;
        }
    }

    /// Removes the rows that do not bind, but for the first `kept` that were added.
    pub(super) fn drop_slack_rows(&mut self, kept: usize) {
        let width = self.width();
        for row in (0..self.basic.len()).rev() {
            let (id, value) = self.basic[row];
            if id as usize >= width + kept && value > self.variables[id as usize].least + SMALL {
                self.basic.swap_remove(row);
                self.norms.swap_remove(row);
                let last = self.basic.len() * width;
                self.tableau.copy_within(last.., row * width);
                self.tableau.truncate(last);
            }
        }
    }

    pub(super) fn set_bounds(&mut self, column: usize, least: f64, most: f64) {
        let variable = &mut self.variables[column];
        (variable.least, variable.most) = (least, most);
    }

    /// The first columns get these costs, and the rest keep theirs.
    pub(super) fn set_costs(&mut self, costs: impl Iterator<Item = f64>) {
        for ((own, change), cost) in self.costs.iter_mut().zip(&mut self.changes).zip(costs) {
            *change = (cost - std::mem::replace(own, cost)).abs();
        }
        self.price();
        self.release_rows();
    }

    /// Takes each row whose multiplier has the wrong sign into the basis, in place of a column whose
    /// cost has moved. Its other end is far away, and the way back from there would be long.
    fn release_rows(&mut self) {
        let width = self.width();
        loop {
            let rows = (0..width).filter(|&own| self.nonbasic[own].0 as usize >= width);
            let wrong = rows.filter(|&own| self.reduced[own] < 0.0);
            let Some(position) = wrong.min_by(|&a, &b| self.reduced[a].total_cmp(&self.reduced[b]))
            else {
                return;
            };
            let columns = self.basic.iter().enumerate().filter_map(|(row, own)| {
                let (size, change) = (
                    self.tableau[row * width + position].abs(),
                    self.changes.get(own.0 as usize)?,
                );
                (size > 1e3 * LEAST_PIVOT).then_some(((size * change, size), row))
            });
            self.work += 2 * (width + self.basic.len());
            match columns.reduce(|a, b| if b.0 > a.0 { b } else { a }) {
                Some((_, row)) => self.pivot(row, position, 0.0),
                None => return,
            }
        }
    }

    /// Goes back to the basis of all the rows, which rids the tableau of its rounding errors.
    pub(super) fn rebuild(&mut self) {
        let width = self.width();
        let ids = self.basic.iter().chain(&self.nonbasic).map(|own| own.0);
        self.basic = ids
            .filter(|&id| id as usize >= width)
            .map(|id| (id, 0.0))
            .collect();
        self.nonbasic = (0..width as u32).map(|id| (id, 0.0)).collect();
        self.tableau.fill(0.0);
        self.norms.fill(0.0);
        for (own, row) in self.basic.iter().zip(self.tableau.chunks_exact_mut(width)) {
            let (first, end) = self.variables[own.0 as usize].terms;
            for &(column, factor) in &self.terms[first as usize..end as usize] {
                row[column as usize] += factor;
            }
        }
        self.work += self.cells();
        self.price();
    }

    /// Computes the reduced costs afresh, so that a huge cost leaves no error once it is gone.
    pub(super) fn price(&mut self) {
        let width = self.width();
        let cost = |id: u32| self.costs.get(id as usize).copied().unwrap_or(0.0);
        for (reduced, own) in self.reduced.iter_mut().zip(&self.nonbasic) {
            *reduced = cost(own.0);
        }
        for (&(id, _), row) in self.basic.iter().zip(self.tableau.chunks_exact(width)) {
            if cost(id) != 0.0 {
                add_multiple(&mut self.reduced, cost(id), row);
                self.work += width / 2;
            }
        }
        self.work += 3 * width;
    }

    fn move_nonbasic(&mut self, position: usize, value: f64) {
        let shift = value - std::mem::replace(&mut self.nonbasic[position].1, value);
        if shift != 0.0 {
            let column = self.tableau.iter().skip(position).step_by(self.costs.len());
            let pairs = self.basic.iter_mut().zip(column);
            pairs.for_each(|(basic, entry)| basic.1 += shift * entry);
            self.work += 2 * self.basic.len();
        }
    }

    /// Moves each nonbasic variable to the end that its reduced cost favours.
    fn settle(&mut self) {
        for position in 0..self.width() {
            let ((id, value), reduced) = (self.nonbasic[position], self.reduced[position]);
            let Variable { least, most, .. } = self.variables[id as usize];
            let is_up = reduced < 0.0 || (reduced == 0.0 && value == most);
            self.move_nonbasic(position, if is_up { most } else { least });
        }
        self.work += 4 * self.width();
    }

    /// Pivots until the basis is optimal, or the work passes `most_work`.
    pub(super) fn solve(&mut self, most_work: usize) -> End {
        self.settle();
        while let Some((row, target)) = self.most_infeasible() {
            if self.work > most_work {
                return End::OutOfWork;
            }
            let shortfall = target - self.basic[row].1;
            match self.entering(row, shortfall) {
                Some(position) => self.pivot(row, position, target),
                None if shortfall.abs() < ROUNDED => self.basic[row].1 = target,
                None => return End::Infeasible,
            }
        }
        End::Optimal
    }

    /// The row that is farthest outside its bounds for its length, and the bound that it misses.
    fn most_infeasible(&mut self) -> Option<(usize, f64)> {
        let (width, mut worst, mut found) = (self.width(), 0.0, None);
        for (row, (&(id, value), norm)) in self.basic.iter().zip(&mut self.norms).enumerate() {
            let Variable { least, most, .. } = self.variables[id as usize];
            let target = value.max(least).min(most);
            let square = (value - target) * (value - target);
            if square <= SMALL * SMALL || square <= worst {
                continue;
            } else if *norm == 0.0 {
                *norm = 1.0 + sum_of_squares(&self.tableau[row * width..][..width]);
                self.work += width / 3;
            }
            if square > worst * *norm {
                (worst, found) = (square / *norm, Some((row, target)));
            }
        }
        found
    }

    /// The nonbasic variable that makes up the last of the row's `shortfall`, once all that are
    /// cheaper have gone to their other ends. Ties go to the largest pivot.
    fn entering(&mut self, row: usize, shortfall: f64) -> Option<usize> {
        let mut candidates = std::mem::take(&mut self.candidates);
        candidates.clear();
        let entries = &self.tableau[row * self.width()..][..self.width()];
        for (position, entry) in entries
            .iter()
            .enumerate()
            .filter(|own| own.1.abs() > LEAST_PIVOT)
        {
            let (id, value) = self.nonbasic[position];
            let Variable { least, most, .. } = self.variables[id as usize];
            let end = if (*entry > 0.0) == (shortfall > 0.0) {
                most
            } else {
                least
            };
            if value != end {
                let (size, cost) = (entry.abs(), self.reduced[position].abs());
                candidates.push(Candidate {
                    ratio: cost / size,
                    size,
                    position,
                });
            }
        }
        let (mut left, mut passed) = (shortfall.abs(), 0);
        let found = loop {
            let rest = &mut candidates[passed..];
            self.work += 4 * rest.len();
            let is_before = |a: &Candidate, b: &Candidate| (a.ratio, b.size) < (b.ratio, a.size);
            let Some(first) =
                (0..rest.len()).reduce(|a, b| if is_before(&rest[b], &rest[a]) { b } else { a })
            else {
                break None;
            };
            rest.swap(0, first);
            let variable = self.variables[self.nonbasic[rest[0].position].0 as usize];
            left -= rest[0].size * (variable.most - variable.least);
            if left <= SMALL || (rest.len() == 1 && left < ROUNDED) {
                break Some(rest[0].position);
            }
            passed += 1;
        };
        for own in candidates[..passed].iter().filter(|_| found.is_some()) {
            let (id, value) = self.nonbasic[own.position];
            let Variable { least, most, .. } = self.variables[id as usize];
            self.move_nonbasic(own.position, if value == least { most } else { least });
        }
        self.candidates = candidates;
        found
    }

    /// Exchanges the basic variable of `row`, which goes to `target`, for the one at `position`.
    fn pivot(&mut self, row: usize, position: usize, target: f64) {
        let width = self.width();
        let own = &mut self.tableau[row * width..][..width];
        let inverse = 1.0 / std::mem::replace(&mut own[position], -1.0);
        own.iter_mut().for_each(|entry| *entry *= -inverse);
        self.scratch.clear();
        self.scratch.extend_from_slice(own);

        let (leaving, entering) = (self.basic[row], self.nonbasic[position]);
        let shift = (target - leaving.1) * inverse;
        let rows = self.tableau.chunks_exact_mut(width).zip(&mut self.basic);
        for (other, (entries, basic)) in rows.enumerate().filter(|other| other.0 != row) {
            let factor = std::mem::take(&mut entries[position]);
            if factor.abs() > tolerance::ROUNDING {
                (basic.1, self.norms[other]) = (basic.1 + factor * shift, 0.0);
                add_multiple(entries, factor, &self.scratch);
                self.work += width / 2;
            }
        }
        let factor = std::mem::take(&mut self.reduced[position]);
        add_multiple(&mut self.reduced, factor, &self.scratch);
        self.basic[row] = (entering.0, entering.1 + shift);
        (self.nonbasic[position], self.norms[row]) = ((leaving.0, target), 0.0);
        self.work += 400 + 8 * width + 12 * self.basic.len();
    }

    /// Writes each column's value.
    pub(super) fn point(&self, values: &mut Vec<f64>) {
        values.resize(self.width(), 0.0);
        for &(id, value) in self.basic.iter().chain(&self.nonbasic) {
            if let Some(own) = values.get_mut(id as usize) {
                *own = value;
            }
        }
    }

    pub(super) fn cost_of(&self, point: &[f64]) -> f64 {
        self.costs.iter().zip(point).map(|(a, b)| a * b).sum()
    }

    /// The Lagrangian at the basis's multipliers, from the original rows. Rounding errors in the
    /// tableau can only loosen it (Neumaier and Shcherbina).
    pub(super) fn safe_bound(&mut self) -> f64 {
        self.scratch.clone_from(&self.costs);
        let mut bound = 0.0;
        for (&(id, _), &multiplier) in self.nonbasic.iter().zip(&self.reduced) {
            let row = self.variables[id as usize];
            if id as usize >= self.costs.len() && multiplier != 0.0 {
                bound += (multiplier * row.least).min(multiplier * row.most);
                let terms = &self.terms[row.terms.0 as usize..row.terms.1 as usize];
                for &(column, factor) in terms {
                    self.scratch[column as usize] -= multiplier * factor;
                }
                self.work += 2 * terms.len();
            }
        }
        self.work += 4 * self.width();
        let columns = self.scratch.iter().zip(&self.variables);
        let ends = columns.map(|(cost, own)| (cost * own.least).min(cost * own.most));
        bound + ends.sum::<f64>()
    }
}
