//! Expectations over independent surrogates.

use cics_core::{Distribution, Estimate, Feasibility, Moments, Random, Surrogate};

use crate::agenda::Agenda;
use crate::input::check_size;
use crate::{Constraint, Error};

const FEWEST_SAMPLES: usize = 64;
const MOST_SAMPLES: usize = 200_000;

/// How to take an expectation that has no closed form. Outcomes are listed in full if that fits the
/// work limit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sampling {
    /// Calls with one seed give an alternative the same draws, so their difference has little
    /// noise.
    pub seed: u64,
    /// Roughly how many basic steps to spend. At least 64 samples are taken whatever it is.
    pub work: usize,
}

impl Default for Sampling {
    fn default() -> Self {
        Self {
            seed: 1,
            work: 1_000_000_000,
        }
    }
}

impl Sampling {
    /// The default work with this seed.
    pub fn seeded(seed: u64) -> Self {
        Self {
            seed,
            ..Self::default()
        }
    }

    /// The same seed with another limit.
    pub fn with_work(self, work: usize) -> Self {
        Self { work, ..self }
    }

    /// How many samples are taken, or outcomes listed at most, if each takes `work_per_run`.
    #[doc(hidden)]
    pub fn runs(self, work_per_run: usize) -> usize {
        (self.work / work_per_run.max(1)).clamp(FEWEST_SAMPLES, MOST_SAMPLES)
    }

    /// The expectation of `run`, which is given a way to look up any alternative's loss.
    fn expect(
        self,
        losses: &[&Distribution],
        work_per_run: usize,
        mut run: impl FnMut(&dyn Fn(usize) -> f64, f64) -> f64,
    ) -> Estimate {
        let runs = self.runs(work_per_run);
        let outcomes = losses.iter().fold(1_usize, |product, own| {
            product.saturating_mul(own.atoms().len())
        });
        if outcomes > runs {
            let mut moments = Moments::default();
            let mut streams = Random::new(self.seed, u64::MAX);
            for _ in 0..runs {
                let stream = streams.bits();
                moments.push(run(
                    &|alternative| losses[alternative].sample(keyed_draw(stream, alternative)),
                    1.0 / runs as f64,
                ));
            }
            return moments.estimate();
        }
        let uncertain: Vec<_> = (0..losses.len())
            .filter(|&i| losses[i].atoms().len() > 1)
            .collect();
        let mut drawn: Vec<_> = losses.iter().map(|own| own.min()).collect();
        let terms = (0..outcomes).map(|mut code| {
            let mut chance = 1.0;
            for &alternative in &uncertain {
                let atoms = losses[alternative].atoms();
                let atom = atoms[code % atoms.len()];
                (drawn[alternative], chance, code) =
                    (atom.value, chance * atom.chance, code / atoms.len());
            }
            chance * run(&|alternative| drawn[alternative], chance)
        });
        Estimate::exact(terms.sum())
    }
}

/// Draw number `position` of a SplitMix64 stream, so that a draw does not depend on which others
/// were made.
fn keyed_draw(stream: u64, position: usize) -> f64 {
    let mut bits = stream.wrapping_add((position as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    ((bits ^ bits >> 31) >> 11) as f64 / (1_u64 << 53) as f64
}

/// A value that no policy can beat.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Bound {
    /// The value.
    pub estimate: Estimate,
    /// Whether the best selection was replaced by a relaxation, which keeps the bound valid but
    /// loosens it.
    pub relaxed: bool,
}

impl Constraint {
    /// The expected value of the best selection when every surrogate is known.
    ///
    /// With the alternatives' optimal surrogates, no policy does better (Theorems 3.4, E.4 and
    /// F.1). Under a [`Laminar`](crate::Laminar) matroid nothing is sampled; see
    /// [`Laminar::sweep`](crate::Laminar::sweep).
    ///
    /// # Errors
    /// Unless there is one surrogate per alternative.
    pub fn expected_best(
        &self,
        surrogates: &[&Surrogate],
        sampling: Sampling,
    ) -> Result<Bound, Error> {
        if self.is_matroid() {
            return Ok(Bound {
                estimate: self.expected_frugal(surrogates, sampling)?,
                relaxed: false,
            });
        }
        let losses = self.losses(surrogates)?;
        let mut prices: Vec<_> = losses.iter().map(|own| own.mean()).collect();
        let mut warm_start = Vec::new();
        let mut work = self.select(&prices, &mut warm_start).1;
        if self.is_relaxed() {
            work = self.select(&prices, &mut warm_start).1;
        }
        let estimate = sampling.expect(&losses, work + 200, |draw, _| {
            prices
                .iter_mut()
                .enumerate()
                .for_each(|(alternative, price)| *price = draw(alternative));
            // Every alternative is available, so some selection is feasible.
            self.select(&prices, &mut warm_start.clone())
                .0
                .map_or(0.0, |selection| selection.least_loss)
        });
        Ok(Bound {
            estimate: estimate.scaled(self.objective().signed(1.0)),
            relaxed: self.is_relaxed(),
        })
    }

    /// The expected value of the frugal algorithm's selection when every surrogate is known.
    ///
    /// With committed surrogates, this is the value of the [`FrugalPolicy`](crate::FrugalPolicy).
    ///
    /// # Errors
    /// Unless there is one surrogate per alternative.
    pub fn expected_frugal(
        &self,
        surrogates: &[&Surrogate],
        sampling: Sampling,
    ) -> Result<Estimate, Error> {
        let losses = self.losses(surrogates)?;
        let swept = self.as_laminar().and_then(|matroid| {
            matroid.sweep(
                self.objective(),
                &losses.iter().copied().enumerate().collect::<Vec<_>>(),
            )
        });
        let loss = swept.map_or_else(
            || self.sample_frugal(&losses, sampling, |_, _| {}),
            |sweep| Estimate::exact(sweep.loss),
        );
        Ok(loss.scaled(self.objective().signed(1.0)))
    }

    /// How likely the frugal algorithm is to select each alternative when every surrogate is known.
    ///
    /// # Errors
    /// Unless there is one surrogate per alternative.
    pub fn selection_chances(
        &self,
        surrogates: &[&Surrogate],
        sampling: Sampling,
    ) -> Result<Vec<f64>, Error> {
        let mut chances = vec![0.0; surrogates.len()];
        self.sample_frugal(
            &self.losses(surrogates)?,
            sampling,
            |alternative, chance| chances[alternative] += chance,
        );
        Ok(chances)
    }

    fn losses<'a>(&self, surrogates: &[&'a Surrogate]) -> Result<Vec<&'a Distribution>, Error> {
        check_size(surrogates.len(), self.size())?;
        Ok(surrogates
            .iter()
            .map(|surrogate| surrogate.losses())
            .collect())
    }

    /// A loss is drawn only when its least value would be picked.
    fn sample_frugal(
        &self,
        losses: &[&Distribution],
        sampling: Sampling,
        mut taken: impl FnMut(usize, f64),
    ) -> Estimate {
        let openings = losses
            .iter()
            .enumerate()
            .map(|(alternative, own)| (alternative, own.min(), ()));
        let mut agenda = Agenda::new(self.selector(), openings);
        let mut checker = (!self.is_matroid()).then(|| self.checker());
        sampling.expect(losses, self.work_per_run(), |draw, chance| {
            agenda.restart();
            checker.iter_mut().for_each(Feasibility::clear);
            let mut loss = 0.0;
            while let Some(entry) = agenda.pick() {
                let price = draw(entry.alternative());
                if price > entry.price {
                    agenda.defer(entry.alternative(), price, ());
                    continue;
                }
                agenda.take(entry.alternative(), price);
                checker
                    .iter_mut()
                    .for_each(|checker| _ = checker.admit(entry.alternative()));
                taken(entry.alternative(), chance);
                loss += price;
            }
            loss + checker
                .as_ref()
                .and_then(Feasibility::set_cost)
                .unwrap_or(0.0)
        })
    }
}
