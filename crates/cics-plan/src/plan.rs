use std::fmt;
use std::marker::PhantomData;
use std::sync::OnceLock;

use cics_amortize::{dominates, local_factor};
use cics_core::{Chain, Estimate, Lottery, Objective, Step, Surrogate, tolerance};
use cics_matroid::{Bound, Sampling};
use cics_problems::{Instance, Model, Published};
use cics_sim::{Promise, Report, Trials, Verdict};

use crate::committed::{Committed, affordable_trials};
use crate::limits::SIMULATION_WORK;
use crate::lookahead::Lookahead;
use crate::rare::{Unseen, rare_chance};
use crate::scale::Scale;
use crate::{Error, Method, Player, tuned};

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
    method: Method,
    seed: u64,
    surrogates: Vec<Surrogate>,
    pub(crate) committed: Committed,
    /// Takes the place of `committed`.
    lookahead: Option<Lookahead>,
    bound: Bound,
    value: Estimate,
    pub(crate) guarantee: Option<f64>,
    source: PhantomData<&'a Instance>,
}

impl fmt::Debug for Plan<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Plan")
            .field("method", &self.method)
            .field("seed", &self.seed)
            .field("bound", &self.bound)
            .field("value", &self.value)
            .field("guarantee", &self.guarantee)
            .finish_non_exhaustive()
    }
}

/// Finds a policy for `instance`, and certifies it. `seed` decides whatever has to be sampled.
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
    cics_sim::ensure_threads();
    instance.constraint().check()?;
    let Published {
        surrogates,
        lotteries,
        marking,
        guarantee,
        ..
    } = Published::new(instance)
        .map_err(|(alternative, cause)| Error::at(instance, alternative, cause))?;
    let (constraint, committed) = (instance.constraint(), Committed { lotteries, marking });
    let has_choices = instance.models().iter().any(Model::has_choices);
    // On chains and a matroid the index policy is optimal, and its value is the bound (Theorem
    // 3.2).
    let is_optimal = !has_choices && constraint.is_matroid();
    let needs_paper_value = !is_optimal && method != Method::Lookahead;
    let (bound, value) = rayon::join(
        || {
            constraint.expected_best(
                &surrogates.iter().collect::<Vec<_>>(),
                Sampling::seeded(seed),
            )
        },
        || {
            needs_paper_value
                .then(|| committed.value(instance, seed))
                .transpose()
        },
    );
    let (bound, value) = (bound?, value?);
    let value = value.unwrap_or(bound.estimate);
    let mut plan = Plan {
        instance: instance.clone(),
        scale: OnceLock::new(),
        method,
        seed,
        surrogates,
        committed,
        lookahead: None,
        bound,
        value,
        guarantee: guarantee.filter(|factor| factor.is_finite()),
        source: PhantomData,
    };
    match method {
        Method::Tuned if has_choices => plan.tune()?,
        Method::Lookahead if !is_optimal => {
            let lookahead = Lookahead::new(instance, &plan.surrogates, &plan.committed, seed)?;
            (plan.value, plan.guarantee) = (lookahead.value(&plan.surrogates, seed)?, None);
            plan.lookahead = Some(lookahead);
        }
        Method::Paper | Method::Tuned | Method::Lookahead => {}
    }
    Ok(plan)
}

impl Plan<'_> {
    pub(crate) fn scale(&self) -> Scale {
        *self.scale.get_or_init(|| Scale::new(&self.instance))
    }

    fn tune(&mut self) -> Result<(), Error> {
        let objective = self.instance.objective();
        let mut changes = tuned::improvements(
            &self.instance,
            &self.surrogates,
            &self.committed,
            self.scale(),
            self.seed,
        )?;
        let mut marking = None;
        let mut exchange = |committed: &mut Committed| {
            changes.iter_mut().for_each(|(alternative, lottery)| {
                std::mem::swap(lottery, &mut committed.lotteries[*alternative])
            });
            std::mem::swap(&mut marking, &mut committed.marking);
        };
        exchange(&mut self.committed);
        let value = self.committed.value(&self.instance, self.seed)?;
        let gain = objective.signed(self.value.value - value.value);
        // An exact value that is within a sampled one's error is the one to keep: only it certifies
        // a factor.
        let doubt = if value.is_exact() {
            self.value.stderr
        } else {
            0.0
        };
        if gain >= -doubt - self.scale().noise(value.value) {
            self.value = value;
        } else {
            exchange(&mut self.committed);
        }
        if objective == Objective::Maximize
            && self.instance.constraint().is_matroid()
            && self.value.is_exact()
            && self.bound.estimate.is_exact()
        {
            // The ex ante start promises 1 - 1/e, unless losses must be selected too. The two exact
            // values prove it for this instance, even with pinned moves, or prove what they can.
            let without_ratio = if self.instance.constraint().exactly() {
                0.0
            } else {
                1.0
            };
            let proven = self
                .certified_ratio()
                .unwrap_or(without_ratio)
                .min(1.0 - (-1.0_f64).exp());
            self.guarantee =
                Some(self.guarantee.unwrap_or(0.0).max(proven)).filter(|&factor| factor > 0.0);
        }
        Ok(())
    }

    /// The same plan with other commitments, and no guarantee.
    pub(crate) fn recommitted(mut self, lotteries: Vec<Lottery<Chain>>) -> Result<Self, Error> {
        (self.committed, self.guarantee) = (
            Committed {
                lotteries,
                marking: None,
            },
            None,
        );
        self.value = self.committed.value(&self.instance, self.seed)?;
        Ok(self)
    }

    /// The same plan, free to outlive the instance that it was made from. O(1).
    pub fn into_owned(self) -> Plan<'static> {
        Plan {
            instance: self.instance,
            scale: self.scale,
            method: self.method,
            seed: self.seed,
            surrogates: self.surrogates,
            committed: self.committed,
            lookahead: self.lookahead,
            bound: self.bound,
            value: self.value,
            guarantee: self.guarantee,
            source: PhantomData,
        }
    }

    /// The instance that it is for.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// How the policy was found.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The value that no policy can beat.
    pub fn bound(&self) -> Bound {
        self.bound
    }

    /// The policy's expected result.
    pub fn value(&self) -> Estimate {
        self.value
    }

    /// The factor of the optimum that is proven for this policy on this instance, if any is.
    pub fn guarantee(&self) -> Option<f64> {
        self.guarantee
    }

    /// The value divided by the bound, unless the bound is not positive. The optimum lies between
    /// the two.
    pub fn certified_ratio(&self) -> Option<f64> {
        let bound = self.bound.estimate.value;
        Some(self.value.value / bound).filter(|ratio| bound > 0.0 && ratio.is_finite())
    }

    /// Whether no policy does better: the proven factor is 1, or the value meets the bound and
    /// neither is sampled.
    pub fn is_optimal(&self) -> bool {
        let is_exact = self.value.is_exact() && self.bound.estimate.is_exact();
        self.guarantee == Some(1.0) || (is_exact && self.distance() == 0.0)
    }

    /// The most by which the policy can miss the optimum, up to sampling error: the distance of its
    /// value [from the bound](Self::distance_from_bound), or 0 if the proven factor is 1.
    pub fn distance(&self) -> f64 {
        if self.guarantee == Some(1.0) {
            0.0
        } else {
            self.distance_from_bound(self.value.value)
        }
    }

    /// How far `value` is from the bound, or 0 if only by rounding: 1e-9 of the lesser of the
    /// bound's size and the range of the values on offer.
    pub fn distance_from_bound(&self, value: f64) -> f64 {
        let bound = self.bound.estimate.value;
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
        self.lookahead
            .is_none()
            .then_some(&self.committed.lotteries)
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
        self.lookahead.as_ref().map_or_else(
            || self.committed.player(&self.instance),
            |lookahead| Ok(lookahead.player()),
        )
    }

    /// What to do now. If the policy tosses coins, the plan's seed decides them.
    ///
    /// # Errors
    /// As [`player`](Self::player).
    pub fn first_step(&self) -> Result<Step, Error> {
        Ok(self.player()?.first_step(self.seed))
    }

    /// A number of trials that takes no more than seconds: 100,000 unless a trial is long.
    pub fn usual_trials(&self) -> u64 {
        let work = self.lookahead.as_ref().map_or_else(
            || self.committed.work_per_trial(&self.instance),
            Lookahead::work_per_trial,
        );
        affordable_trials(SIMULATION_WORK, work)
    }

    /// Plays the policy, and [judges](Self::judge) the mean against the bound, the guarantee and
    /// the value.
    ///
    /// # Errors
    /// If there are fewer than two trials, or the policy breaks a rule.
    pub fn simulate(&self, trials: Trials<'_>) -> Result<(Report, Verdict), Error> {
        let report = match &self.lookahead {
            Some(lookahead) => lookahead.player().simulate(&self.instance, trials)?,
            None => self.committed.simulate(&self.instance, trials)?,
        };
        let verdict = self.judge(&report)?;
        Ok((report, verdict))
    }

    /// Judges the `report` of some plays on this instance as if they were this policy's.
    ///
    /// Outcomes too rare to be sure of in so many trials are allowed for, each by its chance and on
    /// its own side. One that the policy would pass over allows nothing, however large it is.
    ///
    /// # Errors
    /// As [`solve`].
    pub fn judge(&self, report: &Report) -> Result<Verdict, Error> {
        cics_sim::ensure_threads();
        // A guarantee holds against the best selection, from which a relaxed bound may be any
        // distance away.
        let guarantee = self.guarantee.filter(|_| !self.bound.relaxed);
        let (instance, range) = (&self.instance, self.scale().selection_range());
        let promise = Promise::new(instance.objective(), self.bound.estimate)
            .with_prediction(self.value)
            .with_guarantee(guarantee)
            .with_range(range);
        // The allowance takes work, and few runs need it.
        if promise.judge(report).passed() {
            return Ok(Verdict::Pass);
        }
        let Unseen { loss, gain } = match &self.lookahead {
            Some(_) => Unseen::when_adaptive(instance, &self.surrogates, report.trials, self.seed)?,
            None => Unseen::when_committed(instance, &self.committed, report.trials, self.seed)?,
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
