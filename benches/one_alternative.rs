//! Water filling, curves and the dominance map.
#![allow(clippy::unwrap_used)]

use cics_amortize::{Curves, DominanceMap, water_fill};
use cics_core::Commitment;
use cics_core::Objective::Minimize;
use cics_testkit::{Dice, deep_chain, dominated_pair, lattice, tree};
use criterion::Criterion;

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    for (name, mdp) in [
        ("chain", deep_chain(50_000, false)),
        ("tree", tree(50_000)),
        ("lattice", lattice(60, 0.01)),
    ] {
        let fill = || water_fill(&mdp, &Commitment::default(), Minimize).unwrap();
        criterion.bench_function(&format!("water filling/{name}"), |bench| bench.iter(fill));
    }
    for (name, mdp) in [
        ("chain with accepts", deep_chain(50_000, true)),
        ("three actions", Dice::new(1).mdp(200, 3)),
    ] {
        criterion.bench_function(&format!("curves/{name}"), |bench| {
            bench.iter(|| Curves::new(&mdp, Minimize).unwrap())
        });
    }
    let (worse, better) = dominated_pair(10_000);
    criterion.bench_function("dominance map", |bench| {
        bench.iter(|| DominanceMap::new(&worse, &better).unwrap())
    });
    criterion.final_summary();
}
