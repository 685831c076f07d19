//! The expected best selection as an integral over t of the rank of {i : W_i <= t}.

use cics_core::{Distribution, Objective, tolerance};

use super::Laminar;
use super::count::{Count, Terms};
use super::forest::Forest;
use crate::limits::{MOST_SWEEP_WORK, SWEEP_BINS, WORK_PER_STORED};

/// The expected best selection under a [`Laminar`] matroid.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Sweep {
    /// Its expected loss.
    pub loss: f64,
    /// A loss beyond which nothing is selected, but for a chance of 1e-9.
    pub settled: f64,
}

impl Laminar {
    /// The expected best selection among `members`, which pair elements with their losses, without
    /// sampling.
    ///
    /// When minimizing, the members must include a basis. The cost is O(V) to find the T values at
    /// which a limit can bind, and then O(T log T · min(k, √k)). The result is `None` if large
    /// nested groups need over 4e10 steps.
    pub fn sweep(&self, objective: Objective, members: &[(usize, &Distribution)]) -> Option<Sweep> {
        let root = |member: &(usize, &Distribution)| self.outermost_group(member.0);
        let mut members = std::borrow::Cow::Borrowed(members);
        if !members.is_sorted_by_key(root) {
            members.to_mut().sort_by_key(root);
        }
        let mut total = Sweep {
            loss: 0.0,
            settled: f64::NEG_INFINITY,
        };
        for tree in members
            .chunk_by(|a, b| root(a) == root(b))
            .filter(|tree| root(&tree[0]).is_some())
        {
            let own = Tree {
                forest: Forest::new(self, tree),
                members: tree,
                objective,
            }
            .sweep()?;
            total = Sweep {
                loss: total.loss + own.loss,
                settled: total.settled.max(own.settled),
            };
        }
        Some(total)
    }
}

/// One outermost group.
struct Tree<'a> {
    forest: Forest,
    members: &'a [(usize, &'a Distribution)],
    objective: Objective,
}

/// By Bernstein's inequality, a sum of coin flips strays this far from its mean with a chance below
/// 1e-17.
fn margin(mean: f64) -> f64 {
    9.0 * mean.sqrt() + 40.0
}

impl Tree<'_> {
    fn losses(&self) -> impl Iterator<Item = &Distribution> {
        self.members.iter().map(|member| member.1)
    }

    fn sweep(&self) -> Option<Sweep> {
        let (least, most) = self
            .losses()
            .fold((f64::MAX, f64::MIN), |(low, high), own| {
                (low.min(own.min()), high.max(own.max()))
            });
        let end = if self.objective == Objective::Maximize {
            most.min(0.0)
        } else {
            most
        };
        let bins = self.expected_counts(end);
        let limits = self.forest.nodes.iter().map(|node| node.limit as f64);
        let (tightest, rank) = (
            limits.fold(f64::MAX, f64::min),
            self.forest.nodes[0].limit as f64,
        );
        let unbound = bins
            .iter()
            .take_while(|bin| bin.1 + margin(bin.1) <= tightest);
        let start = unbound.last().map_or(least.min(end), |bin| bin.0);
        let mut last_bin = bins.partition_point(|bin| bin.1 - margin(bin.1) < rank);
        loop {
            let horizon = bins.get(last_bin).map_or(end, |bin| bin.0);
            let (sweep, size, shortfall) = self.integrate(start, horizon)?;
            if horizon >= end || shortfall * (end - horizon) <= f64::EPSILON * size {
                return Some(sweep);
            }
            last_bin = 2 * last_bin + 1;
        }
    }

    /// Some rising losses below `end`, each with the expected number of members that are no worse.
    fn expected_counts(&self, end: f64) -> Vec<(f64, f64)> {
        if self.members.len() < SWEEP_BINS / 4 {
            return Vec::new();
        }
        let sampled = self
            .members
            .iter()
            .step_by(self.members.len().div_ceil(SWEEP_BINS));
        let edges = sampled
            .enumerate()
            .map(|(i, member)| member.1.sample((i % 4) as f64 / 4.0));
        let mut edges: Vec<_> = edges.filter(|&edge| edge < end).collect();
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        let mut masses = vec![0.0; edges.len() + 1];
        for (loss, chance) in self.losses().flat_map(Distribution::pairs) {
            masses[edges.partition_point(|&edge| edge < loss)] += chance;
        }
        let running = masses.into_iter().scan(0.0, |sum, mass| {
            Some(*sum + mass).inspect(|total| *sum = *total)
        });
        edges.into_iter().zip(running).collect()
    }

    /// Integrates up to `horizon`, given that no limit binds before `start`.
    ///
    /// Also returns the size of the terms, and the expected shortfall of the rank at the horizon.
    /// Below 0 it integrates the rank and above 0 the shortfall, so that nothing cancels when a
    /// rare value is huge.
    fn integrate(&self, start: f64, horizon: f64) -> Option<(Sweep, f64, f64)> {
        let involved = || {
            self.losses()
                .zip(&self.forest.homes)
                .filter(|(own, _)| own.min() <= horizon)
        };
        let values = involved()
            .flat_map(|(own, _)| own.pairs())
            .map(|pair| pair.0);
        let mut times: Vec<_> = values
            .filter(|&loss| start < loss && loss <= horizon)
            .chain([start])
            .collect();
        times.sort_unstable_by(f64::total_cmp);
        times.dedup();

        let mut terms: Vec<_> = self.forest.nodes.iter().map(|_| Terms::default()).collect();
        let mut before_start = 0.0;
        for (own, home) in involved() {
            before_start += own.expect(|loss| (start - loss).max(0.0));
            let (mut to, mut above) = (times.len(), 0.0);
            for atom in own.atoms().iter().rev() {
                if atom.value <= horizon && to > 0 {
                    let from = if atom.value <= start {
                        0
                    } else {
                        times.partition_point(|&time| time < atom.value)
                    };
                    terms[(*home)?].push(from, to, 0, &[above, atom.cumulative]);
                    to = from;
                }
                above += atom.chance;
            }
        }
        let mut work = MOST_SWEEP_WORK;
        for node in self.forest.nodes[1..].iter().rev() {
            let (own, parent) = (terms.pop()?, &mut terms[node.parent?]);
            own.add_up(
                node.limit,
                times.len(),
                &mut work,
                &mut |from, to, count| {
                    parent.push(from, to, count.least, &count.chances);
                    WORK_PER_STORED * (count.chances.len() as i64 + 3)
                },
            );
        }

        let rank = self.forest.nodes[0].limit as f64;
        let (mut paid, mut earned) = (rank * start.max(0.0), before_start);
        let (mut settled, mut shortfall) = (horizon, 0.0);
        terms.pop()?.add_up(
            rank as usize,
            times.len(),
            &mut work,
            &mut |from, to, count: &Count| {
                let counts = || {
                    (count.least..)
                        .zip(&count.chances)
                        .map(|(count, chance)| (count as f64, chance))
                };
                let filled: f64 = counts().map(|(count, chance)| count * chance).sum();
                shortfall = counts()
                    .map(|(count, chance)| (rank - count) * chance)
                    .sum();
                let (from, to) = (
                    times[from],
                    times.get(to).copied().unwrap_or(horizon.max(0.0)),
                );
                earned += filled * (to.min(0.0) - from.min(0.0));
                paid += shortfall * (to.max(0.0) - from.max(0.0));
                if shortfall <= tolerance::AGREEMENT {
                    settled = settled.min(from);
                }
                0
            },
        );
        (work > 0).then_some((
            Sweep {
                loss: paid - earned,
                settled,
            },
            paid + earned,
            shortfall,
        ))
    }
}
