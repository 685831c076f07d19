//! The best policy that a bounded amount of work finds.
//!
//! The tuned policy is the one to beat. The exact search goes first. If it does not close, its policy
//! so far, lookahead and the optimistic policy are compared on a first sample, and the leader is
//! valued on a fresh one.

mod rivals;

use cics_core::Estimate;
use cics_matroid::Sampling;
use rivals::{Rival, Setting, Valued};
use serde::{Deserialize, Serialize};

use crate::exact::{Budget, Searched};
use crate::limits::best::{MOST_NUMBERS, MOST_SEARCHED, SEARCH_MEMORY, SEARCH_WORK};
use crate::{Error, Limits, Plan, Status};

/// The policy that [`Method::Best`](crate::Method::Best) has chosen.
///
/// ```
/// use cics_plan::{Method, Winner, solve};
///
/// let mixed = cics_problems::Example::find("mixed").ok_or("no example")?;
/// let instance = cics_problems::Instance::from_json(mixed.json)?;
/// assert_eq!(solve(&instance, Method::Best, 1)?.winner(), Some(Winner::Exact));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Winner {
    /// The tuned policy, which nothing else was shown to beat.
    Tuned,
    /// The optimal policy, from a search that closed.
    Exact,
    /// The best policy of a search that did not close.
    Search,
    /// One-step lookahead on the bound.
    Lookahead,
    /// It finds the best selection at the present indices, and looks into one of its members.
    Optimistic,
}

impl Winner {
    /// `tuned`, `exact`, `search`, `lookahead` or `optimistic`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tuned => "tuned",
            Self::Exact => "exact",
            Self::Search => "search",
            Self::Lookahead => "lookahead",
            Self::Optimistic => "optimistic",
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Findings {
    pub(crate) winner: Winner,
    /// What no policy loses less than, if a search has shown more than the bound does.
    pub(crate) least_loss: Option<f64>,
    pub(crate) is_closed: bool,
}

/// `plan` is the tuned one.
pub(crate) fn improve(mut plan: Plan<'static>) -> Result<Plan<'static>, Error> {
    let mut findings = Findings {
        winner: Winner::Tuned,
        least_loss: None,
        is_closed: plan.is_optimal(),
    };
    let objective = plan.instance().objective();
    let as_loss = |value: Estimate| value.scaled(objective.signed(1.0));
    let (tuned, bound) = (as_loss(plan.value()), as_loss(plan.bound.estimate));
    let noise = plan.scale().noise(tuned.value);
    let is_settled = plan.guarantee() == Some(1.0) || plan.is_optimal();
    if !is_settled && plan.instance().shared_level().is_none() {
        let mut rivals = Vec::new();
        if let Some(searched) = search(&plan, bound, tuned)? {
            findings.is_closed = searched.status == Status::Optimal;
            let is_news = findings.is_closed || searched.losses.0 > bound.value + noise;
            findings.least_loss = is_news.then_some(searched.losses.0);
            rivals.extend(Rival::searched(searched));
        }
        let winner = if findings.is_closed {
            let optimal = rivals
                .pop()
                .map(Rival::valued_afresh)
                .transpose()?
                .flatten();
            optimal.filter(|own| !tuned.is_exact() || own.loss.value < tuned.value - noise)
        } else {
            let sampling = tighten_bound(&mut plan)?;
            let setting = Setting {
                plan: &plan,
                sampling,
            };
            rivals.extend(setting.lookahead()?);
            rivals.extend(setting.optimistic()?);
            race(rivals, tuned, noise)?
        };
        if let Some(winner) = winner {
            (findings.winner, plan.policy.value) = (winner.name, as_loss(winner.loss));
            plan.adaptive = Some(winner.policy);
        }
    }
    plan.findings = Some(findings);
    Ok(plan)
}

fn search(plan: &Plan<'_>, bound: Estimate, tuned: Estimate) -> Result<Option<Searched>, Error> {
    let (instance, planner) = (plan.instance(), &plan.planner);
    let mut kinds = instance.models().chunk_by(PartialEq::eq).map(|run| &run[0]);
    if instance.models().len() > planner.room(MOST_SEARCHED)
        || kinds.any(|model| model.is_rounded(instance.objective()))
    {
        return Ok(None);
    }
    let budget = Budget {
        limits: Limits::default().with_memory(planner.room(SEARCH_MEMORY).min(2 << 30)),
        numbers: planner.room(MOST_NUMBERS).min(crate::limits::MOST_NUMBERS),
        work: planner.allowing(SEARCH_WORK),
    };
    // The search rests on nothing sampled.
    let sure = |own: Estimate, side: f64| match own.is_exact() {
        true => own.value,
        false => side * f64::INFINITY,
    };
    Searched::new(plan, (sure(bound, -1.0), sure(tuned, 1.0)), budget, planner)
}

/// More effort gives a sampled or relaxed bound more work. Returns how it was sampled.
fn tighten_bound(plan: &mut Plan<'_>) -> Result<Sampling, Error> {
    let usual = Sampling::seeded(plan.planner.seed);
    let sampling = usual.with_work(plan.planner.allowing(usual.work));
    if sampling.work <= usual.work || (plan.bound.estimate.is_exact() && !plan.bound.relaxed) {
        return Ok(usual);
    }
    let surrogates = Vec::from_iter(plan.surrogates());
    plan.bound = plan
        .instance()
        .constraint()
        .expected_best(&surrogates, sampling)?;
    Ok(sampling)
}

/// The rival that beats the `tuned` loss on its first sample and on a fresh one, if any does. A lead
/// within the sampling error counts for nothing.
fn race(mut rivals: Vec<Rival>, tuned: Estimate, noise: f64) -> Result<Option<Valued>, Error> {
    let cautious = |own: &Rival| own.loss.value + own.loss.stderr;
    rivals.retain(|own| cautious(own) < tuned.value - noise);
    rivals.sort_by(|a, b| cautious(a).total_cmp(&cautious(b)));
    for rival in rivals {
        if let Some(valued) = rival
            .valued_afresh()?
            .filter(|own| own.loss.value < tuned.value)
        {
            return Ok(Some(valued));
        }
    }
    Ok(None)
}
