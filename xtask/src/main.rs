//! Development tasks, run as `cargo xtask TASK`.

mod bench;
mod gaps;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "Usage: cargo xtask TASK

  simulate [ARGS]   run `cics simulate ARGS`, built with optimizations
  gaps              regenerate the table of distances from the optimum in docs/methods.md
  bench [PART...]   measure speed and scale beside the peers: trials, reading, growth, amortize, exact, reach";

fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// Builds the `cics` command with optimizations, and returns its path.
fn build_cics() -> Result<PathBuf> {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.args([
        "build",
        "--release",
        "--package",
        "cics-cli",
        "--message-format=json-render-diagnostics",
    ]);
    let output = cargo
        .current_dir(workspace())
        .stderr(Stdio::inherit())
        .output()?;
    let messages =
        serde_json::Deserializer::from_slice(&output.stdout).into_iter::<serde_json::Value>();
    let mut executables =
        messages.filter_map(|message| Some(PathBuf::from(message.ok()?["executable"].as_str()?)));
    Ok(executables
        .next()
        .filter(|_| output.status.success())
        .ok_or("cics did not build")?)
}

fn run() -> Result<ExitCode> {
    let mut arguments = std::env::args_os().skip(1);
    match arguments.next().as_ref().and_then(|task| task.to_str()) {
        Some("simulate") => {
            let status = Command::new(build_cics()?)
                .arg("simulate")
                .args(arguments)
                .status()?;
            return Ok(ExitCode::from(status.code().map_or(2, |code| code as u8)));
        }
        Some("gaps") => gaps::run()?,
        Some("bench") => bench::run(
            &arguments
                .map(|part| part.to_string_lossy().into_owned())
                .collect::<Vec<_>>(),
        )?,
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
