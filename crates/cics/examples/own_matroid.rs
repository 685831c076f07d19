//! A constraint of our own: jobs that each take a day, and must all meet their deadlines.

use cics::own::Oracle;
use cics::{Alternative, Constraint, Options, Problem, Value};

/// Each job's name, the day on which it is due, and what it is likely to pay.
const JOBS: [(&str, usize, f64); 5] = [
    ("roof", 1, 60.0),
    ("fence", 1, 45.0),
    ("porch", 2, 50.0),
    ("shed", 2, 30.0),
    ("gate", 3, 20.0),
];

/// Some jobs fit if, for every day, no more are due by then than there are days.
fn fit(jobs: &[usize]) -> bool {
    (1..=JOBS.len()).all(|day| jobs.iter().filter(|&&job| JOBS[job].1 <= day).count() <= day)
}

fn main() -> Result<(), cics::Error> {
    let jobs = JOBS.map(|(name, _, pay)| {
        Alternative::pandora(name, 3, Value::samples([0.5 * pay, pay, 1.5 * pay]))
    });
    let problem =
        Problem::maximize(jobs).with_constraint(Constraint::matroid(Oracle::new(JOBS.len(), fit)));
    let options = Options::default().with_trials(10_000);
    let played = cics::simulate(&problem, &options)?;
    println!("{played}\n");
    assert!(played.verdict.passed());
    assert!((cics::exact(&problem, &options)?.value - played.answer.policy.value).abs() < 1e-9);

    // A rule that is not a matroid is refused, since greedy choices would not be safe under it.
    let roof_goes_alone = Oracle::new(JOBS.len(), |jobs: &[usize]| {
        jobs.len() < 2 || !jobs.contains(&0)
    });
    let refusal = cics::solve(
        &problem.with_constraint(Constraint::matroid(roof_goes_alone)),
        &options,
    );
    assert!(refusal.inspect_err(|error| println!("{error}")).is_err());
    Ok(())
}
