//! Writing the report's page.

use std::path::Path;

use cics::Options;
use cics::text::plain;
use serde_json::json;

use crate::files::{TextFile, is_stdin, save};
use crate::output::{Failure, Output, verdict, warn};
use crate::progress;
use crate::source::Source;

pub(crate) fn run(
    file: &Path,
    output: &Path,
    options: Options,
    out: &mut Output,
) -> Result<(), Failure> {
    let source = open_unless_at(file, output)?;
    let title = file
        .file_name()
        .filter(|_| !is_stdin(file))
        .map(|name| name.to_string_lossy());
    let report = progress::shown(options, "trials", |options| {
        cics::report(&source.problem, options, title.as_deref())
    });
    let report = source.check(report)?;
    warn(&source.name, &report.remarks.warnings);
    let name = output.display().to_string();
    if is_stdin(output) {
        out.line(&report)?;
    } else {
        save(output, report.html.as_bytes())?;
        match out.json {
            true => out.object(&json!({"report": name, "verdict": report.verdict.name()}))?,
            false => out.line(format_args!("Wrote {}", plain(&name)))?,
        }
    }
    verdict(report.verdict.passed())
}

/// The problem in `file`, unless writing to `output` would replace it. The contents are compared,
/// because a link, a redirection or a pipe hides the name.
fn open_unless_at(file: &Path, output: &Path) -> Result<Source, Failure> {
    let text = TextFile::read(file)?;
    if !is_stdin(output) && text.is_saved_at(output) {
        return Err(Failure::at(
            &text.name,
            "the report would replace the instance; give -o another name",
        ));
    }
    Source::parse(&text)
}
