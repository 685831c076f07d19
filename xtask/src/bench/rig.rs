//! Running `cics` and the peers as whole processes.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

use super::timed;
use crate::cargo::{build_cics, printed};
use crate::{Result, workspace};

pub(super) struct Rig {
    pub(super) cics: PathBuf,
    pub(super) baseline: Option<PathBuf>,
    folder: tempfile::TempDir,
}

impl Rig {
    pub(super) fn new(cics: Option<PathBuf>, baseline: Option<PathBuf>) -> Result<Self> {
        Ok(Self {
            cics: cics.map_or_else(build_cics, Ok)?,
            baseline,
            folder: tempfile::tempdir()?,
        })
    }

    pub(super) fn save(&self, name: &str, instance: &Value) -> Result<PathBuf> {
        self.write(name, instance.to_string())
    }

    pub(super) fn write(&self, name: &str, text: String) -> Result<PathBuf> {
        let path = self.folder.path().join(name);
        std::fs::write(&path, text)?;
        Ok(path)
    }

    pub(super) fn command(&self, arguments: &str, file: &Path) -> Command {
        command(&self.cics, arguments, file)
    }
}

pub(super) fn command(cics: &Path, arguments: &str, file: &Path) -> Command {
    let mut command = Command::new(cics);
    command.args(arguments.split(' ')).arg(file).arg("--json");
    command
}

/// The seconds that a `cics` command takes, and its output.
pub(super) fn run(command: &mut Command) -> Result<(f64, Value)> {
    let (seconds, output) = timed(|| printed(command))?;
    Ok((seconds, serde_json::from_slice(&output)?))
}

/// The most resident bytes, where the system reports them as Linux does.
pub(super) fn peak_memory(command: &mut Command) -> Result<Option<f64>> {
    let (mut child, mut peak) = (command.stdout(Stdio::null()).spawn()?, None);
    while child.try_wait()?.is_none() {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kibibytes = status.lines().find_map(|line| {
            line.strip_prefix("VmHWM:")?
                .trim_end_matches("kB")
                .trim()
                .parse::<f64>()
                .ok()
        });
        peak = kibibytes.map(|size| 1024.0 * size).or(peak);
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    Ok(peak)
}

/// A Python script that solves the same instance.
pub(super) struct Peer(Command);

impl Peer {
    /// `None`, with a note, if `package` is not installed.
    pub(super) fn new(package: &str, script: &str, file: &Path, more: &[String]) -> Option<Self> {
        let python =
            || Command::new(std::env::var_os("PYTHON").unwrap_or_else(|| "python3".into()));
        if !python()
            .args(["-c", &format!("import {package}")])
            .output()
            .is_ok_and(|output| output.status.success())
        {
            println!(
                "  skipped {script}: it needs Python 3 with {package}; PYTHON names the interpreter"
            );
            return None;
        }
        let mut command = python();
        command
            .arg(workspace().join("benches/peers").join(script))
            .arg(file)
            .args(more)
            .stderr(Stdio::inherit());
        Some(Self(command))
    }

    /// Its own timing, which leaves out starting Python. A comparison means nothing unless its
    /// answer is `ours`.
    pub(super) fn seconds(&mut self, ours: &Value, tolerance: f64) -> Result<f64> {
        let printed = String::from_utf8(self.0.output()?.stdout)?;
        let (seconds, theirs) = printed
            .lines()
            .last()
            .and_then(|line| line.split_once(' '))
            .ok_or(format!("{:?} failed", self.0))?;
        let agree =
            (ours.as_f64().unwrap_or(f64::NAN) / theirs.parse::<f64>()? - 1.0).abs() <= tolerance;
        if agree {
            Ok(seconds.parse()?)
        } else {
            Err(format!("cics says {ours}, but the peer says {theirs}").into())
        }
    }
}
