//! Backward induction against many offers at once.

use std::ops::Range;

use crate::layout::{Choice, Layout};

/// What having a state is worth beyond taking the offer, for a run of the offers.
///
/// Before the run that is 0, and after it the offer less the state's mean. So a state that few
/// offers make worth a step takes little work.
#[derive(Clone, Default)]
pub(super) struct Gains {
    pub(super) first: usize,
    pub(super) values: Vec<f64>,
}

impl Gains {
    pub(super) fn run(&self) -> Range<usize> {
        self.first..self.first + self.values.len()
    }

    /// The gain against the offer at `position`, if that is in the run.
    #[inline]
    pub(super) fn get(&self, position: usize) -> Option<f64> {
        self.values.get(position.wrapping_sub(self.first)).copied()
    }
}

/// The local games of all the nodes of a layout. Losses are counted from `origin`, which keeps
/// their digits.
pub(crate) struct Games<'a> {
    pub(super) layout: &'a Layout,
    pub(super) origin: f64,
    /// By node: the least expected loss without an offer.
    pub(super) means: Vec<f64>,
    /// By choice: the best offer so far against which it is worth taking.
    pub(super) levels: Vec<f64>,
    /// By node: the last node that leads to it.
    last_uses: Vec<u32>,
    pub(super) gains: Vec<Gains>,
    /// By offer: the chance of the outcomes whose runs end there, and that times their means.
    tails: Vec<(f64, f64)>,
}

impl<'a> Games<'a> {
    pub(crate) fn new(layout: &'a Layout) -> Self {
        let (least, most) = layout.loss_range();
        let mut games = Self {
            layout,
            origin: most.min(0.0).max(least),
            means: Vec::with_capacity(layout.nodes.len()),
            levels: vec![0.0; layout.choices.len()],
            last_uses: vec![0; layout.nodes.len()],
            gains: vec![Gains::default(); layout.nodes.len()],
            tails: Vec::new(),
        };
        for (position, node) in (0..).zip(&layout.nodes) {
            let mut mean = node.accept.map_or(f64::MAX, |loss| loss - games.origin);
            for choice in node.actions() {
                games.levels[choice] = games.mean_of(&layout.choices[choice]);
                mean = mean.min(games.levels[choice]);
                for (next, _) in layout.outcomes(&layout.choices[choice]) {
                    games.last_uses[next] = position;
                }
            }
            games.means.push(mean);
        }
        games
    }

    /// The expected loss of `choice` without an offer.
    pub(super) fn mean_of(&self, choice: &Choice) -> f64 {
        let outcomes = self.layout.outcomes(choice);
        outcomes.fold(choice.cost, |sum, (next, chance)| {
            sum + chance * self.means[next]
        })
    }

    /// For each choice, a loss that is no better than its level, and within a gap of the offers.
    pub(crate) fn into_levels(self) -> Vec<f64> {
        let origin = self.origin;
        self.levels.into_iter().map(|own| own + origin).collect()
    }

    /// The gain of `node` against the offer at `position`, while its gains are held.
    #[inline]
    pub(super) fn gain(&self, node: usize, offers: &[f64], position: usize) -> f64 {
        let plain = || (offers[position] - self.means[node]).max(0.0);
        self.gains[node].get(position).unwrap_or_else(plain)
    }

    /// Sets `acting` to the gains of taking `choice`. Before their run they are minus its cost.
    pub(super) fn act(&mut self, choice: &Choice, offers: &[f64], acting: &mut Gains) {
        let outcomes = self.layout.outcomes(choice);
        let runs = outcomes.clone().map(|(next, _)| self.gains[next].run());
        let (first, end) = runs.fold((usize::MAX, 0), |(first, end), run| {
            (first.min(run.start), end.max(run.end))
        });
        acting.first = first;
        acting.values.clear();
        if first == end {
            return;
        }
        acting.values.resize(end - first, -choice.cost);
        self.tails.clear();
        self.tails.resize(end - first + 1, (0.0, 0.0));
        for (next, chance) in outcomes {
            let own = &self.gains[next];
            let sums = acting.values[own.first - first..].iter_mut();
            sums.zip(&own.values)
                .for_each(|(sum, gain)| *sum += chance * gain);
            let tail = &mut self.tails[own.run().end - first];
            *tail = (tail.0 + chance, tail.1 + chance * self.means[next]);
        }
        let (mut chance, mut moment) = (0.0, 0.0);
        let points = self.tails.iter().zip(&offers[first..]);
        for (sum, (tail, offer)) in acting.values.iter_mut().zip(points) {
            (chance, moment) = (chance + tail.0, moment + tail.1);
            *sum += chance * offer - moment;
        }
    }

    /// Lets `node` take an action that has the gains `acting`.
    fn allow(&mut self, node: usize, offers: &[f64], acting: &Gains) {
        let mean = self.means[node];
        let points = acting.values.iter().zip(&offers[acting.first..]);
        let helps = |(gain, offer): (&f64, &f64)| *gain > 0.0 && *gain > offer - mean;
        let (Some(first), Some(last)) =
            (points.clone().position(helps), { points }.rposition(helps))
        else {
            return;
        };
        let (helpful, held) = (
            acting.first + first..acting.first + last + 1,
            self.gains[node].run(),
        );
        let run = helpful.start.min(held.start)..helpful.end.max(held.end);
        let plain = offers[run.clone()]
            .iter()
            .map(|offer| (offer - mean).max(0.0));
        let mut values: Vec<_> = plain.collect();
        values[held.start - run.start..held.end - run.start]
            .copy_from_slice(&self.gains[node].values);
        let bests = values[helpful.start - run.start..].iter_mut();
        for (best, &gain) in bests.zip(&acting.values[first..=last]) {
            *best = if gain > *best { gain } else { *best };
        }
        self.gains[node] = Gains {
            first: run.start,
            values,
        };
    }

    /// The start's gain against each of the rising `offers`. Unless `keep`, the gains of a node are
    /// dropped once all that lead to it are solved. O(transitions · offers) at worst.
    pub(super) fn play(&mut self, offers: &[f64], keep: bool) -> Vec<f64> {
        let (layout, mut acting) = (self.layout, Gains::default());
        for (position, node) in layout.nodes.iter().enumerate() {
            self.gains[position] = Gains {
                first: offers.partition_point(|&offer| offer <= self.means[position]),
                values: Vec::new(),
            };
            for choice in node.actions() {
                self.act(&layout.choices[choice], offers, &mut acting);
                if let Some(first) = acting.values.iter().position(|&gain| gain > 0.0) {
                    self.levels[choice] = self.levels[choice].min(offers[acting.first + first]);
                    self.allow(position, offers, &acting);
                }
            }
            for choice in node.actions().filter(|_| !keep) {
                for (next, _) in layout.outcomes(&layout.choices[choice]) {
                    if self.last_uses[next] as usize == position {
                        self.gains[next].values = Vec::new();
                    }
                }
            }
        }
        let start = layout.nodes.len() - 1;
        (0..offers.len())
            .map(|position| self.gain(start, offers, position))
            .collect()
    }
}
