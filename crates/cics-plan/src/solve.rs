//! Finding a policy and its certificate.

use cics_core::{Objective, Step, Surrogate, tolerance};
use cics_matroid::Sampling;
use cics_problems::{Instance, Model};

use crate::adaptive::Adaptive;
use crate::arms::ArmLookahead;
use crate::commitments::Commitments;
use crate::level::Levelled;
use crate::lookahead::{Allowance, Lookahead};
use crate::player::coins_for;
use crate::{Error, Method, Plan, Planner, kept};

/// Finds a policy for `instance`, and certifies it. `seed` decides whatever has to be sampled.
///
/// With a history, the plan made before it is kept unless a fresh one is known to be no worse. So
/// asking again after each step is worth what was first stated, or more.
///
/// ```
/// use cics_core::{Action, Step};
/// use cics_plan::{Method, solve};
///
/// # use cics_core::{Distribution, Objective};
/// # use cics_matroid::{Constraint, Laminar};
/// # use cics_problems::{Instance, Model, OptionalInspection};
/// # let value = Distribution::new([(0.0, 0.5), (10.0, 0.5)])?;
/// # let site = Model::OptionalInspection(OptionalInspection::new(1.0, value)?);
/// # let choose_one = Constraint::laminar(Objective::Minimize, Laminar::uniform(2, 1));
/// # let instance = Instance::new(["a", "b"].map(|name| (name.into(), site.clone())), choose_one)?;
/// // One of two sites, each of which costs 0 or 10. A survey costs 1, and may be skipped.
/// let plan = solve(&instance, Method::Tuned, 1)?;
/// assert_eq!(plan.value().value, 3.5);
/// assert!(matches!(plan.first_step()?, Step::Act(_, Action(0))));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If an alternative has a bad number or passes a size limit, a matroid, constraint or frugal
/// algorithm of your own is seen to break its rules, or the instance is too large for
/// [`Method::Lookahead`].
pub fn solve(instance: &Instance, method: Method, seed: u64) -> Result<Plan<'_>, Error> {
    Planner::new(method, seed).solve(instance)
}

/// The [first step](Plan::first_step) of what [`solve`] gives. With a shared level it is far
/// quicker, since the step does not need the policy's value.
///
/// ```
/// let instance = cics_problems::Instance::from_json(cics_problems::EXAMPLES[0].json)?;
/// let plan = cics_plan::solve(&instance, Default::default(), 1)?;
/// assert_eq!(cics_plan::next_step(&instance, Default::default(), 1)?, plan.first_step()?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`solve`].
pub fn next_step(instance: &Instance, method: Method, seed: u64) -> Result<Step, Error> {
    let Some(level) = instance.shared_level() else {
        return solve(instance, method, seed)?.first_step();
    };
    let levelled = Levelled::new(
        instance,
        level,
        &Commitments::published(instance, &Planner::new(method, seed))?.0,
    );
    Ok(levelled.player().first_step(coins_for(instance, seed)))
}

/// How much a plan owes to those made earlier in the history.
#[derive(Clone, Copy)]
pub(crate) enum Past<'a> {
    Ignored,
    Retraced,
    /// Retraced from these commitments on.
    From(&'a Commitments),
}

/// For [`Method::Best`], this is the tuned plan that it starts from.
pub(crate) fn plan(
    instance: &Instance,
    planner: &Planner,
    past: Past<'_>,
) -> Result<Plan<'static>, Error> {
    cics_sim::ensure_threads();
    let (constraint, method, seed) = (instance.constraint(), planner.method, planner.seed);
    constraint.check()?;
    if method == Method::Lookahead && ArmLookahead::suits(instance) {
        return ArmLookahead::plan(instance, planner);
    }
    let (surrogates, mut policy) = Commitments::published(instance, planner)?;
    if let Some(level) = instance.shared_level() {
        let levelled = Levelled::new(instance, level, &surrogates);
        let bound = levelled.bound(&surrogates, seed)?;
        (policy.value, policy.guarantee) = match levelled.is_known() {
            true => (bound.estimate, Some(1.0)),
            false => (levelled.value(&surrogates, seed)?, None),
        };
        return Ok(Plan::new(instance, planner, surrogates, bound, policy).played_by(levelled));
    }

    let bound = || {
        constraint.expected_best(
            &surrogates.iter().collect::<Vec<_>>(),
            Sampling::seeded(seed),
        )
    };
    if constraint.is_matroid() && !instance.models().iter().any(Model::has_choices) {
        // The index policy is optimal, and its value is the bound (Theorem 3.2).
        let bound = bound()?;
        policy.value = bound.estimate;
        return Ok(Plan::new(instance, planner, surrogates, bound, policy));
    } else if method == Method::Lookahead {
        let (bound, mut lookahead) = (
            bound()?,
            Lookahead::new(
                instance,
                &surrogates,
                &policy.committed,
                planner,
                Allowance::FULL,
            )?,
        );
        (policy.value, policy.guarantee) = (lookahead.value(&surrogates, seed)?, None);
        return Ok(Plan::new(instance, planner, surrogates, bound, policy).played_by(lookahead));
    }
    let (bound, policy) = rayon::join(bound, || commit(policy, &surrogates, planner, past));
    let (bound, policy) = (bound?, policy?);
    let mut plan = Plan::new(instance, planner, surrogates, bound, policy);
    plan.prove_from_the_bound();
    Ok(plan)
}

fn commit(
    published: Commitments,
    surrogates: &[Surrogate],
    planner: &Planner,
    past: Past<'_>,
) -> Result<Commitments, Error> {
    match past {
        Past::Ignored => published.afresh(surrogates, planner),
        Past::Retraced => kept::commitments(published, surrogates, planner, None),
        Past::From(earlier) => kept::commitments(published, surrogates, planner, Some(earlier)),
    }
}

impl Plan<'_> {
    /// What [`solve`] gives for `later`, planned as this plan was. If that
    /// [follows](Instance::follows) this plan's instance, the history so far is not retraced.
    ///
    /// # Errors
    /// As [`solve`].
    pub fn continued(&self, later: &Instance) -> Result<Plan<'static>, Error> {
        let has_commitments = self.commitments().is_some()
            || (self.method() == Method::Best && later.shared_level().is_none());
        let past = match has_commitments && later.follows(self.instance()) {
            true => Past::From(&self.policy),
            false => Past::Retraced,
        };
        self.planner.solve_from(later, past)
    }

    /// Adds the factors that the value and the bound prove for this instance.
    fn prove_from_the_bound(&mut self) {
        let (instance, ratio) = (self.instance(), self.certified_ratio());
        let (constraint, objective) = (instance.constraint(), instance.objective());
        let (value, bound) = (self.value(), self.bound().estimate);
        let is_confirmed = |factor: &f64| {
            let doubt = tolerance::STANDARD_ERRORS * value.stderr.hypot(factor * bound.stderr);
            ratio.is_some()
                && tolerance::at_most(
                    objective.signed(value.value) + doubt,
                    objective.signed(factor * bound.value),
                )
        };
        let mut guarantee = self
            .policy
            .unproven
            .filter(is_confirmed)
            .or(self.policy.guarantee);
        let is_exact = value.is_exact() && bound.is_exact();
        if self.method() != Method::Paper
            && objective == Objective::Maximize
            && constraint.is_matroid()
            && is_exact
        {
            // The ex ante start promises 1 - 1/e, unless losses must be selected too. The two exact
            // values prove it for this instance, even with pinned moves, or prove what they can.
            let proven = ratio
                .unwrap_or(f64::from(!constraint.exactly()))
                .min(1.0 - (-1.0_f64).exp());
            guarantee = Some(guarantee.unwrap_or(0.0).max(proven)).filter(|&factor| factor > 0.0);
        }
        self.policy.guarantee = guarantee;
    }
}
