//! Lemmas 3.3 and 3.5 and Algorithm 4, by listing every path.
#![allow(clippy::unwrap_used)]

use std::collections::HashMap;

use cics_amortize::{
    Amortization, Curves, DominanceMap, PathCost, accepted_values, cost_shares, dominates,
    least_curve, water_fill,
};
use cics_core::{
    Action, Commitment, Distribution, Mdp, MdpBuilder, Move, Objective, Process, State,
};
use cics_testkit::{Dice, OBJECTIVES, assert_at_most, assert_close};

#[derive(Clone)]
struct Path {
    steps: Vec<(State, Action)>,
    end: State,
    chance: f64,
}

fn paths(mdp: &Mdp, commitment: &Commitment) -> Vec<Path> {
    let (mut open, mut done) = (
        vec![Path {
            steps: vec![],
            end: mdp.start(),
            chance: 1.0,
        }],
        Vec::new(),
    );
    while let Some(path) = open.pop() {
        match commitment.choice(mdp, path.end) {
            Move::Act(action) => mdp.outcomes(path.end, action, &mut |end, chance| {
                let steps = [path.steps.as_slice(), &[(path.end, action)]].concat();
                open.push(Path {
                    steps,
                    end,
                    chance: path.chance * chance,
                });
            }),
            _ => done.push(path),
        }
    }
    done
}

#[track_caller]
fn assert_same_distribution(got: &Distribution, want: &Distribution) {
    for (offer, _) in got.pairs().chain(want.pairs()) {
        assert_close(
            got.expect(|value| value.min(offer)),
            want.expect(|value| value.min(offer)),
        );
    }
}

/// Checks cost sharing, and returns the mixture of amortized values and each action's charge less
/// its cost.
fn audit(
    mdp: &Mdp,
    commitment: &Commitment,
    objective: Objective,
    charge: impl Fn(&Path) -> PathCost,
) -> (Distribution, Vec<f64>) {
    let (mut overcharge, mut parts) = (HashMap::new(), Vec::new());
    for path in paths(mdp, commitment) {
        let cost = charge(&path);
        let accepted = objective.signed(mdp.accept_value(path.end).unwrap());
        assert_close(
            objective.signed(cost.amortized.mean()),
            accepted + cost.shares.iter().sum::<f64>(),
        );
        for (depth, share) in cost.shares.iter().enumerate() {
            let (state, price) = path
                .steps
                .get(depth)
                .map_or((path.end, 0.0), |&(s, action)| (s, mdp.cost(s, action)));
            *overcharge
                .entry((path.steps[..depth].to_vec(), state))
                .or_insert(0.0) += path.chance * (share - price);
        }
        parts.push((path.chance, cost.amortized));
    }
    (
        Distribution::mixture(parts.iter().map(|part| (part.0, &part.1))).unwrap(),
        overcharge.into_values().collect(),
    )
}

#[test]
fn algorithm_4_shares_pay_for_each_action_exactly() {
    for (seed, objective) in (0..200).zip(OBJECTIVES.into_iter().cycle()) {
        let mut dice = Dice::new(seed);
        let mdp = dice.mdp(4, 2);
        let commitment = dice.commitment(&mdp);
        let chain = water_fill(&mdp, &commitment, objective).unwrap();
        let (amortized, overcharges) = audit(&mdp, &commitment, objective, |path| {
            let acting: Vec<_> = path.steps.iter().map(|step| step.0).collect();
            let cost = cost_shares(&mdp, &chain, &acting, path.end).unwrap();
            assert!(cost.shares.iter().all(|&share| share >= 0.0));
            cost
        });
        assert_same_distribution(&amortized, &chain.surrogate().values());
        let ends = paths(&mdp, &commitment)
            .into_iter()
            .map(|path| (mdp.accept_value(path.end).unwrap(), path.chance));
        assert_same_distribution(
            &accepted_values(&mdp, &commitment).unwrap(),
            &Distribution::new(ends).unwrap(),
        );
        overcharges
            .into_iter()
            .for_each(|overcharge| assert_close(overcharge, 0.0));
    }
}

#[test]
fn lemma_3_3_has_action_independence_cost_sharing_and_cost_dominance() {
    for (seed, objective) in (0..300).zip(OBJECTIVES.into_iter().cycle()) {
        let mut dice = Dice::new(seed);
        let mdp = dice.mdp(3, 3);
        let amortization = Amortization::new(&mdp, objective).unwrap();
        let charge = |path: &Path| amortization.path_cost(&path.steps, path.end).unwrap();
        let (amortized, overcharges) = audit(&mdp, &dice.commitment(&mdp), objective, charge);
        assert_same_distribution(
            &amortized,
            &Curves::new(&mdp, objective).unwrap().surrogate().values(),
        );
        overcharges
            .into_iter()
            .for_each(|overcharge| assert_at_most(overcharge, 0.0));
    }
}

#[test]
fn a_share_of_lemma_3_3_can_be_negative() {
    let mut mdp = MdpBuilder::new();
    mdp.action("start", "good", 0.0, [("one", 1.0)])
        .action("start", "bad", 0.0, [("five", 1.0)]);
    mdp.accept("one", 1.0).accept("five", 5.0);
    let mdp = mdp.build("start").unwrap();
    let amortization = Amortization::new(&mdp, Objective::Minimize).unwrap();
    let five = mdp.find_state("five").unwrap();
    assert_eq!(
        amortization
            .path_cost(&[(mdp.start(), Action(1))], five)
            .unwrap()
            .shares,
        [-4.0, 0.0]
    );
    assert!(
        amortization
            .path_cost(&[(mdp.start(), Action(0))], five)
            .is_err()
    );
}

#[test]
fn lemma_3_5_maps_onto_the_target_and_never_raises_a_mean() {
    for seed in 0..500 {
        let mut dice = Dice::new(seed);
        let (worse, other) = (
            dice.distribution(1 + seed as usize % 9),
            dice.distribution(6),
        );
        let curve = |losses: &Distribution, offer: f64| losses.expect(|loss| loss.min(offer));
        let below_everywhere = (0..100)
            .map(f64::from)
            .all(|y| curve(&other, y) <= curve(&worse, y) + 1e-9);
        assert_eq!(dominates(&other, &worse), below_everywhere);

        let better = least_curve(&worse, &other).unwrap();
        let map = DominanceMap::new(&worse, &better).unwrap();
        let images: Vec<_> = worse
            .pairs()
            .map(|(loss, _)| map.image(loss).unwrap())
            .collect();
        worse
            .pairs()
            .zip(&images)
            .for_each(|((loss, _), image)| assert_at_most(image.mean(), loss));
        assert_same_distribution(
            &Distribution::mixture(worse.pairs().map(|pair| pair.1).zip(&images)).unwrap(),
            &better,
        );
    }
}
