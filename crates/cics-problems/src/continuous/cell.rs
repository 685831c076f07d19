//! A range of a shape, which its conditional mean stands for.
//!
//! That keeps the mean, and keeps E\[(X - t)+\] exact at both edges.

use std::collections::BinaryHeap;

use super::shape::{Shape, Tail};
use crate::limits::{INDEX_ERROR, LEAST_COST};

/// A point with its two tails.
#[derive(Clone, Copy)]
struct Edge(f64, [Tail; 2]);

impl Edge {
    fn at(shape: Shape, x: f64) -> Self {
        Self(x, shape.tails(x))
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Cell {
    pub(super) low: f64,
    pub(super) mean: f64,
    pub(super) high: f64,
    pub(super) chance: f64,
    /// The most by which the mean understates E\[(X - t)+\] inside the cell, or 0 if the cell is
    /// too narrow to split.
    pub(super) gap: f64,
}

/// A cell with what it takes to split it further.
#[derive(Clone, Copy)]
struct Measured {
    cell: Cell,
    /// The middle edge is the cell's mean.
    edges: [Edge; 3],
    /// The most that an index inside the cell can be off.
    index_error: f64,
}

impl Measured {
    fn new(shape: Shape, low: Edge, high: Edge) -> Self {
        // Work from whichever end has the smaller tail, where the digits are.
        let (side, outer, inner) = if high.1[0].chance <= low.1[1].chance {
            (0, low, high)
        } else {
            (1, high, low)
        };
        let beyond = |edge: Edge| {
            edge.1[side].excess
                - outer.1[side].excess
                - (edge.0 - outer.0).abs() * outer.1[side].chance
        };
        let chance = (inner.1[side].chance - outer.1[side].chance).max(f64::MIN_POSITIVE);
        let mean =
            (inner.0 + (outer.0 - inner.0).signum() * beyond(inner) / chance).clamp(low.0, high.0);
        let middle = Edge::at(shape, mean);
        let gap = if low.0 < mean && mean < high.0 {
            beyond(middle).max(0.0)
        } else {
            0.0
        };
        let least_cost = LEAST_COST * shape.outline()[3];
        let reachable = [(high.1[0], low.1[0]), (low.1[1], high.1[1])]
            .into_iter()
            .filter(|(most, _)| most.excess >= least_cost);
        let errors = reachable.map(|(_, least)| (gap / least.chance).min(high.0 - low.0));
        Self {
            cell: Cell {
                low: low.0,
                mean,
                high: high.0,
                chance,
                gap,
            },
            edges: [low, middle, high],
            index_error: if gap > 0.0 {
                errors.fold(0.0, f64::max)
            } else {
                0.0
            },
        }
    }
}

impl Cell {
    pub(super) fn new(shape: Shape, low: f64, high: f64) -> Self {
        Measured::new(shape, Edge::at(shape, low), Edge::at(shape, high)).cell
    }

    /// The parts below and above `x`.
    pub(super) fn split(self, shape: Shape, x: f64) -> [Self; 2] {
        let [low, middle, high] = [self.low, x, self.high].map(|x| Edge::at(shape, x));
        [
            Measured::new(shape, low, middle).cell,
            Measured::new(shape, middle, high).cell,
        ]
    }
}

/// The rising cells of `shape`: `count` of them, or else as many as the index error needs.
///
/// The cell in which an index could be furthest off is split at its mean, again and again.
/// O(cells · log cells).
pub(super) fn cells(shape: Shape, count: Option<usize>) -> Vec<Cell> {
    let [low, mean, high, sd] = shape.outline();
    let edges = [low, mean, high].map(|x| Edge::at(shape, x));
    let whole = Cell {
        low,
        mean,
        high,
        chance: 1.0,
        gap: edges[1].1[1].excess,
    };
    let mut cells = vec![Measured {
        cell: whole,
        edges,
        index_error: sd,
    }];
    // Floats of one sign are ordered as their bits are.
    let mut worst_first = BinaryHeap::from([(sd.to_bits(), 0)]);
    while let Some((_, position)) = worst_first.pop() {
        let Measured {
            edges: [low, middle, high],
            index_error,
            ..
        } = cells[position];
        if count.map_or(index_error <= INDEX_ERROR * sd, |count| {
            cells.len() >= count || index_error == 0.0
        }) {
            break;
        }
        cells[position] = Measured::new(shape, low, middle);
        cells.push(Measured::new(shape, middle, high));
        worst_first.extend(
            [position, cells.len() - 1].map(|cell| (cells[cell].index_error.abs().to_bits(), cell)),
        );
    }
    let mut cells: Vec<_> = cells.iter().map(|measured| measured.cell).collect();
    cells.sort_by(|a, b| a.low.total_cmp(&b.low));
    cells
}
