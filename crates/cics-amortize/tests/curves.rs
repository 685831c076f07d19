//! Water filling and optimality curves against the paper's figures and the local game's definition.
#![allow(clippy::unwrap_used)]

use cics_amortize::{Curves, level, upper_level, water_fill};
use cics_core::{
    Action, Commitment, Distribution, Error, Mdp, MdpBuilder, Move, Objective, Process, State,
};
use cics_testkit::{
    Committed, Dice, OBJECTIVES, assert_close, deep_chain, lattice, local_game, tree,
};

fn figure_2(scale: f64) -> Mdp {
    let mut mdp = MdpBuilder::new();
    mdp.action("start", "first", scale, [("a", 0.75), ("b", 0.25)]);
    mdp.action("start", "second", scale / 8.0, [("c", 0.25), ("d", 0.75)]);
    for (state, value) in [("a", 2.0 / 3.0), ("b", 4.0), ("c", 0.5), ("d", 3.0)] {
        mdp.accept(state, value * scale);
    }
    mdp.build("start").unwrap()
}

#[test]
fn example_1_has_indices_2_and_1() {
    let mdp = figure_2(1.0);
    for (action, index) in [(0, 2.0), (1, 1.0)] {
        let commitment = Commitment::new([(mdp.start(), Move::Act(Action(action)))]);
        assert_close(
            water_fill(&mdp, &commitment, Objective::Minimize)
                .unwrap()
                .surrogate()
                .index(),
            index,
        );
    }
}

#[test]
fn figure_2_has_its_surrogate_at_every_scale() {
    for scale in [1e-9, 1.0, 1e12] {
        let curves = Curves::new(&figure_2(scale), Objective::Minimize).unwrap();
        let values = curves.surrogate().values();
        assert_eq!(values.atoms().len(), 3);
        for ((value, chance), want) in values.pairs().zip([(1.0, 0.25), (2.5, 0.5), (4.0, 0.25)]) {
            assert_close(value / scale, want.0);
            assert_close(chance, want.1);
        }
    }
}

#[test]
fn levels_solve_their_equations() {
    for seed in 0..300 {
        let mut dice = Dice::new(seed);
        let (value, cost) = (dice.distribution(5), dice.skewed(2.0));
        let (low, high) = (level(&value, cost), upper_level(&value, cost));
        assert_close(value.expect(|x| (low - x).max(0.0)), cost);
        assert_close(value.expect(|x| (x - high).max(0.0)), cost);
        assert_eq!(
            (level(&value, 0.0), upper_level(&value, 0.0)),
            (value.min(), value.max())
        );
    }
}

#[test]
fn curves_equal_the_local_game_and_candidates_reach_them() {
    for (seed, objective) in (0..200).zip(OBJECTIVES.into_iter().cycle()) {
        let mut dice = Dice::new(seed);
        let mdp = dice.mdp(3, 2);
        let (curves, commitment) = (Curves::new(&mdp, objective).unwrap(), dice.commitment(&mdp));
        let chain = water_fill(&mdp, &commitment, objective).unwrap();
        let candidates = curves.candidates(100);
        for offer in (-10..120).step_by(7).map(f64::from) {
            let play = |commitment: &Commitment| {
                local_game(&Committed(&mdp, commitment.clone()), objective, offer)
            };
            let best = local_game(&mdp, objective, offer);
            assert_close(curves.surrogate().curve(offer), best);
            assert_close(chain.surrogate().curve(offer), play(&commitment));
            assert_close(play(&curves.best_reply(offer)), best);
            assert_close(
                candidates
                    .iter()
                    .map(|c| (play(c) - best).abs())
                    .fold(f64::INFINITY, f64::min),
                0.0,
            );
        }
    }
}

/// The local game of an explicit MDP, whose states come successors first.
fn local_game_by_table(mdp: &Mdp, offer: f64) -> f64 {
    let mut losses: Vec<f64> = Vec::new();
    for state in mdp.states() {
        let acting = (mdp.action_count(state) > 0).then(|| {
            let after = mdp
                .named_outcomes(state, Action(0))
                .map(|(_, next, chance)| chance * losses[next.0 as usize]);
            mdp.cost(state, Action(0)) + after.sum::<f64>()
        });
        losses.push(
            acting
                .into_iter()
                .chain(mdp.accept_value(state))
                .fold(offer, f64::min),
        );
    }
    losses[losses.len() - 1]
}

#[test]
fn deep_and_shared_mdps_are_ordinary_input() {
    for mdp in [
        deep_chain(100_000, false),
        deep_chain(100_000, true),
        tree(20_000),
        lattice(60, 0.01),
    ] {
        let curves = Curves::new(&mdp, Objective::Minimize).unwrap();
        for offer in [28.0, 31.0, 45.0, 55.0, 1000.0] {
            assert_close(
                curves.surrogate().curve(offer),
                local_game_by_table(&mdp, offer),
            );
        }
    }
}

#[test]
fn probabilities_that_underflow_leave_a_finite_surrogate() {
    let mut mdp = MdpBuilder::new();
    for step in 0..5000 {
        mdp.action(
            format!("s{step}"),
            "go",
            0.1,
            [(format!("s{}", step + 1), 0.5), (format!("x{step}"), 0.5)],
        );
        mdp.accept(format!("x{step}"), f64::from(step));
    }
    mdp.accept("s5000", 0.0);
    let chain = water_fill(
        &mdp.build("s0").unwrap(),
        &Commitment::default(),
        Objective::Minimize,
    )
    .unwrap();
    // Two steps of cost 0.1 and an exit value of 1 are expected.
    assert_close(chain.surrogate().values().mean(), 1.2);
}

#[test]
fn a_rare_huge_value_keeps_its_digits() {
    let rare = Distribution::new([(1.0, 1.0 - 1e-13), (1e13, 1e-13)]).unwrap();
    let least = cics_amortize::least_curve(&rare, &Distribution::sure(1.5).unwrap()).unwrap();
    assert_close(least.mean(), 1.5);
    assert_close(least.atoms()[1].chance * 1e13, 1.0);
}

#[test]
fn a_users_own_cyclic_process_is_refused() {
    struct Loop;
    impl Process for Loop {
        fn start(&self) -> State {
            State(0)
        }
        fn accept_value(&self, _: State) -> Option<f64> {
            None
        }
        fn action_count(&self, _: State) -> usize {
            1
        }
        fn cost(&self, _: State, _: Action) -> f64 {
            1.0
        }
        fn outcomes(&self, state: State, _: Action, visit: &mut dyn FnMut(State, f64)) {
            visit(State(1 - state.0), 1.0);
        }
    }
    assert!(matches!(
        Curves::new(&Loop, Objective::Minimize),
        Err(Error::Cycle(_))
    ));
}
