//! Real trials, and what playing each policy gives.

use cics::own::{Action, Process, Random};
use cics::{Alternative, BernoulliArm, Constraint, Method, NormalArm, Objective, Problem, Value};
use cics_core::Hidden;
use cics_testkit::{assert_at_most, followed, optimum};

use crate::{POLICIES, with};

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
