//! Local and pointwise factors against their definitions.
#![allow(clippy::unwrap_used)]

use cics_amortize::{Curves, best_lottery, local_factor, pointwise_factor, water_fill};
use cics_core::{Distribution, Lottery, Objective, Surrogate};
use cics_testkit::{Dice, OBJECTIVES, assert_at_most};

/// Definitions 7 and 15 at every breakpoint of either side.
fn is_local(factor: f64, committed: &Surrogate, optimal: &Surrogate) -> bool {
    let (own, best) = (committed.values(), optimal.values());
    let offers = own
        .pairs()
        .map(|pair| pair.0 / factor)
        .chain(best.pairs().map(|pair| pair.0));
    let excess = |y: f64| {
        optimal
            .objective()
            .signed(committed.curve(factor * y) - factor * optimal.curve(y))
    };
    offers
        .chain([0.0])
        .filter(|&offer| offer >= 0.0)
        .all(|offer| excess(offer) <= 1e-11)
}

#[test]
fn the_local_factor_is_the_best_that_meets_the_definition() {
    for (seed, objective) in (0..400).zip(OBJECTIVES.into_iter().cycle()) {
        let mut dice = Dice::new(seed);
        let mdp = dice.mdp(3, 2);
        let curves = Curves::new(&mdp, objective).unwrap();
        let chain = water_fill(&mdp, &dice.commitment(&mdp), objective).unwrap();
        let (committed, optimal) = (chain.surrogate(), curves.surrogate());
        let factor = local_factor(committed, optimal).unwrap();
        assert!(
            factor == 0.0 || is_local(factor, committed, optimal),
            "seed {seed}"
        );
        assert!(
            factor == 1.0 || !is_local(factor - objective.signed(1e-6), committed, optimal),
            "seed {seed}"
        );
        assert_at_most(
            objective.signed(factor),
            objective.signed(pointwise_factor(committed, optimal).unwrap()),
        );
    }
}

#[test]
fn no_random_lottery_beats_the_best_one() {
    let mut mixed = 0;
    for (seed, objective) in (0..200).zip(OBJECTIVES.into_iter().cycle()) {
        let mut dice = Dice::new(seed);
        let mdp = dice.mdp(3, 3);
        let curves = Curves::new(&mdp, objective).unwrap();
        let chains: Vec<_> = curves
            .candidates(16)
            .iter()
            .map(|c| water_fill(&mdp, c, objective).unwrap())
            .collect();
        let factor = |lottery: &Lottery<_>| {
            objective.signed(local_factor(&lottery.surrogate(), curves.surrogate()).unwrap())
        };
        let best = best_lottery(chains.clone(), curves.surrogate()).unwrap();
        mixed += usize::from(best.members().len() > 1);
        for _ in 0..50 {
            let rival = Lottery::new(
                dice.chances(chains.len(), 200)
                    .into_iter()
                    .zip(chains.clone()),
            )
            .unwrap();
            assert!(factor(&best) <= factor(&rival) + 1e-6, "seed {seed}");
        }
    }
    assert!(mixed > 20, "only {mixed} lotteries were random");
}

#[test]
fn missing_a_free_outcome_has_no_finite_factor() {
    let surrogate = |pairs: &[(f64, f64)]| {
        Surrogate::from_losses(
            Objective::Minimize,
            Distribution::new(pairs.to_vec()).unwrap(),
        )
    };
    let (coin, sure) = (
        surrogate(&[(0.0, 0.5), (1.0, 0.5)]),
        surrogate(&[(1.0, 1.0)]),
    );
    assert_eq!(
        (local_factor(&sure, &coin), local_factor(&coin, &coin)),
        (None, Some(1.0))
    );
    let negative = surrogate(&[(-1.0, 0.5), (1.0, 0.5)]);
    assert_eq!(
        (
            local_factor(&sure, &negative),
            local_factor(&negative, &negative)
        ),
        (None, Some(1.0))
    );
}
