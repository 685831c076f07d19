//! Sweeps, and what counts as a switch.

use cics::{Alternative, Constraint, Method, Options, Point, Problem, Sweep, Sweeps, Value, Vary};
use cics_testkit::assert_close;

use crate::{assert_within, example};

fn swept(problem: &Problem, vary: &str) -> Sweep {
    cics::sweep(problem, &Options::default(), &[vary.parse().unwrap()])
        .unwrap()
        .sweeps
        .remove(0)
}

fn switches(sweep: &Sweep) -> Vec<(f64, String)> {
    let words =
        |own: &Option<cics::Advice>| own.as_ref().map_or("stop".into(), ToString::to_string);
    sweep
        .switches
        .iter()
        .map(|own| (own.at, format!("{} > {}", words(&own.from), words(&own.to))))
        .collect()
}

fn offers(values: &[(&str, &str)]) -> Problem {
    Problem::maximize(
        values
            .iter()
            .map(|&(name, value)| Alternative::fixed(name, value)),
    )
    .with_parameter("x", 0)
}

#[test]
fn the_wildcatter_drills_untested_then_tests_and_then_walks_away() {
    let sweep = swept(&example("wildcatter"), "drilling=0:200:3");
    assert_eq!(sweep.switches.len(), 2);
    // The test saves drilling after "diffuse", and at last drills only after "closed".
    assert_within(
        sweep.switches[0].at,
        (10.0 + 0.09 * 120.0 + 0.02 * 270.0) / 0.41,
        2e-4,
    );
    assert_within(
        sweep.switches[1].at,
        (0.09 * 120.0 + 0.1 * 270.0 - 10.0) / 0.24,
        2e-4,
    );
    assert_eq!((sweep.stated, &sweep.switches[1].to), (70.0, &None));
    assert_close(sweep.points[0].value, 90.0);
}

#[test]
fn a_step_that_is_best_only_between_two_points_is_found() {
    let problem = offers(&[("low", "=10 - x"), ("mid", "5.25"), ("high", "=x")]);
    let found = [
        (4.75, "accept low > accept mid".into()),
        (5.25, "accept mid > accept high".into()),
    ];
    assert_eq!(switches(&swept(&problem, "x=0:10:2")), found);
}

#[test]
fn a_tie_is_no_switch() {
    // Both boxes are needed, so their order does not matter, though their indices cross.
    let boxes = [("a", "=x"), ("b", "5")]
        .map(|(name, cost)| Alternative::pandora(name, cost, Value::samples([10, 30])));
    let both = Problem::minimize(boxes)
        .with_constraint(Constraint::uniform(2))
        .with_parameter("x", 0);
    let sweep = swept(&both, "x=0:10");
    assert!(sweep.points[0].next != sweep.points[10].next && sweep.switches.is_empty());

    assert_eq!(
        switches(&swept(
            &offers(&[("a", "=min(5, 10 - x)"), ("b", "5")]),
            "x=0:10"
        )),
        []
    );
    assert_eq!(
        switches(&swept(
            &offers(&[("a", "=5 - abs"), ("b", "5")]).with_parameter("abs", "=sqrt((x - 3)^2)"),
            "x=0:10"
        )),
        []
    );
    let flat_between = offers(&[("a", "=5 + max(0, 3 - x)"), ("b", "=5 + max(0, x - 7)")]);
    assert_eq!(
        switches(&swept(&flat_between, "x=0:10")),
        [(7.0, "accept a > accept b".into())]
    );
}

#[test]
fn a_count_switches_at_a_whole_number() {
    let lots = Alternative::pandora("lot", 1, Value::samples([0, 10])).with_copies("=x");
    let problem =
        Problem::maximize([lots, Alternative::fixed("bond", "=20.5 - x")]).with_parameter("x", 1);
    let sweep = swept(&problem, "x=1:41:3");
    assert_eq!(
        (sweep.switches.len(), sweep.switches[0].between),
        (1, [12.0, 13.0])
    );
    let refused =
        cics::sweep(&problem, &Options::default(), &["x=1:2:3".parse().unwrap()]).unwrap_err();
    assert_eq!(
        refused.place(),
        Some(r#"at x = 1.5 > alternative "lot" > copies"#)
    );
}

#[test]
fn sampled_points_lie_on_a_smooth_line_and_their_noise_is_no_switch() {
    let names = ["ab", "bc", "ca", "ad", "bd"];
    let price = |name: &str| {
        Value::samples(
            (0..20).map(|own| format!("={} + {}", 5 * own, if name == "ab" { "x" } else { "0" })),
        )
    };
    let edges = names.map(|name| (name, [&name[..1], &name[1..]]));
    let problem = Problem::minimize(names.map(|name| Alternative::pandora(name, 2, price(name))))
        .with_constraint(Constraint::graphic(edges));
    let sweep = swept(&problem.with_parameter("x", 0), "x=-0.01:0.01:4");
    assert!(sweep.points[0].next != sweep.points[3].next && sweep.switches.is_empty());
    for pair in sweep.points.windows(2) {
        let rise = pair[1].value - pair[0].value;
        assert!(
            0.0 < rise && rise < pair[1].at - pair[0].at && rise < pair[0].stderr / 10.0,
            "{pair:?}"
        );
    }
}

#[test]
fn points_from_elsewhere_give_the_same_digits() {
    let ore =
        Alternative::weighing_scale("ore", "=cost", Value::normal("=mean", 10).with_points(9));
    let problem = Problem::maximize([ore, Alternative::fixed("bond", 50)])
        .with_parameter("cost", 1)
        .with_parameter("mean", "=50 + 1/3");
    let (options, varied) = (
        Options::default().with_policy(Method::Tuned),
        [Vary::new("cost", 0.1, 7.0), Vary::new("mean", 20.0, 80.0)],
    );
    let sent = Sweeps::settings(&problem, &varied)
        .unwrap()
        .into_iter()
        .map(|(name, at)| {
            cics::to_json(&Point::new(&problem, name, at, &options).unwrap()).unwrap()
        });
    let mut points: Vec<Point> = sent
        .map(|text| serde_json::from_str(&text).unwrap())
        .collect();
    let whole = cics::sweep(&problem, &options, &varied).unwrap();
    assert_eq!(
        Vec::from_iter(whole.sweeps.iter().map(|own| own.switches.len())),
        [1, 2]
    );
    assert_eq!(
        Sweeps::assemble(&problem, &options, &varied, points.clone()),
        Ok(whole)
    );
    points.swap(0, 1);
    assert!(Sweeps::assemble(&problem, &options, &varied, points).is_err());
}
