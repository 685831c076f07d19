//! A user's own frugal algorithm or constraint.

use cics_core::Objective::{Maximize, Minimize};
use cics_core::{Distribution, Step};
use cics_matroid::{Constraint, Frugal, Greedy, Independence, Laminar, Oracle};
use cics_plan::{Error, Limits, Method, exact, solve};
use cics_problems::{Model, Pandora};
use cics_sim::Trials;
use cics_testkit::{Dice, OBJECTIVES, assert_close, instance};

use crate::{MIXED, assert_all_are_right, numbered, read};

/// Takes `left` alternatives by their price plus a handicap, which makes it far from optimal.
#[derive(Clone)]
struct Biased {
    handicaps: Vec<f64>,
    count: usize,
    left: usize,
}

impl Biased {
    fn new(handicaps: Vec<f64>, count: usize) -> Self {
        Self {
            handicaps,
            count,
            left: count,
        }
    }
}

impl Frugal for Biased {
    fn restart(&mut self) {
        self.left = self.count;
    }

    fn score(&mut self, alternative: usize, price: f64) -> Option<f64> {
        (self.left > 0).then(|| price + self.handicaps[alternative])
    }

    fn take(&mut self, _: usize, _: f64) {
        self.left -= 1;
    }
}

fn models(seed: u64) -> Vec<Model> {
    let kinds: &[_] = if seed.is_multiple_of(3) {
        &["pandora", "chain"]
    } else {
        &MIXED
    };
    read(&instance(seed, Minimize, kinds, "single", 4, 3))
        .models()
        .to_vec()
}

#[test]
fn every_policy_is_right_under_an_own_frugal_algorithm() {
    for (objective, seed) in OBJECTIVES.into_iter().cycle().zip(0..24) {
        let mut dice = Dice::new(seed);
        let biased = Biased::new((0..4).map(|_| dice.decimal(0.0..60.0)).collect(), 2);
        let constraint = Constraint::laminar(objective, Laminar::uniform(4, 2));
        let instance = numbered(models(seed), constraint.with_frugal(biased, None).unwrap());
        let fits = |set: &[usize]| set.len() == 2 || (objective == Maximize && set.len() < 2);
        assert_all_are_right(&instance, |set| fits(set).then_some(0.0));
    }
}

fn knapsack(sizes: [usize; 4], capacity: usize) -> impl Fn(&[usize]) -> bool + Clone {
    move |set| set.iter().map(|&i| sizes[i]).sum::<usize>() <= capacity
}

#[test]
fn every_policy_is_right_under_an_own_constraint() {
    for seed in 0..24 {
        let mut dice = Dice::new(seed);
        let fits = knapsack([0; 4].map(|_| dice.whole(1..5)), 5);
        let greedy = Greedy::new(Maximize, Unranked(Oracle::new(4, fits.clone())));
        let constraint = Constraint::custom(Maximize, 4, greedy.clone(), greedy, None).unwrap();
        assert_all_are_right(&numbered(models(seed), constraint), |set| {
            fits(set).then_some(0.0)
        });
    }
}

/// Sets that are not a matroid's, so that greedy must not stop at the size of the first full one.
#[derive(Clone)]
struct Unranked<I>(I);

impl<I: Independence> Independence for Unranked<I> {
    fn size(&self) -> usize {
        self.0.size()
    }

    fn clear(&mut self) {
        self.0.clear();
    }

    fn can_add(&mut self, element: usize) -> bool {
        self.0.can_add(element)
    }

    fn add(&mut self, element: usize) {
        self.0.add(element);
    }

    fn rank(&self) -> usize {
        self.size()
    }
}

#[test]
fn what_is_not_a_matroid_is_never_certified() {
    let constraint = Constraint::matroid(Maximize, Oracle::new(4, knapsack([2, 1, 1, 2], 2)));
    let named = [("a", 10.0), ("b", 9.0), ("c", 9.0), ("d", 1.0)]
        .map(|(name, value)| (name.into(), Model::Fixed(value)));
    let refusal = match cics_problems::Instance::new(named, constraint) {
        Ok(instance) => exact(&instance, Limits::default()).unwrap_err(),
        Err(cause) => cause.into(),
    };
    assert!(
        matches!(
            refusal,
            Error::Constraint(cics_matroid::Error::NotAMatroid { .. })
        ),
        "{refusal}"
    );
}

#[test]
fn the_search_plays_the_policy_whose_value_it_states() {
    // The sure 1 is best, and the frugal algorithm shuns it. Its own value has to be sampled.
    let value = Distribution::new([(5.0, 0.5), (9.0, 0.5)]).unwrap();
    let mut models = vec![Model::Pandora(Pandora::new(1.0, value).unwrap()); 30];
    let mut handicaps = vec![0.0; 30];
    (models[7], handicaps[7]) = (Model::Fixed(1.0), 100.0);
    let constraint = Constraint::laminar(Minimize, Laminar::uniform(30, 1));
    let instance = numbered(
        models,
        constraint
            .with_frugal(Biased::new(handicaps, 1), None)
            .unwrap(),
    );
    let plan = solve(&instance, Method::Tuned, 1).unwrap();
    assert!(!plan.value().is_exact() && !plan.is_optimal());
    let found = exact(&instance, Limits::default()).unwrap();
    assert_eq!(
        (found.value(), found.first_step().unwrap()),
        (1.0, Step::Accept(7))
    );
    assert_close(found.simulate(Trials::new(100, 1)).unwrap().mean.value, 1.0);
}
