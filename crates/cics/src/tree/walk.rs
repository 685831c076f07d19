//! Plays of a policy: all of them with their chances, or a sample that is spread evenly over them.

use std::collections::HashMap;
use std::ops::Range;

use cics_core::{Action, Feasibility, Policy, Process, Random, State, Step};
use cics_plan::{Plan, Player};
use cics_problems::{Instance, Outcome};

use crate::limits::tree::{CLONING_WORK, FEWEST_PLAYS, LISTED_PER_SAMPLED};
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

#[derive(Clone)]
struct Play<'a, 'p> {
    player: Player<'p>,
    coins: Random,
    level: f64,
    states: HashMap<usize, State>,
    selected: Vec<usize>,
    course: Course,
    steps: usize,
    last_visit: Option<usize>,
    seen: Option<Outcome<'a>>,
}

/// An outcome, the state that it leads to, and the weight of the play that follows it.
type Sequel<'a> = (Outcome<'a>, State, f64);

/// A play that waits at an action, with the outcomes that are still to be followed.
struct Fork<'a, 'p> {
    play: Play<'a, 'p>,
    taken: (usize, State, Action),
    is_revealing: bool,
    sequels: Vec<Sequel<'a>>,
}

/// The outcomes of an action, with the running sums of their chances.
type Listed<'a> = (Vec<Sequel<'a>>, Vec<f64>);

struct Walk<'a> {
    instance: &'a Instance,
    depth: usize,
    /// A play of this weight or less follows one outcome. At 0, all are followed.
    grain: f64,
    random: Random,
    checker: cics_matroid::Checker,
    outcomes: HashMap<(usize, State, Action), Listed<'a>>,
    plays: Plays<'a>,
}

/// Plays to the end, with a visit for each of the first `depth` steps and for the one after.
pub(super) fn plays<'a>(
    plan: &'a Plan<'_>,
    depth: usize,
    options: &Options,
) -> Result<Plays<'a>, Error> {
    let instance = plan.instance();
    let affordable = (CLONING_WORK / instance.models().len() as u64).min(plan.usual_trials() / 2);
    let count = affordable.max(FEWEST_PLAYS) as usize;
    let walk = |grain: f64, most: usize| {
        let mut walk = Walk {
            instance,
            depth,
            grain,
            random: Random::new(options.seed(), u64::MAX),
            checker: instance.constraint().checker(),
            outcomes: HashMap::new(),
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
                    states: HashMap::new(),
                    selected: Vec::new(),
                    course: Course {
                        weight,
                        loss: 0.0,
                        draws: 0,
                    },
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
    match walk(0.0, LISTED_PER_SAMPLED * count)? {
        Some(listed) => Ok(listed),
        None => Ok(walk(1.0 / count as f64, usize::MAX)?.unwrap_or_default()),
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
            let Some((outcome, next, weight)) = fork.sequels.pop() else {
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
            play.course.weight = weight;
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
            if play.steps <= self.depth || play.course.weight > self.grain {
                return Ok(Some(self.fork(play, taken)));
            }
            let next = model.sample(state, action, &mut self.random);
            play.course.draws += 1;
            self.observe(&mut play, taken, next);
        }
    }

    fn fork<'p>(&mut self, mut play: Play<'a, 'p>, taken: (usize, State, Action)) -> Fork<'a, 'p> {
        let model = &self.instance.models()[taken.0];
        let listed = self.outcomes.entry(taken).or_insert_with(|| {
            let outcomes = model.named_outcomes(taken.1, taken.2);
            let sums = outcomes.iter().scan(0.0, |sum, own| {
                *sum += own.2;
                Some(*sum)
            });
            let sums = sums.collect();
            (outcomes, sums)
        });
        let ((outcomes, sums), weight) = (&*listed, play.course.weight);
        let count = (weight / self.grain).ceil().max(1.0);
        let sequels = if outcomes.len() as f64 <= count || self.grain == 0.0 {
            outcomes
                .iter()
                .map(|own| (own.0, own.1, weight * own.2))
                .collect()
        } else {
            play.course.draws += 1;
            let offset = self.random.uniform();
            let drawn = (0..count as usize).map(|stratum| {
                let draw = (stratum as f64 + offset) / count;
                outcomes[sums.partition_point(|&sum| sum <= draw).min(sums.len() - 1)]
            });
            drawn.map(|own| (own.0, own.1, weight / count)).collect()
        };
        let is_revealing = outcomes.len() > 1 || self.instance.shared_level().is_some();
        Fork {
            play,
            taken,
            is_revealing,
            sequels,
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
