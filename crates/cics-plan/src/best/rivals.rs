//! The policies that may beat the tuned one, each within its share of the work.

use std::sync::Arc;

use cics_core::Estimate;
use cics_matroid::Sampling;
use cics_problems::Model;

use super::Winner;
use crate::adaptive::Adaptive;
use crate::arms::ArmLookahead;
use crate::committed::affordable_trials;
use crate::exact::Searched;
use crate::limits::best::{
    ARM_NUMBERS, CAUTIONS, FIRST_SAMPLE_SHARE, LOOKAHEAD_WORK, MOST_LINKS, MOST_NUMBERS,
    OPTIMISTIC_WORK, PATIENCES,
};
use crate::limits::{self, FEWEST_TRIALS};
use crate::lookahead::{Allowance, Lookahead};
use crate::optimistic::{Courses, Manner, Optimistic};
use crate::{Error, Plan, Status};

/// A policy with a value that nothing was chosen by.
pub(super) struct Valued {
    pub(super) name: Winner,
    pub(super) loss: Estimate,
    pub(super) policy: Box<dyn Adaptive>,
}

/// A policy with a first estimate of its loss.
pub(super) struct Rival {
    pub(super) loss: Estimate,
    afresh: Box<dyn FnOnce() -> Result<Option<Valued>, Error>>,
}

impl Rival {
    /// `value` is asked again only if the first `loss` was sampled.
    fn new<P: Adaptive + 'static>(
        name: Winner,
        loss: Estimate,
        mut policy: P,
        value: impl FnOnce(&mut P) -> Result<Option<Estimate>, Error> + 'static,
    ) -> Self {
        let afresh = move || {
            let fresh = if loss.is_exact() {
                Some(loss)
            } else {
                value(&mut policy)?
            };
            Ok(fresh.map(|loss| Valued {
                name,
                loss,
                policy: Box::new(policy),
            }))
        };
        Self {
            loss,
            afresh: Box::new(afresh),
        }
    }

    pub(super) fn searched(searched: Searched) -> Option<Self> {
        let name = if searched.status == Status::Optimal {
            Winner::Exact
        } else {
            Winner::Search
        };
        let loss = Estimate::exact(searched.policy_loss()?);
        Some(Self::new(name, loss, searched, |_| Ok(None)))
    }

    pub(super) fn valued_afresh(self) -> Result<Option<Valued>, Error> {
        (self.afresh)()
    }
}

pub(super) struct Setting<'a> {
    pub(super) plan: &'a Plan<'a>,
    /// That of the plan's bound.
    pub(super) sampling: Sampling,
}

/// An instance that is too large for a rival just goes without it.
fn unless_too_large<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Ok(found) => Ok(Some(found)),
        Err(Error::TooLargeForLookahead { .. } | Error::Alternative { .. }) => Ok(None),
        Err(error) => Err(error),
    }
}

impl Setting<'_> {
    /// Those of the first sample and of the fresh one. Both are apart from a simulation's.
    fn seeds(&self) -> (u64, u64) {
        let seed = self.plan.planner.seed;
        (seed ^ 0xF1257, !seed)
    }

    /// On exact curves if they can be afforded, and else on a grid of offers.
    pub(super) fn lookahead(&self) -> Result<Option<Rival>, Error> {
        let instance = self.plan.instance();
        if ArmLookahead::suits(instance) {
            return self.lookahead_on_a_grid();
        }
        // A scale has too many states for a table of them all.
        let is_scale = |model: &Model| matches!(model, Model::WeighingScale(_));
        let suits_a_grid =
            instance.constraint().as_laminar().is_some() && !instance.models().iter().any(is_scale);
        match self.lookahead_on_curves()? {
            None if suits_a_grid => self.lookahead_on_a_grid(),
            found => Ok(found),
        }
    }

    fn lookahead_on_a_grid(&self) -> Result<Option<Rival>, Error> {
        let (plan, planner, (first, fresh)) = (self.plan, &self.plan.planner, self.seeds());
        let (instance, work) = (plan.instance(), planner.allowing(LOOKAHEAD_WORK));
        let numbers = planner.room(ARM_NUMBERS).min(limits::arms::MOST_NUMBERS);
        let limits = (numbers, work / FIRST_SAMPLE_SHARE, work / FEWEST_TRIALS / 2);
        let found = ArmLookahead::new(instance, plan.surrogates(), planner, limits, first);
        let sign = instance.objective().signed(1.0);
        let again = move |own: &mut ArmLookahead| {
            Ok(own
                .appraise(work / 2, fresh)
                .map(|()| own.value.scaled(sign)))
        };
        let rival =
            |own: ArmLookahead| Rival::new(Winner::Lookahead, own.value.scaled(sign), own, again);
        Ok(unless_too_large(found)?.map(rival))
    }

    fn lookahead_on_curves(&self) -> Result<Option<Rival>, Error> {
        let (plan, planner, (first, fresh)) = (self.plan, &self.plan.planner, self.seeds());
        let (instance, work) = (plan.instance(), planner.allowing(LOOKAHEAD_WORK));
        let allowance = Allowance {
            numbers: planner.room(MOST_NUMBERS).min(limits::MOST_NUMBERS),
            decision: work / FIRST_SAMPLE_SHARE / FEWEST_TRIALS,
            play: work / FEWEST_TRIALS / 2,
            graph: work / 2,
            sampling: work,
        };
        let found = Lookahead::new(
            instance,
            plan.surrogates(),
            &plan.policy.committed,
            planner,
            allowance,
        );
        let found = unless_too_large(found)?;
        let Some(mut lookahead) = found.filter(|own| own.work_per_trial() <= allowance.play) else {
            return Ok(None);
        };
        let trials = |work| affordable_trials(work, lookahead.work_per_trial());
        let (few, many) = (trials(work / FIRST_SAMPLE_SHARE), trials(work));
        let again = move |own: &mut Lookahead| Ok(own.sample_regrets(many, fresh));
        let loss = lookahead.loss(few, first)?;
        Ok(loss.map(|loss| Rival::new(Winner::Lookahead, loss, lookahead, again)))
    }

    /// The best of a few degrees of caution, on common draws.
    pub(super) fn optimistic(&self) -> Result<Option<Rival>, Error> {
        let (plan, planner, (first, fresh)) = (self.plan, &self.plan.planner, self.seeds());
        let (instance, committed) = (plan.instance(), &plan.policy.committed);
        let links = committed
            .lotteries
            .iter()
            .map(|own| 1 + own.members()[0].1.links().len());
        if instance.constraint().is_matroid() || links.sum::<usize>() > planner.room(MOST_LINKS) {
            return Ok(None);
        }
        let courses = Arc::new(Courses::new(instance, committed, self.sampling)?);
        let work = planner.allowing(OPTIMISTIC_WORK);
        let try_out = |caution, patience| -> Result<_, Error> {
            let mut policy = Optimistic::new(&courses, Manner { caution, patience })?;
            let regret = policy.regret(work / FIRST_SAMPLE_SHARE, first, planner)?;
            Ok(regret.map(|regret| (regret, policy, patience)))
        };
        let mut affordable = PATIENCES
            .into_iter()
            .filter_map(|own| try_out(0.0, own).transpose());
        let Some((mut regret, mut policy, patience)) = affordable.next().transpose()? else {
            return Ok(None);
        };
        for caution in CAUTIONS {
            match try_out(caution, patience)?.filter(|own| own.0.value < regret.value) {
                Some(better) => (regret, policy, _) = better,
                None => break,
            }
        }
        let (surrogates, constraint) = (courses.surrogates(), instance.constraint());
        let bound = match surrogates.iter().copied().eq(plan.surrogates()) {
            true => plan.bound,
            false => constraint.expected_best(&surrogates, self.sampling)?,
        };
        let bound = bound.estimate.scaled(instance.objective().signed(1.0));
        let loss = move |regret: Estimate| {
            Estimate::new(
                bound.value + regret.value,
                bound.stderr.hypot(regret.stderr),
            )
        };
        let planner = planner.clone();
        let again = move |own: &mut Optimistic| Ok(own.regret(work, fresh, &planner)?.map(loss));
        Ok(Some(Rival::new(
            Winner::Optimistic,
            loss(regret),
            policy,
            again,
        )))
    }
}
