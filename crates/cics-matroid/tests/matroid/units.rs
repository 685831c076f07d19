//! An offset or a change of scale changes no decision, and keeps the digits.

use cics_core::{Distribution, Objective};
use cics_matroid::{Constraint, EntryPrices, Independence, Laminar, run_frugal};
use cics_testkit::{Dice, OBJECTIVES, assert_close};

use crate::common::{around_zero, beyond_matroids, expected_best, random_laminar};

/// Powers of two near 1e-150 and 1e90, so that not even a tie may break differently.
const SCALES: [f64; 2] = [
    f64::from_bits((1023 - 498) << 52),
    f64::from_bits((1023 + 299) << 52),
];

fn moved(losses: &[Distribution], change: impl Fn(f64) -> f64) -> Vec<Distribution> {
    losses.iter().map(|own| own.map(&change).unwrap()).collect()
}

/// The sweep's loss, that of the entry prices, and what giving member 0 the last losses would do.
fn laminar_results(matroid: &Laminar, objective: Objective, losses: &[Distribution]) -> [f64; 3] {
    let members: Vec<_> = losses[..matroid.size()].iter().enumerate().collect();
    let mut entry = EntryPrices::default();
    assert!(entry.update(matroid, objective, &members, f64::INFINITY, usize::MAX));
    let change = entry.exposure(0, &losses[matroid.size()]) - entry.exposure(0, &losses[0]);
    [
        matroid.sweep(objective, &members).unwrap().loss,
        entry.best_loss(),
        change,
    ]
}

#[test]
fn laminar_expectations_keep_their_digits() {
    for (seed, objective) in (0..60).zip(OBJECTIVES.into_iter().cycle()) {
        let mut dice = Dice::new(seed);
        let matroid = if seed % 10 < 8 {
            random_laminar(&mut dice)
        } else {
            Laminar::uniform(300, dice.whole(1..100))
        };
        let losses: Vec<_> = (0..=matroid.size())
            .map(|_| around_zero(&mut dice))
            .collect();
        let usual = laminar_results(&matroid, objective, &losses);
        for scale in [1e-150, 1e90] {
            let scaled = laminar_results(&matroid, objective, &moved(&losses, |loss| loss * scale));
            (0..3).for_each(|i| assert_close(scaled[i] / scale, usual[i]));
        }
        // With every value a gain, maximizing fills a basis too.
        let usual = laminar_results(&matroid, Objective::Minimize, &losses);
        let offset = if objective == Objective::Maximize || seed % 4 == 0 {
            -1e9
        } else {
            1e9
        };
        let shifted = laminar_results(&matroid, objective, &moved(&losses, |loss| loss + offset));
        let total = matroid.rank() as f64 * offset;
        for i in 0..2 {
            assert!(
                (shifted[i] - total - usual[i]).abs() <= 4.0 * f64::EPSILON * total.abs(),
                "{shifted:?} for {usual:?}"
            );
        }
        assert_close(shifted[2], usual[2]);
    }
}

#[test]
fn enumeration_keeps_its_digits_under_an_offset() {
    let mut dice = Dice::new(1);
    let constraint = Constraint::matroid(Objective::Minimize, Laminar::uniform(8, 2));
    let losses: Vec<_> = (0..8).map(|_| dice.distribution(4)).collect();
    let shifted = expected_best(&constraint, &moved(&losses, |loss| loss + 1e9));
    assert!(shifted.is_exact());
    assert!((shifted.value - 2e9 - expected_best(&constraint, &losses).value).abs() < 1e-6);
}

#[test]
fn searches_and_relaxations_scale() {
    for (seed, size) in (0..20).zip([9, 24].into_iter().cycle()) {
        let mut dice = Dice::new(seed);
        let [cover, _, matching] = beyond_matroids(&mut dice, size);
        let distances: Vec<Vec<_>> = (0..size)
            .map(|_| (0..6).map(|_| dice.decimal(0.0..60.0)).collect())
            .collect();
        let values: Vec<_> = (0..size).map(|_| dice.decimal(1.0..40.0)).collect();
        let results = |scale: f64| {
            let rows: Vec<Vec<_>> = distances
                .iter()
                .map(|row| row.iter().map(|far| far * scale).collect())
                .collect();
            [
                &cover,
                &matching,
                &Constraint::facility_location(&rows).unwrap(),
            ]
            .map(|constraint| {
                let prices: Vec<_> = values
                    .iter()
                    .map(|value| constraint.objective().signed(value * scale))
                    .collect();
                let best = constraint.best_selection(&prices).unwrap().unwrap();
                let frugal = run_frugal(constraint.selector(), &prices);
                (
                    best.members,
                    best.least_loss / scale,
                    frugal,
                    constraint.frugal_factor(),
                )
            })
        };
        SCALES
            .into_iter()
            .for_each(|scale| assert_eq!(results(scale), results(1.0)));
    }
}

/// Every client pays one distance, so an offset in the distances changes no decision.
#[test]
fn facility_location_ignores_an_offset_in_the_distances() {
    for (seed, size) in (0..40).zip([9, 24].into_iter().cycle()) {
        let mut dice = Dice::new(seed);
        let distances: Vec<Vec<_>> = (0..size)
            .map(|_| (0..6).map(|_| dice.skewed(1.0)).collect())
            .collect();
        let prices: Vec<_> = (0..size).map(|_| dice.skewed(1.0)).collect();
        let [usual, shifted] = [0.0, 1e9].map(|offset| {
            let rows: Vec<Vec<_>> = distances
                .iter()
                .map(|row| row.iter().map(|far| far + offset).collect())
                .collect();
            Constraint::facility_location(&rows)
                .unwrap()
                .best_selection(&prices)
                .unwrap()
                .unwrap()
        });
        assert_eq!(shifted.members, usual.members);
        assert!((shifted.loss - 6e9 - usual.loss).abs() < 1e-5);
        // The ascent takes another path once rounding differs, but must end about as high.
        assert!(
            (shifted.least_loss - 6e9 - usual.least_loss).abs() < 1e-3 * usual.loss,
            "{shifted:?} for {usual:?}"
        );
    }
}
