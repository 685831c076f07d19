//! What a program that embeds the command, as the Python package does, can share with it.

use std::path::Path;

use cics::table::ImportOptions;

use crate::output::Failure;

/// Writes `bytes` so that an interrupt or a full disk leaves the old contents whole.
///
/// # Errors
/// The command's message.
pub fn save(path: &Path, bytes: &[u8]) -> Result<(), String> {
    crate::files::save(path, bytes).map_err(message)
}

/// What the `flags` of `import` say. A list is given by repeating its flag, so its items may hold
/// commas.
///
/// # Errors
/// The command's message.
pub fn import_options(flags: Vec<String>) -> Result<ImportOptions, String> {
    crate::import::flags::options(flags).map_err(message)
}

fn message(failure: Failure) -> String {
    match failure {
        Failure::Refusal(message) => message,
        other => format!("{other:?}"),
    }
}
