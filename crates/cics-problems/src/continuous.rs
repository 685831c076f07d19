//! Continuous distributions, made discrete by replacing cells with their conditional means.
//!
//! That keeps the mean, and keeps E\[(X - t)+\] exact at every cell's edge. The cell in which an
//! index could be furthest off is split at its mean, again and again.

use std::collections::BinaryHeap;
use std::f64::consts::{SQRT_2, TAU};

use cics_core::{Distribution, Error};

/// In standard deviations: the most that an index may be off, and the least cost for which that
/// holds.
const INDEX_ERROR: f64 = 0.009;
const LEAST_COST: f64 = 0.9e-6;
/// A lognormal with a lower sd / mean is a normal to within the index error, and its own formulas
/// lose their digits.
const NEARLY_NORMAL: f64 = 1e-4;

#[derive(Clone, Copy)]
enum Shape {
    Normal,
    /// With mean 1, and this standard deviation of its logarithm.
    Lognormal(f64),
    /// On \[0, 1\].
    Uniform,
    /// On \[0, 1\], with this mode.
    Triangular(f64),
    Exponential,
}

/// One side of a point x: its probability, and the expected distance beyond x.
#[derive(Clone, Copy)]
struct Tail {
    chance: f64,
    excess: f64,
}

fn normal_above(z: f64) -> f64 {
    libm::erfc(z / SQRT_2) / 2.0
}

impl Shape {
    /// The least value, mean, greatest value and standard deviation. Beyond the ends all
    /// probability underflows.
    fn outline(self) -> [f64; 4] {
        match self {
            Self::Normal => [-40.0, 0.0, 40.0, 1.0],
            Self::Lognormal(sigma) => [
                0.0,
                1.0,
                libm::exp(sigma * (sigma + 40.0)),
                libm::expm1(sigma * sigma).sqrt(),
            ],
            Self::Uniform => [0.0, 0.5, 1.0, (1.0_f64 / 12.0).sqrt()],
            Self::Triangular(mode) => [
                0.0,
                (1.0 + mode) / 3.0,
                1.0,
                ((1.0 - mode + mode * mode) / 18.0).sqrt(),
            ],
            Self::Exponential => [0.0, 1.0, 800.0, 1.0],
        }
    }

    /// The tails below and above `x`.
    fn tails(self, x: f64) -> [Tail; 2] {
        let tail = |chance: f64, excess: f64| Tail {
            chance,
            excess: excess.max(0.0),
        };
        match self {
            Self::Normal => [-x, x].map(|z| {
                tail(
                    normal_above(z),
                    libm::exp(-z * z / 2.0) / TAU.sqrt() - z * normal_above(z),
                )
            }),
            Self::Lognormal(sigma) => [-1.0, 1.0].map(|side| {
                let z = libm::log(x) / sigma + sigma / 2.0;
                tail(
                    normal_above(side * z),
                    side * (normal_above(side * (z - sigma)) - x * normal_above(side * z)),
                )
            }),
            Self::Uniform => [x, 1.0 - x].map(|width| tail(width, width * width / 2.0)),
            Self::Triangular(mode) => {
                let rising = x < mode || mode == 1.0;
                let (width, peak) = if rising {
                    (x, mode)
                } else {
                    (1.0 - x, 1.0 - mode)
                };
                let near = tail(width * width / peak, width * width * width / (3.0 * peak));
                let far = tail(1.0 - near.chance, near.excess + (1.0 + peak) / 3.0 - width);
                if rising { [near, far] } else { [far, near] }
            }
            Self::Exponential => [
                tail(-libm::expm1(-x), x + libm::expm1(-x)),
                tail(libm::exp(-x), libm::exp(-x)),
            ],
        }
    }
}

/// A point with its two tails.
#[derive(Clone, Copy)]
struct Edge(f64, [Tail; 2]);

struct Cell {
    edges: [Edge; 3],
    chance: f64,
    /// The most that an index inside the cell can be off.
    error: f64,
}

impl Cell {
    /// The middle edge is the cell's mean.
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
        let middle = Edge(mean, shape.tails(mean));
        let least_cost = LEAST_COST * shape.outline()[3];
        let reachable = [(high.1[0], low.1[0]), (low.1[1], high.1[1])]
            .into_iter()
            .filter(|(most, _)| most.excess >= least_cost);
        let errors =
            reachable.map(|(_, least)| (beyond(middle) / least.chance).min(high.0 - low.0));
        let error = if low.0 < mean && mean < high.0 {
            errors.fold(0.0, f64::max)
        } else {
            0.0
        };
        Self {
            edges: [low, middle, high],
            chance,
            error,
        }
    }
}

/// A shape, moved and stretched.
#[derive(Clone, Copy)]
pub(crate) struct Continuous {
    shape: Shape,
    location: f64,
    scale: f64,
}

impl Continuous {
    pub(crate) fn normal(mean: f64, sd: f64) -> Self {
        Self {
            shape: Shape::Normal,
            location: mean,
            scale: sd,
        }
    }

    pub(crate) fn lognormal(mean: f64, sd: f64) -> Self {
        let spread = sd / mean;
        let shape = Shape::Lognormal(libm::log1p(spread * spread).sqrt());
        if spread < NEARLY_NORMAL {
            Self::normal(mean, sd)
        } else {
            Self {
                shape,
                location: 0.0,
                scale: mean,
            }
        }
    }

    pub(crate) fn uniform(min: f64, max: f64) -> Self {
        Self {
            shape: Shape::Uniform,
            location: min,
            scale: max - min,
        }
    }

    pub(crate) fn triangular(min: f64, mode: f64, max: f64) -> Self {
        Self {
            shape: Shape::Triangular((mode - min) / (max - min)),
            ..Self::uniform(min, max)
        }
    }

    pub(crate) fn exponential(mean: f64) -> Self {
        Self {
            shape: Shape::Exponential,
            location: 0.0,
            scale: mean,
        }
    }

    /// About how many points the default accuracy takes.
    pub(crate) fn usual_points(&self) -> usize {
        match self.shape {
            Shape::Lognormal(_) => 100 + (1000.0 * self.shape.outline()[3].sqrt()) as usize,
            _ => 100,
        }
    }

    /// With `points` values, or else with as many as the index error needs. O(points · log points).
    pub(crate) fn discretize(&self, points: Option<usize>) -> Result<Distribution, Error> {
        if self.scale == 0.0 {
            return Distribution::sure(self.location);
        }
        let [least, mean, most, sd] = self.shape.outline();
        let edges = [least, mean, most].map(|x| Edge(x, self.shape.tails(x)));
        let mut cells = vec![Cell {
            edges,
            chance: 1.0,
            error: sd,
        }];
        // Floats of one sign are ordered as their bits are.
        let mut worst_first = BinaryHeap::from([(sd.to_bits(), 0)]);
        while let Some((_, position)) = worst_first.pop() {
            let Cell {
                edges: [low, middle, high],
                error,
                ..
            } = cells[position];
            if points.map_or(error <= INDEX_ERROR * sd, |points| {
                cells.len() >= points || error == 0.0
            }) {
                break;
            }
            cells[position] = Cell::new(self.shape, low, middle);
            cells.push(Cell::new(self.shape, middle, high));
            worst_first.extend(
                [position, cells.len() - 1].map(|cell| (cells[cell].error.abs().to_bits(), cell)),
            );
        }
        Distribution::from_weights(
            cells
                .iter()
                .map(|cell| (self.location + self.scale * cell.edges[1].0, cell.chance)),
        )
    }
}
