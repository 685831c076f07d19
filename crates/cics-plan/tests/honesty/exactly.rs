//! Selecting a basis when maximizing, and any independent set when minimizing.

use cics_core::Objective::{self, Maximize, Minimize};
use cics_plan::{Method, solve};
use cics_problems::Instance;
use cics_sim::Trials;
use cics_testkit::{BOXES, MATROIDS, OBJECTIVES, assert_at_most, instance, rescaled};
use serde_json::{Value, json};

use crate::{MIXED, assert_all_are_right, numbered, read};

fn flipped(file: &Value) -> Instance {
    let usual = read(file);
    let constraint = usual.constraint().clone();
    let constraint = constraint.with_exactly(usual.objective() == Maximize);
    numbered(usual.models().to_vec(), constraint.unwrap())
}

fn opposite(objective: Objective) -> Objective {
    if objective == Maximize {
        Minimize
    } else {
        Maximize
    }
}

#[test]
fn every_policy_is_right_under_the_other_rule() {
    let settings = OBJECTIVES
        .into_iter()
        .flat_map(|own| MATROIDS.map(|matroid| (own, matroid)));
    for ((objective, matroid), seed) in settings.cycle().zip(0..56) {
        let offset = [-70.0, -45.0, -120.0, 0.0][seed as usize / 14];
        let mut file = rescaled(
            &instance(seed, objective, &MIXED, matroid, 4, 3),
            1.0,
            offset,
        );
        let instance = flipped(&file);
        // The other objective has this rule by default.
        file["objective"] = json!(opposite(objective).name());
        let reference = read(&file);
        assert_all_are_right(&instance, |set| reference.constraint().set_cost(set));
    }
}

#[test]
fn maximizing_over_bases_is_minimizing_the_negated_values() {
    for (matroid, seed) in ["uniform", "partition", "laminar"].into_iter().zip(0..) {
        let file = rescaled(
            &instance(seed, Maximize, &BOXES[..2], matroid, 150, 4),
            1.0,
            -110.0,
        );
        let mut mirrored = file.clone();
        mirrored["objective"] = json!("minimize");
        for own in mirrored["alternatives"].as_array_mut().unwrap() {
            let values = own["value"]["values"].as_array_mut().unwrap();
            values
                .iter_mut()
                .for_each(|value| *value = json!(-value.as_f64().unwrap()));
        }
        let (instance, mirrored) = (flipped(&file), read(&mirrored));
        let [plan, mirror] =
            [&instance, &mirrored].map(|own| solve(own, Method::Tuned, 1).unwrap());
        cics_testkit::assert_close(plan.bound().estimate.value, -mirror.bound().estimate.value);
        assert_at_most(plan.distance(), 0.01 * mirror.value().value);
        assert!(plan.guarantee().is_none_or(|factor| factor == 1.0));
        assert!(plan.simulate(Trials::new(2000, 1)).unwrap().1.passed());
    }
}
