//! Expected best selections against enumeration and closed forms.

use cics_core::{Distribution, Objective};
use cics_matroid::{Constraint, EntryPrices, Graphic, Laminar};
use cics_testkit::{Dice, OBJECTIVES, assert_at_most, assert_close, expected_over, subsets};

use crate::common::{around_zero, best_by_listing, beyond_matroids, expected_best, random_laminar};

#[test]
fn the_sweep_and_entry_prices_equal_enumeration() {
    for (seed, objective) in (0..120).zip(OBJECTIVES.into_iter().cycle()) {
        let mut dice = Dice::new(seed);
        let matroid = random_laminar(&mut dice);
        let constraint = Constraint::laminar(objective, matroid.clone());
        let mut losses: Vec<_> = (0..6).map(|_| around_zero(&mut dice)).collect();
        let listed = |losses: &[Distribution]| {
            expected_over(&Vec::from_iter(losses), |prices| {
                best_by_listing(&constraint, prices)
            })
        };
        let before = listed(&losses);
        let swept = expected_best(&constraint, &losses);
        assert!(swept.is_exact());
        assert_close(objective.signed(swept.value), before);

        let (mut entry, members) = (
            EntryPrices::default(),
            Vec::from_iter(losses.iter().enumerate()),
        );
        assert!(entry.update(&matroid, objective, &members, f64::INFINITY, usize::MAX));
        assert_close(entry.best_loss(), before);
        let (changed, other) = (dice.whole(0..6), around_zero(&mut dice));
        let change = entry.exposure(changed, &other) - entry.exposure(changed, &losses[changed]);
        losses[changed] = other;
        assert_close(before + change, listed(&losses));
    }
}

#[test]
fn large_uniform_matroids_match_the_order_statistics_of_a_die() {
    let (size, faces) = (3000, 50);
    let die = || Distribution::from_weights((0..faces).map(|face| (f64::from(face), 1.0))).unwrap();
    // Clones count as one member, and the others as thousands.
    let sets = [vec![die(); size], (0..size).map(|_| die()).collect()];
    for k in [1, 40, 1000, 2999] {
        // The expected shortfall below each face is a binomial sum.
        let shortfall = |face: i32| {
            let chance = f64::from(face) / f64::from(faces);
            let mut log_term = size as f64 * (1.0 - chance).ln();
            let terms = (0..k).map(|count| {
                let term = (k - count) as f64 * log_term.exp();
                log_term +=
                    ((size - count) as f64 / (count + 1) as f64 * chance / (1.0 - chance)).ln();
                term
            });
            terms.sum::<f64>()
        };
        let constraint = Constraint::laminar(Objective::Minimize, Laminar::uniform(size, k));
        for dice in &sets {
            assert_close(
                expected_best(&constraint, dice).value,
                (1..faces).map(shortfall).sum(),
            );
        }
    }
}

#[test]
fn a_rare_huge_prize_keeps_its_digits() {
    let prize = Distribution::new([(-1e15, 1e-15), (0.0, 1.0 - 1e-15)]).unwrap();
    let constraint = Constraint::laminar(Objective::Maximize, Laminar::uniform(2, 1));
    assert_close(
        expected_best(&constraint, &[prize.clone(), prize]).value,
        2.0,
    );
}

#[test]
fn sampling_agrees_with_the_sweep_within_its_error() {
    let mut dice = Dice::new(1);
    let losses: Vec<_> = (0..30).map(|_| dice.distribution(4)).collect();
    let cycle = Constraint::matroid(
        Objective::Minimize,
        Graphic::new((0..30).map(|node| (node, (node + 1) % 30))),
    );
    let sampled = expected_best(&cycle, &losses);
    let exact = expected_best(
        &Constraint::laminar(Objective::Minimize, Laminar::uniform(30, 29)),
        &losses,
    );
    assert!(sampled.stderr > 0.0 && (sampled.value - exact.value).abs() < 4.0 * sampled.stderr);
}

#[test]
fn small_selections_are_exact() {
    for seed in 0..60 {
        let mut dice = Dice::new(seed);
        for constraint in beyond_matroids(&mut dice, 9) {
            let price = |_| {
                if dice.whole(0..9) == 0 {
                    f64::INFINITY
                } else {
                    constraint.objective().signed(dice.decimal(-5.0..40.0))
                }
            };
            let prices: Vec<_> = (0..9).map(price).collect();
            match constraint.best_selection(&prices).unwrap() {
                Some(best) => assert_close(best.loss, best_by_listing(&constraint, &prices)),
                None => assert_eq!(best_by_listing(&constraint, &prices), f64::INFINITY),
            }
        }
    }
}

#[test]
fn relaxations_are_valid_and_close() {
    let (mut relaxed_total, mut best_total) = (0.0, 0.0);
    for seed in 0..30 {
        let mut dice = Dice::new(seed);
        for constraint in beyond_matroids(&mut dice, 24) {
            // With half of them ruled out, the rest can be listed.
            let mut prices: Vec<_> = (0..12)
                .map(|_| constraint.objective().signed(dice.decimal(1.0..40.0)))
                .collect();
            let best = best_by_listing(&constraint, &prices);
            prices.resize(24, f64::INFINITY);
            let Some(found) = constraint.best_selection(&prices).unwrap() else {
                continue;
            };
            assert_at_most(found.least_loss, best);
            assert_at_most(found.loss, constraint.frugal_factor() * best);
            (relaxed_total, best_total) = (
                relaxed_total + (best - found.least_loss),
                best_total + best.abs(),
            );
        }
    }
    assert!(
        relaxed_total < 0.03 * best_total,
        "{relaxed_total} of {best_total}"
    );
}

#[test]
fn the_metric_factor_is_claimed_only_for_metric_distances() {
    let line = |site: f64| {
        (0..8)
            .map(|client| (f64::from(client) - site).abs())
            .collect::<Vec<_>>()
    };
    let mut distances = [line(0.5), line(6.0)];
    assert_eq!(
        Constraint::facility_location(&distances)
            .unwrap()
            .frugal_factor(),
        1.861
    );
    distances[0][7] = 100.0;
    assert_close(
        Constraint::facility_location(&distances)
            .unwrap()
            .frugal_factor(),
        761.0 / 280.0,
    );
}

#[test]
fn accepting_leaves_the_rest_of_the_problem() {
    for seed in 0..40 {
        let mut dice = Dice::new(seed);
        let matroids = [
            Constraint::laminar(Objective::Minimize, random_laminar(&mut dice)),
            Constraint::matroid(Objective::Maximize, random_laminar(&mut dice)),
        ];
        for constraint in beyond_matroids(&mut dice, 6).into_iter().chain(matroids) {
            let Ok(rest) = constraint.after_accepting(&[5]) else {
                assert!(
                    subsets(6).all(|set| !set.contains(&5) || constraint.set_cost(&set).is_none())
                );
                continue;
            };
            subsets(5).for_each(|set| {
                assert_eq!(
                    rest.set_cost(&set),
                    constraint.set_cost(&[&set[..], &[5]].concat())
                )
            });
        }
    }
}

#[test]
fn exactly_decides_where_to_stop_under_either_objective() {
    for (seed, objective) in (0..60).zip(OBJECTIVES.into_iter().cycle()) {
        let mut dice = Dice::new(seed);
        let (matroid, exactly) = (random_laminar(&mut dice), seed % 4 < 2);
        let losses: Vec<_> = (0..6).map(|_| around_zero(&mut dice)).collect();
        let allowed = Constraint::laminar(OBJECTIVES[usize::from(!exactly)], matroid.clone());
        let listed = expected_over(&Vec::from_iter(&losses), |prices| {
            best_by_listing(&allowed, prices)
        });
        for constraint in [
            Constraint::laminar(objective, matroid.clone()),
            Constraint::matroid(objective, matroid.clone()),
        ] {
            let constraint = constraint.with_exactly(exactly).unwrap();
            assert_close(
                objective.signed(expected_best(&constraint, &losses).value),
                listed,
            );
            let (mut entry, members) = (
                EntryPrices::default(),
                Vec::from_iter(losses.iter().enumerate()),
            );
            assert!(entry.update(
                &matroid,
                constraint.greedy_objective(),
                &members,
                f64::INFINITY,
                usize::MAX
            ));
            assert_close(entry.best_loss(), listed);

            let prices: Vec<_> = losses.iter().map(Distribution::mean).collect();
            let best = constraint.best_selection(&prices).unwrap().unwrap();
            assert_close(best.loss, best_by_listing(&allowed, &prices));
            if let Ok(rest) = constraint.after_accepting(&[5]) {
                assert_eq!(rest.exactly(), exactly);
                assert!(
                    subsets(5)
                        .all(|set| rest.set_cost(&set)
                            == allowed.set_cost(&[&set[..], &[5]].concat()))
                );
            }
        }
    }
}

#[test]
fn results_come_back_from_json() {
    fn assert_round_trip<
        T: serde::Serialize + serde::de::DeserializeOwned + PartialEq + std::fmt::Debug,
    >(
        data: T,
    ) {
        assert_eq!(
            serde_json::from_str::<T>(&serde_json::to_string(&data).unwrap()).unwrap(),
            data
        );
    }
    let (matroid, losses) = (Laminar::uniform(1, 1), [Dice::new(1).distribution(3)]);
    let (constraint, sampling) = (
        Constraint::laminar(Objective::Minimize, matroid.clone()),
        cics_matroid::Sampling::seeded(u64::MAX),
    );
    assert_round_trip(sampling);
    assert_round_trip(constraint.best_selection(&[0.1]).unwrap());
    assert_round_trip(matroid.sweep(Objective::Minimize, &[(0, &losses[0])]));
    assert_round_trip(matroid.sweep(Objective::Maximize, &[]));
    let surrogates = crate::common::surrogates(&constraint, &losses);
    assert_round_trip(
        constraint
            .expected_best(&[&surrogates[0]], sampling)
            .unwrap(),
    );
}
