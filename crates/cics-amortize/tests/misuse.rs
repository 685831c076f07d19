//! Parts that do not belong together, and values far from 0.
#![allow(clippy::unwrap_used)]

use cics_amortize::{
    Curves, best_lottery, cost_shares, dominates, level, local_factor, pointwise_factor, water_fill,
};
use cics_core::Objective::{Maximize, Minimize};
use cics_core::{Action, Commitment, Distribution, Error, Lottery, Mdp, Process, State};
use cics_testkit::{Dice, OBJECTIVES, deep_chain};

#[test]
fn objectives_cannot_be_mixed() {
    let mdp = Dice::new(1).mdp(2, 2);
    let [least, most] =
        OBJECTIVES.map(|own| water_fill(&mdp, &Commitment::default(), own).unwrap());
    for (chain, other) in [(&least, Maximize), (&most, Minimize)] {
        let curves = Curves::new(&mdp, other).unwrap();
        assert_eq!(local_factor(chain.surrogate(), curves.surrogate()), None);
        assert_eq!(
            pointwise_factor(chain.surrogate(), curves.surrogate()),
            None
        );
        assert_eq!(
            best_lottery(vec![chain.clone()], curves.surrogate()),
            Err(Error::MixedObjectives)
        );
    }
    let both = Lottery::new([(0.5, least), (0.5, most)]).unwrap();
    assert_eq!(both.try_surrogate(), Err(Error::MixedObjectives));
}

#[test]
fn a_path_must_be_the_chains_own() {
    let mdp = deep_chain(3, false);
    let chain = water_fill(&mdp, &Commitment::default(), Minimize).unwrap();
    let [first, second, exit] = ["s0", "s1", "x1"].map(|name| mdp.find_state(name).unwrap());
    assert!(cost_shares(&mdp, &chain, &[first, second], exit).is_ok());
    assert_eq!(
        cost_shares(&mdp, &chain, &[first], exit),
        Err(Error::NoSuchMove(first, Some(Action(0))))
    );
}

#[test]
fn a_bad_number_gives_no_number() {
    let value = Dice::new(1).distribution(3);
    assert!(level(&value, f64::NAN).is_nan() && level(&value, -1.0).is_nan());
    assert!(value.quantile(f64::NAN).is_nan() && value.chance_at_most(f64::NAN).is_nan());
}

/// An MDP with `offset` added to its values, whose actions also list their own state at chance 0,
/// and whose chances sum to a little more than 1.
struct Sloppy<'a> {
    mdp: &'a Mdp,
    offset: f64,
}

impl Process for Sloppy<'_> {
    fn start(&self) -> State {
        self.mdp.start()
    }

    fn accept_value(&self, state: State) -> Option<f64> {
        Some(self.mdp.accept_value(state)? + self.offset)
    }

    fn action_count(&self, state: State) -> usize {
        self.mdp.action_count(state)
    }

    fn cost(&self, state: State, action: Action) -> f64 {
        self.mdp.cost(state, action)
    }

    fn outcomes(&self, state: State, action: Action, visit: &mut dyn FnMut(State, f64)) {
        visit(state, 0.0);
        self.mdp.outcomes(state, action, &mut |next, chance| {
            visit(next, chance * (1.0 + 1e-10))
        });
    }
}

#[test]
fn an_offset_moves_the_curve_and_changes_no_reply() {
    let mdps = (0..60)
        .map(|seed| Dice::new(seed).mdp(3, 2))
        .chain([deep_chain(3000, true)]);
    for (mdp, objective) in mdps.flat_map(|mdp| OBJECTIVES.map(|own| (mdp.clone(), own))) {
        let plain = Curves::new(&mdp, objective).unwrap();
        for offset in [1e9, -1e9] {
            let moved = Curves::new(&Sloppy { mdp: &mdp, offset }, objective).unwrap();
            let error = moved.surrogate().index() - offset - plain.surrogate().index();
            assert!(error.abs() < 1e-5, "{error}");
            for offer in (0..25).map(|step| 0.123 + 4.0 * f64::from(step)) {
                let error = moved.surrogate().curve(offer + offset)
                    - offset
                    - plain.surrogate().curve(offer);
                assert!(error.abs() < 1e-5, "{error}");
                if mdp.states().len() < 100 {
                    assert_eq!(moved.best_reply(offer + offset), plain.best_reply(offer));
                }
            }
        }
    }
}

#[test]
fn an_offset_hides_no_small_difference() {
    let at = |values: [f64; 2]| Distribution::new(values.map(|value| (1e9 + value, 0.5))).unwrap();
    assert!(!dominates(&at([1e-4, 10.0]), &at([0.0, 10.0])));
    assert!((level(&at([0.0, 10.0]), 5.0 - 1e-4) - 1e9 - (10.0 - 2e-4)).abs() < 1e-6);
    let [worse, best] =
        [1e-4, 0.0].map(|low| cics_core::Surrogate::from_losses(Minimize, at([low, 10.0])));
    assert!(local_factor(&worse, &best).unwrap() > 1.0);
}
