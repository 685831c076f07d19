use std::fmt;
use std::marker::PhantomData;
use std::sync::OnceLock;

use cics_amortize::{dominates, local_factor};
use cics_core::{Chain, Estimate, Lottery, Objective, Random, Step, Surrogate, tolerance};
use cics_matroid::Bound;
use cics_problems::{Instance, Model};
use cics_sim::{Promise, Report, Trials, Verdict};

use crate::adaptive::Adaptive;
use crate::best::Findings;
use crate::commitments::Commitments;
use crate::committed::{Committed, affordable_trials};
use crate::limits::SIMULATION_WORK;
use crate::player::coins_for;
use crate::rare::{Unseen, rare_chance};
use crate::scale::Scale;
use crate::{Error, Method, Planner, Player, Winner};

/// A policy with its certificate: what it is worth, and what no policy can beat.
///
/// ```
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
/// let plan = solve(&instance, Method::Tuned, 1)?.into_owned();
/// drop(instance);
///
/// assert!(plan.is_optimal());
/// let (report, verdict) = plan.simulate(cics_sim::Trials::new(1000, 1))?;
/// assert!(verdict.passed() && report.information_cost == 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Plan<'a> {
    instance: Instance,
    scale: OnceLock<Scale>,
    pub(crate) planner: Planner,
    surrogates: Vec<Surrogate>,
    pub(crate) policy: Commitments,
    /// Takes the place of the commitments, but not of their value and guarantee.
    pub(crate) adaptive: Option<Box<dyn Adaptive>>,
    /// That of the models, in which cells stand for continuous values.
    pub(crate) bound: Bound,
    /// Present under [`Method::Best`].
    pub(crate) findings: Option<Findings>,
    source: PhantomData<&'a Instance>,
}

impl fmt::Debug for Plan<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Plan")
            .field("planner", &self.planner)
            .field("bound", &self.bound)
            .field("value", &self.policy.value)
            .field("guarantee", &self.policy.guarantee)
            .finish_non_exhaustive()
    }
}

impl Plan<'_> {
    pub(crate) fn new(
        instance: &Instance,
        planner: &Planner,
        surrogates: Vec<Surrogate>,
        bound: Bound,
        policy: Commitments,
    ) -> Self {
        Self {
            instance: instance.clone(),
            scale: OnceLock::new(),
            planner: planner.clone(),
            findings: None,
            surrogates,
            policy,
            adaptive: None,
            bound,
            source: PhantomData,
        }
    }

    /// The same plan with a policy in place of its commitments.
    pub(crate) fn played_by(self, adaptive: impl Adaptive + 'static) -> Self {
        Self {
            adaptive: Some(Box::new(adaptive)),
            ..self
        }
    }

    pub(crate) fn scale(&self) -> Scale {
        *self.scale.get_or_init(|| Scale::new(&self.instance))
    }

    /// The same plan with other commitments, and no guarantee.
    pub(crate) fn recommitted(self, lotteries: Vec<Lottery<Chain>>) -> Result<Self, Error> {
        let committed = Committed {
            lotteries,
            marking: None,
        };
        Ok(Self {
            policy: Commitments::new(self.instance.clone(), committed).valued(self.planner.seed)?,
            ..self
        })
    }

    /// The same plan, free to outlive the instance that it was made from. O(1).
    pub fn into_owned(self) -> Plan<'static> {
        Plan {
            instance: self.instance,
            scale: self.scale,
            planner: self.planner,
            findings: self.findings,
            surrogates: self.surrogates,
            policy: self.policy,
            adaptive: self.adaptive,
            bound: self.bound,
            source: PhantomData,
        }
    }

    /// The instance that it is for.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// How the policy was found.
    pub fn method(&self) -> Method {
        self.planner.method
    }

    /// Which policy [`Method::Best`] has chosen, if that is the method.
    pub fn winner(&self) -> Option<Winner> {
        Some(self.findings?.winner)
    }

    /// The least and the greatest that the optimum can be, up to sampling error. One end is the
    /// policy's value. The other is the bound, unless a search has narrowed it.
    pub fn optimum(&self) -> (f64, f64) {
        let (objective, value) = (self.instance.objective(), self.policy.value.value);
        let nearest = objective.signed(objective.signed(value) - self.distance()) + 0.0;
        let is_past_the_bound = objective.signed(value - self.bound().estimate.value) < 0.0;
        let other = if is_past_the_bound && !self.is_searched_out() {
            value
        } else {
            nearest
        };
        (value.min(other), value.max(other))
    }

    /// Whether a search has narrowed the [`optimum`](Self::optimum).
    pub fn is_searched(&self) -> bool {
        self.findings.is_some_and(|own| own.least_loss.is_some())
    }

    fn is_searched_out(&self) -> bool {
        self.findings.is_some_and(|own| own.is_closed)
    }

    /// The value that no policy can beat. It allows for the instance's
    /// [cut error](Instance::cut_error).
    pub fn bound(&self) -> Bound {
        let mut bound = self.bound;
        bound.estimate.value -= self.instance.objective().signed(self.instance.cut_error());
        bound
    }

    /// The policy's expected result.
    pub fn value(&self) -> Estimate {
        self.policy.value
    }

    /// The factor of the optimum that is proven for this policy on this instance, if any is.
    pub fn guarantee(&self) -> Option<f64> {
        let is_best = self.is_searched_out() && self.instance.cut_error() == 0.0;
        is_best.then_some(1.0).or(self.policy.guarantee)
    }

    /// The value divided by the bound, unless the bound is not positive. The optimum lies between
    /// the two.
    pub fn certified_ratio(&self) -> Option<f64> {
        let bound = self.bound().estimate.value;
        Some(self.policy.value.value / bound).filter(|ratio| bound > 0.0 && ratio.is_finite())
    }

    /// Whether no policy does better: the proven factor is 1, or the value meets the bound and
    /// neither is sampled. With continuous values, only an index policy without choices is known to
    /// be.
    pub fn is_optimal(&self) -> bool {
        let is_exact = self.policy.value.is_exact() && self.bound.estimate.is_exact();
        self.has_factor_one() || (is_exact && self.distance() == 0.0)
    }

    /// A choice may be best for the cells only, but an index is the same without them.
    fn has_factor_one(&self) -> bool {
        let is_only_for_cells = || {
            self.instance.cut_error() > 0.0 && self.instance.models().iter().any(Model::has_choices)
        };
        self.guarantee() == Some(1.0) && !is_only_for_cells()
    }

    /// The most by which the policy can miss the optimum, up to sampling error: the distance of its
    /// value [from the bound](Self::distance_from_bound), or less if a search has shown that, or 0 if
    /// the proven factor is 1.
    pub fn distance(&self) -> f64 {
        if self.has_factor_one() {
            0.0
        } else if self.guarantee() == Some(1.0) || self.is_searched_out() {
            self.instance.cut_error()
        } else {
            let (value, least) = (
                self.policy.value.value,
                self.findings.and_then(|own| own.least_loss),
            );
            let above = |least: f64| (self.instance.objective().signed(value) - least).max(0.0);
            let searched = least.map_or(f64::INFINITY, above) + self.instance.cut_error();
            self.distance_from_bound(value).min(searched)
        }
    }

    /// How far `value` is from the bound, or 0 if only by rounding: 1e-9 of the lesser of the
    /// bound's size and the range of the values on offer.
    pub fn distance_from_bound(&self, value: f64) -> f64 {
        let bound = self.bound().estimate.value;
        let distance = (value - bound).abs();
        if distance <= self.scale().slack(tolerance::AGREEMENT, bound) {
            0.0
        } else {
            distance
        }
    }

    /// Each alternative's optimal surrogate, which does not depend on the policy.
    pub fn surrogates(&self) -> &[Surrogate] {
        &self.surrogates
    }

    /// Each alternative's commitment, unless the policy makes none.
    pub fn commitments(&self) -> Option<&[Lottery<Chain>]> {
        self.adaptive
            .is_none()
            .then_some(&self.policy.committed.lotteries)
    }

    /// The local factor of an alternative's commitment, if it has one.
    pub fn local_factor(&self, alternative: usize) -> Option<f64> {
        let committed = self.commitments()?.get(alternative)?.surrogate();
        let optimal = &self.surrogates[alternative];
        // A factor leaves out what is worth less than 0, which is wrong if that must be selected.
        let must_lose = self.instance.objective() == Objective::Maximize
            && self.instance.constraint().exactly()
            && committed.losses().max().max(optimal.losses().max()) > 0.0;
        if must_lose {
            dominates(committed.losses(), optimal.losses()).then_some(1.0)
        } else {
            local_factor(&committed, optimal)
        }
    }

    /// The policy, to be played step by step. Making it takes O(n log n).
    ///
    /// # Errors
    /// Only if the instance's parts disagree in size, which its constructors rule out.
    pub fn player(&self) -> Result<Player<'_>, Error> {
        self.adaptive.as_ref().map_or_else(
            || self.policy.committed.player(&self.policy.played_on),
            |adaptive| Ok(adaptive.player()),
        )
    }

    /// The draws that decide any coins which the policy tosses from here. They follow from the seed
    /// and the length of the history.
    pub fn coins(&self) -> Random {
        coins_for(&self.instance, self.planner.seed)
    }

    /// What to do now, with the plan's [`coins`](Self::coins).
    ///
    /// # Errors
    /// As [`player`](Self::player).
    pub fn first_step(&self) -> Result<Step, Error> {
        Ok(self.player()?.first_step(self.coins()))
    }

    /// A number of trials that takes no more than seconds: 100,000 unless a trial is long.
    pub fn usual_trials(&self) -> u64 {
        let work = self.adaptive.as_ref().map_or_else(
            || self.policy.committed.work_per_trial(&self.policy.played_on),
            |adaptive| adaptive.work_per_trial(),
        );
        affordable_trials(SIMULATION_WORK, work)
    }

    /// Plays the policy, and [judges](Self::judge) the mean against the bound, the guarantee and
    /// the value.
    ///
    /// # Errors
    /// If there are fewer than two trials, or the policy breaks a rule.
    pub fn simulate(&self, trials: Trials<'_>) -> Result<(Report, Verdict), Error> {
        let report = self.play(trials)?;
        let verdict = self.judge(&report)?;
        Ok((report, verdict))
    }

    /// Plays the policy without judging it, as suits [part of a run](Trials::with_part).
    ///
    /// # Errors
    /// As [`simulate`](Self::simulate).
    pub fn play(&self, trials: Trials<'_>) -> Result<Report, Error> {
        match &self.adaptive {
            Some(adaptive) => adaptive.simulate(&self.instance, trials),
            None => self
                .policy
                .committed
                .simulate(&self.policy.played_on, trials),
        }
    }

    /// Judges the `report` of some plays on this instance as if they were this policy's.
    ///
    /// Outcomes too rare to be sure of in so many trials are allowed for, each by its chance and on
    /// its own side. One that the policy would pass over allows nothing, however large it is.
    ///
    /// # Errors
    /// As [`solve`](crate::solve).
    pub fn judge(&self, report: &Report) -> Result<Verdict, Error> {
        cics_sim::ensure_threads();
        // A guarantee holds against the best selection, from which a relaxed bound may be any
        // distance away.
        let guarantee = self.policy.guarantee.filter(|_| !self.bound.relaxed);
        let (instance, range) = (&self.instance, self.scale().selection_range());
        let promise = Promise::new(instance.objective(), self.bound.estimate)
            .with_prediction(self.policy.value)
            .with_guarantee(guarantee)
            .with_range(range);
        // The allowance takes work, and few runs need it.
        if promise.judge(report).passed() {
            return Ok(Verdict::Pass);
        }
        let Unseen { loss, gain } = match &self.adaptive {
            Some(_) => {
                Unseen::when_adaptive(instance, &self.surrogates, report.trials, self.planner.seed)?
            }
            None => Unseen::when_committed(
                &self.policy.played_on,
                &self.policy.committed,
                report.trials,
                self.planner.seed,
            )?,
        };
        // So few trials can miss even the likeliest outcome.
        let spread = if rare_chance(report.trials) > 0.5 {
            range + loss + gain
        } else {
            0.0
        };
        Ok(promise
            .with_unseen(loss, gain)
            .with_spread(spread)
            .judge(report))
    }
}
