//! How the work on one alternative grows with its size.

use cics_amortize::{DominanceMap, local_factor, water_fill};
use cics_core::Objective::Minimize;
use cics_core::{Commitment, Mdp};
use cics_problems::{Model, WeighingScale};
use cics_testkit::{deep_chain, dominated_pair, tree, wide_distribution};

use super::Target::AtMost;
use super::{Rig, medians, show, timed};
use crate::Result;

/// Compares the time and the peak heap of `work` on inputs of `size` and ten times that.
fn compare<I, O>(
    what: &str,
    size: usize,
    input: impl Fn(usize) -> I,
    work: impl Fn(&I) -> Result<O>,
) -> Result<()> {
    let inputs = [input(size), input(10 * size)];
    let times: [f64; 2] = medians(11, |side| {
        Ok(1e3 * timed(|| work(&inputs[side]).map(std::hint::black_box))?.0)
    })?;
    let heap = |side: usize| {
        allocation_counter::measure(|| drop(work(&inputs[side]))).bytes_max as f64 / 1e6
    };
    let [small, large] = [0, 1].map(|side| (times[side], heap(side)));
    show(
        &format!("{what}: time"),
        large.0 / small.0,
        AtMost(15.0),
        format!("{:.1} ms against {:.2} ms", large.0, small.0),
    );
    show(
        &format!("{what}: memory"),
        large.1 / small.1,
        AtMost(12.0),
        format!("{:.1} MB against {:.2} MB", large.1, small.1),
    );
    Ok(())
}

pub(super) fn growth(_: &Rig) -> Result<()> {
    let fill = |mdp: &Mdp| Ok(water_fill(mdp, &Commitment::default(), Minimize)?);
    compare(
        "chain, 1,000,000 states against 100,000",
        100_000,
        |states| deep_chain(states / 2, false),
        fill,
    )?;
    compare(
        "tree, 1,000,000 states against 100,000",
        100_000,
        |states| tree(states / 2),
        fill,
    )?;
    compare(
        "dominance map, 100,000 points against 10,000",
        10_000,
        dominated_pair,
        |(worse, better)| Ok(DominanceMap::new(worse, better).ok_or("no dominance")?),
    )?;
    compare(
        "scale, 100,000 points against 10,000",
        10_000,
        wide_distribution,
        |value| {
            let scale = Model::WeighingScale(WeighingScale::new(0.1, value.clone())?);
            let optimal = scale.surrogate(Minimize)?;
            Ok(local_factor(
                &scale.published_rule(&optimal)?.surrogate(),
                &optimal,
            ))
        },
    )
}
