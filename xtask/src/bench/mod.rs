//! Speed and scale, beside the peers.

mod amortize;
mod arm_cases;
mod arms;
mod baseline;
mod commands;
mod import;
mod python;
mod rig;
mod rivals;

use std::ffi::OsString;
use std::path::PathBuf;

use rig::Rig;

use crate::Result;

type Part = (&'static str, fn(&Rig) -> Result<()>);

const PARTS: [Part; 11] = [
    ("trials", commands::trials),
    ("reading", commands::reading),
    ("growth", commands::growth),
    ("import", import::growth),
    ("amortize", amortize::growth),
    ("exact", commands::exact),
    ("reach", commands::reach),
    ("arms", arms::run_all),
    ("rivals", rivals::results),
    ("python", python::beside_the_command),
    ("baseline", baseline::slowdown),
];

/// Runs the parts that `arguments` name, or all of them.
pub(crate) fn run(mut arguments: impl Iterator<Item = OsString>) -> Result<()> {
    let (mut wanted, mut cics, mut baseline) = (Vec::new(), None, None);
    while let Some(argument) = arguments.next() {
        let argument = argument.to_string_lossy().into_owned();
        let mut path = || {
            arguments
                .next()
                .map(PathBuf::from)
                .ok_or(format!("{argument} needs a path"))
        };
        match argument.as_str() {
            "--cics" => cics = Some(path()?),
            "--baseline" => baseline = Some(path()?),
            _ => wanted.push(argument),
        }
    }
    if let Some(unknown) = wanted
        .iter()
        .find(|name| PARTS.iter().all(|part| part.0 != *name))
    {
        return Err(format!(
            "there is no part {unknown:?}; they are {}",
            PARTS.map(|part| part.0).join(", ")
        )
        .into());
    }
    let rig = Rig::new(cics, baseline)?;
    println!(
        "{} threads; each time is a median of runs that take turns",
        std::thread::available_parallelism()?
    );
    for (name, part) in PARTS
        .into_iter()
        .filter(|part| wanted.is_empty() || wanted.iter().any(|name| name == part.0))
    {
        println!("\n{name}");
        part(&rig)?;
    }
    Ok(())
}

enum Target {
    AtLeast(f64),
    AtMost(f64),
    Unset,
}

fn show(what: &str, measured: f64, target: Target, detail: String) {
    let (met, target) = match target {
        Target::AtLeast(least) => (measured >= least, format!("at least {least}")),
        Target::AtMost(most) => (measured <= most, format!("at most {most}")),
        Target::Unset => return println!("  {what:<52}{measured:>9.2}  {:<22}{detail}", ""),
    };
    println!(
        "  {what:<52}{measured:>9.2}  {:<7}{target:<15}{detail}",
        if met { "meets" } else { "MISSES" }
    );
}

/// The median of `runs` timings of each side. The sides take turns, so that a change in the
/// machine's load hits all.
fn medians<const N: usize>(
    runs: usize,
    mut seconds: impl FnMut(usize) -> Result<f64>,
) -> Result<[f64; N]> {
    let mut timings = [(); N].map(|()| Vec::new());
    for turn in 0..runs * N {
        timings[turn % N].push(seconds(turn % N)?);
    }
    Ok(timings.map(|mut own| *own.select_nth_unstable_by(runs / 2, f64::total_cmp).1))
}

fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<(f64, T)> {
    let began = std::time::Instant::now();
    let result = work()?;
    Ok((began.elapsed().as_secs_f64(), result))
}
