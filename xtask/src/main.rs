//! Development tasks, run as `cargo xtask TASK`.

mod bench;
mod cargo;
mod compat;
mod gaps;
mod package;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "Usage: cargo xtask TASK

  simulate [ARGS]   run `cics simulate ARGS`, built with optimizations
  gaps              regenerate the tables of distances from the optimum in docs/methods.md
  compat            check that what worked with the last release still does
  package           package the crates, test them outside the checkout, and install and run the command
  bench [PART...]   measure speed, scale and rivals; an unknown part lists them all
    --cics PATH       the command to measure, in place of a fresh build; parts that call the library ignore it
    --baseline PATH   another build of the command, which the part `baseline` takes turns with";

fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn run() -> Result<ExitCode> {
    let mut arguments = std::env::args_os().skip(1);
    match arguments.next().as_ref().and_then(|task| task.to_str()) {
        Some("simulate") => {
            let status = Command::new(cargo::build_cics()?)
                .arg("simulate")
                .args(arguments)
                .status()?;
            return Ok(ExitCode::from(status.code().map_or(2, |code| code as u8)));
        }
        Some("compat") => compat::run()?,
        Some("package") => package::run()?,
        Some("gaps") => gaps::run()?,
        Some("bench") => bench::run(arguments)?,
        None | Some("help" | "--help" | "-h") => println!("{USAGE}"),
        Some(other) => return Err(format!("there is no task {other:?}\n\n{USAGE}").into()),
    }
    Ok(ExitCode::SUCCESS)
}

fn main() -> ExitCode {
    run().unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}
