//! The chances of moving from one layer of a lattice to the next.
//!
//! A sum that falls between two nodes is shared between them so that the posterior mean is kept.
//! The least loss is concave in the posterior mean, so those *spread* chances promise more than the
//! truth, and give a true bound. They add variance at every batch, though. The *matched* chances
//! take that out again, and are what policies are valued on.

use std::ops::Range;

use cics_core::tolerance;

use super::belief::Trial;
use super::lattice::{Lattice, Layer};
use crate::limits::LEAST_ARM_CHANCE;

/// The three points of Gauss and Legendre on \[0, 1\], with their weights in eighteenths.
const GAUSS: [(f64, f64); 3] = [
    (0.112_701_665_379_258_3, 5.0),
    (0.5, 8.0),
    (0.887_298_334_620_741_7, 5.0),
];

/// A sum at which the next layer is looked at closely.
struct Point {
    sum: f64,
    /// Its evidence, with its weight in the integral.
    log_weight: f64,
    mean: f64,
    /// The node at or below it, and the share that goes to the one after.
    node: usize,
    share: f64,
}

/// The outcomes of every node, in the order of the lattice's layers.
#[derive(Default)]
pub(super) struct Kernel {
    /// The posterior means.
    pub(super) means: Vec<f64>,
    /// The first node of the next layer that is reached, and where the chances end.
    rows: Vec<(u32, u32)>,
    matched: Vec<f64>,
    /// Empty if nothing falls between nodes.
    spread: Vec<f64>,
}

/// The share of `mean` that goes to the higher of two nodes.
fn share(mean: f64, [low, high]: [f64; 2]) -> Option<f64> {
    (high > low && !tolerance::close(low, high))
        .then(|| ((mean - low) / (high - low)).clamp(0.0, 1.0))
}

impl Kernel {
    /// O(transitions), and one posterior for each point that is looked at.
    pub(super) fn new(lattice: &Lattice) -> Self {
        let (mut kernel, mut weights) = (Self::default(), Vec::new());
        let mut posteriors = vec![lattice.first];
        kernel.means.push(lattice.first.mean);
        for (layer, next) in lattice.layers[1..].iter().enumerate() {
            let belief = &lattice.design.belief;
            let nodes = (0..next.count)
                .map(|node| belief.posterior_and_evidence(next.trials, next.sum(node), true));
            let (ahead, evidence): (Vec<_>, Vec<_>) = nodes.unzip();
            let means: Vec<_> = ahead.iter().map(|own| own.mean).collect();
            let points = points(lattice, next, &means, &evidence);
            for (node, posterior) in posteriors.iter().enumerate() {
                let [least, most] = lattice.reach(layer, node, posterior);
                let first = points
                    .partition_point(|point| point.sum < least)
                    .min(points.len() - 1);
                let end = points
                    .partition_point(|point| point.sum <= most)
                    .max(first + 1);
                let reached = &points[first..end];
                let kept = weigh(lattice, layer, node, reached, &mut weights);
                kernel.push_row(
                    &reached[kept.clone()],
                    &weights[kept],
                    &means,
                    lattice.is_counted,
                );
            }
            kernel.means.extend(means);
            posteriors = ahead;
        }
        kernel
    }

    fn push_row(&mut self, points: &[Point], weights: &[f64], means: &[f64], is_counted: bool) {
        let (first, from, total) = (
            points[0].node,
            self.matched.len(),
            weights.iter().sum::<f64>(),
        );
        let chances = weights.iter().map(|weight| weight / total);
        if is_counted {
            self.matched.extend(chances);
            self.rows.push((first as u32, self.matched.len() as u32));
            return;
        }
        let means = &means[first..points[points.len() - 1].node + 2];
        let mut row = vec![0.0; means.len()];
        let mean: f64 = points
            .iter()
            .zip(chances.clone())
            .map(|(point, chance)| chance * point.mean)
            .sum();
        let mut variance = 0.0;
        for (point, chance) in points.iter().zip(chances) {
            row[point.node - first] += chance * (1.0 - point.share);
            row[point.node - first + 1] += chance * point.share;
            variance += chance * (point.mean - mean).powi(2);
        }
        // Staying at the mean, with the right chance, takes out the variance that sharing adds.
        let spread: f64 = row
            .iter()
            .zip(means)
            .map(|(chance, own)| chance * (own - mean).powi(2))
            .sum();
        let below = means
            .partition_point(|&own| own <= mean)
            .clamp(1, means.len() - 1)
            - 1;
        let least = (mean - means[below]) * (means[below + 1] - mean);
        let (staying, up) = match share(mean, [means[below], means[below + 1]]) {
            Some(up) if spread > least => (
                ((spread - variance) / (spread - least)).clamp(0.0, MOST_STAYING),
                up,
            ),
            _ => (0.0, 0.0),
        };
        self.matched
            .extend(row.iter().map(|chance| chance * (1.0 - staying)));
        self.matched[from + below] += staying * (1.0 - up);
        self.matched[from + below + 1] += staying * up;
        self.spread.extend(row);
        self.rows.push((first as u32, self.matched.len() as u32));
    }

    /// The first node of the next layer that node `number` of all can reach, and the chances from
    /// there on.
    #[inline]
    pub(super) fn row(&self, number: usize, spread: bool) -> (usize, &[f64]) {
        let from = number
            .checked_sub(1)
            .map_or(0, |before| self.rows[before].1);
        let (first, end) = self.rows[number];
        let chances = if spread && !self.spread.is_empty() {
            &self.spread
        } else {
            &self.matched
        };
        (first as usize, &chances[from as usize..end as usize])
    }
}

/// What can really happen must keep some chance.
const MOST_STAYING: f64 = 0.99;

/// Every count of successes of `layer`, or else the points of a quadrature between its nodes.
fn points(lattice: &Lattice, layer: &Layer, means: &[f64], evidence: &[f64]) -> Vec<Point> {
    let belief = &lattice.design.belief;
    let between = |node: usize, sum: f64, weight: f64| {
        let (posterior, evidence) = belief.posterior_and_evidence(layer.trials, sum, true);
        let along = (sum - layer.sum(node)) / (layer.sum(node + 1) - layer.sum(node));
        Point {
            sum,
            log_weight: evidence + libm::log(weight),
            mean: posterior.mean,
            node,
            share: share(posterior.mean, [means[node], means[node + 1]]).unwrap_or(along),
        }
    };
    let mut points = Vec::new();
    for node in 0..layer.count {
        let (sum, is_last) = (layer.sum(node), node + 1 == layer.count);
        if belief.trial == Trial::Bernoulli {
            let is_shared = is_last && !lattice.is_counted;
            points.push(Point {
                sum,
                log_weight: evidence[node],
                mean: means[node],
                node: node - usize::from(is_shared),
                share: f64::from(is_shared),
            });
            let skipped = 1..(layer.sum(node + 1) - sum) as u64;
            points.extend(skipped.map(|more| between(node, sum + more as f64, 1.0)));
        } else if !is_last {
            points.extend(
                GAUSS.map(|(along, weight)| between(node, sum + along * layer.spacing, weight)),
            );
        }
    }
    points
}

/// Sets `weights` to how likely the batch after a node is to lead to each of `points`: its evidence
/// times the ways of getting there. Returns those between the negligible tails.
fn weigh(
    lattice: &Lattice,
    layer: usize,
    node: usize,
    points: &[Point],
    weights: &mut Vec<f64>,
) -> Range<usize> {
    let (from, batch) = (
        lattice.layers[layer].sum(node),
        lattice.batch_after(layer).unwrap_or(1.0),
    );
    let mut log_choices = 0.0;
    weights.clear();
    weights.extend(points.iter().map(|point| {
        let added = point.sum - from;
        if lattice.design.belief.trial != Trial::Bernoulli {
            return point.log_weight - added * added / (2.0 * batch);
        }
        let next = log_choices + libm::log((batch - added) / (added + 1.0));
        point.log_weight + std::mem::replace(&mut log_choices, next)
    }));
    let top = weights.iter().copied().fold(f64::MIN, f64::max);
    weights
        .iter_mut()
        .for_each(|weight| *weight = libm::exp(*weight - top));
    let least = LEAST_ARM_CHANCE[usize::from(lattice.is_counted)];
    let first = weights
        .iter()
        .position(|&weight| weight > least)
        .unwrap_or(0);
    first
        ..weights
            .iter()
            .rposition(|&weight| weight > least)
            .unwrap_or(first)
            + 1
}

/// Shows `visit` the beta-binomial chance of each count of successes from `least` to `most` in a
/// `batch`.
pub(super) fn beta_binomial(
    alpha: f64,
    beta: f64,
    batch: f64,
    [least, most]: [f64; 2],
    mut visit: impl FnMut(usize, f64),
) {
    if batch == 1.0 && least < most {
        visit(0, beta / (alpha + beta));
        visit(1, alpha / (alpha + beta));
        return;
    }
    let ratio = |position: usize| {
        let count = least + position as f64;
        (batch - count) * (alpha + count) / ((count + 1.0) * (beta + (batch - count - 1.0)))
    };
    // From the middle outward nothing overflows.
    let mut weights = vec![1.0; (most - least) as usize + 1];
    let middle = ((batch * alpha / (alpha + beta) - least) as usize).min(weights.len() - 1);
    (middle + 1..weights.len())
        .for_each(|position| weights[position] = weights[position - 1] * ratio(position - 1));
    (0..middle)
        .rev()
        .for_each(|position| weights[position] = weights[position + 1] / ratio(position));
    let scale = 1.0 / weights.iter().sum::<f64>();
    weights
        .into_iter()
        .enumerate()
        .filter(|own| own.1 > LEAST_ARM_CHANCE[1])
        .for_each(|(position, weight)| visit(position, weight * scale));
}
