//! The `cics` command. The library of this package is all of it.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(cics_cli::run(std::env::args_os()))
}
