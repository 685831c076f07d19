//! `advise`, driven through standard input.

use serde_json::{Value, json};

use crate::{Desk, every_saving};

fn history(desk: &Desk) -> Value {
    serde_json::from_str::<Value>(&desk.read("in.json")).unwrap()["history"].clone()
}

#[test]
fn a_dialogue_runs_to_the_end_past_a_slip_and_an_undo() {
    let desk = Desk::with_example("suppliers");
    insta::assert_snapshot!(
        desk.run_with("advise in.json", "undo\n13o\n310\nundo\n130\n61.5\n")
            .ok()
    );
    assert_eq!(desk.run("solve in.json --json").json()["next"], Value::Null);
}

#[test]
fn it_resumes_from_the_saved_file() {
    let (whole, parts) = (Desk::with_example("drugs"), Desk::with_example("drugs"));
    let answers = ["pass", "FAIL"]
        .into_iter()
        .chain(["pass"; 8])
        .map(|answer| format!("{answer}\n"));
    let end = whole
        .run_with("advise in.json --json", answers.clone().collect::<String>())
        .json();
    assert_eq!(
        end,
        json!({"finished": true, "accepted": ["endocrine", "infectious disease"], "next": null})
    );
    answers.for_each(|answer| drop(parts.run_with("advise in.json", answer).ok()));
    assert_eq!(parts.read("in.json"), whole.read("in.json"));

    let before = history(&whole).as_array().unwrap().len();
    assert_eq!(
        whole.run("advise in.json --undo --json").json()["next"],
        json!({"alternative": "infectious disease", "action": "review"})
    );
    assert_eq!(history(&whole).as_array().unwrap().len(), before - 2);
}

#[test]
fn a_weighing_is_saved_with_its_threshold() {
    let desk = Desk::new();
    let scale = json!({"name": "ore", "type": "weighing_scale", "cost": 1, "value": {"type": "samples", "values": [-20, 30]}});
    desk.write(
        "in.json",
        json!({"objective": "maximize", "alternatives": [scale]}).to_string(),
    );
    desk.run_with("advise in.json", "Above\n").ok();
    let weighed =
        json!({"alternative": "ore", "action": "weigh", "threshold": -20.0, "outcome": "above"});
    assert_eq!(
        history(&desk),
        json!([weighed, {"alternative": "ore", "action": "accept"}])
    );
}

#[test]
fn saving_keeps_every_other_byte_in_any_encoding() {
    let desk = Desk::new();
    for saved in every_saving(
        &desk
            .run("example drugs")
            .ok()
            .replace("hematology", "hématologie"),
    ) {
        desk.write("in.json", &saved);
        desk.run_with("advise in.json", "pass\n").ok();
        let after = std::fs::read(desk.path("in.json")).unwrap();
        let same_start = saved.iter().zip(&after).take_while(|(a, b)| a == b).count();
        assert!(after.len() > saved.len() && after.ends_with(&saved[same_start..]));
        assert_eq!(
            desk.run("solve in.json --json").json()["next"],
            json!({"alternative": "hématologie", "action": "phase 2"})
        );
    }
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 1);
}

#[test]
fn a_failed_save_changes_nothing() {
    let desk = Desk::with_example("drugs");
    let (before, mut permissions) = (
        desk.read("in.json"),
        std::fs::metadata(desk.path("in.json"))
            .unwrap()
            .permissions(),
    );
    permissions.set_readonly(true);
    std::fs::set_permissions(desk.path("in.json"), permissions).unwrap();
    let run = desk.run_with("advise in.json", "pass\n");
    assert_eq!(
        (run.status, run.err.as_str()),
        (
            2,
            "error: in.json: cannot be written, and is unchanged: it is read-only\n"
        )
    );
    assert_eq!(desk.read("in.json"), before);
}
