//! Running cargo.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::{Result, workspace};

/// The cargo that runs this task, with `arguments` split at spaces, in `folder`.
pub(crate) fn cargo(folder: &Path, arguments: &str) -> Command {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.args(arguments.split(' ')).current_dir(folder);
    cargo
}

/// Runs `command` in plain view. It is an error if it fails.
pub(crate) fn succeed(command: &mut Command) -> Result<()> {
    printed(command.stdout(Stdio::inherit())).map(drop)
}

/// The standard output of `command`. It is an error if it fails.
pub(crate) fn printed(command: &mut Command) -> Result<Vec<u8>> {
    let output = command
        .stderr(Stdio::inherit())
        .output()
        .map_err(|error| format!("{command:?} did not start: {error}"))?;
    if output.status.success() {
        Ok(output.stdout)
    } else {
        Err(format!("{command:?} failed").into())
    }
}

/// Builds the `cics` command with optimizations, and returns its path.
pub(crate) fn build_cics() -> Result<PathBuf> {
    let build = "build --release --package cics-cli --message-format=json-render-diagnostics";
    let output = printed(&mut cargo(&workspace(), build))?;
    let mut messages = serde_json::Deserializer::from_slice(&output).into_iter::<Value>();
    let executable =
        messages.find_map(|message| Some(PathBuf::from(message.ok()?["executable"].as_str()?)));
    Ok(executable.ok_or("cargo built no command")?)
}
