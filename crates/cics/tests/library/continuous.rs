//! Continuous values against quadrature and closed forms.

use cics::{Alternative, Constraint, Event, Options, Problem, Value};
use cics_testkit::{Dice, assert_at_most, assert_close};

use crate::solved;

type Survival = Box<dyn Fn(f64) -> f64>;

/// The least expected cost of choosing one of some boxes with values from 0 to `top`.
///
/// It is the integral of the chance that every surrogate is above t, on a geometric grid.
fn least_cost(boxes: &[(usize, f64, Survival)], top: f64) -> f64 {
    const STEPS: i32 = 200_000;
    let (mut filled, mut total, mut from) = (vec![0.0; boxes.len()], 0.0, 0.0);
    for to in (0..=STEPS).map(|step| top * 1e-16_f64.powf(1.0 - f64::from(step) / f64::from(STEPS)))
    {
        let mut all_above = 1.0;
        for ((copies, cost, survival), filled) in boxes.iter().zip(&mut filled) {
            let above = survival(f64::midpoint(from, to));
            let rise = (to - from) * (1.0 - above);
            let under_water = if *filled + rise <= *cost {
                1.0
            } else {
                ((cost - *filled) / rise).max(0.0)
            };
            all_above *= under_water + (1.0 - under_water) * above.powi(*copies as i32);
            *filled += rise;
        }
        (total, from) = (total + (to - from) * all_above, to);
    }
    total
}

fn lognormal(mean: f64, sd: f64) -> (Value, Survival) {
    let sigma = (sd / mean).powi(2).ln_1p().sqrt();
    let survival =
        move |t: f64| libm::erfc(((t / mean).ln() / sigma + sigma / 2.0) / 2_f64.sqrt()) / 2.0;
    (Value::lognormal(mean, sd), Box::new(survival))
}

/// One of each family, with a mean of about `unit`.
fn family(number: usize, unit: f64) -> (Value, Survival) {
    let within = move |top: f64, survival: fn(f64) -> f64| -> Survival {
        Box::new(move |t| survival((t / unit / top).min(1.0)))
    };
    match number % 8 {
        0 => lognormal(unit, 10.0 * unit),
        1 => (
            Value::exponential(unit),
            Box::new(move |t| (-t / unit).exp()),
        ),
        2 => (Value::uniform(0, 2.0 * unit), within(2.0, |x| 1.0 - x)),
        3 => (
            Value::triangular(0, 0, 3.0 * unit),
            within(3.0, |x| (1.0 - x).powi(2)),
        ),
        4 => (
            Value::beta_between(2, 2, 0, 2.0 * unit),
            within(2.0, |x| 1.0 - 3.0 * x * x + 2.0 * x.powi(3)),
        ),
        5 => (
            Value::pert(0, 0, 6.0 * unit),
            within(6.0, |x| (1.0 - x).powi(5)),
        ),
        6 => (
            Value::gamma(2.0 * unit, 2_f64.sqrt() * unit),
            Box::new(move |t| (1.0 + t / unit) * (-t / unit).exp()),
        ),
        _ => (
            Value::gamma(unit / 2.0, unit / 2_f64.sqrt()),
            Box::new(move |t| libm::erfc((t / unit).sqrt())),
        ),
    }
}

/// The truth lies between the bound and the value, and within 0.1% of each.
#[track_caller]
fn assert_brackets(problem: &Problem, truth: f64) {
    let (answer, loss) = (solved(problem), |value| problem.objective.signed(value));
    let (bound, value, slack) = (answer.bound.value, answer.policy.value, 1e-7 * truth.abs());
    assert!(
        loss(bound) <= loss(truth) + slack && loss(truth) <= loss(value) + slack,
        "{truth}: {answer}"
    );
    assert!(
        (bound / truth - 1.0).abs() < 1e-3 && (value / truth - 1.0).abs() < 1e-3,
        "{truth}: {answer}"
    );
}

fn check(boxes: Vec<(usize, f64, (Value, Survival))>, top: f64) {
    let named = (0..).zip(&boxes).map(|(number, (copies, cost, own))| {
        Alternative::pandora(format!("x{number}"), *cost, own.0.clone()).with_copies(*copies)
    });
    let problem = Problem::minimize(named);
    let boxes: Vec<_> = boxes
        .into_iter()
        .map(|(copies, cost, own)| (copies, cost, own.1))
        .collect();
    assert_brackets(&problem, least_cost(&boxes, top));
}

#[test]
fn skewed_values_and_many_rivals_stay_within_a_thousandth() {
    check(vec![(10, 0.01, lognormal(100.0, 1000.0))], 1e9);
    check(vec![(3, 1e-3, lognormal(1.0, 1000.0))], 1e9);
    check(vec![(10_000, 1e-9, family(1, 1.0))], 50.0);
}

#[test]
fn every_family_stays_within_a_thousandth() {
    for seed in 0..16 {
        let mut dice = Dice::new(seed);
        let mut one = |number| {
            (
                [1, 2, 30, 500][dice.whole(0..4)],
                1e-3 * dice.skewed(2.0),
                family(number, dice.skewed(0.5)),
            )
        };
        check(vec![one(seed as usize), one(seed as usize / 2 + 3)], 1e8);
    }
}

#[test]
fn the_best_of_many_and_a_box_that_barely_pays_match_closed_forms() {
    let free =
        Problem::maximize([Alternative::pandora("x", 0, Value::exponential(1)).with_copies(1000)]);
    assert_brackets(&free, (1..=1000).map(|n| 1.0 / f64::from(n)).sum());
    let barely = Problem::maximize([Alternative::pandora("x", 0.398, Value::normal(0, 1))]);
    assert_brackets(&barely, std::f64::consts::TAU.sqrt().recip() - 0.398);
    // The least 30 of 100 uniform values sum to (1 + ... + 30) / 101.
    let some =
        Problem::minimize([Alternative::pandora("x", 0, Value::uniform(0, 1)).with_copies(100)]);
    assert_brackets(
        &some.with_constraint(Constraint::uniform(30)),
        465.0 / 101.0,
    );
}

#[test]
fn the_bound_holds_under_any_constraint_and_in_the_exact_search() {
    let edges =
        Problem::minimize([Alternative::pandora("x", 0, Value::exponential(1)).with_copies(2)]);
    let parallel = edges
        .clone()
        .with_constraint(Constraint::graphic([("x", [0, 1])]));
    let answer = solved(&parallel);
    assert!(
        (answer.policy.value - 0.5).abs() < 5e-4 + 4.0 * answer.policy.stderr,
        "{answer}"
    );
    assert_at_most(answer.bound.value - 4.0 * answer.bound.stderr, 0.5);
    let optimum = cics::exact(&edges, &Options::default()).unwrap();
    assert!(
        optimum.lower <= 0.5 && 0.5 <= optimum.upper && optimum.upper - optimum.lower < 5e-4,
        "{optimum}"
    );
}

#[test]
fn a_weighing_asks_for_an_edge_and_its_answer_cuts_the_distribution_there() {
    let scale = |value| {
        Problem::minimize([
            Alternative::weighing_scale("ore", 0.01, value),
            Alternative::fixed("sand", 0),
        ])
    };
    let halves = solved(&scale(Value::normal(0, 1).with_points(2)));
    assert_eq!(halves.next.as_ref().unwrap().threshold, Some(0.0));
    assert!(halves.to_string().contains("that of the cut problem"));

    let weighed = scale(Value::uniform(-3, 1))
        .with_history([Event::weigh("ore", -2.123).with_outcome("below")]);
    assert_close(solved(&weighed).policy.value, (-3.0 - 2.123) / 2.0);
}
