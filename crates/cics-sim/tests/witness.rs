//! The simulator on scripted policies, whose results are known.
#![allow(clippy::unwrap_used)]

use cics_core::{Action, Estimate, MdpBuilder, Objective::Minimize, Policy, Random, State, Step};
use cics_matroid::{Greedy, Laminar};
use cics_sim::{Error, Promise, Report, Trials, Verdict, simulate};

#[derive(Clone)]
struct Script(&'static [Step], usize);

impl Policy for Script {
    fn restart(&mut self, _: &mut Random) {
        self.1 = 0;
    }

    fn step(&mut self, _: &mut Random) -> Step {
        self.1 += 1;
        self.0.get(self.1 - 1).copied().unwrap_or(Step::Stop)
    }

    fn observe(&mut self, _: State) {}
}

const OPEN_0: Step = Step::Act(0, Action(0));
const OPEN_1: Step = Step::Act(1, Action(0));

/// Two boxes that cost 1 and hold 0 or 10, of which one is needed. The optimum is 4.
fn play(steps: &'static [Step], trials: u64) -> Result<Report, Error> {
    let mut mdp = MdpBuilder::new();
    mdp.action("new", "open", 1.0, [("low", 0.5), ("high", 0.5)])
        .accept("low", 0.0)
        .accept("high", 10.0);
    let boxes = vec![mdp.build("new").unwrap(); 2];
    simulate(
        &boxes,
        Minimize,
        &Greedy::new(Minimize, Laminar::uniform(2, 1)),
        &Script(steps, 0),
        Trials::new(trials, 7),
    )
}

#[test]
fn the_report_matches_the_closed_form() {
    let report = play(&[OPEN_0, OPEN_1, Step::Accept(1)], 200_001).unwrap();
    assert!((report.mean.value - 7.0).abs() < 4.0 * report.mean.stderr);
    assert!((report.mean.stderr * 200_001_f64.sqrt() - 5.0).abs() < 0.01);
    assert!((report.information_cost + report.selected_value - report.mean.value).abs() < 1e-9);
    assert_eq!(
        (report.information_cost, report.steps, &report.chosen[..]),
        (2.0, 3.0, &[0.0, 1.0][..])
    );
    assert_eq!(
        (
            report.quantile(0.25),
            report.quantile(0.75),
            report.results.len()
        ),
        (2.0, 12.0, 131_072)
    );
}

#[test]
fn a_bad_policy_fails() {
    let report = play(&[OPEN_0, Step::Accept(0)], 10_000).unwrap();
    let promise = |bound| Promise::new(Minimize, Estimate::exact(bound));
    assert_eq!(
        promise(4.0).with_guarantee(Some(1.0)).judge(&report),
        Verdict::MissesGuarantee
    );
    assert_eq!(
        promise(4.0)
            .with_guarantee(Some(1.0))
            .with_spread(10.0)
            .judge(&report)
            .name(),
        "fail"
    );
    assert_eq!(
        promise(4.0)
            .with_prediction(Estimate::exact(6.5))
            .judge(&report),
        Verdict::MissesPrediction
    );
    assert_eq!(promise(6.5).judge(&report), Verdict::BeatsBound);
    assert_eq!(
        promise(4.0)
            .with_guarantee(Some(1.5))
            .with_prediction(Estimate::exact(6.0))
            .judge(&report),
        Verdict::Pass
    );
}

#[test]
fn cheating_is_caught() {
    assert_eq!(
        play(&[OPEN_0, OPEN_1, Step::Accept(0), Step::Accept(1)], 10),
        Err(Error::Infeasible(1))
    );
    assert_eq!(play(&[OPEN_0], 10), Err(Error::Incomplete));
    assert_eq!(
        play(&[Step::Accept(0)], 10),
        Err(Error::IllegalStep(Step::Accept(0)))
    );
    assert_eq!(
        play(&[Step::Accept(9)], 10),
        Err(Error::IllegalStep(Step::Accept(9)))
    );
    assert_eq!(play(&[OPEN_0, OPEN_0], 10), Err(Error::IllegalStep(OPEN_0)));
    assert_eq!(
        play(&[OPEN_0, Step::Accept(0), Step::Accept(0)], 10),
        Err(Error::IllegalStep(Step::Accept(0)))
    );
}

#[test]
fn the_thread_count_changes_nothing() {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| play(&[OPEN_0, Step::Accept(0)], 5001))
    });
    assert_eq!(one, three);
}
