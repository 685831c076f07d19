//! The joint states seen so far, each with an interval around its optimal loss.

use std::sync::Arc;

use cics_matroid::Sampling;
use rustc_hash::FxHashMap;

use super::fallback::Fallback;
use crate::joint::{ActionValue, Decision, DecisionRule, Evaluator};
use crate::limits::{BYTES_PER_NODE, MOST_LISTED};
use crate::scale::Scale;

const UNEXPANDED: u32 = u32::MAX;

/// An inspection that may be optimal.
struct Branch {
    /// A lower bound on the loss of taking it.
    loss: f64,
    local: u32,
    inspection: u32,
    /// Where its outcomes begin in `Graph::children`.
    children: u32,
}

struct Node {
    joint: Arc<[u32]>,
    lower: f64,
    upper: f64,
    /// What reaches `upper`; `None` for the fallback.
    decision: Option<Decision>,
    /// The branches that could still beat `upper`, the most promising last.
    branches: Vec<Branch>,
}

pub(super) struct Graph {
    nodes: Vec<Node>,
    ids: FxHashMap<Arc<[u32]>, u32>,
    /// Next nodes with their probabilities. Each branch's are ended by one of probability 0.
    children: Vec<(u32, f64)>,
    fallback: Fallback,
    /// Losses this close are equal.
    noise: f64,
    pub(super) bytes: usize,
}

impl Graph {
    pub(super) fn new(fallback: Fallback, scale: Scale, losses: (f64, f64)) -> Self {
        let noise = scale.noise(losses.0.abs().min(losses.1.abs())) / 10.0;
        Self {
            nodes: Vec::new(),
            ids: FxHashMap::default(),
            children: Vec::new(),
            fallback,
            noise,
            bytes: 0,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn root_interval(&self) -> Option<(f64, f64)> {
        self.nodes.first().map(|root| (root.lower, root.upper))
    }

    pub(super) fn gap(&self, id: u32) -> f64 {
        self.nodes[id as usize].upper - self.nodes[id as usize].lower
    }

    /// The node of a canonical joint state. `None` if it is too large to evaluate.
    pub(super) fn node(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        mut joint: Vec<u32>,
    ) -> Option<u32> {
        if let Some(&id) = self.ids.get(&joint[..]) {
            return Some(id);
        }
        let horizon = evaluator.canonicalize(&mut joint);
        let stop = evaluator.stop(&joint).map_or(f64::INFINITY, |stop| stop.0);
        let (mut lower, mut upper, mut decision, mut actions) =
            (stop, stop, Some(Decision::Stop), Vec::new());
        if joint
            .iter()
            .any(|&id| !evaluator.space.local(id).is_final())
        {
            (lower, actions) = if evaluator.is_laminar() {
                evaluator.laminar_action_values(&joint, horizon)?
            } else {
                general_action_values(evaluator, &joint)?
            };
        }
        if lower < stop - self.noise {
            let fallback = self.fallback.loss(evaluator, &joint, horizon)?;
            if fallback < stop {
                (upper, decision) = (fallback, None);
            }
        }
        actions.retain(|action| action.loss < upper - self.noise);
        actions.sort_by(|a, b| a.loss.total_cmp(&b.loss));
        let branches = actions.iter().rev().map(|action| Branch {
            loss: action.loss,
            local: action.local,
            inspection: action.inspection,
            children: UNEXPANDED,
        });
        let lower = actions.first().map_or(upper, |best| best.loss);
        let (id, joint) = (self.nodes.len() as u32, Arc::<[u32]>::from(joint));
        self.bytes += BYTES_PER_NODE + size_of_val(&*joint) + actions.len() * size_of::<Branch>();
        self.ids.insert(joint.clone(), id);
        self.nodes.push(Node {
            joint,
            lower,
            upper,
            decision,
            branches: branches.collect(),
        });
        Some(id)
    }

    /// Makes the children of the node's most promising branch, if it has none yet. `None` if one is
    /// too large.
    pub(super) fn expand(&mut self, evaluator: &mut Evaluator<'_>, id: u32) -> Option<()> {
        let node = &self.nodes[id as usize];
        let Some(&Branch {
            local,
            inspection,
            children: UNEXPANDED,
            ..
        }) = node.branches.last()
        else {
            return Some(());
        };
        let (joint, first) = (node.joint.clone(), self.children.len());
        for &(to, chance) in &evaluator.space.local(local).inspections[inspection as usize].outcomes
        {
            let next = evaluator.moved(&joint, local, to);
            let child = self.node(evaluator, next)?;
            match self.children[first..].last_mut() {
                Some(last) if last.0 == child => last.1 += chance,
                _ => self.children.push((child, chance)),
            }
        }
        self.children.push((0, 0.0));
        self.bytes += 2 * size_of_val(&self.children[first..]);
        self.nodes[id as usize].branches.last_mut()?.children = u32::try_from(first).ok()?;
        Some(())
    }

    fn children_of(&self, branch: &Branch) -> impl Iterator<Item = (u32, f64)> + use<'_> {
        self.children
            .get(branch.children as usize..)
            .unwrap_or_default()
            .iter()
            .copied()
            .take_while(|child| child.1 > 0.0)
    }

    /// The children of the node's most promising branch.
    pub(super) fn best_children(&self, id: u32) -> impl Iterator<Item = (u32, f64)> {
        self.nodes[id as usize]
            .branches
            .last()
            .into_iter()
            .flat_map(|branch| self.children_of(branch))
    }

    /// Recomputes the node's interval from its children's, until its most promising branch is up to
    /// date.
    ///
    /// Returns whether anything changed.
    pub(super) fn back_up(&mut self, evaluator: &Evaluator<'_>, id: u32) -> bool {
        let mut changed = false;
        while let Some(branch) = self.nodes[id as usize]
            .branches
            .last()
            .filter(|branch| branch.children != UNEXPANDED)
        {
            let cost =
                evaluator.space.local(branch.local).inspections[branch.inspection as usize].cost;
            let (lower, upper) =
                self.children_of(branch)
                    .fold((cost, cost), |(lower, upper), (child, chance)| {
                        (
                            lower + chance * self.nodes[child as usize].lower,
                            upper + chance * self.nodes[child as usize].upper,
                        )
                    });
            let (decision, raised) = (
                Decision::Inspect(branch.local, branch.inspection),
                lower > branch.loss,
            );
            let node = &mut self.nodes[id as usize];
            if upper < node.upper {
                (node.upper, node.decision, changed) = (upper, Some(decision), true);
            }
            let Some(branch) = node.branches.pop_if(|_| raised) else {
                break;
            };
            let position = node.branches.partition_point(|other| other.loss >= lower);
            node.branches.insert(
                position,
                Branch {
                    loss: lower,
                    ..branch
                },
            );
            changed = true;
        }
        let node = &mut self.nodes[id as usize];
        let hopeless = node
            .branches
            .partition_point(|branch| branch.loss >= node.upper - self.noise);
        node.branches.drain(..hopeless);
        node.lower = node.branches.last().map_or(node.upper, |best| best.loss);
        if node.branches.is_empty() {
            self.bytes -= std::mem::take(&mut node.branches).capacity() * size_of::<Branch>();
        }
        changed || hopeless > 0
    }
}

/// Without entry prices, every inspection starts from the bound of the state itself.
fn general_action_values(
    evaluator: &mut Evaluator<'_>,
    joint: &[u32],
) -> Option<(f64, Vec<ActionValue>)> {
    let space = evaluator.space;
    let listed = (evaluator.outcomes(joint) <= MOST_LISTED)
        .then(|| evaluator.general_bound(joint, Sampling::default()));
    let bound = match listed.flatten() {
        Some((bound, true)) => bound,
        _ => evaluator.select(joint, |id| space.local(id).index())?.0,
    };
    let mut locals = joint.to_vec();
    locals.sort_unstable();
    let actions = locals.into_iter().flat_map(|local| {
        (0..space.local(local).inspections.len() as u32).map(move |inspection| ActionValue {
            local,
            inspection,
            loss: bound,
        })
    });
    Some((bound, actions.collect()))
}

impl DecisionRule for Graph {
    fn decide(&self, evaluator: &mut Evaluator<'_>, joint: &[u32], _: f64) -> Decision {
        let known = self
            .ids
            .get(joint)
            .and_then(|&id| self.nodes[id as usize].decision);
        known.unwrap_or_else(|| self.fallback.decide(evaluator, joint))
    }
}
