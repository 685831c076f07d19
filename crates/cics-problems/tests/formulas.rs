//! Parameters and formulas.
#![allow(clippy::unwrap_used)]

use cics_problems::problem::{Alternative, Event, Problem, Stage, Stages, Value};
use cics_problems::{EXAMPLES, Instance};
use cics_testkit::{BOXES, every_setting, instance};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde_json::json;

fn worth(formula: &str) -> Result<f64, String> {
    let problem = Problem::minimize([Alternative::fixed("a", formula)])
        .with_parameter("größe", "=x / 2")
        .with_parameter("x", 6)
        .with_parameter("min", "50%");
    let instance = problem.instance().map_err(|error| error.to_string())?;
    Ok(instance.models()[0].value_range().0)
}

fn refusal(problem: &Problem) -> String {
    problem.instance().unwrap_err().to_string()
}

#[test]
fn formulas_follow_the_rules_of_arithmetic() {
    for (formula, value) in [
        ("=1 + 2 * 3", 7.0),
        ("=(1 + 2) * 3", 9.0),
        ("=8 - 3 - 2", 3.0),
        ("=8 / 4 / 2", 1.0),
        ("=-2^2", -4.0),
        ("=2^3^2", 512.0),
        ("=2^-1 - -1", 1.5),
        ("=(-2)^3", -8.0),
        (" = 25 % * x+.5e1 ", 6.5),
        ("=MAX(1, größe, 2) + min(min, x)", 3.5),
        ("=sqrt(16) * exp(0) + ln(1)", 4.0),
    ] {
        assert_eq!(worth(formula), Ok(value), "{formula}");
    }
}

#[test]
fn a_mistake_is_refused_with_its_place_and_its_cause() {
    let nested =
        |open: &str, close: &str, depth| format!("={}1{}", open.repeat(depth), close.repeat(depth));
    assert_eq!(worth(&nested("(", ")", 100)), Ok(1.0));
    let formulas = [
        "=",
        "=2 +",
        "=(2",
        "=2)",
        "=2x",
        "=1,5",
        "=2 ** 3",
        "=grösse",
        "=log(2)",
        "=sqrt(1, 2)",
        "=sqrt(-x)",
        "=ln(0)",
        "=1 / (x - 6)",
        "=0^-1",
        "=(-8)^0.5",
        "=1 / exp(1000)",
        "=1e999",
        "=1e60 * 1e60",
        "2 * x",
    ];
    let deep = [
        nested("(", ")", 101),
        nested("-", "", 100_000),
        nested("1^", "", 100_000),
        nested("ln(", ")", 100_000),
    ];
    let refusals = formulas.into_iter().chain(deep.iter().map(String::as_str));
    let mut refusals: Vec<_> = refusals
        .map(|formula| worth(formula).unwrap_err())
        .collect();

    let one = || Problem::minimize([Alternative::pandora("a", "=up - 3", 1)]);
    let mut twice = one().with_parameter("up", 3);
    twice.parameters.push(("up".into(), 4.into()));
    let circle = [("start", "=up"), ("up", "=1 + down"), ("down", "=up")];
    let problems = [
        one(),
        one().with_parameter("up", 1),
        one().with_parameter("up", "=up"),
        one().with_parameter("up", "=1 / 0"),
        one().with_parameter("unit price", 1),
        twice,
        circle.into_iter().fold(one(), |problem, (name, value)| {
            problem.with_parameter(name, value)
        }),
        one()
            .with_parameter("up", 3)
            .with_history([Event::new("a", "open").with_outcome("=up")]),
    ];
    refusals.extend(problems.iter().map(refusal));
    insta::assert_snapshot!(refusals.join("\n"));
}

#[test]
fn a_long_chain_of_parameters_needs_no_stack() {
    let mut problem = Problem::minimize([Alternative::fixed("a", "=p0")]);
    let links = (0..100_000).map(|link| (format!("p{link}"), format!("=1 + p{}", link + 1).into()));
    problem.parameters = links.chain([("p100000".into(), 0.into())]).collect();
    assert_eq!(problem.parameter("p0"), Ok(1e5));
    problem.set("p100000", "=p0").unwrap();
    assert!(refusal(&problem).ends_with(r#""p9" needs ... needs "p0""#));
}

#[test]
fn whole_numbers_allow_for_rounding_and_names_stay_text() {
    let stages = Stages::new(
        [Stage::new("=n", 1, "=1 / n")],
        Value::samples(["=n", "=3 * n"]),
    );
    let problem = Problem::maximize([Alternative::new("=n", stages).with_copies("=0.1 * n")]);
    let problem = problem
        .with_parameter("n", 30)
        .with_history([Event::new("=n#3", "=n").with_outcome("pass")]);
    let instance = problem.instance().unwrap();
    assert_eq!(instance.names(), ["=n#1", "=n#2", "=n#3"]);
    assert_eq!(instance.models()[2].value_range().1, 60.0);
    let refused = problem.instance_at("n", 35).unwrap_err();
    assert!(refused.cause().ends_with("which is 3.5"));
}

/// Moves each number below `part` into a parameter. A constraint's labels may be numbers, but are
/// names.
fn name_numbers(
    part: &mut serde_json::Value,
    parameters: &mut serde_json::Map<String, serde_json::Value>,
) {
    match part {
        serde_json::Value::Array(items) => items
            .iter_mut()
            .for_each(|item| name_numbers(item, parameters)),
        serde_json::Value::Object(fields) => fields
            .iter_mut()
            .filter(|field| {
                !["version", "parameters", "edges", "slots", "covers"].contains(&field.0.as_str())
            })
            .for_each(|field| name_numbers(field.1, parameters)),
        serde_json::Value::Number(_) => {
            let name = format!("p{}", parameters.len());
            parameters.insert(
                name.clone(),
                std::mem::replace(part, json!(format!("={name}"))),
            );
        }
        _ => {}
    }
}

#[test]
fn any_number_may_be_a_formula_and_is_saved_as_one() {
    let examples = EXAMPLES
        .iter()
        .map(|own| serde_json::from_str(own.json).unwrap());
    let drawn = every_setting()
        .zip(0..)
        .map(|((objective, limit), seed)| instance(seed, objective, &BOXES, limit, 4, 3));
    for plain in examples.chain(drawn) {
        let mut file: serde_json::Value = plain.clone();
        let mut parameters = file["parameters"].as_object().cloned().unwrap_or_default();
        name_numbers(&mut file, &mut parameters);
        file["parameters"] = parameters.into();
        let problem = Problem::from_json(&file.to_string()).unwrap();
        let [got, want] = [
            problem.instance().unwrap(),
            Instance::from_json(&plain.to_string()).unwrap(),
        ];
        assert_eq!(got.models(), want.models());
        assert_eq!(
            format!("{:?}", got.constraint()),
            format!("{:?}", want.constraint())
        );
        assert_eq!(
            serde_json::to_value(&problem).unwrap()["alternatives"],
            file["alternatives"]
        );
    }
}

/// A formula with every bracket written, and its value.
fn formulas() -> impl Strategy<Value = (String, f64)> {
    let leaf = prop_oneof![
        Just(("x".to_owned(), 6.0)),
        (1..99_i32).prop_map(|own| (own.to_string(), f64::from(own)))
    ];
    leaf.prop_recursive(4, 16, 2, |inner| {
        (inner.clone(), 0..5, inner).prop_map(|((a, x), sign, (b, y))| match sign {
            0 => (format!("({a} + {b})"), x + y),
            1 => (format!("({a}-{b})"), x - y),
            2 => (format!("({a} * -{b})"), x * -y),
            3 => (format!("({a} / max({b}, 1))"), x / y.max(1.0)),
            _ => (format!("min({a},{b})"), x.min(y)),
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_mangled_formula_is_worked_out_or_refused(
        (formula, value) in formulas(),
        edits in prop::collection::vec((any::<Index>(), 0..3_usize, select(vec![
            "", "(", ")", ",", "^", "-", "/0", ".", "e", "e400", "%", "=", "é", "²", "\u{a0}", "\0", "ln(", "sqrt",
        ])), 1..4),
    ) {
        prop_assert_eq!(worth(&format!("={formula}")), Ok(value));
        let mut letters: Vec<_> = formula.chars().collect();
        for (at, removed, inserted) in edits {
            let at = at.index(letters.len() + 1);
            letters.splice(at..letters.len().min(at + removed), inserted.chars());
        }
        match worth(&format!("={}", String::from_iter(letters))) {
            Ok(value) => prop_assert!(value.is_finite()),
            Err(refusal) => prop_assert!(refusal.starts_with("alternative \"a\" > value: "), "{}", refusal),
        }
    }
}
