//! The order in which the graph grows.
//!
//! Each pass follows the most promising policy, depth first, wherever a state's gap times the
//! chance of reaching it passes a threshold. The threshold falls when a pass changes nothing, so
//! likely states are settled first. States are taken in waves of a fixed size, so that all threads
//! have work and their number changes no result.

use std::sync::Arc;

use super::fallback::Fallback;
use super::graph::{Graph, Growth, Node};
use super::{Limits, Status};
use crate::adaptive::Adaptive;
use crate::joint::{Evaluator, JointPlayer, Pool, Space};
use crate::limits::{MOST_UNCERTAIN, WAVE, WORK_PER_NODE, WORK_PER_VISIT};
use crate::player::Kind;
use crate::scale::Scale;
use crate::{Error, Plan, Planner, Player};

const ROOT: u32 = 0;

enum Task {
    /// Nodes, each with the chance of reaching it.
    Enter(Vec<(u32, f64)>),
    Leave(Vec<(u32, f64)>),
}

/// When a search gives up or is content, apart from the planner's deadline.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    pub(crate) limits: Limits,
    pub(crate) numbers: usize,
    pub(crate) work: usize,
}

/// The joint states that a search has seen, and the best policy among them.
pub(crate) struct Searched {
    space: Space,
    graph: Graph,
    /// The least and the greatest that the optimal loss can be, by this search alone.
    pub(crate) losses: (f64, f64),
    pub(crate) status: Status,
}

impl Searched {
    /// Searches until the root's interval, joined with the `known` one, is within the gap, or a limit
    /// is reached. `None` if it cannot begin.
    pub(crate) fn new(
        tuned: &Plan<'_>,
        known: (f64, f64),
        budget: Budget,
        planner: &Planner,
    ) -> Result<Option<Self>, Error> {
        let (instance, surrogates) = (tuned.instance(), tuned.surrogates());
        let models = instance.models().iter().zip(surrogates);
        let uncertain =
            models.filter(|own| own.1.losses().atoms().len() > 1 || own.0.has_choices());
        if instance.constraint().is_relaxed() && uncertain.count() > MOST_UNCERTAIN {
            return Ok(None);
        }
        let (everyone, limits) = (
            Vec::from_iter(0..surrogates.len()),
            (usize::MAX, budget.numbers),
        );
        let Some(space) = Space::new(instance, surrogates, &everyone, limits, planner) else {
            return Ok(None);
        };
        let Some(fallback) = Fallback::new(&space, &tuned.policy.committed, planner)? else {
            return Ok(None);
        };
        let mut search = Search {
            graph: Graph::new(
                fallback,
                tuned.scale(),
                tuned
                    .value()
                    .value
                    .abs()
                    .min(tuned.bound.estimate.value.abs()),
            ),
            pool: Pool::new(&space),
            visited: Vec::new(),
            work: 0,
            evaluations: (0, 0),
            budget,
            planner,
        };
        let status = search
            .run(known, tuned.scale())
            .err()
            .unwrap_or(Status::Optimal);
        search.pool.check()?;
        let graph = search.graph;
        Ok(graph.root_interval().map(|losses| Self {
            space,
            graph,
            losses,
            status,
        }))
    }

    pub(crate) fn states(&self) -> usize {
        self.graph.len()
    }

    /// The expected loss of its policy, if that is known. Outside laminar matroids the fallback's
    /// is only bounded, so the search must have closed.
    pub(crate) fn policy_loss(&self) -> Option<f64> {
        let is_laminar = self.space.instance.constraint().as_laminar().is_some();
        (is_laminar || self.status == Status::Optimal).then(|| self.graph.policy_loss(&self.space))
    }
}

impl Adaptive for Searched {
    fn player(&self) -> Player<'_> {
        Player(Kind::Joint(Box::new(JointPlayer::new(
            &self.space,
            &self.graph,
        ))))
    }

    fn work_per_trial(&self) -> usize {
        let (constraint, members) = (self.space.instance.constraint(), self.space.members.len());
        match constraint.as_laminar() {
            Some(_) => 20 * members * members.min(100),
            None => 10 * constraint.work_per_run() * members.min(MOST_UNCERTAIN),
        }
    }
}

struct Search<'a> {
    graph: Graph,
    pool: Pool<'a>,
    /// The last pass that entered each node.
    visited: Vec<u64>,
    work: usize,
    /// How many there were, and their work.
    evaluations: (usize, usize),
    budget: Budget,
    planner: &'a Planner,
}

impl Search<'_> {
    fn run(&mut self, known: (f64, f64), scale: Scale) -> Result<(), Status> {
        let mut start = self.pool.own.space.starts();
        self.pool.own.canonicalize(&mut start);
        let root = self.evaluate(&[start.into()])?;
        root.into_iter().for_each(|node| self.graph.insert(node));
        let mut threshold = self.graph.gap(ROOT) / 2.0;
        for pass in 1.. {
            let (lower, upper) = self.graph.root_interval().unwrap_or(known);
            if self
                .budget
                .limits
                .is_met(scale, (lower.max(known.0), upper.min(known.1)))
            {
                break;
            }
            self.check_limits()?;
            if !self.pass(pass, threshold)? {
                threshold /= 4.0;
            }
        }
        Ok(())
    }

    fn check_limits(&self) -> Result<(), Status> {
        if self.graph.bytes > self.budget.limits.memory {
            Err(Status::MemoryLimit)
        } else if self.work > self.budget.work || self.planner.must_end() {
            Err(Status::TimeLimit)
        } else {
            Ok(())
        }
    }

    /// Says whether anything changed. After a limit, it still brings the root up to date.
    fn pass(&mut self, pass: u64, threshold: f64) -> Result<bool, Status> {
        let (mut tasks, mut changed, mut within) =
            (vec![Task::Enter(vec![(ROOT, 1.0)])], false, Ok(()));
        while let Some(task) = tasks.pop() {
            let mut wave = match task {
                Task::Enter(_) if within.is_err() => continue,
                Task::Enter(wave) => wave,
                Task::Leave(wave) => {
                    changed |= self.back_up(&wave);
                    continue;
                }
            };
            self.visited.resize(self.graph.len(), 0);
            wave.retain(|&(id, _)| std::mem::replace(&mut self.visited[id as usize], pass) != pass);
            changed |= self.back_up(&wave);
            match self.expand(&wave) {
                Ok(has_grown) => changed |= has_grown,
                Err(status) => within = Err(status),
            }
            let graph = &self.graph;
            let children = wave.iter().flat_map(|&(id, reach)| {
                graph
                    .best_children(id)
                    .map(move |(child, chance)| (child, reach * chance))
            });
            let open: Vec<_> = children
                .filter(|&(id, reach)| graph.gap(id) * reach > threshold)
                .collect();
            tasks.push(Task::Leave(wave));
            tasks.extend(open.chunks(WAVE / 4).map(|wave| Task::Enter(wave.to_vec())));
        }
        within.map(|()| changed)
    }

    fn back_up(&mut self, wave: &[(u32, f64)]) -> bool {
        self.work += WORK_PER_VISIT * wave.len();
        let changes = wave
            .iter()
            .map(|&(id, _)| self.graph.back_up(&self.pool.own, id));
        changes.fold(false, |any, own| any | own)
    }

    /// Gives the nodes the children that they lack, and says whether they lacked any.
    fn expand(&mut self, wave: &[(u32, f64)]) -> Result<bool, Status> {
        let (mut rest, mut has_grown) = (wave, false);
        while !rest.is_empty() {
            let (mut growth, mut taken) = (Growth::default(), 0);
            while taken < rest.len() && growth.joints.len() < self.affordable() {
                self.graph
                    .plan_children(&mut self.pool.own, rest[taken].0, &mut growth);
                taken += 1;
            }
            if !growth.is_empty() {
                self.check_limits()?;
                let nodes = self.evaluate(&growth.joints)?;
                self.graph.grow(growth, nodes).ok_or(Status::TooLarge)?;
                has_grown = true;
                self.back_up(&rest[..taken]);
            }
            rest = &rest[taken..];
        }
        Ok(has_grown)
    }

    /// How many states to evaluate between two looks at the limits.
    fn affordable(&self) -> usize {
        const WORK_BETWEEN_LOOKS: usize = 50_000_000;
        let (count, work) = self.evaluations;
        (WORK_BETWEEN_LOOKS / (1 + work / count.max(1))).clamp(2, 2 * WAVE)
    }

    fn evaluate(&mut self, joints: &[Arc<[u32]>]) -> Result<Vec<Node>, Status> {
        let mut nodes = Vec::with_capacity(joints.len());
        for (number, joints) in joints.chunks(2 * self.affordable()).enumerate() {
            if number > 0 {
                self.check_limits()?;
            }
            let evaluate = |evaluator: &mut Evaluator<'_>, joint: &Arc<[u32]>| {
                let before = evaluator.work;
                let node = self.graph.evaluate(evaluator, joint);
                (node, evaluator.work - before + WORK_PER_NODE)
            };
            for (node, work) in self.pool.map(joints, evaluate) {
                self.work = self.work.saturating_add(work);
                self.evaluations = (self.evaluations.0 + 1, self.evaluations.1 + work);
                nodes.push(node.ok_or(Status::TooLarge)?);
            }
        }
        Ok(nodes)
    }
}
