//! cics-core.

use cics_core::{
    Action, Atom, Chain, Commitment, Distribution, Error, Estimate, Link, Lottery, MdpBuilder,
    Moments, Move, Process, Random, State, Surrogate, tolerance,
};

use crate::{MAX, MIN, OPEN, Quote, coin, first_move, near, optional_quote, quote_chain, same};

#[test]
fn distributions() {
    let value = Distribution::new(vec![(4.0, 0.5), (0.0, 0.25), (4.0, 0.25), (9.0, 0.0)]).unwrap();
    same(&value, &[(0.0, 0.25), (4.0, 0.75)]);
    assert_eq!(
        Distribution::from_weights([(0.0, 1.0), (4.0, 3.0)]).unwrap(),
        value
    );
    let Atom {
        value: top,
        chance,
        cumulative,
        ..
    } = value.atoms()[1];
    assert_eq!((top, chance, cumulative), (4.0, 0.75, 1.0));
    assert_eq!(
        (value.pairs().clone().len(), value.pairs().next_back()),
        (2, Some((4.0, 0.75)))
    );
    assert_eq!(
        (
            value.min(),
            value.max(),
            value.mean(),
            value.expect(|x| x * x)
        ),
        (0.0, 4.0, 3.0, 12.0)
    );
    assert_eq!(
        (value.count_at_most(0.0), value.chance_at_most(3.0)),
        (1, 0.25)
    );
    assert_eq!(
        [
            value.quantile(0.25),
            value.quantile(0.3),
            value.sample(0.1),
            value.sample(0.9)
        ],
        [0.0, 4.0, 0.0, 4.0]
    );
    same(
        &value.map(|x| x + 1.0).unwrap(),
        &[(1.0, 0.25), (5.0, 0.75)],
    );
    same(&value.signed(MAX), &[(-4.0, 0.75), (0.0, 0.25)]);
    let zero = Distribution::sure(0.0).unwrap();
    same(
        &Distribution::mixture([(0.5, &value), (0.5, &zero)]).unwrap(),
        &[(0.0, 0.625), (4.0, 0.375)],
    );
}

#[test]
fn mdps() {
    let mdp = optional_quote();
    let (start, low) = (mdp.start(), mdp.find_state("low").unwrap());
    assert_eq!(
        (mdp.states().len(), mdp.states().next_back()),
        (3, Some(start))
    );
    assert_eq!(
        (mdp.state_name(start), mdp.action_name(start, OPEN)),
        (Some("new"), Some("ask"))
    );
    assert_eq!(
        (
            mdp.accept_value(start),
            mdp.action_count(start),
            mdp.cost(start, OPEN)
        ),
        (Some(5.0), 1, 1.0)
    );
    assert!(
        mdp.named_outcomes(start, OPEN)
            .any(|outcome| outcome == ("low", low, 0.5))
    );

    let mut builder = MdpBuilder::default();
    builder
        .labelled_action("a", "go", 1.0, [("done", "b", 1.0)])
        .accept("b", 2.0);
    let mdp = builder.build("a").unwrap();
    assert_eq!(
        mdp.named_outcomes(mdp.start(), OPEN).next().unwrap().0,
        "done"
    );

    let (process, mut random): (&dyn Process, _) = (&Quote, Random::new(1, 0));
    let lows = (0..1000)
        .filter(|_| Process::sample(&process, State(0), OPEN, &mut random) == State(1))
        .count();
    assert!((400..600).contains(&lows));
}

#[test]
fn errors() {
    assert!(matches!(Distribution::sure(f64::NAN), Err(Error::Value(value)) if value.is_nan()));
    assert_eq!(
        Distribution::new([(0.0, -0.5), (1.0, 1.5)]),
        Err(Error::Probability(-0.5))
    );
    assert_eq!(
        Distribution::new([(0.0, 0.5)]),
        Err(Error::ProbabilitySum(0.5))
    );
    let build = |next: &str, cost: f64| {
        let mut builder = MdpBuilder::new();
        builder
            .action("a", "go", cost, [(next, 1.0)])
            .accept("end", 0.0);
        builder.build("a").unwrap_err()
    };
    assert_eq!(build("b", 1.0), Error::DeadEnd("b".to_string()));
    assert!(matches!(build("a", 1.0), Error::Cycle(states) if states.contains(&"a".to_string())));
    assert_eq!(
        build("end", -1.0),
        Error::AtState {
            state: "a".to_string(),
            cause: Box::new(Error::Cost(-1.0))
        }
    );
    assert!(
        Error::Repeated {
            state: "a".to_string(),
            name: "twice".to_string()
        }
        .to_string()
        .contains("twice")
    );
    assert!(
        Error::TooLarge {
            what: "states",
            limit: 7usize
        }
        .to_string()
        .contains('7')
    );
    let impossible =
        cics_amortize::water_fill(&Quote, &first_move(&Quote, Move::Act(Action(3))), MIN);
    assert_eq!(
        impossible,
        Err(Error::NoSuchMove(State(0), Some(Action(3))))
    );
}

#[test]
fn commitments_and_chains() {
    let commitment = Commitment::new([(State(0), Move::Act(OPEN)), (State(0), Move::Accept)]);
    assert_eq!(
        (commitment.listed(State(0)), commitment.listed(State(1))),
        (Some(Move::Act(OPEN)), None)
    );
    assert_eq!(
        commitment.choice(&Quote as &dyn Process, State(1)),
        Move::Accept
    );

    let lottery = Lottery::new([(0.25, 'a'), (0.0, 'b'), (0.75, 'c')]).unwrap();
    assert_eq!(lottery.members(), [(0.25, 'a'), (0.75, 'c')]);
    assert_eq!((lottery.locate(0.1), lottery.locate(0.3)), (0, 1));
    assert_eq!(Lottery::sure(lottery.clone()).flatten(), lottery);

    let surrogate = Surrogate::from_losses(MIN, coin(2.0, 10.0));
    let chain = Chain::new(vec![Link::new(State(0), OPEN, 2.0)], surrogate.clone());
    let Link {
        state,
        action,
        level,
        ..
    } = chain.links()[0];
    assert_eq!((state, action, level), (State(0), OPEN, 2.0));
    assert_eq!(
        (chain.link(State(0)), chain.link(State(1))),
        (quote_chain().link(State(0)), None)
    );
    assert_eq!(
        (
            chain.surrogate(),
            chain.commitment().choice(&Quote, State(0))
        ),
        (&surrogate, Move::Act(OPEN))
    );
    assert_eq!(*Lottery::sure(chain).surrogate(), surrogate);
}

#[test]
fn surrogates_and_objectives() {
    let surrogate = Surrogate::from_losses(MAX, coin(-8.0, 0.0));
    assert_eq!(
        (
            surrogate.objective(),
            surrogate.index(),
            surrogate.curve(2.0)
        ),
        (MAX, 8.0, 5.0)
    );
    same(surrogate.losses(), &[(-8.0, 0.5), (0.0, 0.5)]);
    same(&surrogate.values(), &[(0.0, 0.5), (8.0, 0.5)]);
    assert_eq!(
        (MIN.signed(2.0), MAX.signed(2.0), MIN.name(), MAX.name()),
        (2.0, -2.0, "minimize", "maximize")
    );
    assert_eq!((MIN.worse(1.0, 2.0), MAX.worse(1.0, 0.5)), (2.0, 0.5));
}

#[test]
fn estimates_and_draws() {
    let Estimate { value, stderr, .. } = Estimate::exact(2.0).scaled(-3.0);
    assert_eq!(
        (value, stderr, Estimate::exact(2.0).is_exact()),
        (-6.0, 0.0, true)
    );
    let (mut first, mut second) = (Moments::default(), Moments::default());
    first.push(1.0);
    second.push(3.0);
    first.merge(&second);
    near(first.estimate().value, 2.0);
    near(first.estimate().stderr, 1.0);

    assert_eq!(Random::new(1, 2).bits(), Random::new(1, 2).bits());
    assert_ne!(Random::new(1, 2).bits(), Random::new(1, 3).bits());
    assert!((0.0..1.0).contains(&Random::new(1, 2).uniform()));
}

#[test]
fn tolerances() {
    use tolerance::{
        AGREEMENT, NEGLIGIBLE, PROBABILITY_RESCALE, PROBABILITY_SUM, RANK, ROUNDING,
        STANDARD_ERRORS, at_most, close,
    };
    const ALL: [f64; 7] = [
        ROUNDING,
        PROBABILITY_SUM,
        PROBABILITY_RESCALE,
        AGREEMENT,
        RANK,
        NEGLIGIBLE,
        STANDARD_ERRORS,
    ];
    assert_eq!(ALL, [1e-12, 1e-9, 0.02, 1e-9, 1e-9, 1e-18, 5.0]);
    assert!(
        close(0.1 + 0.2, 0.3)
            && !close(1.0, 1.001)
            && at_most(0.1 + 0.2, 0.3)
            && !at_most(2.0, 1.0)
    );
}
