//! The policy that takes the step with the least cost plus expected bound.

#[cfg(test)]
mod tests;
mod tilt;
mod value;

use std::sync::{PoisonError, RwLock};

use cics_core::Surrogate;
use cics_matroid::{Constraint, Frugal, Independence, Sampling};
use cics_problems::Instance;
use rustc_hash::FxHashMap;

use crate::adaptive::Adaptive;
use crate::committed::Committed;
use crate::joint::{ActionValue, Decision, DecisionRule, Evaluator, JointPlayer, Space};
use crate::limits::{
    FEW_STATES, FEWEST_TRIALS, GRAPH_WORK, MOST_CACHED_LOCAL_STATES, MOST_CONSIDERED,
    MOST_CONTENDERS, MOST_CUTS, MOST_NUMBERS, MOST_UNDER_OTHER_MATROIDS, RUNS_PER_BOUND,
    SAMPLING_WORK,
};
use crate::player::Kind;
use crate::scale::Scale;
use crate::{Error, Planner, Player, tuned};

#[derive(Clone, Copy)]
struct Choice {
    decision: Decision,
    /// The state's bound, and the decision's cost plus the bound after it. Their difference is its
    /// regret.
    losses: Option<(f64, f64)>,
    work: usize,
}

/// What a lookahead policy may take.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    pub(crate) numbers: usize,
    /// The work of one decision, and of one play that is only measured.
    pub(crate) decision: usize,
    pub(crate) play: usize,
    /// That of following its whole graph, and else of sampling it.
    pub(crate) graph: usize,
    pub(crate) sampling: usize,
}

impl Allowance {
    pub(crate) const FULL: Self = Self {
        numbers: MOST_NUMBERS,
        decision: usize::MAX,
        play: SAMPLING_WORK / FEWEST_TRIALS,
        graph: GRAPH_WORK,
        sampling: SAMPLING_WORK,
    };
}

#[derive(Default)]
struct Cache {
    choices: FxHashMap<Box<[u32]>, Choice>,
    locals: usize,
}

pub(crate) struct Lookahead {
    space: Space,
    scale: Scale,
    sampling: Sampling,
    planner: Planner,
    allowance: Allowance,
    cache: RwLock<Cache>,
    /// The expected loss, if the whole decision graph was followed.
    exact_loss: Option<f64>,
    work_per_decision: usize,
    /// As a few plays have taken, which is far more than expected if the MDPs are deep.
    work_per_play: usize,
}

/// Refuses more `contenders` than lookahead can take under `constraint`.
pub(crate) fn check_size(constraint: &Constraint, contenders: usize) -> Result<(), Error> {
    let refuse = |what, limit| Error::TooLargeForLookahead { what, limit };
    if contenders > MOST_CONTENDERS {
        return Err(refuse(
            "alternatives that could be selected",
            MOST_CONTENDERS,
        ));
    } else if constraint.is_relaxed() {
        return Err(refuse("alternatives outside matroids", 20));
    } else if constraint.as_laminar().is_none() && contenders > MOST_UNDER_OTHER_MATROIDS {
        return Err(refuse(
            "alternatives under this matroid",
            MOST_UNDER_OTHER_MATROIDS,
        ));
    }
    Ok(())
}

impl Lookahead {
    pub(crate) fn new(
        instance: &Instance,
        optimal: &[Surrogate],
        paper: &Committed,
        planner: &Planner,
        allowance: Allowance,
    ) -> Result<Self, Error> {
        let constraint = instance.constraint();
        let refuse = |what, limit| Error::TooLargeForLookahead { what, limit };
        let mut members: Vec<_> = (0..optimal.len()).collect();
        if let Some(matroid) = constraint.as_laminar() {
            let mixed = paper.surrogates();
            members = tuned::contenders(
                matroid,
                constraint.greedy_objective(),
                &members,
                optimal,
                &mixed.iter().map(|own| &**own).collect::<Vec<_>>(),
            )
            .0;
        }
        check_size(constraint, members.len())?;
        let too_many = || refuse("numbers in its tables", MOST_NUMBERS);
        let space = Space::new(
            instance,
            optimal,
            &members,
            (MOST_CUTS, allowance.numbers),
            planner,
        )
        .ok_or_else(too_many)?;
        let sampling =
            Sampling::seeded(planner.seed).with_work(RUNS_PER_BOUND * constraint.work_per_run());
        let mut lookahead = Self {
            space,
            scale: Scale::new(instance),
            sampling,
            planner: planner.clone(),
            allowance,
            cache: RwLock::default(),
            exact_loss: None,
            work_per_decision: 0,
            work_per_play: 0,
        };

        let (mut evaluator, mut start) =
            (Evaluator::new(&lookahead.space), lookahead.space.starts());
        let horizon = evaluator.canonicalize(&mut start);
        let fits = lookahead
            .action_values(&mut evaluator, &start, horizon)
            .is_some();
        evaluator.check()?;
        if !fits || evaluator.work > allowance.decision {
            return Err(too_many());
        }
        lookahead.work_per_decision = evaluator.work;
        lookahead.exact_loss = lookahead.follow_graph(FEW_STATES, allowance.graph / 20)?;
        if lookahead.exact_loss.is_none() {
            lookahead.work_per_play = lookahead.measure_plays();
        }
        Ok(lookahead)
    }
}

impl Adaptive for Lookahead {
    fn player(&self) -> Player<'_> {
        Player(Kind::Joint(Box::new(JointPlayer::new(&self.space, self))))
    }

    fn work_per_trial(&self) -> usize {
        let members = self.space.members.len();
        let steps = self
            .space
            .instance
            .constraint()
            .as_laminar()
            .map_or(members, |matroid| members.min(2 + 2 * matroid.rank()));
        match self.exact_loss {
            Some(_) => steps * 20 * members,
            None => (steps * self.work_per_decision).max(self.work_per_play),
        }
    }
}

impl Lookahead {
    /// The bound, and the action values.
    fn action_values(
        &self,
        evaluator: &mut Evaluator<'_>,
        joint: &[u32],
        horizon: f64,
    ) -> Option<(f64, Vec<ActionValue>)> {
        if evaluator.is_laminar() {
            return evaluator.laminar_action_values(joint, horizon);
        }
        let (mut actions, before) = (Vec::new(), evaluator.work);
        for local in self.considered(joint) {
            for (inspection, own) in (0..).zip(&self.space.local(local).inspections) {
                let mut loss = own.cost;
                for &(to, chance) in &own.outcomes {
                    if evaluator.work - before > self.allowance.decision {
                        return None;
                    }
                    let next = evaluator.moved(joint, local, to);
                    loss += chance * evaluator.general_bound(&next, self.sampling)?;
                }
                actions.push(ActionValue {
                    local,
                    inspection,
                    loss,
                });
            }
        }
        Some((evaluator.general_bound(joint, self.sampling)?, actions))
    }

    /// The local states whose inspections are considered. On a matroid, those that values in hand
    /// do not rule out.
    fn considered(&self, joint: &[u32]) -> Vec<u32> {
        let (constraint, mut locals) = (self.space.instance.constraint(), joint.to_vec());
        if constraint.is_matroid() {
            let mut in_hand = constraint.selector();
            locals.sort_unstable();
            locals.retain(|&id| {
                let local = self.space.local(id);
                let fits = in_hand.score(local.element, local.index()).is_some();
                if fits && local.is_final() {
                    in_hand.take(local.element, local.index());
                }
                fits && !local.is_final()
            });
            locals.truncate(MOST_CONSIDERED);
        }
        locals
    }

    /// Ties go to stopping, and then to the better index.
    fn choose(&self, evaluator: &mut Evaluator<'_>, joint: &[u32], horizon: f64) -> Choice {
        let before = evaluator.work;
        let stop = evaluator.stop(joint).map_or(f64::INFINITY, |stop| stop.0);
        let (bound, actions) = self.action_values(evaluator, joint, horizon).unzip();
        let actions = actions.unwrap_or_else(|| self.by_index(joint));
        let least = actions
            .iter()
            .map(|action| action.loss)
            .fold(stop, f64::min);
        let is_best = |loss: f64| loss < f64::INFINITY && loss - least <= self.scale.noise(least);
        let level = |action: &ActionValue| {
            (
                self.space.local(action.local).index(),
                self.space.local(action.local).inspections[action.inspection as usize].level,
            )
        };
        let tied = actions
            .iter()
            .filter(|action| !is_best(stop) && is_best(action.loss));
        let best = tied.reduce(|a, b| if level(b) < level(a) { b } else { a });
        let decision = best.map_or(Decision::Stop, |action| {
            Decision::Inspect(action.local, action.inspection)
        });
        Choice {
            decision,
            losses: bound.map(|bound| (bound, least)),
            work: evaluator.work - before,
        }
    }

    /// If a later state outgrows the tables, every inspection ties, so the best index goes first.
    fn by_index(&self, joint: &[u32]) -> Vec<ActionValue> {
        let inspections = |&local: &u32| {
            (0..self.space.local(local).inspections.len() as u32).map(move |inspection| {
                ActionValue {
                    local,
                    inspection,
                    loss: f64::MIN,
                }
            })
        };
        joint.iter().flat_map(inspections).collect()
    }

    fn recall(&self, evaluator: &mut Evaluator<'_>, joint: &[u32], horizon: f64) -> Choice {
        if let Some(&known) = self
            .cache
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .choices
            .get(joint)
        {
            return known;
        }
        let choice = self.choose(evaluator, joint, horizon);
        let mut cache = self.cache.write().unwrap_or_else(PoisonError::into_inner);
        if cache.locals < MOST_CACHED_LOCAL_STATES {
            cache.locals += joint.len() + 24;
            cache.choices.insert(joint.into(), choice);
        }
        choice
    }
}

impl DecisionRule for Lookahead {
    fn decide(
        &self,
        evaluator: &mut Evaluator<'_>,
        joint: &[u32],
        horizon: f64,
        _: &mut bool,
    ) -> Decision {
        self.recall(evaluator, joint, horizon).decision
    }
}
