//! `solve`, `simulate`, `inspect` and `exact`.

use cics_testkit::assert_close;
use serde_json::json;

use crate::{Desk, every_saving};

#[test]
fn the_claims_table_and_the_drug_portfolio() {
    insta::assert_snapshot!(Desk::new().run("simulate").ok());
}

#[test]
fn claims_as_json_all_pass_on_another_seed() {
    let result = Desk::new()
        .run("simulate --json --seed 5 --trials 20000")
        .json();
    let claims = result["claims"].as_array().unwrap();
    assert_eq!(
        (
            claims.len(),
            claims
                .iter()
                .filter(|claim| claim["verdict"] == "pass")
                .count()
        ),
        (20, 20)
    );
    assert!((result["bound"]["value"].as_f64().unwrap() - 230.098).abs() < 5e-4);
}

#[test]
fn text_for_people() {
    let desk = Desk::with_example("mixed");
    insta::assert_snapshot!(
        [
            "solve in.json",
            "inspect in.json --policy paper",
            "exact in.json"
        ]
        .map(|command| desk.run(command).ok())
        .join("\n")
    );
}

#[test]
fn json_has_the_documented_keys() {
    let desk = Desk::with_example("wildcatter");
    let keys = |value: &serde_json::Value| {
        value
            .as_object()
            .unwrap()
            .keys()
            .cloned()
            .collect::<Vec<_>>()
            .join(" ")
    };
    let [solve, simulate, exact, inspect] = ["solve", "simulate", "exact", "inspect"]
        .map(|command| desk.run(&format!("{command} in.json --json")).json());
    insta::assert_snapshot!(
        [
            &solve,
            &solve["bound"],
            &solve["policy"],
            &simulate,
            &exact,
            &inspect["alternatives"][0]
        ]
        .map(keys)
        .join("\n")
    );
    assert_eq!(
        solve["next"],
        json!({"alternative": "site", "action": "seismic"})
    );
    assert_close(exact["value"].as_f64().unwrap(), 22.5);
}

#[test]
fn every_example_passes_under_every_policy() {
    let desk = Desk::new();
    for example in desk.run("example --json").json()["examples"]
        .as_array()
        .unwrap()
    {
        let file = desk
            .run(&format!("example {}", example["name"].as_str().unwrap()))
            .ok();
        for policy in ["paper", "tuned", "lookahead"] {
            assert_eq!(
                desk.run_with(
                    &format!("simulate - --json --trials 5000 --policy {policy}"),
                    &file
                )
                .json()["verdict"],
                "pass"
            );
        }
    }
}

#[test]
fn any_encoding_and_line_end_gives_the_same_answer_and_the_same_line() {
    let desk = Desk::new();
    let file = desk
        .run("example suppliers")
        .ok()
        .replace("south", "Müller");
    let clean = desk.run_with("inspect - --json", &file).ok();
    for saved in every_saving(&file) {
        assert_eq!(desk.run_with("inspect - --json", saved).ok(), clean);
    }
    for saved in every_saving("{\n\"objective\":\n\"é\" oops}") {
        assert!(desk.run_with("solve -", saved).refusal().contains("line 3"));
    }
}

#[test]
fn names_cannot_steer_the_terminal() {
    let desk = Desk::new();
    let file = desk
        .run("example suppliers")
        .ok()
        .replace("south", r"\u001b[2J\u202e\n");
    for command in ["solve -", "inspect -", "simulate - --trials 100", "exact -"] {
        let text = desk.run_with(command, &file).ok();
        assert!(
            text.contains(r"\u{1b}[2J\u{202e}\n") && !text.contains(['\u{1b}', '\u{202e}']),
            "{text}"
        );
    }
}

#[test]
fn refusals_name_the_file() {
    let desk = Desk::new();
    desk.write("book.xlsx", b"PK\x03\x04");
    desk.write("damaged.json", b"\xef\xbb\xbf{\xff}");
    std::fs::File::create(desk.path("huge.json"))
        .unwrap()
        .set_len(600 << 20)
        .unwrap();
    let commands = [
        "solve book.xlsx",
        "solve damaged.json",
        "solve huge.json",
        "solve -",
        "example drug",
        "advise -",
    ];
    insta::assert_snapshot!(commands.map(|command| desk.run(command).refusal()).concat());
}

#[test]
fn only_a_gap_that_tuned_leaves_points_to_best() {
    let has_hint = |example: &str, policy: &str| {
        let text = Desk::with_example(example)
            .run(&format!("solve in.json --policy {policy}"))
            .ok();
        text.contains("\n--policy best may close that gap.\n")
    };
    assert!(has_hint("mixed", "tuned"));
    assert!(!has_hint("mixed", "best") && !has_hint("drugs", "tuned"));
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_makes_exact_print_its_interval_so_far() {
    use std::process::{Command, Stdio};

    let desk = Desk::new();
    let minimize = cics_testkit::OBJECTIVES[0];
    let too_hard = cics_testkit::close_race(1, minimize, "partial_inspection", 60, 20, 4);
    desk.write("in.json", too_hard.to_string());
    let mut search = Command::new(env!("CARGO_BIN_EXE_cics"))
        .args(["exact", "--json", "--time-limit", "600"])
        .arg(desk.path("in.json"))
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let id = search.id();
    let catches_ctrl_c = || {
        let status = std::fs::read_to_string(format!("/proc/{id}/status")).unwrap();
        let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:"));
        u64::from_str_radix(caught.unwrap().trim(), 16).unwrap() & 0b10 != 0
    };
    while !catches_ctrl_c() {
        assert_eq!(search.try_wait().unwrap(), None);
        std::thread::yield_now();
    }
    let kill = format!("kill -INT {id}");
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );

    let output = search.wait_with_output().unwrap();
    let found: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(output.status.success() && found["status"] == "interrupted");
    assert!(found["lower"].as_f64().unwrap() < found["upper"].as_f64().unwrap());
}
