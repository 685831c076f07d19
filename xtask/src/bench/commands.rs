//! Benchmarks of the `cics` command.

use cics_core::Objective::{self, Maximize, Minimize};
use cics_plan::{Limits, Method, solve};
use cics_problems::Instance;
use cics_sim::Trials;
use cics_testkit::{BOXES, close_race, instance};
use serde_json::{Value, json};

use super::Target::{AtLeast, AtMost, Unset};
use super::rig::{Peer, peak_memory, run};
use super::{Rig, medians, show, timed};
use crate::Result;

pub(super) const MIXED: [&str; 4] = ["pandora", BOXES[0], BOXES[1], BOXES[2]];
const TRIALS: u64 = 2_000_000;

pub(super) fn ten_of(objective: Objective, size: usize, kinds: &[&str]) -> Value {
    let mut file = instance(1, objective, kinds, "single", size, 8);
    file["constraint"]["k"] = json!(10);
    file
}

pub(super) fn trials(rig: &Rig) -> Result<()> {
    let file = rig.save("boxes.json", &ten_of(Minimize, 1000, &["pandora"]))?;
    let simulate = |threads| {
        run(rig
            .command(&format!("simulate --trials {TRIALS}"), &file)
            .env("RAYON_NUM_THREADS", threads))
    };
    let (mean, mut peer) = (
        simulate("2")?.1["mean"].take(),
        Peer::new("numpy", "numpy_pandora.py", &file, &[TRIALS.to_string()]),
    );
    let [one, two, numpy] = medians(7, |side| match side {
        0 | 1 => Ok(simulate(["1", "2"][side])?.0),
        _ => peer
            .as_mut()
            .map_or(Ok(f64::NAN), |peer| peer.seconds(&mean, 1e-3)),
    })?;
    if peer.is_some() {
        show(
            "10 of 1,000 boxes, 2 threads: times NumPy's speed",
            numpy / two,
            AtLeast(7.0),
            format!("{two:.3} s against {numpy:.3} s"),
        );
    }
    show(
        "speed-up from a second thread",
        one / two,
        AtLeast(1.7),
        format!("{one:.3} s on one"),
    );

    let read = |size| Instance::from_json(&ten_of(Minimize, size, &["pandora"]).to_string());
    let instances = [read(1000)?, read(100_000)?];
    let plans = [
        solve(&instances[0], Method::Tuned, 1)?,
        solve(&instances[1], Method::Tuned, 1)?,
    ];
    let [small, large] = medians(5, |side| {
        let (seconds, steps) = timed(|| Ok(plans[side].simulate(Trials::new(TRIALS, 1))?.0.steps))?;
        Ok(1e9 * seconds / steps / TRIALS as f64)
    })?;
    show(
        "time per step, 100,000 boxes against 1,000",
        large / small,
        AtMost(2.0),
        format!("{large:.1} ns against {small:.1} ns"),
    );
    Ok(())
}

pub(super) fn reading(rig: &Rig) -> Result<()> {
    const SIZE: usize = 200_000;
    let save = |objective: Objective| rig.save(objective.name(), &ten_of(objective, SIZE, &MIXED));
    let files = [save(Minimize)?, save(Maximize)?];
    // The two files are alike but for the objective, so one timing of the peer serves both.
    let mut peer = Peer::new("json", "json_load.py", &files[0], &[]);
    let [minimizing, maximizing, python] = medians(5, |side| match files.get(side) {
        Some(file) => Ok(run(&mut rig.command("solve --policy paper", file))?.0),
        None => peer
            .as_mut()
            .map_or(Ok(f64::NAN), |peer| peer.seconds(&json!(SIZE), 0.0)),
    })?;
    if peer.is_some() {
        for (goal, ours, target) in [
            ("minimize", minimizing, AtMost(1.0)),
            ("maximize", maximizing, Unset),
        ] {
            show(
                &format!("{goal} 200,000 mixed boxes: share of json.load"),
                ours / python,
                target,
                format!("{ours:.3} s against {python:.3} s"),
            );
        }
    }
    show(
        "maximizing against minimizing",
        maximizing / minimizing,
        AtMost(1.5),
        format!("{maximizing:.3} s against {minimizing:.3} s"),
    );
    Ok(())
}

pub(super) fn growth(rig: &Rig) -> Result<()> {
    let files = [
        rig.save("small.json", &ten_of(Minimize, 100_000, &MIXED))?,
        rig.save("large.json", &ten_of(Minimize, 1_000_000, &MIXED))?,
    ];
    for command in ["solve", "simulate"] {
        let [small, large] = medians(
            5,
            |side| Ok(run(&mut rig.command(command, &files[side]))?.0),
        )?;
        show(
            &format!("{command}, 1,000,000 boxes against 100,000: time"),
            large / small,
            AtMost(13.0),
            format!("{large:.2} s against {small:.3} s"),
        );
        if let Some(bytes) = peak_memory(&mut rig.command(command, &files[1]))? {
            show(
                &format!("{command}, 1,000,000 boxes: KB per box"),
                bytes / 1e9,
                AtMost(2.0),
                String::new(),
            );
        }
    }
    Ok(())
}

pub(super) fn exact(rig: &Rig) -> Result<()> {
    for kind in ["optional_inspection", "partial_inspection"] {
        for size in [6, 8, 10, 12] {
            let file = rig.save("race.json", &close_race(1, Minimize, kind, size, 1, 4))?;
            let Some(mut peer) = Peer::new("stormpy", "storm_boxes.py", &file, &[]) else {
                return Ok(());
            };
            let search = || run(&mut rig.command("exact", &file));
            let result = search()?.1;
            let text = std::fs::read_to_string(&file)?;
            let in_process =
                || Ok(cics_plan::exact(&Instance::from_json(&text)?, Limits::default())?.value());
            let [command, library, storm] = medians(5, |side| match side {
                0 => Ok(search()?.0),
                1 => Ok(timed(in_process)?.0),
                _ => peer.seconds(&result["value"], 1e-6),
            })?;
            for (way, ours) in [("command", command), ("library", library)] {
                let target = match (kind, size) {
                    ("partial_inspection", 12) => AtLeast(2000.0),
                    _ => Unset,
                };
                show(
                    &format!("{size} of {kind}, {way}: times Storm"),
                    storm / ours,
                    target,
                    format!(
                        "{:.2} ms against {storm:.3} s; {} states",
                        1e3 * ours,
                        result["states"]
                    ),
                );
            }
        }
    }
    Ok(())
}

/// The slowest exact solution of twelve close races per family and size: both objectives, choosing
/// one or two.
pub(super) fn reach(rig: &Rig) -> Result<()> {
    for (kind, size) in BOXES
        .into_iter()
        .flat_map(|kind| [14, 30, 100, 1000].map(|size| (kind, size)))
    {
        let (mut slowest, mut solved) = (0.0_f64, 0);
        for (seed, objective) in (0..12).zip(cics_testkit::OBJECTIVES.into_iter().cycle()) {
            let file = rig.save(
                "race.json",
                &close_race(seed, objective, kind, size, 1 + seed as usize / 2 % 2, 4),
            )?;
            let (seconds, result) = run(&mut rig.command("exact", &file))?;
            if result["optimal"] == true {
                (slowest, solved) = (slowest.max(seconds), solved + 1);
            }
        }
        println!(
            "  {:<52}{solved:>3} of 12 solved in a minute, the slowest in {slowest:.3} s",
            format!("{size} of {kind}")
        );
    }
    Ok(())
}
