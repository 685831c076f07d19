//! Studies, and what following their advice is worth.

use cics::{Alternative, Constraint, Event, Method, Observation, Options, Problem, Study, Value};
use cics_core::{Action, Move, Process};
use cics_testkit::{BOXES, assert_at_most, assert_close, every_setting, instance};

use crate::{read, solved};

/// The expected result of doing as a study advises, over every outcome.
///
/// Under the default seed it also checks at each step that the study says what `solve` says of the
/// same history.
pub(crate) fn followed(problem: &Problem, options: &Options) -> f64 {
    follow(
        Study::new(problem.clone(), options.clone()).unwrap(),
        options,
    )
}

fn follow(mut study: Study, options: &Options) -> f64 {
    if options.seed() == 1 {
        assert_eq!(
            study.answer().unwrap().clone(),
            cics::solve(study.problem(), options).unwrap()
        );
    }
    let (now, objective) = (
        study.problem().instance().unwrap(),
        study.problem().objective,
    );
    let Some(step) = study.ask().unwrap() else {
        return objective.signed(
            now.rewound(0)
                .unwrap()
                .constraint()
                .set_cost(now.accepted())
                .unwrap(),
        );
    };
    let after = |seen: Observation| {
        let mut study = study.clone();
        study.tell(seen).unwrap();
        follow(study, options)
    };
    if let Some(value) = step.value {
        return value + after(().into());
    }
    let (model, start) = (
        &now.models()[step.position],
        now.models()[step.position].start(),
    );
    let is_advised = |action: &Action| {
        let label = model.label(start, Move::Act(*action));
        label.action == step.action && label.threshold == step.threshold
    };
    let action = (0..model.action_count(start) as u32)
        .map(Action)
        .find(is_advised)
        .unwrap();
    let outcomes = model.named_outcomes(start, action).into_iter();
    let rest = outcomes.map(|(seen, _, chance)| {
        chance * after(seen.value_or_name().map_or_else(Into::into, Into::into))
    });
    objective.signed(model.cost(start, action)) + rest.sum::<f64>()
}

/// A policy that tosses coins keeps its promise on average over seeds.
#[track_caller]
fn assert_kept(problem: &Problem, method: Method) {
    let options = |seed| Options::default().with_policy(method).with_seed(seed);
    let loss = |value| problem.objective.signed(value);
    let stated = loss(cics::solve(problem, &options(1)).unwrap().policy.value);
    let plan = cics_plan::solve(&problem.instance().unwrap(), method, 1)
        .unwrap()
        .into_owned();
    let spread = spread_over_coins(&plan);
    let seeds = if spread > 0.0 { 25 } else { 1 };
    let total: f64 = (1..=seeds)
        .map(|seed| followed(problem, &options(seed)))
        .sum();
    assert_at_most(
        loss(total / seeds as f64) - 4.0 * spread / (seeds as f64).sqrt(),
        stated,
    );
}

/// The standard deviation of a plan's value over its coins. A few seeds can miss a rare one.
fn spread_over_coins(plan: &cics_plan::Plan<'_>) -> f64 {
    let mut tosses = vec![(1.0, Vec::new())];
    for lottery in plan.commitments().into_iter().flatten() {
        let extended = tosses.iter().flat_map(|(chance, so_far)| {
            lottery.members().iter().map(move |member| {
                (
                    chance * member.0,
                    [&so_far[..], &[member.1.surrogate()]].concat(),
                )
            })
        });
        tosses = extended.collect();
    }
    let value = |surrogates: &[_]| {
        plan.instance()
            .constraint()
            .expected_frugal(surrogates, Default::default())
            .unwrap()
            .value
    };
    let deviations = tosses
        .iter()
        .filter(|_| tosses.len() > 1)
        .map(|toss| toss.0 * (value(&toss.1) - plan.value().value).powi(2));
    deviations.sum::<f64>().sqrt()
}

#[test]
fn following_the_advice_is_worth_what_was_stated_under_every_constraint_and_policy() {
    let families = [
        ["pandora", "mdp"],
        [BOXES[0], BOXES[1]],
        [BOXES[2], "fixed"],
    ];
    for ((objective, limit), seed) in every_setting().zip(0..) {
        for (kinds, &method) in families.iter().cycle().skip(seed as usize).zip(Method::ALL) {
            assert_kept(
                &read(&instance(seed, objective, kinds, limit, 3, 2)),
                method,
            );
        }
    }
}

#[test]
fn a_greedy_cover_keeps_its_state() {
    let sets = [
        ("a", vec![0, 1, 3, 4]),
        ("b", vec![1]),
        ("c", vec![2, 3, 5]),
        ("d", vec![0, 2, 4, 5]),
    ];
    let problem = Problem::minimize([
        Alternative::fixed("a", 51),
        Alternative::fixed("b", 25),
        Alternative::fixed("c", 51),
        Alternative::pandora("d", 3, Value::samples([3, 48])),
    ])
    .with_constraint(Constraint::set_cover(sets));
    assert_close(solved(&problem).policy.value, 79.5);
    assert_at_most(followed(&problem, &Options::default()), 79.5);

    // With each element in two sets, the primal-dual algorithm is the one that runs.
    for seed in 0..40 {
        let mut dice = cics_testkit::Dice::new(seed);
        let owners: Vec<_> = (0..7).map(|_| dice.distinct(2, 0..4)).collect();
        let covers = (0..4).map(|set| {
            (
                format!("x{set}"),
                (0..7)
                    .filter(|&element| owners[element].contains(&set))
                    .collect::<Vec<_>>(),
            )
        });
        let sets = (0..4).map(|set| {
            Alternative::pandora(
                format!("x{set}"),
                dice.whole(0..4),
                Value::samples(dice.distinct(1 + set % 2, 0..80)),
            )
        });
        assert_kept(
            &Problem::minimize(sets).with_constraint(Constraint::set_cover(covers)),
            Method::Tuned,
        );
    }
}

#[test]
fn a_lottery_is_tossed_once() {
    let problem =
        Problem::maximize([
            Alternative::optional_inspection("coin", 2, Value::samples([0, 10])).with_copies(2),
        ]);
    let options = |seed| {
        Options::default()
            .with_policy(Method::Paper)
            .with_seed(seed)
    };
    let mut results = cics_core::Moments::default();
    (1..=600).for_each(|seed| results.push(followed(&problem, &options(seed))));
    let stated = cics::solve(&problem, &options(1)).unwrap().policy.value;
    assert_at_most(
        stated,
        results.estimate().value + 3.0 * results.estimate().stderr,
    );
}

fn two_coins() -> Study {
    let problem =
        Problem::maximize(
            [Alternative::pandora("coin", 1, Value::samples([0, 10])).with_copies(2)],
        );
    Study::new(problem, Options::default()).unwrap()
}

#[test]
fn a_call_that_fails_changes_nothing() {
    let mut study = two_coins();
    assert!(study.tell(3).unwrap_err().cause().contains("ask first"));
    let first = study.ask().unwrap();
    for wrong in [Observation::from(()), "heads".into(), f64::NAN.into()] {
        assert!(
            study
                .tell(wrong)
                .unwrap_err()
                .place()
                .unwrap()
                .starts_with("history > item 1")
        );
    }
    assert!(
        study
            .record(Event::accept("coin"))
            .unwrap_err()
            .cause()
            .contains("name one")
    );
    assert_eq!(
        (study.ask().unwrap(), study.problem().history.len()),
        (first, 0)
    );

    study.tell(9.5).unwrap();
    assert!(study.tell(()).is_err(), "one step cannot be told twice");
    assert_eq!(
        study.ask().unwrap().unwrap().to_string(),
        "accept coin#1 (value 9.5)"
    );
    assert_eq!(
        study.tell(1).unwrap_err().cause(),
        "accepting has no outcome"
    );
    study.tell(()).unwrap();
    assert_eq!(study.ask().unwrap(), None);
    assert!(study.tell(()).unwrap_err().cause().contains("finished"));
}

#[test]
fn undo_takes_back_one_event_whether_it_was_advised_or_not() {
    let mut study = two_coins();
    assert_eq!(study.undo().unwrap(), None);
    let (first, event) = (
        study.ask().unwrap(),
        Event::new("coin#2", "open").with_outcome(10),
    );
    study.record(event.clone()).unwrap();
    assert_eq!(
        study.ask().unwrap().unwrap().event(()),
        Event::accept("coin#2")
    );
    assert_eq!(study.undo().unwrap(), Some(event));
    assert_eq!(study.ask().unwrap(), first);
}
