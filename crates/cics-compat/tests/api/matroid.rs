//! cics-matroid.

use cics_core::{
    Chain, Feasibility, Lottery, Move, Policy, Process, Random, State, Step, Surrogate,
};
use cics_matroid::{
    Bound, Checker, Coins, Constraint, Error, Frugal, FrugalPolicy, Graphic, Greedy, Independence,
    IndependentCoins, Laminar, Linear, Oracle, Sampling, Selection, Sweep, Transversal,
    check_axioms, run_frugal,
};

use crate::{MAX, MIN, OPEN, Quote, coin, first_move, near, optional_quote, quote_chain};

/// Any two of three, with only the required methods and bounds.
#[derive(Clone)]
struct TwoOfThree(usize);

impl Independence for TwoOfThree {
    fn size(&self) -> usize {
        3
    }
    fn clear(&mut self) {
        self.0 = 0;
    }
    fn can_add(&mut self, element: usize) -> bool {
        element < 3 && self.0 < 2
    }
    fn add(&mut self, _: usize) {
        self.0 += 1;
    }
}

/// Neither `Clone` nor `Debug`.
struct Cheapest(bool);

impl Frugal for Cheapest {
    fn restart(&mut self) {
        self.0 = false;
    }
    fn score(&mut self, _: usize, price: f64) -> Option<f64> {
        (!self.0).then_some(price)
    }
    fn take(&mut self, _: usize, _: f64) {
        self.0 = true;
    }
}

struct Always(usize);

impl Coins for Always {
    fn toss(&mut self, _: usize, _: &Lottery<Chain>, _: &mut Random) -> usize {
        self.0
    }
}

fn is_two_of_three(mut matroid: impl Independence + 'static) {
    assert_eq!(
        (check_axioms(&matroid), matroid.size(), matroid.rank()),
        (Ok(()), 3, 2)
    );
    assert!(matroid.can_add(0));
    matroid.add(0);
    assert!(matroid.try_add(1) && !matroid.try_add(2));
    matroid.clear();
    assert_eq!(
        run_frugal(Greedy::new(MIN, matroid.clone()), &[3.0, 1.0, 2.0]),
        [1, 2]
    );

    let constraint = Constraint::matroid(MIN, matroid);
    let side = Surrogate::from_losses(MIN, coin(0.0, 1.0));
    let Bound {
        estimate, relaxed, ..
    } = constraint
        .expected_best(&[&side; 3], Sampling::default())
        .unwrap();
    near(estimate.value, 0.625);
    assert!(estimate.is_exact() && !relaxed && constraint.is_matroid());
    near(
        constraint
            .expected_frugal(&[&side; 3], Sampling::seeded(2))
            .unwrap()
            .value,
        0.625,
    );
    near(
        constraint
            .selection_chances(&[&side; 3], Sampling::default())
            .unwrap()
            .iter()
            .sum(),
        2.0,
    );
}

#[test]
fn matroids() {
    is_two_of_three(TwoOfThree(0));
    is_two_of_three(Oracle::new(3, |set: &[usize]| set.len() <= 2));
    is_two_of_three(Laminar::uniform(3, 2));
    is_two_of_three(Laminar::new(3, &[(vec![0, 1, 2], 2)]).unwrap());
    is_two_of_three(Graphic::new([(0, 1), (1, 2), (2, 0)]));
    is_two_of_three(Linear::new(&[vec![1.0, 0.0], vec![0.0, 1.0], vec![1.0, 1.0]]).unwrap());
    is_two_of_three(Transversal::new(&[vec![0], vec![1], vec![0, 1]]));
}

#[test]
fn laminar_expectations() {
    let (matroid, cheap, dear) = (Laminar::uniform(2, 1), coin(0.0, 4.0), coin(2.0, 6.0));
    let members = [(0, &cheap), (1, &dear)];
    let Sweep { loss, settled, .. } = matroid.sweep(MIN, &members).unwrap();
    near(loss, 1.5);
    near(settled, 4.0);
    assert_eq!(matroid.ex_ante_chances(MIN, &members), [0.5, 0.5]);
    let Sampling { seed, work, .. } = Sampling::seeded(3).with_work(10);
    assert_eq!((seed, work), (3u64, 10usize));
}

#[test]
fn constraints() {
    let two = Constraint::laminar(MIN, Laminar::uniform(3, 2));
    assert_eq!(
        (
            two.objective(),
            two.size(),
            two.frugal_factor(),
            two.is_relaxed()
        ),
        (MIN, 3, 1.0, false)
    );
    assert_eq!(two.as_laminar().unwrap().rank(), 2);
    assert_eq!(
        (two.set_cost(&[0, 1]), two.set_cost(&[0])),
        (Some(0.0), None)
    );
    assert_eq!(run_frugal(two.selector(), &[3.0, 1.0, 2.0]), [1, 2]);
    assert_eq!(
        run_frugal(
            two.after_accepting(&[0]).unwrap().selector(),
            &[f64::INFINITY, 1.0, 2.0]
        ),
        [1]
    );
    let mut checker: Checker = two.checker();
    assert!(checker.admit(0) && checker.admit(1) && !checker.admit(2));
    checker.clear();
    assert_eq!(checker.set_cost(), None);

    let best = |constraint: &Constraint, prices: &[f64]| {
        let Selection {
            mut members,
            loss,
            least_loss,
            ..
        } = constraint.best_selection(prices).unwrap().unwrap();
        members.sort();
        near(least_loss, loss);
        (members, loss)
    };
    let path = Constraint::matching([(0, 1), (1, 2), (2, 3)]);
    assert_eq!(
        (path.objective(), path.frugal_factor(), path.is_matroid()),
        (MAX, 0.5, false)
    );
    assert_eq!(best(&path, &[-2.0, -3.0, -2.0]), (vec![0, 2], -4.0));
    assert_eq!(
        best(
            &Constraint::set_cover(&[vec![0], vec![1], vec![0, 1]]),
            &[2.0, 2.0, 3.0]
        ),
        (vec![2], 3.0)
    );
    let sites = Constraint::facility_location(&[vec![1.0, 5.0], vec![4.0, 1.0]]).unwrap();
    assert_eq!(best(&sites, &[9.0, 9.0]), (vec![1], 14.0));
}

#[test]
fn frugal_policies() {
    assert_eq!(
        (
            run_frugal(Cheapest(false), &[2.0, 1.0]),
            Cheapest(false).is_done()
        ),
        (vec![1], false)
    );
    let (mut random, lotteries) = (Random::new(1, 0), [Lottery::sure(quote_chain())]);
    let mut policy: FrugalPolicy<'_, Quote, Cheapest> =
        FrugalPolicy::new(Cheapest(false), &[Quote], &lotteries).unwrap();
    policy.restart(&mut random);
    assert_eq!(policy.step(&mut random), Step::Act(0, OPEN));
    policy.observe(State(2));
    assert_eq!(
        [policy.step(&mut random), policy.step(&mut random)],
        [Step::Accept(0), Step::Stop]
    );

    let mdps = [optional_quote()];
    let chain = |made| {
        (
            0.5,
            cics_amortize::water_fill(&mdps[0], &first_move(&mdps[0], made), MIN).unwrap(),
        )
    };
    let lotteries = [Lottery::new([chain(Move::Accept), chain(Move::Act(OPEN))]).unwrap()];
    for (member, step) in [(0, Step::Accept(0)), (1, Step::Act(0, OPEN))] {
        let mut policy = FrugalPolicy::new(Cheapest(false), &mdps, &lotteries)
            .unwrap()
            .with_coins(Always(member));
        policy.restart(&mut random);
        assert_eq!(policy.step(&mut random), step);
    }
    IndependentCoins.restart(&mut random);
    assert!(IndependentCoins.toss(0, &lotteries[0], &mut random) < 2);
}

#[test]
fn errors() {
    assert_eq!(
        Laminar::new(1, &[(vec![0, 5], 1)]).err(),
        Some(Error::UnknownAlternative(5))
    );
    assert_eq!(
        Laminar::new(2, &[(vec![0], 1)]).err(),
        Some(Error::Ungrouped(1))
    );
    let crossing = Laminar::new(3, &[(vec![0, 1], 1), (vec![1, 2], 1)]);
    assert!(matches!(
        crossing,
        Err(Error::Overlap {
            group: 0usize..=1,
            alternative: 0usize..=2
        })
    ));
    let ragged = Linear::new(&[vec![1.0], vec![1.0, 2.0]]);
    assert_eq!(
        ragged.err(),
        Some(Error::Ragged {
            alternative: 1,
            found: 2,
            expected: 1
        })
    );
    let infinite = Linear::new(&[vec![f64::INFINITY]]);
    assert_eq!(
        infinite.err(),
        Some(Error::Number {
            alternative: 0,
            value: f64::INFINITY
        })
    );
    assert_eq!(
        Constraint::facility_location(&[vec![]]).err(),
        Some(Error::NoClients)
    );
    let one = Constraint::laminar(MIN, Laminar::uniform(2, 1));
    assert_eq!(
        one.after_accepting(&[0, 1]).err(),
        Some(Error::Infeasible(1))
    );
    assert_eq!(
        one.best_selection(&[1.0]),
        Err(Error::Size {
            found: 1,
            expected: 2
        })
    );
    let path = Oracle::new(3, |set: &[usize]| set.len() < 2 || !set.contains(&1));
    assert!(matches!(check_axioms(&path), Err(Error::NotAMatroid(why)) if why != String::new()));
    assert!(matches!(
        check_axioms(&Laminar::uniform(99, 1)),
        Err(Error::TooManyToCheck(1usize..))
    ));
}
