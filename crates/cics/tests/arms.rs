//! Arms against closed forms, written-out processes and backward induction.
#![allow(clippy::unwrap_used)]

use std::f64::consts::{SQRT_2, TAU};

use cics::own::{Action, Process, Random};
use cics::{
    Alternative, Answer, BernoulliArm, Constraint, Event, Expects, Method, NoisyTests, NormalArm,
    Objective, Options, Problem, Study, Test, Value,
};
use cics_core::Hidden;
use cics_testkit::{assert_at_most, assert_close, followed, optimum};

const POLICIES: [Method; 3] = [Method::Paper, Method::Tuned, Method::Lookahead];

fn with(policy: Method) -> Options {
    Options::default().with_policy(policy)
}

fn solved(problem: &Problem) -> Answer {
    cics::solve(problem, &with(Method::Tuned)).unwrap()
}

fn against(arm: impl Into<cics::problem::Kind>, offer: f64) -> Problem {
    Problem::maximize([
        Alternative::new("arm", arm),
        Alternative::fixed("offer", offer),
    ])
}

/// The bound is a bound, and it and the value are within their `shares` of the optimum.
#[track_caller]
fn assert_brackets(answer: &Answer, optimum: f64, shares: [f64; 2]) {
    let misses = [answer.bound.value, answer.policy.value].map(|own| own / optimum - 1.0);
    assert!(
        (-1e-9..shares[0]).contains(&misses[0]) && misses[1].abs() < shares[1],
        "{misses:?}"
    );
}

fn normal_above(z: f64) -> f64 {
    libm::erfc(z / SQRT_2) / 2.0
}

/// The best result of an arm with a beta prior against `offer`, trial by trial.
fn beta_game([alpha, beta]: [f64; 2], cost: f64, most: usize, batch: usize, offer: f64) -> f64 {
    let mean = |trials: usize, wins: usize| (alpha + wins as f64) / (alpha + beta + trials as f64);
    let mut worth: Vec<_> = (0..=most).map(|wins| mean(most, wins).max(offer)).collect();
    for trials in (0..most).rev() {
        for wins in 0..=trials {
            let rate = mean(trials, wins);
            worth[wins] += rate * (worth[wins + 1] - worth[wins]) - cost;
            if trials % batch == 0 {
                worth[wins] = worth[wins].max(rate).max(offer);
            }
        }
    }
    worth[0]
}

#[test]
fn a_beta_prior_matches_backward_induction_at_every_size() {
    // Exact curves, rounded ones, trimmed tails, and a grid of counts.
    let cases = [
        ([2.0, 3.0], 2e-3, 7, 3, 0.45, 1e-9),
        ([0.5, 0.5], 1e-4, 150, 1, 0.8, 2e-5),
        ([30.0, 970.0], 1e-8, 2050, 100, 0.031, 2e-5),
        ([1.0, 1.0], 1e-7, 6000, 400, 0.6, 1e-4),
    ];
    for (prior, cost, most, batch, offer, share) in cases {
        let arm = BernoulliArm::new(Value::beta(prior[0], prior[1]), cost, most).with_batch(batch);
        let answer = solved(&against(arm, offer));
        assert_brackets(
            &answer,
            beta_game(prior, cost, most, batch, offer),
            [share; 2],
        );
        assert_eq!(
            answer.remarks.assumptions.len(),
            usize::from(most > 7) + usize::from(most == 6000)
        );
    }
}

#[test]
fn a_listed_prior_matches_noisy_tests() {
    let truths = [("never", 0.0, 0.2), ("low", 0.3, 0.5), ("high", 0.8, 0.3)];
    let test = truths
        .iter()
        .fold(Test::new(0.01).with_repeats(6), |test, (name, rate, _)| {
            test.with_likelihood(*name, [("yes", *rate), ("no", 1.0 - rate)])
        });
    let tests = NoisyTests::new(truths.map(|own| (own.0, own.2)))
        .with_decision("take", truths.map(|own| (own.0, 3.0 * own.1)))
        .with_test("try", test);
    let arm = BernoulliArm::new(Value::discrete(truths.map(|own| (own.1, own.2))), 0.01, 6)
        .with_payoff(3);
    for objective in [Objective::Minimize, Objective::Maximize] {
        let [ours, theirs] = [
            Alternative::new("a", arm.clone()),
            Alternative::new("a", tests.clone()),
        ]
        .map(|own| {
            let problem = Problem::new(objective, [own.with_copies(3)]);
            (
                solved(&problem).bound.value,
                cics::exact(&problem, &Options::default()).unwrap().value,
            )
        });
        assert_close(ours.0, theirs.0);
        assert_close(ours.1, theirs.1);
    }
}

#[test]
fn a_prior_without_a_closed_form_matches_one_with() {
    // A triangle that peaks at 1 is Beta(2, 1).
    let arm = BernoulliArm::new(Value::triangular(0, 1, 1), 1e-3, 40).with_batch(3);
    let answer = cics::exact(&against(arm, 0.7), &Options::default()).unwrap();
    let want = beta_game([2.0, 1.0], 1e-3, 40, 3, 0.7);
    assert!((answer.value / want - 1.0).abs() < 1e-5);
    assert!(
        answer
            .remarks
            .assumptions
            .iter()
            .any(|own| own.contains("no closed form"))
    );
}

#[test]
fn one_batch_of_a_normal_arm_has_its_closed_form() {
    for offer in [0.0, 0.37, 2.5] {
        let (sd, z) = (1.8, offer / 1.8);
        let gain = sd * ((-z * z / 2.0_f64).exp() / TAU.sqrt() - z * normal_above(z));
        let answer = solved(&against(
            NormalArm::new(Value::normal(0, 3), 8, 0.005, 4).with_batch(4),
            offer,
        ));
        assert_brackets(&answer, offer + gain - 0.02, [3e-4; 2]);
        assert!(
            !answer.policy.optimal
                && answer
                    .remarks
                    .assumptions
                    .iter()
                    .any(|own| own.contains("grid"))
        );
    }
    // With a mean of -1 or 1, it is accepted if the batch's mean is positive.
    let answer = solved(&against(
        NormalArm::new(Value::samples([-1, 1]), 3, 0.01, 9).with_batch(9),
        0.0,
    ));
    assert_brackets(&answer, 0.5 - normal_above(1.0) - 0.09, [3e-4; 2]);
}

#[test]
fn many_batches_of_a_normal_arm_match_a_fine_quadrature() {
    let (noise, cost, most, step) = (9.0, 0.002, 40, 0.002);
    let mean = |node: usize| (node as f64 - 2500.0) * step;
    let mut worth: Vec<_> = (0..5001).map(|node| mean(node).max(0.0)).collect();
    for trials in (0..most).rev() {
        let variance = |trials: i32| 1.0 / (1.0 + f64::from(trials) / noise);
        let sd = (variance(trials) - variance(trials + 1)).sqrt() / step;
        let reach = (6.0 * sd) as i32;
        let bell: Vec<_> = (-reach..=reach)
            .map(|k| (-(f64::from(k) / sd).powi(2) / 2.0).exp() / (sd * TAU.sqrt()))
            .collect();
        let sampled = |node: i32| {
            (node - reach..)
                .zip(&bell)
                .map(|(next, chance)| chance * worth[next.clamp(0, 5000) as usize])
                .sum::<f64>()
        };
        worth = (0..5001)
            .map(|node| (sampled(node) - cost).max(mean(node as usize)).max(0.0))
            .collect();
    }
    let answer = solved(&against(
        NormalArm::new(Value::normal(0, 1), 3, cost, most),
        0.0,
    ));
    assert_brackets(&answer, worth[2500], [5e-3, 3e-4]);
}

#[test]
fn real_trials_have_the_stated_chances() {
    let arms = [
        Alternative::new(
            "beta",
            BernoulliArm::new(Value::beta(0.4, 2), 0, 400).with_batch(200),
        ),
        Alternative::new(
            "listed",
            BernoulliArm::new(Value::samples([0.1, 0.5]), 0, 10).with_batch(5),
        ),
        Alternative::new(
            "normal",
            NormalArm::new(Value::normal(5, 2), 4, 0, 6).with_batch(3),
        ),
        Alternative::new("skewed", NormalArm::new(Value::exponential(2), 4, 0, 2)),
    ];
    for arm in Problem::maximize(arms).instance().unwrap().models() {
        let (start, mut squares) = (arm.start(), 0.0);
        let square = |state| arm.accept_value(state).unwrap().powi(2);
        arm.outcomes(start, Action(0), &mut |next, first| {
            arm.outcomes(next, Action(0), &mut |last, second| {
                squares += first * second * square(last)
            });
        });
        let (mut random, mut hidden, mut moments) = (
            Random::new(1, 0),
            Hidden::default(),
            [cics_core::Moments::default(); 2],
        );
        for _ in 0..40_000 {
            let next = arm.sample_hidden(start, Action(0), &mut hidden, &mut random);
            let last = arm.sample_hidden(next, Action(0), &mut hidden, &mut random);
            moments[0].push(square(last));
            // The truth is its posterior mean plus an error that is uncorrelated with that.
            moments[1].push(
                arm.accept_hidden(last, &mut hidden, &mut random).unwrap()
                    * arm.accept_value(last).unwrap(),
            );
        }
        for found in moments.map(|own| own.estimate()) {
            assert!(
                (found.value - squares).abs() < 4.0 * found.stderr,
                "{found:?} for {squares}"
            );
        }
    }
}

#[test]
fn many_equal_arms_have_the_bound_of_a_fine_grid() {
    // The bounds are those of benches/peers/numpy_arms.py on 32,768 offers.
    let cases = [
        (2, 1, 1e-3, 30, 1, 0.646015, 0.008),
        (25, 1, 2e-4, 200, 1, 0.929934, 0.002),
        (80, 2, 1e-5, 1000, 20, 0.979717, 0.001),
    ];
    for (copies, alpha, cost, most, batch, bound, gap) in cases {
        let arm = BernoulliArm::new(Value::beta(alpha, 1), cost, most).with_batch(batch);
        let problem = Problem::maximize([Alternative::new("arm", arm).with_copies(copies)]);
        let Answer {
            bound: found,
            policy,
            ..
        } = cics::solve(&problem, &with(Method::Lookahead)).unwrap();
        assert!(
            (-1e-6..1e-4).contains(&(found.value / bound - 1.0)),
            "{found:?}"
        );
        assert!(
            policy.value > bound * (1.0 - gap) && policy.stderr < bound * gap / 10.0,
            "{policy:?}"
        );
    }
}

fn mixed(objective: Objective) -> Problem {
    Problem::new(
        objective,
        [
            Alternative::new(
                "a",
                BernoulliArm::new(Value::beta(2, 2), 0.01, 60)
                    .with_batch(4)
                    .with_payoff(10),
            ),
            Alternative::new(
                "b",
                NormalArm::new(Value::normal(5, 2), 4, 0.02, 8).with_batch(4),
            ),
            Alternative::new(
                "c",
                BernoulliArm::new(Value::uniform(0.2, 0.9), 0.02, 9)
                    .with_batch(2)
                    .with_payoff(10),
            ),
            Alternative::pandora("d", 0.3, Value::samples([1, 5, 9])),
        ],
    )
}

#[test]
fn playing_any_policy_gives_what_it_states() {
    let cycle = Constraint::graphic([
        ("a", ["1", "2"]),
        ("b", ["2", "3"]),
        ("c", ["3", "1"]),
        ("d", ["1", "2"]),
    ]);
    for constraint in [Constraint::uniform(1), Constraint::uniform(2), cycle] {
        for (objective, policy) in [Objective::Minimize, Objective::Maximize]
            .into_iter()
            .flat_map(|own| POLICIES.map(|policy| (own, policy)))
        {
            let problem = mixed(objective).with_constraint(constraint.clone());
            let played = cics::simulate(&problem, &with(policy).with_trials(2000)).unwrap();
            let stated = played.answer.policy;
            assert!(played.verdict.passed());
            assert!(
                (played.mean - stated.value).abs() < 4.0 * played.stderr.hypot(stated.stderr),
                "{played}"
            );
            assert!(stated.distance < 0.2 * stated.value, "{played}");
        }
    }
}

#[test]
fn lookahead_is_worth_what_it_states_and_nearly_the_optimum() {
    let arm = BernoulliArm::new(Value::beta(1, 1), 0.004, 10);
    let rivals = [
        Alternative::new("arm", arm),
        Alternative::pandora("box", 0.02, Value::samples([0.2, 0.8])),
        Alternative::fixed("sure", 0.5),
    ];
    for (objective, count) in [
        (Objective::Maximize, 1),
        (Objective::Minimize, 1),
        (Objective::Minimize, 2),
    ] {
        let instance = Problem::new(objective, rivals.clone())
            .with_constraint(Constraint::uniform(count))
            .instance()
            .unwrap();
        let set_cost = |set: &[usize]| (set.len() == count).then_some(0.0);
        let plan = cics_plan::solve(&instance, Method::Lookahead, 1).unwrap();
        let real = followed(
            instance.models(),
            objective,
            set_cost,
            plan.player().unwrap(),
        );
        let best = optimum(instance.models(), objective, set_cost);
        assert!((real - plan.value().value).abs() <= 4.0 * plan.value().stderr);
        assert_at_most(
            objective.signed(plan.bound().estimate.value),
            objective.signed(best),
        );
        assert!((real / best - 1.0).abs() < 0.005);
    }
}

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

#[test]
fn mistakes_and_sizes_are_refused_with_their_place() {
    let coin = || {
        against(
            BernoulliArm::new(Value::samples([0, 1]), 0.01, 9).with_batch(3),
            0.0,
        )
    };
    let sample = |count: f64| Event::new("arm", "sample").with_outcome(count);
    let refusals = [
        (
            against(BernoulliArm::new(Value::normal(0.1, 0.1), 0, 5), 0.0),
            "prior",
            "within 0 to 1",
        ),
        (
            against(BernoulliArm::new(1.5, 0, 5), 0.0),
            "prior",
            "within 0 to 1",
        ),
        (
            against(BernoulliArm::new(0.5, 0, 5).with_batch(0), 0.0),
            "batch",
            "whole number",
        ),
        (
            against(BernoulliArm::new(Value::beta(1, 1), 0, 1e9), 0.0),
            "max_trials",
            "larger \"batch\"",
        ),
        (
            against(NormalArm::new(Value::normal(0, 1e9), 1, 0, 9), 0.0),
            "max_trials",
            "narrower prior",
        ),
        (
            against(NormalArm::new(Value::normal(0, 1e99), 1e-99, 0, 9), 0.0),
            "noise_sd",
            "use a box",
        ),
        (
            against(NormalArm::new(0, 0, 1, 9), 0.0),
            "noise_sd",
            "more than 0",
        ),
        (coin().with_history([sample(4.0)]), "outcome", "from 0 to 3"),
        (
            coin().with_history([sample(0.5)]),
            "outcome",
            "number of successes",
        ),
        (
            coin().with_history([sample(1.0)]),
            "outcome",
            "rules this out",
        ),
        (
            coin().with_history([Event::sample("arm", 0)]),
            "trials",
            "whole number",
        ),
        (
            coin().with_history([Event::sample("offer", 1)]),
            "action",
            "offers",
        ),
    ];
    for (problem, place, cause) in refusals {
        let message = problem.instance().unwrap_err().to_string();
        assert!(
            message.contains(place) && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn an_arm_with_nothing_to_learn_is_its_mean() {
    let arms = [
        against(BernoulliArm::new(0.5, 0, 1000), 0.1),
        against(BernoulliArm::new(Value::beta(1, 1), 0.1, 0), 0.1),
        against(BernoulliArm::new(Value::beta(1, 1), 5, 1e9), 0.1),
        against(NormalArm::new(0.5, 2, 0, 1000), 0.1),
        against(
            NormalArm::new(Value::normal(-1, 1e-30), 2, 0.1, 7).with_payoff(-0.5),
            0.1,
        ),
    ];
    for (problem, policy) in arms
        .iter()
        .flat_map(|own| POLICIES.map(|policy| (own, policy)))
    {
        let answer = cics::solve(problem, &with(policy)).unwrap();
        assert_close(answer.policy.value, 0.5);
        assert_close(answer.bound.value, 0.5);
    }
}
