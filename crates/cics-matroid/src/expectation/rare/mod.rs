//! A sampled expectation that does not miss rare, large outcomes.
//!
//! Plain samples come first, and are the answer unless something unlikely can move the loss far. If
//! it can, two more kinds of sample are drawn: conditioned on each such [`Event`]
//! that a search finds, and from a [`Tilt`] towards all rare values. The balance heuristic (Veach
//! and Guibas) weights every sample by its chance under all the kinds together, so the estimate is
//! unbiased whatever the search found, and no weight is larger than in plain sampling.

mod events;
mod search;
mod tails;
mod tilt;

use cics_core::{Distribution, Estimate, Moments, Random, tolerance};
use events::{Event, Events};
use tails::Tails;
use tilt::Tilt;

use super::sampling::{Rule, keyed_draw};
use crate::limits::{FEWEST_OF_A_KIND, PLAIN_PER_CONDITIONED, PLAIN_PER_TILTED, SEARCH_SHARE};
use crate::{Error, Sampling};

/// Plain samples can be left to find what is at least this likely.
pub(super) const RARE: f64 = 0.05;
/// A change of the loss is far if it is this many usual deviations.
const FAR: f64 = 10.0;
/// The deviations of a normal distribution between its quantiles at `RARE` and `1 - RARE`.
const DEVIATIONS_IN_THE_BODY: f64 = 3.29;
/// Far outcomes that add less than this share to the variance are left to plain sampling: if they
/// are rare enough to be missed, they move the mean by less than its standard error.
const HARMLESS_VARIANCE: f64 = 0.25;
/// How many alternatives each tilt gives a rare value, on average.
const TILTED_AT_ONCE: [f64; 2] = [1.0, 3.0];

/// The loss in most plain samples. Quantiles give it, so a rare value that was drawn changes
/// nothing.
#[derive(Clone, Copy)]
struct Usual {
    median: f64,
    /// The least change that is far.
    far: f64,
    /// The standard error that the plain samples would have with nothing rare.
    stderr: f64,
}

impl Usual {
    fn of(plain: &[f64]) -> Self {
        const ENOUGH: usize = 2048;
        let mut sorted = plain[..plain.len().min(ENOUGH)].to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        let quantile = |chance: f64| sorted[(chance * sorted.len() as f64) as usize];
        let deviation = (quantile(1.0 - RARE) - quantile(RARE)) / DEVIATIONS_IN_THE_BODY;
        let (median, rounding) = (quantile(0.5), tolerance::RESOLUTION * quantile(0.5).abs());
        Self {
            median,
            far: (FAR * deviation).max(rounding),
            stderr: (deviation / (plain.len() as f64).sqrt()).max(rounding),
        }
    }

    /// The variance that a `change` with this `chance` adds, as a share of the usual variance.
    fn added_variance(self, change: f64, chance: f64) -> f64 {
        (change * chance.sqrt() / (self.far / FAR).max(f64::MIN_POSITIVE)).powi(2)
    }

    /// Whether `events` must be drawn on purpose.
    fn needs(self, events: &[Event]) -> bool {
        let added = |event: &Event| self.added_variance(event.change, event.chance);
        events.iter().map(added).sum::<f64>() > HARMLESS_VARIANCE
    }

    fn can_move_far(self, losses: &Distribution) -> bool {
        losses.max() - losses.min() > self.far
    }
}

/// The expected loss of `rule`, given its losses in the first samples of `sampling`.
pub(super) fn estimate(
    sampling: Sampling,
    losses: &[&Distribution],
    work_per_run: usize,
    rule: &mut impl Rule,
    plain: &[f64],
) -> Result<Estimate, Error> {
    let usual = Usual::of(plain);
    if rule.can_jump() || losses.iter().any(|own| usual.can_move_far(own)) {
        let tails = Tails::new(losses);
        let work = plain
            .len()
            .max(SEARCH_SHARE * FEWEST_OF_A_KIND)
            .saturating_mul(work_per_run)
            / SEARCH_SHARE;
        let found = search::rare_events(&tails, usual, rule, work_per_run, work)?;
        let events_matter = usual.needs(&found);
        let mixture = Mixture::new(
            &tails,
            Events::new(found, losses.len()),
            sampling,
            plain.len(),
        );
        if events_matter || mixture.tilts_matter(rule, usual)? {
            return mixture.estimate(rule, plain, usual.median);
        }
    }
    let mut moments = Moments::default();
    plain.iter().for_each(|&loss| moments.push(loss));
    Ok(moments.estimate())
}

/// Every kind of sample, and how many there are of each. An outcome is the position of each
/// alternative's atom.
struct Mixture<'a> {
    tails: &'a Tails<'a>,
    events: Events,
    tilts: Vec<Tilt>,
    sampling: Sampling,
    plain: usize,
    conditioned: usize,
    tilted: usize,
}

impl<'a> Mixture<'a> {
    fn new(tails: &'a Tails<'a>, events: Events, sampling: Sampling, plain: usize) -> Self {
        let count = |plain_per_sample: usize| (plain / plain_per_sample).max(FEWEST_OF_A_KIND);
        Self {
            tails,
            conditioned: if events.is_empty() {
                0
            } else {
                count(PLAIN_PER_CONDITIONED)
            },
            events,
            tilts: TILTED_AT_ONCE
                .iter()
                .filter_map(|&at_once| Tilt::new(tails, at_once))
                .collect(),
            sampling,
            plain,
            tilted: count(PLAIN_PER_TILTED),
        }
    }

    /// Each kind has a stream of its own, so calls with one seed share their draws.
    fn random(&self, kind: usize) -> Random {
        Random::new(self.sampling.seed, u64::MAX - 1 - kind as u64)
    }

    fn draw_plain(&self, stream: u64, outcome: &mut [usize]) {
        for (alternative, atom) in outcome.iter_mut().enumerate() {
            *atom = self
                .tails
                .of(alternative)
                .locate(keyed_draw(stream, alternative));
        }
    }

    fn loss(&self, rule: &mut impl Rule, outcome: &[usize]) -> Result<f64, Error> {
        rule.loss(&|alternative| self.tails.of(alternative).atoms[outcome[alternative]].value)
    }

    /// Whether a few tilted samples meet far losses that are not harmless.
    fn tilts_matter(&self, rule: &mut impl Rule, usual: Usual) -> Result<bool, Error> {
        let mut random = self.random(1 + TILTED_AT_ONCE.len());
        let mut added = 0.0;
        for tilt in self.tilts.iter().cycle().take(self.tilted) {
            let atom = tilt.draw(self.tails, &mut random);
            let loss = rule.loss(&|i| self.tails.of(i).atoms[atom(i)].value)?;
            if (loss - usual.median).abs() > usual.far {
                let outcome: Vec<_> = (0..self.tails.len()).map(atom).collect();
                let samples = self.tilted as f64 * tilt.likelihood_ratio(self.tails, &outcome);
                added += usual.added_variance(loss - usual.median, 1.0 / samples);
                if added > HARMLESS_VARIANCE {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// How often plain sampling draws `outcome`, as a share of how often any kind does.
    fn weight(&self, outcome: &[usize]) -> f64 {
        let tilts = self
            .tilts
            .iter()
            .map(|tilt| tilt.likelihood_ratio(self.tails, outcome));
        let others = tilts.sum::<f64>() * self.tilted as f64
            + self.events.likelihood_ratio(outcome) * self.conditioned as f64;
        self.plain as f64 / (self.plain as f64 + others)
    }

    /// Only differences from `median` are weighted, so a common offset adds no error.
    fn estimate(
        &self,
        rule: &mut impl Rule,
        plain: &[f64],
        median: f64,
    ) -> Result<Estimate, Error> {
        let term = |loss: f64, outcome: &[usize]| (loss - median) * self.weight(outcome);
        let (mut excess, mut stderr) = (0.0, 0.0_f64);
        let mut add_kind = |terms: Moments, count: usize| {
            let mut part = terms.estimate().scaled(count as f64 / self.plain as f64);
            // Even if the terms all agree, there could as well have been one more or one fewer.
            part.stderr = part.stderr.max(part.value.abs() / count as f64);
            // Scaled by the larger, so that the squares neither overflow nor vanish.
            let unit = stderr.max(part.stderr).max(f64::MIN_POSITIVE);
            stderr = unit * ((stderr / unit).powi(2) + (part.stderr / unit).powi(2)).sqrt();
            excess += part.value;
        };
        let mut outcome = vec![0; self.tails.len()];

        let mut terms = Moments::default();
        for (&loss, stream) in plain.iter().zip(self.sampling.streams()) {
            self.draw_plain(stream, &mut outcome);
            terms.push(term(loss, &outcome));
        }
        add_kind(terms, self.plain);

        // Evenly spaced from a random start, so each event gets its share to within one sample.
        let (mut terms, mut random) = (Moments::default(), self.random(0));
        let start = random.uniform();
        for sample in 0..self.conditioned {
            let (event, stream) = (
                self.events
                    .at((sample as f64 + start) / self.conditioned as f64),
                random.bits(),
            );
            self.draw_plain(stream, &mut outcome);
            event.impose(self.tails, stream, &mut outcome);
            terms.push(term(self.loss(rule, &outcome)?, &outcome));
        }
        add_kind(terms, self.conditioned);

        for (kind, tilt) in (1..).zip(&self.tilts) {
            let (mut terms, mut random) = (Moments::default(), self.random(kind));
            for _ in 0..self.tilted {
                let atom = tilt.draw(self.tails, &mut random);
                (0..).zip(&mut outcome).for_each(|(i, own)| *own = atom(i));
                terms.push(term(self.loss(rule, &outcome)?, &outcome));
            }
            add_kind(terms, self.tilted);
        }
        let value = median + excess;
        Ok(Estimate::new(
            value,
            stderr.max(tolerance::RESOLUTION * value.abs()),
        ))
    }
}
