//! The expected best selection as an integral over t of the rank of {i : W_i <= t}.

use cics_core::{Distribution, Objective, tolerance};
use serde::{Deserialize, Deserializer, Serialize};

use super::Laminar;
use super::copies::{Copies, binomial};
use super::count::{Count, NARROW, Terms};
use super::forest::Forest;
use crate::limits::{MOST_SWEEP_WORK, SWEEP_BINS, WORK_PER_STORED};

/// The expected best selection under a [`Laminar`] matroid.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sweep {
    /// Its expected loss.
    pub loss: f64,
    /// A loss beyond which nothing is selected, but for a chance of 1e-9. It is minus infinity if
    /// there are no members, which JSON writes as null.
    #[serde(deserialize_with = "null_as_minus_infinity")]
    pub settled: f64,
    /// The same, but for a chance of [`tolerance::SELDOM`].
    #[serde(deserialize_with = "null_as_minus_infinity")]
    pub mostly_settled: f64,
}

fn null_as_minus_infinity<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    if !deserializer.is_human_readable() {
        return f64::deserialize(deserializer);
    }
    Ok(Option::deserialize(deserializer)?.unwrap_or(f64::NEG_INFINITY))
}

impl Laminar {
    /// The expected best selection among `members`, which pair elements with their losses, without
    /// sampling.
    ///
    /// `objective` only says where to stop: see
    /// [`Constraint::greedy_objective`](crate::Constraint::greedy_objective). Elements must be
    /// distinct, and those that the matroid does not have are never selected.
    ///
    /// The cost is O(V) to find the T values at which a limit can bind, and then O(T log T · min(k,
    /// √k)). Consecutive members of a group that [share their atoms](Distribution::shares_atoms)
    /// count as one. The result is `None` if large nested groups need over 4e10 steps, or if, when
    /// minimizing, the members of an outermost group cannot fill it.
    ///
    /// ```
    /// use cics_core::{Distribution, Objective::Minimize};
    /// use cics_matroid::Laminar;
    ///
    /// let coin = Distribution::new([(0.0, 0.5), (8.0, 0.5)])?;
    /// let least = Laminar::uniform(2, 1).sweep(Minimize, &[(0, &coin), (1, &coin)]);
    /// assert_eq!(least.unwrap().loss, 2.0);
    /// # Ok::<(), cics_core::Error>(())
    /// ```
    pub fn sweep(&self, objective: Objective, members: &[(usize, &Distribution)]) -> Option<Sweep> {
        let root = |member: &Copies<'_>| self.outermost_group(member.element);
        let mut members = self.copies(members);
        if !members.is_sorted_by_key(root) {
            members.sort_by_key(root);
        }
        let mut total = Sweep {
            loss: 0.0,
            settled: f64::NEG_INFINITY,
            mostly_settled: f64::NEG_INFINITY,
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
                mostly_settled: total.mostly_settled.max(own.mostly_settled),
            };
        }
        Some(total)
    }
}

/// One outermost group.
struct Tree<'a> {
    forest: Forest,
    members: &'a [Copies<'a>],
    objective: Objective,
}

/// By Bernstein's inequality, a sum of coin flips strays this far from its mean with a chance below
/// 1e-17.
fn margin(mean: f64) -> f64 {
    9.0 * mean.sqrt() + 40.0
}

/// Each edge, with the sum of the masses up to its own.
fn running(edges: &[f64], masses: &[f64]) -> impl Iterator<Item = (f64, f64)> {
    edges.iter().zip(masses).scan(0.0, |sum, (&edge, mass)| {
        *sum += mass;
        Some((edge, *sum))
    })
}

fn work_to_store(count: &Count) -> i64 {
    WORK_PER_STORED * (count.chances.len() as i64 + 3)
}

impl Tree<'_> {
    fn losses(&self) -> impl Iterator<Item = &Distribution> {
        self.members.iter().map(|member| member.losses)
    }

    fn has_basis(&self) -> bool {
        let nodes = &self.forest.nodes;
        let mut supply = vec![0; nodes.len()];
        for (member, home) in self.members.iter().zip(&self.forest.homes) {
            supply[home.unwrap_or(0)] += member.count;
        }
        for (node, own) in nodes.iter().enumerate().skip(1).rev() {
            supply[own.parent.unwrap_or(0)] += supply[node].min(own.limit);
        }
        supply[0] >= nodes[0].limit
    }

    fn sweep(&self) -> Option<Sweep> {
        if self.objective == Objective::Minimize && !self.has_basis() {
            return None;
        }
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
        let tightest = limits.fold(f64::MAX, f64::min);
        let unbound = bins
            .iter()
            .take_while(|bin| bin.1 + margin(bin.1) <= tightest);
        let start = unbound.last().map_or(least.min(end), |bin| bin.0);
        let mut last_bin = bins.partition_point(|bin| !self.is_filled_by(bin.1));
        loop {
            let horizon = bins.get(last_bin).map_or(end, |bin| bin.0);
            let (sweep, size, shortfall) = self.integrate(start, horizon)?;
            if horizon >= end || shortfall * (end - horizon) <= f64::EPSILON * size {
                return Some(sweep);
            }
            last_bin = 2 * last_bin + 1;
        }
    }

    /// Whether the group is all but sure to be full if this many members are expected.
    fn is_filled_by(&self, expected: f64) -> bool {
        expected - margin(expected) >= self.forest.nodes[0].limit as f64
    }

    /// Some rising losses below `end`, each with the expected number of members that are no worse.
    /// Past the first number that fills the group, they may be too low.
    fn expected_counts(&self, end: f64) -> Vec<(f64, f64)> {
        let size: usize = self.members.iter().map(|member| member.count).sum();
        if size < SWEEP_BINS / 4 {
            return Vec::new();
        }
        let sampled = self
            .members
            .iter()
            .step_by(self.members.len().div_ceil(SWEEP_BINS));
        let edges = sampled.enumerate().flat_map(|(i, member)| {
            // Copies give as many edges as they would if written out, evenly over their atoms.
            let count = (member.count * SWEEP_BINS).div_ceil(size);
            let atoms = member.losses.atoms();
            let spread = (1..count).map(move |edge| atoms[edge * atoms.len() / count].value);
            spread.chain([member.losses.sample((i % 4) as f64 / 4.0)])
        });
        let mut edges: Vec<_> = edges.filter(|&edge| edge < end).collect();
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        let (mut masses, mut filled_at) = (vec![0.0; edges.len() + 1], f64::INFINITY);
        for some in self.members.chunks(SWEEP_BINS) {
            for member in some {
                for (loss, chance) in member.losses.pairs().take_while(|own| own.0 <= filled_at) {
                    masses[edges.partition_point(|&edge| edge < loss)] +=
                        member.count as f64 * chance;
                }
            }
            let filled = running(&edges, &masses).find(|bin| self.is_filled_by(bin.1));
            filled_at = filled.map_or(filled_at, |bin| bin.0);
        }
        running(&edges, &masses).collect()
    }

    /// Integrates up to `horizon`, given that no limit binds before `start`.
    ///
    /// Also returns the size of the terms, and the expected shortfall of the rank at the horizon.
    /// Below 0 it integrates the rank and above 0 the shortfall, so that nothing cancels when a
    /// rare value is huge.
    fn integrate(&self, start: f64, horizon: f64) -> Option<(Sweep, f64, f64)> {
        let involved = || {
            let homed = self.members.iter().zip(&self.forest.homes);
            homed.filter(|(own, _)| own.losses.min() <= horizon)
        };
        let values = involved()
            .flat_map(|(own, _)| own.losses.pairs())
            .map(|pair| pair.0);
        let mut times: Vec<_> = values
            .filter(|&loss| start < loss && loss <= horizon)
            .chain([start])
            .collect();
        times.sort_unstable_by(f64::total_cmp);
        times.dedup();

        let mut terms: Vec<_> = self.forest.nodes.iter().map(|_| Terms::default()).collect();
        let (mut before_start, mut work) = (0.0, MOST_SWEEP_WORK);
        for (own, home) in involved() {
            before_start += own.count as f64 * own.losses.expect(|loss| (start - loss).max(0.0));
            let (mut to, mut above) = (times.len(), 0.0);
            for atom in own.losses.atoms().iter().rev() {
                if atom.value <= horizon && to > 0 {
                    let from = if atom.value <= start {
                        0
                    } else {
                        times.partition_point(|&time| time < atom.value)
                    };
                    let home = (*home)?;
                    if own.count == 1 {
                        terms[home].push(from, to, 0, &[above, atom.cumulative]);
                    } else if from < to {
                        let count = binomial(
                            own.count,
                            above,
                            atom.cumulative,
                            self.forest.nodes[home].limit,
                        );
                        if count.chances.len() > NARROW {
                            work = Some(work - work_to_store(&count)).filter(|&left| left > 0)?;
                        }
                        terms[home].push(from, to, count.least, &count.chances);
                    }
                    to = from;
                }
                above += atom.chance;
            }
        }
        for node in self.forest.nodes[1..].iter().rev() {
            let (own, parent) = (terms.pop()?, &mut terms[node.parent?]);
            own.add_up(
                node.limit,
                times.len(),
                &mut work,
                &mut |from, to, count| {
                    parent.push(from, to, count.least, &count.chances);
                    work_to_store(count)
                },
            );
        }

        let rank = self.forest.nodes[0].limit as f64;
        let (mut paid, mut earned) = (rank * start.max(0.0), before_start);
        let (mut settled, mut mostly_settled, mut shortfall) = (horizon, horizon, 0.0);
        terms.pop()?.add_up(
            rank as usize,
            times.len(),
            &mut work,
            &mut |from, to, count: &Count| {
                let filled;
                (filled, shortfall) = count.mean_and_shortfall(rank);
                let (from, to) = (
                    times[from],
                    times.get(to).copied().unwrap_or(horizon.max(0.0)),
                );
                earned += filled * (to.min(0.0) - from.min(0.0));
                paid += shortfall * (to.max(0.0) - from.max(0.0));
                if shortfall <= tolerance::AGREEMENT {
                    settled = settled.min(from);
                }
                if shortfall <= tolerance::SELDOM {
                    mostly_settled = mostly_settled.min(from);
                }
                0
            },
        );
        (work > 0).then_some((
            Sweep {
                loss: paid - earned,
                settled,
                mostly_settled,
            },
            paid + earned,
            shortfall,
        ))
    }
}
