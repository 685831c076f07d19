//! Distributions, the builder and running moments against values worked by hand.
#![allow(clippy::unwrap_used)]

use cics_core::{
    Action, Distribution, Error, Lottery, MdpBuilder, Moments, Objective, Process, Random,
};

#[test]
fn a_distribution_sorts_merges_and_drops_impossible_values() {
    let value = Distribution::new([(3.0, 0.25), (-1.0, 0.5), (9.0, 0.0), (3.0, 0.25)]).unwrap();
    assert_eq!(value.pairs().collect::<Vec<_>>(), [(-1.0, 0.5), (3.0, 0.5)]);
    assert_eq!(
        (value.mean(), value.quantile(0.5), value.chance_at_most(0.0)),
        (1.0, -1.0, 0.5)
    );
    assert_eq!(
        [value.sample(0.0), value.sample(0.499), value.sample(0.5)],
        [-1.0, -1.0, 3.0]
    );
    assert_eq!(
        value
            .signed(Objective::Maximize)
            .pairs()
            .collect::<Vec<_>>(),
        [(-3.0, 0.5), (1.0, 0.5)]
    );
}

#[test]
fn a_median_at_exactly_one_half_survives_rounding() {
    let value = Distribution::from_weights((0..14).map(|value| (f64::from(value), 1.0))).unwrap();
    assert_eq!(value.quantile(0.5), 6.0);
}

#[test]
fn bad_numbers_are_refused() {
    assert_eq!(
        Distribution::new([(1.0, 0.5), (2.0, 0.25)]),
        Err(Error::ProbabilitySum(0.75))
    );
    assert_eq!(
        Distribution::new([(1.0, 1.5), (2.0, -0.5)]),
        Err(Error::Probability(-0.5))
    );
    assert_eq!(
        Distribution::sure(f64::INFINITY),
        Err(Error::Value(f64::INFINITY))
    );
    assert!(Distribution::new([(1.0, f64::NAN)]).is_err());
    assert!(Distribution::from_weights([]).is_err());
    assert!(Lottery::new([(0.4, 'a')]).is_err());
}

#[test]
fn the_builder_keeps_only_what_the_start_reaches() {
    let mut builder = MdpBuilder::new();
    builder
        .action("a", "go", 2.0, [("b", 0.25), ("never", 0.0), ("c", 0.75)])
        .accept("b", 1.0)
        .accept("c", 5.0);
    builder.action("never", "spin", 0.0, [("never", 1.0)]);
    let mdp = builder.build("a").unwrap();
    assert_eq!(mdp.states().len(), 3);
    let (mut random, b) = (Random::new(1, 0), mdp.find_state("b").unwrap());
    let share = (0..40_000)
        .filter(|_| mdp.sample(mdp.start(), Action(0), &mut random) == b)
        .count() as f64
        / 40_000.0;
    assert!((share - 0.25).abs() < 0.01);
}

#[test]
fn the_builder_names_each_mistake() {
    let message = |describe: fn(&mut MdpBuilder) -> &mut MdpBuilder| {
        let mut builder = MdpBuilder::new();
        describe(&mut builder);
        builder.build("a").unwrap_err().to_string()
    };
    let cycle = message(|b| {
        b.action("a", "go", 1.0, [("b", 1.0)])
            .action("b", "go", 1.0, [("a", 1.0)])
    });
    assert_eq!(cycle, r#"the states form a cycle: "a" -> "b" -> "a""#);
    assert!(
        message(|b| b.action("a", "go", 1.0, [("b", 1.0)]))
            .starts_with(r#"state "b" can be neither"#)
    );
    assert!(
        message(|b| b.action("a", "go", -1.0, [("b", 1.0)]))
            .starts_with(r#"state "a": the cost is -1"#)
    );
    let twice = message(|b| {
        b.action("a", "go", 1.0, [("b", 1.0)])
            .action("a", "go", 2.0, [("b", 1.0)])
            .accept("b", 0.0)
    });
    assert_eq!(twice, r#"state "a" defines "go" twice"#);
}

#[test]
fn merged_moments_equal_those_of_all_samples() {
    let [mut left, mut right] = [Moments::default(); 2];
    [2.0, 4.0, 4.0]
        .into_iter()
        .for_each(|sample| left.push(sample));
    [4.0, 5.0, 5.0, 7.0, 9.0]
        .into_iter()
        .for_each(|sample| right.push(sample));
    left.merge(&right);
    let estimate = left.estimate();
    assert!((estimate.value - 5.0).abs() < 1e-14);
    assert!((estimate.stderr - (32.0_f64 / 7.0 / 8.0).sqrt()).abs() < 1e-14);
}

#[test]
fn seeded_draws_are_pinned() {
    let draws = [(1, 0), (1, 1), (2, 0)].map(|(seed, stream)| Random::new(seed, stream).uniform());
    assert_eq!(
        draws,
        [0.1483604276308269, 0.36807743472286913, 0.44550578692049636]
    );
}

#[test]
fn moments_scale_with_their_samples() {
    let estimate = |scale: f64| {
        let mut parts = [Moments::default(); 3];
        for (position, sample) in [0.0, 0.0, 1e-9, 4.0, -3.0, 1e6, 7.0]
            .into_iter()
            .enumerate()
        {
            parts[position / 3].push(sample * scale);
        }
        let mut all = Moments::default();
        parts.iter().for_each(|part| all.merge(part));
        all.estimate()
    };
    let plain = estimate(1.0);
    assert!(
        (plain.stderr / 142_856.952_386 - 1.0).abs() < 1e-9,
        "{plain:?}"
    );
    for scale in [1e-290, 1e-170, 1e-150, 1e90, 1e170, 1e300] {
        let scaled = estimate(scale);
        assert!((scaled.value / scale / plain.value - 1.0).abs() < 1e-14);
        assert!((scaled.stderr / scale / plain.stderr - 1.0).abs() < 1e-14);
    }
}

#[test]
fn a_penalty_that_would_go_unpaid_is_refused() {
    let message = |penalties: &[(&str, f64)]| {
        let mut builder = MdpBuilder::new();
        builder
            .action("a", "go", 1.0, [("b", 1.0)])
            .accept("b", 0.0);
        for (state, amount) in penalties {
            builder.penalty(state, *amount);
        }
        builder.build("a").unwrap_err().to_string()
    };
    assert!(message(&[("a", 1.0)]).starts_with(r#"state "a": no action leads to the start"#));
    assert!(message(&[("B", 1.0)]).starts_with(r#"state "B" can be neither"#));
    assert!(message(&[("b", -1.0)]).starts_with(r#"state "b": the penalty is -1"#));
    assert!(message(&[("b", f64::NAN)]).starts_with(r#"state "b": the penalty is NaN"#));
    assert_eq!(
        message(&[("b", 1.0), ("b", 2.0)]),
        r#"state "b" defines "penalty" twice"#
    );
}

#[test]
fn a_draw_never_gives_an_impossible_outcome() {
    let outcomes = [('a', 0.0), ('b', 0.5), ('c', 0.5 - 1e-12), ('d', 0.0)];
    assert_eq!(
        [0.0, 0.5, 1.0 - 1e-15].map(|draw| cics_core::draw_from(outcomes, draw)),
        [Some('b'), Some('c'), Some('c')]
    );
}

#[test]
fn tidying_a_surrogate_leaves_the_distribution_that_it_shares() {
    let losses = Distribution::new([(0.3, 0.25), (0.1 + 0.2, 0.25), (1.0, 0.5)]).unwrap();
    let surrogate = cics_core::Surrogate::from_losses(Objective::Minimize, losses.clone());
    assert_eq!(
        (losses.atoms().len(), surrogate.losses().atoms().len()),
        (3, 2)
    );
}
