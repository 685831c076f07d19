//! What a run of plays can miss: outcomes too rare to be seen, and too large to ignore.

mod surprise;

use cics_core::{Chain, Distribution, Lottery, Surrogate, tolerance};
use cics_matroid::Sampling;
use cics_problems::Instance;
pub(crate) use surprise::Surprises;

use crate::Error;
use crate::committed::Committed;
use crate::limits::MOST_CAPS;

/// The probability below which an outcome may not show up in `trials`.
pub(crate) fn rare_chance(trials: u64) -> f64 {
    tolerance::SURE_SIGHTINGS / trials as f64
}

/// What the largest of some `(size, probability)` pairs add to a mean, up to `chance` of
/// probability in all.
pub(crate) fn tail_mean(mut outcomes: Vec<(f64, f64)>, mut chance: f64) -> f64 {
    outcomes.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let parts = outcomes.into_iter().map(|(size, own)| {
        let taken = own.min(chance);
        chance -= taken;
        size * taken
    });
    parts.sum()
}

/// How far the outcomes that a run may miss can move a policy's expected loss.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Unseen {
    /// What they add to it.
    pub(crate) loss: f64,
    /// What they take from it.
    pub(crate) gain: f64,
}

impl Unseen {
    /// For the frugal policy on `committed`.
    pub(crate) fn when_committed(
        instance: &Instance,
        committed: &Committed,
        trials: u64,
        seed: u64,
    ) -> Result<Self, Error> {
        let expected = |surrogates: &[&Surrogate]| {
            Ok(instance
                .constraint()
                .expected_frugal(surrogates, Sampling::seeded(seed))?
                .value)
        };
        let is_copy = |i: usize| committed.lotteries[i] == committed.lotteries[i - 1];
        let lotteries = |i: usize| Ok(vec![committed.lotteries[i].clone()]);
        let surrogates = committed.surrogates();
        let surrogates: Vec<_> = surrogates.iter().map(|own| &**own).collect();
        Self::new(instance, &surrogates, expected, is_copy, lotteries, trials)
    }

    /// For a policy that is close to the bound, and may use any commitment that is worth trying.
    pub(crate) fn when_adaptive(
        instance: &Instance,
        optimal: &[Surrogate],
        trials: u64,
        seed: u64,
    ) -> Result<Self, Error> {
        let expected = |surrogates: &[&Surrogate]| {
            Ok(instance
                .constraint()
                .expected_best(surrogates, Sampling::seeded(seed))?
                .estimate
                .value)
        };
        let lotteries = |i: usize| {
            let candidates = instance.models()[i].candidates(instance.objective());
            candidates.map_err(|cause| Error::at(instance, i, cause))
        };
        Self::new(
            instance,
            &Vec::from_iter(optimal),
            expected,
            |_| true,
            lotteries,
            trials,
        )
    }

    /// Prices above a cap are paid too seldom to be seen, and count by their exact mean. Below it,
    /// each alternative counts by the largest surprises of its local game against the cap.
    fn new(
        instance: &Instance,
        surrogates: &[&Surrogate],
        expected: impl Fn(&[&Surrogate]) -> Result<f64, Error>,
        plays_as_the_last: impl Fn(usize) -> bool,
        lotteries: impl Fn(usize) -> Result<Vec<Lottery<Chain>>, Error>,
        trials: u64,
    ) -> Result<Self, Error> {
        let (models, objective) = (instance.models(), instance.objective());
        let rare = rare_chance(trials);
        let (cap, beyond) =
            price_cap(surrogates, |own| Ok(objective.signed(expected(own)?)), rare)?;
        let (mut losses, mut gains, mut surprises) = (Vec::new(), Vec::new(), Surprises::default());
        let everyone: Vec<_> = (0..models.len()).collect();
        let runs = everyone.chunk_by(|&a, &b| models[a] == models[b] && plays_as_the_last(b));
        for run in runs.filter(|run| tolerance::at_most(surrogates[run[0]].losses().min(), cap)) {
            for lottery in lotteries(run[0])? {
                surprises.of_lottery(&models[run[0]], &lottery, cap, |size, chance| {
                    let side = if size > 0.0 { &mut losses } else { &mut gains };
                    side.push((size.abs(), chance * run.len() as f64));
                });
            }
        }
        // A surprise is measured from the mean. From the outcomes that are seen it is farther, but
        // not twice as far while they have half of the probability.
        Ok(Self {
            loss: beyond + 2.0 * tail_mean(losses, rare),
            gain: 2.0 * tail_mean(gains, rare),
        })
    }
}

/// A price that a selection passes with a chance of about `rare` or less, and what the excess over
/// it adds to the `expected_loss`.
///
/// The excess grows, as the cap falls, by the expected number of selected prices above it. So the
/// cap is lowered while that slope stays below `rare`. A huge value that is never selected adds
/// nothing.
fn price_cap(
    surrogates: &[&Surrogate],
    expected_loss: impl Fn(&[&Surrogate]) -> Result<f64, Error>,
    rare: f64,
) -> Result<(f64, f64), Error> {
    let losses = || surrogates.iter().map(|own| own.losses());
    let lowest = losses()
        .map(|own| own.quantile(rare))
        .fold(f64::MAX, f64::min);
    let (mut cap, mut excess) = (
        losses().map(Distribution::max).fold(f64::MIN, f64::max),
        0.0,
    );
    let uncapped = expected_loss(surrogates)?;
    for _ in 0..MOST_CAPS {
        let target = lowest + (cap - lowest) / 4.0;
        let below = losses().filter_map(|own| own.atoms()[..own.count_at_most(target)].last());
        let lower = below.map(|atom| atom.value).fold(lowest, f64::max);
        if lower >= cap {
            break;
        }
        let mut capped = Vec::with_capacity(surrogates.len());
        for run in surrogates.chunk_by(|a, b| a == b) {
            let own = run[0].losses().map(|loss| loss.min(lower))?;
            let own = Surrogate::from_losses(run[0].objective(), own);
            capped.extend(std::iter::repeat_n(own, run.len()));
        }
        let more = (uncapped - expected_loss(&Vec::from_iter(&capped))?).max(excess);
        if more - excess > rare * (cap - lower) {
            break;
        }
        (cap, excess) = (lower, more);
    }
    Ok((cap, excess))
}
