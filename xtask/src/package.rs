//! Checks that the published crates work without the rest of the checkout.

use std::fs;
use std::path::Path;
use std::process::Command;

use cics_core::tolerance::close;
use serde_json::{Value, json};

use crate::cargo::{cargo, printed, succeed};
use crate::{Result, workspace};

struct Package {
    name: String,
    /// `NAME-VERSION`, the stem of its archive and the folder in it.
    folder: String,
    has_command: bool,
}

pub(crate) fn run() -> Result<()> {
    let metadata = printed(&mut cargo(
        &workspace(),
        "metadata --no-deps --format-version 1",
    ))?;
    let packages = publishable(&serde_json::from_slice(&metadata)?)
        .ok_or("cargo metadata lists no packages")?;
    let command = packages
        .iter()
        .find(|package| package.has_command)
        .ok_or("no package has a command")?;

    let outside = tempfile::tempdir()?;
    let outside = outside.path();
    unpack(&packages, outside)?;
    // Packaging drops the unpublished dev-dependencies, so a test or an example that needs one
    // fails here.
    succeed(&mut cargo(outside, "test --workspace --quiet"))?;
    succeed(
        cargo(outside, "install --debug --locked --root installed --path").arg(&command.folder),
    )?;
    check_answer(outside)?;
    println!(
        "{} packages pass their own tests, and the command installed from them answers correctly.",
        packages.len()
    );
    Ok(())
}

fn publishable(metadata: &Value) -> Option<Vec<Package>> {
    let packages = metadata["packages"].as_array()?.iter();
    packages
        .filter(|package| package["publish"] != json!([]))
        .map(|package| {
            let name = package["name"].as_str()?;
            let mut targets = package["targets"].as_array()?.iter();
            Some(Package {
                name: name.into(),
                folder: format!("{name}-{}", package["version"].as_str()?),
                has_command: targets.any(|target| target["kind"] == json!(["bin"])),
            })
        })
        .collect()
}

/// Makes `outside` a workspace of the packaged crates, in which they stand in for those on the
/// registry.
fn unpack(packages: &[Package], outside: &Path) -> Result<()> {
    let mut packaging = cargo(
        &workspace(),
        "package --no-verify --allow-dirty --target-dir",
    );
    packaging.arg(outside);
    succeed(
        packaging.args(
            packages
                .iter()
                .map(|package| format!("--package={}", package.name)),
        ),
    )?;

    let members: Vec<_> = packages.iter().map(|package| &package.folder).collect();
    let mut manifest =
        format!("[workspace]\nresolver = \"3\"\nmembers = {members:?}\n\n[patch.crates-io]\n");
    for Package { name, folder, .. } in packages {
        succeed(
            Command::new("tar")
                .args(["-xzf", &format!("package/{folder}.crate")])
                .current_dir(outside),
        )?;
        manifest += &format!("{name} = {{ path = {folder:?} }}\n");
    }
    fs::write(outside.join("Cargo.toml"), manifest)?;
    fs::copy(workspace().join("Cargo.lock"), outside.join("Cargo.lock"))?;
    Ok(())
}

fn check_answer(outside: &Path) -> Result<()> {
    // One quote is always asked for, and the second half the time. A quarter of the time both are
    // high.
    const OPTIMUM: f64 = 1.0 + 0.5 + 0.25 * 10.0;
    let quote = |name| json!({"name": name, "type": "pandora", "cost": 1, "value": {"type": "samples", "values": [0, 10]}});
    let instance = json!({"objective": "minimize", "alternatives": [quote("a"), quote("b")]});
    fs::write(outside.join("quotes.json"), instance.to_string())?;

    let mut cics = Command::new(outside.join("installed/bin/cics"));
    let answer: Value = serde_json::from_slice(&printed(
        cics.args(["solve", "quotes.json", "--json"])
            .current_dir(outside),
    )?)?;
    match answer["policy"]["value"].as_f64() {
        Some(value) if close(value, OPTIMUM) => Ok(()),
        _ => {
            Err(format!("the optimum is {OPTIMUM}, but the installed command says {answer}").into())
        }
    }
}
