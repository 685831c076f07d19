//! The command beside another build of it, to show a slowdown.

use cics_core::Objective::{Maximize, Minimize};
use cics_testkit::{BOXES, close_race, instance};

use super::Target::{AtLeast, AtMost};
use super::commands::{MIXED, ten_of};
use super::rig::{command, run};
use super::{Rig, medians, show};
use crate::Result;

pub(super) fn slowdown(rig: &Rig) -> Result<()> {
    let Some(baseline) = &rig.baseline else {
        println!("  skipped: --baseline names the build to compare with");
        return Ok(());
    };
    let work = [
        (
            "simulate --trials 1000000",
            "1,000 boxes",
            ten_of(Minimize, 1000, &["pandora"]),
        ),
        (
            "solve --policy paper",
            "200,000 mixed boxes",
            ten_of(Minimize, 200_000, &MIXED),
        ),
        (
            "solve --policy paper",
            "20,000 mixed, maximizing",
            ten_of(Maximize, 20_000, &MIXED),
        ),
        (
            "solve",
            "100,000 mixed boxes",
            ten_of(Minimize, 100_000, &MIXED),
        ),
        (
            "simulate",
            "100,000 mixed boxes",
            ten_of(Minimize, 100_000, &MIXED),
        ),
        (
            "solve",
            "a graph of 300 edges",
            instance(1, Minimize, &["pandora"], "graphic", 300, 8),
        ),
        (
            "solve --policy lookahead",
            "4 of 20 boxes",
            close_race(1, Minimize, BOXES[1], 20, 4, 4),
        ),
        (
            "exact",
            "2 of 30 boxes",
            close_race(1, Maximize, BOXES[1], 30, 2, 4),
        ),
    ];
    for (arguments, what, instance) in work {
        let file = rig.save("work.json", &instance)?;
        let [ours, theirs] = medians(5, |side| {
            Ok(run(&mut command([&rig.cics, baseline][side], arguments, &file))?.0)
        })?;
        show(
            &format!("{arguments}, {what}"),
            ours / theirs,
            AtMost(1.1),
            format!("{ours:.3} s against {theirs:.3} s"),
        );
    }
    for kind in BOXES {
        for objective in [Minimize, Maximize] {
            let file = rig.save("race.json", &close_race(1, objective, kind, 30, 10, 4))?;
            let [ours, theirs] = medians(3, |side| {
                let cics = [&rig.cics, baseline][side];
                Ok(run(&mut command(cics, "solve --policy lookahead", &file))?.0)
            })?;
            show(
                &format!(
                    "lookahead, {} 10 of 30 {}: speed-up",
                    objective.name(),
                    kind.split('_').next().unwrap_or(kind)
                ),
                theirs / ours,
                AtLeast(10.0),
                format!("{ours:.3} s against {theirs:.3} s"),
            );
        }
    }
    Ok(())
}
