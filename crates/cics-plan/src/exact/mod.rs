//! The optimal policy, by branch and bound.

mod fallback;
mod graph;
mod listing;
mod preselected;
mod search;
mod stopping;

use std::fmt;
use std::time::Instant;

use cics_core::{Interrupt, Objective, Step, Surrogate};
use cics_matroid::Selector;
use cics_problems::{Instance, Model};
use cics_sim::{Report, Trials};
use preselected::Preselected;
pub(crate) use search::{Budget, Searched};
pub use stopping::{Limits, Status};

use crate::adaptive::Adaptive;
use crate::limits::{FEW_CHOOSERS, LEAST_PREPARATION, MOST_NUMBERS, QUICK_SEARCH};
use crate::solve::{Past, plan};
use crate::{Error, Method, Plan, Planner, Player};

/// The optimum of an instance, or an interval that holds it, with the best policy found.
///
/// ```
/// use cics_plan::{Limits, Status, exact};
///
/// # use cics_core::{Distribution, Objective};
/// # use cics_matroid::{Constraint, Laminar};
/// # use cics_problems::{Instance, Model, OptionalInspection};
/// # let value = Distribution::new([(0.0, 0.5), (10.0, 0.5)])?;
/// # let site = Model::OptionalInspection(OptionalInspection::new(1.0, value)?);
/// # let choose_one = Constraint::laminar(Objective::Minimize, Laminar::uniform(2, 1));
/// # let instance = Instance::new(["a", "b"].map(|name| (name.into(), site.clone())), choose_one)?;
/// // One of two sites, each of which costs 0 or 10. A survey costs 1, and may be skipped.
/// let optimum = exact(&instance, Limits::default())?;
/// assert_eq!((optimum.status(), optimum.interval()), (Status::Optimal, (3.5, 3.5)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Optimum<'a> {
    tuned: Plan<'a>,
    /// Present if the search found a better policy than the tuned one.
    searched: Option<Searched>,
    /// Present if selecting at once does better than the tuned policy.
    preselected: Option<Selector>,
    /// The least and the greatest that the optimal loss can be.
    losses: (f64, f64),
    status: Status,
    states: usize,
}

impl fmt::Debug for Optimum<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Optimum")
            .field("interval", &self.interval())
            .field("status", &self.status)
            .field("states", &self.states)
            .finish_non_exhaustive()
    }
}

/// Searches the joint states for the optimal policy, with the surrogate bound below and the tuned
/// policy above.
///
/// The problem is NP-hard, so time and memory can be exponential. The interval is valid whenever
/// the search ends, and rests on nothing sampled.
///
/// ```
/// use cics_plan::{Limits, exact};
///
/// # use cics_core::{Distribution, Objective};
/// # use cics_matroid::{Constraint, Laminar};
/// # use cics_problems::{Instance, Model, OptionalInspection};
/// # let value = Distribution::new([(0.0, 0.5), (10.0, 0.5)])?;
/// # let site = Model::OptionalInspection(OptionalInspection::new(1.0, value)?);
/// # let choose_one = Constraint::laminar(Objective::Minimize, Laminar::uniform(2, 1));
/// # let instance = Instance::new(["a", "b"].map(|name| (name.into(), site.clone())), choose_one)?;
/// // One of two sites, each of which costs 0 or 10. A survey costs 1, and may be skipped.
/// assert_eq!(exact(&instance, Limits::default())?.value(), 3.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`solve`](crate::solve), and if the gap is NaN.
pub fn exact(instance: &Instance, limits: Limits) -> Result<Optimum<'_>, Error> {
    exact_until(instance, limits, &Interrupt::default())
}

/// Like [`exact`], but it also ends, with the interval so far, once `interrupt` is raised.
///
/// ```
/// let instance = cics_problems::Instance::from_json(cics_problems::EXAMPLES[0].json)?;
/// let interrupt = cics_core::Interrupt::default();
/// interrupt.raise();
/// let (lower, upper) = cics_plan::exact_until(&instance, Default::default(), &interrupt)?.interval();
/// assert!(lower <= upper);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`exact`].
pub fn exact_until<'a>(
    instance: &'a Instance,
    limits: Limits,
    interrupt: &Interrupt,
) -> Result<Optimum<'a>, Error> {
    if limits.gap.is_nan() {
        return Err(Error::Gap);
    }
    let (began, planner) = (
        Instant::now(),
        Planner::new(Method::Tuned, 1).with_interrupt(interrupt.clone()),
    );
    // Among a few boxes, tuning from every start takes longer than most searches do.
    let is_plain = |model: &Model| {
        !model.has_choices()
            || matches!(
                model,
                Model::OptionalInspection(_) | Model::PartialInspection(_)
            )
    };
    let models = instance.models();
    if instance.constraint().as_laminar().is_some()
        && models.len() <= FEW_CHOOSERS
        && models.iter().all(is_plain)
        && models.iter().any(Model::has_choices)
    {
        let hasty = Planner {
            most_starts: 1,
            ..planner.clone()
        };
        let (numbers, work) = QUICK_SEARCH;
        let found = attempt(
            instance,
            Budget {
                limits,
                numbers,
                work,
            },
            &hasty,
            began,
        )?;
        if found.is_optimal() {
            return Ok(found);
        }
    }
    let (numbers, work) = (MOST_NUMBERS, usize::MAX);
    attempt(
        instance,
        Budget {
            limits,
            numbers,
            work,
        },
        &planner,
        began,
    )
}

fn attempt(
    instance: &Instance,
    budget: Budget,
    planner: &Planner,
    began: Instant,
) -> Result<Optimum<'static>, Error> {
    let (limits, interrupt) = (budget.limits, &planner.interrupt);
    let lasting = |time| Planner {
        deadline: began.checked_add(time),
        ..planner.clone()
    };
    let (tuned, objective) = (
        plan(
            instance,
            &lasting(limits.time.max(LEAST_PREPARATION)),
            Past::Ignored,
        )?,
        instance.objective(),
    );
    if instance.shared_level().is_some() {
        return with_shared_level(tuned, limits);
    }
    let ((losses, selection), scale) = (first_interval(&tuned)?, tuned.scale());
    let is_met = limits.is_met(scale, losses);
    // On a matroid the index policy is never worse than selecting at once. Other frugal algorithms
    // can be.
    let constraint = instance.constraint();
    let is_better = is_met || losses.1 < objective.signed(tuned.value().value);
    let preselected = selection
        .filter(|_| is_better && !constraint.is_matroid())
        .map(|members| {
            constraint
                .clone()
                .with_frugal(Preselected::new(members), None)
        });
    let mut optimum = Optimum {
        tuned,
        searched: None,
        preselected: preselected.transpose()?.map(|own| own.selector()),
        losses,
        status: Status::Optimal,
        states: 0,
    };
    if is_met {
        return Ok(optimum);
    }
    let planner = lasting(limits.time);
    // Surrogates that were left out in a hurry are no ground for a search.
    let searched = match planner.must_end() {
        true => None,
        false => Searched::new(&optimum.tuned, losses, budget, &planner)?,
    };
    let unbegun = if planner.must_end() {
        Status::TimeLimit
    } else {
        Status::TooLarge
    };
    optimum.status = match searched.as_ref().map_or(unbegun, |own| own.status) {
        Status::TimeLimit if interrupt.is_raised() => Status::Interrupted,
        status => status,
    };
    if let Some(searched) = searched {
        let ((lower, upper), tuned) = (searched.losses, optimum.tuned.value());
        optimum.states = searched.states();
        optimum.losses = (
            losses.0.max(lower).min(upper).min(losses.1),
            losses.1.min(upper),
        );
        let beats_tuned = upper < objective.signed(tuned.value)
            || (!tuned.is_exact() && optimum.status == Status::Optimal);
        optimum.searched = (beats_tuned && upper <= losses.1).then_some(searched);
    }
    Ok(optimum)
}

type Interval = (f64, f64);

/// The bound and the tuned value as losses, each replaced by something sure if it was sampled. Then
/// the selection that gives the upper end comes too.
fn first_interval(tuned: &Plan<'_>) -> Result<(Interval, Option<Vec<usize>>), Error> {
    let (constraint, objective) = (tuned.instance().constraint(), tuned.instance().objective());
    let (bound, value) = (tuned.bound.estimate, tuned.value());
    let (mut lower, mut upper) = (objective.signed(bound.value), objective.signed(value.value));
    if !bound.is_exact() {
        let best_cases: Vec<_> = tuned
            .surrogates()
            .iter()
            .map(|own| own.losses().min())
            .collect();
        lower = constraint
            .best_selection(&best_cases)?
            .map_or(f64::MIN, |best| best.least_loss);
    }
    let mut selection = None;
    if !value.is_exact() {
        // Selecting now, and running those alternatives to their ends, costs the means of their
        // surrogates.
        let means: Vec<_> = tuned
            .policy
            .committed
            .surrogates()
            .iter()
            .map(|own| Surrogate::losses(own).mean())
            .collect();
        let best = constraint.best_selection(&means)?;
        upper = best.as_ref().map_or(f64::MAX, |best| best.loss);
        selection = best.map(|best| best.members);
    }
    Ok(((lower.min(upper), upper), selection))
}

/// The boxes are not independent, so there is no search: the interval runs from the bound to the
/// policy's value, each replaced by something sure if it was sampled.
fn with_shared_level(plan: Plan<'static>, limits: Limits) -> Result<Optimum<'static>, Error> {
    let (lower, upper) = crate::level::sure_losses(&plan)?;
    let losses = (lower.min(upper), upper);
    let status = if limits.is_met(plan.scale(), losses) {
        Status::Optimal
    } else {
        Status::TooLarge
    };
    Ok(Optimum {
        tuned: plan,
        searched: None,
        preselected: None,
        losses,
        status,
        states: 0,
    })
}

impl Optimum<'_> {
    fn objective(&self) -> Objective {
        self.tuned.instance().objective()
    }

    /// The same optimum, free to outlive the instance that it was found for. O(1).
    pub fn into_owned(self) -> Optimum<'static> {
        Optimum {
            tuned: self.tuned.into_owned(),
            searched: self.searched,
            preselected: self.preselected,
            losses: self.losses,
            status: self.status,
            states: self.states,
        }
    }

    /// The instance that it is for.
    pub fn instance(&self) -> &Instance {
        self.tuned.instance()
    }

    /// The end of the interval that a known policy reaches: the optimum, if it [is
    /// optimal](Self::is_optimal).
    pub fn value(&self) -> f64 {
        self.objective().signed(self.losses.1) + 0.0
    }

    /// The least and the greatest that the optimum can be. It allows for the instance's
    /// [cut error](Instance::cut_error), which the gap does not count.
    pub fn interval(&self) -> (f64, f64) {
        let bound = self
            .objective()
            .signed(self.losses.0 - self.instance().cut_error())
            + 0.0;
        (bound.min(self.value()), bound.max(self.value()))
    }

    /// Why the search ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Whether the interval is within the gap.
    pub fn is_optimal(&self) -> bool {
        self.status == Status::Optimal
    }

    /// How many joint states were looked at.
    pub fn states(&self) -> usize {
        self.states
    }

    /// The best policy found, to be played step by step.
    ///
    /// # Errors
    /// As [`Plan::player`].
    pub fn player(&self) -> Result<Player<'_>, Error> {
        match &self.searched {
            Some(searched) => Ok(searched.player()),
            None => match &self.preselected {
                Some(selector) => self
                    .tuned
                    .policy
                    .committed
                    .player_with(self.instance(), selector.clone()),
                None => self.tuned.player(),
            },
        }
    }

    /// What the best policy found does now.
    ///
    /// # Errors
    /// As [`Plan::player`].
    pub fn first_step(&self) -> Result<Step, Error> {
        Ok(self.player()?.first_step(self.tuned.coins()))
    }

    /// Plays the best policy found.
    ///
    /// # Errors
    /// As [`Plan::simulate`].
    pub fn simulate(&self, trials: Trials<'_>) -> Result<Report, Error> {
        if self.instance().shared_level().is_some() {
            return Ok(self.tuned.simulate(trials)?.0);
        }
        self.player()?.simulate(self.tuned.instance(), trials)
    }
}
