//! Bad files get a clear message, and nothing panics.
#![allow(clippy::unwrap_used)]

use cics_problems::Instance;

const BOX: &str = r#""type": "pandora", "cost": 1"#;

fn alone(fields: &str) -> String {
    format!(r#"{{"objective": "minimize", "alternatives": [{{"name": "acme", {fields}}}]}}"#)
}

fn value(distribution: &str) -> String {
    alone(&format!(r#"{BOX}, "value": {{{distribution}}}"#))
}

fn mdp(states: &str, more: &str) -> String {
    alone(&format!(
        r#""type": "mdp", "start": "s", "states": {{{states}}}{more}"#
    ))
}

fn pair(more: &str) -> String {
    let boxes = ["north", "south"]
        .map(|name| format!(r#"{{"name": "{name}", {BOX}, "value": 2}}"#))
        .join(",");
    format!(r#"{{"objective": "minimize", "alternatives": [{boxes}], {more}}}"#)
}

fn constraint(fields: &str) -> String {
    pair(&format!(r#""constraint": {{{fields}}}"#))
}

fn history(events: &[(&str, &str, &str)]) -> String {
    let events = events.iter().map(|(who, what, more)| {
        format!(r#"{{"alternative": "{who}", "action": "{what}"{more}}}"#)
    });
    pair(&format!(
        r#""history": [{}]"#,
        events.collect::<Vec<_>>().join(",")
    ))
}

fn noisy(likelihood: &str, repeats: usize) -> String {
    let test = format!(r#"{{"cost": 1, "repeats": {repeats}, "likelihood": {{{likelihood}}}}}"#);
    alone(&format!(
        r#""type": "noisy_tests", "prior": {{"x": 0.5, "y": 0.5}}, "payoffs": {{"go": {{"x": 1, "y": 2}}}}, "tests": {{"t": {test}}}"#
    ))
}

fn outcomes(files: &[String]) -> String {
    let outcome = |file: &String| match Instance::from_json(file) {
        Ok(instance) => format!("warning: {}", instance.warnings().join("; ")),
        Err(error) => error.to_string(),
    };
    files.iter().map(outcome).collect::<Vec<_>>().join("\n")
}

#[test]
fn mistakes_in_the_file() {
    insta::assert_snapshot!(outcomes(&[
        String::new(),
        "[]".into(),
        "{\"objective\": \"maximize\",\n \"alternatives\": [".into(),
        "{\"objective\": \"maximize\",\n \"alternatives\": [\n  {\"value\": 1e999}]}".into(),
        format!(
            r#"{{"objective": "maximize", "alternatives": [{}{}]}}"#,
            "[".repeat(100_000),
            "]".repeat(100_000)
        ),
        r#"{"objective": "maximise", "alternatives": []}"#.into(),
        r#"{"objective": "maximize", "alternatives": []}"#.into(),
        r#"{"objective": "maximize", "alternatives": {}}"#.into(),
        r#"{"version": 2, "novelty": 1}"#.into(),
        pair(r#""objective": "maximize""#),
        pair(r#""histroy": []"#),
        pair(r#""version": 1"#).replace("south", "north"),
        alone(r#""type": "fixed", "value": 1"#).replace("acme", " "),
        alone(r#""type": "fixed""#).replace("acme", r"\u001b[2J"),
    ]));
}

#[test]
fn mistakes_in_alternatives() {
    let go =
        |next: &str| format!(r#"{{"actions": {{"go": {{"cost": 1, "next": {{"{next}": 1}}}}}}}}"#);
    insta::assert_snapshot!(outcomes(&[
        alone(r#""type": "pandora", "cots": 1, "value": 3"#),
        alone(r#""type": "pandora", "cost": -1, "value": 3"#),
        alone(r#""type": "pandora", "cost": 1, "cost": 2, "value": 3"#),
        alone(r#""type": "pandoras", "cost": 1, "value": 3"#),
        alone(r#""cost": 1, "value": 3"#),
        alone(r#""type": "fixed", "value": "1/0""#),
        alone(r#""type": "fixed", "value": "NaN""#),
        alone(r#""type": "fixed", "value": 1e200"#),
        alone(r#""type": "fixed", "value": [1, 2]"#),
        value(r#""type": "discrete", "values": [0, 2], "probabilities": [0.5, 0.3]"#),
        value(r#""type": "discrete", "values": [0, 2], "probabilities": [0.5, 0.48]"#),
        value(r#""type": "discrete", "values": [0, 2], "probabilities": [1.5, -0.5]"#),
        value(r#""type": "discrete", "values": [0, 2], "probabilities": [1]"#),
        value(r#""type": "samples", "values": []"#),
        value(r#""type": "normal", "mean": 0, "sd": 1, "points": 1e12"#),
        value(r#""type": "lognormal", "mean": 0, "sd": 1"#),
        value(r#""type": "triangular", "min": 0, "mode": 3, "max": 2"#),
        mdp(
            &format!(r#""s": {}, "again": {}"#, go("again"), go("s")),
            ""
        ),
        mdp(
            &format!(r#""s": {}, "done": {{"accept": 1}}"#, go("dome")),
            ""
        ),
        mdp(&format!(r#""s": {}, "done": {{}}"#, go("done")), ""),
        mdp(r#""s": {"accept": 1}, "orphan": {"accept": 2}"#, ""),
        mdp(
            &format!(r#""s": {}, "done": {{"accept": 1}}"#, go("done")),
            r#", "commitment": {"s": "accept"}"#
        ),
        alone(
            r#""type": "stages", "value": 1, "stages": [{"name": "pilot", "cost": 1, "success": 40}]"#
        ),
        alone(
            r#""type": "stages", "value": 1, "stages": [{"name": "pilot", "cost": 1, "success": 0.4}]"#
        ),
        noisy(r#""x": {"up": 1}"#, 1),
        noisy(r#""x": {"up": 1}, "y": {"down": 0.5, "flat": 0.5}"#, 5000),
    ]));
}

#[test]
fn mistakes_in_constraints_and_histories() {
    insta::assert_snapshot!(outcomes(&[
        constraint(r#""type": "uniform", "k": 1.5"#),
        constraint(r#""type": "uniform", "k": 3"#),
        constraint(r#""type": "partition", "groups": [{"members": ["north"], "k": 1}]"#),
        constraint(
            r#""type": "partition", "groups": [{"members": ["north"], "k": 1}, {"members": ["north", "south"], "k": 1}]"#
        ),
        constraint(r#""type": "laminar", "groups": [{"members": ["nroth", "south"], "k": 1}]"#),
        constraint(r#""type": "matching", "edges": {}"#),
        constraint(r#""type": "graphic", "edges": {"north": ["a", "b"], "south": ["a"]}"#),
        constraint(r#""type": "set_cover", "covers": {"north": ["a"]}"#),
        constraint(r#""type": "facility_location", "distances": {"north": [1, 2], "south": [1]}"#),
        constraint(r#""type": "facility_location", "distances": {"north": [1], "south": [-1]}"#),
        constraint(r#""type": "facility_location", "distances": {"north": [], "south": []}"#),
        history(&[("east", "open", "")]),
        history(&[("north", "accept", "")]),
        history(&[("north", "open", r#", "outcome": "high""#)]),
        history(&[
            ("north", "open", ""),
            ("north", "accept", ""),
            ("north", "accept", "")
        ]),
        history(&[
            ("north", "open", ""),
            ("north", "accept", ""),
            ("south", "open", ""),
            ("south", "accept", "")
        ]),
    ]));
}

#[test]
fn a_total_expansion_past_the_limit_is_refused_before_it_is_made() {
    let wide = |number| {
        format!(
            r#"{{"name": "x{number}", {BOX}, "value": {{"type": "normal", "mean": 0, "sd": 1, "points": 1e6}}}}"#
        )
    };
    let file = format!(
        r#"{{"objective": "minimize", "alternatives": [{}]}}"#,
        (1..=5000).map(wide).collect::<Vec<_>>().join(",")
    );
    assert!(outcomes(&[file]).starts_with(
        r#"alternative "x101": the alternatives up to here expand to over 100000000 points"#
    ));
}

/// Such a file is read while its syntax is still being checked.
#[test]
fn a_long_file_keeps_its_order_and_reports_its_first_mistake() {
    const COUNT: usize = 30_000;
    let read = |changes: &[(usize, &str)]| {
        let mut values: Vec<_> = (0..COUNT).map(|own| own.to_string()).collect();
        for &(position, value) in changes {
            values[position] = value.into();
        }
        let listed = values.iter().enumerate().map(|(position, value)| {
            format!(r#"{{"name": "n{position}", "type": "fixed", "value": {value}}}"#)
        });
        let listed = listed.collect::<Vec<_>>().join(",\n");
        Instance::from_json(&format!(
            r#"{{"objective": "minimize", "alternatives": [{listed}]}}"#
        ))
    };
    let padded = format!("{}700", " ".repeat(5000));
    for changes in [&[][..], &[(700, &*padded)]] {
        let instance = read(changes).unwrap();
        assert!(
            instance
                .names()
                .iter()
                .cloned()
                .eq((0..COUNT).map(|own| format!("n{own}")))
        );
        let values = instance.models().iter().map(|own| own.value_range().0);
        assert!(values.eq((0..COUNT).map(|own| own as f64)));
    }
    let refusal = |changes: &[(usize, &str)]| read(changes).unwrap_err().to_string();
    assert!(refusal(&[(300, "[]"), (29_000, "[]")]).contains("\"n300\""));
    assert!(refusal(&[(29_000, "[]")]).contains("\"n29000\""));
    assert!(refusal(&[(300, "[]"), (29_000, "oops")]).contains("line 29001"));
}
