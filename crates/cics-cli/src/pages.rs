//! The commands that write a page.

use std::borrow::Cow;
use std::path::Path;

use cics::text::plain;
use cics::{Options, Vary};
use serde_json::json;

use crate::files::{TextFile, is_stdin, save};
use crate::output::{Failure, Output, tell, verdict, warn};
use crate::progress;
use crate::source::{Setting, Source};

pub(crate) fn report(
    file: &Path,
    settings: &[Setting],
    output: &Path,
    options: Options,
    out: &mut Output,
) -> Result<(), Failure> {
    let source = open_unless_at(file, settings, Some(output))?;
    let report = progress::shown(options, "trials", |options| {
        cics::report(&source.problem, options, title(file).as_deref())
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

pub(crate) fn sweep(
    file: &Path,
    settings: &[Setting],
    varied: &[Vary],
    output: Option<&Path>,
    options: Options,
    out: &mut Output,
) -> Result<(), Failure> {
    let source = open_unless_at(file, settings, output)?;
    let swept = progress::shown(options, "points", |options| {
        cics::sweep(&source.problem, options, varied)
    });
    let swept = source.check(swept)?;
    warn(&source.name, &swept.remarks.warnings);
    if let Some(output) = output {
        let page = source.check(swept.page(title(file).as_deref()))?;
        if is_stdin(output) {
            return out.line(page);
        }
        save(output, page.as_bytes())?;
        tell(format_args!(
            "Wrote {}",
            plain(&output.display().to_string())
        ));
    }
    out.show(&swept)
}

fn title(file: &Path) -> Option<Cow<'_, str>> {
    let name = file.file_name().filter(|_| !is_stdin(file));
    name.map(|name| name.to_string_lossy())
}

/// The problem in `file`, unless writing to `output` would replace it. The contents are compared,
/// because a link, a redirection or a pipe hides the name.
fn open_unless_at(
    file: &Path,
    settings: &[Setting],
    output: Option<&Path>,
) -> Result<Source, Failure> {
    let text = TextFile::read(file)?;
    if output.is_some_and(|output| !is_stdin(output) && text.is_saved_at(output)) {
        return Err(Failure::at(
            &text.name,
            "the page would replace the instance; give -o another name",
        ));
    }
    Source::parse(&text, settings)
}
