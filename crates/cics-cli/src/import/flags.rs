//! The flags of `import`, when a program gives them.

use cics::table::ImportOptions;
use clap::{Args, Command, FromArgMatches};

use super::ImportArgs;
use crate::output::Failure;

pub(crate) fn options(flags: Vec<String>) -> Result<ImportOptions, Failure> {
    let command = ImportArgs::augment_args(Command::new("import"))
        .mut_args(|flag| flag.value_delimiter(None));
    let words = ["import", "TABLE"]
        .map(String::from)
        .into_iter()
        .chain(flags);
    command
        .try_get_matches_from(words)
        .and_then(|matches| ImportArgs::from_arg_matches(&matches))
        .map_err(|error| Failure::Refusal(cause(&error.to_string())))?
        .options()
}

/// The first paragraph on one line, without the advice on usage that follows.
fn cause(message: &str) -> String {
    let lines = message.trim_start_matches("error: ").lines().map(str::trim);
    let lines: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
    lines.join(" ")
}
