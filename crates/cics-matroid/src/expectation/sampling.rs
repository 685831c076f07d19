//! The outcomes of independent losses: all of them, or a seeded sample.

use cics_core::{Distribution, Random, joint_outcomes};
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::limits::{DEFAULT_WORK, FEWEST_SAMPLES, MOST_SAMPLES};

/// Looks up any alternative's loss in one outcome.
pub(super) type Draw<'a> = &'a dyn Fn(usize) -> f64;

/// A way to select, whose loss is to be averaged.
pub(super) trait Rule {
    /// The loss of the selection in one outcome.
    fn loss(&mut self, draw: Draw<'_>) -> Result<f64, Error>;

    /// The last selection.
    fn members(&self) -> &[usize];

    /// Whether a small change of one price can change the loss by much more.
    fn can_jump(&self) -> bool;
}

/// How to take an expectation that has no closed form. Outcomes are listed in full if that fits the
/// work limit.
///
/// Otherwise they are sampled. Where an unlikely outcome, or a combination of them, moves the
/// result by over ten times its usual spread, it is also drawn on purpose and every sample is
/// reweighted. That takes under twice as many runs, and a look at every alternative in each.
///
/// ```
/// use cics_core::{Distribution, Objective::Minimize, Surrogate};
/// use cics_matroid::{Constraint, Graphic, Sampling};
///
/// // Every edge of a path is needed, and each costs a billion once in a billion.
/// let path = Constraint::matroid(Minimize, Graphic::new((0..20).map(|node| (node, node + 1))));
/// let edge = Surrogate::from_losses(Minimize, Distribution::new([(0.0, 1.0 - 1e-9), (1e9, 1e-9)])?);
/// let tree = path.expected_best(&[&edge; 20], Sampling::seeded(7).with_work(1_000_000))?.estimate;
/// assert!((tree.value - 20.0).abs() < 4.0 * tree.stderr && tree.stderr < 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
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
            work: DEFAULT_WORK,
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

    /// How many plain samples are taken, or outcomes listed at most, if each takes `work_per_run`.
    ///
    /// That is the [`work`](Self::work) divided by it, but from 64 to 200,000. See
    /// [`Constraint::work_per_run`](crate::Constraint::work_per_run).
    pub fn runs(self, work_per_run: usize) -> usize {
        (self.work / work_per_run.max(1)).clamp(FEWEST_SAMPLES, MOST_SAMPLES)
    }

    /// Shows `visit` every outcome with its chance if there are at most `runs`, and else that many
    /// samples.
    pub(super) fn visit(
        self,
        losses: &[&Distribution],
        runs: usize,
        mut visit: impl FnMut(Draw<'_>, f64) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if outcomes(losses) > runs {
            return self.streams().take(runs).try_for_each(|stream| {
                visit(
                    &|i| losses[i].sample(keyed_draw(stream, i)),
                    1.0 / runs as f64,
                )
            });
        }
        let uncertain: Vec<_> = (0..losses.len())
            .filter(|&i| losses[i].atoms().len() > 1)
            .collect();
        let mut drawn: Vec<_> = losses.iter().map(|own| own.min()).collect();
        (0..outcomes(losses)).try_for_each(|mut code| {
            let mut chance = 1.0;
            for &alternative in &uncertain {
                let atoms = losses[alternative].atoms();
                let atom = atoms[code % atoms.len()];
                (drawn[alternative], chance, code) =
                    (atom.value, chance * atom.chance, code / atoms.len());
            }
            visit(&|alternative| drawn[alternative], chance)
        })
    }

    /// The key of each sample, for [`keyed_draw`].
    pub(super) fn streams(self) -> impl Iterator<Item = u64> {
        let mut random = Random::new(self.seed, u64::MAX);
        std::iter::repeat_with(move || random.bits())
    }
}

pub(super) fn outcomes(losses: &[&Distribution]) -> usize {
    joint_outcomes(losses.iter().copied())
}

/// Draw number `position` of a SplitMix64 stream, so that a draw does not depend on which others
/// were made.
pub(super) fn keyed_draw(stream: u64, position: usize) -> f64 {
    let mut bits = stream.wrapping_add((position as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    ((bits ^ bits >> 31) >> 11) as f64 / (1_u64 << 53) as f64
}
