//! Lookahead among arms, and other alternatives whose exact curves are too large to keep.
//!
//! Every curve is taken on one grid of offers. The bound of a joint state is then linear in each
//! alternative's curve, so a step's *regret*, by which its cost plus the expected bound after it
//! passes the bound, is one short sum. The policy takes the step with the least.

mod candidate;
mod offers;
mod play;
mod player;
mod rivals;
mod sampled;

use std::ops::Range;

use cics_amortize::CurveTable;
use cics_core::{Estimate, Moments, Process, Random, State, Surrogate, draw_from};
use cics_matroid::{Independence, Laminar, Sampling};
use cics_problems::{Instance, Model};
use play::Play;
use player::ArmPlayer;
use rayon::prelude::*;

use crate::adaptive::Adaptive;
use crate::commitments::Commitments;
use crate::committed::Committed;
use crate::copies::map_sharing;
use crate::limits::FEWEST_TRIALS;
use crate::limits::arms::{
    DECISION_WORK, FEW_TRANSITIONS, MOST_NUMBERS, MOST_PLAYS, OFFERS, PLAYS_PER_WAVE, PRECISION,
    VALUE_WORK,
};
use crate::player::Kind;
use crate::scale::Scale;
use crate::{Error, Plan, Planner, Player, tuned};

/// Equal alternatives that stand in the same state.
#[derive(Clone)]
struct Party {
    table: usize,
    state: State,
    node: usize,
    /// Positions in [`ArmLookahead::members`].
    members: Range<usize>,
}

pub(crate) struct ArmLookahead {
    instance: Instance,
    /// Without one, regrets are sampled.
    matroid: Option<Laminar>,
    seed: u64,
    scale: Scale,
    /// Rising losses. The last is 0 if nothing need be selected.
    offers: Vec<f64>,
    tables: Vec<CurveTable>,
    /// The alternatives that could be selected.
    members: Vec<usize>,
    starts: Vec<Party>,
    planner: Planner,
    most_per_play: usize,
    /// As a loss.
    bound: Estimate,
    pub(crate) value: Estimate,
    work_per_trial: usize,
}

/// The process whose table serves `model`.
fn origin(model: &Model) -> Model {
    match model {
        Model::Arm(arm) => Model::Arm(arm.origin()),
        _ => model.clone(),
    }
}

impl ArmLookahead {
    /// The plan of lookahead, which needs no commitments.
    pub(crate) fn plan(instance: &Instance, planner: &Planner) -> Result<Plan<'static>, Error> {
        let (models, objective, seed) = (instance.models(), instance.objective(), planner.seed);
        let solve = |i: usize| {
            models[i]
                .surrogate(objective)
                .map_err(|cause| Error::at(instance, i, cause))
        };
        let surrogates = map_sharing(models.len(), 1, |i| models[i] == models[i - 1], solve);
        let surrogates = surrogates.into_iter().collect::<Result<Vec<_>, _>>()?;
        let bound = instance
            .constraint()
            .expected_best(&Vec::from_iter(&surrogates), Sampling::seeded(seed))?;
        let lookahead = Self::new(
            instance,
            &surrogates,
            planner,
            (MOST_NUMBERS, VALUE_WORK, usize::MAX),
            !seed,
        )?;
        let mut policy = Commitments::new(
            instance.clone(),
            Committed {
                lotteries: Vec::new(),
                marking: None,
            },
        );
        policy.value = lookahead.value;
        Ok(Plan::new(instance, planner, surrogates, bound, policy).played_by(lookahead))
    }

    /// Whether `instance` is one for this policy, and not for lookahead on exact curves.
    pub(crate) fn suits(instance: &Instance) -> bool {
        let is_large = |model: &Model| match model {
            Model::Arm(arm) => arm.transitions() > FEW_TRANSITIONS,
            _ => model.is_rounded(instance.objective()),
        };
        instance
            .models()
            .chunk_by(PartialEq::eq)
            .any(|run| is_large(&run[0]))
    }

    /// Its tables may hold `most_numbers`, and a play may take `most_per_play`. Its
    /// value is sampled with `most_work` from `draws`, a seed
    /// that must differ from that of the plays that later check it.
    pub(crate) fn new(
        instance: &Instance,
        optimal: &[Surrogate],
        planner: &Planner,
        (most_numbers, most_work, most_per_play): (usize, usize, usize),
        draws: u64,
    ) -> Result<Self, Error> {
        let seed = planner.seed;
        let (constraint, models) = (instance.constraint(), instance.models());
        let refuse = |what, limit| Error::TooLargeForLookahead { what, limit };
        let (mut matroid, mut members) = (
            constraint.as_laminar().cloned(),
            Vec::from_iter(0..models.len()),
        );
        if let Some(matroid) = &mut matroid {
            let greedy = constraint.greedy_objective();
            members =
                tuned::contenders(matroid, greedy, &members, optimal, &Vec::from_iter(optimal)).0;
            matroid.clear();
            members.retain(|&member| matroid.can_add(member));
        }
        crate::lookahead::check_size(constraint, members.len())?;
        let chooses_one = matroid.as_ref().is_some_and(|own| own.rank() == 1);
        let offers = offers::lay(
            instance,
            &members,
            optimal,
            OFFERS[usize::from(chooses_one)],
            seed,
        );

        let (mut origins, mut starts): (Vec<(usize, Model)>, Vec<Party>) = Default::default();
        for run in members.chunk_by(|&a, &b| chooses_one && models[a] == models[b]) {
            let (own, first) = (
                origin(&models[run[0]]),
                starts.last().map_or(0, |last| last.members.end),
            );
            let table = origins
                .iter()
                .rposition(|known| known.1 == own)
                .unwrap_or(origins.len());
            origins.extend((table == origins.len()).then_some((run[0], own)));
            starts.push(Party {
                table,
                state: models[run[0]].start(),
                node: 0,
                members: first..first + run.len(),
            });
        }
        let mut tables: Vec<CurveTable> = Vec::with_capacity(origins.len());
        // A few at a time, so that too many are refused before they fill the memory.
        for some in origins.chunks(4) {
            let built = some.par_iter().map(|(alternative, model)| {
                CurveTable::new(model, instance.objective(), &offers, most_numbers).map_err(
                    |cause| match cause {
                        cics_core::Error::TooLarge { .. } => {
                            refuse("numbers in its tables", MOST_NUMBERS)
                        }
                        _ => Error::at(instance, *alternative, cause),
                    },
                )
            });
            tables.extend(
                built
                    .collect::<Vec<_>>()
                    .into_iter()
                    .collect::<Result<Vec<_>, _>>()?,
            );
            if tables.iter().map(CurveTable::size).sum::<usize>() > most_numbers
                || planner.must_end()
            {
                return Err(refuse("numbers in its tables", MOST_NUMBERS));
            }
        }
        for party in &mut starts {
            let (alternative, state) = (members[party.members.start], party.state);
            let unreachable = || {
                Error::at(
                    instance,
                    alternative,
                    cics_core::Error::Unreachable { alternative, state },
                )
            };
            party.node = tables[party.table].node(state).ok_or_else(unreachable)?;
        }
        let mut lookahead = Self {
            instance: instance.clone(),
            scale: Scale::new(instance),
            value: Estimate::exact(0.0),
            bound: Estimate::exact(0.0),
            planner: planner.clone(),
            most_per_play,
            work_per_trial: 0,
            matroid,
            seed,
            offers,
            tables,
            members,
            starts,
        };
        let mut play = Play::new(&lookahead);
        let first = play.choose(None).filter(|_| play.work <= DECISION_WORK);
        let too_slow = || refuse("steps for one decision", DECISION_WORK);
        let first = first.ok_or_else(too_slow)?;
        if first.action.is_none() {
            lookahead.value =
                Estimate::exact(instance.objective().signed(first.bound + first.regret));
        } else {
            lookahead.bound = lookahead.first_bound(first.bound)?;
            lookahead.appraise(most_work, draws).ok_or_else(too_slow)?;
        }
        Ok(lookahead)
    }

    /// The bound on the grid as a loss, which a decision has `found` unless it took only a few
    /// draws.
    fn first_bound(&self, found: f64) -> Result<Estimate, Error> {
        if self.matroid.is_some() {
            return Ok(Estimate::exact(found));
        }
        let objective = self.instance.objective();
        let losses = self
            .starts
            .iter()
            .filter_map(|party| rivals::surrogates(self, party)?.into_iter().next());
        let surrogates: Vec<_> = losses
            .map(|own| Surrogate::from_losses(objective, own))
            .collect();
        let bound = self
            .instance
            .constraint()
            .expected_best(&Vec::from_iter(&surrogates), Sampling::seeded(self.seed))?;
        Ok(bound.estimate.scaled(objective.signed(1.0)))
    }

    /// The first bound plus the regrets along a play has the mean of the play's loss, on any grid,
    /// and far less variance. Plays are added until the regret is known well enough.
    pub(crate) fn appraise(&mut self, most_work: usize, seed: u64) -> Option<()> {
        let bound = self.bound;
        let (mut regrets, mut plays, mut work, mut largest) = (Moments::default(), 0, 0, 0.0_f64);
        let (mut loss, mut wave) = (bound, FEWEST_TRIALS);
        while wave > 0 {
            let played = (plays..plays + wave).into_par_iter().map_init(
                || Play::new(self),
                |play, number| self.regret(play, Random::new(seed, number as u64)),
            );
            for (regret, cost, steps) in played.collect::<Option<Vec<_>>>()? {
                regrets.push(regret);
                (work, largest) = (work + steps, largest.max(regret.abs()).max(cost));
            }
            plays += wave;
            // A regret like the largest may be too rare to have been seen.
            let (regret, unseen) = (
                regrets.estimate(),
                largest.max(self.scale.noise(bound.value)) / plays as f64,
            );
            loss = Estimate::new(
                bound.value + regret.value,
                regret.stderr.hypot(unseen).hypot(bound.stderr),
            );
            let wanted = self
                .scale
                .slack(PRECISION[1], bound.value)
                .max(PRECISION[0] * regret.value)
                .hypot(bound.stderr);
            let affordable = (most_work / (1 + work / plays))
                .min(MOST_PLAYS)
                .saturating_sub(plays);
            wave = if plays >= PLAYS_PER_WAVE && loss.stderr <= wanted {
                0
            } else {
                affordable.min(PLAYS_PER_WAVE)
            };
        }
        (self.value, self.work_per_trial) = (
            loss.scaled(self.instance.objective().signed(1.0)),
            work / plays,
        );
        Some(())
    }

    /// The sum of the regrets of one play, its greatest cost, and its work.
    fn regret(&self, play: &mut Play<'_>, mut random: Random) -> Option<(f64, f64, usize)> {
        play.restart();
        let (mut total, mut costliest) = (0.0, 0.0_f64);
        loop {
            let choice = play
                .choose(Some(&mut random))
                .filter(|_| play.work <= self.most_per_play && !self.planner.must_end())?;
            total += choice.regret;
            let Some((position, action, cost)) = choice.action else {
                return Some((total, costliest, play.work));
            };
            let party = &play.parties[position];
            let state = draw_from(
                self.tables[party.table].outcomes(party.node, action),
                random.uniform(),
            )?;
            costliest = costliest.max(cost);
            play.advance(position, state)?;
        }
    }
}

impl Adaptive for ArmLookahead {
    fn player(&self) -> Player<'_> {
        Player(Kind::Other(Box::new(ArmPlayer::new(self))))
    }

    fn work_per_trial(&self) -> usize {
        self.work_per_trial
    }
}
