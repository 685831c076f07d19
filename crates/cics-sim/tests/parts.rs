//! Runs that are cut into parts, or cut short.
#![allow(clippy::unwrap_used)]

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use cics_amortize::water_fill;
use cics_core::{Commitment, Interrupt, Lottery, MdpBuilder, Objective::Minimize};
use cics_matroid::{FrugalPolicy, Greedy, Laminar};
use cics_sim::{Error, Part, Report, Trials, simulate};

/// One of some quotes, with numbers whose sums round differently in each order.
fn play(quotes: usize, trials: Trials<'_>) -> Result<Report, Error> {
    let mut quote = MdpBuilder::new();
    quote
        .action("new", "ask", 0.1, [("low", 0.3), ("high", 0.7)])
        .accept("low", 1.0 / 3.0)
        .accept("high", 9.7);
    let quote = quote.build("new").unwrap();
    let chain = water_fill(&quote, &Commitment::default(), Minimize).unwrap();
    let choose_one = Greedy::new(Minimize, Laminar::uniform(quotes, 1));
    let (chains, quotes) = (vec![Lottery::sure(chain); quotes], vec![quote; quotes]);
    let policy = FrugalPolicy::new(choose_one.clone(), &quotes, &chains).unwrap();
    simulate(&quotes, Minimize, &choose_one, &policy, trials)
}

/// As it arrives from another machine.
fn sent(run: Trials<'_>, trials: Range<u64>) -> Part {
    let part = play(3, run.with_part(trials)).unwrap().into_part().unwrap();
    serde_json::from_str(&serde_json::to_string(&part).unwrap()).unwrap()
}

#[test]
fn however_a_run_is_cut_its_parts_sum_to_the_same_digits() {
    // More than one wave of blocks, and the last block is short.
    const COUNT: u64 = 1_100_001;
    let run = Trials::new(COUNT, 5);
    let whole = play(3, run).unwrap();
    for cuts in [
        &[0, COUNT][..],
        &[0, 1, u64::MAX],
        &[0, 128, 256, 131_000, 131_073, COUNT - 200, COUNT],
    ] {
        let parts = || cuts.windows(2).map(|ends| sent(run, ends[0]..ends[1]));
        let join = |mut first: Part, second: Part| {
            first.append(second).unwrap();
            first
        };
        let forwards = parts().reduce(join).unwrap();
        let backwards = parts().rev().reduce(|later, own| join(own, later)).unwrap();
        assert_eq!(forwards.into_report().unwrap(), whole);
        assert_eq!(backwards.into_report().unwrap(), whole);
    }
}

#[test]
fn a_part_is_the_blocks_that_begin_in_it() {
    let run = Trials::new(1000, 5);
    assert_eq!(sent(run, 1..257).trials(), 128..384);
    assert_eq!(sent(run, 800..5000).trials(), 896..1000);
    assert_eq!(play(3, run.with_part(800..5000)).unwrap().trials, 104);
    for empty in [1..128, 1000..2000, 0..0] {
        assert_eq!(play(3, run.with_part(empty)), Err(Error::NoPart));
    }
    assert_eq!(play(3, run).unwrap().into_part(), Err(Error::NoPart));
}

#[test]
fn a_part_that_is_missing_repeated_or_of_another_run_is_refused() {
    let run = Trials::new(1000, 5);
    let mut sum = sent(run, 0..256);
    for stray in [0..256, 384..1000] {
        assert_eq!(sum.append(sent(run, stray)), Err(Error::MissingPart(256)));
    }
    let wider = play(4, run.with_part(256..1000)).unwrap();
    for other in [
        sent(Trials::new(1000, 6), 256..1000),
        sent(Trials::new(1001, 5), 256..1000),
        wider.into_part().unwrap(),
    ] {
        assert_eq!(sum.append(other), Err(Error::OtherRun));
    }
    let rest = sent(run, 256..1000);
    assert_eq!(sum.clone().into_report(), Err(Error::MissingPart(256)));
    assert_eq!(rest.clone().into_report(), Err(Error::MissingPart(0)));
    sum.append(rest).unwrap();
    assert_eq!(sum.into_report(), play(3, run));
}

#[test]
fn no_block_begins_after_an_interrupt() {
    let (interrupt, blocks) = (Interrupt::default(), AtomicU64::new(0));
    let raise = |_| {
        interrupt.raise();
        blocks.fetch_add(1, Relaxed);
    };
    let run = Trials::new(u64::MAX, 1).with_progress(&raise);
    assert_eq!(
        play(3, run.with_interrupt(&interrupt)),
        Err(Error::Interrupted)
    );
    assert!(blocks.into_inner() <= rayon::current_num_threads() as u64);
}
