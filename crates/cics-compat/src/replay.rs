//! Runs the recorded command lines again.

use std::error::Error;
use std::fs::{self, File};
use std::io::{Seek, Write};
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

use crate::compare::{differences, mentions};

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Replays every release's cases with the command at `cics`, and lists what no longer holds.
///
/// # Errors
///
/// If the records cannot be read, or the command cannot be started.
pub fn broken_promises(cics: &Path) -> Result<Vec<String>, Box<dyn Error>> {
    let mut broken = Vec::new();
    for release in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("releases"))? {
        let release = release?.path();
        let cases: Vec<Vec<Value>> =
            serde_json::from_slice(&fs::read(release.join("cases.json"))?)?;
        for case in cases {
            broken.extend(replay(cics, &release.join("files"), &case)?);
        }
    }
    Ok(broken)
}

fn replay(cics: &Path, files: &Path, runs: &[Value]) -> Outcome<Vec<String>> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    for file in fs::read_dir(files)? {
        let file = file?;
        fs::write(folder.join(file.file_name()), fs::read(file.path())?)?;
    }

    let mut broken = Vec::new();
    for run in runs {
        let args: Vec<_> = texts(&run["args"]).collect();
        let mut input = tempfile::tempfile()?;
        input.write_all(run["stdin"].as_str().unwrap_or_default().as_bytes())?;
        input.rewind()?;
        if let Some(name) = run["stdin_file"].as_str() {
            input = File::open(folder.join(name))?;
        }
        let output = Command::new(cics)
            .args(&args)
            .current_dir(folder)
            .stdin(input)
            .output()?;
        if let Some(name) = run["save_as"].as_str() {
            fs::write(folder.join(name), &output.stdout)?;
        }

        let mut faults = output_faults(run, output.status.code(), &output);
        if let Some(name) = run["file"]["name"].as_str() {
            let read = |folder: &Path| fs::read(folder.join(name)).unwrap_or_default();
            faults.extend(file_faults(&run["file"], &read(files), &read(folder)));
        }
        broken.extend(
            faults
                .iter()
                .map(|fault| format!("cics {}: {fault}", args.join(" "))),
        );
    }
    Ok(broken)
}

fn output_faults(run: &Value, status: Option<i32>, output: &Output) -> Vec<String> {
    let stderr = String::from_utf8_lossy(&output.stderr);
    if status.map(i64::from) != run["status"].as_i64() {
        return vec![format!(
            "the status was {}, is {status:?}: {stderr}",
            run["status"]
        )];
    }
    let mut faults = content_faults(run, &output.stdout);
    faults.extend(missing_facts(&run["warns"], &stderr));
    faults
}

fn file_faults(promise: &Value, before: &[u8], after: &[u8]) -> Vec<String> {
    let mut faults = content_faults(promise, after);
    let kept = promise["keeps"].as_u64().unwrap_or(0) as usize;
    if before.get(..kept) != after.get(..kept) {
        faults.push(format!(
            "the first {kept} bytes of {} changed",
            promise["name"]
        ));
    }
    faults
}

fn content_faults(promise: &Value, content: &[u8]) -> Vec<String> {
    let mut faults = missing_facts(&promise["says"], &String::from_utf8_lossy(content));
    if let Some(recorded) = promise.get("json") {
        match serde_json::from_slice(content) {
            Ok(found) => faults.extend(differences(recorded, &found, &promise["rules"])),
            Err(error) => faults.push(format!("not JSON: {error}")),
        }
    }
    faults
}

fn missing_facts(facts: &Value, text: &str) -> Vec<String> {
    let missing = texts(facts).filter(|fact| !mentions(text, fact));
    missing
        .map(|fact| format!("{fact:?} is not in {text:.600}"))
        .collect()
}

fn texts(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array()
        .into_iter()
        .flatten()
        .filter_map(Value::as_str)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn each_part_of_an_output_can_fail() {
        let run = json!({"status": 0, "json": {"a": 1}, "says": ["note"], "warns": ["rescaled"]});
        let faults = |status: Option<i32>, stdout: &str, stderr: &str| {
            let output = Output {
                status: Default::default(),
                stdout: stdout.into(),
                stderr: stderr.into(),
            };
            output_faults(&run, status, &output).len()
        };
        let answer = r#"{"a": 1, "note": 2}"#;
        assert_eq!(faults(Some(0), answer, "rescaled, and another warning"), 0);
        assert_eq!(faults(Some(2), answer, "rescaled"), 1);
        assert_eq!(faults(None, answer, "rescaled"), 1);
        assert_eq!(faults(Some(0), answer, ""), 1);
        assert_eq!(faults(Some(0), r#"{"a": 1}"#, "rescaled"), 1);
        assert_eq!(faults(Some(0), r#"{"a": 2, "note": 2}"#, "rescaled"), 1);
        assert_eq!(faults(Some(0), "note", "rescaled"), 1);
    }

    #[test]
    fn a_file_must_keep_its_start_and_hold_its_facts() {
        let promise = json!({"name": "a", "keeps": 2, "says": ["z"]});
        let faults = |after: &str| file_faults(&promise, b"abc", after.as_bytes()).len();
        assert_eq!(["abz", "aaz", "abc", ""].map(faults), [0, 1, 1, 2]);
    }
}
