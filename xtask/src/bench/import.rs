//! How `cics import` grows with the rows of a table.

use std::fmt::Write;
use std::path::PathBuf;
use std::process::Stdio;

use cics_core::Random;

use super::Target::AtMost;
use super::rig::peak_memory;
use super::{Rig, medians, show, timed};
use crate::Result;

const VARIETIES: usize = 100;
const FLAGS: &str = "import --objective maximize --name variety --value yield --cost 1";

/// A field trial, of which a tenth of the plots failed.
fn trial(rig: &Rig, rows: usize) -> Result<PathBuf> {
    let (mut random, mut text) = (Random::new(1, 0), String::from("site,year,variety,yield\n"));
    for case in 0..rows / VARIETIES {
        let level = 50.0 + 40.0 * random.uniform();
        for variety in 0..VARIETIES {
            write!(
                text,
                "site {},{},variety {variety},",
                case / 20,
                2000 + case % 20
            )?;
            match random.uniform() < 0.1 {
                true => writeln!(text, "NA")?,
                false => writeln!(text, "{:.2}", level + 10.0 * random.uniform())?,
            }
        }
    }
    rig.write(&format!("{rows}.csv"), text)
}

pub(super) fn growth(rig: &Rig) -> Result<()> {
    let files = [trial(rig, 100_000)?, trial(rig, 1_000_000)?];
    for (how, flags) in [("plain", ""), ("paired", " --paired-by site,year")] {
        let command = |side: usize| {
            let mut command = rig.command(&format!("{FLAGS}{flags}"), &files[side]);
            command.stdout(Stdio::null()).stderr(Stdio::null());
            command
        };
        let [small, large] = medians(5, |side| match timed(|| Ok(command(side).status()?))? {
            (seconds, status) if status.success() => Ok(seconds),
            _ => Err(format!("{:?} failed", command(side)).into()),
        })?;
        show(
            &format!("{how}, 1,000,000 rows against 100,000: time"),
            large / small,
            AtMost(12.0),
            format!("{large:.2} s against {small:.3} s"),
        );
        if let Some(bytes) = peak_memory(&mut command(1))? {
            let what = format!("{how}, 1,000,000 rows: MiB");
            show(
                &what,
                bytes / f64::from(1 << 20),
                AtMost(1024.0),
                String::new(),
            );
        }
    }
    Ok(())
}
