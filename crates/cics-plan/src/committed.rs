//! A commitment for every alternative, and what the frugal policy makes of them.

use std::borrow::Cow;

use cics_core::{Chain, Estimate, Lottery, Objective, Process, Surrogate};
use cics_matroid::{FrugalPolicy, Greedy, Independence, Laminar, Sampling};
use cics_problems::{Instance, Marking, Model};
use cics_sim::{Report, Trials};
use rayon::prelude::*;

use crate::player::{Kind, PaperCoins};
use crate::{Error, Player};

/// Algorithm 3's coin outcomes are listed if their number times the alternatives is at most this.
const MOST_LISTED: usize = 4096;
/// The steps that a sampled value may take, and its fewest and most trials.
const VALUE_WORK: usize = 200_000_000;
const FEWEST_TRIALS: usize = 20;
const MOST_TRIALS: usize = 100_000;
const LONG_CHAIN: usize = 200;

pub(crate) struct Committed {
    pub(crate) lotteries: Vec<Lottery<Chain>>,
    pub(crate) marking: Option<Marking>,
}

/// Trials that fit in `work`, as a round number.
pub(crate) fn affordable_trials(work: usize, work_per_trial: usize) -> u64 {
    let trials = (work / work_per_trial.max(1)).clamp(FEWEST_TRIALS, MOST_TRIALS);
    let unit = 10_usize.pow(trials.ilog10());
    (trials / unit * unit) as u64
}

impl Committed {
    pub(crate) fn player<'a>(&'a self, instance: &'a Instance) -> Result<Player<'a>, Error> {
        let policy = FrugalPolicy::new(
            instance.constraint().selector(),
            instance.models(),
            &self.lotteries,
        )?;
        Ok(Player(Kind::Committed(Box::new(
            policy.with_coins(PaperCoins(self.marking.clone())),
        ))))
    }

    /// The same code runs in every case. Naming the common types lets the compiler drop their
    /// dispatch from each step.
    pub(crate) fn simulate(
        &self,
        instance: &Instance,
        trials: Trials<'_>,
    ) -> Result<Report, Error> {
        let (models, objective) = (instance.models(), instance.objective());
        let Some(matroid) = instance.constraint().as_laminar() else {
            return self.player(instance)?.simulate(instance, trials);
        };
        let greedy = Greedy::new(objective, matroid.clone());
        let boxes = models.iter().map(|model| {
            if let Model::Pandora(inner) = model {
                Some(inner)
            } else {
                None
            }
        });
        match boxes.collect::<Option<Vec<_>>>() {
            Some(boxes) => self.simulate_laminar(&boxes, objective, greedy, trials),
            None => self.simulate_laminar(models, objective, greedy, trials),
        }
    }

    fn simulate_laminar<P: Process + Sync>(
        &self,
        processes: &[P],
        objective: Objective,
        greedy: Greedy<Laminar>,
        trials: Trials<'_>,
    ) -> Result<Report, Error> {
        let policy = FrugalPolicy::new(greedy.clone(), processes, &self.lotteries)?
            .with_coins(PaperCoins(self.marking.clone()));
        Ok(cics_sim::simulate(
            processes, objective, &greedy, &policy, trials,
        )?)
    }

    /// Roughly how many basic steps one play takes. If a chain could be long, a few plays measure
    /// that.
    pub(crate) fn work_per_trial(&self, instance: &Instance) -> usize {
        let constraint = instance.constraint();
        let selecting = constraint
            .as_laminar()
            .map_or_else(|| constraint.work_per_run(), |matroid| 200 * matroid.rank());
        let is_long = self
            .lotteries
            .iter()
            .flat_map(Lottery::members)
            .any(|member| member.1.links().len() > LONG_CHAIN);
        let pilot = is_long.then(|| {
            self.simulate(instance, Trials::new(FEWEST_TRIALS as u64, 0))
                .ok()
        });
        selecting
            + pilot
                .flatten()
                .map_or(0, |report| 100 * report.steps as usize)
    }

    pub(crate) fn surrogates(&self) -> Vec<Cow<'_, Surrogate>> {
        self.lotteries
            .par_iter()
            .with_min_len(1024)
            .map(Lottery::surrogate)
            .collect()
    }

    pub(crate) fn value(&self, instance: &Instance, seed: u64) -> Result<Estimate, Error> {
        let Some(marking) = &self.marking else {
            let mixed = self.surrogates();
            let surrogates: Vec<_> = mixed.iter().map(|own| &**own).collect();
            return Ok(instance
                .constraint()
                .expected_frugal(&surrogates, Sampling::seeded(seed))?);
        };
        if let Some(value) = self.value_by_listing(marking, instance, seed) {
            return Ok(value);
        }
        // The complement keeps these trials apart from those that later check the value.
        let trials = Trials::new(
            affordable_trials(VALUE_WORK, self.work_per_trial(instance)),
            !seed,
        );
        Ok(self.simulate(instance, trials)?.mean)
    }

    /// Algorithm 3's value as an average over its marked sets, if they are few and each has an
    /// exact value.
    fn value_by_listing(
        &self,
        marking: &Marking,
        instance: &Instance,
        seed: u64,
    ) -> Option<Estimate> {
        let sets = marking.marked_sets(MOST_LISTED / self.lotteries.len().max(1))?;
        let (mixed, sampling) = (
            self.surrogates(),
            Sampling::seeded(seed).with_work(VALUE_WORK / sets.len()),
        );
        let terms = sets.iter().map(|(chance, marked)| {
            let member = |i: usize| {
                self.lotteries[i].members()[usize::from(!marked.contains(&i))]
                    .1
                    .surrogate()
            };
            let surrogates: Vec<_> = (0..mixed.len())
                .map(|i| {
                    if marking.decides(i) {
                        member(i)
                    } else {
                        &*mixed[i]
                    }
                })
                .collect();
            let value = instance
                .constraint()
                .expected_frugal(&surrogates, sampling)
                .ok()?;
            value.is_exact().then_some(chance * value.value)
        });
        terms.sum::<Option<f64>>().map(Estimate::exact)
    }
}
