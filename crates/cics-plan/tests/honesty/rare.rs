//! Outcomes that a sample does not meet.

use cics_core::Objective::{Maximize, Minimize};
use cics_core::{Distribution, MdpBuilder, Objective};
use cics_matroid::{Constraint, Graphic, Laminar, Sampling};
use cics_plan::{Method, solve};
use cics_problems::{Instance, Model, OptionalInspection, Pandora, Published};
use cics_sim::{Trials, Verdict};
use cics_testkit::{Dice, OBJECTIVES, assert_close};

use crate::numbered;

fn choose(objective: Objective, k: usize, models: Vec<Model>) -> Instance {
    let matroid = Laminar::uniform(models.len(), k);
    numbered(models, Constraint::laminar(objective, matroid))
}

/// `usual`, but `value` with this `chance`.
fn with_outlier(usual: &Distribution, value: f64, chance: f64) -> Distribution {
    let outlier = Distribution::sure(value).unwrap();
    Distribution::mixture([(1.0 - chance, usual), (chance, &outlier)]).unwrap()
}

/// Alternatives in which an event of this `chance` moves the result by 1e9.
fn risks(chance: f64) -> Vec<Model> {
    let forks = |rare: &'static str, usual: &'static str| [(usual, 1.0 - chance), (rare, chance)];
    let [mut cost, mut penalty, mut saving, mut sunk, mut deep] =
        [(); 5].map(|()| MdpBuilder::new());
    cost.action("new", "go", 1.0, forks("stuck", "done"));
    cost.action("stuck", "mend", 1e9, [("done", 1.0)]);
    penalty.action("new", "go", 1.0, forks("sued", "done"));
    penalty.accept("sued", 50.0).penalty("sued", 1e9);
    saving.action("new", "go", 1.0, forks("ready", "stuck"));
    saving
        .action("stuck", "mend", 1e9, [("ready", 1.0)])
        .action("ready", "go", 1.0, [("done", 1.0)]);
    sunk.action("new", "invest", 1e9, forks("done", "repaid"))
        .accept("repaid", 1e9 + 1e6);
    // No single step is unlikely.
    let steps = -chance.log2().round() as usize;
    deep.action("new", "go", 1.0, [("0", 1.0)])
        .accept(steps.to_string(), 1e9);
    for step in 0..steps {
        deep.action(
            step.to_string(),
            "go",
            0.0,
            [((step + 1).to_string(), 0.5), ("done".into(), 0.5)],
        );
    }
    let mdps = [cost, penalty, saving, sunk, deep].map(|mut mdp| {
        mdp.accept("done", 50.0);
        Model::from(mdp.build("new").unwrap())
    });
    let boxes = [1e9, -1e9].map(|value| {
        let value = with_outlier(&Distribution::sure(50.0).unwrap(), value, chance);
        Model::OptionalInspection(OptionalInspection::new(1.0, value).unwrap())
    });
    mdps.into_iter().chain(boxes).collect()
}

#[test]
fn a_correct_policy_passes_whatever_its_run_misses() {
    // From never seen, through seen now and then, to nearly always seen.
    for (chance, seed) in [1e-12, 1e-7, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2]
        .into_iter()
        .zip(0..)
    {
        for (number, risk) in risks(chance).into_iter().enumerate() {
            for (objective, k) in OBJECTIVES.into_iter().flat_map(|own| [(own, 1), (own, 2)]) {
                let rival = OptionalInspection::new(2.0, Dice::new(seed).distribution(3)).unwrap();
                let instance = choose(
                    objective,
                    k,
                    vec![risk.clone(), Model::OptionalInspection(rival)],
                );
                for method in [Method::Tuned, Method::Lookahead] {
                    let plan = solve(&instance, method, 1).unwrap();
                    for trials in [2, 10, 30, 100, 3000] {
                        let (report, verdict) = plan.simulate(Trials::new(trials, seed)).unwrap();
                        assert_eq!(
                            verdict,
                            Verdict::Pass,
                            "risk {number} at {chance:e}, {objective:?} {k}: {:?} in {trials} trials of {plan:?}",
                            report.mean
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn a_rare_cost_is_allowed_for_by_its_mean_and_on_its_own_side() {
    let instance = choose(Minimize, 1, risks(1e-7)[..1].to_vec());
    let plan = solve(&instance, Method::Tuned, 1).unwrap();
    assert_close(plan.value().value, 151.0);
    let (mut report, verdict) = plan.simulate(Trials::new(10_000, 1)).unwrap();
    assert_eq!((report.mean.value, verdict), (51.0, Verdict::Pass));
    for (mean, verdict) in [
        (50.9, Verdict::BeatsBound),
        (151.1, Verdict::MissesGuarantee),
    ] {
        report.mean.value = mean;
        assert_eq!(plan.judge(&report), Ok(verdict));
    }
}

#[test]
fn a_huge_outcome_that_does_not_matter_excuses_nothing() {
    // Too unlikely to count, on either side, and likely but never selected.
    let outliers = [(1e12, 1e-18), (-1e12, 1e-18), (1e12, 0.01)];
    for (objective, seed) in OBJECTIVES.into_iter().cycle().zip(0..4) {
        for (loss, chance) in outliers {
            let mut dice = Dice::new(seed);
            let models = (0..12).map(|_| {
                let value = with_outlier(&dice.distribution(3), objective.signed(loss), chance);
                Model::Pandora(Pandora::new(2.0, value).unwrap())
            });
            let models: Vec<_> = models.collect();
            let parallel = Constraint::matroid(objective, Graphic::new([(0, 1); 12]));
            for instance in [
                choose(objective, 1, models.clone()),
                numbered(models, parallel),
            ] {
                let plan = solve(&instance, Method::Tuned, 1).unwrap();
                let (report, verdict) = plan.simulate(Trials::new(20_000, 1)).unwrap();
                assert!(verdict.passed());
                for error in [-2.0, 2.0] {
                    let mut wrong = report.clone();
                    wrong.mean.value += error;
                    assert!(
                        !plan.judge(&wrong).unwrap().passed(),
                        "{loss:e} at {chance:e} excuses {error}"
                    );
                }
            }
        }
    }
}

/// Algorithm 3's value, by listing every marked set.
fn enumerated(instance: &Instance) -> f64 {
    let Published {
        lotteries, marking, ..
    } = Published::new(instance).unwrap();
    let marking = marking.unwrap();
    let terms = marking
        .marked_sets(1 << 20)
        .unwrap()
        .into_iter()
        .map(|(chance, marked)| {
            let member = |i: usize| usize::from(marking.decides(i) && !marked.contains(&i));
            let surrogates = lotteries
                .iter()
                .enumerate()
                .map(|(i, own)| own.members()[member(i)].1.surrogate());
            let value = instance
                .constraint()
                .expected_frugal(&Vec::from_iter(surrogates), Sampling::default());
            chance * value.unwrap().value
        });
    terms.sum()
}

#[test]
fn the_value_of_algorithm_3_counts_rare_outcomes() {
    for seed in 0..8 {
        let mut dice = Dice::new(seed);
        let mut models: Vec<_> = (0..24)
            .map(|_| OptionalInspection::new(dice.decimal(1.0..5.0), dice.distribution(3)))
            .map(|own| Model::OptionalInspection(own.unwrap()))
            .collect();
        let pandora = |usual: f64, rare: f64, chance: f64| {
            let value = with_outlier(&Distribution::sure(usual).unwrap(), rare, chance);
            Model::Pandora(Pandora::new(1.0, value).unwrap())
        };
        match seed % 4 {
            0 => models.push(pandora(10.0, 1e9, 1e-7)),
            1 => models.push(pandora(1e9, 10.0, 1e-7)),
            // Fewer than two of these succeed only if three fail together.
            2 => models.extend(vec![pandora(1e9, 10.0, 2e-3); 4]),
            _ => {
                let value = with_outlier(&dice.distribution(3), 1e9, 1e-7);
                models.push(Model::OptionalInspection(
                    OptionalInspection::new(9.0, value).unwrap(),
                ));
            }
        }
        let instance = choose(Maximize, 2, models);
        let (plan, truth) = (
            solve(&instance, Method::Paper, seed).unwrap(),
            enumerated(&instance),
        );
        let value = plan.value();
        assert!(!value.is_exact() && value.stderr < 1.0, "{value:?}");
        assert!(
            (value.value - truth).abs() <= 4.5 * value.stderr,
            "{value:?} is not {truth}"
        );
        assert!(plan.simulate(Trials::new(5000, 1)).unwrap().1.passed());
    }
}
