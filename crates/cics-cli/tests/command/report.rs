//! `report`.

use cics::Objective;

use crate::Desk;

#[test]
fn the_page_leads_with_the_advice_and_needs_no_network() {
    let desk = Desk::with_example("mixed");
    desk.run("report in.json -o out.html --trials 2000").ok();
    let (page, solved) = (desk.read("out.html"), desk.run("solve in.json").ok());
    let mut lines = solved.lines();
    assert!(page.contains(
        &format!("<h1>{}</h1>", lines.next().unwrap().trim_end_matches('.').replace('"', "&quot;"))
    ));
    assert!(page.contains(lines.next().unwrap()));
    assert_eq!(page.matches("<svg").count(), 3);
    assert!(
        ["paper", "tuned", "lookahead", "optimum"]
            .iter()
            .all(|policy| page.contains(&format!("<td>{policy}</td>")))
    );
    assert!(
        !["<script", "src=", "href=", "url(", "NaN"]
            .iter()
            .any(|outside| page.contains(outside))
    );
}

#[test]
fn names_stay_text() {
    let desk = Desk::new();
    let file = desk
        .run("example suppliers")
        .ok()
        .replace("south", "<script>x</script>")
        .replace("Made-up", "<img>{{ 1 }}");
    let page = desk.run_with("report - -o - --trials 100", file).ok();
    assert!(
        page.contains("&lt;script&gt;x")
            && page.contains("&lt;img&gt;{{ 1 }}")
            && !page.contains("<script")
            && !page.contains("<img")
    );
}

#[test]
fn a_thousand_alternatives_fold_away() {
    let file = cics_testkit::instance(
        1,
        Objective::Minimize,
        &cics_testkit::BOXES,
        "single",
        1000,
        4,
    );
    let page = Desk::new()
        .run_with("report - -o - --trials 500", file.to_string())
        .ok();
    assert!(page.contains("<summary>985 more</summary>") && page.len() < 400_000);
}

#[test]
fn the_instance_is_never_overwritten() {
    let desk = Desk::with_example("drugs");
    assert!(
        desk.run("report in.json -o ./in.json")
            .refusal()
            .contains("would replace the instance")
    );
    assert_eq!(desk.read("in.json"), desk.run("example drugs").ok());
}

/// The number that follows `words` on the page.
fn number_after(page: &str, words: &str) -> f64 {
    let rest = page.split_once(words).unwrap().1;
    let number = rest.split(['%', '<', ' ']).next().unwrap();
    number.trim_end_matches('.').parse().unwrap()
}

#[test]
fn the_page_explains_and_its_risk_counts_a_dry_well() {
    let page = Desk::with_example("wildcatter")
        .run("report in.json -o -")
        .ok();
    assert!(page.contains("With perfect information it would be 55"));
    // A diffuse result wastes the fee, and so does a dry well after any other.
    assert!((number_after(&page, "below 0, is ") - (41.0 + 20.0)).abs() < 0.7);
    assert_eq!(
        number_after(&page, "of the plays, the mean net value was "),
        -80.0
    );
}

#[test]
fn the_risk_of_a_value_that_is_taken_unseen_is_its_whole_spread() {
    let value = serde_json::json!({"type": "samples", "values": Vec::from_iter(1..=100)});
    for kind in [
        serde_json::json!({"type": "fixed"}),
        serde_json::json!({"type": "optional_inspection", "cost": 99}),
        serde_json::json!({"type": "weighing_scale", "cost": 99}),
        serde_json::json!({"type": "stages", "stages": [], "failure_value": 0}),
    ] {
        let mut offer = kind;
        (offer["name"], offer["value"]) = ("a".into(), value.clone());
        let file = serde_json::json!({"objective": "minimize", "alternatives": [offer]});
        let page = Desk::new()
            .run_with("report - -o - --trials 20000", file.to_string())
            .ok();
        assert!(
            (number_after(&page, "without information, is ") - 50.0).abs() < 1.5,
            "{file}"
        );
        assert!(
            (number_after(&page, "of the plays, the mean total cost was ") - 98.0).abs() < 0.4,
            "{file}"
        );
    }
}
