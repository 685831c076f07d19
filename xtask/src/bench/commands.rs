//! Benchmarks of the `cics` command.

use cics_core::Objective::Minimize;
use cics_plan::{Method, solve};
use cics_problems::Instance;
use cics_sim::Trials;
use cics_testkit::{BOXES, close_race, instance};
use serde_json::{Value, json};

use super::Target::{AtLeast, AtMost};
use super::{Rig, fastest, show, timed};
use crate::Result;

const MIXED: [&str; 4] = ["pandora", BOXES[0], BOXES[1], BOXES[2]];
const TRIALS: u64 = 2_000_000;

fn ten_of(size: usize, kinds: &[&str]) -> Value {
    let mut file = instance(1, Minimize, kinds, "single", size, 8);
    file["constraint"]["k"] = json!(10);
    file
}

/// A comparison means nothing unless both sides got the same answer.
fn check_agreement(ours: &Value, theirs: f64, tolerance: f64) -> Result<()> {
    let agree = ours.as_f64().is_some_and(|ours| (ours / theirs - 1.0).abs() <= tolerance);
    if agree { Ok(()) } else { Err(format!("cics says {ours}, but the peer says {theirs}").into()) }
}

pub(super) fn trials(rig: &Rig) -> Result<()> {
    let file = rig.save(&ten_of(1000, &["pandora"]))?;
    let mut command = rig.command(&format!("simulate --trials {TRIALS}"), &file);
    let (one, _) = rig.time(7, command.env("RAYON_NUM_THREADS", "1"))?;
    let (two, result) = rig.time(7, command.env("RAYON_NUM_THREADS", "2"))?;
    if let Some((numpy, mean)) =
        rig.peer(3, "numpy", "numpy_pandora.py", &[file.as_ref(), TRIALS.to_string().as_ref()])?
    {
        check_agreement(&result["mean"], mean, 1e-3)?;
        show(
            "10 of 1,000 boxes, 2 threads: times NumPy's speed",
            numpy / two,
            AtLeast(6.0),
            format!("{two:.3} s against {numpy:.3} s"),
        );
    }
    show("speed-up from a second thread", one / two, AtLeast(1.7), format!("{one:.3} s on one"));
    let step_time = |size: usize| -> Result<f64> {
        let instance = Instance::from_json(&ten_of(size, &["pandora"]).to_string())?;
        let plan = solve(&instance, Method::Tuned, 1)?;
        fastest(5, || {
            timed(|| Ok(plan.simulate(Trials::new(TRIALS, 1))?.0.steps))
                .map(|(seconds, steps)| 1e9 * seconds / steps / TRIALS as f64)
        })
    };
    let (small, large) = (step_time(1000)?, step_time(100_000)?);
    show(
        "time per step, 100,000 boxes against 1,000",
        large / small,
        AtMost(2.0),
        format!("{large:.1} ns against {small:.1} ns"),
    );
    Ok(())
}

pub(super) fn reading(rig: &Rig) -> Result<()> {
    let file = rig.save(&ten_of(200_000, &MIXED))?;
    let (ours, _) = rig.time(5, &mut rig.command("solve --policy paper", &file))?;
    if let Some((python, _)) = rig.peer(5, "json", "json_load.py", &[file.as_ref()])? {
        show(
            "solve, 200,000 mixed boxes: share of json.load",
            ours / python,
            AtMost(1.0),
            format!("{ours:.3} s against {python:.3} s"),
        );
    }
    Ok(())
}

pub(super) fn growth(rig: &Rig) -> Result<()> {
    let measure = |size: usize| -> Result<Vec<(f64, Option<f64>)>> {
        let file = rig.save(&ten_of(size, &MIXED))?;
        let both = ["solve", "simulate"].map(|command| {
            Ok((rig.time(3, &mut rig.command(command, &file))?.0, rig.peak_memory(&mut rig.command(command, &file))?))
        });
        both.into_iter().collect()
    };
    for ((command, (small, _)), (large, bytes)) in
        ["solve", "simulate"].iter().zip(measure(100_000)?).zip(measure(1_000_000)?)
    {
        show(
            &format!("{command}, 1,000,000 boxes against 100,000: time"),
            large / small,
            AtMost(13.0),
            format!("{large:.2} s against {small:.3} s"),
        );
        bytes.inspect(|bytes| {
            show(&format!("{command}, 1,000,000 boxes: KB per box"), bytes / 1e9, AtMost(2.0), String::new())
        });
    }
    Ok(())
}

pub(super) fn exact(rig: &Rig) -> Result<()> {
    let file = rig.save(&close_race(1, Minimize, BOXES[0], 8, 1, 4))?;
    let (ours, result) = rig.time(20, &mut rig.command("exact", &file))?;
    if let Some((storm, optimum)) = rig.peer(1, "stormpy", "storm_optional.py", &[file.as_ref()])? {
        check_agreement(&result["value"], optimum, 1e-6)?;
        show(
            "8 optional-inspection boxes: times Storm's speed",
            storm / ours,
            AtLeast(1000.0),
            format!("{:.1} ms against {storm:.1} s", 1e3 * ours),
        );
    }
    Ok(())
}

/// The slowest exact solution of twelve close races per family and size.
pub(super) fn reach(rig: &Rig) -> Result<()> {
    for (kind, size) in BOXES.into_iter().flat_map(|kind| [14, 30, 100, 1000].map(|size| (kind, size))) {
        let (mut slowest, mut solved) = (0.0_f64, 0);
        for (seed, objective) in (0..12).zip(cics_testkit::OBJECTIVES.into_iter().cycle()) {
            let file = rig.save(&close_race(seed, objective, kind, size, 1 + seed as usize / 2 % 2, 4))?;
            let (seconds, result) = rig.time(1, &mut rig.command("exact", &file))?;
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
