//! cics-problems.

use cics_amortize::{accepted_values, water_fill};
use cics_core::{Distribution, Lottery, Move, Process, Random};
use cics_matroid::{Coins, Constraint, Laminar};
use cics_problems::{
    EXAMPLES, Example, Explicit, Instance, Label, Marking, Model, OptionalInspection, Outcome,
    Pandora, PartialInspection, Published, ReadError, Semilocal, WeighingScale, schema,
};

use crate::{MAX, MIN, OPEN, coin, first_move, near, optional_quote, same};

#[test]
fn boxes() {
    let pandora = Pandora::new(1.0, coin(0.0, 10.0)).unwrap();
    assert_eq!(
        (pandora.open_cost(), pandora.value()),
        (1.0, &coin(0.0, 10.0))
    );
    assert_eq!(pandora.accept_value(pandora.start()), None);

    let optional = OptionalInspection::new(1.0, coin(0.0, 10.0)).unwrap();
    assert_eq!(
        (
            optional.as_pandora(),
            optional.accept_value(optional.start())
        ),
        (&pandora, Some(5.0))
    );
    assert_eq!(
        (
            optional.gittins_index(MIN),
            optional.backup_index(MIN),
            optional.normalized(MIN)
        ),
        (2.0, 8.0, None)
    );
    assert_eq!(
        OptionalInspection::new(4.0, coin(0.0, 10.0))
            .unwrap()
            .normalized(MIN),
        Some(5.0)
    );
    // One less (μ - g) / (μ - g + c·g/μ).
    near(optional.hedging_chance(), 0.4 / 3.4);
    let rule @ Semilocal {
        grab_chance,
        alpha,
        beta,
        ..
    } = optional.semilocal_rule(0.1).unwrap();
    assert!((0.0..=1.0).contains(&grab_chance) && alpha >= 0.6814 && beta == 0.1);
    assert_eq!(
        (
            optional.is_semilocal(rule),
            optional.is_semilocal(Semilocal::new(1.0, 1.0, 0.0))
        ),
        (Ok(true), Ok(false))
    );

    let partial = PartialInspection::new(1.0, 0.25, coin(0.0, 10.0)).unwrap();
    assert_eq!(
        (partial.as_pandora(), partial.action_count(partial.start())),
        (&pandora, 2)
    );
    assert_eq!(
        (partial.opening_index(MIN), partial.peeking_index(MIN)),
        (2.0, 1.5)
    );
    near(partial.crossing_point(MIN).unwrap(), 10.5);
    assert_eq!(
        (partial.root_two_rule_opens(), partial.golden_rule_opens()),
        (false, false)
    );
    same(
        partial.chain(false, MIN).unwrap().surrogate().losses(),
        &[(1.5, 0.5), (11.0, 0.5)],
    );
}

#[test]
fn weighing() {
    let value = Distribution::from_weights([1.0, 3.0, 5.0, 7.0].map(|value| (value, 1.0))).unwrap();
    let scale = WeighingScale::new(0.25, value.clone()).unwrap();
    assert_eq!(
        (
            scale.value(),
            scale.lower_level(),
            scale.upper_level(),
            scale.median()
        ),
        (&value, 2.0, 6.0, 3.0)
    );
    near(scale.kappa().unwrap(), 4.0 / 3.0 + 1.0);
    let clamped = scale.surrogate_at(scale.start(), MIN).unwrap();
    same(
        clamped.losses(),
        &[(2.0, 0.25), (3.0, 0.25), (5.0, 0.25), (6.0, 0.25)],
    );
    assert_eq!(scale.threshold(scale.start(), OPEN), Some(1.0));
    let once = scale.threshold_tree(|low, high| (high - low > 5.0).then_some(4.0));
    same(
        &accepted_values(&scale, &once).unwrap(),
        &[(2.0, 0.5), (6.0, 0.5)],
    );
    for halving in [scale.one_sided_halving(3.0, 2.0), scale.halving_rule()] {
        let Move::Act(first) = halving.choice(&scale, scale.start()) else {
            panic!("it must weigh")
        };
        assert_eq!(scale.threshold(scale.start(), first), Some(3.0));
    }
}

#[test]
fn models() {
    let value = || coin(0.0, 10.0);
    let models = [
        (Model::Fixed(3.0), "fixed", false, 3.0),
        (
            Model::Pandora(Pandora::new(1.0, value()).unwrap()),
            "pandora",
            false,
            2.0,
        ),
        (
            Model::OptionalInspection(OptionalInspection::new(1.0, value()).unwrap()),
            "optional_inspection",
            true,
            2.0,
        ),
        (
            Model::PartialInspection(PartialInspection::new(1.0, 0.25, value()).unwrap()),
            "partial_inspection",
            true,
            1.5,
        ),
        (
            Model::WeighingScale(WeighingScale::new(1.0, value()).unwrap()),
            "weighing_scale",
            true,
            2.0,
        ),
        (
            Model::Explicit(Box::new(Explicit::new(optional_quote()))),
            "mdp",
            true,
            2.0,
        ),
    ];
    for (model, kind, has_choices, index) in &models {
        assert_eq!((model.kind(), model.has_choices()), (*kind, *has_choices));
        let optimal = model.surrogate(MIN).unwrap();
        near(optimal.index(), *index);
        near(
            model
                .candidates(MIN)
                .unwrap()
                .iter()
                .map(|each| each.surrogate().index())
                .fold(f64::MAX, f64::min),
            *index,
        );
        near(
            model.best_reply(MIN, 4.0).unwrap().surrogate().curve(4.0),
            optimal.curve(4.0),
        );
        let factor = |lottery: Lottery<cics_core::Chain>| {
            cics_amortize::local_factor(&lottery.surrogate(), &optimal).unwrap()
        };
        assert!(
            factor(model.best_lottery(&optimal).unwrap())
                <= factor(model.published_rule(&optimal).unwrap()) + 1e-6
        );
    }

    let (pandora, scale, mdp) = (&models[1].0, &models[4].0, Model::from(optional_quote()));
    assert_eq!((&mdp, pandora.value_range()), (&models[5].0, (0.0, 10.0)));
    let Label {
        action,
        threshold,
        decision,
        ..
    } = scale.label(scale.start(), Move::Act(OPEN));
    assert_eq!(
        (action, threshold, decision),
        ("weigh", Some(0.0), None::<&str>)
    );
    assert_eq!(
        pandora.named_outcomes(pandora.start(), OPEN)[1].0,
        Outcome::Value(10.0)
    );
    assert!(
        mdp.named_outcomes(mdp.start(), OPEN)
            .iter()
            .any(|seen| (seen.0, seen.2) == (Outcome::Named("low"), 0.5))
    );
    assert!(models[2].0.quantities(MIN).contains(&("backup_index", 8.0)));
}

#[test]
fn explicit_alternatives() {
    let stages = Explicit::stages([("lab", 1.0, 0.5)], 10.0, 0.0).unwrap();
    assert_eq!(stages.mdp().action_name(stages.start(), OPEN), Some("lab"));
    near(
        water_fill(&stages, &Default::default(), MAX)
            .unwrap()
            .surrogate()
            .index(),
        8.0,
    );
    let pins = Lottery::sure(first_move(&optional_quote(), Move::Accept));
    let pinned = Model::Explicit(Box::new(Explicit::new(optional_quote()).with_pins(pins)));
    near(
        pinned.best_reply(MIN, 3.0).unwrap().surrogate().index(),
        5.0,
    );
}

#[test]
fn instances() {
    let instance = Instance::from_json(
        r#"{"description": "Two.", "objective": "maximize", "constraint": {"type": "uniform", "k": 2}, "alternatives": [
            {"name": "a", "type": "fixed", "value": 3},
            {"name": "b", "type": "pandora", "cost": 1,
             "value": {"type": "discrete", "values": [0, 9], "probabilities": [0.5, 0.49]}}],
            "history": [{"alternative": "a", "action": "accept"}]}"#,
    )
    .unwrap();
    assert_eq!(
        (instance.names().join(" "), instance.description()),
        ("a b".into(), Some("Two."))
    );
    assert_eq!(
        (
            instance.objective(),
            instance.constraint().size(),
            instance.accepted()
        ),
        (MAX, 2, &[0][..])
    );
    assert_eq!(instance.models()[0], Model::Fixed(0.0));
    assert!(
        instance
            .warnings()
            .iter()
            .any(|warning| warning.contains("0.99"))
    );

    let error: ReadError = Instance::from_json(r#"{"objective": "maximise", "alternatives": []}"#)
        .err()
        .unwrap();
    assert!(error.cause().contains("maximise") && error.to_string().contains(error.cause()));
    assert!(
        ReadError::from(cics_core::Error::Cost(-1.0))
            .cause()
            .contains("-1")
    );
    let short = Instance::new(
        [("a".to_string(), Model::Fixed(1.0))],
        Constraint::laminar(MIN, Laminar::uniform(2, 1)),
    );
    assert_eq!(
        short.err(),
        Some(cics_matroid::Error::Size {
            found: 1,
            expected: 2
        })
    );
    assert!(schema().contains("\"alternatives\""));

    const ALL: &[Example] = EXAMPLES;
    for wanted in [
        "drugs",
        "wildcatter",
        "suppliers",
        "mixed",
        "network",
        "matching",
        "set_cover",
        "facility_location",
    ] {
        let example @ &Example {
            name,
            summary,
            json,
            ..
        } = Example::find(wanted).unwrap();
        assert!(
            name == wanted
                && !summary.is_empty()
                && Instance::from_json(json).is_ok()
                && ALL.contains(example)
        );
    }
}

#[test]
fn published_rules() {
    let model = Model::OptionalInspection(OptionalInspection::new(1.0, coin(0.0, 10.0)).unwrap());
    let alternatives = ["a", "b"].map(|name| (name.to_string(), model.clone()));
    let instance = Instance::new(
        alternatives,
        Constraint::laminar(MAX, Laminar::uniform(2, 1)),
    )
    .unwrap();
    let Published {
        surrogates,
        lotteries,
        marking,
        guarantee,
        ..
    } = Published::new(&instance).unwrap();
    near(surrogates[0].index(), 8.0);
    assert!((0.58..=1.0).contains(&guarantee.unwrap()));
    let (mut marking, mut random): (Marking, _) = (marking.unwrap(), Random::new(1, 0));
    marking.restart(&mut random);
    assert!(marking.toss(0, &lotteries[0], &mut random) < lotteries[0].members().len());
}
