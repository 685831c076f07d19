//! A system that refuses threads.
#![cfg(all(target_os = "linux", target_pointer_width = "64"))]

use std::process::Command;

use rayon::prelude::*;

const NAME: &str = "without_threads_the_work_runs_on_the_calling_one";
/// No system can give a thread this much stack.
const IMPOSSIBLE_STACK: &str = "1000000000000000000";

#[test]
fn without_threads_the_work_runs_on_the_calling_one() -> std::io::Result<()> {
    if std::env::var("RUST_MIN_STACK").as_deref() != Ok(IMPOSSIBLE_STACK) {
        let child = Command::new(std::env::current_exe()?)
            .args([NAME, "--test-threads=1"])
            .env("RUST_MIN_STACK", IMPOSSIBLE_STACK)
            .output()?;
        let said = String::from_utf8_lossy(&child.stdout);
        assert!(
            child.status.success() && said.contains("1 passed"),
            "{child:?}"
        );
        return Ok(());
    }
    assert!(std::thread::Builder::new().spawn(|| {}).is_err());
    cics_sim::ensure_threads();
    cics_sim::ensure_threads();
    assert_eq!(rayon::current_num_threads(), 1);
    assert_eq!((0..=100).into_par_iter().sum::<u32>(), 5050);
    Ok(())
}
