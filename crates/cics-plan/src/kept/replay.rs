//! One plan, with its coins tossed, as a history moves it on.

use cics_core::{Chain, Lottery, Move, Policy, Process, Random, tolerance};
use cics_matroid::{Coins, Frugal, FrugalPolicy};
use cics_problems::{Instance, Model, Transition};

use super::Schedule;
use super::resumed::Resumed;
use crate::Error;
use crate::commitments::Commitments;
use crate::committed::{Committed, likeliest};
use crate::copies::map_sharing;
use crate::limits::MOST_REPLAYED_SCORES;
use crate::player::{PaperCoins, coins_for};

#[derive(Clone)]
pub(crate) struct Replay {
    /// Where the plan was made.
    origin: Instance,
    events: usize,
    models: Vec<Model>,
    chains: Vec<Chain>,
    /// Since the origin.
    accepted: Vec<usize>,
    run: Resumed,
    pub(super) schedule: Schedule,
}

/// Notes how each coin falls.
struct Noted<'a> {
    coins: &'a mut PaperCoins,
    members: &'a mut [Option<usize>],
}

impl Coins for Noted<'_> {
    fn restart(&mut self, random: &mut Random) {
        self.coins.restart(random);
    }

    fn toss(&mut self, alternative: usize, lottery: &Lottery<Chain>, random: &mut Random) -> usize {
        *self.members[alternative]
            .get_or_insert_with(|| self.coins.toss(alternative, lottery, random))
    }
}

/// One chain of each lottery: those that the first step has tossed for, and then the rest.
fn toss_all(instance: &Instance, committed: &Committed, seed: u64) -> Result<Vec<Chain>, Error> {
    let (lotteries, mut random) = (&committed.lotteries, coins_for(instance, seed));
    let (mut coins, mut members) = (
        PaperCoins(committed.marking.clone()),
        vec![None; lotteries.len()],
    );
    let policy = FrugalPolicy::new(
        instance.constraint().selector(),
        instance.models(),
        lotteries,
    )?;
    let mut policy = policy.with_coins(Noted {
        coins: &mut coins,
        members: &mut members,
    });
    policy.restart(&mut random);
    policy.step(&mut random);
    drop(policy);
    let mut noted = Noted {
        coins: &mut coins,
        members: &mut members,
    };
    let chains =
        lotteries
            .iter()
            .enumerate()
            .map(|(alternative, lottery)| match lottery.members() {
                [only] => only.1.clone(),
                members => members[noted.toss(alternative, lottery, &mut random)]
                    .1
                    .clone(),
            });
    Ok(chains.collect())
}

impl Replay {
    pub(super) fn new(plan: &Commitments, schedule: Schedule, seed: u64) -> Result<Self, Error> {
        let origin = plan.played_on.clone();
        Ok(Self {
            events: origin.history().len(),
            models: origin.models().to_vec(),
            chains: toss_all(&origin, &plan.committed, seed)?,
            accepted: Vec::new(),
            run: Resumed::new(origin.constraint().selector(), origin.accepted()),
            origin,
            schedule,
        })
    }

    /// How many events of the history it has seen.
    pub(super) fn events(&self) -> usize {
        self.events
    }

    fn index(&self, alternative: usize) -> f64 {
        self.chains[alternative].surrogate().losses().min()
    }

    /// Whether the algorithm would pick `alternative` now, or one that it ties with.
    fn is_picked(&mut self, alternative: usize) -> bool {
        let Some(own) = self.run.score(alternative, self.index(alternative)) else {
            return false;
        };
        // On a matroid the order of the steps leaves no trace in the algorithm.
        let is_too_long = self.origin.constraint().is_matroid()
            && self.events * self.chains.len() > MOST_REPLAYED_SCORES;
        is_too_long
            || (0..self.chains.len()).all(|other| {
                let index = self.index(other);
                self.run
                    .score(other, index)
                    .is_none_or(|score| tolerance::at_most(own, score))
            })
    }

    /// Moves on by one event, and says whether that followed the plan.
    pub(super) fn advance(&mut self, event: &Transition) -> Result<bool, Error> {
        let (alternative, objective) = (event.alternative, self.origin.objective());
        let (model, chain) = (
            self.models[alternative].clone(),
            self.chains[alternative].clone(),
        );
        let planned = chain
            .link(model.start())
            .map_or(Move::Accept, |link| Move::Act(link.action));
        let is_committed = model.label(model.start(), planned).action == event.action;
        let (index, follows) = (
            self.index(alternative),
            is_committed && self.is_picked(alternative),
        );

        let later = event.after.clone().unwrap_or(Model::Fixed(0.0));
        let filled = if is_committed {
            later.chain(&model.carry(&chain.commitment(), &later), objective)
        } else {
            likeliest_chain(&later, objective)
        };
        self.chains[alternative] =
            filled.map_err(|cause| Error::at(&self.origin, alternative, cause))?;
        self.models[alternative] = later;
        self.accepted
            .extend(event.after.is_none().then_some(alternative));
        self.events += 1;

        let constraint = self.origin.constraint();
        if !follows && !constraint.is_matroid() {
            let taken = [self.origin.accepted(), &self.accepted].concat();
            self.run = Resumed::new(
                constraint.after_accepting(&self.accepted)?.selector(),
                &taken,
            );
        } else if event.after.is_none() {
            self.run.keep(alternative, index);
        } else if !constraint.is_matroid() {
            let price = self.run.price(alternative, index);
            self.run.picked = (self.index(alternative) <= price).then_some((alternative, price));
        }
        Ok(follows)
    }

    /// The plan on `now`, which is the instance after the events that it has seen.
    pub(super) fn onto(self, now: &Instance, seed: u64) -> Result<Commitments, Error> {
        let carried = |alternative: usize| {
            let (model, chain, later) = (
                &self.models[alternative],
                &self.chains[alternative],
                &now.models()[alternative],
            );
            if model == later {
                return Ok(Lottery::sure(chain.clone()));
            }
            let filled = later.chain(&model.carry(&chain.commitment(), later), now.objective());
            filled
                .map(Lottery::sure)
                .map_err(|cause| Error::at(now, alternative, cause))
        };
        let is_copy = |i: usize| {
            now.models()[i] == now.models()[i - 1]
                && self.models[i] == self.models[i - 1]
                && self.chains[i] == self.chains[i - 1]
        };
        let lotteries = map_sharing(self.chains.len(), 64, is_copy, carried)
            .into_iter()
            .collect::<Result<_, _>>()?;
        let played_on = match (now.constraint().is_matroid(), self.run.is_fresh()) {
            (true, _) => now.clone(),
            // The plan may have chosen among the constraint's algorithms.
            (false, true) => {
                now.with_constraint(self.origin.constraint().after_accepting(&self.accepted)?)?
            }
            (false, false) => now.with_constraint(
                now.constraint()
                    .clone()
                    .with_frugal(self.run.clone(), None)?,
            )?,
        };
        let kept = Commitments::new(
            played_on,
            Committed {
                lotteries,
                marking: None,
            },
        )
        .valued(seed)?;
        Ok(Commitments {
            schedule: Some(self.schedule),
            replay: Some(self),
            ..kept
        })
    }
}

/// A commitment for an alternative that has been taken off its own.
fn likeliest_chain(
    model: &Model,
    objective: cics_core::Objective,
) -> Result<Chain, cics_core::Error> {
    let lottery = model.published_rule(&model.surrogate(objective)?)?;
    Ok(likeliest(&lottery).clone())
}
