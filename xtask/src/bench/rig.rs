//! Running `cics` and the peers as whole processes.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

use super::{fastest, timed};
use crate::{Result, build_cics, workspace};

pub(super) struct Rig {
    cics: PathBuf,
    folder: tempfile::TempDir,
}

impl Rig {
    pub(super) fn new() -> Result<Self> {
        Ok(Self { cics: build_cics()?, folder: tempfile::tempdir()? })
    }

    /// Replaces the last file that was saved.
    pub(super) fn save(&self, instance: &Value) -> Result<PathBuf> {
        let path = self.folder.path().join("instance.json");
        std::fs::write(&path, instance.to_string())?;
        Ok(path)
    }

    pub(super) fn command(&self, arguments: &str, file: &Path) -> Command {
        let mut command = Command::new(&self.cics);
        command.args(arguments.split(' ')).arg(file).arg("--json").stderr(Stdio::inherit());
        command
    }

    /// The seconds of the fastest of `runs`, and the output.
    pub(super) fn time(&self, runs: usize, command: &mut Command) -> Result<(f64, Value)> {
        let mut printed = Vec::new();
        let seconds = fastest(runs, || {
            let (seconds, output) = timed(|| Ok(command.output()?))?;
            printed = output.stdout;
            if output.status.success() { Ok(seconds) } else { Err(format!("{command:?} failed").into()) }
        })?;
        Ok((seconds, serde_json::from_slice(&printed)?))
    }

    /// The most resident bytes, where the system reports them as Linux does.
    pub(super) fn peak_memory(&self, command: &mut Command) -> Result<Option<f64>> {
        let (mut child, mut peak) = (command.stdout(Stdio::null()).spawn()?, None);
        while child.try_wait()?.is_none() {
            let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let kibibytes = status
                .lines()
                .find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<f64>().ok());
            peak = kibibytes.map(|size| 1024.0 * size).or(peak);
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        Ok(peak)
    }

    /// A peer's own timing, which leaves out starting Python, and its answer. `None` if `package` is not installed.
    pub(super) fn peer(
        &self,
        runs: usize,
        package: &str,
        script: &str,
        arguments: &[&std::ffi::OsStr],
    ) -> Result<Option<(f64, f64)>> {
        let python = || Command::new(std::env::var_os("PYTHON").unwrap_or_else(|| "python3".into()));
        if !python().args(["-c", &format!("import {package}")]).output().is_ok_and(|output| output.status.success()) {
            println!(
                "  skipped {script}: it needs Python 3 with {package} (pip install numpy stormpy); PYTHON names the interpreter"
            );
            return Ok(None);
        }
        let mut answer = f64::NAN;
        let seconds = fastest(runs, || {
            let output = python()
                .arg(workspace().join("benches/peers").join(script))
                .args(arguments)
                .stderr(Stdio::inherit())
                .output()?;
            let printed = String::from_utf8(output.stdout)?;
            let (seconds, found) =
                printed.lines().last().and_then(|line| line.split_once(' ')).ok_or(format!("{script} failed"))?;
            answer = found.parse()?;
            Ok(seconds.parse()?)
        })?;
        Ok(Some((seconds, answer)))
    }
}
