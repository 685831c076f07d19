//! The joint states seen so far, each with an interval around its optimal loss.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::fallback::Fallback;
use super::listing::listed_bound;
use crate::joint::{ActionValue, Decision, DecisionRule, Evaluator, Space, expected_losses};
use crate::limits::BYTES_PER_NODE;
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

pub(super) struct Node {
    joint: Arc<[u32]>,
    lower: f64,
    upper: f64,
    /// What reaches `upper`; `None` for the fallback.
    decision: Option<Decision>,
    /// Where the outcomes of that begin in `Graph::children`.
    children: u32,
    /// The branches that could still beat `upper`, the most promising last.
    branches: Vec<Branch>,
}

/// The children that some nodes are about to get.
#[derive(Default)]
pub(super) struct Growth {
    /// The joint states that are new, in the order of the numbers that they will have.
    pub(super) joints: Vec<Arc<[u32]>>,
    ids: FxHashMap<Arc<[u32]>, u32>,
    /// Each node, and where its children begin.
    parents: Vec<(u32, usize)>,
    children: Vec<(u32, f64)>,
}

impl Growth {
    pub(super) fn is_empty(&self) -> bool {
        self.parents.is_empty()
    }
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
    /// `size` is about that of the result.
    pub(super) fn new(fallback: Fallback, scale: Scale, size: f64) -> Self {
        let noise = scale.noise(size) / 10.0;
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
    pub(super) fn evaluate(
        &self,
        evaluator: &mut Evaluator<'_>,
        shared: &Arc<[u32]>,
    ) -> Option<Node> {
        let mut joint = shared.to_vec();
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
        // Ties go to the cheaper step and then the better index, so that rounding does not decide
        // them. Where all steps start from one bound, the index says more.
        let cost = |own: &ActionValue| match evaluator.is_laminar() {
            true => evaluator.space.local(own.local).inspections[own.inspection as usize].cost,
            false => 0.0,
        };
        for tied in actions.chunk_by_mut(|a, b| b.loss - a.loss <= self.noise) {
            tied.sort_by_key(|own| (own.local, own.inspection));
            tied.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
        }
        let branches = actions.iter().rev().map(|action| Branch {
            loss: action.loss,
            local: action.local,
            inspection: action.inspection,
            children: UNEXPANDED,
        });
        let lower = actions.first().map_or(upper, |best| best.loss);
        (!std::mem::take(&mut evaluator.has_guessed)).then(|| Node {
            joint: shared.clone(),
            lower,
            upper,
            decision,
            children: UNEXPANDED,
            branches: branches.collect(),
        })
    }

    pub(super) fn insert(&mut self, node: Node) {
        self.bytes += BYTES_PER_NODE + size_of_val(&*node.joint) + size_of_val(&*node.branches);
        self.ids.insert(node.joint.clone(), self.nodes.len() as u32);
        self.nodes.push(node);
    }

    /// Adds to `growth` the children of the node's most promising branch, if it has none yet.
    pub(super) fn plan_children(
        &self,
        evaluator: &mut Evaluator<'_>,
        id: u32,
        growth: &mut Growth,
    ) {
        let node = &self.nodes[id as usize];
        let Some(branch) = node
            .branches
            .last()
            .filter(|own| own.children == UNEXPANDED)
        else {
            return;
        };
        let (first, local) = (growth.children.len(), evaluator.space.local(branch.local));
        for &(to, chance) in &local.inspections[branch.inspection as usize].outcomes {
            let next = evaluator.moved(&node.joint, branch.local, to);
            let known = self
                .ids
                .get(&next[..])
                .or_else(|| growth.ids.get(&next[..]));
            let child = known.copied().unwrap_or_else(|| {
                let (child, next) = ((self.len() + growth.joints.len()) as u32, Arc::from(next));
                growth.ids.insert(Arc::clone(&next), child);
                growth.joints.push(next);
                child
            });
            match growth.children[first..].last_mut() {
                Some(last) if last.0 == child => last.1 += chance,
                _ => growth.children.push((child, chance)),
            }
        }
        growth.children.push((0, 0.0));
        growth.parents.push((id, first));
    }

    /// `nodes` are those of the new joint states. `None` if the graph cannot number so much.
    pub(super) fn grow(&mut self, growth: Growth, nodes: Vec<Node>) -> Option<()> {
        let first = self.children.len();
        u32::try_from(first + growth.children.len() + 1).ok()?;
        nodes.into_iter().for_each(|node| self.insert(node));
        self.bytes += 2 * size_of_val(&*growth.children);
        self.children.extend(growth.children);
        for (id, offset) in growth.parents {
            self.nodes[id as usize].branches.last_mut()?.children = (first + offset) as u32;
        }
        Some(())
    }

    /// What its decisions lose from the root, if the fallback loses what it is said to.
    ///
    /// A node's upper end may be older than those of its children, so this can be lower.
    pub(super) fn policy_loss(&self, space: &Space) -> f64 {
        let stage = |id: usize| {
            let node = &self.nodes[id];
            let paid = match node.decision {
                Some(Decision::Inspect(local, own)) => {
                    space.local(local).inspections[own as usize].cost
                }
                Some(Decision::Stop) | None => node.upper,
            };
            let next = self.children_at(node.children);
            (paid, next.map(|(child, chance)| (child as usize, chance)))
        };
        expected_losses(self.len(), 0, stage)[0]
    }

    fn children_at(&self, first: u32) -> impl Iterator<Item = (u32, f64)> + use<'_> {
        self.children
            .get(first as usize..)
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
            .flat_map(|branch| self.children_at(branch.children))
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
            let (lower, upper) = self.children_at(branch.children).fold(
                (cost, cost),
                |(lower, upper), (child, chance)| {
                    (
                        lower + chance * self.nodes[child as usize].lower,
                        upper + chance * self.nodes[child as usize].upper,
                    )
                },
            );
            let (decision, raised) = (
                Decision::Inspect(branch.local, branch.inspection),
                lower > branch.loss + self.noise,
            );
            let children = branch.children;
            let node = &mut self.nodes[id as usize];
            if upper < node.upper - self.noise
                || (upper < node.upper && node.decision == Some(decision))
            {
                node.children = children;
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
    let bound = listed_bound(evaluator, joint)?;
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

/// Once the fallback has taken over it plays to the end, so that its loss is the one that is known.
impl DecisionRule for Graph {
    fn decide(
        &self,
        evaluator: &mut Evaluator<'_>,
        joint: &[u32],
        _: f64,
        is_astray: &mut bool,
    ) -> Decision {
        let node = (!*is_astray).then(|| self.ids.get(joint)).flatten();
        let known = node.and_then(|&id| self.nodes[id as usize].decision);
        *is_astray = known.is_none();
        known.unwrap_or_else(|| self.fallback.decide(evaluator, joint))
    }
}
