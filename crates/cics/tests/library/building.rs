//! Problems built in code say all that files do.

use cics::{Alternative, Constraint, NoisyTests, Problem, Stage, Stages, Test, Value};

/// The usual spread of the made-up examples.
fn three(values: [i32; 3]) -> Value {
    chances(values, [0.3, 0.5, 0.2])
}

fn chances(values: [i32; 3], probabilities: [f64; 3]) -> Value {
    Value::discrete(values.into_iter().zip(probabilities))
}

fn drugs() -> Problem {
    let programs = [
        (
            "hematology",
            [1.7, 19.6, 15.0],
            [0.696, 0.481, 0.768, 0.931],
        ),
        (
            "infectious disease",
            [4.2, 14.2, 22.8],
            [0.578, 0.384, 0.64, 0.929],
        ),
        (
            "ophthalmology",
            [5.3, 13.8, 30.7],
            [0.716, 0.355, 0.512, 0.911],
        ),
        (
            "autoimmune",
            [6.6, 16.0, 11.9],
            [0.552, 0.314, 0.653, 0.941],
        ),
        (
            "gastroenterology",
            [2.4, 15.8, 14.5],
            [0.467, 0.342, 0.571, 0.909],
        ),
        (
            "respiratory",
            [5.2, 12.2, 23.1],
            [0.559, 0.219, 0.645, 0.956],
        ),
        ("endocrine", [1.4, 12.1, 17.0], [0.433, 0.266, 0.662, 0.863]),
        ("neurology", [3.9, 13.9, 19.2], [0.477, 0.268, 0.531, 0.867]),
        ("oncology", [4.5, 11.2, 22.1], [0.488, 0.246, 0.477, 0.92]),
        (
            "cardiovascular",
            [2.2, 7.0, 25.2],
            [0.5, 0.21, 0.552, 0.825],
        ),
        ("urology", [3.1, 14.6, 17.5], [0.409, 0.15, 0.692, 0.846]),
    ];
    let programs = programs.map(|(name, [one, two, three], success)| {
        let phases = [
            ("phase 1", one),
            ("phase 2", two),
            ("phase 3", three),
            ("review", 2.0),
        ];
        let stages = phases
            .into_iter()
            .zip(success)
            .map(|((name, cost), success)| Stage::new(name, cost, success));
        Alternative::new(name, Stages::new(stages, 400))
    });
    Problem::maximize(programs).with_constraint(Constraint::uniform(2))
}

fn wildcatter() -> Problem {
    let seismic = [
        ("dry", [0.1, 0.3, 0.6]),
        ("wet", [0.3, 0.4, 0.3]),
        ("soaking", [0.5, 0.4, 0.1]),
    ];
    let seismic = seismic
        .into_iter()
        .fold(Test::new("=fee"), |test, (truth, row)| {
            test.with_likelihood(truth, ["closed", "open", "diffuse"].into_iter().zip(row))
        });
    let site = NoisyTests::new([("dry", 0.5), ("wet", 0.3), ("soaking", 0.2)])
        .with_decision(
            "drill",
            [
                ("dry", "=-drilling"),
                ("wet", "=120 - drilling"),
                ("soaking", "=270 - drilling"),
            ],
        )
        .with_test("seismic", seismic);
    Problem::maximize([Alternative::new("site", site)])
        .with_parameter("fee", 10)
        .with_parameter("drilling", 70)
}

fn suppliers() -> Problem {
    Problem::minimize([
        Alternative::partial_inspection("north", 9, 3, chances([60, 85, 120], [0.3, 0.4, 0.3])),
        Alternative::partial_inspection("south", 12, 4, chances([45, 95, 130], [0.25, 0.35, 0.4])),
        Alternative::partial_inspection("east", 8, 5, chances([70, 80, 100], [0.4, 0.4, 0.2])),
        Alternative::fixed("incumbent", 98),
    ])
}

fn mixed() -> Problem {
    let stages = [
        Stage::new("bench test", 6, "50%"),
        Stage::new("field trial", 20, "60%"),
    ];
    Problem::maximize([
        Alternative::fixed("bond", 42),
        Alternative::pandora("auction lot", 4, chances([10, 50, 110], [0.4, 0.4, 0.2])),
        Alternative::optional_inspection("used press", 5, chances([15, 55, 90], [0.3, 0.4, 0.3])),
        Alternative::partial_inspection(
            "farmland",
            12,
            3,
            chances([20, 60, 120], [0.45, 0.35, 0.2]),
        ),
        Alternative::weighing_scale("ore shipment", 2, Value::samples([18, 31, 44, 52, 67, 85])),
        Alternative::new("prototype", Stages::new(stages, 190)),
    ])
    .with_constraint(Constraint::uniform(2))
}

fn network() -> Problem {
    let routes = [
        ("A-B", [12, 20, 34]),
        ("A-C", [18, 30, 51]),
        ("B-C", [15, 25, 42]),
        ("B-D", [24, 40, 68]),
        ("C-D", [21, 35, 60]),
        ("C-E", [27, 45, 76]),
        ("D-E", [9, 15, 26]),
    ];
    Problem::minimize(
        routes.map(|(name, prices)| Alternative::optional_inspection(name, 1.5, three(prices))),
    )
    .with_constraint(Constraint::graphic(
        routes.map(|(name, _)| (name, [&name[..1], &name[2..]])),
    ))
}

fn matching() -> Problem {
    let fits = [
        (1, "design", [30, 50, 85]),
        (1, "sales", [36, 60, 102]),
        (2, "sales", [33, 55, 94]),
        (2, "support", [18, 30, 51]),
        (3, "design", [27, 45, 76]),
        (3, "support", [24, 40, 68]),
    ];
    let name = |who, post| format!("candidate {who} for {post}");
    let edges =
        fits.map(|(who, post, _)| (name(who, post), [format!("candidate {who}"), post.into()]));
    Problem::maximize(
        fits.map(|(who, post, worth)| Alternative::pandora(name(who, post), 3, three(worth))),
    )
    .with_constraint(Constraint::matching(edges))
}

fn set_cover() -> Problem {
    let contractors = [
        ("citywide", "north east south west", [54, 90, 153]),
        ("uptown", "north east", [24, 40, 68]),
        ("downtown", "south west", [27, 45, 76]),
        ("riverside", "east south", [21, 35, 60]),
        ("hills", "north", [12, 20, 34]),
        ("harbour", "west", [15, 25, 42]),
    ];
    Problem::minimize(
        contractors.map(|(name, _, prices)| Alternative::pandora(name, 2, three(prices))),
    )
    .with_constraint(Constraint::set_cover(
        contractors.map(|(name, serves, _)| (name, serves.split(' '))),
    ))
}

fn facility_location() -> Problem {
    let sites = [
        (5_i32, [18, 30, 51]),
        (25, [27, 45, 76]),
        (45, [21, 35, 60]),
        (70, [15, 25, 42]),
    ];
    let distances = sites.map(|(km, _)| {
        (
            format!("km {km}"),
            [0, 12, 28, 40, 58, 75].map(|shop| (km - shop).abs()),
        )
    });
    Problem::minimize(
        sites.map(|(km, prices)| Alternative::pandora(format!("km {km}"), 2, three(prices))),
    )
    .with_constraint(Constraint::facility_location(distances))
}

fn knapsack() -> Problem {
    let sizes = [
        ("warehouse", 60),
        ("web shop", 45),
        ("solar roof", 40),
        ("new oven", 30),
        ("van", 25),
    ];
    Problem::maximize([
        Alternative::pandora("warehouse", 4, three([10, 50, 95])),
        Alternative::pandora("web shop", 3, three([-10, 35, 90])),
        Alternative::pandora("solar roof", 2, three([20, 30, 45])),
        Alternative::pandora("new oven", 2, three([5, 25, 50])),
        Alternative::fixed("van", 15),
    ])
    .with_constraint(Constraint::knapsack(sizes, 100))
}

fn ab_test() -> Problem {
    let page = |name, prior| {
        let arm = cics::BernoulliArm::new(prior, 0.05, 400).with_batch(100);
        Alternative::new(name, arm.with_payoff(20_000))
    };
    Problem::maximize([
        Alternative::fixed("current", 1000),
        page("short form", Value::beta(5, 95)),
        page("video", Value::beta(2, 43)),
    ])
}

#[test]
fn each_built_in_example_can_be_built_in_code() {
    let built = [drugs(), wildcatter(), suppliers()];
    let for_best = [
        mixed(),
        network(),
        matching(),
        set_cover(),
        facility_location(),
        ab_test(),
        knapsack(),
    ];
    let built = [
        &built[..],
        &for_best.map(|own| own.with_policy(cics::PolicyName::Best)),
    ]
    .concat();
    assert_eq!(built.len(), cics::examples().examples.len());
    for (built, example) in built.into_iter().zip(cics::examples().examples) {
        let read: Problem = serde_json::from_str(example.json).unwrap();
        assert_eq!(
            built.with_description(read.description.clone().unwrap()),
            read,
            "{}",
            example.name
        );
    }
}

#[test]
fn a_number_that_json_cannot_hold_is_refused_at_its_place_before_and_after_saving() {
    let problem = Problem::minimize([Alternative::pandora("acme", f64::NAN, 1)]);
    let saved = Problem::from_json(&cics::to_json(&problem).unwrap()).unwrap();
    for problem in [problem, saved] {
        assert!(
            crate::refusal(&problem).starts_with(r#"alternative "acme" > cost: expected a number"#)
        );
    }
}

#[test]
fn answers_own_their_data() {
    fn is_answer<
        T: std::fmt::Debug + std::fmt::Display + Clone + Send + Sync + serde::Serialize + 'static,
    >(
        answer: T,
    ) {
        assert!(
            serde_json::to_value(&answer).unwrap().is_object() && !answer.to_string().is_empty()
        );
    }
    let (problem, options) = (mixed(), cics::Options::default().with_trials(100));
    is_answer(cics::solve(&problem, &options).unwrap());
    is_answer(cics::exact(&problem, &options).unwrap());
    is_answer(cics::inspect(&problem, &options).unwrap());
    is_answer(cics::simulate(&problem, &options).unwrap());
}
