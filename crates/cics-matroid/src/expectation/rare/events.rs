//! Rare events, and samples that are conditioned on them.

use std::ops::Range;

use super::tails::{Tails, locate, running_sums, shares};
use crate::expectation::sampling::keyed_draw;
use crate::limits::MOST_RARE_EVENTS;

/// The part of the conditioned samples that is split evenly among the events.
const SPLIT_EVENLY: f64 = 0.2;

/// The lowest or the highest atoms of one alternative.
#[derive(Clone)]
pub(super) struct Condition {
    pub(super) alternative: usize,
    pub(super) atoms: Range<usize>,
}

/// That some conditions all hold.
pub(super) struct Event {
    /// The least likely comes first.
    pub(super) conditions: Vec<Condition>,
    pub(super) chance: f64,
    /// Roughly how far it moves the loss.
    pub(super) change: f64,
    /// Roughly how much of the expected loss it accounts for.
    pub(super) stake: f64,
}

impl Event {
    /// Redraws the alternatives that the event is about, given that it holds.
    pub(super) fn impose(&self, tails: &Tails<'_>, stream: u64, outcome: &mut [usize]) {
        for Condition { alternative, atoms } in &self.conditions {
            let (tail, draw) = (tails.of(*alternative), keyed_draw(stream, *alternative));
            let atom = if atoms.start == 0 {
                tail.locate(draw * tail.atoms[atoms.end - 1].cumulative)
            } else {
                let beyond = (1.0 - draw) * tail.at_least[atoms.start];
                tail.at_least.partition_point(|&chance| chance >= beyond) - 1
            };
            outcome[*alternative] = atom.clamp(atoms.start, atoms.end - 1);
        }
    }

    fn holds(&self, outcome: &[usize]) -> bool {
        self.conditions
            .iter()
            .all(|own| own.atoms.contains(&outcome[own.alternative]))
    }
}

/// The events whose first condition is on one alternative.
struct Group {
    alternative: usize,
    /// The atoms at which none of them holds, which is nearly always the case.
    quiet: Range<usize>,
    events: Range<usize>,
}

/// Events, each with its share of the conditioned samples.
pub(super) struct Events {
    events: Vec<Event>,
    shares: Vec<f64>,
    running_shares: Vec<f64>,
    groups: Vec<Group>,
}

impl Events {
    /// Keeps those with the largest stakes, if there are too many for `size` alternatives.
    pub(super) fn keep_largest(events: &mut Vec<Event>, size: usize, spare: usize) {
        let most = MOST_RARE_EVENTS + 4 * size;
        if events.len() > most + spare {
            events.sort_by(|a, b| b.stake.total_cmp(&a.stake));
            events.truncate(most);
        }
    }

    pub(super) fn new(mut events: Vec<Event>, size: usize) -> Self {
        Self::keep_largest(&mut events, size, 0);
        let first = |event: &Event| event.conditions[0].alternative;
        events.sort_by_key(first);
        let (mut groups, mut end) = (Vec::new(), 0);
        for group in events.chunk_by(|a, b| first(a) == first(b)) {
            let mut quiet = 0..usize::MAX;
            for atoms in group.iter().map(|event| &event.conditions[0].atoms) {
                if atoms.start == 0 {
                    quiet.start = quiet.start.max(atoms.end);
                } else {
                    quiet.end = quiet.end.min(atoms.start);
                }
            }
            groups.push(Group {
                alternative: first(&group[0]),
                quiet,
                events: end..end + group.len(),
            });
            end += group.len();
        }
        let stakes: Vec<_> = events.iter().map(|event| Some(event.stake)).collect();
        let shares = shares(&stakes, SPLIT_EVENLY);
        Self {
            events,
            running_shares: running_sums(shares.iter().copied()),
            shares,
            groups,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.events.is_empty()
    }

    /// The event whose share holds `point`, which is from 0 to 1.
    pub(super) fn at(&self, point: f64) -> &Event {
        &self.events[locate(&self.running_shares, point)]
    }

    /// How many times as likely `outcome` is in a conditioned sample.
    pub(super) fn likelihood_ratio(&self, outcome: &[usize]) -> f64 {
        let stirred = self
            .groups
            .iter()
            .filter(|group| !group.quiet.contains(&outcome[group.alternative]));
        let holding = stirred
            .flat_map(|group| group.events.clone())
            .filter(|&event| self.events[event].holds(outcome));
        holding
            .map(|event| self.shares[event] / self.events[event].chance)
            .sum()
    }
}
