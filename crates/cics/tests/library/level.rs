//! Boxes that share an unseen level.

use cics::{Alternative, Constraint, Event, Objective, Options, Problem, Study, Value};
use cics_core::Distribution;
use cics_testkit::{Dice, assert_at_most, assert_close, every_setting, expected_over, instance};

use crate::{read, refusal, solved};

/// What a study earns when the boxes really hold `values`.
fn earned(problem: &Problem, values: &[f64]) -> f64 {
    let (mut study, mut total) = (
        Study::new(problem.clone(), Options::default()).unwrap(),
        0.0,
    );
    while let Some(step) = study.ask().unwrap() {
        total += step.value.unwrap_or(problem.objective.signed(step.cost));
        study
            .tell(step.value.is_none().then_some(values[step.position]))
            .unwrap();
    }
    total
}

#[test]
fn the_value_is_what_a_study_earns_and_the_bound_is_that_of_a_known_level() {
    let matroids = every_setting().filter(|setting| cics_testkit::MATROIDS.contains(&setting.1));
    for ((objective, limit), seed) in matroids.zip(0..) {
        let mut plain = read(&instance(seed, objective, &["pandora"], limit, 3, 2));
        plain.constraint = plain
            .constraint
            .map(|constraint| constraint.with_exactly(true));
        let level = Dice::new(seed)
            .distribution(2)
            .map(|own| own - 60.0)
            .unwrap();
        let problem = plain.clone().with_shared_level(&level);
        let played = cics::simulate(&problem, &Options::default().with_trials(4000)).unwrap();
        assert!(played.verdict.passed(), "{played}");

        let models = plain.instance().unwrap();
        let own = models.models().iter().map(|model| match model {
            cics_problems::Model::Pandora(inner) => inner.value(),
            other => panic!("{other:?} is not a box"),
        });
        let all: Vec<&Distribution> = own.chain([&level]).collect();
        let followed = expected_over(&all, |drawn| {
            earned(&problem, &[0, 1, 2].map(|own| drawn[own] + drawn[3]))
        });
        assert_close(played.answer.policy.value, followed);

        let selected = cics::simulate(&plain, &Options::default().with_trials(2))
            .unwrap()
            .chosen
            .iter()
            .map(|own| own.share)
            .sum::<f64>();
        assert_close(
            played.answer.bound.value,
            cics::exact(&plain, &Options::default()).unwrap().value + selected * level.mean(),
        );
        assert_at_most(
            objective.signed(played.answer.bound.value),
            objective.signed(followed),
        );
    }
}

fn plots(objective: Objective) -> Problem {
    let plots = (0..8).map(|number| {
        Alternative::pandora(
            format!("p{number}"),
            0.5,
            Value::normal(30.0 - 0.1 * f64::from(number), 4).with_points(9),
        )
    });
    Problem::new(objective, plots).with_shared_level(Value::normal(0, 15))
}

#[test]
fn a_high_value_at_a_good_site_is_passed_over_and_a_low_one_at_a_poor_site_is_taken() {
    let after = |seen: [i32; 3]| {
        let history = (0..)
            .zip(seen)
            .map(|(number, seen)| Event::new(format!("p{number}"), "open").with_outcome(seen));
        let played = cics::simulate(
            &plots(Objective::Maximize).with_history(history),
            &Options::default().with_trials(20_000),
        )
        .unwrap();
        assert!(
            played.verdict.passed() && played.to_string().contains("least squares"),
            "{played}"
        );
        assert_at_most(
            played.answer.policy.value,
            played.answer.bound.value + 4.0 * played.answer.policy.stderr,
        );
        played.answer.next.unwrap().action
    };
    assert_eq!(
        (after([60, 61, 59]), after([18, 7, 6])),
        ("open".into(), "accept".into())
    );
}

#[test]
fn a_sampled_value_lies_in_the_sure_interval_and_agrees_with_the_plays() {
    for objective in cics_testkit::OBJECTIVES {
        let problem = plots(objective).with_constraint(Constraint::uniform(2));
        let (played, sure) = (
            cics::simulate(&problem, &Options::default()).unwrap(),
            cics::exact(&problem, &Options::default()).unwrap(),
        );
        assert!(
            played.verdict.passed() && played.answer.policy.stderr > 0.0,
            "{played}"
        );
        assert!(
            !sure.optimal && (sure.lower..sure.upper).contains(&played.answer.policy.value),
            "{sure}"
        );
    }
}

#[test]
fn a_sure_level_only_shifts_the_values() {
    let coins = |shift: i32| {
        Problem::maximize([
            Alternative::pandora("coin", 1, Value::samples([shift, shift + 10])).with_copies(3),
        ])
    };
    let answer = solved(&coins(0).with_shared_level(100));
    assert!(answer.policy.optimal);
    assert_close(answer.policy.value, solved(&coins(100)).policy.value);
}

#[test]
fn what_a_level_does_not_go_with_is_refused() {
    let with = |alternative, constraint| {
        refusal(
            &Problem::maximize([alternative])
                .with_constraint(constraint)
                .with_shared_level(Value::samples([0, 1])),
        )
    };
    let sure = || Alternative::pandora("a", 1, 5);
    assert!(
        with(Alternative::fixed("a", 1), Constraint::uniform(1))
            .starts_with("alternative \"a\": with a \"shared_level\"")
    );
    assert!(with(sure(), Constraint::uniform(1).with_exactly(false)).contains("implies true"));
    assert!(with(sure(), Constraint::matching([("a", [1, 2])])).contains("needs a matroid"));
    let untold = Problem::maximize([sure()])
        .with_shared_level(Value::samples([0, 1]))
        .with_history([Event::new("a", "open")]);
    assert!(refusal(&untold).contains("\"outcome\" is missing"));
}
