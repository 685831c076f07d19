//! A continuous value, cut into cells.
//!
//! A policy that sees only the cell is a real policy, so its value on the cut is reached in truth.
//! The cut is less spread than the truth, though, so its bound is no bound. Moving each cell's
//! probability out to its edges gives a value that is more spread, whose bound is one (Edmundson
//! and Madansky).

use std::ops::Range;

use cics_core::{Distribution, Error, tolerance};

use super::Continuous;
use super::cell::{Cell, cells};
use crate::limits::{FEW_CELLS, MOST_CELLS};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Cut {
    continuous: Continuous,
    /// Rising and adjacent. After a weighing, their chances sum to less than 1.
    cells: Box<[Cell]>,
    /// Whether the user gave the number of cells, which makes the cut the problem.
    pub(crate) is_stated: bool,
}

impl Cut {
    pub(crate) fn stated(continuous: Continuous, points: usize) -> Self {
        Self {
            continuous,
            cells: cells(continuous.shape, Some(points)).into(),
            is_stated: true,
        }
    }

    /// The usual cells, or only a few. Edges at the levels of `costs` make the indices exact.
    pub(crate) fn first(continuous: Continuous, few: bool, costs: &[f64]) -> Self {
        let (shape, mut cells) = (
            continuous.shape,
            cells(continuous.shape, few.then_some(FEW_CELLS)),
        );
        for (cost, side) in costs
            .iter()
            .filter(|&&cost| cost > 0.0)
            .flat_map(|cost| [(cost, 0), (cost, 1)])
        {
            let level = shape.level(side, cost / continuous.scale);
            if let Some(position) = holding(&cells, level) {
                let parts = cells[position].split(shape, level);
                cells.splice(position..=position, parts);
            }
        }
        Self {
            continuous,
            cells: cells.into(),
            is_stated: false,
        }
    }

    pub(crate) fn shifted(&self, by: f64) -> Self {
        Self {
            continuous: self.continuous.shifted(by),
            ..self.clone()
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    pub(crate) fn sd(&self) -> f64 {
        self.continuous.sd()
    }

    /// Each cell's probability at its mean.
    pub(crate) fn means(&self) -> Result<Distribution, Error> {
        Distribution::from_weights(
            self.cells
                .iter()
                .map(|cell| (self.continuous.value(cell.mean), cell.chance)),
        )
    }

    /// Each cell's probability at its two edges, in the shares that keep its mean.
    pub(crate) fn edges(&self) -> Result<Distribution, Error> {
        let ends = self.cells.iter().flat_map(|cell| {
            let width = cell.high - cell.low;
            [
                (cell.low, cell.high - cell.mean),
                (cell.high, cell.mean - cell.low),
            ]
            .map(|(edge, pull)| (self.continuous.value(edge), cell.chance * (pull / width)))
        });
        Distribution::from_weights(ends)
    }

    /// The edges of the last cell whose mean is at most `value`.
    pub(crate) fn edges_around(&self, value: f64) -> [f64; 2] {
        let passed = self
            .cells
            .partition_point(|cell| self.continuous.value(cell.mean) <= value);
        let cell = self.cells[passed.saturating_sub(1)];
        [cell.low, cell.high].map(|edge| self.continuous.value(edge))
    }

    /// What is left once the value is known to be on one side of `threshold`, if anything is.
    pub(crate) fn truncated(&self, threshold: f64, below: bool) -> Option<Self> {
        let (x, shape) = (self.continuous.standard(threshold), self.continuous.shape);
        let split = holding(&self.cells, x);
        let kept = self
            .cells
            .iter()
            .enumerate()
            .filter_map(|(position, cell)| match split == Some(position) {
                true if below => Some(Cell::new(shape, cell.low, x)),
                true => Some(Cell::new(shape, x, cell.high)),
                false => ((cell.mean <= x) == below).then_some(*cell),
            });
        let cells: Box<[_]> = kept
            .filter(|cell| cell.chance > f64::MIN_POSITIVE)
            .collect();
        (!cells.is_empty()).then_some(Self { cells, ..*self })
    }

    /// Each cell's gap in the units of the value, or 0 if the cell lies outside `window`.
    fn gaps(&self, window: &Range<f64>) -> impl Iterator<Item = f64> {
        let unit = self.continuous.scale / self.cells.iter().map(|cell| cell.chance).sum::<f64>();
        let (from, to) = (
            self.continuous.standard(window.start),
            self.continuous.standard(window.end),
        );
        self.cells.iter().map(move |cell| {
            if is_below(from, cell.high) && is_below(cell.low, to) {
                cell.gap * unit
            } else {
                0.0
            }
        })
    }

    /// Whether `value` lies inside a cell, and not on an edge.
    pub(crate) fn straddles(&self, value: f64) -> bool {
        holding(&self.cells, self.continuous.standard(value)).is_some()
    }

    /// The most by which the cut understates E\[(X - t)+\] for a t in `window`.
    pub(crate) fn widest_gap(&self, window: &Range<f64>) -> f64 {
        self.gaps(window).fold(0.0, f64::max)
    }

    /// The cut with each cell in `window` split whose gap is over `allowed`, if there is one.
    pub(crate) fn refined(&self, window: &Range<f64>, allowed: f64) -> Option<Self> {
        if self.len() >= MOST_CELLS || self.widest_gap(window) <= allowed {
            return None;
        }
        let mut cells = Vec::with_capacity(2 * self.len());
        for (cell, gap) in self.cells.iter().zip(self.gaps(window)) {
            if gap > allowed {
                cells.extend(cell.split(self.continuous.shape, cell.mean));
            } else {
                cells.push(*cell);
            }
        }
        Some(Self {
            cells: cells.into(),
            ..*self
        })
    }
}

/// Whether `low` is below `high` by more than a trip through other units can shift it.
fn is_below(low: f64, high: f64) -> bool {
    low < high && (high - low > tolerance::SAME_EDGE * low.abs().min(high.abs()))
}

/// The position of the cell that has `x` inside it, and not on an edge.
fn holding(cells: &[Cell], x: f64) -> Option<usize> {
    let position = cells.partition_point(|cell| cell.high <= x);
    cells
        .get(position)
        .filter(|cell| is_below(cell.low, x) && is_below(x, cell.high))
        .map(|_| position)
}
