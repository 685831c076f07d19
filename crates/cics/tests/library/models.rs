//! Losses that are borne, copies, and the ways to write a probability.

use cics::{Alternative, Constraint, Event, Mdp, MdpState, Options, Problem, Stage, Stages, Value};
use cics_testkit::{BOXES, assert_close, every_setting, instance};
use serde_json::json;

use crate::{read, refusal, solved};

fn optimum(problem: &Problem) -> f64 {
    let (found, played) = (
        cics::exact(problem, &Options::default()).unwrap(),
        cics::simulate(problem, &Options::default().with_trials(20_000)).unwrap(),
    );
    assert!(found.optimal && played.verdict.passed(), "{played}");
    found.value
}

fn venture(bust: MdpState) -> Problem {
    let launch = MdpState::default().with_action("launch", 0, [("boom", "1/2"), ("bust", "rest")]);
    let tree = Mdp::new("new")
        .with_state("new", launch)
        .with_state("boom", MdpState::accepting(100))
        .with_state("bust", bust);
    Problem::maximize([Alternative::new("venture", tree)])
}

#[test]
fn a_loss_at_the_end_of_a_tree_is_borne_or_warned_of() {
    let (escaped, one) = (venture(MdpState::accepting(-28)), |exactly| {
        Constraint::uniform(1).with_exactly(exactly)
    });
    let warning = &solved(&escaped).remarks.warnings[0];
    assert!(
        ["-28", "\"exactly\"", "\"penalty\""]
            .iter()
            .all(|word| warning.contains(word)),
        "{warning}"
    );
    let stated = [
        (escaped.clone().with_constraint(one(false)), 50.0),
        (escaped.with_constraint(one(true)), 36.0),
    ];
    for (problem, value) in stated
        .into_iter()
        .chain([(venture(MdpState::accepting(0).with_penalty(28)), 36.0)])
    {
        assert_close(optimum(&problem), value);
        assert!(solved(&problem).remarks.warnings.is_empty());
    }
}

#[test]
fn a_failure_costs_what_its_own_stage_says() {
    let stages = [
        Stage::new("pilot", 10, 0.5).with_failure_cost(4),
        Stage::new("build", 20, 0.8).with_failure_cost(60),
    ];
    let problem = Problem::maximize([Alternative::new("plant", Stages::new(stages, 200))]);
    assert_close(
        optimum(&problem),
        -10.0 - 0.5 * 4.0 + 0.5 * (-20.0 - 0.2 * 60.0 + 0.8 * 200.0),
    );
    assert_eq!(
        solved(&problem).next.unwrap().to_string(),
        r#"do "pilot" for plant (cost 10, and 2 in expected penalties)"#
    );
    let played = cics::simulate(&problem, &Options::default().with_trials(2000)).unwrap();
    assert_eq!(
        played.quantiles[0].value, -90.0,
        "the penalty is paid when it happens"
    );
}

#[test]
fn copies_equal_the_alternatives_written_out_under_every_constraint() {
    for ((objective, limit), seed) in every_setting().zip(0..) {
        let mut copied = instance(seed, objective, &BOXES, limit, 3, 2);
        let (mut written, name) = (
            copied.clone(),
            copied["alternatives"][0]["name"]
                .as_str()
                .unwrap()
                .to_owned(),
        );
        copied["alternatives"][0]["copies"] = json!(2);
        let mut twin = written["alternatives"][0].clone();
        twin["name"] = json!("twin");
        written["alternatives"]
            .as_array_mut()
            .unwrap()
            .insert(1, twin);
        for field in written["constraint"].as_object_mut().unwrap().values_mut() {
            if let Some(entry) = field.get(&name).cloned() {
                field["twin"] = entry;
            }
            for members in field
                .as_array_mut()
                .into_iter()
                .flatten()
                .filter_map(|group| group["members"].as_array_mut())
            {
                members.extend(members.contains(&json!(name)).then(|| json!("twin")));
            }
        }
        let [copied, written] = [copied, written].map(|file| read(&file));
        assert_close(solved(&copied).bound.value, solved(&written).bound.value);
        assert_close(optimum(&copied), optimum(&written));
    }
}

#[test]
fn a_copy_can_be_named_alone_and_its_name_is_taken() {
    let three = || Alternative::fixed("a", 1).with_copies(3);
    let groups = Constraint::partition([(vec!["a#1", "a#3"], 1), (vec!["a#2"], 1)]);
    assert_close(
        solved(&Problem::maximize([three()]).with_constraint(groups))
            .policy
            .value,
        2.0,
    );
    assert!(
        refusal(&Problem::maximize([three(), Alternative::fixed("a#2", 1)]))
            .contains("both called \"a#2\"")
    );
    assert_close(
        solved(&Problem::maximize([three(), Alternative::fixed("a#4", 5)]))
            .policy
            .value,
        5.0,
    );
    assert!(
        refusal(&Problem::maximize([three()]).with_history([Event::accept("a#0")]))
            .contains("unknown alternative")
    );
    let twice = Constraint::transversal([("a", [1]), ("a#2", [2])]);
    assert!(
        refusal(&Problem::maximize([three()]).with_constraint(twice))
            .contains("\"a#2\" appears twice")
    );
}

#[test]
fn round_off_and_rest_need_no_warning() {
    let alone = |value| Problem::minimize([Alternative::fixed("a", value)]);
    let rounded = Value::discrete([(1, 0.9), (2, 0.1), (3, 1.0 - 0.9 - 0.1)]);
    let nothing_left = Value::discrete([(1.0, "0.7"), (2.0, "0.2"), (3.0, "0.1"), (1e90, "rest")]);
    for (value, mean) in [
        (rounded, 1.1),
        (nothing_left, 1.4),
        (Value::pert(1, 2, 9), 3.0),
    ] {
        let answer = solved(&alone(value));
        assert_close(answer.bound.value, mean);
        assert!(answer.remarks.warnings.is_empty());
    }
    assert!(refusal(&alone(Value::discrete([(1, "rest"), (2, "rest")]))).contains("only one"));
    assert!(
        refusal(&alone(Value::discrete([
            (1, "0.8"),
            (2, "0.7"),
            (3, "rest")
        ])))
        .contains("sum to 1.5")
    );
    let sure = Stages::new([Stage::new("only", 1, 0.1 * 3.0 / 0.3)], 5);
    assert_close(
        solved(&Problem::maximize([Alternative::new("a", sure)]))
            .policy
            .value,
        4.0,
    );
}

#[test]
fn a_look_at_a_sure_value_needs_no_outcome() {
    let problem = Problem::minimize([Alternative::partial_inspection("a", 2, 1, 7)]);
    assert_close(
        optimum(&problem.with_history([Event::new("a", "peek")])),
        9.0,
    );
}

#[test]
fn large_whole_numbers_are_different_labels() {
    let file = r#"{"objective": "maximize", "alternatives": [{"name": "a", "type": "fixed", "value": 1, "copies": 3}],
        "constraint": {"type": "transversal", "slots": {"a#1": [1152921504606846976], "a#2": [1152921504606846977],
        "a#3": ["1152921504606846977"]}}}"#;
    for problem in [
        Problem::from_json(file).unwrap(),
        serde_json::from_str(file).unwrap(),
    ] {
        assert_close(solved(&problem).policy.value, 2.0);
    }
}
