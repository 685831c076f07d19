//! Bounds and values against closed forms, written-out processes and backward induction.

use std::f64::consts::{SQRT_2, TAU};

use cics::{
    Alternative, Answer, BernoulliArm, Method, NoisyTests, NormalArm, Objective, Options, Problem,
    Test, Value,
};
use cics_testkit::assert_close;

use crate::{POLICIES, against, solved, with};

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
