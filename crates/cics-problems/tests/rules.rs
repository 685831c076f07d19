//! The published rules on widely scaled, skewed boxes, and each closed form against the general
//! path.
#![allow(clippy::unwrap_used)]

use cics_amortize::{Curves, local_factor, pointwise_factor, water_fill};
use cics_core::Objective::{Maximize, Minimize};
use cics_core::{Distribution, Objective, Process, Surrogate};
use cics_problems::{
    Model, OptionalInspection, Pandora, PartialInspection, Semilocal, WeighingScale,
};
use cics_testkit::{Dice, OBJECTIVES, assert_at_most, assert_close};

/// A value, and two costs of about its size.
fn skewed(seed: u64) -> (Distribution, f64, f64) {
    let mut dice = Dice::new(seed);
    let value = dice.skewed_distribution();
    let cost = 0.2 * value.mean() * dice.skewed(1.5);
    (value, cost, 0.4 * cost * dice.skewed(1.0))
}

fn every_kind(value: &Distribution, cost: f64, peek_cost: f64) -> [Model; 4] {
    [
        Model::Pandora(Pandora::new(cost, value.clone()).unwrap()),
        Model::OptionalInspection(OptionalInspection::new(cost, value.clone()).unwrap()),
        Model::PartialInspection(PartialInspection::new(cost, peek_cost, value.clone()).unwrap()),
        Model::WeighingScale(WeighingScale::new(cost, value.clone()).unwrap()),
    ]
}

#[track_caller]
fn assert_same_curve(got: &Surrogate, want: &Surrogate, unit: f64) {
    for (offer, _) in got.values().pairs().chain(want.values().pairs()) {
        assert_close(got.curve(offer) / unit, want.curve(offer) / unit);
    }
    assert_close(got.index() / unit, want.index() / unit);
}

/// Each quantity meets the equation that defines it.
fn check_quantities(
    model: &Model,
    objective: Objective,
    value: &Distribution,
    [cost, peek_cost]: [f64; 2],
    unit: f64,
) {
    // What a look gains against `offer`: for a loss, and then for the other direction.
    let gain = |offer: f64| value.expect(|own| objective.signed(offer - own).max(0.0));
    let regret = |offer: f64| value.expect(|own| objective.signed(own - offer).max(0.0));
    let quantities = model.quantities(objective);
    for &(name, found) in &quantities {
        let (left, right) = match name {
            "mean" => (found, value.mean()),
            "gittins_index" | "opening_index" => (gain(found), cost),
            "backup_index" => (regret(found), cost.min(regret(value.mean()))),
            "peeking_index" => (gain(found - objective.signed(cost)), peek_cost),
            "crossing_point" => (
                gain(found) - cost,
                gain(found - objective.signed(cost)) - peek_cost,
            ),
            "g" => (value.expect(|own| (found - own).max(0.0)), cost),
            "h" => (value.expect(|own| (own - found).max(0.0)), cost),
            "median" => (
                found,
                value
                    .pairs()
                    .find(|pair| value.chance_at_most(pair.0) > 0.5 - 1e-12)
                    .unwrap()
                    .0,
            ),
            "kappa" => {
                let (level, median) = (quantities[0].1, quantities[2].1);
                (
                    found * unit,
                    unit * (value.mean() / median + (value.mean() / level).log2().max(0.0)),
                )
            }
            other => panic!("{other} has no check"),
        };
        assert_close(1.0 + left / unit, 1.0 + right / unit);
    }
    assert_eq!(quantities.len() >= 2, model.has_choices());
}

fn check_closed_forms(value: &Distribution, cost: f64, peek_cost: f64) {
    let unit = Some(value.expect(f64::abs))
        .filter(|&size| size > 0.0)
        .unwrap_or(1.0);
    for (model, objective) in every_kind(value, cost, peek_cost)
        .iter()
        .flat_map(|model| OBJECTIVES.map(|o| (model, o)))
    {
        let optimal = model.surrogate(objective).unwrap();
        assert_same_curve(
            &optimal,
            Curves::new(model, objective).unwrap().surrogate(),
            unit,
        );
        for lottery in model
            .candidates(objective)
            .unwrap()
            .iter()
            .chain([&model.published_rule(&optimal).unwrap()])
        {
            for (_, chain) in lottery.members() {
                let general = water_fill(model, &chain.commitment(), objective).unwrap();
                assert_same_curve(chain.surrogate(), general.surrogate(), unit);
                chain
                    .links()
                    .iter()
                    .zip(general.links())
                    .for_each(|(own, want)| assert_close(own.level / unit, want.level / unit));
            }
        }
        for (offer, _) in value.pairs().chain([(value.mean(), 0.0)]) {
            assert_close(
                model
                    .best_reply(objective, offer)
                    .unwrap()
                    .surrogate()
                    .curve(offer)
                    / unit,
                optimal.curve(offer) / unit,
            );
        }
        check_quantities(model, objective, value, [cost, peek_cost], unit);
    }
}

#[test]
fn closed_forms_equal_the_general_path() {
    for (value, cost, peek_cost) in (0..400).map(skewed) {
        check_closed_forms(&value, cost, peek_cost);
        check_closed_forms(
            &value.map(|own| own - 1.5 * value.mean()).unwrap(),
            cost,
            peek_cost,
        );
    }
    check_closed_forms(&Dice::new(1).distribution(30), 0.7, 0.2);
}

#[test]
fn edge_cases_give_right_answers() {
    let median_of_zero = Distribution::new([(0.0, 0.6), (3.0, 0.3), (8.0, 0.1)]).unwrap();
    let spread = Distribution::new([(0.0, 0.2), (3.0, 0.3), (8.0, 0.5)]).unwrap();
    for value in [
        median_of_zero,
        spread,
        Distribution::sure(0.0).unwrap(),
        Distribution::sure(5.0).unwrap(),
    ] {
        for (cost, peek_cost) in [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (0.3, 2.0), (100.0, 1.0)] {
            check_closed_forms(&value, cost, peek_cost);
            let [_, optional, partial, _] = every_kind(&value, cost, peek_cost);
            // With a free or a useless second way of looking, the rules give nothing away.
            assert!(cost == 100.0 || factor_of_rule(&partial) == 1.0);
            assert!(cost != 0.0 || factor_of_rule(&optional) == 1.0);
        }
    }
}

fn factor_of_rule(model: &Model) -> f64 {
    let optimal = model.surrogate(Minimize).unwrap();
    local_factor(
        &model.published_rule(&optimal).unwrap().surrogate(),
        &optimal,
    )
    .unwrap()
}

#[test]
fn theorem_5_1_and_local_hedging_keep_their_factors_and_come_close_to_them() {
    let (mut partial, mut optional) = (1.0_f64, 1.0_f64);
    for (value, cost, peek_cost) in (0..20_000).map(skewed) {
        let models = every_kind(&value, cost, peek_cost);
        (optional, partial) = (
            optional.max(factor_of_rule(&models[1])),
            partial.max(factor_of_rule(&models[2])),
        );
    }
    assert!(1.35 < partial && partial <= 2_f64.sqrt(), "{partial}");
    assert!(1.30 < optional && optional <= 4.0 / 3.0, "{optional}");
}

#[test]
fn lemma_7_6_is_semilocal_with_0_6814_and_the_check_can_fail() {
    let (mut least_alpha, mut refuted) = (1.0_f64, 0);
    for (value, cost, _) in (0..5000).map(skewed) {
        let optional = OptionalInspection::new(2.0 * cost, value).unwrap();
        let Some(rule) = optional.semilocal_rule(0.1) else {
            continue;
        };
        assert!(optional.is_semilocal(rule).unwrap());
        least_alpha = least_alpha.min(rule.alpha);
        refuted += usize::from(
            !optional
                .is_semilocal(Semilocal::new(rule.grab_chance, 0.9, 0.1))
                .unwrap(),
        );
    }
    assert!((0.6814..0.682).contains(&least_alpha), "{least_alpha}");
    assert!(refuted > 100);
}

#[test]
fn the_indices_of_optional_inspection_give_its_surrogate() {
    for (value, cost, _) in (0..300).map(skewed).filter(|own| own.1 > 0.0) {
        let optional = OptionalInspection::new(cost, value.clone()).unwrap();
        let (backup, gittins) = (
            optional.backup_index(Maximize),
            optional.gittins_index(Maximize),
        );
        let want = value
            .map(|own| {
                optional
                    .normalized(Maximize)
                    .unwrap_or(own.min(gittins).max(backup))
            })
            .unwrap();
        let got = Model::OptionalInspection(optional)
            .surrogate(Maximize)
            .unwrap();
        assert_same_curve(
            &got,
            &Surrogate::from_losses(Maximize, want.signed(Maximize).into_owned()),
            value.mean(),
        );
    }
}

#[test]
fn peeking_is_better_up_to_the_crossing_point_and_opening_beyond() {
    let mut crossed = 0;
    for ((value, cost, peek_cost), objective) in
        (0..600).map(skewed).zip(OBJECTIVES.into_iter().cycle())
    {
        let partial = PartialInspection::new(cost, peek_cost, value.clone()).unwrap();
        let Some(crossing) = partial.crossing_point(objective) else {
            continue;
        };
        let [open, peek] = [true, false].map(|opens| partial.chain(opens, objective).unwrap());
        let saving = |offer: f64| {
            objective.signed(open.surrogate().curve(offer) - peek.surrogate().curve(offer))
                / value.mean()
        };
        assert_close(saving(crossing), 0.0);
        assert_at_most(0.0, saving(crossing - objective.signed(cost)));
        assert!(saving(crossing + objective.signed(1e-3 * cost)) < 0.0);
        crossed += 1;
    }
    assert!(crossed > 100);
}

#[test]
fn the_golden_rule_switches_at_the_golden_ratio() {
    let opens = |cost| {
        PartialInspection::new(cost, 1.0, Distribution::sure(0.0).unwrap())
            .unwrap()
            .golden_rule_opens()
    };
    assert_eq!([0.0, 1.618, 1.619].map(opens), [true, true, false]);
}

#[test]
fn halving_weighs_at_the_median_and_its_halves_down_to_g() {
    let scale = WeighingScale::new(
        0.05,
        Distribution::from_weights((1..=40).map(|own| (f64::from(own), 1.0))).unwrap(),
    )
    .unwrap();
    let chain = water_fill(&scale, &scale.halving_rule(), Minimize).unwrap();
    let thresholds: Vec<_> = chain
        .links()
        .iter()
        .filter_map(|link| scale.threshold(link.state, link.action))
        .collect();
    assert_close(scale.lower_level(), 2.5);
    assert_eq!(thresholds, [2.0, 5.0, 10.0, 20.0]);
}

#[test]
fn lemma_6_3_fails_pointwise_at_an_atom_but_holds_locally() {
    let value = Distribution::new([(0.0, 0.4), (1.0, 0.6 - 1e-4), (1002.0, 1e-4)]).unwrap();
    let scale = WeighingScale::new(0.1, value).unwrap();
    let chain = water_fill(&scale, &scale.halving_rule(), Minimize).unwrap();
    let optimal = scale.surrogate_at(scale.start(), Minimize).unwrap();
    assert_close(
        pointwise_factor(chain.surrogate(), &optimal).unwrap(),
        501.0,
    );
    assert!(local_factor(chain.surrogate(), &optimal).unwrap() < 2.0);
}

#[test]
fn a_large_scale_is_committed_without_its_intervals() {
    let value = Distribution::from_weights((1..=100_000).map(|own| (f64::from(own), 1.0))).unwrap();
    let scale = WeighingScale::new(10.0, value).unwrap();
    let quartiles =
        scale.threshold_tree(|low, high| (high - low > 30_000.0).then_some(low.midpoint(high)));
    assert_close(
        water_fill(&scale, &quartiles, Minimize)
            .unwrap()
            .surrogate()
            .values()
            .mean(),
        50_000.5 + 2.0 * 10.0,
    );
    assert!(factor_of_rule(&Model::WeighingScale(scale.clone())) < scale.kappa().unwrap());
}

#[test]
fn among_many_scales_each_quick_chain_is_the_water_filling_of_its_commitment() {
    let scales = (0..2400)
        .map(skewed)
        .map(|(value, cost, _)| Model::WeighingScale(WeighingScale::new(cost, value).unwrap()));
    let choose_one =
        cics_matroid::Constraint::laminar(Maximize, cics_matroid::Laminar::uniform(2400, 1));
    let instance = cics_problems::Instance::new(
        (0..).map(|number| format!("x{number}")).zip(scales),
        choose_one,
    )
    .unwrap();
    let published = cics_problems::Published::of(&instance).unwrap();
    let mut worst = 1.0_f64;
    for ((model, lottery), optimal) in instance
        .models()
        .iter()
        .zip(&published.lotteries)
        .zip(&published.surrogates)
    {
        for (_, chain) in lottery.members() {
            let general = water_fill(model, &chain.commitment(), Maximize).unwrap();
            assert_same_curve(
                chain.surrogate(),
                general.surrogate(),
                model.value_range().1.max(1e-300),
            );
        }
        worst = worst.min(local_factor(&lottery.surrogate(), optimal).unwrap());
    }
    assert_eq!(published.guarantee, Some(worst));
    assert!(published.likely_factor > published.guarantee);
}
