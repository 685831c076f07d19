//! Standard output, standard error, and the ways in which a command can end.

use std::fmt::Display;
use std::io::{BufWriter, ErrorKind, Stdout, Write};

use cics::Remarks;
use cics::text::plain;
use serde::Serialize;

use crate::limits::MOST_WARNINGS;

#[derive(Debug)]
pub(crate) enum Failure {
    Refusal(String),
    Verdict,
    /// Whoever was reading has seen enough.
    ClosedPipe,
}

impl Failure {
    /// A refusal that names the file in question.
    pub(crate) fn at(file: &str, cause: impl Display) -> Self {
        Self::Refusal(format!("{file}: {cause}"))
    }
}

pub(crate) fn verdict(passed: bool) -> Result<(), Failure> {
    if passed {
        Ok(())
    } else {
        Err(Failure::Verdict)
    }
}

pub(crate) struct Output {
    pub(crate) json: bool,
    writer: BufWriter<Stdout>,
}

fn write_failure(error: std::io::Error) -> Failure {
    if error.kind() == ErrorKind::BrokenPipe {
        Failure::ClosedPipe
    } else {
        Failure::at("standard output", error)
    }
}

impl Output {
    pub(crate) fn new(json: bool) -> Self {
        Self {
            json,
            writer: BufWriter::new(std::io::stdout()),
        }
    }

    pub(crate) fn line(&mut self, text: impl Display) -> Result<(), Failure> {
        writeln!(self.writer, "{text}").map_err(write_failure)
    }

    pub(crate) fn object(&mut self, value: &impl Serialize) -> Result<(), Failure> {
        cics::write_json(&mut self.writer, value).map_err(write_failure)?;
        self.line("")
    }

    /// Prints `value` as JSON or as text.
    pub(crate) fn show(&mut self, value: &(impl Serialize + Display)) -> Result<(), Failure> {
        if self.json {
            self.object(value)
        } else {
            self.line(value)
        }
    }

    /// Shows an answer about `file`, after its warnings.
    pub(crate) fn answer(
        &mut self,
        file: &str,
        answer: &(impl Serialize + Display),
        remarks: &Remarks,
    ) -> Result<(), Failure> {
        warn(file, &remarks.warnings);
        self.show(answer)
    }

    pub(crate) fn flush(&mut self) -> Result<(), Failure> {
        self.writer.flush().map_err(write_failure)
    }
}

/// Writes a line to standard error. If that is closed, there is nowhere left to complain.
pub(crate) fn tell(text: impl Display) {
    _ = writeln!(std::io::stderr(), "{text}");
}

pub(crate) fn warn(file: &str, warnings: &[String]) {
    for warning in warnings.iter().take(MOST_WARNINGS) {
        tell(format_args!("warning: {}: {}", plain(file), plain(warning)));
    }
    if warnings.len() > MOST_WARNINGS {
        tell(format_args!(
            "warning: {}: and {} more warnings",
            plain(file),
            warnings.len() - MOST_WARNINGS
        ));
    }
}
