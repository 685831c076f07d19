//! Trials that are already run, and studies.

use cics::{
    Alternative, BernoulliArm, Event, Expects, Method, NormalArm, Objective, Problem, Study, Value,
};
use cics_testkit::assert_at_most;

use crate::{POLICIES, against, solved, with};

#[test]
fn a_history_is_a_new_prior() {
    let arm =
        |alpha, beta, most| BernoulliArm::new(Value::beta(alpha, beta), 0.002, most).with_batch(2);
    let normal =
        |mean, sd, most| NormalArm::new(Value::normal(mean, sd), 8, 0.01, most).with_batch(4);
    let batch = Event::new("arm", "sample");
    let pairs = [
        (
            against(arm(1, 1, 9), 0.6).with_history([batch.clone().with_outcome(2)]),
            against(arm(3, 1, 7), 0.6),
        ),
        (
            against(arm(1, 1, 9), 0.6).with_history([Event::sample("arm", 5).with_outcome(3)]),
            against(arm(4, 3, 4), 0.6),
        ),
        (
            against(arm(1, 1, 9), 0.6).with_history([Event::sample("arm", 18).with_outcome(13)]),
            against(arm(14, 6, 0), 0.6),
        ),
        (
            against(normal(0.0, 3.0, 12), 1.0).with_history([batch.with_outcome(5.123)]),
            against(normal(0.36 * 5.123, 2.4, 8), 1.0),
        ),
    ];
    for (told, restated) in pairs {
        assert!((solved(&told).bound.value - solved(&restated).bound.value).abs() < 1e-5);
    }
}

#[test]
fn following_a_study_is_worth_what_was_first_stated() {
    fn worth(study: &mut Study, seen: [[f64; 2]; 2]) -> f64 {
        let Some(step) = study.ask().unwrap() else {
            return 0.0;
        };
        let after = |outcome: Option<f64>, seen| {
            let mut next = study.clone();
            next.tell(outcome).unwrap();
            worth(&mut next, seen)
        };
        if let Some(value) = step.value {
            return value + after(None, seen);
        }
        assert!(
            step.trials == Some(1)
                && matches!(
                    step.expects,
                    Expects::Number {
                        least: 0.0,
                        most: 1.0,
                        ..
                    }
                )
        );
        let counts = seen[step.position];
        let outcomes = [0, 1].map(|outcome| {
            let mut seen = seen;
            seen[step.position][outcome] += 1.0;
            counts[outcome] / (counts[0] + counts[1]) * after(Some(outcome as f64), seen)
        });
        outcomes[0] + outcomes[1] - step.cost
    }
    let arms =
        Alternative::new("arm", BernoulliArm::new(Value::beta(1, 1), 0.012, 40)).with_copies(2);
    for policy in [Method::Tuned, Method::Lookahead] {
        let mut study = Study::new(Problem::maximize([arms.clone()]), with(policy)).unwrap();
        let stated = study.answer().unwrap().policy;
        assert_at_most(
            stated.value - 3.0 * stated.stderr,
            worth(&mut study, [[1.0; 2]; 2]),
        );
    }
}

#[test]
fn a_study_of_normal_arms_takes_any_outcome_and_cuts_the_last_batch() {
    let arm = NormalArm::new(Value::normal(0, 3), 8, 0.001, 10).with_batch(4);
    for policy in POLICIES {
        let (mut study, mut steps) = (
            Study::new(against(arm.clone(), 0.1), with(policy)).unwrap(),
            Vec::new(),
        );
        while let Some(step) = study.ask().unwrap() {
            study.tell(step.trials.map(|_| 0.271_828)).unwrap();
            steps.push(step.to_string());
        }
        let sampled = [
            "sample arm 4 times (cost 0.004)",
            "sample arm 4 times (cost 0.004)",
            "sample arm 2 times (cost 0.002)",
        ];
        assert_eq!(
            (&steps[..3], study.accepted()),
            (&sampled.map(String::from)[..], vec!["arm"])
        );
    }
}

#[test]
fn a_commitment_is_carried_to_outcomes_between_the_nodes() {
    let (objective, offer) = (Objective::Maximize, 0.4);
    let normal = against(
        NormalArm::new(Value::normal(0, 1), 3, 0.003, 24).with_batch(2),
        offer,
    );
    let counted = against(
        BernoulliArm::new(Value::beta(3, 5), 2e-4, 90).with_batch(3),
        offer,
    );
    for (problem, trials, outcome) in [
        (&normal, 2, 1.234_567),
        (&normal, 6, 0.777),
        (&counted, 9, 4.0),
    ] {
        let told = problem
            .clone()
            .with_history([Event::sample("arm", trials).with_outcome(outcome)]);
        let [first, later] =
            [problem, &told].map(|own| own.instance().unwrap().models()[0].clone());
        let reply = first.best_reply(objective, offer).unwrap().members()[0]
            .1
            .commitment();
        let carried = later
            .chain(&first.carry(&reply, &later), objective)
            .unwrap();
        let fresh = later.best_reply(objective, offer).unwrap();
        let [carried, fresh] =
            [carried.surrogate(), &fresh.surrogate()].map(|own| own.curve(offer));
        assert!(
            fresh > offer + 0.02 && (carried / fresh - 1.0).abs() < 2e-4,
            "{carried} for {fresh}"
        );
    }
}
