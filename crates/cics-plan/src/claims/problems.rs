//! Sections 5 to 7.

use std::f64::consts::SQRT_2;

use cics_amortize::{pointwise_factor, water_fill};
use cics_core::Objective::{Maximize, Minimize};
use cics_core::{Commitment, Lottery, Move, Process, State};
use cics_problems::{Model, WeighingScale};

use super::cases::{GOLDEN_RATIO, choose, heavy_tailed_scale, optional, pandora, partial, scale};
use super::{Claim, Experiment, agree, paper};
use crate::Error;

/// Theorem 7.1's factor. The paper rounds it up to 0.582.
const SEMILOCAL_FACTOR: f64 = 0.5814;

pub(super) fn claims(experiment: &Experiment<'_>) -> Result<Vec<Claim>, Error> {
    let near_worst = Model::PartialInspection(partial(1.0, SQRT_2 - 1.0, 0.3, 20.0)?);
    let hedged = optional(0.45, 0.0, 0.9, 10.0)?;
    let mixed = vec![
        near_worst.clone(),
        near_worst.clone(),
        hedged.clone(),
        scale(0.2, 8)?,
        pandora(0.5, 0.0, 0.3, 6.0)?,
    ];
    Ok(vec![
        example_2(experiment)?,
        golden_ratio(experiment)?,
        (experiment
            .play_paper(&choose(Minimize, 1, vec![near_worst; 30])?)?
            .with_factor_in(1.0..=SQRT_2))
        .claim(
            "Theorem 5.1",
            "partial inspection within √2",
            "1 of 30, worst costs",
        ),
        halving(experiment)?,
        no_pointwise_tree(experiment)?,
        local_factor_near_half(experiment)?,
        (experiment
            .play_paper(&choose(
                Maximize,
                1,
                vec![optional(0.684, 0.0, 0.95, 20.0)?],
            )?)?
            .with_factor_in(SEMILOCAL_FACTOR..=1.0))
        .claim(
            "Theorem 7.1",
            "Algorithm 3 earns 0.5814",
            "1 box, worst cost",
        ),
        (experiment
            .play_paper(&choose(Minimize, 1, vec![hedged])?)?
            .with_factor_in(1.0..=4.0 / 3.0))
        .claim(
            "Local hedging",
            "optional inspection within 4/3",
            "1 box, worst cost",
        ),
        experiment.play_paper(&choose(Minimize, 2, mixed)?)?.claim(
            "Mixed families",
            "the worst factor bounds all",
            "2 of 5, four kinds",
        ),
    ])
}

fn example_2(experiment: &Experiment<'_>) -> Result<Claim, Error> {
    let first = partial(1.0, 0.25, 0.5, 2.0)?;
    let instance = choose(
        Minimize,
        1,
        vec![
            Model::PartialInspection(first.clone()),
            pandora(0.0, 2.0, 0.5, 100.0)?,
        ],
    )?;
    let (finding, optimum) = experiment.play_optimum(&instance)?;
    let mut committed = f64::INFINITY;
    for opens in [true, false] {
        let mut lotteries = paper(&instance)?.policy.committed.lotteries;
        lotteries[0] = Lottery::sure(first.chain(opens, Minimize)?);
        committed = committed.min(paper(&instance)?.recommitted(lotteries)?.value().value);
    }
    let finding = finding.requiring(agree(optimum, 15.0 / 8.0) && agree(committed, 2.0));
    Ok(finding.claim(
        "Example 2",
        format!("adapt: {optimum:.3}, commit: {committed:.3}"),
        "1 of 2 boxes",
    ))
}

/// At the costs where the rule is about to switch, it opens, though peeking at many long shots is
/// far better.
fn golden_ratio(experiment: &Experiment<'_>) -> Result<Claim, Error> {
    const BOXES: usize = 200;
    let long_shot = partial(GOLDEN_RATIO, 1.0, 0.04, 100.0)?;
    let rule = Lottery::sure(long_shot.chain(long_shot.golden_rule_opens(), Minimize)?);
    let instance = choose(
        Minimize,
        1,
        vec![Model::PartialInspection(long_shot); BOXES],
    )?;
    let mut plan = paper(&instance)?.recommitted(vec![rule; BOXES])?;
    plan.policy.guarantee = Some(GOLDEN_RATIO);
    Ok(experiment
        .play(&plan)?
        .claim("Lemma 5.2", "costs alone give 1.618", "1 of 200 long shots"))
}

/// The theorem hides a constant. On these scales the computed factor is within κ itself.
fn halving(experiment: &Experiment<'_>) -> Result<Claim, Error> {
    let model = scale(0.1, 100)?;
    let kappa = model
        .quantities(Minimize)
        .into_iter()
        .find(|named| named.0 == "kappa")
        .map_or(0.0, |named| named.1);
    let finding = experiment
        .play_paper(&choose(Minimize, 1, vec![model; 40])?)?
        .with_factor_in(1.0..=kappa);
    Ok(finding.claim(
        "Theorem 6.1",
        format!("halving within O(κ), κ = {kappa:.2}"),
        "1 of 40 scales",
    ))
}

/// Every threshold tree below `state`, as lists of moves. The depth is at most the number of
/// values.
fn all_trees(scale: &WeighingScale, state: State) -> Vec<Vec<(State, Move)>> {
    let mut trees = vec![Vec::new()];
    for action in (0..scale.action_count(state) as u32).map(cics_core::Action) {
        let mut grown = vec![vec![(state, Move::Act(action))]];
        scale.outcomes(state, action, &mut |side, _| {
            let below = all_trees(scale, side);
            grown = grown
                .iter()
                .flat_map(|top| {
                    below
                        .iter()
                        .map(move |tree| [top.as_slice(), tree].concat())
                })
                .collect();
        });
        trees.extend(grown);
    }
    trees
}

fn no_pointwise_tree(experiment: &Experiment<'_>) -> Result<Claim, Error> {
    const ALPHA: f64 = 2.0;
    let scale = heavy_tailed_scale(ALPHA + 1.0, 6)?;
    let optimal = scale.surrogate_at(scale.start(), Minimize)?;
    let mut best = (f64::INFINITY, Vec::new());
    for tree in all_trees(&scale, scale.start()) {
        let chain = water_fill(&scale, &Commitment::new(tree), Minimize)?;
        let factor = pointwise_factor(chain.surrogate(), &optimal).unwrap_or(f64::INFINITY);
        if factor < best.0 {
            best = (factor, vec![Lottery::sure(chain); 2]);
        }
    }
    let instance = choose(Minimize, 1, vec![Model::WeighingScale(scale); 2])?;
    let mut plan = paper(&instance)?.recommitted(best.1)?;
    plan.policy.guarantee = Some(best.0);
    Ok(experiment.play(&plan)?.requiring(best.0 > ALPHA).claim(
        "Theorem 6.2",
        "no tree is 2-pointwise",
        "1 of 2, heavy tails",
    ))
}

/// The box of Figure 7, whose best lottery has the closed form of Theorem 7.2.
fn local_factor_near_half(experiment: &Experiment<'_>) -> Result<Claim, Error> {
    const N: f64 = 20.0;
    let (cost, square) = (N - 1.0, N * N);
    let model = optional(cost, 1.0, 1.0 - 1.0 / square, N * square)?;
    let mean = 1.0 - 1.0 / square + N;
    let closed_form = mean * (cost - mean + square) / ((mean + cost) * square - mean * mean);
    let lottery = model.best_lottery(&model.surrogate(Maximize)?)?;
    let instance = choose(Maximize, 1, vec![model])?;
    let mut plan = paper(&instance)?.recommitted(vec![lottery])?;
    plan.policy.guarantee = plan.local_factor(0);
    let factor = plan.guarantee().unwrap_or(0.0);
    let finding = experiment
        .play(&plan)?
        .requiring(agree(factor, closed_form));
    Ok(finding.claim(
        "Theorem 7.2",
        format!("no lottery beats {factor:.3}"),
        "the box of Figure 7",
    ))
}
