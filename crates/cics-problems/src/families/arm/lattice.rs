//! The states of an arm: one layer for each batch, and in it one node for each sum that is kept.

use cics_core::State;

use super::belief::{Belief, Posterior, Prior, Trial};
use crate::limits::{
    ARM_SPACINGS, MOST_ARM_STATES, MOST_ARM_TRANSITIONS, MOST_ARM_WORK, MOST_COUNTED_TRANSITIONS,
    NODES_PER_SD, PLAUSIBLE_SDS, USUAL_ARM_TRANSITIONS,
};

/// All that decides an arm's process.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Design {
    pub(super) belief: Belief,
    /// Whether the prior is a continuous one that was cut into cells.
    pub(super) is_cut: bool,
    /// Of one trial.
    pub(super) cost: f64,
    /// Whether the first batch costs nothing.
    pub(super) is_prepaid: bool,
    pub(super) payoff: f64,
    pub(super) batch: u64,
    /// The trials that the belief has taken in, and those that may follow.
    pub(super) done: u64,
    pub(super) left: u64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Layer {
    /// Since the first layer.
    pub(super) trials: f64,
    /// The sums of its first and last nodes.
    pub(super) sums: [f64; 2],
    pub(super) spacing: f64,
    pub(super) count: usize,
    /// The nodes of all the layers before it.
    pub(super) offset: usize,
}

impl Layer {
    #[inline]
    pub(super) fn sum(&self, node: usize) -> f64 {
        (self.sums[0] + node as f64 * self.spacing).min(self.sums[1])
    }

    #[inline]
    pub(super) fn nearest(&self, sum: f64) -> usize {
        (((sum - self.sums[0]) / self.spacing + 0.5) as usize).min(self.count - 1)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Lattice {
    pub(super) design: Design,
    pub(super) first: Posterior,
    pub(super) layers: Vec<Layer>,
    pub(super) states: usize,
    /// An estimate.
    pub(super) transitions: usize,
    /// Whether each node is one count of successes, so that nothing is rounded.
    pub(super) is_counted: bool,
}

impl Design {
    /// Whether no batch after so many `trials` is worth its cost against any offer.
    fn is_spent(&self, trials: u64) -> bool {
        let unit = self.payoff.abs() * self.belief.trial.unit();
        let is_wasted = |trials: u64, batch: u64| {
            unit * self.belief.greatest_gain(trials as f64, batch as f64)
                <= self.cost * batch as f64
        };
        let cut = self.left % self.batch;
        is_wasted(trials, self.batch) && (cut == 0 || is_wasted(self.left - cut, cut))
    }
}

impl Lattice {
    /// The finest lattice that is affordable, if any is.
    pub(super) fn new(design: &Design) -> Option<Self> {
        let first = design.belief.posterior(0.0, 0.0);
        let within = |spacing, most| Self::spaced(design, first, spacing, most);
        let counted = (design.belief.trial == Trial::Bernoulli)
            .then(|| within(0.0, MOST_COUNTED_TRANSITIONS));
        let [usual @ .., widest] = ARM_SPACINGS;
        (counted.flatten())
            .or_else(|| {
                usual
                    .into_iter()
                    .find_map(|own| within(own, USUAL_ARM_TRANSITIONS))
            })
            .or_else(|| within(widest, MOST_ARM_TRANSITIONS))
    }

    /// With nodes that are at most `widest` standard deviations of a batch's noise apart, unless
    /// that takes over `most` transitions.
    fn spaced(design: &Design, first: Posterior, widest: f64, most: usize) -> Option<Self> {
        let trial = design.belief.trial;
        let (noise, is_bernoulli) = (trial.noise(&first), trial == Trial::Bernoulli);
        // Sizes are judged as if the prior were normal.
        let variance =
            |trials: f64| first.variance / (1.0 + trials * first.variance / noise).max(1.0);
        let learnt = variance(design.left as f64) * design.left as f64 * first.variance / noise;
        let mut last = Layer {
            trials: 0.0,
            sums: [0.0; 2],
            spacing: 1.0,
            count: 1,
            offset: 0,
        };
        let (mut layers, mut transitions, mut work, mut run) = (vec![last], 0.0, 0.0, 0);
        while run < design.left && (run == 0 || !design.is_spent(run)) {
            run = design.left.min(run + design.batch);
            let (trials, batch) = (run as f64, run as f64 - last.trials);
            let resolving = learnt.sqrt() / NODES_PER_SD * noise / variance(trials);
            let mut spacing = (widest * (batch * noise).sqrt()).min(resolving);
            let mut sums = trial.sums(first.plausible, trials);
            let mut width =
                2.0 * PLAUSIBLE_SDS * (batch * (noise + batch * variance(last.trials))).sqrt();
            if is_bernoulli {
                (spacing, width) = (spacing.floor().max(1.0), width.min(batch));
            }
            let gaps = ((sums[1] - sums[0]) / spacing).ceil();
            if !is_bernoulli {
                sums[1] = sums[0] + gaps * spacing;
            }
            let fine = if is_bernoulli { spacing } else { 3.0 };
            let outcomes = last.count as f64 * (width / spacing + 1.0);
            transitions += outcomes;
            work += fine * (10.0 * outcomes + (gaps + 1.0) * design.belief.work() as f64);
            let offset = last.offset + last.count;
            let fits = offset as f64 + gaps < MOST_ARM_STATES as f64 && transitions <= most as f64;
            if !(fits && work <= MOST_ARM_WORK && gaps >= 1.0) {
                return None;
            }
            last = Layer {
                trials,
                sums,
                spacing,
                count: gaps as usize + 1,
                offset,
            };
            layers.push(last);
        }
        Some(Self {
            design: design.clone(),
            first,
            states: last.offset + last.count,
            transitions: transitions as usize,
            is_counted: is_bernoulli && layers.iter().all(|layer| layer.spacing == 1.0),
            layers,
        })
    }

    /// The parameters of a beta prior, if its closed forms give the whole process.
    #[inline]
    pub(super) fn closed_form(&self) -> Option<(f64, f64)> {
        match self.design.belief.prior {
            Prior::Beta(alpha, beta) if self.is_counted => Some((alpha, beta)),
            _ => None,
        }
    }

    /// Whether every count of successes has its node, so that any node can serve as a start.
    pub(super) fn is_whole(&self) -> bool {
        let last = &self.layers[self.layers.len() - 1];
        self.is_counted && last.sums == [0.0, last.trials]
    }

    /// The first node has the highest number, which lets a solver keep states in an array.
    #[inline]
    pub(super) fn state(&self, layer: usize, node: usize) -> State {
        State((self.states - 1 - self.layers[layer].offset - node) as u64)
    }

    /// The layer and the node of `state`, if it is one.
    #[inline]
    pub(super) fn locate(&self, state: State) -> Option<(usize, usize)> {
        let number = (self.states as u64 - 1).checked_sub(state.0)? as usize;
        let layer = self.layers.partition_point(|layer| layer.offset <= number) - 1;
        Some((layer, number - self.layers[layer].offset))
    }

    /// The trials of the batch that follows `layer`, if one does.
    #[inline]
    pub(super) fn batch_after(&self, layer: usize) -> Option<f64> {
        Some(self.layers.get(layer + 1)?.trials - self.layers[layer].trials)
    }

    pub(super) fn posterior(&self, layer: usize, node: usize) -> Posterior {
        let layer = &self.layers[layer];
        self.design.belief.posterior(layer.trials, layer.sum(node))
    }

    /// The least and the greatest sum that the batch after a node can lead to, within the next
    /// layer.
    pub(super) fn reach(&self, layer: usize, node: usize, posterior: &Posterior) -> [f64; 2] {
        let (from, to) = (&self.layers[layer], &self.layers[layer + 1]);
        let added = self
            .design
            .belief
            .trial
            .sums(posterior.plausible, to.trials - from.trials);
        added.map(|own| (from.sum(node) + own).clamp(to.sums[0], to.sums[1]))
    }
}
