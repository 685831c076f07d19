//! The usual ways to choose among Bernoulli arms, each at its best setting, beside our bound.
//!
//! A setting is picked on one set of plays, and its result is measured on another.

mod adaptive;
mod budgeted;

use cics_core::{Estimate, Moments};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::{Beta, Binomial, Distribution};
use serde_json::json;

use super::Rig;
use super::arm_cases::{CASES, Case};
use super::rig::run;
use crate::Result;

const TUNING_SHARE: u64 = 8;

/// An arm's trials and successes so far.
type Record = (u32, u32);

impl Case {
    fn posterior(&self, (trials, successes): Record) -> [f64; 2] {
        [
            self.alpha + f64::from(successes),
            1.0 + f64::from(trials - successes),
        ]
    }

    fn mean(&self, record: Record) -> f64 {
        let [alpha, beta] = self.posterior(record);
        alpha / (alpha + beta)
    }
}

/// One play: true rates drawn from the prior, and what has been seen of them.
struct Play {
    case: Case,
    rates: Vec<f64>,
    records: Vec<Record>,
    random: Xoshiro256PlusPlus,
}

impl Play {
    fn new(case: Case, seed: u64) -> Result<Self> {
        let (mut random, prior) = (
            Xoshiro256PlusPlus::seed_from_u64(seed),
            Beta::new(case.alpha, 1.0).map_err(|error| error.to_string())?,
        );
        let rates = (0..case.arms).map(|_| prior.sample(&mut random)).collect();
        Ok(Self {
            case,
            rates,
            records: vec![(0, 0); case.arms],
            random,
        })
    }

    fn can_sample(&self, arm: usize) -> bool {
        self.records[arm].0 < self.case.max_trials
    }

    /// Runs up to so many batches of `arm`.
    fn sample(&mut self, arm: usize, batches: u32) -> Result<()> {
        let record = &mut self.records[arm];
        let trials = (batches * self.case.batch).min(self.case.max_trials - record.0);
        let successes = Binomial::new(trials.into(), self.rates[arm])
            .map_err(|error| error.to_string())?
            .sample(&mut self.random);
        *record = (record.0 + trials, record.1 + successes as u32);
        Ok(())
    }

    /// The best posterior mean, which is the chosen arm's expected rate, less the costs.
    fn result(&self) -> f64 {
        let best = self
            .records
            .iter()
            .map(|&record| self.case.mean(record))
            .fold(0.0, f64::max);
        best - self.case.cost * f64::from(self.records.iter().map(|record| record.0).sum::<u32>())
    }
}

/// The result of `rival` under the best of `settings`, with that setting.
fn at_its_best<S: Copy>(
    case: Case,
    settings: &[S],
    mut rival: impl FnMut(&mut Play, S) -> Result<()>,
) -> Result<(Estimate, S)> {
    let mut mean = |setting: S, seeds: std::ops::Range<u64>| -> Result<Estimate> {
        let mut results = Moments::default();
        for seed in seeds {
            let mut play = Play::new(case, seed)?;
            rival(&mut play, setting)?;
            results.push(play.result());
        }
        Ok(results.estimate())
    };
    let mut best = (f64::MIN, settings[0]);
    for &setting in settings {
        let tuned = mean(setting, case.plays..case.plays + case.plays / TUNING_SHARE)?.value;
        if tuned > best.0 {
            best = (tuned, setting);
        } else if tuned < best.0 - 0.01 {
            // Settings rise, and the result is past its peak.
            break;
        }
    }
    Ok((mean(best.1, 0..case.plays)?, best.1))
}

pub(super) fn results(rig: &Rig) -> Result<()> {
    for case in CASES {
        let file = rig.save("arms.json", &case.instance())?;
        let solved = |policy: &str| {
            run(&mut rig.command(&format!("solve --policy {policy}"), &file)).map(|ran| ran.1)
        };
        let answers = [solved("tuned")?, solved("lookahead")?];
        let bound = answers[0]["bound"]["value"].as_f64().ok_or("no bound")?;
        println!("  {}: the bound is {bound:.5}", case.name());
        let show = |name: &str, result: Estimate, setting: String| {
            let (short, error) = (
                100.0 * (1.0 - result.value / bound),
                100.0 * result.stderr / bound,
            );
            println!(
                "    {name:<22}{:.5}{short:>7.3}% ± {error:.3} below  {setting}",
                result.value
            );
        };
        for policy in answers.map(|mut answer| answer["policy"].take()) {
            show(
                policy["name"].as_str().unwrap_or_default(),
                serde_json::from_value(
                    json!({"value": policy["value"], "stderr": policy["stderr"]}),
                )?,
                String::new(),
            );
        }

        let shares = [0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.35, 0.6, 1.0];
        let mut gradient = adaptive::KnowledgeGradient::default();
        let (result, share) = at_its_best(case, &shares, |play, share| gradient.play(play, share))?;
        show(
            "knowledge gradient",
            result,
            format!("stops below {share} times the cost"),
        );
        let blinkered = adaptive::Blinkered::new(case);
        let (result, share) = at_its_best(case, &[0.0, 0.25, 1.0], |play, share| {
            blinkered.play(play, share)
        })?;
        show(
            "blinkered",
            result,
            format!("stops below a net gain of {share} times the cost"),
        );

        let budgets: Vec<_> = (0..24)
            .map(|step| (4.0 * 2_f64.powf(f64::from(step) / 2.0)) as u32)
            .collect();
        let (result, budget) = at_its_best(case, &budgets, budgeted::thompson)?;
        show("Thompson sampling", result, format!("{budget} batches"));
        let (result, budget) = at_its_best(case, &budgets, budgeted::halving)?;
        show(
            "sequential halving",
            result,
            format!("at most {budget} batches"),
        );
    }
    Ok(())
}
