use cics_core::{Distribution, Estimate, Surrogate};
use cics_matroid::{Constraint, Laminar, Sampling};
use cics_testkit::{Dice, subsets};

pub(crate) fn best_by_listing(constraint: &Constraint, prices: &[f64]) -> f64 {
    let loss = |set: Vec<usize>| {
        Some(constraint.set_cost(&set)? + set.iter().map(|&i| prices[i]).sum::<f64>())
    };
    subsets(prices.len())
        .filter_map(loss)
        .fold(f64::INFINITY, f64::min)
}

pub(crate) fn random_laminar(dice: &mut Dice) -> Laminar {
    let groups = [vec![0, 1], vec![0, 1, 2], vec![0, 1, 2, 3], vec![4, 5]]
        .map(|members| (members, dice.whole(0..4)));
    Laminar::new(6, &groups).unwrap()
}

pub(crate) fn around_zero(dice: &mut Dice) -> Distribution {
    let (support, shift) = (dice.whole(1..4), dice.whole(0..3) as f64 * 50.0);
    dice.distribution(support)
        .map(|value| value - shift)
        .unwrap()
}

pub(crate) fn beyond_matroids(dice: &mut Dice, size: usize) -> [Constraint; 3] {
    let covers: Vec<_> = (0..size).map(|_| dice.distinct(3, 0..9)).collect();
    let distances: Vec<Vec<_>> = (0..size)
        .map(|_| (0..6).map(|_| dice.decimal(0.0..60.0)).collect())
        .collect();
    let edges: Vec<_> = (0..size)
        .map(|_| (dice.whole(0..7), dice.whole(0..7)))
        .collect();
    [
        Constraint::set_cover(&covers),
        Constraint::facility_location(&distances).unwrap(),
        Constraint::matching(edges),
    ]
}

pub(crate) fn surrogates(constraint: &Constraint, losses: &[Distribution]) -> Vec<Surrogate> {
    let surrogate =
        |own: &Distribution| Surrogate::from_losses(constraint.objective(), own.clone());
    losses.iter().map(surrogate).collect()
}

pub(crate) fn expected_best(constraint: &Constraint, losses: &[Distribution]) -> Estimate {
    let surrogates = surrogates(constraint, losses);
    constraint
        .expected_best(&Vec::from_iter(&surrogates), Sampling::default())
        .unwrap()
        .estimate
}
