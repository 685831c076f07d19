//! The schema, the reader and the writer agree, on random files drawn from the schema itself.
#![allow(clippy::unwrap_used)]

use std::collections::BTreeSet;

use cics_problems::problem::Problem;
use cics_testkit::{BOXES, Dice, every_setting, instance};
use serde_json::{Map, Value, json};

/// Words of the refusals that need arithmetic or a second part of the file, which a schema cannot
/// express.
const BEYOND_A_SCHEMA: [&str; 17] = [
    "sum to",
    "only one probability",
    "has length",
    "at least the",
    "times the mean",
    "unknown alternative",
    "unknown state",
    "unknown truth",
    "unknown action",
    "not mentioned",
    "names must differ",
    "appears twice",
    "neither accepted nor left",
    "cycle",
    "group",
    "history >",
    "limit",
];

struct Validator(boon::Schemas, boon::SchemaIndex);

impl Validator {
    fn new() -> Self {
        let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
        compiler.add_resource("urn:cics", schema()).unwrap();
        let index = compiler.compile("urn:cics", &mut schemas).unwrap();
        Self(schemas, index)
    }

    fn accepts(&self, file: &Value) -> bool {
        self.0.validate(file, self.1).is_ok()
    }
}

fn schema() -> Value {
    serde_json::from_str(&cics_problems::schema()).unwrap()
}

fn pick<'a, T>(dice: &mut Dice, options: &'a [T]) -> &'a T {
    &options[dice.whole(0..options.len())]
}

/// A random value of the shape that `part` describes. Notes each field and type that it uses.
fn draw(root: &Value, part: &Value, dice: &mut Dice, used: &mut BTreeSet<String>) -> Value {
    const TEXTS: [&str; 5] = ["a", "b", "ü \"\\ \n 名", "1e3", "a#1"];
    let options = part
        .get("anyOf")
        .or(part.get("oneOf"))
        .and_then(Value::as_array);
    if part["$ref"] == "#/$defs/number" {
        let least = part["minimum"].as_f64().unwrap_or(1.0).ceil().max(0.0);
        let numbers = [
            json!(least as u64),
            json!(dice.skewed(30.0)),
            json!("2/3"),
            json!(" 25% "),
        ];
        return pick(dice, &numbers[..if part["maximum"] == 1 { 1 } else { 4 }]).clone();
    } else if let Some(path) = part["$ref"].as_str() {
        return draw(root, root.pointer(&path[1..]).unwrap(), dice, used);
    } else if let Some(options) = options {
        return draw(root, pick(dice, options), dice, used);
    } else if let Some(word) = part
        .get("const")
        .or_else(|| Some(pick(dice, part["enum"].as_array()?)))
    {
        used.insert(word.to_string());
        return word.clone();
    } else if let Some(fields) = part["properties"].as_object() {
        let mut object = Map::new();
        for (name, field) in fields {
            if part["required"].as_array().unwrap().contains(&json!(name)) || dice.whole(0..2) == 0
            {
                used.insert(json!(name).to_string());
                object.insert(name.clone(), draw(root, field, dice, used));
            }
        }
        return object.into();
    }
    let count = dice.whole(1..3);
    match part["type"].as_str() {
        Some("array") => (0..count)
            .map(|_| draw(root, &part["items"], dice, used))
            .collect(),
        Some("object") => (0..count)
            .map(|at| {
                (
                    TEXTS[at + 1],
                    draw(root, &part["additionalProperties"], dice, used),
                )
            })
            .collect(),
        Some("boolean") => json!(part["description"].to_string().contains("must") || count == 1),
        _ => json!(pick(dice, &TEXTS)),
    }
}

/// Every field name and every constant of the schema.
fn vocabulary(part: &Value, found: &mut BTreeSet<String>) {
    found.extend(
        part["properties"]
            .as_object()
            .into_iter()
            .flatten()
            .map(|field| json!(field.0).to_string()),
    );
    found.extend(
        part["properties"]["type"]
            .get("const")
            .map(Value::to_string),
    );
    let children = part
        .as_array()
        .into_iter()
        .flatten()
        .chain(part.as_object().into_iter().flat_map(Map::values));
    children.for_each(|child| vocabulary(child, found));
}

#[test]
fn a_problem_loses_nothing_on_its_way_to_json_and_back() {
    let (schema, mut used) = (schema(), BTreeSet::new());
    for seed in 0..1500 {
        let mut file = draw(&schema, &schema, &mut Dice::new(seed), &mut used);
        let problem = Problem::from_json(&file.to_string()).unwrap();
        let written = serde_json::to_value(&problem).unwrap();
        assert_eq!(Problem::from_json(&written.to_string()).unwrap(), problem);
        assert_eq!(
            serde_json::from_value::<Problem>(written.clone()).unwrap(),
            problem
        );
        file["version"] = json!(1);
        assert_eq!(with_floats(written), with_floats(file));
    }
    let mut all = BTreeSet::new();
    vocabulary(&schema, &mut all);
    assert_eq!(all.difference(&used).next(), None);
}

/// A whole number may be written with or without its point.
fn with_floats(value: Value) -> Value {
    match value {
        Value::Number(number) => json!(number.as_f64()),
        Value::Array(items) => items.into_iter().map(with_floats).collect(),
        Value::Object(fields) => fields
            .into_iter()
            .map(|(key, value)| (key, with_floats(value)))
            .collect(),
        other => other,
    }
}

fn valid_files() -> Vec<Value> {
    let coin = json!({"x": 0.5, "y": "rest"});
    let values = json!([
        {"type": "samples", "values": [1, "2/3"]},
        {"type": "normal", "mean": 0, "sd": 1, "points": 3},
        {"type": "lognormal", "mean": 1, "sd": 1, "points": 3},
        {"type": "gamma", "mean": 1, "sd": 1, "points": 3},
        {"type": "exponential", "mean": 1, "points": 3},
        {"type": "uniform", "min": 0, "max": 1, "points": 3},
        {"type": "triangular", "min": 0, "mode": 1, "max": 2, "points": 3},
        {"type": "pert", "min": 0, "mode": 1, "max": 2, "points": 3},
        {"type": "beta", "alpha": 1, "beta": 2, "min": 0, "max": 2, "points": 3},
    ]);
    let boxes = values
        .as_array()
        .unwrap()
        .iter()
        .map(|value| json!({"name": "a", "type": "fixed", "value": value, "copies": 2}));
    let others = [
        json!({"name": "a", "type": "stages", "value": 9, "failure_value": 1,
            "stages": [{"name": "s", "cost": 1, "success": 0.5, "failure_cost": 1}]}),
        json!({"name": "a", "type": "noisy_tests", "prior": coin, "payoffs": {"go": {"x": 1, "y": 2}},
            "tests": {"t": {"cost": 1, "repeats": 2, "required": true, "likelihood": {"x": coin, "y": coin}}}}),
        json!({"name": "a", "type": "mdp", "start": "s", "commitment": {"s": {"go": 1}}, "states": {
            "s": {"actions": {"go": {"cost": 1, "next": coin}}}, "x": {"accept": 1, "penalty": 1}, "y": {"accept": 2}}}),
    ];
    let alone = boxes.chain(others).map(|own| json!({"version": 1, "description": "", "objective": "minimize", "alternatives": [own]}));
    let constrained = every_setting()
        .zip(0..)
        .map(|((objective, limit), seed)| instance(seed, objective, &BOXES, limit, 3, 2));
    alone.chain(constrained).collect()
}

/// The JSON pointer of every value in `part`.
fn pointers(part: &Value, at: String, found: &mut Vec<String>) {
    part.as_array()
        .into_iter()
        .flatten()
        .zip(0..)
        .for_each(|(item, number)| pointers(item, format!("{at}/{number}"), found));
    part.as_object()
        .into_iter()
        .flatten()
        .for_each(|(key, value)| pointers(value, format!("{at}/{key}"), found));
    found.push(at);
}

#[test]
fn the_schema_and_the_reader_refuse_the_same_files() {
    let replacements = json!([
        null, true, 0, -1, 1, 2, 0.5, 1.5, -1e-12, 40, 1e7, 1e10, 1e101, "", " ", "\u{a0}", "e", "1 1", "1/", "%", "inf", " 1. ", "+1e0",
        "100 %", "2 / 2", "rest", "accept", "maximize", "minimize", [], [1], [1, 2, 3], {}, {"accept": 1}
    ]);
    let (validator, mut dice, mut refused) = (Validator::new(), Dice::new(1), 0);
    for file in valid_files() {
        assert!(
            validator.accepts(&file)
                && cics_problems::Instance::from_json(&file.to_string()).is_ok(),
            "{file}"
        );
        let mut places = Vec::new();
        pointers(&file, String::new(), &mut places);
        for _ in 0..400 {
            let mut changed = file.clone();
            match (
                changed
                    .pointer_mut(pick(&mut dice, &places).as_str())
                    .unwrap(),
                dice.whole(0..4),
            ) {
                (Value::Object(fields), 0) => _ = fields.insert("novelty".into(), json!(1)),
                (Value::Object(fields), 1 | 2) => {
                    let key = fields
                        .keys()
                        .nth(dice.whole(0..fields.len()))
                        .cloned()
                        .unwrap();
                    fields.remove(&key);
                }
                (part, _) => *part = pick(&mut dice, replacements.as_array().unwrap()).clone(),
            }
            let read = cics_problems::Instance::from_json(&changed.to_string())
                .map_err(|error| error.to_string());
            match (validator.accepts(&changed), read) {
                (true, Err(error)) => assert!(
                    BEYOND_A_SCHEMA.iter().any(|words| error.contains(words)),
                    "{error}: {changed}"
                ),
                (false, Ok(_)) => panic!("only the schema refuses {changed}"),
                (accepted, _) => refused += usize::from(!accepted),
            }
        }
    }
    assert!(refused > 3000);
}
