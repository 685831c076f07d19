//! Sampled expectations with rare, huge outcomes, against enumeration and closed forms.

use cics_core::Objective::{Maximize, Minimize};
use cics_core::{Distribution, Estimate, Surrogate};
use cics_matroid::{Constraint, Graphic, Greedy, Laminar, Oracle, Sampling, Transversal};
use cics_testkit::{Dice, OBJECTIVES};

use crate::common::{beyond_matroids, expected_best, surrogates};

/// `usual`, except that it is `value` with this `chance`.
fn spiked(usual: &Distribution, value: f64, chance: f64) -> Distribution {
    let rest = usual
        .pairs()
        .map(|(value, own)| (value, own * (1.0 - chance)));
    Distribution::new(rest.chain([(value, chance)])).unwrap()
}

fn coin(low: f64, high: f64) -> Distribution {
    Distribution::new([(low, 0.5), (high, 0.5)]).unwrap()
}

fn with_runs(constraint: &Constraint, runs: usize, seed: u64) -> Sampling {
    Sampling::seeded(seed).with_work(runs * constraint.work_per_run())
}

fn sampled(constraint: &Constraint, losses: &[Distribution], runs: usize, seed: u64) -> Estimate {
    let surrogates = surrogates(constraint, losses);
    constraint
        .expected_frugal(
            &Vec::from_iter(&surrogates),
            with_runs(constraint, runs, seed),
        )
        .unwrap()
}

#[track_caller]
fn assert_covers(estimate: Estimate, truth: f64, most_error: f64) {
    assert!(
        (estimate.value - truth).abs() <= 4.5 * estimate.stderr && estimate.stderr <= most_error,
        "{estimate:?} for {truth}, where the error may be {most_error}"
    );
}

fn path(edges: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..edges).map(|node| (node, node + 1))
}

fn spanning_tree(edges: impl IntoIterator<Item = (usize, usize)>) -> Constraint {
    Constraint::matroid(Minimize, Graphic::new(edges))
}

fn every_kind(dice: &mut Dice, size: usize) -> Vec<Constraint> {
    let pairs: Vec<_> = (0..size).map(|_| dice.distinct(2, 0..7)).collect();
    let weights: Vec<_> = (0..size).map(|_| dice.whole(1..5)).collect();
    let knapsack = Oracle::new(size, move |set: &[usize]| {
        set.iter().map(|&i| weights[i]).sum::<usize>() <= 6
    });
    let greedy = Greedy::new(Maximize, knapsack);
    let mut all = Vec::from(beyond_matroids(dice, size));
    all.push(Constraint::custom(Maximize, size, greedy.clone(), greedy, None).unwrap());
    for objective in OBJECTIVES {
        all.push(Constraint::matroid(
            objective,
            Graphic::new(pairs.iter().map(|pair| (pair[0], pair[1]))),
        ));
        all.push(Constraint::matroid(objective, Transversal::new(&pairs)));
    }
    all
}

#[test]
fn every_constraint_agrees_with_enumeration() {
    const SIZE: usize = 9;
    let (mut squares, mut count) = (0.0, 0.0);
    for seed in 0..4 {
        let mut dice = Dice::new(seed);
        for constraint in every_kind(&mut dice, SIZE) {
            let objective = constraint.objective();
            let mut losses = Vec::new();
            for _ in 0..SIZE {
                let usual = dice.distribution(2).signed(objective).into_owned();
                let chance = 10_f64.powf(-dice.decimal(3.0..12.0));
                // Some are large enough to matter only together with another.
                let size =
                    10_f64.powf(dice.decimal(0.0..3.0)) / chance.powi(dice.whole(1..3) as i32);
                losses.push(match dice.whole(0..8) {
                    0 => spiked(&usual, -(size.min(1e3 / chance)), chance),
                    1..6 => spiked(&usual, size, chance),
                    _ => Distribution::mixture([(0.7, &usual), (0.3, &coin(1.5, 1.5))]).unwrap(),
                });
            }
            let surrogates = surrogates(&constraint, &losses);
            let surrogates: Vec<_> = surrogates.iter().collect();
            let both = |sampling| {
                let best = constraint
                    .expected_best(&surrogates, sampling)
                    .unwrap()
                    .estimate;
                [
                    best,
                    constraint.expected_frugal(&surrogates, sampling).unwrap(),
                ]
            };
            let listed = both(Sampling::default().with_work(usize::MAX));
            for (estimate, truth) in both(with_runs(&constraint, 8000, seed))
                .into_iter()
                .zip(listed)
            {
                assert!(truth.is_exact());
                if estimate.is_exact() {
                    continue;
                }
                assert_covers(estimate, truth.value, 0.1 * truth.value.abs().max(300.0));
                squares += ((estimate.value - truth.value) / estimate.stderr).powi(2);
                count += 1.0;
            }
        }
    }
    assert!(
        count > 50.0 && squares / count < 1.4,
        "errors are {} times their variance",
        squares / count
    );
}

#[test]
fn one_needed_edge_is_rarely_huge_on_either_side() {
    for (seed, exponent) in (0..).zip([3, 6, 9, 12]) {
        for sign in [1.0, -1.0] {
            let chance = 10_f64.powi(-exponent);
            let mut losses = vec![coin(1.0, 2.0); 22];
            losses[7] = spiked(&coin(0.0, 0.0), sign * 1e3 / chance, chance);
            assert_covers(
                sampled(&spanning_tree(path(22)), &losses, 10_000, seed),
                31.5 + sign * 1e3,
                10.0,
            );
        }
    }
}

/// A long path of doubled edges, of which all but one pair have a sure third.
#[test]
fn one_weak_cut_is_found_among_many_rare_outcomes() {
    let risky = spiked(&coin(1.0, 1.0), 1e15, 1e-6);
    let (mut edges, mut losses) = (Vec::new(), Vec::new());
    for edge in path(100) {
        edges.extend([edge; 3]);
        let third = if edge.0 == 61 {
            coin(1e15, 1e15)
        } else {
            coin(2.0, 3.0)
        };
        losses.extend([risky.clone(), risky.clone(), third]);
    }
    assert_covers(
        sampled(&spanning_tree(edges), &losses, 4000, 1),
        1100.0,
        20.0,
    );
}

/// Every edge is at risk, and there are far more of them than runs to try each with.
#[test]
fn the_smallest_cut_is_found_first() {
    let risky = spiked(&coin(1.0, 2.0), 1e18, 1e-6);
    let edges: Vec<_> = path(1000)
        .flat_map(|edge| vec![edge; if edge.0 == 777 { 2 } else { 4 }])
        .collect();
    let losses = vec![risky; edges.len()];
    let truth = 999.0 * (1.0 + 1.0 / 16.0) + 1.25 + 1e6 + 999.0 * 1e-6;
    assert_covers(
        sampled(&spanning_tree(edges), &losses, 128, 1),
        truth,
        0.2 * truth,
    );
}

/// Any two edges of a cycle are a cut, and the sweep knows the answer.
#[test]
fn cuts_that_are_too_many_to_list_are_sampled() {
    for (size, runs) in [(20, 10_000), (150, 4000)] {
        let losses = vec![spiked(&coin(1.0, 2.0), 1e14, 1e-7); size];
        let cycle = spanning_tree((0..size).map(|node| (node, (node + 1) % size)));
        let truth = expected_best(
            &Constraint::laminar(Minimize, Laminar::uniform(size, size - 1)),
            &losses,
        )
        .value;
        assert_covers(sampled(&cycle, &losses, runs, 2), truth, 0.1 * truth);
    }
}

#[test]
fn common_outcomes_can_be_rare_together() {
    let parallel = spanning_tree([(0, 1); 30]);
    assert_covers(
        sampled(&parallel, &vec![coin(0.0, 1e12); 30], 10_000, 3),
        1e12 / 2_f64.powi(30),
        20.0,
    );
}

#[test]
fn long_thin_tails_agree_with_the_sweep() {
    let lognormal = |sigma: f64| {
        let points = (-150..=150).map(|step| f64::from(step) / 20.0);
        Distribution::from_weights(points.map(|z| ((sigma * z).exp(), (-z * z / 2.0).exp())))
            .unwrap()
    };
    for (seed, (objective, k, sigma)) in (0..).zip([
        (Maximize, 2, 4.0),
        (Minimize, 10, 4.0),
        (Minimize, 9, 7.0),
        (Maximize, 5, 1.0),
    ]) {
        let losses = vec![lognormal(sigma).signed(objective).into_owned(); 10];
        let truth = expected_best(
            &Constraint::laminar(objective, Laminar::uniform(10, k)),
            &losses,
        )
        .value;
        let unswept = Constraint::matroid(objective, Laminar::uniform(10, k));
        assert_covers(
            sampled(&unswept, &losses, 20_000, seed),
            truth,
            0.03 * truth,
        );
    }
}

/// Greedy takes the middle edge of a path, and loses the two ends, only at a rare value of it.
#[test]
fn a_rare_value_can_matter_without_being_extreme() {
    let matching =
        Constraint::matching(path(3).chain((0..20).map(|edge| (10 + 2 * edge, 11 + 2 * edge))));
    let end = coin(-1e9, -1e9);
    let middle = Distribution::new([(-2e9, 0.5), (-1e9 - 1.0, 1e-6), (0.0, 0.5 - 1e-6)]).unwrap();
    let barely = spiked(&coin(-1e9 + 1.0, -1e9 + 2.0), -1e9 - 1.0, 1e-6);
    for middle in [middle, barely] {
        let mut losses = vec![end.clone(), middle, end.clone()];
        losses.resize(23, coin(-1.0, -2.0));
        assert_covers(
            sampled(&matching, &losses, 10_000, 4),
            2e9 + 30.0 - 1e-6 * (1e9 - 1.0),
            60.0,
        );
    }
}

#[test]
fn a_large_cover_sees_two_sets_that_alone_cover_an_element() {
    let cover = Constraint::set_cover(&Vec::from_iter((0..24).map(|set| vec![set / 2])));
    let mut losses = vec![coin(1.0, 2.0); 24];
    losses[..2].fill(spiked(&coin(1.0, 2.0), 1e13, 1e-5));
    let surrogates = surrogates(&cover, &losses);
    let bound = cover
        .expected_best(
            &Vec::from_iter(&surrogates),
            Sampling::seeded(5).with_work(30_000_000),
        )
        .unwrap();
    assert!(!bound.relaxed);
    assert_covers(bound.estimate, 1015.0, 30.0);
}

#[test]
fn an_offset_or_a_scale_changes_nothing_else() {
    let estimate = |scale: f64, offset: f64| {
        let mut losses = vec![coin(1.0, 2.0); 22];
        losses[0] = spiked(&losses[0], 1e9, 1e-6);
        let moved: Vec<_> = losses
            .iter()
            .map(|own| own.map(|loss| loss * scale + offset).unwrap())
            .collect();
        let estimate = sampled(&spanning_tree(path(22)), &moved, 4000, 6);
        [
            (estimate.value - 22.0 * offset) / scale,
            estimate.stderr / scale,
        ]
    };
    let usual = estimate(1.0, 0.0);
    for (scale, offset) in [(1.0, 1e9), (1.0, -1e9), (1e-150, 0.0), (1e90, 0.0)] {
        let moved = estimate(scale, offset);
        assert!(
            (0..2).all(|i| (moved[i] - usual[i]).abs() < 1e-4),
            "{moved:?} for {usual:?}"
        );
    }
}

#[test]
fn calls_with_one_seed_share_their_draws() {
    let mut losses = vec![coin(1.0, 2.0); 22];
    losses[0] = spiked(&losses[0], 1e9, 1e-6);
    let before = sampled(&spanning_tree(path(22)), &losses, 4000, 7);
    losses[5] = coin(1.01, 2.01);
    let change = sampled(&spanning_tree(path(22)), &losses, 4000, 7).value - before.value;
    assert!(
        (change - 0.01).abs() < 1e-3 && before.stderr > 0.01,
        "{change}, {before:?}"
    );
}

#[test]
fn ordinary_instances_take_plain_samples_alone() {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    static TESTS: AtomicUsize = AtomicUsize::new(0);
    let all = Oracle::new(16, |_: &[usize]| TESTS.fetch_add(1, Relaxed) < usize::MAX);
    let (constraint, mut dice) = (Constraint::matroid(Minimize, all), Dice::new(8));
    let surrogates: Vec<_> = (0..16)
        .map(|_| Surrogate::from_losses(Minimize, dice.distribution(5)))
        .collect();
    let (surrogates, sampling) = (Vec::from_iter(&surrogates), with_runs(&constraint, 2000, 8));
    TESTS.store(0, Relaxed);
    constraint.selection_chances(&surrogates, sampling).unwrap();
    let plain = TESTS.swap(0, Relaxed);
    constraint.expected_best(&surrogates, sampling).unwrap();
    assert_eq!(TESTS.load(Relaxed), plain);
}
