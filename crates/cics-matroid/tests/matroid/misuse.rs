//! Misuse is an error, never a wrong number.

use cics_amortize::water_fill;
use cics_core::Objective::{Maximize, Minimize};
use cics_core::{
    Action, Chain, Distribution, Link, Lottery, Mdp, MdpBuilder, Objective, Policy, Process,
    Random, Step, Surrogate,
};
use cics_matroid::{Constraint, Error, FrugalPolicy, Laminar, Sampling};

fn any(objective: Objective, size: usize, k: usize) -> Constraint {
    Constraint::laminar(objective, Laminar::uniform(size, k))
}

/// A process that takes `depth` steps to show its value.
fn stages(depth: usize) -> Mdp {
    let mut builder = MdpBuilder::new();
    for stage in 0..depth {
        builder.action(
            stage.to_string(),
            "go",
            1.0,
            [((stage + 1).to_string(), 1.0)],
        );
    }
    builder.accept(depth.to_string(), 5.0);
    builder.build("0").unwrap()
}

fn chain(mdp: &Mdp, objective: Objective) -> Lottery<Chain> {
    Lottery::sure(water_fill(mdp, &Default::default(), objective).unwrap())
}

#[test]
fn surrogates_of_the_other_objective_are_refused() {
    let cost = Surrogate::from_losses(Minimize, Distribution::sure(5.0).unwrap());
    let (constraint, sampling) = (any(Maximize, 1, 1), Sampling::default());
    let wrong = Error::WrongObjective {
        alternative: 0,
        found: Minimize,
        expected: Maximize,
    };
    assert_eq!(
        constraint.expected_best(&[&cost], sampling).unwrap_err(),
        wrong
    );
    assert_eq!(
        constraint.expected_frugal(&[&cost], sampling).unwrap_err(),
        wrong
    );
    assert_eq!(
        constraint
            .selection_chances(&[&cost], sampling)
            .unwrap_err(),
        wrong
    );
}

#[test]
fn chains_must_fit_the_constraint_and_their_processes() {
    let mdps = [stages(2), stages(2)];
    let error = |constraint: Constraint, second: Lottery<Chain>| {
        FrugalPolicy::new(
            constraint.selector(),
            &mdps,
            &[chain(&mdps[0], Minimize), second],
        )
        .err()
    };
    let right = || chain(&mdps[1], Minimize);
    assert_eq!(error(any(Minimize, 2, 1), right()), None);
    assert_eq!(
        error(any(Minimize, 1, 1), right()),
        Some(Error::Size {
            found: 2,
            expected: 1
        })
    );
    assert!(matches!(
        error(any(Maximize, 2, 1), right()),
        Some(Error::WrongObjective { alternative: 0, .. })
    ));
    let mixed = error(any(Minimize, 2, 1), chain(&mdps[1], Maximize));
    assert!(matches!(
        mixed,
        Some(Error::WrongObjective { alternative: 1, .. })
    ));
    let links = right().members()[0].1.links().to_vec();
    let unoffered = links
        .iter()
        .map(|link| Link::new(link.state, Action(1), link.level));
    for links in [
        Vec::new(),
        links[..1].to_vec(),
        links[1..].to_vec(),
        unoffered.collect(),
    ] {
        let surrogate = right().surrogate().into_owned();
        let foreign = error(
            any(Minimize, 2, 1),
            Lottery::sure(Chain::new(links, surrogate)),
        );
        assert!(
            matches!(foreign, Some(Error::WrongProcess { alternative: 1, .. })),
            "{foreign:?}"
        );
    }
}

#[test]
fn impossible_observations_are_refused_or_end_the_play() {
    use cics_core::Error::{OutOfTurn, Unreachable};
    let (mdps, random) = ([stages(1)], &mut Random::new(0, 0));
    let (chains, start) = ([chain(&mdps[0], Minimize)], mdps[0].start());
    let end = mdps[0].sample(start, Action(0), random);
    let mut policy = FrugalPolicy::new(any(Minimize, 1, 1).selector(), &mdps, &chains).unwrap();
    let unreachable = Unreachable {
        alternative: 0,
        state: start,
    };

    assert_eq!(policy.try_observe(end), Err(OutOfTurn));
    assert_eq!(policy.step(random), Step::Act(0, Action(0)));
    let waiting = policy.clone();
    assert_eq!(policy.try_observe(start), Err(unreachable.clone()));
    assert_eq!(
        (policy.try_observe(end), policy.try_observe(end)),
        (Ok(()), Err(OutOfTurn))
    );
    assert_eq!(
        (policy.step(random), policy.error()),
        (Step::Accept(0), None)
    );

    for (observed, error) in [
        (vec![start], unreachable),
        (vec![end, end], OutOfTurn),
        (vec![], OutOfTurn),
    ] {
        let mut policy = waiting.clone();
        observed.into_iter().for_each(|state| policy.observe(state));
        assert_eq!([policy.step(random), policy.step(random)], [Step::Stop; 2]);
        assert_eq!(
            (policy.error(), policy.try_observe(end)),
            (Some(error.clone()), Err(error))
        );
        policy.restart(random);
        assert_eq!(
            (policy.step(random), policy.error()),
            (Step::Act(0, Action(0)), None)
        );
    }
}

#[test]
fn prices_and_members_are_checked() {
    let cover = Constraint::set_cover(&[vec![0], vec![1]]);
    for constraint in [any(Minimize, 2, 2), cover.clone()] {
        for price in [f64::NAN, f64::NEG_INFINITY] {
            assert!(matches!(
                constraint.best_selection(&[1.0, price]),
                Err(Error::Number { alternative: 1, .. })
            ));
        }
        assert_eq!(constraint.best_selection(&[1.0, f64::INFINITY]), Ok(None));
        assert_eq!(
            constraint.best_selection(&[f64::MAX; 2]),
            Err(Error::Overflow)
        );
        let huge = Surrogate::from_losses(Minimize, Distribution::sure(f64::MAX).unwrap());
        assert_eq!(
            constraint.expected_best(&[&huge; 2], Sampling::default()),
            Err(Error::Overflow)
        );
        assert_eq!(constraint.set_cost(&[0, 1]), Some(0.0));
        assert!(
            [&[0, 0][..], &[0, 1, 1], &[0, 2]]
                .iter()
                .all(|members| constraint.set_cost(members).is_none())
        );
        assert_eq!(
            constraint.after_accepting(&[2]).unwrap_err(),
            Error::Infeasible(2)
        );
    }
    assert_eq!(
        cover.with_exactly(true).unwrap_err(),
        Error::ExactlyNeedsMatroid
    );
}

#[test]
fn laminar_members_must_exist_and_hold_a_basis() {
    let (two, loss) = (Laminar::uniform(3, 2), Distribution::sure(-1.0).unwrap());
    assert_eq!(two.sweep(Minimize, &[(0, &loss), (7, &loss)]), None);
    assert_eq!(
        two.sweep(Maximize, &[(0, &loss), (7, &loss)]).unwrap().loss,
        -1.0
    );
    assert_eq!(
        two.ex_ante_chances(Minimize, &[(0, &loss), (7, &loss)]),
        [1.0, 0.0]
    );
}
