//! The value of Algorithm 3, whose coins depend on each other.

use cics_core::{Estimate, Moments, Random, Surrogate, tolerance};
use cics_matroid::{Coins, Independence, Sampling};
use cics_problems::{Instance, Marking};
use cics_sim::Trials;
use rustc_hash::FxHashMap;

use crate::Error;
use crate::committed::{Committed, affordable_trials};
use crate::limits::{
    FEWEST_TRIALS, MARKED_SET_WORK, MOST_MARKED_SETS, SAMPLES_PER_MARKED_SET, SWEEP_WORK_PER_VALUE,
    VALUE_WORK, WORK_PER_SEARCH_STEP,
};
use crate::rare::{Surprises, rare_chance, tail_mean};

/// Commitments of which `marking` tosses some. A marked box plays the first member of its lottery,
/// and an unmarked one the second.
pub(crate) struct Marked<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) committed: &'a Committed,
    pub(crate) marking: &'a Marking,
}

impl Marked<'_> {
    /// By listing the marked sets if they are few, else by plays, and by sampling the marked sets
    /// if plays could miss an outcome that matters.
    pub(crate) fn value(&self, seed: u64) -> Result<Estimate, Error> {
        if let Some(value) = self.by_listing(seed) {
            return Ok(value);
        }
        let constraint = self.instance.constraint();
        // Each mark is found by a search of the hedged boxes.
        let marks = constraint.as_laminar().map_or(0, Independence::rank);
        let marking_work = marks * WORK_PER_SEARCH_STEP * constraint.size().ilog2() as usize;
        let trials = affordable_trials(
            VALUE_WORK,
            self.committed.work_per_trial(self.instance) + marking_work,
        );
        // The complement keeps these trials apart from those that later check the value.
        let report = self
            .committed
            .simulate(self.instance, Trials::new(trials, !seed))?;
        if self.could_be_missed(trials) > report.mean.stderr {
            self.by_sampling(!seed)
        } else {
            Ok(report.mean)
        }
    }

    /// The value given the `marked` boxes, which rise. `mixed` are the lotteries' surrogates.
    fn given(
        &self,
        mixed: &[&Surrogate],
        marked: &[usize],
        sampling: Sampling,
    ) -> Result<Estimate, Error> {
        let mut surrogates = mixed.to_vec();
        for i in self.hedged() {
            let member = usize::from(marked.binary_search(&i).is_err());
            surrogates[i] = self.committed.lotteries[i].members()[member].1.surrogate();
        }
        Ok(self
            .instance
            .constraint()
            .expected_frugal(&surrogates, sampling)?)
    }

    fn hedged(&self) -> impl Iterator<Item = usize> {
        (0..self.committed.lotteries.len()).filter(|&i| self.marking.decides(i))
    }

    /// The average over the marked sets, if they are few and each has an exact value.
    fn by_listing(&self, seed: u64) -> Option<Estimate> {
        let most = MOST_MARKED_SETS / self.committed.lotteries.len().max(1);
        let (sets, mixed) = (self.marking.marked_sets(most)?, self.committed.surrogates());
        let mixed: Vec<_> = mixed.iter().map(|own| &**own).collect();
        let sampling = Sampling::seeded(seed).with_work(VALUE_WORK / sets.len());
        let terms = sets.into_iter().map(|(chance, mut marked)| {
            marked.sort_unstable();
            let value = self.given(&mixed, &marked, sampling).ok()?;
            value.is_exact().then_some(chance * value.value)
        });
        terms.sum::<Option<f64>>().map(Estimate::exact)
    }

    fn work_per_set(&self) -> usize {
        let constraint = self.instance.constraint();
        if constraint.as_laminar().is_none() {
            return SAMPLES_PER_MARKED_SET * constraint.work_per_run();
        }
        let chains = self
            .committed
            .lotteries
            .iter()
            .flat_map(|own| own.members());
        let values = chains.map(|own| own.1.surrogate().losses().atoms().len());
        SWEEP_WORK_PER_VALUE * values.sum::<usize>()
    }

    /// About how much of the mean `trials` plays may leave out.
    ///
    /// Common outcomes of several alternatives can be rare together, so any large surprise counts.
    /// Among very many alternatives most never matter, and only the rare surprises count.
    fn could_be_missed(&self, trials: u64) -> f64 {
        let (models, lotteries) = (self.instance.models(), &self.committed.lotteries);
        let rare = rare_chance(trials);
        let is_small = self.work_per_set() <= MARKED_SET_WORK / FEWEST_TRIALS;
        let offer = if self.instance.constraint().exactly() {
            f64::MAX
        } else {
            0.0
        };
        let (mut surprises, mut own, mut total, mut largest) =
            (Surprises::default(), 0.0, 0.0, 0.0);
        for (i, (model, lottery)) in models.iter().zip(lotteries).enumerate() {
            if i == 0 || *model != models[i - 1] || *lottery != lotteries[i - 1] {
                own = 0.0;
                for (_, chain) in lottery.members() {
                    surprises.of_chain(model, chain, offer, |size, chance| {
                        if is_small || chance < rare {
                            (own, largest) = (own + chance * size.abs(), size.abs().max(largest));
                        }
                    });
                }
            }
            total += own;
        }
        f64::min(total, rare * largest)
    }

    /// Samples only the coins, and takes the expectation over the values given each marked set.
    fn by_sampling(&self, seed: u64) -> Result<Estimate, Error> {
        let (lotteries, mixed) = (&self.committed.lotteries, self.committed.surrogates());
        let mixed: Vec<_> = mixed.iter().map(|own| &**own).collect();
        let work = self.work_per_set();
        let sets = affordable_trials(MARKED_SET_WORK, work);
        let (mut coins, mut random) = (self.marking.clone(), Random::new(seed, u64::MAX));
        let (mut moments, mut known) = (Moments::default(), FxHashMap::default());
        for _ in 0..sets {
            coins.restart(&mut random);
            let is_marked = |&i: &usize| coins.toss(i, &lotteries[i], &mut random) == 0;
            let marked: Vec<_> = self.hedged().filter(is_marked).collect();
            let sampling = Sampling::seeded(random.bits()).with_work(work);
            let value = match known.get(&marked) {
                Some(&value) => value,
                None => self.given(&mixed, &marked, sampling)?,
            };
            if value.is_exact() {
                known.insert(marked, value);
            }
            moments.push(value.value);
        }
        // A mark can be rare too. It moves the value by at most the distance between its box's two
        // curves, which is greatest at the grabbed value or at no offer.
        let marks = self.hedged().map(|i| {
            let [(chance, grab), (_, open)] = [0, 1].map(|member| &lotteries[i].members()[member]);
            let (grab, open) = (grab.surrogate().losses().min(), open.surrogate().losses());
            let option = open.expect(|loss| (grab - loss).max(0.0));
            (option.max((open.mean() - grab).abs()), *chance)
        });
        let unseen = tail_mean(marks.collect(), rare_chance(sets)) / tolerance::STANDARD_ERRORS;
        let Estimate { value, stderr, .. } = moments.estimate();
        Ok(Estimate::new(value, stderr.hypot(unseen)))
    }
}
