//! What the spread of results means.

use cics_core::{Estimate, Objective, tolerance};
use cics_plan::Plan;
use cics_problems::Truths;
use cics_sim::{Report, Trials};

use crate::answer::result_noun;
use crate::limits::report::WORST_SHARE;
use crate::text::{figure, percent, significant};
use crate::{Error, Options};

/// The policy played again, with a draw of the true value wherever `played` took a mean. A well
/// that is worth drilling can still be dry.
pub(super) fn real_plays(
    truths: &Truths,
    plan: &Plan<'_>,
    options: &Options,
    played: Report,
) -> Result<Report, Error> {
    if !truths.are_hidden() {
        return Ok(played);
    }
    let (instance, player) = (plan.instance(), plan.player()?);
    let trials = Trials::new(played.trials, options.seed()).with_interrupt(&options.interrupt);
    let checker = instance.constraint().checker();
    cics_sim::simulate(
        &truths.processes(),
        instance.objective(),
        &checker,
        &player,
        trials,
    )
    .map_err(Error::new)
}

/// The chance of a loss, and the mean of the worst plays. A cost counts as a loss if it passes what
/// is expected `without_information`, or else the mean.
pub(super) fn sentences(played: &Report, without_information: Option<Estimate>) -> [String; 2] {
    let (objective, results) = (played.objective, &played.results);
    let (line, loss) = match (objective, without_information) {
        (Objective::Maximize, _) => (0.0, "a net value below 0".into()),
        (_, Some(blind)) => (
            blind.value,
            format!(
                "a total cost above the {} that is expected without information",
                figure(blind.value)
            ),
        ),
        (_, None) => (played.mean.value, "a total cost above the mean".into()),
    };
    let mut losses: Vec<_> = results
        .iter()
        .map(|&result| objective.signed(result))
        .collect();
    losses.sort_by(|a, b| b.total_cmp(a));
    let typical = losses.get(losses.len() / 2).map_or(0.0, |own| own.abs());
    let limit = objective.signed(line) + tolerance::ROUNDING * line.abs().max(typical);
    let chance = match losses.partition_point(|&own| own > limit) {
        0 => format!("No play ended in a loss, that is, {loss}."),
        count => format!(
            "The chance of a loss, that is, {loss}, is {}.",
            percent(count as f64 / losses.len() as f64)
        ),
    };
    let worst = &losses[..(WORST_SHARE * losses.len() as f64).ceil() as usize];
    let mean = objective.signed(worst.iter().sum::<f64>() / worst.len() as f64);
    let (share, noun) = (significant(100.0 * WORST_SHARE, 3), result_noun(objective));
    [
        chance,
        format!(
            "In the worst {share}% of the plays, the mean {noun} was {}.",
            figure(mean)
        ),
    ]
}
