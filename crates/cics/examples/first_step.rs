//! The example of the README: what to do first, and what that is worth.

use cics::{Alternative, Options, Problem, Value};

fn main() -> Result<(), cics::Error> {
    let problem = Problem::minimize([
        Alternative::pandora("north", 3, Value::discrete([(60, 0.5), (120, 0.5)])),
        Alternative::optional_inspection("south", 2, Value::normal(95, 10)),
        Alternative::fixed("incumbent", 98),
    ]);
    let answer = cics::solve(&problem, &Options::default())?;
    println!("{answer}");
    assert!(answer.next.is_some_and(|step| step.alternative == "north"));
    Ok(())
}
