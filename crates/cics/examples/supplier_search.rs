//! A search for the cheapest supplier, advised step by step, and saved and resumed on the way.

use cics::{Alternative, Expects, Options, Problem, Step, Study, Value};

/// Stands in for the telephone: what each supplier would really charge.
fn quote(step: &Step) -> Option<f64> {
    let price = match step.alternative.as_str() {
        "north" => 104.0,
        "south" => 71.5,
        _ => 88.0,
    };
    (step.expects != Expects::Nothing).then_some(price)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // An informal estimate is cheap, but a contract needs a binding tender.
    let problem = Problem::minimize([
        Alternative::partial_inspection("north", 9, 2, Value::pert(50, 80, 140)),
        Alternative::partial_inspection("south", 12, 3, Value::lognormal(90, 25)),
        Alternative::pandora("east", 5, Value::samples([70, 80, 100, 110])),
        Alternative::fixed("incumbent", 98),
    ]);
    println!("{}\n", cics::solve(&problem, &Options::default())?);

    let mut study = Study::new(problem, Options::default())?;
    while let Some(step) = study.ask()? {
        println!("{step}");
        study.tell(quote(&step))?;

        // Quotes take days. All that the study knows is in its problem.
        let saved = serde_json::to_string(study.problem())?;
        study = Study::new(serde_json::from_str(&saved)?, Options::default())?;
    }
    assert_eq!(study.accepted(), ["south"]);
    Ok(())
}
