//! Decision trees.

use cics::{
    Alternative, Constraint, Event, Mdp, MdpState, Method, Node, Options, Problem, Seen, Tree,
    Value,
};
use cics_testkit::{BOXES, assert_close, every_setting, instance};

use crate::{assert_within, example, read};

fn grown(problem: &Problem, depth: usize) -> Tree {
    cics::tree(problem, &Options::default(), depth).unwrap()
}

/// Each node is worth its step and the mean of its branches. Returns the depth.
#[track_caller]
fn assert_adds_up(node: &Node, problem: &Problem) -> usize {
    let Some(step) = node.step.as_ref().filter(|_| node.outcomes.is_some()) else {
        return 0;
    };
    let later: f64 = node
        .branches()
        .iter()
        .map(|own| own.chance * own.node.value)
        .sum();
    assert_close(node.branches().iter().map(|own| own.chance).sum(), 1.0);
    assert_within(
        node.value,
        step.value.unwrap_or(problem.objective.signed(step.cost)) + later,
        1e-9 + 4.0
            * node
                .branches()
                .iter()
                .map(|own| own.chance * own.node.stderr)
                .sum::<f64>(),
    );
    1 + node
        .branches()
        .iter()
        .map(|own| assert_adds_up(&own.node, problem))
        .max()
        .unwrap()
}

#[test]
fn every_policy_under_every_constraint_adds_up_to_its_stated_value() {
    for ((objective, limit), seed) in every_setting().zip(0..) {
        let problem = read(&instance(seed, objective, &BOXES, limit, 3, 3));
        for &method in Method::ALL {
            let options = Options::default().with_policy(method);
            let (tree, answer) = (
                cics::tree(&problem, &options, 30).unwrap(),
                cics::solve(&problem, &options).unwrap(),
            );
            assert_adds_up(&tree.root, &problem);
            assert_eq!((&tree.root.step, tree.root.stderr), (&answer.next, 0.0));
            if !tree
                .remarks
                .assumptions
                .iter()
                .any(|own| own.contains("coins"))
            {
                assert_within(
                    tree.root.value,
                    answer.policy.value,
                    1e-9 + 4.0 * answer.policy.stderr,
                );
            }
        }
    }
}

#[test]
fn the_depth_counts_steps_and_changes_no_value() {
    let problem = example("drugs");
    for depth in 0..4 {
        let root = grown(&problem, depth).root;
        assert_eq!(assert_adds_up(&root, &problem), depth);
        assert_within(root.value, 230.098, 5e-4);
    }
    assert!(cics::tree(&problem, &Options::default(), 31).is_err());
}

#[test]
fn a_continuous_outcome_is_grouped_into_the_ranges_of_one_step() {
    let problem = Problem::minimize([
        Alternative::pandora("quote", 1, Value::uniform(0, 100)),
        Alternative::fixed("list", 40),
    ]);
    let tree = grown(&problem, 3);
    let [cheap, dear] = tree.root.branches() else {
        panic!("{tree}")
    };
    let Seen::Range { high, .. } = cheap.outcome else {
        panic!("{tree}")
    };
    assert_within(high, 40.0, 1.0);
    assert!(matches!(dear.outcome, Seen::Range { low, .. } if low == high));
    assert_close(cheap.chance, high / 100.0);
    assert_within(cheap.node.value, 20.0, 0.5);
    assert_close(dear.node.value, 40.0);
    assert_adds_up(&tree.root, &problem);
}

#[test]
fn a_sampled_tree_is_within_its_errors() {
    let lots = Alternative::pandora("lot", 2, Value::samples(1..=100)).with_copies(400);
    let problem = Problem::maximize([lots]);
    let tree = grown(&problem, 2);
    let [again, taken] = tree.root.branches() else {
        panic!("{tree}")
    };
    assert_close(taken.chance, 0.2);
    assert_close(taken.node.value, 90.5);
    assert!(again.node.stderr > 0.0 && tree.root.stderr == 0.0);
    assert_within(again.node.value, 80.5, 4.0 * again.node.stderr);
    assert_adds_up(&tree.root, &problem);
}

#[test]
fn a_shared_level_is_part_of_what_is_seen() {
    let plots = Alternative::pandora("plot", 0.5, Value::samples([0, 8])).with_copies(3);
    let problem = Problem::maximize([plots])
        .with_constraint(Constraint::uniform(2))
        .with_shared_level(Value::samples([90, 110]));
    let seen: Vec<_> = grown(&problem, 1)
        .root
        .branches()
        .iter()
        .map(|own| own.outcome.clone())
        .collect();
    assert_eq!(seen, [90.0, 98.0, 110.0, 118.0].map(Seen::Value));
    for problem in [
        problem.clone(),
        problem.with_history([Event::new("plot#2", "open").with_outcome(101)]),
    ] {
        let root = grown(&problem, 9).root;
        assert_adds_up(&root, &problem);
        assert_close(
            root.value,
            cics::solve(&problem, &Options::default())
                .unwrap()
                .policy
                .value,
        );
    }
}

#[test]
fn very_many_named_outcomes_are_grouped_by_the_next_step() {
    let worths = (1..=50).map(|value| (format!("worth {value}"), value));
    let draw = MdpState::default().with_action("draw", 1, worths.clone().map(|own| (own.0, 0.02)));
    let urn = worths.fold(Mdp::new("full").with_state("full", draw), |urn, own| {
        urn.with_state(own.0, MdpState::accepting(own.1))
    });
    let tree = grown(
        &Problem::maximize([
            Alternative::new("urn", urn),
            Alternative::fixed("bond", 10.5),
        ]),
        1,
    );
    assert_eq!(tree.root.branches().len(), 2);
    assert!(
        tree.mermaid()
            .contains("worth 1, worth 2, worth 3 and 7 more (20%)"),
        "{tree}"
    );
}

#[test]
fn a_rare_outcome_counts_in_every_sampled_value() {
    let prize = Value::discrete([(0.0, 0.5), (5.0, 0.3), (9.0, 0.2 - 1e-7), (1e9, 1e-7)]);
    let lots = |count: i32| {
        Problem::maximize([Alternative::pandora("lot", 1, prize.clone()).with_copies(count)])
    };
    let after_a_blank = grown(&lots(14), 1).root.branches()[0].node.clone();
    let truth = cics::solve(&lots(13), &Options::default())
        .unwrap()
        .policy
        .value;
    assert!(0.0 < after_a_blank.stderr && after_a_blank.stderr < 0.1 * truth);
    assert_within(after_a_blank.value, truth, after_a_blank.stderr);
}
