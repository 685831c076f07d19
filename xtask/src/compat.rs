//! Checks that what worked with the last release still does.

use crate::cargo::{cargo, succeed};
use crate::{Result, workspace};

const RELEASE: &str = "56a31b3";
const RELEASED_LIBRARIES: [&str; 6] = [
    "cics-core",
    "cics-amortize",
    "cics-matroid",
    "cics-problems",
    "cics-sim",
    "cics-plan",
];

pub(crate) fn run() -> Result<()> {
    let root = workspace();
    succeed(&mut cargo(&root, "test --package cics-compat"))?;
    succeed(&mut cargo(&root, "test --package cics-cli --test compat"))?;

    if !cargo(&root, "semver-checks --version")
        .output()?
        .status
        .success()
    {
        println!(
            "The guard passes. Skipped cargo-semver-checks: install it with `cargo install cargo-semver-checks`."
        );
        return Ok(());
    }
    // Judged by the version numbers, a step from 0.1 to 0.2 would be allowed to break anything.
    let mut check = cargo(&root, "semver-checks --release-type minor");
    check.args(["--baseline-rev", RELEASE]);
    succeed(check.args(RELEASED_LIBRARIES.map(|name| format!("--package={name}"))))?;
    println!("The guard passes, and cargo-semver-checks finds no break since {RELEASE}.");
    Ok(())
}
