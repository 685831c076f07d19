//! Each matroid against the axioms and a naive test of independence.

use cics_matroid::{
    Error, Graphic, Independence, Laminar, Linear, Oracle, Transversal, check_axioms,
};
use cics_testkit::{Dice, subsets};

fn is_independent(matroid: &mut impl Independence, set: &[usize]) -> bool {
    matroid.clear();
    set.iter().all(|&element| matroid.try_add(element))
}

#[test]
fn forests_are_the_independent_columns_of_the_incidence_matrix() {
    for seed in 0..30 {
        let mut dice = Dice::new(seed);
        let edges: Vec<_> = (0..8)
            .map(|_| (dice.whole(0..5), dice.whole(0..5)))
            .collect();
        let units: Vec<_> = (0..5).map(|_| dice.skewed(8.0)).collect();
        let column = |&(a, b): &(usize, usize)| {
            (0..5)
                .map(|node| units[node] * (f64::from(node == a) - f64::from(node == b)))
                .collect()
        };
        let mut linear = Linear::new(&edges.iter().map(column).collect::<Vec<_>>()).unwrap();
        let mut graphic = Graphic::new(edges);
        assert_eq!(check_axioms(&graphic), Ok(()));
        subsets(8).for_each(|set| {
            assert_eq!(
                is_independent(&mut graphic, &set),
                is_independent(&mut linear, &set)
            )
        });
    }
}

#[test]
fn rounding_in_decimals_does_not_add_rank() {
    let nearly_parallel = [
        vec![0.1, 0.2, 0.3],
        vec![0.1, 0.2000001, 0.3000002],
        vec![0.0, 0.1, 0.2],
    ];
    assert_eq!(Linear::new(&nearly_parallel).unwrap().rank(), 2);
    assert_eq!(
        Linear::new(&[vec![1e-200, 0.0], vec![1e200, 1.0], vec![0.0, 0.0]])
            .unwrap()
            .rank(),
        2
    );
    assert_eq!(Linear::new(&[vec![], vec![]]).unwrap().rank(), 0);
}

#[test]
fn transversals_meet_halls_condition() {
    for seed in 0..30 {
        let mut dice = Dice::new(seed);
        let slots: Vec<Vec<_>> = (0..7)
            .map(|_| (0..dice.whole(0..4)).map(|_| dice.whole(0..5)).collect())
            .collect();
        let mut matroid = Transversal::new(&slots);
        assert_eq!(check_axioms(&matroid), Ok(()));
        for set in subsets(7) {
            let reach = |part: &[usize]| {
                (0..5)
                    .filter(|slot| part.iter().any(|&i| slots[set[i]].contains(slot)))
                    .count()
            };
            assert_eq!(
                is_independent(&mut matroid, &set),
                subsets(set.len()).all(|part| reach(&part) >= part.len())
            );
        }
    }
}

#[test]
fn laminar_limits_hold_in_every_group() {
    let groups = [
        (vec![0, 1], 1),
        (vec![0, 1, 2, 3, 4], 3),
        (vec![3, 4], 5),
        (vec![5, 6], 0),
        (vec![], 1),
    ];
    let mut matroid = Laminar::new(7, &groups).unwrap();
    assert_eq!((check_axioms(&matroid), matroid.rank()), (Ok(()), 3));
    for set in subsets(7) {
        let within = groups
            .iter()
            .all(|(members, k)| set.iter().filter(|i| members.contains(i)).count() <= *k);
        assert_eq!(is_independent(&mut matroid, &set), within);
    }
}

#[test]
fn bad_descriptions_are_refused() {
    let crossing = Laminar::new(3, &[(vec![0, 1], 1), (vec![1, 2], 1)]);
    assert_eq!(
        crossing.err(),
        Some(Error::Overlap {
            group: 1,
            alternative: 2
        })
    );
    assert_eq!(
        Laminar::new(2, &[(vec![0], 1)]).err(),
        Some(Error::Ungrouped(1))
    );
    assert!(matches!(
        Linear::new(&[vec![1.0], vec![]]),
        Err(Error::Ragged { alternative: 1, .. })
    ));
}

#[test]
fn the_checker_catches_each_broken_axiom() {
    let message =
        |test: fn(&[usize]) -> bool| check_axioms(&Oracle::new(3, test)).unwrap_err().to_string();
    assert!(message(|set| set.len() == 1 || !set.contains(&1)).contains("[1] cannot grow"));
    assert!(message(|set| set != [1]).contains("depends on the order"));
    assert!(message(|set| set != [0, 2] && set != [2, 0]).contains("its subset [0, 2] is not"));
}
