//! What each first step is worth.

use cics::{
    Alternative, BernoulliArm, Constraint, Event, Mdp, MdpState, Method, Options, Problem, Step,
    Value,
};
use cics_core::{Action, Move, Process};
use cics_problems::Outcome;
use cics_testkit::{assert_at_most, assert_close, every_setting, instance, optimum};

use crate::{assert_within, example, explained, read};

fn brute_force(problem: &Problem) -> f64 {
    let instance = problem.instance().unwrap();
    optimum(instance.models(), instance.objective(), |members| {
        instance.constraint().set_cost(members)
    })
}

/// The optimum after `step`, by writing each of its outcomes into the history.
fn going_on(problem: &Problem, step: &Step) -> f64 {
    let after = |event: Event| brute_force(&problem.clone().with_history([event]));
    if let Some(value) = step.value {
        return value + after(step.event(()));
    }
    let instance = problem.instance().unwrap();
    let (model, start) = (
        &instance.models()[step.position],
        instance.models()[step.position].start(),
    );
    let is_it = |action: &Action| {
        let label = model.label(start, Move::Act(*action));
        (label.action, label.threshold) == (&step.action, step.threshold)
    };
    let action = (0..).map(Action).find(is_it).unwrap();
    let outcomes = model
        .named_outcomes(start, action)
        .into_iter()
        .map(|(seen, _, chance)| {
            chance
                * after(
                    Outcome::value_or_name(seen)
                        .map_or_else(|name| step.event(name), |value| step.event(value)),
                )
        });
    instance.objective().signed(model.cost(start, action)) + outcomes.sum::<f64>()
}

#[track_caller]
fn assert_optimal_steps(problem: &Problem) {
    let (why, objective) = (explained(problem), problem.objective);
    assert!(why.all_steps && why.steps[0].step == why.answer.next);
    assert_close(why.steps[0].value, brute_force(problem));
    for pair in why.steps.windows(2) {
        assert_at_most(
            objective.signed(pair[0].value),
            objective.signed(pair[1].value),
        );
    }
    for own in &why.steps {
        own.step
            .iter()
            .for_each(|step| assert_close(own.value, going_on(problem, step)));
        assert_close(own.loss, (own.value - why.steps[0].value).abs());
    }
}

#[test]
fn every_step_of_every_family_agrees_with_brute_force() {
    let kinds = [
        [
            "optional_inspection",
            "partial_inspection",
            "weighing_scale",
        ],
        ["pandora", "mdp", "optional_inspection"],
    ];
    for ((objective, limit), seed) in every_setting().zip(0..) {
        let mut problem = read(&instance(
            seed,
            objective,
            &kinds[seed as usize % 2],
            limit,
            3,
            3,
        ));
        assert_optimal_steps(&problem);
        // And once more after a step against the advice.
        let steps = explained(&problem).steps;
        let accept = steps
            .iter()
            .rev()
            .find_map(|own| own.step.as_ref().filter(|step| step.value.is_some()));
        problem.history.extend(accept.map(|step| step.event(())));
        assert_optimal_steps(&problem);
    }
    assert_optimal_steps(&example("wildcatter"));
    let page = |prior| {
        BernoulliArm::new(prior, 0.2, 4)
            .with_batch(2)
            .with_payoff(30)
    };
    let pages = [
        Alternative::new("a", page(Value::beta(1, 1))),
        Alternative::new("b", page(Value::samples([0.3, 0.8]))),
    ];
    assert_optimal_steps(&Problem::maximize(pages.clone()));
    assert_optimal_steps(
        &Problem::maximize(pages).with_history([Event::new("a", "sample").with_outcome(0)]),
    );
}

#[test]
fn the_break_even_cost_is_where_the_advice_changes() {
    let lot = |cost: f64| {
        Problem::maximize([
            Alternative::optional_inspection("lot", cost, Value::normal(0, 10)),
            Alternative::fixed("bond", 1),
        ])
    };
    let limit = explained(&lot(1.0)).break_even_cost.unwrap();
    assert_within(limit, 3.50935, 0.002);
    let actions =
        [limit - 0.01, limit + 0.01].map(|cost| explained(&lot(cost)).answer.next.unwrap().action);
    assert_eq!(actions, ["open", "accept"]);
    assert_eq!(explained(&example("suppliers")).break_even_cost, None);
}

#[test]
fn a_large_problem_lists_its_leading_steps_and_one_of_some_copies() {
    let lot = |name: &str, cost: f64| {
        Alternative::pandora(name, cost, Value::samples([0, 100])).with_copies(500)
    };
    let why = explained(&Problem::maximize([
        lot("dear", 7.0),
        lot("cheap", 5.0),
        Alternative::fixed("bond", 60),
    ]));
    let steps: Vec<_> = why
        .steps
        .iter()
        .map(|own| {
            (
                own.step.as_ref().map(|step| &*step.alternative),
                own.value.round(),
            )
        })
        .collect();
    assert_eq!(
        steps,
        [
            (Some("cheap#1"), 90.0),
            (Some("dear#1"), 88.0),
            (Some("bond"), 60.0),
            (None, 0.0)
        ]
    );
    assert!(!why.all_steps);
}

#[test]
fn with_a_shared_level_the_first_look_teaches_it() {
    let [a, b] = [("a", 1, [0, 10]), ("b", 30, [4, 6])]
        .map(|(name, cost, values)| Alternative::pandora(name, cost, Value::samples(values)));
    let why = explained(&Problem::maximize([a, b]).with_shared_level(Value::samples([99, 101])));
    // After b, a is still worth opening, and the better of the two is taken.
    assert_eq!(
        Vec::from_iter(why.steps.iter().map(|own| own.value)),
        [104.0, 100.0 - 31.0 + 7.5]
    );
}

#[test]
fn what_is_sampled_has_an_error_that_covers_the_truth() {
    let worths = (0..4000).map(|value| (value.to_string(), value));
    let draw = MdpState::accepting(2200).with_action(
        "draw",
        1,
        worths.clone().map(|own| (own.0, 1.0 / 4000.0)),
    );
    let urn = worths.fold(Mdp::new("full").with_state("full", draw), |urn, own| {
        urn.with_state(own.0, MdpState::accepting(own.1))
    });
    let problem = Problem::maximize([Alternative::new("urn", urn)])
        .with_constraint(Constraint::uniform(1).with_exactly(true));
    let why = cics::explain(&problem, &Options::default().with_policy(Method::Paper)).unwrap();
    let drawn = &why.steps[1];
    assert!(drawn.stderr > 0.0 && !drawn.tied);
    assert_within(drawn.value, 1998.5, drawn.stderr);
}
