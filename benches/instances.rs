//! Reading, the bound and trials under each constraint, and the exact solver.
#![allow(clippy::unwrap_used)]

use cics_core::Objective::{Maximize, Minimize};
use cics_matroid::Sampling;
use cics_plan::{Limits, Method, exact, solve};
use cics_problems::Instance;
use cics_sim::Trials;
use cics_testkit::{BOXES, close_race, every_setting, instance};
use criterion::Criterion;

fn read(file: &serde_json::Value) -> Instance {
    Instance::from_json(&file.to_string()).unwrap()
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let text = instance(1, Minimize, &BOXES, "single", 10_000, 8).to_string();
    criterion.bench_function("read", |bench| {
        bench.iter(|| Instance::from_json(&text).unwrap())
    });

    for (objective, limit) in
        every_setting().filter(|&(objective, limit)| objective == Minimize || limit == "matching")
    {
        let instance = read(&instance(1, objective, &["pandora"], limit, 300, 8));
        let plan = solve(&instance, Method::Paper, 1).unwrap();
        let (surrogates, sampling) = (
            Vec::from_iter(plan.surrogates()),
            Sampling::default().with_work(10_000_000),
        );
        let bound = || {
            instance
                .constraint()
                .expected_best(&surrogates, sampling)
                .unwrap()
        };
        criterion.bench_function(&format!("bound/{limit}"), |bench| bench.iter(bound));
        let trials = || plan.simulate(Trials::new(1024, 1)).unwrap();
        criterion.bench_function(&format!("1024 trials/{limit}"), |bench| bench.iter(trials));
    }
    for (kind, size) in BOXES.into_iter().zip([30, 30, 12]) {
        let instance = read(&close_race(1, Maximize, kind, size, 2, 4));
        let search = || exact(&instance, Limits::default()).unwrap().value();
        criterion.bench_function(&format!("exact/2 of {size} {kind}"), |bench| {
            bench.iter(search)
        });
    }
    criterion.final_summary();
}
