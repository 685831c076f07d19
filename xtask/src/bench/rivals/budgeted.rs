//! Rivals that spend a fixed number of batches.

use rand::RngExt;
use rand_distr::{Beta, Distribution};

use super::Play;
use crate::Result;

/// Russo's top-two Thompson sampling, which suits choosing better than the plain kind does: half
/// the time it samples the runner-up of the posterior draw.
pub(super) fn thompson(play: &mut Play, budget: u32) -> Result<()> {
    let posterior = |play: &Play, arm: usize| {
        let [alpha, beta] = play.case.posterior(play.records[arm]);
        Beta::new(alpha, beta).map_err(|error| error.to_string())
    };
    let mut posteriors = vec![posterior(play, 0)?; play.case.arms];
    for _ in 0..budget {
        let mut top = [(f64::MIN, None); 2];
        for (arm, posterior) in posteriors.iter().enumerate() {
            let drawn = (posterior.sample(&mut play.random), Some(arm));
            if drawn.0 > top[1].0 && play.can_sample(arm) {
                top = if drawn.0 > top[0].0 {
                    [drawn, top[0]]
                } else {
                    [top[0], drawn]
                };
            }
        }
        let Some(arm) = top[usize::from(play.random.random_bool(0.5))]
            .1
            .or(top[0].1)
        else {
            break;
        };
        play.sample(arm, 1)?;
        posteriors[arm] = posterior(play, arm)?;
    }
    Ok(())
}

/// Karnin, Koren and Somekh's sequential halving, keeping what earlier rounds saw.
pub(super) fn halving(play: &mut Play, budget: u32) -> Result<()> {
    let mut left: Vec<_> = (0..play.case.arms).collect();
    let rounds = left.len().next_power_of_two().ilog2();
    while left.len() > 1 {
        left.iter()
            .try_for_each(|&arm| play.sample(arm, budget / rounds / left.len() as u32))?;
        left.sort_by(|&a, &b| {
            play.case
                .mean(play.records[b])
                .total_cmp(&play.case.mean(play.records[a]))
        });
        left.truncate(left.len().div_ceil(2));
    }
    Ok(())
}
