//! Sharing work between neighbouring copies changes no answer.

use cics_matroid::{Constraint, Laminar};
use cics_plan::{Limits, Method, exact, solve};
use cics_testkit::{OBJECTIVES, assert_close, instance};

use crate::{MIXED, assert_all_are_right, numbered, read};

#[test]
fn copies_give_the_same_answers_together_as_apart() {
    for (objective, seed) in OBJECTIVES.into_iter().cycle().zip(0..12) {
        let kinds = read(&instance(seed, objective, &MIXED, "single", 4, 3));
        let pair = [seed as usize / 2 % 4, (seed as usize / 2 + 1) % 4];
        let [together, apart] = [[0, 0, 1, 1], [0, 1, 0, 1]].map(|order| {
            let models = order.map(|kind| kinds.models()[pair[kind]].clone());
            numbered(
                models,
                Constraint::laminar(objective, Laminar::uniform(4, 2)),
            )
        });
        assert_all_are_right(&together, |set| apart.constraint().set_cost(set));
        let answers = |own| {
            let value = |method| solve(own, method, 1).unwrap().value().value;
            [
                value(Method::Tuned),
                exact(own, Limits::default()).unwrap().value(),
            ]
        };
        for (got, want) in answers(&together).into_iter().zip(answers(&apart)) {
            assert_close(got, want);
        }
    }
}
