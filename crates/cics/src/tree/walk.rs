//! Plays of a policy: all of them with their chances, or a sample that is spread evenly over them.

use std::ops::Range;

use cics_core::{Action, Estimate, Feasibility, Policy, Process, Random, State, Step, tolerance};
use cics_plan::{Plan, Player};
use cics_problems::{Instance, Outcome};
use rustc_hash::FxHashMap;

use super::outcomes::{Outcomes, Sequel};
use crate::limits::tree::{CLONING_WORK, FEWEST_PLAYS, LEAST_RARE_EFFORT, LISTED_PER_SAMPLED};
use crate::{Error, Options};

/// A point of a play that is shallow enough to be drawn.
pub(super) struct Visit<'a> {
    pub(super) parent: Option<usize>,
    /// What the step before it showed, if there was anything to see.
    pub(super) seen: Option<Outcome<'a>>,
    pub(super) step: Step,
    /// That of the step's alternative.
    pub(super) state: State,
    /// The value of what the step accepts, or 0.
    pub(super) accepted: f64,
    pub(super) so_far: Course,
    /// The endings that follow from it.
    pub(super) endings: Range<usize>,
}

/// How a play has gone up to some point.
#[derive(Clone, Copy)]
pub(super) struct Course {
    /// The chance that it stands for.
    pub(super) weight: f64,
    pub(super) loss: f64,
    /// How many of its outcomes were sampled.
    pub(super) draws: usize,
}

#[derive(Default)]
pub(super) struct Plays<'a> {
    pub(super) visits: Vec<Visit<'a>>,
    pub(super) endings: Vec<Course>,
}

impl Plays<'_> {
    pub(super) fn is_sampled(&self) -> bool {
        self.endings.iter().any(|own| own.draws > 0)
    }

    pub(super) fn mean_loss(&self) -> f64 {
        self.endings.iter().map(|own| own.weight * own.loss).sum()
    }

    /// How far sampled plays are from the value of `plan`, if their errors do not explain that.
    pub(super) fn miss(&self, plan: &Plan<'_>) -> Option<f64> {
        let (Estimate { value, stderr, .. }, mean) = (plan.value(), self.mean_loss());
        let sampled = self.endings.iter().filter(|own| own.draws > 0);
        let stderr = sampled
            .map(|own| own.weight * (own.loss - mean))
            .fold(stderr, f64::hypot);
        let miss = (plan.instance().objective().signed(value) - mean).abs();
        let explained = tolerance::STANDARD_ERRORS * stderr + tolerance::AGREEMENT * value.abs();
        (self.is_sampled() && miss > explained).then_some(miss)
    }
}

#[derive(Clone)]
struct Play<'a, 'p> {
    player: Player<'p>,
    coins: Random,
    level: f64,
    states: FxHashMap<usize, State>,
    selected: Vec<usize>,
    course: Course,
    /// Whether it has met a rare outcome on purpose, and so looks for no other.
    is_detour: bool,
    steps: usize,
    last_visit: Option<usize>,
    seen: Option<Outcome<'a>>,
}

/// A play that waits at an action, with the outcomes that are still to be followed.
struct Fork<'a, 'p> {
    play: Play<'a, 'p>,
    taken: (usize, State, Action),
    is_revealing: bool,
    sequels: Vec<Sequel<'a>>,
    detour: Option<Sequel<'a>>,
}

struct Walk<'a> {
    instance: &'a Instance,
    depth: usize,
    /// A play of this weight or less follows one outcome. At 0, all are followed.
    grain: f64,
    /// Whether rare outcomes are drawn on purpose, which takes more plays.
    seeks_rare: bool,
    random: Random,
    checker: cics_matroid::Checker,
    outcomes: FxHashMap<(usize, State, Action), Outcomes<'a>>,
    plays: Plays<'a>,
}

/// Plays to the end, with a visit for each of the first `depth` steps and for the one after.
pub(super) fn plays<'a>(
    plan: &'a Plan<'_>,
    depth: usize,
    options: &Options,
) -> Result<Plays<'a>, Error> {
    let instance = plan.instance();
    let affordable = (CLONING_WORK / instance.models().len() as u64)
        .min(plan.usual_trials() / LISTED_PER_SAMPLED as u64);
    let count = affordable.max(FEWEST_PLAYS) as usize;
    let walk = |grain: f64, seeks_rare: bool, most: usize| {
        let mut walk = Walk {
            instance,
            depth,
            grain,
            seeks_rare,
            random: Random::new(options.seed(), u64::MAX),
            checker: instance.constraint().checker(),
            outcomes: FxHashMap::default(),
            plays: Plays::default(),
        };
        let is_done = plan.with_players(|players| {
            for (level, weight, mut player) in players {
                let mut coins = plan.coins();
                player.restart(&mut coins);
                let play = Play {
                    player,
                    coins,
                    level,
                    states: FxHashMap::default(),
                    selected: Vec::new(),
                    course: Course {
                        weight,
                        loss: 0.0,
                        draws: 0,
                    },
                    is_detour: false,
                    steps: 0,
                    last_visit: None,
                    seen: None,
                };
                if !walk.follow(play, most, options)? {
                    return Ok(false);
                }
            }
            Ok::<_, Error>(true)
        })??;
        Ok::<_, Error>(is_done.then_some(walk.plays))
    };
    if let Some(listed) = walk(0.0, false, LISTED_PER_SAMPLED * count)? {
        return Ok(listed);
    }
    let sample = |seeks_rare| {
        walk(1.0 / count as f64, seeks_rare, usize::MAX).map(Option::unwrap_or_default)
    };
    let plain = sample(false)?;
    if plain.miss(plan).is_some() {
        sample(true)
    } else {
        Ok(plain)
    }
}

impl<'a> Walk<'a> {
    /// Follows `play` to all its ends, depth first. It gives up if there are over `most` in all.
    fn follow(
        &mut self,
        play: Play<'a, '_>,
        most: usize,
        options: &Options,
    ) -> Result<bool, Error> {
        let mut forks = Vec::from_iter(self.advance(play)?);
        while let Some(mut fork) = forks.pop() {
            options.check_interrupt()?;
            // Each waiting fork holds a player, so a long play would fill the memory.
            if self.plays.endings.len().saturating_add(forks.len().pow(2)) > most {
                return Ok(false);
            }
            let detour = fork.detour.take();
            let Some((outcome, next, share)) = detour.or_else(|| fork.sequels.pop()) else {
                continue;
            };
            let (taken, is_revealing) = (fork.taken, fork.is_revealing);
            let mut play = if fork.sequels.is_empty() {
                fork.play
            } else {
                let play = fork.play.clone();
                forks.push(fork);
                play
            };
            play.course.weight *= share;
            play.is_detour |= detour.is_some();
            play.seen = is_revealing.then_some(match outcome {
                Outcome::Value(value) => Outcome::Value(value + play.level),
                named => named,
            });
            self.observe(&mut play, taken, next);
            forks.extend(self.advance(play)?);
        }
        Ok(true)
    }

    fn observe(
        &self,
        play: &mut Play<'a, '_>,
        (alternative, state, action): (usize, State, Action),
        next: State,
    ) {
        play.course.loss += self.instance.models()[alternative].paid(state, action, next);
        play.states.insert(alternative, next);
        play.player.observe_drawn(next);
    }

    /// Plays on until there are outcomes to choose among, or to the end.
    fn advance<'p>(&mut self, mut play: Play<'a, 'p>) -> Result<Option<Fork<'a, 'p>>, Error> {
        loop {
            let step = play.player.step(&mut play.coins);
            let Some((alternative, made)) = step.parts() else {
                self.visit(&mut play, step, State(0), 0.0);
                return self.end(&play).map(|()| None);
            };
            let model = &self.instance.models()[alternative];
            let moved = play.states.get(&alternative).copied();
            let state = moved.unwrap_or_else(|| model.start());
            let Some(action) = made.action() else {
                // A value that the history has seen includes the level already.
                let value = model.accept_value(state).unwrap_or_default()
                    + moved.map_or(0.0, |_| play.level);
                self.visit(&mut play, step, state, value);
                play.course.loss += self.instance.objective().signed(value);
                play.selected.push(alternative);
                continue;
            };
            self.visit(&mut play, step, state, 0.0);
            let taken = (alternative, state, action);
            let may_branch =
                play.course.weight > self.grain || (self.seeks_rare && !play.is_detour);
            if play.steps <= self.depth || may_branch {
                return Ok(Some(self.fork(play, taken)));
            }
            let next = model.sample(state, action, &mut self.random);
            play.course.draws += 1;
            self.observe(&mut play, taken, next);
        }
    }

    fn fork<'p>(&mut self, mut play: Play<'a, 'p>, taken: (usize, State, Action)) -> Fork<'a, 'p> {
        let model = &self.instance.models()[taken.0];
        let listed = || Outcomes::new(model.named_outcomes(taken.1, taken.2), self.seeks_rare);
        let outcomes = self.outcomes.entry(taken).or_insert_with(listed);
        let count = (play.course.weight / self.grain).ceil().max(1.0);
        // Past the depth, following each unlikely outcome of a long play would have no end.
        let follows_all = match play.steps <= self.depth {
            true => outcomes.all.len() as f64 <= count,
            false => outcomes.least_chance * count >= 1.0,
        };
        let (sequels, detour) = if follows_all || self.grain == 0.0 {
            (outcomes.all.clone(), None)
        } else {
            play.course.draws += 1;
            // Falling off so, a long play makes only a few detours.
            let effort = (1.0 / play.course.draws as f64).max(LEAST_RARE_EFFORT);
            let detour = (!play.is_detour)
                .then(|| outcomes.rare(effort, &mut self.random))
                .flatten();
            let share = 1.0 - detour.map_or(0.0, |own| own.2);
            (
                outcomes.draws(count as usize, share, &mut self.random),
                detour,
            )
        };
        let is_revealing = outcomes.all.len() > 1 || self.instance.shared_level().is_some();
        Fork {
            play,
            taken,
            is_revealing,
            sequels,
            detour,
        }
    }

    fn visit(&mut self, play: &mut Play<'a, '_>, step: Step, state: State, accepted: f64) {
        if play.steps <= self.depth {
            let first = self.plays.endings.len();
            self.plays.visits.push(Visit {
                parent: play.last_visit.replace(self.plays.visits.len()),
                seen: play.seen.take(),
                step,
                state,
                accepted,
                so_far: play.course,
                endings: first..first,
            });
        }
        play.steps += 1;
    }

    fn end(&mut self, play: &Play<'a, '_>) -> Result<(), Error> {
        if let Some(error) = play.player.error() {
            return Err(Error::new(error));
        }
        self.checker.clear();
        let is_allowed = play.selected.iter().all(|&own| self.checker.admit(own));
        let set_cost = self.checker.set_cost().filter(|_| is_allowed);
        let set_cost = set_cost.ok_or_else(|| {
            Error::new("the policy ends with a selection that the constraint does not allow")
        })?;
        self.plays.endings.push(Course {
            loss: play.course.loss + set_cost,
            ..play.course
        });
        let mut visit = play.last_visit;
        while let Some(own) = visit.map(|own| &mut self.plays.visits[own]) {
            own.endings.end = self.plays.endings.len();
            visit = own.parent;
        }
        Ok(())
    }
}
