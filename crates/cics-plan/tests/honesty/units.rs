//! A change of units, or a constant added to every value, changes no decision.

use cics_core::Objective::{self, Maximize, Minimize};
use cics_core::Step;
use cics_plan::{Limits, Method, Player, Winner, exact, solve};
use cics_problems::Instance;
use cics_sim::Trials;
use cics_testkit::{
    BOXES, MATROIDS, OBJECTIVES, assert_close, close_race, every_setting, followed, instance,
    rescaled,
};
use serde_json::Value;

use crate::{MIXED, numbered, read};

const OFFSET: f64 = 1e9;

#[derive(Debug)]
struct Answer {
    bound: f64,
    value: f64,
    is_optimal: bool,
    /// A method's first step.
    step: Option<Step>,
}

/// The answer of a method, or else of the search. `plain` is the same instance in ordinary units.
fn answer(instance: &Instance, method: Option<Method>, plain: &Instance) -> Answer {
    let Some(method) = method else {
        let found = exact(instance, Limits::default()).unwrap();
        assert_plays_optimally(found.player().unwrap(), plain);
        let (lower, upper) = found.interval();
        return Answer {
            bound: if plain.objective() == Minimize {
                lower
            } else {
                upper
            },
            value: found.value(),
            is_optimal: found.is_optimal(),
            step: None,
        };
    };
    let plan = solve(instance, method, 1).unwrap();
    assert!(plan.simulate(Trials::new(500, 1)).unwrap().1.passed());
    let is_searched = plan.winner() == Some(Winner::Exact);
    if is_searched {
        assert_plays_optimally(plan.player().unwrap(), plain);
    }
    Answer {
        bound: plan.bound().estimate.value,
        value: plan.value().value,
        is_optimal: plan.is_optimal(),
        step: (!is_searched).then(|| plan.first_step().unwrap()),
    }
}

/// The search may find any of several optimal policies, so the whole of it is played.
fn assert_plays_optimally(player: Player<'_>, plain: &Instance) {
    let set_cost = |set: &[usize]| plain.constraint().set_cost(set);
    let played = followed(plain.models(), plain.objective(), set_cost, player);
    let best = exact(plain, Limits::default()).unwrap().value();
    assert!((played - best).abs() <= 1e-5, "{played} is not {best}");
}

fn methods() -> impl Iterator<Item = Option<Method>> {
    Method::ALL.iter().copied().map(Some).chain([None])
}

#[test]
fn a_change_of_units_scales_every_answer() {
    for ((objective, constraint), seed) in every_setting().cycle().zip(0..34) {
        let file = instance(seed, objective, &MIXED, constraint, 4, 3);
        let plain = read(&file);
        for method in methods() {
            let want = answer(&plain, method, &plain);
            for factor in [1e-150, 1e-9, 1e12, 1e90] {
                let got = answer(&read(&rescaled(&file, factor, 0.0)), method, &plain);
                assert_close(got.bound / factor, want.bound);
                assert_close(got.value / factor, want.value);
                assert_eq!(
                    (got.is_optimal, got.step),
                    (want.is_optimal, want.step),
                    "{seed} {method:?} {factor:e}"
                );
            }
        }
    }
}

/// Instances on matroids, with each objective.
fn files() -> impl Iterator<Item = Value> {
    let with_objectives = |kinds: &'static [&'static str]| {
        let pairs = move |objective: Objective| kinds.iter().map(move |kind| (objective, *kind));
        OBJECTIVES.into_iter().flat_map(pairs).cycle()
    };
    let races = with_objectives(&BOXES)
        .zip(0..60)
        .map(|((objective, kind), seed)| {
            close_race(seed, objective, kind, 4, 1 + seed as usize / 6 % 2, 3)
        });
    let mixed = with_objectives(&MATROIDS).zip(0..42);
    races.chain(
        mixed.map(|((objective, matroid), seed)| instance(seed, objective, &MIXED, matroid, 4, 3)),
    )
}

fn with_fixed_size(file: &Value) -> Instance {
    let usual = read(file);
    numbered(
        usual.models().to_vec(),
        usual.constraint().clone().with_exactly(true).unwrap(),
    )
}

#[test]
fn an_offset_moves_every_answer_by_itself() {
    let mut failures = Vec::new();
    for (number, file) in files().enumerate() {
        let plain = with_fixed_size(&file);
        let rank = plain
            .constraint()
            .best_selection(&[0.0; 4])
            .unwrap()
            .unwrap()
            .members
            .len() as f64;
        let best = answer(&plain, None, &plain).value;
        for method in methods() {
            let want = answer(&plain, method, &plain);
            for offset in [OFFSET, -OFFSET] {
                let got = answer(
                    &with_fixed_size(&rescaled(&file, 1.0, offset)),
                    method,
                    &plain,
                );
                let agree = |got: f64, want: f64| (got - rank * offset - want).abs() <= 1e-5;
                let mut is_right =
                    agree(got.bound, want.bound) && (!got.is_optimal || agree(got.value, best));
                // The published rules aim at a ratio, so they do depend on where 0 is.
                if method != Some(Method::Paper) {
                    is_right &= agree(got.value, want.value)
                        && (got.is_optimal, got.step) == (want.is_optimal, want.step);
                }
                if !is_right {
                    failures.push(format!(
                        "{number} {method:?} {offset:e}: {got:?}, not {want:?}"
                    ));
                }
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn an_offset_does_not_hide_a_worse_policy() {
    let mut caught = 0;
    for (objective, seed) in [Minimize, Maximize].into_iter().cycle().zip(0..20) {
        // The choices are worth about a thousandth, which is 1e-12 of the values.
        let file = close_race(seed, objective, "partial_inspection", 4, 1, 3);
        let instance = read(&rescaled(&file, 1e-3, OFFSET));
        let [paper, best] =
            [Method::Paper, Method::Lookahead].map(|method| solve(&instance, method, 1).unwrap());
        if objective.signed(paper.value().value - best.value().value) > 5e-4 {
            assert!(!paper.is_optimal() && paper.distance() > 5e-4);
            let (report, _) = paper.simulate(Trials::new(200_000, 1)).unwrap();
            assert!(!best.judge(&report).unwrap().passed());
            caught += 1;
        }
    }
    assert!(caught >= 5, "only {caught}");
}
