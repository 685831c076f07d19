//! What the optimistic policy loses beyond the bound of its chains, on common draws.
//!
//! Every alternative's whole path is drawn first, and its surrogate is the worst index on it. What
//! a play has paid for an alternative is, on average, that surrogate less the worst index that is
//! still ahead (Lemma 3.3). Counted so, a play differs little from the best selection at the same
//! surrogates, and the difference has little noise.

use cics_core::{Estimate, Moments, Objective, Process, Random};
use cics_matroid::{Error, Optimizer};
use rayon::prelude::*;

use super::course::Standing;
use super::play::Play;
use super::{Courses, Optimistic};
use crate::Planner;
use crate::limits::best::{FEWEST_PLAYS, MOST_PLAYS};

/// One thread's equipment.
struct Trial<'a> {
    start: &'a Play,
    play: Play,
    optimizer: Optimizer,
    /// All the paths, one after another.
    paths: Vec<Standing>,
    /// For each alternative: where its path begins, where the play has got to, and where it ends.
    places: Vec<[usize; 3]>,
}

fn worst_index(path: &[Standing]) -> f64 {
    path.iter().map(|own| own.index).fold(f64::MIN, f64::max)
}

impl<'a> Trial<'a> {
    fn new(start: &'a Play) -> Self {
        Self {
            start,
            play: start.clone(),
            optimizer: start.courses.optimizer.clone(),
            paths: Vec::new(),
            places: Vec::new(),
        }
    }

    fn draw(&mut self, random: &mut Random) {
        let Courses {
            instance, courses, ..
        } = &*self.start.courses;
        self.paths.clear();
        self.places.clear();
        for (course, model) in courses.iter().zip(instance.models()) {
            let first = self.paths.len();
            let path = std::iter::successors(Some(course.standing(model, model.start())), |own| {
                Some(course.standing(model, model.sample(own.state, own.action?.0, random)))
            });
            self.paths.extend(path);
            self.places.push([first, first, self.paths.len()]);
        }
    }

    /// The regret of one play and its work, unless that passes `most_work`.
    fn run(&mut self, mut random: Random, most_work: usize) -> Result<Option<(f64, usize)>, Error> {
        self.draw(&mut random);
        let before = self.play.optimizer.work() + self.optimizer.work();
        let mut work = 50 * self.paths.len();
        self.play.reset_to(self.start);
        while let Some((member, _)) = self.play.next()? {
            self.places[member][1] += 1;
            self.play
                .advance(member, self.paths[self.places[member][1]]);
            work += 4 * self.play.members.len();
            if work + self.play.optimizer.work() + self.optimizer.work() - before > most_work {
                return Ok(None);
            }
        }
        let Courses {
            instance, courses, ..
        } = &*self.start.courses;
        let (mut loss, mut surrogates) = (0.0, Vec::with_capacity(courses.len()));
        for (course, &[first, reached, end]) in courses.iter().zip(&self.places) {
            surrogates.push(worst_index(&self.paths[first..end]));
            let costs = self.paths[first..reached]
                .iter()
                .filter_map(|own| Some(own.action?.1));
            loss += match course.is_rounded {
                true => costs.sum(),
                false => {
                    worst_index(&self.paths[first..end]) - worst_index(&self.paths[reached..end])
                }
            };
        }
        let members = &self.play.members;
        loss += members
            .iter()
            .map(|&own| self.paths[self.places[own][1]].index)
            .sum::<f64>();
        loss += instance
            .constraint()
            .set_cost(members)
            .ok_or(Error::NoSelection)?;
        self.optimizer.restart();
        let best = self
            .optimizer
            .best(&surrogates)?
            .ok_or(Error::NoSelection)?;
        work += self.play.optimizer.work() + self.optimizer.work() - before;
        Ok(Some((loss - best.least_loss, work)))
    }
}

impl Courses {
    /// The greatest first cost of an alternative that could ever be selected.
    fn dearest(&self) -> Result<f64, Error> {
        let (constraint, surrogates) = (self.instance.constraint(), self.surrogates());
        let mut ceiling = 0.0;
        if constraint.exactly() || constraint.objective() == Objective::Minimize {
            let worst: Vec<_> = surrogates.iter().map(|own| own.losses().max()).collect();
            let gains: f64 = surrogates
                .iter()
                .map(|own| own.losses().min().min(0.0))
                .sum();
            ceiling = self
                .optimizer
                .clone()
                .best(&worst)?
                .map_or(f64::MAX, |own| own.loss - gains);
        }
        let pairs = self.courses.iter().zip(self.instance.models());
        let starts = pairs.map(|(course, model)| course.standing(model, model.start()));
        let costs = starts
            .filter(|own| own.index <= ceiling)
            .filter_map(|own| own.action);
        Ok(costs.map(|own| own.1).fold(0.0, f64::max))
    }
}

impl Optimistic {
    /// The mean regret of as many plays as `work` pays for. Calls with one `seed` have the same
    /// draws. `None` if that is too few, or the work must end.
    pub(crate) fn regret(
        &mut self,
        work: usize,
        seed: u64,
        planner: &Planner,
    ) -> Result<Option<Estimate>, Error> {
        let (mut regrets, mut plays, mut spent, mut largest) = (Moments::default(), 0, 0, 0.0_f64);
        // One play shows whether the rest can be afforded.
        let mut wave = 1;
        while wave > 0 {
            let most_work = if plays == 0 {
                work / FEWEST_PLAYS
            } else {
                work
            };
            let run = |trial: &mut Trial<'_>, number: usize| match planner.must_end() {
                true => Ok(None),
                false => trial.run(Random::new(seed, number as u64), most_work),
            };
            let numbers = (plays..plays + wave).into_par_iter();
            let found: Vec<_> = numbers.map_init(|| Trial::new(&self.start), run).collect();
            for own in found {
                let Some((regret, work)) = own? else {
                    return Ok(None);
                };
                regrets.push(regret);
                (spent, largest) = (spent + work, largest.max(regret.abs()));
            }
            plays += wave;
            self.work_per_trial = 1 + spent / plays;
            let affordable = (work / self.work_per_trial).min(planner.allowing(MOST_PLAYS));
            wave = affordable
                .max(FEWEST_PLAYS)
                .saturating_sub(plays)
                .min(8 * plays);
        }
        // A regret like the largest, or a wasted look at the dearest, may be too rare to be seen.
        let unseen = largest.max(self.start.courses.dearest()?) / plays as f64;
        let regret = regrets.estimate();
        Ok(Some(Estimate::new(
            regret.value,
            regret.stderr.hypot(unseen),
        )))
    }
}
