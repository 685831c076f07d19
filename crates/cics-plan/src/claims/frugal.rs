//! Appendix F, on the classic bad cases of each greedy algorithm.

use cics_matroid::Constraint;
use cics_problems::Model;

use super::cases::{pandora, under};
use super::{Claim, Experiment};
use crate::Error;

/// Boxes that hold 1% more or less than each of `prices`.
fn near(prices: impl IntoIterator<Item = f64>) -> Result<Vec<Model>, Error> {
    prices
        .into_iter()
        .map(|price| pandora(0.001 * price, 0.99 * price, 0.5, 1.01 * price))
        .collect()
}

pub(super) fn claims(experiment: &Experiment<'_>) -> Result<Vec<Claim>, Error> {
    // The middle edge of a path is a little heavier than the two that it blocks.
    let path = under(
        Constraint::matching([(0, 1), (1, 2), (2, 3)]),
        near([100.0, 105.0, 100.0])?,
    )?;

    // One set covers everything, but a singleton is always a little cheaper per element. The spare
    // makes greedy the better guarantee.
    let singletons = (0..5).map(|element| vec![element]);
    let covers: Vec<_> = singletons
        .chain([Vec::from_iter(0..5), Vec::from_iter(0..5)])
        .collect();
    let cover = under(
        Constraint::set_cover(&covers),
        near(
            (1..=5)
                .map(|size| 100.0 / f64::from(size))
                .chain([105.0, 300.0]),
        )?,
    )?;

    // Each client has a site of its own, and the hub that is best for all loses each of them in
    // turn.
    let spokes: [f64; 6] = [10.0; 6];
    let own_site = |site: usize| {
        (0..6)
            .map(|client| {
                if client == site {
                    0.0
                } else {
                    spokes[site] + spokes[client]
                }
            })
            .collect()
    };
    let distances: Vec<Vec<_>> = (0..6).map(own_site).chain([spokes.to_vec()]).collect();
    let prices = (1..=6)
        .map(|left| 0.97 * (10.0 + 20.0 / f64::from(left)))
        .chain([20.0]);
    let star = under(Constraint::facility_location(&distances)?, near(prices)?)?;

    Ok(vec![
        experiment.play_paper(&path)?.claim(
            "Corollary F.3, matching",
            "greedy earns 1/2",
            "path of 3 edges",
        ),
        experiment.play_paper(&cover)?.claim(
            "Corollary F.3, set cover",
            "greedy within H(largest set)",
            "7 sets, 5 elements",
        ),
        experiment.play_paper(&star)?.claim(
            "Corollary F.3, facilities",
            "greedy within 1.861",
            "hub and 6 spokes",
        ),
    ])
}
