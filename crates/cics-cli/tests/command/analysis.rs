//! `--set`, `explain`, `sweep` and `tree`.

use serde_json::json;

use crate::Desk;

#[test]
fn json_has_the_documented_keys() {
    let desk = Desk::with_example("wildcatter");
    let stop = json!({"alternative": null, "action": "stop", "value": 0.0, "stderr": 0.0, "loss": 20.0, "tied": false});
    let why = desk.run("explain in.json --json --set fee=15").json();
    assert_eq!(
        (&why["steps"][2], &why["without_information"]),
        (&stop, &json!({"value": 20.0, "stderr": 0.0}))
    );
    assert_eq!(
        why["next"],
        json!({"alternative": "site", "action": "accept", "decision": "drill"})
    );

    let sweep = &desk.run("sweep in.json --vary fee=0:20 --json").json()["sweeps"][0];
    let (point, switch) = (&sweep["points"][10], &sweep["switches"][0]);
    assert_eq!(
        [
            &sweep["parameter"],
            &point["at"],
            &point["value"],
            &switch["at"]
        ],
        [&json!("fee"), &json!(20.0), &json!(20.0), &json!(12.5)]
    );
    assert_eq!(
        [
            &point["next"]["action"],
            &switch["from"]["action"],
            &switch["to"]["action"]
        ],
        ["accept", "seismic", "accept"]
    );

    let tree = desk.run("tree in.json --format json --depth 1").json();
    assert_eq!(tree, desk.run("tree in.json --json --depth 1").json());
    let [closed, diffuse] = [0, 2].map(|own| &tree["outcomes"][own]);
    assert_eq!(
        (&closed["outcome"], closed["node"].get("outcomes")),
        (&json!("closed"), None)
    );
    assert_eq!(
        diffuse["node"],
        json!({"step": null, "value": 0.0, "stderr": 0.0, "outcomes": []})
    );
}

#[test]
fn every_command_takes_a_setting() {
    let desk = Desk::with_example("wildcatter");
    desk.write(
        "set.json",
        desk.run("example wildcatter --set drilling=60 --set fee==drilling/20")
            .ok(),
    );
    for command in [
        "solve",
        "simulate --trials 100",
        "inspect",
        "exact",
        "explain",
        "tree",
        "sweep --vary drilling=0:99",
        "report -o - --trials 100",
    ] {
        let run = |file: &str, flags: &str| {
            desk.run_with(&format!("{command} - {flags}"), desk.read(file))
                .ok()
        };
        let set = run(
            "in.json",
            "--set fee=99 --set fee==drilling/20 --set drilling=60",
        );
        assert!(
            set == run("set.json", "") && set != run("in.json", ""),
            "{command}"
        );
    }
}

#[test]
fn advise_keeps_the_formulas_and_not_the_settings() {
    let desk = Desk::with_example("wildcatter");
    let before = desk.read("in.json");
    assert!(
        desk.run_with("advise in.json --set fee=4", "open\n")
            .ok()
            .contains("(cost 4)")
    );
    assert!(
        desk.read("in.json")
            .starts_with(before.trim_end().trim_end_matches(['}', '\n', '\r']))
    );
    assert!(desk.read("in.json").contains("\"history\""));
}

#[test]
fn bad_settings_and_ranges_are_refused() {
    let desk = Desk::with_example("wildcatter");
    let commands = [
        "solve in.json --set fees=4",
        "solve in.json --set fee",
        "solve in.json --set fee=-1",
        "solve in.json --set fee=drilling/2",
        "example wildcatter --set fee=inf",
        "schema --set fee=1",
        "sweep in.json --vary fee=0",
        "sweep in.json --vary cost=0:1",
        "sweep in.json --vary fee=2:1",
        "sweep in.json --vary fee=0:1:1",
        "sweep in.json --vary fee=-5:5",
        "sweep in.json --vary fee=0:5 -o ./in.json",
        "tree in.json --depth 99",
    ];
    let first_line = |command| {
        desk.run(command)
            .refusal()
            .lines()
            .next()
            .unwrap()
            .to_owned()
    };
    insta::assert_snapshot!(commands.map(first_line).join("\n"));
    assert_eq!(desk.read("in.json"), desk.run("example wildcatter").ok());
}

#[test]
fn names_stay_text_in_every_format() {
    let desk = Desk::new();
    let file = desk
        .run("example wildcatter")
        .ok()
        .replace("\"site\"", r#""a\"]|<b>&#1;`\\N\n\u001b""#)
        .replace("closed", "1. fa:fa-x");
    let drawn = ["mermaid", "dot"].map(|format| {
        desk.run_with(&format!("tree - --depth 1 --format {format}"), &file)
            .ok()
    });
    insta::assert_snapshot!(drawn.join("\n"));
    for command in [
        "explain -",
        "sweep - --vary fee=0:20",
        "sweep - --vary fee=0:20 -o -",
        "report - -o - --trials 100",
    ] {
        let out = desk.run_with(command, &file).ok();
        assert!(
            !out.contains('\u{1b}') && out.contains("a\"]|<b>") != command.contains("-o"),
            "{command}"
        );
    }
}

#[test]
fn the_page_of_a_sweep_has_a_line_for_each_parameter_and_a_tornado_for_several() {
    let desk = Desk::with_example("wildcatter");
    let page = |ranges: &str| {
        assert!(
            desk.run(&format!("sweep in.json {ranges} -o out.html"))
                .ok()
                .contains("At fee = 12.5")
        );
        desk.read("out.html")
    };
    let (one, two) = (
        page("--vary fee=0:20"),
        page("--vary fee=0:20 --vary drilling=40:100"),
    );
    let count = |page: &str| ["<svg", "class=\"swing\""].map(|part| page.matches(part).count());
    assert_eq!([count(&one), count(&two)], [[1, 0], [2, 2]]);
    assert!(two.find("<strong>drilling").unwrap() < two.find("<strong>fee").unwrap());
    assert!(
        !["<script", "src=", "href=", "url(", "NaN"]
            .iter()
            .any(|outside| two.contains(outside))
    );
}
