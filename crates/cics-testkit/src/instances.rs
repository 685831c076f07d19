//! Random instance files.

use cics_core::{Action, Mdp, Objective, Process};
use serde_json::{Map, Value, json};

use crate::{Dice, OBJECTIVES};

/// The matroid constraints that [`instance`] knows. `single` is a choice of one.
pub const MATROIDS: [&str; 7] = [
    "single",
    "uniform",
    "partition",
    "laminar",
    "graphic",
    "linear",
    "transversal",
];

/// The three problems of the paper.
pub const BOXES: [&str; 3] = [
    "optional_inspection",
    "partial_inspection",
    "weighing_scale",
];

/// Every constraint, with each objective that it allows.
pub fn every_setting() -> impl Iterator<Item = (Objective, &'static str)> + Clone {
    let others = [
        (Objective::Maximize, "matching"),
        (Objective::Minimize, "set_cover"),
        (Objective::Minimize, "facility_location"),
        (Objective::Maximize, "knapsack"),
    ];
    OBJECTIVES
        .into_iter()
        .flat_map(|objective| MATROIDS.map(|matroid| (objective, matroid)))
        .chain(others)
}

/// An instance of `size` alternatives that cycle through `kinds`, each with `support` values.
///
/// Beside the file's own types, `chain` is an `mdp` with no choices.
pub fn instance(
    seed: u64,
    objective: Objective,
    kinds: &[&str],
    constraint: &str,
    size: usize,
    support: usize,
) -> Value {
    let mut dice = Dice::new(seed);
    let names: Vec<_> = (1..=size).map(|number| format!("x{number}")).collect();
    let constraint = random_constraint(&mut dice, constraint, &names);
    let alternatives = names.iter().zip(kinds.iter().cycle()).map(|(name, kind)| {
        let mut fields = alternative(&mut dice, kind, support);
        fields["name"] = json!(name);
        fields
    });
    json!({"objective": objective.name(), "constraint": constraint, "alternatives": Value::from_iter(alternatives)})
}

/// Alike boxes of one `kind` whose two ways of looking both matter: the hard case for an exact
/// solver.
pub fn close_race(
    seed: u64,
    objective: Objective,
    kind: &str,
    size: usize,
    choose: usize,
    support: usize,
) -> Value {
    let mut dice = Dice::new(seed);
    let alternatives = (1..=size).map(|number| {
        let values: Vec<_> = (0..support).map(|i| dice.whole(100 * i / support..100 * (i + 1) / support)).collect();
        let value = json!({"type": "discrete", "values": values, "probabilities": dice.chances(support, 20)});
        let mut fields = json!({"name": format!("x{number}"), "type": kind, "value": value});
        if kind == "partial_inspection" {
            let open = dice.decimal(8.0..14.0);
            (fields["open_cost"], fields["peek_cost"]) = (json!(open), json!(dice.decimal(0.3 * open..0.55 * open)));
        } else {
            fields["cost"] = json!(dice.decimal(5.0..9.0));
        }
        fields
    });
    let alternatives = Value::from_iter(alternatives);
    json!({"objective": objective.name(), "constraint": {"type": "uniform", "k": choose}, "alternatives": alternatives})
}

/// `size` alternatives of `kinds` under a constraint beyond matroids, in which many choices
/// interlock.
pub fn tangle(seed: u64, kinds: &[&str], constraint: &str, size: usize) -> Value {
    let is_gain = ["matching", "knapsack"].contains(&constraint);
    let mut file = instance(
        seed,
        OBJECTIVES[usize::from(is_gain)],
        kinds,
        constraint,
        size,
        3,
    );
    let mut dice = Dice::new(!seed);
    let mut place = || [dice.decimal(0.0..100.0), dice.decimal(0.0..100.0)];
    let clients: Vec<_> = (0..size / 2).map(|_| place()).collect();
    let limit = file["constraint"].as_object_mut().unwrap();
    for (field, rows) in limit {
        for row in rows.as_object_mut().into_iter().flat_map(Map::values_mut) {
            let (count, [x, y]) = (dice.whole(2..6), [0, 1].map(|_| dice.decimal(0.0..100.0)));
            let distances = clients
                .iter()
                .map(|at| (at[0] - x).hypot(at[1] - y).round());
            match field.as_str() {
                "edges" => *row = json!(dice.distinct(2, 0..size / 3)),
                "covers" => *row = json!(dice.distinct(count, 0..size / 2)),
                "distances" => *row = distances.collect(),
                _ => {}
            }
        }
    }
    file
}

fn alternative(dice: &mut Dice, kind: &str, support: usize) -> Value {
    let value = json!({"type": "discrete", "values": dice.distinct(support, 0..100), "probabilities": dice.chances(support, 100)});
    match kind {
        "chain" => describe(&dice.mdp(2, 1)),
        "mdp" => describe(&dice.mdp(2, 2)),
        "fixed" => json!({"type": kind, "value": dice.whole(20..80)}),
        "partial_inspection" => {
            let open = dice.decimal(4.0..25.0);
            json!({"type": kind, "open_cost": open, "peek_cost": dice.decimal(0.1 * open..0.7 * open), "value": value})
        }
        _ => json!({"type": kind, "cost": dice.decimal(0.5..10.0), "value": value}),
    }
}

fn describe(mdp: &Mdp) -> Value {
    let mut states = json!({});
    for state in mdp.states() {
        let fields = &mut states[mdp.state_name(state).unwrap()];
        if let Some(value) = mdp.accept_value(state) {
            fields["accept"] = json!(value);
        }
        for action in (0..mdp.action_count(state) as u32).map(Action) {
            let next = Value::from_iter(
                mdp.named_outcomes(state, action)
                    .map(|(name, _, chance)| (name, chance)),
            );
            fields["actions"][mdp.action_name(state, action).unwrap()] =
                json!({"cost": mdp.cost(state, action), "next": next});
        }
    }
    json!({"type": "mdp", "start": mdp.state_name(mdp.start()), "states": states})
}

fn random_constraint(dice: &mut Dice, kind: &str, names: &[String]) -> Value {
    let size = names.len();
    let clients: Vec<_> = (0..5).map(|_| dice.whole(0..200)).collect();
    let mut per_name = |field: &str, entry: &dyn Fn(&mut Dice) -> Value| json!({"type": kind, field: names.iter().map(|name| (name.clone(), entry(dice))).collect::<Map<_, _>>()});
    let some_of = |dice: &mut Dice, most: usize, pool: usize| {
        let count = dice.whole(1..most + 1);
        json!(dice.distinct(count, 0..pool))
    };
    let groups = |first: &[String], second: &[String], k: usize| json!({"type": kind, "groups": [{"members": first, "k": 1}, {"members": second, "k": k}]});
    match kind {
        "single" => json!({"type": "uniform", "k": 1}),
        "uniform" => json!({"type": kind, "k": (size / 3).max(2)}),
        "partition" => groups(&names[..size / 2], &names[size / 2..], 1 + size / 5),
        "laminar" => groups(&names[..2], names, 2),
        "graphic" => per_name("edges", &|dice| json!(dice.distinct(2, 0..3 + size / 5))),
        "matching" => per_name("edges", &|dice| json!(dice.distinct(2, 0..4 + size / 5))),
        "linear" => per_name("vectors", &|dice| {
            let (a, b) = (dice.whole(0..3) as f64, dice.whole(1..3) as f64);
            json!([0.1 * a + 0.7 * b, 0.3 * a + 0.2 * b, 0.9 * a + 0.4 * b])
        }),
        "transversal" => per_name("slots", &|dice| some_of(dice, 2, 3 + size / 5)),
        "knapsack" => {
            let mut limit = per_name("sizes", &|dice| json!(dice.whole(2..10)));
            limit["capacity"] = json!(9 + size);
            limit
        }
        "set_cover" => per_name("covers", &|dice| some_of(dice, 3, 5 + size / 5)),
        _ => per_name("distances", &|dice| {
            let site = dice.whole(0..200);
            Value::from_iter(clients.iter().map(|client| client.abs_diff(site)))
        }),
    }
}
