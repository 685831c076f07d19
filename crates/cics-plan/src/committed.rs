//! A commitment for every alternative, and what the frugal policy makes of them.

use std::borrow::Cow;

use cics_core::{Chain, Estimate, Lottery, Objective, Process, Surrogate};
use cics_matroid::{FrugalPolicy, Greedy, Independence, Laminar, Sampling, Selector};
use cics_problems::{Instance, Marking, Model};
use cics_sim::{Report, Trials};

use crate::boxes::BoxPolicy;
use crate::copies::map_sharing;
use crate::limits::{FEWEST_TRIALS, LONG_CHAIN, MOST_TRIALS};
use crate::marked::Marked;
use crate::player::{Kind, PaperCoins};
use crate::{Error, Player};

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

/// The first of the members with the greatest chance.
pub(crate) fn likeliest(lottery: &Lottery<Chain>) -> &Chain {
    let members = lottery.members();
    let likelier = |best: usize, other: usize| {
        if members[other].0 > members[best].0 {
            other
        } else {
            best
        }
    };
    &members[(0..members.len()).fold(0, likelier)].1
}

impl Committed {
    pub(crate) fn player<'a>(&'a self, instance: &'a Instance) -> Result<Player<'a>, Error> {
        self.player_with(instance, instance.constraint().selector())
    }

    pub(crate) fn player_with<'a>(
        &'a self,
        instance: &'a Instance,
        selector: Selector,
    ) -> Result<Player<'a>, Error> {
        let policy = FrugalPolicy::new(selector, instance.models(), &self.lotteries)?;
        Ok(Player(Kind::Committed(Box::new(
            policy.with_coins(PaperCoins(self.marking.clone())),
        ))))
    }

    /// Naming the common types lets the compiler drop their dispatch from each step.
    pub(crate) fn simulate(
        &self,
        instance: &Instance,
        trials: Trials<'_>,
    ) -> Result<Report, Error> {
        let (models, objective) = (instance.models(), instance.objective());
        let Some(matroid) = instance.constraint().as_laminar() else {
            return self.player(instance)?.simulate(instance, trials);
        };
        let greedy = Greedy::new(instance.constraint().greedy_objective(), matroid.clone());
        let boxes = models.iter().map(|model| {
            if let Model::Pandora(inner) = model {
                Some(inner)
            } else {
                None
            }
        });
        match boxes.collect::<Option<Vec<_>>>() {
            Some(boxes) => match BoxPolicy::new(instance, &boxes, &self.lotteries) {
                Some(policy) => Ok(cics_sim::simulate(
                    &boxes, objective, &greedy, &policy, trials,
                )?),
                None => self.simulate_laminar(&boxes, objective, greedy, trials),
            },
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
        let lotteries = &self.lotteries;
        // Only a mixture takes work.
        let is_copy =
            |i: usize| lotteries[i].members().len() > 1 && lotteries[i] == lotteries[i - 1];
        map_sharing(lotteries.len(), 1024, is_copy, |i| lotteries[i].surrogate())
    }

    pub(crate) fn value(&self, instance: &Instance, seed: u64) -> Result<Estimate, Error> {
        if let Some(marking) = &self.marking {
            return Marked {
                instance,
                committed: self,
                marking,
            }
            .value(seed);
        }
        let mixed = self.surrogates();
        let surrogates: Vec<_> = mixed.iter().map(|own| &**own).collect();
        Ok(instance
            .constraint()
            .expected_frugal(&surrogates, Sampling::seeded(seed))?)
    }
}
