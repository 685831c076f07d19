//! cics-sim and cics-plan. Choosing one of two quotes costs 4 at best.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use cics_core::{Estimate, Feasibility, Lottery, Policy, Random, State, Step};
use cics_matroid::{Constraint, FrugalPolicy, Greedy, Laminar};
use cics_plan::{Claim, Error, Limits, Method, Status, claims, exact, solve};
use cics_problems::{Instance, Model, Pandora};
use cics_sim::{Promise, Report, Trials, Verdict, simulate};

use crate::{MIN, OPEN, Quote, coin, near, quote_chain};

#[derive(Clone)]
struct Script(&'static [Step], usize);

impl Policy for Script {
    fn restart(&mut self, _: &mut Random) {
        self.1 = 0;
    }
    fn step(&mut self, _: &mut Random) -> Step {
        self.1 += 1;
        self.0.get(self.1 - 1).copied().unwrap_or(Step::Stop)
    }
    fn observe(&mut self, _: State) {}
}

/// Exactly one, at a set cost of 2.
#[derive(Clone)]
struct One(bool);

impl Feasibility for One {
    fn clear(&mut self) {
        self.0 = false;
    }
    fn admit(&mut self, _: usize) -> bool {
        !std::mem::replace(&mut self.0, true)
    }
    fn set_cost(&self) -> Option<f64> {
        self.0.then_some(2.0)
    }
}

#[track_caller]
fn about(found: Estimate, expected: f64) {
    assert!(
        (found.value - expected).abs() <= 6.0 * found.stderr + 1e-9 && found.stderr < 0.2,
        "{found:?}"
    );
}

fn two_quotes() -> Instance {
    let model = Model::Pandora(Pandora::new(1.0, coin(0.0, 10.0)).unwrap());
    let alternatives = ["a", "b"].map(|name| (name.to_string(), model.clone()));
    Instance::new(
        alternatives,
        Constraint::laminar(MIN, Laminar::uniform(2, 1)),
    )
    .unwrap()
}

#[test]
fn simulating_an_own_policy() {
    let play =
        |steps, trials| simulate(&[Quote, Quote], MIN, &One(false), &Script(steps, 0), trials);
    let done = AtomicU64::new(0);
    let progress = |batch: u64| _ = done.fetch_add(batch, Ordering::Relaxed);
    let report = play(
        &[Step::Act(0, OPEN), Step::Accept(0)],
        Trials::new(4000, 1).with_progress(&progress),
    )
    .unwrap();
    assert_eq!(
        (
            report.quantile(0.1),
            report.quantile(0.9),
            done.load(Ordering::Relaxed)
        ),
        (3.0, 13.0, 4000)
    );
    let Report {
        trials,
        mean,
        information_cost,
        selected_value,
        set_cost,
        steps,
        chosen,
        results,
        ..
    } = report.clone();
    assert_eq!(
        (trials, information_cost, set_cost, chosen, results.len()),
        (4000u64, 1.0, 2.0, vec![1.0, 0.0], 4000)
    );
    near(steps, 2.0);
    about(mean, 8.0);
    near(selected_value + 3.0, mean.value);

    let promise = |bound| Promise::new(MIN, Estimate::exact(bound)).with_spread(10.0);
    assert_eq!(promise(4.0).judge(&report), Verdict::Pass);
    assert_eq!(promise(12.0).judge(&report), Verdict::BeatsBound);
    assert_eq!(
        promise(4.0).with_guarantee(Some(1.1)).judge(&report),
        Verdict::MissesGuarantee
    );
    assert_eq!(
        promise(4.0)
            .with_prediction(Estimate::exact(5.0))
            .judge(&report),
        Verdict::MissesPrediction
    );
    let verdicts =
        [Verdict::Pass, Verdict::BeatsBound].map(|verdict| (verdict.passed(), verdict.name()));
    assert_eq!(verdicts, [(true, "pass"), (false, "fail")]);

    use cics_sim::Error::*;
    let few = Trials::new(10, 1);
    assert_eq!(
        play(&[Step::Accept(0)], few),
        Err(IllegalStep(Step::Accept(0)))
    );
    assert_eq!(
        play(
            &[
                Step::Act(0, OPEN),
                Step::Act(1, OPEN),
                Step::Accept(0),
                Step::Accept(1)
            ],
            few
        ),
        Err(Infeasible(1))
    );
    assert_eq!(play(&[], few), Err(Incomplete));
    assert_eq!(play(&[], Trials::new(1, 1)), Err(TooFewTrials(1)));
}

#[test]
fn simulating_the_index_policy() {
    let (one, chains) = (
        Greedy::new(MIN, Laminar::uniform(2, 1)),
        vec![Lottery::sure(quote_chain()); 2],
    );
    let policy = FrugalPolicy::new(one.clone(), &[Quote, Quote], &chains).unwrap();
    about(
        simulate(&[Quote, Quote], MIN, &one, &policy, Trials::new(4000, 1))
            .unwrap()
            .mean,
        4.0,
    );
}

#[test]
fn plans() {
    let (instance, trials) = (two_quotes(), Trials::new(4000, 1));
    assert_eq!(Method::default(), Method::Tuned);
    for (method, name) in [
        (Method::Paper, "paper"),
        (Method::Tuned, "tuned"),
        (Method::Lookahead, "lookahead"),
    ] {
        let plan = solve(&instance, method, 1).unwrap();
        assert_eq!(
            (plan.method(), method.name(), plan.usual_trials()),
            (method, name, 100_000)
        );
        near(plan.bound().estimate.value, 4.0);
        near(plan.value().value, 4.0);
        near(plan.certified_ratio().unwrap(), 1.0);
        near(plan.surrogates()[1].index(), 2.0);
        if method != Method::Lookahead {
            assert_eq!(
                (plan.guarantee(), plan.local_factor(0)),
                (Some(1.0), Some(1.0))
            );
            assert_eq!(plan.commitments().unwrap().len(), 2);
        }
        assert!(matches!(plan.first_step(), Ok(Step::Act(0 | 1, OPEN))));
        let (report, verdict) = plan.simulate(trials).unwrap();
        about(report.mean, 4.0);
        assert!(verdict.passed());
        let (checker, player) = (instance.constraint().checker(), plan.player().unwrap());
        about(
            simulate(instance.models(), MIN, &checker, &player, trials)
                .unwrap()
                .mean,
            4.0,
        );
    }
}

#[test]
fn optima() {
    let (instance, trials) = (two_quotes(), Trials::new(4000, 1));
    let limits = Limits::default()
        .with_time(Duration::from_secs(600))
        .with_memory(1 << 28)
        .with_gap(1e-9);
    let optimum = exact(&instance, limits).unwrap();
    for value in [optimum.value(), optimum.interval().0, optimum.interval().1] {
        near(value, 4.0);
    }
    assert!(optimum.is_optimal() && optimum.status() == Status::Optimal && optimum.states() < 100);
    assert!(
        ![Status::TimeLimit, Status::MemoryLimit, Status::TooLarge].contains(&optimum.status())
    );
    assert!(matches!(optimum.first_step(), Ok(Step::Act(0 | 1, OPEN))));
    about(optimum.simulate(trials).unwrap().mean, 4.0);
    about(
        simulate(
            instance.models(),
            MIN,
            &instance.constraint().checker(),
            &optimum.player().unwrap(),
            trials,
        )
        .unwrap()
        .mean,
        4.0,
    );
}

#[test]
fn the_papers_claims() {
    let claims = claims(Trials::new(500, 1)).unwrap();
    assert!(claims.iter().any(|claim| claim.name == "Example 1"));
    for Claim {
        name,
        statement,
        instance,
        bound,
        factor,
        ratio,
        passed,
        ..
    } in claims
    {
        assert!(
            passed && !statement.is_empty() && !instance.is_empty(),
            "{name}"
        );
        assert!(
            bound.is_finite() && ratio.value > 0.0 && factor.is_none_or(|factor: f64| factor > 0.0),
            "{name}"
        );
    }
}

#[test]
fn errors() {
    let cause = cics_core::Error::Cost(-1.0);
    assert_eq!(Error::from(cause.clone()), Error::Model(cause.clone()));
    assert_eq!(
        Error::from(cics_matroid::Error::NoClients),
        Error::Constraint(cics_matroid::Error::NoClients)
    );
    assert_eq!(
        Error::from(cics_sim::Error::Incomplete),
        Error::Simulation(cics_sim::Error::Incomplete)
    );
    assert!(
        Error::Alternative {
            name: "acme".to_string(),
            cause
        }
        .to_string()
        .contains("acme")
    );
    assert!(
        Error::TooLargeForLookahead {
            what: "states",
            limit: 7usize
        }
        .to_string()
        .contains('7')
    );
}
