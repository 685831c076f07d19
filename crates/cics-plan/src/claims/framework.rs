//! Sections 1 to 4 and appendix E.

use cics_amortize::water_fill;
use cics_core::Objective::{Maximize, Minimize};
use cics_core::{Commitment, Lottery};
use cics_matroid::{Constraint, Graphic};

use super::cases::{EXAMPLE_1, choose, pandora, pipeline, under, ways};
use super::{Claim, Experiment, agree, paper};
use crate::Error;

pub(super) fn claims(experiment: &Experiment<'_>) -> Result<Vec<Claim>, Error> {
    let graph = |objective| {
        Constraint::matroid(
            objective,
            Graphic::new([(0, 1), (1, 2), (2, 3), (3, 0), (0, 2), (1, 3)]),
        )
    };
    let pipelines = |value: f64, failure: f64| {
        (1..=6).map(move |i| pipeline(1.0 + 0.3 * f64::from(i), value + f64::from(i), failure))
    };
    let least_tree = under(
        graph(Minimize),
        pipelines(5.0, 60.0).collect::<Result<_, _>>()?,
    )?;
    let greatest_forest = under(
        graph(Maximize),
        pipelines(40.0, 0.0).collect::<Result<_, _>>()?,
    )?;
    let costs = choose(Minimize, 1, vec![ways(&EXAMPLE_1)?; 3])?;
    let prizes = choose(
        Maximize,
        1,
        vec![ways(&[(1.0, 4.0, 0.5, 20.0), (4.0, 0.0, 0.8, 50.0)])?; 3],
    )?;
    let bounded = |instance| Ok::<_, Error>(experiment.play_optimum(instance)?.0);
    Ok(vec![
        example_1(experiment)?,
        experiment
            .play_paper(&least_tree)?
            .with_factor_in(1.0..=1.0)
            .claim(
                "Theorem 3.2",
                "index policy is optimal",
                "tree, 6 pipelines",
            ),
        bounded(&costs)?.claim(
            "Theorem 3.4",
            "optimum costs the bound or more",
            "1 of 3, Figure 2",
        ),
        experiment.play_paper(&costs)?.claim(
            "Theorem 4.1",
            "local factors compose",
            "1 of 3, Figure 2",
        ),
        experiment
            .play_paper(&greatest_forest)?
            .with_factor_in(1.0..=1.0)
            .claim(
                "Theorem E.2",
                "index policy is optimal",
                "forest, 6 pipelines",
            ),
        bounded(&prizes)?.claim(
            "Theorem E.4",
            "optimum earns the bound or less",
            "1 of 3, safe or bold",
        ),
        experiment.play_paper(&prizes)?.claim(
            "Theorem E.5",
            "local factors compose",
            "1 of 3, safe or bold",
        ),
        naive_condition(experiment)?,
    ])
}

fn example_1(experiment: &Experiment<'_>) -> Result<Claim, Error> {
    let boxes = EXAMPLE_1.map(|(cost, low, chance, high)| pandora(cost, low, chance, high));
    let instance = choose(Minimize, 1, boxes.into_iter().collect::<Result<_, _>>()?)?;
    let plan = paper(&instance)?;
    let [first, second] = [0, 1].map(|chain| plan.surrogates()[chain].index());
    let finding = experiment
        .play(&plan)?
        .requiring(agree(first, 2.0) && agree(second, 1.0));
    Ok(finding.claim(
        "Example 1",
        format!("indices are {first:.1} and {second:.1}"),
        "1 of 2 chains",
    ))
}

/// A sure 1 is within a factor 2 of a free coin against any offer, and yet loses 2^n among n coins.
fn naive_condition(experiment: &Experiment<'_>) -> Result<Claim, Error> {
    const COPIES: usize = 6;
    let model = ways(&[(0.0, 1.0, 0.5, 1.0), (0.0, 0.0, 0.5, 1.0)])?;
    let sure = water_fill(&model, &Commitment::default(), Minimize)?;
    let optimal = model.surrogate(Minimize)?;
    let naive = [0.5, 1.0, 2.0]
        .map(|offer| sure.surrogate().curve(offer) / optimal.curve(offer))
        .into_iter()
        .fold(1.0, f64::max);
    let instance = choose(Minimize, 1, vec![model; COPIES])?;
    let plan = paper(&instance)?.recommitted(vec![Lottery::sure(sure); COPIES])?;
    let finding = experiment.play(&plan)?;
    let holds =
        agree(finding.ratio.value, (COPIES as f64).exp2()) && plan.local_factor(0).is_none();
    Ok(finding.requiring(holds).claim(
        "Introduction",
        format!("naive factor {naive:.0} loses 2^n"),
        "1 of 6, sure or coin",
    ))
}
