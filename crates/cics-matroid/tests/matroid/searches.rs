//! Best selections among more than 20 alternatives, against dynamic programs over what they use up.

use cics_core::Distribution;
use cics_matroid::{Constraint, Sampling, run_frugal};
use cics_testkit::{Dice, assert_at_most, assert_close};

use crate::common::{best_by_listing, surrogates};

const SIZE: usize = 45;

/// The least total price of reaching each of `states`, taking each alternative at most once.
fn cheapest(
    states: usize,
    prices: &[f64],
    step: impl Fn(usize, usize) -> Option<usize>,
) -> Vec<f64> {
    let mut least = vec![f64::INFINITY; states];
    least[0] = 0.0;
    for (alternative, price) in prices.iter().enumerate() {
        for (state, paid) in least.clone().into_iter().enumerate() {
            if let Some(next) = step(state, alternative) {
                least[next] = least[next].min(paid + price);
            }
        }
    }
    least
}

fn least(losses: impl IntoIterator<Item = f64>) -> f64 {
    losses.into_iter().fold(f64::INFINITY, f64::min)
}

fn mask(elements: &[usize]) -> usize {
    elements.iter().map(|element| 1 << element).sum()
}

/// Changes a few prices at a time, with ties, huge ones and some that rule out, in a small `unit`
/// or a large one.
fn assert_finds(
    dice: &mut Dice,
    constraint: &Constraint,
    unit: f64,
    truth: impl Fn(&[f64]) -> f64,
) {
    let objective = constraint.objective();
    let draw = |dice: &mut Dice| match dice.whole(0..40) {
        0 => f64::INFINITY,
        1 => 1e12 * unit,
        2..20 => unit * objective.signed(dice.whole(0..4) as f64 * 10.0),
        _ => unit * objective.signed(dice.decimal(-3.0..60.0)),
    };
    let usual = vec![Distribution::sure(objective.signed(unit)).unwrap(); constraint.size()];
    let usual = surrogates(constraint, &usual);
    let optimizer = constraint.optimizer(&Vec::from_iter(&usual), Sampling::default());
    let mut optimizer = optimizer.unwrap();
    let mut prices: Vec<_> = (0..constraint.size()).map(|_| draw(dice)).collect();
    for _ in 0..12 {
        let best = truth(&prices);
        for found in [optimizer.best(&prices), constraint.best_selection(&prices)] {
            let Some(found) = found.unwrap() else {
                assert_eq!(best, f64::INFINITY);
                continue;
            };
            let paid: f64 = found.members.iter().map(|&own| prices[own]).sum();
            let loss = paid + constraint.set_cost(&found.members).unwrap();
            for loss in [loss, found.loss, found.least_loss] {
                assert_close(loss / unit, best / unit);
            }
        }
        for _ in 0..dice.whole(1..20) {
            prices[dice.whole(0..constraint.size())] = draw(dice);
        }
    }
}

fn cases() -> impl Iterator<Item = (Dice, f64)> {
    (0..15).map(|seed| (Dice::new(seed), [1.0, 1e-9, 1e9][seed as usize % 3]))
}

#[test]
fn a_set_cover() {
    for (mut dice, unit) in cases() {
        let covers: Vec<_> = (0..SIZE)
            .map(|set| dice.distinct(2 + set % 3, 0..12))
            .collect();
        let all = covers.iter().fold(0, |all, own| all | mask(own));
        assert_finds(&mut dice, &Constraint::set_cover(&covers), unit, |prices| {
            cheapest(1 << 12, prices, |state, set| {
                Some(state | mask(&covers[set]))
            })[all]
        });
    }
}

#[test]
fn a_matching() {
    for (mut dice, unit) in cases() {
        let edges: Vec<_> = (0..SIZE)
            .map(|_| (dice.whole(0..11), dice.whole(0..11)))
            .collect();
        assert_finds(
            &mut dice,
            &Constraint::matching(edges.clone()),
            unit,
            |prices| {
                least(cheapest(1 << 11, prices, |state, edge| {
                    let (from, to) = edges[edge];
                    let ends = mask(&[from, to]);
                    (from != to && state & ends == 0).then_some(state | ends)
                }))
            },
        );
    }
}

#[test]
fn a_knapsack() {
    for (mut dice, unit) in cases() {
        let tenths: Vec<_> = (0..SIZE).map(|_| dice.whole(0..40)).collect();
        let (sizes, capacity) = (
            tenths.iter().map(|&own| own as f64 * 0.1),
            dice.whole(0..300),
        );
        let knapsack = Constraint::knapsack(&Vec::from_iter(sizes), capacity as f64 / 10.0);
        assert_finds(&mut dice, &knapsack.unwrap(), unit, |prices| {
            let grown =
                |used, item: usize| Some(used + tenths[item]).filter(|&sum| sum <= capacity);
            least(cheapest(capacity + 1, prices, grown))
        });
    }
}

#[test]
fn facility_location() {
    const CLIENTS: usize = 7;
    for (mut dice, unit) in cases() {
        let distance = |dice: &mut Dice| match dice.whole(0..8) {
            0 => 1e9 * unit,
            _ => unit * dice.whole(0..50) as f64,
        };
        let rows: Vec<Vec<_>> = (0..25)
            .map(|_| (0..CLIENTS).map(|_| distance(&mut dice)).collect())
            .collect();
        let sites = Constraint::facility_location(&rows).unwrap();
        // Each site serves some of the clients that are left.
        assert_finds(&mut dice, &sites, unit, |prices| {
            let mut least = vec![f64::INFINITY; 1 << CLIENTS];
            least[0] = 0.0;
            for (row, price) in rows.iter().zip(prices) {
                for (served, paid) in least.clone().into_iter().enumerate() {
                    for own in (0..1 << CLIENTS).filter(|own| own & served == 0) {
                        let clients = (0..CLIENTS).filter(|client| own >> client & 1 == 1);
                        let loss = paid + price + clients.map(|client| row[client]).sum::<f64>();
                        least[served | own] = least[served | own].min(loss);
                    }
                }
            }
            least[(1 << CLIENTS) - 1]
        });
    }
}

#[test]
fn a_search_that_runs_out_of_work_keeps_a_valid_bound() {
    // Even sizes cannot fill an odd capacity, which Dantzig's bound never learns.
    let sizes: Vec<_> = (0..60).map(|item| f64::from(100 + 2 * item)).collect();
    let prices: Vec<_> = sizes.iter().map(|size| -size).collect();
    let knapsack = Constraint::knapsack(&sizes, 4001.0).unwrap();
    let found = knapsack.best_selection(&prices).unwrap().unwrap();
    assert!(!found.is_best());
    assert_close(found.least_loss, -4001.0);
    assert_close(found.loss, -4000.0);
}

#[test]
fn a_knapsack_keeps_its_factors() {
    for seed in 0..300 {
        let mut dice = Dice::new(seed);
        let sizes: Vec<_> = (0..7).map(|_| dice.whole(0..12) as f64).collect();
        let knapsack = Constraint::knapsack(&sizes, dice.whole(0..25) as f64).unwrap();
        let prices: Vec<_> = (0..7).map(|_| -dice.skewed(3.0)).collect();
        let sure: Vec<_> = prices
            .iter()
            .map(|&own| Distribution::sure(own).unwrap())
            .collect();
        let sure = surrogates(&knapsack, &sure);
        let fitted = knapsack.with_best_frugal(&Vec::from_iter(&sure), Sampling::default());
        let (fitted, best) = (
            fitted.unwrap().unwrap(),
            best_by_listing(&knapsack, &prices),
        );
        assert!(fitted.frugal_factor() >= 0.5);
        for own in [knapsack, fitted] {
            let taken = run_frugal(own.selector(), &prices);
            let loss = taken.iter().map(|&item| prices[item]).sum();
            assert_at_most(loss, own.frugal_factor() * best);
            assert_close(own.best_selection(&prices).unwrap().unwrap().loss, best);
        }
    }
}
