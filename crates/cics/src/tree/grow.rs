//! Gathering plays into nodes. A node stands for all the plays that reach it, so its value and the
//! chances of its branches are those of a whole range of outcomes.

use std::collections::HashMap;

use cics_core::{Estimate, Step};
use cics_problems::{Instance, Outcome};

use super::walk::{Plays, Visit};
use super::{Branch, Node, Seen};
use crate::limits::tree::{FEW_NAMES, FEW_VALUES, FEWEST_PLAYS, MOST_NODES};

/// Visits that one node stands for.
type Group = Vec<usize>;

/// One play, from a node to its end.
struct Rest {
    /// Of the node's weight.
    share: f64,
    loss: f64,
    /// Whether an outcome was sampled anywhere in the play, and from the node on.
    is_sampled: bool,
    has_draws: bool,
}

pub(super) struct Grower<'a> {
    instance: &'a Instance,
    plays: &'a Plays<'a>,
    children: Vec<Group>,
    /// For each visit, the first one whose step has the same words.
    kinds: Vec<usize>,
    /// The standard deviation of the result.
    spread: f64,
    /// An error that every sampled value may have beside its own.
    doubt: f64,
    /// Whether a branch within the depth was left off, for lack of room or of plays.
    pub(super) is_cut_short: bool,
}

impl<'a> Grower<'a> {
    pub(super) fn new(instance: &'a Instance, plays: &'a Plays<'a>, doubt: f64) -> Self {
        let (mut children, mut firsts) = (vec![Vec::new(); plays.visits.len()], HashMap::new());
        let kinds = plays.visits.iter().enumerate().map(|(own, visit)| {
            visit
                .parent
                .into_iter()
                .for_each(|parent| children[parent].push(own));
            let words = visit.step.parts().map(|(alternative, made)| {
                let label = instance.models()[alternative].label(visit.state, made);
                (
                    alternative,
                    label.action,
                    label.threshold.map(f64::to_bits),
                    label.trials,
                    label.decision,
                )
            });
            *firsts.entry(words).or_insert(own)
        });
        let kinds = kinds.collect();
        let mean = plays.mean_loss();
        let deviations = plays
            .endings
            .iter()
            .map(|own| own.weight.sqrt() * (own.loss - mean));
        Self {
            instance,
            plays,
            children,
            kinds,
            spread: deviations.fold(0.0, f64::hypot),
            doubt,
            is_cut_short: false,
        }
    }

    fn visits<'s>(
        &'s self,
        group: &'s [usize],
    ) -> impl Iterator<Item = &'a Visit<'a>> + Clone + 's {
        group.iter().map(|&own| &self.plays.visits[own])
    }

    fn weight(&self, group: &[usize]) -> f64 {
        self.visits(group)
            .map(|own| own.so_far.weight)
            .sum::<f64>()
            .max(f64::MIN_POSITIVE)
    }

    /// Grows level by level, so that a tree with too many nodes loses whole levels.
    pub(super) fn root(&mut self) -> Node {
        let visits = self.plays.visits.iter().enumerate();
        let roots: Group = visits
            .filter(|own| own.1.parent.is_none())
            .map(|own| own.0)
            .collect();
        // Each node comes after its parent, with that one's position and the way from there.
        let mut nodes = vec![(self.node(&roots), 0, Seen::Nothing, 1.0)];
        let mut level = vec![(0, roots)];
        while !level.is_empty() {
            let splits: Vec<_> = level.iter().map(|own| self.split(&own.1)).collect();
            let added: usize = splits.iter().flatten().map(Vec::len).sum();
            if nodes.len() > 1 && nodes.len() + added > MOST_NODES {
                self.is_cut_short = true;
                break;
            }
            for ((parent, group), split) in std::mem::take(&mut level).into_iter().zip(splits) {
                self.is_cut_short |= split.is_none() && !self.children[group[0]].is_empty();
                for (seen, part) in split.into_iter().flatten() {
                    nodes.push((
                        self.node(&part),
                        parent,
                        seen,
                        self.weight(&part) / self.weight(&group),
                    ));
                    level.push((nodes.len() - 1, part));
                }
            }
        }
        loop {
            let (mut node, parent, outcome, chance) = nodes.swap_remove(nodes.len() - 1);
            node.outcomes
                .iter_mut()
                .for_each(|branches| branches.reverse());
            let Some(parent) = nodes.get_mut(parent) else {
                return node;
            };
            parent.0.outcomes.get_or_insert_default().push(Branch {
                outcome,
                chance,
                node,
            });
        }
    }

    fn node(&self, group: &[usize]) -> Node {
        let (first, value) = (&self.plays.visits[group[0]], self.value(group));
        let mut step = crate::Step::new(self.instance, first.step, first.state);
        if let Some(accepted) = step.as_mut().and_then(|step| step.value.as_mut()) {
            let excess = self
                .visits(group)
                .map(|own| own.so_far.weight * (own.accepted - first.accepted));
            *accepted = first.accepted + excess.sum::<f64>() / self.weight(group);
        }
        Node {
            step,
            value: value.value,
            stderr: value.stderr,
            outcomes: (first.step == Step::Stop).then(Vec::new),
        }
    }

    /// The standard error is that of independent plays, which evenly spread ones improve on.
    fn value(&self, group: &[usize]) -> Estimate {
        let weight = self.weight(group);
        let rests = self.visits(group).flat_map(|visit| {
            let endings = self.plays.endings[visit.endings.clone()].iter();
            endings.map(move |end| Rest {
                share: end.weight / weight,
                loss: end.loss - visit.so_far.loss,
                is_sampled: end.draws > 0,
                has_draws: end.draws > visit.so_far.draws,
            })
        });
        let rests: Vec<_> = rests.collect();
        // Summing differences from one loss keeps the digits under a large offset.
        let typical = rests.first().map_or(0.0, |own| own.loss);
        let excess = rests.iter().map(|own| own.share * (own.loss - typical));
        let mean = typical + excess.sum::<f64>();
        let sampled = rests.iter().filter(|own| own.is_sampled);
        let deviations = sampled.clone().map(|own| own.share * (own.loss - mean));
        let mut stderr = deviations.fold(0.0, f64::hypot);
        let drawn = rests.iter().filter(|own| own.has_draws);
        let drawn_later = drawn.map(|own| own.share).fold(0.0, f64::hypot);
        // A few plays say nothing of their own spread.
        if (sampled.count() as u64) < FEWEST_PLAYS {
            stderr = stderr.max(self.spread * drawn_later);
        }
        if drawn_later > 0.0 {
            stderr = stderr.hypot(self.doubt);
        }
        let is_rounding = stderr <= cics_core::tolerance::ROUNDING * self.spread;
        Estimate::new(
            self.instance.objective().signed(mean),
            if is_rounding { 0.0 } else { stderr },
        )
    }

    /// The branches of a node, unless it is past the depth or too few sampled plays go on from it.
    fn split(&self, group: &[usize]) -> Option<Vec<(Seen, Group)>> {
        let next: Group = group
            .iter()
            .flat_map(|&own| &self.children[own])
            .copied()
            .collect();
        let is_drawn = |own: &Visit<'_>| {
            own.parent
                .is_some_and(|parent| self.plays.visits[parent].so_far.draws < own.so_far.draws)
        };
        if next.is_empty()
            || ((next.len() as u64) < FEWEST_PLAYS && self.visits(&next).any(is_drawn))
        {
            return None;
        }
        let (mut values, mut names, mut unseen) = (Vec::new(), Vec::new(), Vec::new());
        for own in next {
            match self.plays.visits[own].seen.map(Outcome::value_or_name) {
                Some(Ok(value)) => values.push((value, own)),
                Some(Err(name)) => names.push((name, own)),
                None => unseen.push(own),
            }
        }
        let unseen = gathered(unseen, |&own| self.kinds[own])
            .into_iter()
            .map(|part| (Seen::Nothing, part));
        Some(
            unseen
                .chain(self.by_name(names))
                .chain(self.by_value(values))
                .collect(),
        )
    }

    fn by_name(&self, mut seen: Vec<(&str, usize)>) -> Vec<(Seen, Group)> {
        // The walk takes the last outcome first.
        seen.reverse();
        let is_few = gathered(&seen, |own| own.0).len() <= FEW_NAMES;
        let parts = gathered(seen, |own| (is_few.then_some(own.0), self.kinds[own.1]));
        let branch = |part: Vec<(&str, usize)>| {
            let mut names: Vec<_> = gathered(&part, |own| own.0)
                .iter()
                .map(|same| same[0].0.to_owned())
                .collect();
            let seen = if names.len() == 1 {
                Seen::Name(names.remove(0))
            } else {
                Seen::Names(names)
            };
            (seen, part.into_iter().map(|own| own.1).collect())
        };
        parts.into_iter().map(branch).collect()
    }

    /// All that a `value` stands for, which was seen just before `visit`.
    fn cell(&self, (value, visit): (f64, usize)) -> [f64; 2] {
        let edges = || {
            let (alternative, _) = self.plays.visits[self.plays.visits[visit].parent?]
                .step
                .parts()?;
            self.instance.models()[alternative].cell(value)
        };
        // A shared level moves the value away from its cell.
        edges()
            .filter(|_| self.instance.shared_level().is_none())
            .unwrap_or([value; 2])
    }

    fn by_value(&self, mut seen: Vec<(f64, usize)>) -> Vec<(Seen, Group)> {
        seen.sort_by(|a, b| a.0.total_cmp(&b.0));
        let kind = |own: &(f64, usize)| self.kinds[own.1];
        let runs: Vec<_> = seen
            .chunk_by(|a, b| kind(a) == kind(b))
            .map(<[_]>::to_vec)
            .collect();
        let parts = if seen.chunk_by(|a, b| a.0 == b.0).count() <= FEW_VALUES {
            gathered(seen, |own| (own.0.to_bits(), kind(own)))
        } else {
            // Where earlier outcomes matter too, the steps are mingled and have no clean ranges.
            let is_clean = runs
                .windows(2)
                .all(|pair| pair[0][pair[0].len() - 1].0 < pair[1][0].0);
            let by_step = gathered(seen, kind);
            if is_clean && runs.len() <= 2 * by_step.len() {
                runs
            } else {
                by_step
            }
        };
        let branch = |part: Vec<(f64, usize)>| {
            let (low, high) = (self.cell(part[0])[0], self.cell(part[part.len() - 1])[1]);
            let seen = if low == high {
                Seen::Value(low)
            } else {
                Seen::Range { low, high }
            };
            (seen, part.into_iter().map(|own| own.1).collect())
        };
        parts.into_iter().map(branch).collect()
    }
}

/// The items with each key, in the order in which the keys first appear.
fn gathered<T, K: std::hash::Hash + Eq>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<Vec<T>> {
    let (mut parts, mut positions) = (Vec::<Vec<T>>::new(), HashMap::new());
    for item in items {
        let position = *positions.entry(key(&item)).or_insert(parts.len());
        parts.resize_with(parts.len().max(position + 1), Vec::new);
        parts[position].push(item);
    }
    parts
}
