//! Rounded curves and chains, against exact ones and against backward induction.
#![allow(clippy::unwrap_used)]

use cics_amortize::{CurveTable, Curves, dominates, rounded_fill, water_fill};
use cics_core::Objective::{Maximize, Minimize};
use cics_core::{Action, Chain, Commitment, Mdp, MdpBuilder, Process, State};
use cics_testkit::{Dice, assert_at_most, assert_close, lattice, local_game};

/// A coin of unknown bias, worth `offset` plus its posterior mean at any time.
fn coin(tosses: u32, cost: f64, offset: f64) -> Mdp {
    let mut coin = MdpBuilder::new();
    for (tossed, heads) in (0..=tosses).flat_map(|n| (0..=n).map(move |heads| (n, heads))) {
        let (name, mean) = (
            format!("{heads}/{tossed}"),
            f64::from(heads + 1) / f64::from(tossed + 2),
        );
        coin.accept(&name, offset + mean);
        if tossed < tosses {
            let next = [(heads, 1.0 - mean), (heads + 1, mean)];
            coin.action(
                &name,
                "toss",
                cost,
                next.map(|(heads, chance)| (format!("{heads}/{}", tossed + 1), chance)),
            );
        }
    }
    coin.build("0/0").unwrap()
}

/// The start's expected loss, if `moves` gives each state's from those of its actions.
fn induct(mdp: &Mdp, moves: impl Fn(State, Vec<f64>) -> f64) -> f64 {
    let mut losses: Vec<f64> = Vec::new();
    for state in mdp.states() {
        let acting = (0..mdp.action_count(state) as u32)
            .map(Action)
            .map(|action| {
                let mut loss = mdp.cost(state, action);
                mdp.outcomes(state, action, &mut |next, chance| {
                    loss += chance * losses[next.0 as usize]
                });
                loss
            });
        losses.push(moves(state, acting.collect()));
    }
    losses[losses.len() - 1]
}

fn best_loss(mdp: &Mdp, offer: f64) -> f64 {
    induct(mdp, |state, acting| {
        acting
            .into_iter()
            .chain(mdp.accept_value(state))
            .fold(offer, f64::min)
    })
}

/// What the index policy really pays against the loss `offer`.
fn played(mdp: &Mdp, chain: &Chain, offer: f64) -> f64 {
    let objective = chain.surrogate().objective();
    induct(mdp, |state, acting| match chain.link(state) {
        Some(link) if link.level <= offer => acting[link.action.0 as usize],
        Some(_) => offer,
        None => mdp
            .accept_value(state)
            .map_or(offer, |value| objective.signed(value).min(offer)),
    })
}

#[test]
fn a_rounded_curve_promises_a_little_more_than_brute_force() {
    for seed in 0..60 {
        let (mdp, objective) = (
            Dice::new(seed).mdp(4, 2),
            [Minimize, Maximize][seed as usize % 2],
        );
        let rounded = Curves::rounded(&mdp, objective, 1e-4).unwrap();
        assert!(!rounded.is_exact() && Curves::new(&mdp, objective).unwrap().is_exact());
        for offer in (-10..130).step_by(7).map(f64::from) {
            let [promised, real] = [
                rounded.surrogate().curve(offer),
                local_game(&mdp, objective, offer),
            ]
            .map(|own| objective.signed(own));
            assert!(
                (-1e-8..0.01).contains(&(real - promised)),
                "{seed}: {promised} for {real}"
            );
        }
    }
}

#[test]
fn a_rounded_chain_pays_exactly_what_its_surrogate_says() {
    let mut dice = Dice::new(1);
    let mut cases: Vec<_> = (0..40).map(|_| dice.mdp(5, 2)).collect();
    cases.extend([lattice(40, 0.05), lattice(12, 0.0)]);
    for (number, mdp) in cases.iter().enumerate() {
        let (commitment, objective) = (dice.commitment(mdp), [Minimize, Maximize][number % 2]);
        let chain = rounded_fill(mdp, &commitment, objective).unwrap();
        let exact = water_fill(mdp, &commitment, objective).unwrap();
        let losses = chain.surrogate().losses();
        assert!(dominates(exact.surrogate().losses(), losses));
        for step in -1..=41 {
            let offer = losses.min() + (losses.max() - losses.min()) * f64::from(step) / 40.0;
            let stated = losses.expect(|loss| loss.min(offer));
            assert_close(played(mdp, &chain, offer), stated);
            assert_at_most(
                stated,
                exact.surrogate().losses().expect(|loss| loss.min(offer)) + 0.1,
            );
        }
    }
}

#[test]
fn large_curves_are_rounded_and_their_replies_stay_optimal() {
    let coin = coin(160, 1e-4, 0.0);
    let curves = Curves::new(&coin, Minimize).unwrap();
    assert!(!curves.is_exact() && curves.surrogate().losses().atoms().len() <= 2048);
    for offer in [0.03, 0.21, 0.5, 0.83] {
        let best = best_loss(&coin, offer);
        assert!((-1e-12..2e-5).contains(&(best - curves.surrogate().curve(offer))));
        let chain = rounded_fill(&coin, &curves.best_reply(offer), Minimize).unwrap();
        assert!(chain.links().len() < coin.states().len() / 2);
        assert_close(played(&coin, &chain, offer), chain.surrogate().curve(offer));
        assert!((-1e-12..1e-4).contains(&(chain.surrogate().curve(offer) - best)));
    }
}

#[test]
fn an_offset_changes_no_rounded_curve() {
    let [plain, shifted] = [0.0, 1e6].map(|offset| {
        let curves = Curves::rounded(&coin(30, 1e-3, offset), Maximize, 1e-5).unwrap();
        curves.surrogate().curve(offset + 0.7) - offset
    });
    assert!((plain - shifted).abs() < 1e-5);
}

#[test]
fn a_sure_value_and_a_bad_error_are_handled() {
    let mut sure = MdpBuilder::new();
    sure.accept("only", 3.0);
    let sure = sure.build("only").unwrap();
    assert_eq!(
        Curves::rounded(&sure, Minimize, 0.1)
            .unwrap()
            .surrogate()
            .index(),
        3.0
    );
    assert_eq!(
        rounded_fill(&sure, &Commitment::default(), Maximize)
            .unwrap()
            .surrogate()
            .index(),
        3.0
    );
    assert!(
        [0.0, f64::NAN]
            .iter()
            .all(|&error| Curves::rounded(&sure, Minimize, error).is_err())
    );
}

#[test]
fn a_table_holds_the_curve_and_the_regrets_of_the_start() {
    for seed in 0..30 {
        let (mdp, offers) = (
            Dice::new(seed).mdp(4, 3),
            Vec::from_iter((0..=30).map(|i| 4.0 * f64::from(i))),
        );
        let table = CurveTable::new(&mdp, Minimize, &offers, usize::MAX).unwrap();
        let start = table.node(mdp.start()).unwrap();
        let risen = |first: usize, slopes: &[f64], offer: usize| {
            4.0 * slopes.iter().take(offer.saturating_sub(first)).sum::<f64>()
        };
        for (position, &offer) in offers.iter().enumerate() {
            let ((first, survival), best) = (table.survival(start), best_loss(&mdp, offer));
            assert_close(
                offers[first.min(position)] + risen(first, survival, position),
                best,
            );
            for (action, cost, first, slopes) in table.regrets(start) {
                let forced = induct(&mdp, |state, acting| match state == mdp.start() {
                    true => acting[action.0 as usize],
                    false => acting
                        .into_iter()
                        .chain(mdp.accept_value(state))
                        .fold(offer, f64::min),
                });
                assert_close(best + cost + risen(first, slopes, position), forced);
            }
        }
    }
}
