//! The commands that read a table.

mod args;
pub(crate) mod flags;

pub(crate) use args::ImportArgs;
use cics::Options;
use cics::table::{self, Summary, Table};

use crate::output::{Failure, Output, tell, warn};
use crate::source::{Setting, with_settings};
use crate::{files, progress};

pub(crate) fn run(
    args: &ImportArgs,
    settings: &[Setting],
    out: &mut Output,
) -> Result<(), Failure> {
    let reading = args.options()?;
    let (name, bytes) = files::read(&args.table)?;
    let imported = table::import(Table::from_bytes(bytes), &reading);
    let imported = imported.map_err(|error| Failure::at(&name, error))?;
    let problem = with_settings(imported.problem, settings, &name)?;
    tell_understood(&name, &imported.summary, &imported.warnings);
    out.object(&problem)
}

pub(crate) fn backtest(
    args: &ImportArgs,
    options: Options,
    out: &mut Output,
) -> Result<(), Failure> {
    let reading = args.options()?;
    let (name, bytes) = files::read(&args.table)?;
    let result = progress::shown(options, "cases", |options| {
        table::backtest(Table::from_bytes(bytes), &reading, options)
    });
    let result = result.map_err(|error| Failure::at(&name, error))?;
    tell_understood(&name, &result.summary, &result.remarks.warnings);
    out.show(&result)
}

fn tell_understood(file: &str, summary: &Summary, warnings: &[String]) {
    tell(summary);
    warn(file, warnings);
}
