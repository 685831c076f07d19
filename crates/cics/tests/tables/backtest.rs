//! Backtests, against tables that are worked by hand or played without it.

use std::sync::{Arc, Mutex};

use cics::Objective::{Maximize, Minimize};
use cics::table::Backtest;
use cics::{Options, Study};
use cics_core::Random;

use crate::pairing::noise;
use crate::*;

fn reading(objective: Objective, cost: f64) -> ImportOptions {
    ImportOptions::long(objective, "site", "price")
        .with_cost(cost)
        .with_paired_by(["job"])
}

fn backtest(text: &str, reading: &ImportOptions) -> Backtest {
    table::backtest(Table::from_bytes(text), reading, &Options::default()).unwrap()
}

/// Five alike sites on eight jobs, whose levels vary far more than the sites do.
fn jobs(sign: f64) -> String {
    let (mut random, mut text) = (Random::new(1, 0), String::from("site,price,job\n"));
    for job in 0..8 {
        let level = 200.0 + 40.0 * noise(&mut random);
        for site in 0..5 {
            text += &format!(
                "s{site},{},j{job}\n",
                sign * (level + 10.0 * noise(&mut random))
            );
        }
    }
    text
}

#[test]
fn the_simple_rules_are_those_worked_by_hand() {
    // Left out, x has past means a 6.5 and b 8; y has a 7 and b 5; z lacks b, and c has no past.
    let text = "site,price,job,fee\na,4,x,1\nb,5,x,1\na,3,y,1\nb,8,y,1\na,10,z,4\nc,0,z,1\n";
    let result = backtest(text, &reading(Minimize, 1.0));
    assert_eq!(
        (result.cases, result.best_mean, result.hindsight),
        (3, 25.0 / 3.0, 20.0 / 3.0)
    );
    let both = backtest(text, &reading(Minimize, 1.0).with_select(2));
    assert!(
        [both.policy, both.independent, both.best_mean]
            .iter()
            .all(|own| (own - 35.0 / 3.0).abs() < 1e-12)
    );
    // Each look is paid at its own case's cost.
    let costed = backtest(text, &reading(Minimize, 1.0).with_cost_column("fee"));
    assert!((costed.hindsight - 23.0 / 3.0).abs() < 1e-12);
}

#[test]
fn each_policy_is_that_of_importing_the_other_cases() {
    let text = jobs(1.0);
    let follow = |options: &ImportOptions| {
        let (mut claimed, mut result) = (0.0, 0.0);
        for job in (0..8).map(|job| format!("j{job}")) {
            let past = import(&text, &options.clone().with_where_not("job", &job)).unwrap();
            let real = samples(&import(&text, &long().with_where("job", &job)).unwrap());
            let mut study = Study::new(past.problem, Options::default()).unwrap();
            claimed += study.answer().unwrap().policy.value / 8.0;
            while let Some(step) = study.ask().unwrap() {
                let seen = (step.action == "open").then_some(real[step.position][0]);
                result += if seen.is_some() {
                    step.cost
                } else {
                    real[step.position][0]
                } / 8.0;
                study.tell(seen).unwrap();
            }
        }
        [claimed, result]
    };
    let result = backtest(&text, &reading(Minimize, 1.0));
    let expected = [
        follow(&reading(Minimize, 1.0)),
        follow(&long().with_cost(1.0)),
    ]
    .concat();
    for (found, position) in [
        (result.claimed, 0),
        (result.policy, 1),
        (result.independent, 3),
    ] {
        assert!(
            (found - expected[position]).abs() < 1e-6,
            "{result:?} against {expected:?}"
        );
    }
    assert!(
        result.hindsight <= result.policy && result.beats_best_mean,
        "{result}"
    );

    let mirrored = backtest(&jobs(-1.0), &reading(Maximize, 1.0));
    assert!(
        (mirrored.policy + result.policy).abs() < 1e-9
            && (mirrored.lead.value - result.lead.value).abs() < 1e-9
    );
}

#[test]
fn threads_change_nothing_and_progress_reaches_its_end() {
    let run = |threads| {
        let reports = Arc::new(Mutex::new(Vec::new()));
        let heard = Arc::clone(&reports);
        let options = Options::default()
            .with_progress(move |done, total| heard.lock().unwrap().push((done, total)));
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let result = pool.install(|| {
            table::backtest(
                Table::from_bytes(jobs(1.0)),
                &reading(Minimize, 3.0),
                &options,
            )
        });
        assert_eq!(reports.lock().unwrap().iter().max(), Some(&(8, 8)));
        result.unwrap()
    };
    assert_eq!(run(1), run(3));
}

#[test]
fn the_text_says_when_the_advice_does_not_pay() {
    let columns = |cost| {
        ImportOptions::wide(Maximize, ["a", "b", "c"])
            .with_cost(cost)
            .with_paired_by(["job"])
    };
    let plain = backtest("job,a,b,c\nx,90,1,2\ny,95,3,1\nz,99,2,2\n", &columns(1.0));
    assert!(
        !plain.falls_short
            && plain
                .to_string()
                .contains("does not beat the best past mean: it does the same"),
        "{plain}"
    );

    // Whatever did well in the other cases does badly in this one.
    let fickle = backtest(
        "job,a,b,c\nx,0,30,31\ny,32,0,30\nz,30,33,0\n",
        &columns(20.0),
    );
    assert!(
        fickle.falls_short && fickle.to_string().contains("much worse than it claimed"),
        "{fickle}"
    );
}

#[test]
fn a_gain_that_comes_only_from_gaps_is_said_to() {
    // b is always dearer by 10, but missed the two dear jobs.
    let text = "job,a,b\nu,100,110\nv,120,130\nw,110,120\nx,900,\ny,800,\n";
    let result = backtest(text, &wide(["a", "b"]).with_paired_by(["job"]));
    assert_eq!(
        [result.policy, result.best_fitted, result.best_mean],
        [411.0, 411.0, 417.0]
    );
    assert!(
        result.to_string().contains("does not beat the best fitted"),
        "{result}"
    );
}

#[test]
fn a_backtest_needs_cases() {
    let refusal = |text: &str, reading| {
        table::backtest(Table::from_bytes(text), &reading, &Options::default()).unwrap_err()
    };
    assert_eq!(refusal(CLEAN, long()).place(), Some("--paired-by"));
    assert!(
        refusal("site,price,job\na,1,x\nb,2,x\n", reading(Minimize, 1.0))
            .cause()
            .contains("two or more")
    );
}

#[test]
fn an_interrupt_ends_a_backtest() {
    let interrupt = cics::Interrupt::default();
    interrupt.raise();
    let table = Table::from_bytes("job,a,b\nu,100,110\nv,120,130\nw,110,105\n");
    let reading = wide(["a", "b"]).with_paired_by(["job"]);
    let options = Options::default().with_interrupt(interrupt);
    let error = table::backtest(table, &reading, &options).unwrap_err();
    assert_eq!(error.to_string(), "interrupted");
}
