//! A user's own matroid, frugal algorithm or constraint.

use cics_core::Objective::{Maximize, Minimize};
use cics_core::{Distribution, Estimate, Feasibility};
use cics_matroid::{
    Constraint, Error, Frugal, Greedy, Independence, Laminar, Oracle, Sampling, run_frugal,
};
use cics_testkit::{Dice, assert_at_most, assert_close, expected_over, subsets};

use crate::common::{
    around_zero, best_by_listing, beyond_matroids, expected_best, random_laminar, surrogates,
};

fn expected_frugal(constraint: &Constraint, losses: &[Distribution]) -> Result<Estimate, Error> {
    let surrogates = surrogates(constraint, losses);
    constraint.expected_frugal(&Vec::from_iter(&surrogates), Sampling::default())
}

fn sure(losses: &[f64]) -> Vec<Distribution> {
    losses
        .iter()
        .map(|&loss| Distribution::sure(loss).unwrap())
        .collect()
}

fn knapsack(weights: Vec<usize>, room: usize) -> impl Independence + 'static {
    Oracle::new(weights.len(), move |set: &[usize]| {
        set.iter().map(|&i| weights[i]).sum::<usize>() <= room
    })
}

#[test]
fn what_is_not_a_matroid_gives_no_number() {
    let false_matroid = Constraint::matroid(Maximize, knapsack(vec![2, 1, 1], 2));
    let error = false_matroid.check().unwrap_err();
    assert!(matches!(error, Error::NotAMatroid(_)) && !false_matroid.is_matroid());
    assert_eq!(false_matroid.frugal_factor(), 0.0);
    assert_eq!(
        expected_frugal(&false_matroid, &sure(&[-10.0, -9.0, -9.0])).unwrap_err(),
        error
    );
    assert_eq!(false_matroid.best_selection(&[0.0; 3]).unwrap_err(), error);
    assert_eq!(false_matroid.after_accepting(&[]).unwrap_err(), error);
    assert_eq!(
        false_matroid.selector().check_fit(Maximize, 3).unwrap_err(),
        error
    );
    assert_eq!(false_matroid.with_exactly(true).unwrap_err(), error);
}

#[test]
fn spot_checks_tell_large_matroids_from_other_families() {
    for size in [17, 100, 3000] {
        let mut dice = Dice::new(size as u64);
        let weights = (0..size).map(|_| dice.whole(1..4)).collect();
        assert!(
            Constraint::matroid(Maximize, knapsack(weights, 7))
                .check()
                .is_err()
        );
        let no_neighbours = |set: &[usize]| {
            set.len() < 9 && set.iter().all(|a| set.iter().all(|b| (a + 1) % 6 != b % 6))
        };
        assert!(
            Constraint::matroid(Maximize, Oracle::new(size, no_neighbours))
                .check()
                .is_err()
        );
        let is_basis = |set: &[usize]| set.len() == 2;
        assert!(
            Constraint::matroid(Minimize, Oracle::new(size, is_basis))
                .check()
                .is_err()
        );

        let two_of_each =
            |set: &[usize]| (0..3).all(|kind| set.iter().filter(|&i| i % 3 == kind).count() <= 2);
        let partition = Constraint::matroid(Minimize, Oracle::new(size, two_of_each));
        assert!(partition.is_matroid() && partition.assumption().unwrap().contains("matroid"));
    }
    assert_eq!(
        Constraint::matroid(Minimize, knapsack(vec![1; 16], 2)).assumption(),
        None
    );
    assert_eq!(
        Constraint::matroid(Minimize, Laminar::uniform(99, 2)).assumption(),
        None
    );
}

#[derive(Clone)]
struct WrongRank(Laminar);

impl Independence for WrongRank {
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
        1
    }
}

#[test]
fn a_wrong_rank_is_found() {
    for size in [4, 40] {
        let error = Constraint::matroid(Minimize, WrongRank(Laminar::uniform(size, 2)))
            .check()
            .unwrap_err();
        assert!(error.to_string().contains("rank is given as 1"), "{error}");
    }
}

/// Each built-in constraint, restated as a custom one, gives the same answers.
#[test]
fn a_custom_constraint_is_searched_exactly() {
    for seed in 0..40 {
        let mut dice = Dice::new(seed);
        let matroid = Constraint::laminar(Minimize, random_laminar(&mut dice));
        for known in beyond_matroids(&mut dice, 6).into_iter().chain([matroid]) {
            let (objective, factor) = (known.objective(), Some(known.frugal_factor()));
            let custom =
                Constraint::custom(objective, 6, known.checker(), known.selector(), factor)
                    .unwrap();
            let losses: Vec<_> = (0..6).map(|_| around_zero(&mut dice)).collect();
            let listed = expected_over(&Vec::from_iter(&losses), |prices| {
                best_by_listing(&known, prices)
            });
            assert_close(
                objective.signed(expected_best(&custom, &losses).value),
                listed,
            );
            assert_close(
                expected_frugal(&custom, &losses).unwrap().value,
                expected_frugal(&known, &losses).unwrap().value,
            );

            let rests = [&custom, &known].map(|constraint| constraint.after_accepting(&[5]));
            let [Ok(custom), Ok(known)] = rests else {
                assert!(rests.iter().all(Result::is_err));
                continue;
            };
            assert!(subsets(5).all(|set| custom.set_cost(&set) == known.set_cost(&set)));
            let prices: Vec<_> = (0..6)
                .map(|_| objective.signed(dice.decimal(1.0..40.0)))
                .collect();
            assert_eq!(
                run_frugal(custom.selector(), &prices),
                run_frugal(known.selector(), &prices)
            );
        }
    }
}

#[test]
fn a_large_custom_constraint_has_a_valid_bound() {
    const SIZE: usize = 600;
    for seed in 0..20 {
        let mut dice = Dice::new(seed);
        let objective = cics_testkit::OBJECTIVES[seed as usize % 2];
        let known = Constraint::laminar(objective, Laminar::uniform(SIZE, 20));
        let least = if seed % 4 < 2 { 1.0 } else { -9.0 };
        let prices: Vec<_> = (0..SIZE)
            .map(|_| objective.signed(dice.decimal(least..40.0)))
            .collect();
        let best = known.best_selection(&prices).unwrap().unwrap().loss;
        let [with_factor, without] = [Some(1.0), None].map(|factor| {
            let custom =
                Constraint::custom(objective, SIZE, known.checker(), known.selector(), factor)
                    .unwrap();
            assert!(custom.is_relaxed() && custom.assumption().is_some() == factor.is_some());
            custom.best_selection(&prices).unwrap().unwrap().least_loss
        });
        assert!(without < best);
        assert_at_most(with_factor, best);
        if least > 0.0 {
            assert_close(with_factor, best);
        }
    }
}

#[test]
fn a_custom_constraint_is_searched_past_twenty_alternatives() {
    for (seed, objective) in (0..6).zip(cics_testkit::OBJECTIVES.into_iter().cycle()) {
        let mut dice = Dice::new(seed);
        let known = Constraint::laminar(objective, Laminar::uniform(30, 4));
        let prices: Vec<_> = (0..30).map(|_| dice.decimal(-9.0..40.0)).collect();
        let best = known.best_selection(&prices).unwrap().unwrap().loss;
        let custom = Constraint::custom(objective, 30, known.checker(), known.selector(), None);
        let found = custom.unwrap().best_selection(&prices).unwrap().unwrap();
        assert_close(found.least_loss, best);
    }
}

#[test]
fn another_frugal_algorithm_leaves_the_bound_alone() {
    let mut dice = Dice::new(1);
    let losses: Vec<_> = (0..24)
        .map(|_| dice.distribution(3).signed(Maximize).into_owned())
        .collect();
    let only_one = Greedy::new(Maximize, Laminar::uniform(24, 1));
    let three = Constraint::laminar(Maximize, Laminar::uniform(24, 3));
    let matching = Constraint::matching((0..24).map(|edge| (edge, edge + 1)));
    let one = expected_best(
        &Constraint::laminar(Maximize, Laminar::uniform(24, 1)),
        &losses,
    )
    .value;
    for known in [three, matching] {
        let own = known.clone().with_frugal(only_one.clone(), None).unwrap();
        assert!(
            !own.is_matroid()
                && own.as_laminar().is_none()
                && own.is_relaxed() == known.is_relaxed()
        );
        assert_eq!((own.frugal_factor(), own.assumption()), (0.0, None));
        let surrogates = surrogates(&own, &losses);
        let (surrogates, sampling) = (
            Vec::from_iter(&surrogates),
            Sampling::default().with_work(2_000_000),
        );
        assert_eq!(
            own.expected_best(&surrogates, sampling),
            known.expected_best(&surrogates, sampling)
        );
        let value = own.expected_frugal(&surrogates, sampling).unwrap();
        assert!((value.value - one).abs() < 4.0 * value.stderr);
        assert_eq!(
            run_frugal(own.after_accepting(&[0]).unwrap().selector(), &[-1.0; 24]),
            [0; 0]
        );
    }
}

#[test]
fn a_false_factor_is_an_error() {
    let greedy = Greedy::new(Maximize, knapsack(vec![2, 1, 1], 2));
    let with = |objective, factor| {
        Constraint::custom(objective, 3, greedy.clone(), greedy.clone(), Some(factor))
    };
    for (objective, factor) in [
        (Maximize, 1.5),
        (Maximize, -0.1),
        (Minimize, 0.9),
        (Minimize, f64::NAN),
    ] {
        assert!(matches!(with(objective, factor), Err(Error::Factor(_))));
    }
    let losses = sure(&[-10.0, -9.0, -9.0]);
    assert_eq!(
        expected_frugal(&with(Maximize, 0.5).unwrap(), &losses),
        Ok(Estimate::exact(10.0))
    );
    let refuted = Error::FactorRefuted {
        factor: 0.9,
        frugal: 10.0,
        possible: 18.0,
    };
    assert_eq!(
        expected_frugal(&with(Maximize, 0.9).unwrap(), &losses),
        Err(refuted)
    );

    // Too large to search, but what it selects at one outcome beats it at another.
    let greedy = Greedy::new(Maximize, knapsack([vec![1; 24], vec![2]].concat(), 2));
    let large = Constraint::custom(Maximize, 25, greedy.clone(), greedy, Some(0.9)).unwrap();
    let mut losses = sure(&[-9.0; 25]);
    losses[24] = Distribution::new([(-10.0, 0.5), (0.0, 0.5)]).unwrap();
    let bound = large.expected_best(
        &Vec::from_iter(&surrogates(&large, &losses)),
        Sampling::default(),
    );
    assert!(
        matches!(bound, Err(Error::FactorRefuted { .. })),
        "{bound:?}"
    );
}

/// Takes two alternatives by a score that is given the price and how many are taken.
#[derive(Clone)]
struct Scored(fn(f64, f64) -> f64, f64);

impl Frugal for Scored {
    fn restart(&mut self) {
        self.1 = 0.0;
    }
    fn score(&mut self, _: usize, price: f64) -> Option<f64> {
        (self.1 < 2.0).then(|| self.0(price, self.1))
    }
    fn take(&mut self, _: usize, _: f64) {
        self.1 += 1.0;
    }
}

#[test]
fn a_frugal_algorithm_that_breaks_its_rules_is_an_error() {
    let losses = vec![Distribution::new([(1.0, 0.5), (2.0, 0.5)]).unwrap(); 4];
    let value = |k, score| {
        let matroid = Constraint::laminar(Minimize, Laminar::uniform(4, k));
        expected_frugal(
            &matroid.with_frugal(Scored(score, 0.0), None).unwrap(),
            &losses,
        )
    };
    assert_eq!(value(2, |price, _| price), Ok(Estimate::exact(2.375)));
    assert_eq!(value(1, |price, _| price), Err(Error::FrugalInfeasible(1)));
    assert_eq!(value(3, |price, _| price), Err(Error::FrugalIncomplete));
    for score in [
        |price: f64, _| -price,
        |price, taken| price - taken,
        |_, _| f64::NAN,
    ] {
        assert!(matches!(value(2, score), Err(Error::ScoreFell { .. })));
    }
}

#[derive(Clone)]
struct FixedCost(Option<f64>);

impl Feasibility for FixedCost {
    fn clear(&mut self) {}
    fn admit(&mut self, _: usize) -> bool {
        true
    }
    fn set_cost(&self) -> Option<f64> {
        self.0
    }
}

#[test]
fn a_custom_constraint_that_breaks_its_rules_is_an_error() {
    let best = |cost| {
        let custom = Constraint::custom(
            Minimize,
            2,
            FixedCost(cost),
            Scored(|price, _| price, 0.0),
            None,
        );
        custom.unwrap().best_selection(&[1.0, 2.0])
    };
    assert_eq!(best(Some(3.0)).unwrap().unwrap().loss, 3.0);
    assert_eq!(best(None), Err(Error::NoSelection));
    assert_eq!(best(Some(-1.0)), Err(Error::SetCost(-1.0)));
    assert!(matches!(best(Some(f64::NAN)), Err(Error::SetCost(_))));
}
