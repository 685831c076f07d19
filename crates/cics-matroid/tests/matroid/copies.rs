//! Runs of copies against the same members written out.

use cics_core::{Distribution, Objective};
use cics_matroid::{EntryPrices, Laminar};
use cics_testkit::{Dice, OBJECTIVES, assert_close};

use crate::common::around_zero;

#[test]
fn copies_equal_their_members_written_out() {
    for (seed, objective) in (0..60).zip(OBJECTIVES.into_iter().cycle()) {
        let mut dice = Dice::new(seed);
        let longest = [4, 40, 400][seed as usize % 3];
        let shared: Vec<_> = (0..4)
            .flat_map(|_| vec![around_zero(&mut dice); dice.whole(1..longest)])
            .collect();
        let apart: Vec<_> = shared
            .iter()
            .map(|own| own.map(|loss| loss).unwrap())
            .collect();
        assert!(!apart[0].shares_atoms(&apart[1]));
        // The inner group ends wherever it falls, often within a run.
        let (size, inner) = (shared.len(), dice.whole(1..shared.len()));
        let groups = [inner, size].map(|end| (Vec::from_iter(0..end), dice.whole(0..end + 1)));
        let matroid = Laminar::new(size, &groups).unwrap();
        let [shared, apart] =
            [&shared, &apart].map(|losses| Vec::from_iter(losses.iter().enumerate()));

        let [together, alone] =
            [&shared, &apart].map(|members| matroid.sweep(objective, members).unwrap());
        assert_close(together.loss, alone.loss);
        let [together, alone] =
            [&shared, &apart].map(|members| matroid.ex_ante_chances(objective, members));
        assert_eq!(together.len(), size);
        together
            .into_iter()
            .zip(alone)
            .for_each(|(got, want)| assert_close(got, want));

        if longest <= 40 {
            let [together, alone] = [&shared, &apart].map(|members| {
                let mut entry = EntryPrices::default();
                assert!(entry.update(&matroid, objective, members, f64::INFINITY, usize::MAX));
                entry
            });
            assert_close(together.best_loss(), alone.best_loss());
            let other = around_zero(&mut dice);
            (0..size).for_each(|i| {
                assert_close(together.exposure(i, &other), alone.exposure(i, &other))
            });
            assert!(together.exposure(size, &other).is_nan());
        }
    }
}

#[test]
fn a_million_copies_match_closed_forms() {
    const SIZE: usize = 1_000_000;
    let chances = |loss: u32| if loss == 999 { 1.0 - 999e-8 } else { 1e-8 };
    let losses = Distribution::new((0..1000).map(|loss| (f64::from(loss), chances(loss)))).unwrap();
    let members: Vec<_> = (0..SIZE).map(|element| (element, &losses)).collect();
    let sweep = |k| {
        Laminar::uniform(SIZE, k)
            .sweep(Objective::Minimize, &members)
            .unwrap()
            .loss
    };
    let none_below = |loss: u32| (SIZE as f64 * (-1e-8 * f64::from(loss)).ln_1p()).exp();
    assert_close(sweep(1), (1..1000).map(none_below).sum());
    assert_close(sweep(SIZE), SIZE as f64 * losses.mean());

    let mut entry = EntryPrices::default();
    assert!(entry.update(
        &Laminar::uniform(SIZE, 1),
        Objective::Minimize,
        &members,
        f64::INFINITY,
        usize::MAX
    ));
    assert_close(entry.best_loss(), sweep(1));

    // Half of fair coins: the shortfall is half the mean deviation, √(n / 2π) · (1 - 1 / 4n).
    let coin = Distribution::new([(0.0, 0.5), (1.0, 0.5)]).unwrap();
    let coins: Vec<_> = (0..SIZE).map(|element| (element, &coin)).collect();
    let (half, size) = (Laminar::uniform(SIZE, SIZE / 2), SIZE as f64);
    let deviation = (size / std::f64::consts::TAU).sqrt() * (1.0 - 0.25 / size);
    assert_close(
        half.sweep(Objective::Minimize, &coins).unwrap().loss,
        deviation / 2.0,
    );
    assert!(
        half.ex_ante_chances(Objective::Minimize, &coins)
            .iter()
            .all(|&chance| chance == 0.5)
    );
}

#[test]
fn copies_keep_their_rarest_outcomes() {
    let sweep = |objective, losses: &Distribution, size| {
        let members: Vec<_> = (0..size).map(|element| (element, losses)).collect();
        Laminar::uniform(size, 1)
            .sweep(objective, &members)
            .unwrap()
            .loss
    };
    let prize = Distribution::new([(-1e30, 1e-30), (0.0, 1.0)]).unwrap();
    assert_close(sweep(Objective::Maximize, &prize, 1000), -1000.0);
    let ruin = Distribution::new([(0.0, 0.5), (2_f64.powi(200), 0.5)]).unwrap();
    assert_close(sweep(Objective::Minimize, &ruin, 200), 1.0);
}
