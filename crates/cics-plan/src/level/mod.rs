//! Boxes that share an unseen level: X_i = L + R_i.
//!
//! If L were known, the problem would be that of the R_i. So their bound, plus the mean level for
//! each one selected, is a bound.

mod given;
mod learner;
mod raised;

use cics_core::{Action, Distribution, Estimate, Moments, Process, Random, Surrogate};
use cics_matroid::{Bound, Sampling, run_frugal};
use cics_problems::{Instance, SharedLevel};
use cics_sim::{Report, Trials};
use learner::{Learner, LevelPlayer, Next};
use raised::Raised;
use rayon::prelude::*;

use crate::adaptive::Adaptive;
use crate::committed::affordable_trials;
use crate::limits::{LEVEL_KNOTS, LEVEL_LISTING_WORK, LEVEL_SAMPLING_WORK};
use crate::rare::Unseen;
use crate::{Error, Plan, Player};

const OPEN: Action = Action(0);

pub(crate) struct Levelled {
    instance: Instance,
    level: SharedLevel,
    /// The closed boxes' indices as losses, with the boxes; best first.
    closed: Vec<(f64, usize)>,
    /// The same for the values that the history has seen.
    in_hand: Vec<(f64, usize)>,
    /// How many are still to be selected.
    rank: usize,
}

impl Levelled {
    pub(crate) fn new(instance: &Instance, level: &SharedLevel, surrogates: &[Surrogate]) -> Self {
        let indices: Vec<_> = surrogates.iter().map(|own| own.losses().min()).collect();
        let accepted: rustc_hash::FxHashSet<_> = instance.accepted().iter().collect();
        let mut order: Vec<_> = indices
            .iter()
            .copied()
            .zip(0..)
            .filter(|own| !accepted.contains(&own.1))
            .collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        let is_closed = |own: &(f64, usize)| {
            instance.models()[own.1].action_count(instance.models()[own.1].start()) > 0
        };
        let (closed, in_hand) = order.into_iter().partition(is_closed);
        let rank = run_frugal(instance.constraint().selector(), &indices).len();
        Self {
            instance: instance.clone(),
            level: level.clone(),
            closed,
            in_hand,
            rank,
        }
    }

    /// Whether there is nothing to learn of the level that could change a decision.
    pub(crate) fn is_known(&self) -> bool {
        self.level.distribution().atoms().len() == 1
            || self.closed.is_empty()
            || self.closed.len() + self.in_hand.len() == self.rank
    }

    /// What the mean level adds to a selection.
    fn mean_total(&self) -> f64 {
        self.rank as f64 * self.level.evidence().estimate()
    }

    /// The expected best selection if the level were known.
    ///
    /// The values in hand include the level, so with any of them it depends on the level. As a loss
    /// it is concave in it, so chords between a few knots stay on the safe side.
    pub(crate) fn bound(&self, surrogates: &[Surrogate], seed: u64) -> Result<Bound, Error> {
        let (objective, level) = (self.instance.objective(), self.level.distribution());
        let given = |level: f64, work: usize| {
            let less_level =
                |own: &(f64, usize)| Distribution::sure(own.0 - objective.signed(level));
            let lowered: Vec<_> = self
                .in_hand
                .iter()
                .map(|own| Ok(Surrogate::from_losses(objective, less_level(own)?)))
                .collect::<Result<_, Error>>()?;
            let mut all: Vec<_> = surrogates.iter().collect();
            self.in_hand
                .iter()
                .zip(&lowered)
                .for_each(|(own, lowered)| all[own.1] = lowered);
            Ok::<_, Error>(
                self.instance
                    .constraint()
                    .expected_best(&all, Sampling::seeded(seed).with_work(work))?,
            )
        };
        let most = if self.in_hand.is_empty() {
            1
        } else {
            LEVEL_KNOTS
        };
        let knots: Vec<_> = cics_core::spaced(0..level.atoms().len(), most)
            .map(|knot| level.atoms()[knot].value)
            .collect();
        let mut weights = vec![0.0; knots.len()];
        for (value, chance) in level.pairs() {
            let below = knots.partition_point(|&knot| knot <= value) - 1;
            let share = knots
                .get(below + 1)
                .map_or(0.0, |above| (value - knots[below]) / (above - knots[below]));
            weights[below] += chance * (1.0 - share);
            weights
                .get_mut(below + 1)
                .into_iter()
                .for_each(|above| *above += chance * share);
        }
        let work = Sampling::default().work / knots.len();
        let bounds = knots
            .par_iter()
            .map(|&knot| given(knot, work))
            .collect::<Result<Vec<_>, _>>()?;
        // The knots share their samples, so their errors add.
        let mixed = |part: fn(&Estimate) -> f64| {
            bounds
                .iter()
                .zip(&weights)
                .map(|(own, weight)| weight * part(&own.estimate))
                .sum::<f64>()
        };
        let mut bound = bounds[0];
        bound.estimate = Estimate::new(
            mixed(|own| own.value) + self.mean_total(),
            mixed(|own| own.stderr),
        );
        Ok(bound)
    }

    /// The loss of the best selection if each closed box had the loss `price` of its surrogate, and
    /// the level were `level`.
    fn best_loss(
        &self,
        surrogates: &[Surrogate],
        price: fn(&Distribution) -> f64,
        level: f64,
    ) -> Result<f64, Error> {
        let shift = self.instance.objective().signed(level);
        let mut prices: Vec<_> = surrogates.iter().map(|own| price(own.losses())).collect();
        self.in_hand.iter().for_each(|own| prices[own.1] -= shift);
        let best = self.instance.constraint().best_selection(&prices)?;
        Ok(best.map_or(0.0, |best| best.loss) + self.rank as f64 * shift)
    }

    /// The policy's expected result: by listing every play if there are few, and else by sampling.
    pub(crate) fn value(&self, surrogates: &[Surrogate], seed: u64) -> Result<Estimate, Error> {
        let loss = match self.listed_loss() {
            Some(loss) => Estimate::exact(loss),
            None => {
                let trials = affordable_trials(LEVEL_SAMPLING_WORK, self.work_per_trial());
                let sampled = self.sampled_loss(trials, !seed);
                let unseen = Unseen::when_adaptive(&self.instance, surrogates, trials, seed)?;
                Estimate::new(
                    sampled.value,
                    sampled.stderr.hypot(unseen.loss.max(unseen.gain)),
                )
            }
        };
        Ok(Estimate::new(
            self.instance.objective().signed(loss.value) + self.mean_total(),
            loss.stderr,
        ))
    }

    /// The loss of a selection without its level, whose mean is known and would only add noise.
    fn selected_loss(&self, learner: &Learner<'_>, selected: &[usize], level: f64) -> f64 {
        let shift = self.instance.objective().signed(level);
        selected
            .iter()
            .map(|&position| learner.in_hand[position].0 - shift)
            .sum()
    }

    fn listed_loss(&self) -> Option<f64> {
        let (mut loss, mut work) = (0.0, 0);
        for (level, chance) in self.level.distribution().pairs() {
            let mut plays = vec![(Learner::new(self, &self.level), chance)];
            while let Some((mut learner, reach)) = plays.pop() {
                match learner.next() {
                    Next::Select(selected) => {
                        loss += reach * self.selected_loss(&learner, &selected, level)
                    }
                    Next::Open(position) => {
                        let model = &self.instance.models()[self.closed[position].1];
                        let outcomes = model.named_outcomes(model.start(), OPEN);
                        work += outcomes.len() * (self.instance.models().len() + 100);
                        if work > LEVEL_LISTING_WORK {
                            return None;
                        }
                        loss += reach * model.cost(model.start(), OPEN);
                        for (_, next, chance) in outcomes {
                            let mut after = learner.clone();
                            after.see(position, model.accept_value(next)? + level);
                            plays.push((after, reach * chance));
                        }
                    }
                }
            }
        }
        Some(loss)
    }

    fn sampled_loss(&self, trials: u64, seed: u64) -> Estimate {
        let play = |learner: &mut Learner<'_>, trial: u64| {
            let (mut random, mut paid) = (Random::new(seed, trial), 0.0);
            let level = self.level.distribution().sample(random.uniform());
            learner.restart();
            loop {
                match learner.next() {
                    Next::Select(selected) => {
                        return paid + self.selected_loss(learner, &selected, level);
                    }
                    Next::Open(position) => {
                        let model = &self.instance.models()[self.closed[position].1];
                        let seen =
                            model.accept_value(model.sample(model.start(), OPEN, &mut random));
                        paid += model.cost(model.start(), OPEN);
                        learner.see(position, seen.unwrap_or_default() + level);
                    }
                }
            }
        };
        let losses: Vec<_> = (0..trials)
            .into_par_iter()
            .map_init(|| Learner::new(self, &self.level), play)
            .collect();
        let mut moments = Moments::default();
        losses.into_iter().for_each(|loss| moments.push(loss));
        moments.estimate()
    }
}

/// The least and the greatest that the optimal loss can be, from nothing sampled.
pub(crate) fn sure_losses(plan: &Plan<'_>) -> Result<(f64, f64), Error> {
    let (instance, surrogates) = (plan.instance(), plan.surrogates());
    let (bound, value, objective) = (plan.bound.estimate, plan.value(), instance.objective());
    let (mut lower, mut upper) = (objective.signed(bound.value), objective.signed(value.value));
    let Some(level) = instance.shared_level() else {
        return Ok((lower, upper));
    };
    let levelled = Levelled::new(instance, level, surrogates);
    if !bound.is_exact() {
        let best_cases = level.distribution().pairs().map(|(level, chance)| {
            Ok(chance * levelled.best_loss(surrogates, Distribution::min, level)?)
        });
        lower = best_cases.sum::<Result<_, Error>>()?;
    }
    if !value.is_exact() {
        // Selecting what is best on average, and opening only that.
        upper = levelled.best_loss(surrogates, Distribution::mean, level.evidence().estimate())?;
    }
    Ok((lower, upper))
}

impl Adaptive for Levelled {
    fn player(&self) -> Player<'_> {
        Player::other(LevelPlayer::new(Learner::new(self, &self.level), false))
    }

    fn simulate(&self, instance: &Instance, trials: Trials<'_>) -> Result<Report, Error> {
        let level = self.level.distribution();
        let boxes: Vec<_> = instance
            .models()
            .iter()
            .map(|model| Raised { model, level })
            .collect();
        let player = LevelPlayer::new(Learner::new(self, &self.level), true);
        Ok(cics_sim::simulate(
            &boxes,
            instance.objective(),
            &instance.constraint().checker(),
            &player,
            trials,
        )?)
    }

    /// One play at the mean level shows roughly how many boxes are opened. Each takes a greedy run.
    fn work_per_trial(&self) -> usize {
        let (mut learner, mut random, mut opened) =
            (Learner::new(self, &self.level), Random::new(0, 0), 0);
        while let Next::Open(position) = learner.next() {
            let model = &self.instance.models()[self.closed[position].1];
            let seen = model.accept_value(model.sample(model.start(), OPEN, &mut random));
            learner.see(
                position,
                seen.unwrap_or_default() + self.level.evidence().estimate(),
            );
            opened += 1;
        }
        20 * (opened + 2) * (opened + self.in_hand.len() + 10)
    }
}
