//! cics-amortize.

use cics_amortize::{
    Amortization, Curves, DominanceMap, PathCost, accepted_values, best_lottery, cost_shares,
    dominates, filled, least_curve, level, local_factor, pointwise_factor, state_surrogates,
    upper_level, water_fill,
};
use cics_core::{Commitment, Distribution, Move, Process, State};

use crate::{MAX, MIN, OPEN, Quote, coin, first_move, near, optional_quote, quote_chain, same};

#[test]
fn water_filling() {
    let (value, free, process) = (
        coin(0.0, 10.0),
        Commitment::default(),
        &Quote as &dyn Process,
    );
    near(level(&value, 1.0), 2.0);
    near(upper_level(&value, 1.0), 8.0);
    same(&filled(&value, 1.0).unwrap(), &[(2.0, 0.5), (10.0, 0.5)]);
    same(
        &water_fill(process, &free, MAX)
            .unwrap()
            .surrogate()
            .values(),
        &[(0.0, 0.5), (8.0, 0.5)],
    );
    assert_eq!(accepted_values(process, &free).unwrap(), value);
    let states = state_surrogates(process, MIN).unwrap();
    assert_eq!(
        (states.len(), states[2].0, states[2].1.index()),
        (3, State(0), 2.0)
    );
}

#[test]
fn amortizations() {
    let process = &Quote as &dyn Process;
    let shares = cost_shares(process, &quote_chain(), &[State(0)], State(1)).unwrap();
    let amortization: Amortization<'_, dyn Process> = Amortization::new(process, MIN).unwrap();
    for PathCost {
        amortized, shares, ..
    } in [
        shares,
        amortization
            .path_cost(&[(State(0), OPEN)], State(1))
            .unwrap(),
    ] {
        same(&amortized, &[(2.0, 1.0)]);
        assert_eq!(shares, vec![2.0, 0.0]);
    }
}

#[test]
fn curves_and_factors() {
    let mdp = optional_quote();
    let curves = Curves::new(&mdp as &dyn Process, MIN).unwrap();
    let optimal = curves.surrogate();
    same(optimal.losses(), &[(2.0, 0.5), (8.0, 0.5)]);
    assert_eq!(
        curves.best_reply(3.0).choice(&mdp, mdp.start()),
        Move::Act(OPEN)
    );
    assert_eq!(
        curves.best_reply(20.0).choice(&mdp, mdp.start()),
        Move::Accept
    );
    near(
        Curves::pinned(&mdp, &first_move(&mdp, Move::Accept), MIN)
            .unwrap()
            .surrogate()
            .index(),
        5.0,
    );

    let chains: Vec<_> = curves
        .candidates(8)
        .iter()
        .map(|each| water_fill(&mdp, each, MIN).unwrap())
        .collect();
    assert_eq!(chains.len(), 2);
    near(local_factor(chains[0].surrogate(), optimal).unwrap(), 1.2);
    near(
        pointwise_factor(chains[0].surrogate(), optimal).unwrap(),
        1.25,
    );
    let lottery = best_lottery(chains, optimal).unwrap();
    assert_eq!(lottery.members().len(), 2);
    assert!((1.0..1.19).contains(&local_factor(&lottery.surrogate(), optimal).unwrap()));
}

#[test]
fn dominance() {
    let (spread, sure) = (coin(0.0, 10.0), Distribution::sure(5.0).unwrap());
    assert!(dominates(&spread, &sure) && !dominates(&sure, &spread));
    same(
        &least_curve(&coin(2.0, 10.0), &sure).unwrap(),
        &[(2.0, 0.5), (8.0, 0.5)],
    );
    same(
        &DominanceMap::new(&sure, &spread)
            .unwrap()
            .image(5.0)
            .unwrap(),
        &[(0.0, 0.5), (10.0, 0.5)],
    );
    assert!(DominanceMap::new(&spread, &sure).is_none());
}
