//! A study as a dialogue: recommend a step, ask what happened, save it, ask again.

mod history;

use std::io::{BufRead, IsTerminal, Read, Write};
use std::path::Path;

use cics::text::plain;
use cics::{Observation, Options, Step, Study};
use serde_json::json;

use crate::files::{Lock, TextFile, is_stdin};
use crate::limits::LONGEST_ANSWER;
use crate::output::{Failure, Output, tell, warn};
use crate::source::{self, Setting};

enum Reply {
    Seen(Observation),
    Undo,
    Quit,
}

struct Dialogue<'a> {
    path: &'a Path,
    lock: Lock,
    file: TextFile,
    study: Study,
    /// How many of the study's warnings have been shown.
    warned: usize,
    out: &'a mut Output,
}

pub(crate) fn run(
    path: &Path,
    settings: &[Setting],
    options: Options,
    undo_first: bool,
    out: &mut Output,
) -> Result<(), Failure> {
    if is_stdin(path) {
        return Err(Failure::Refusal(
            "advise saves to FILE and reads answers from standard input, so FILE cannot be -"
                .into(),
        ));
    }
    let (lock, file) = (Lock::take(path)?, TextFile::read(path)?);
    let study = Study::new(source::read(&file, settings)?, options);
    let study = study.map_err(|error| Failure::at(&file.name, error))?;
    let mut dialogue = Dialogue {
        path,
        lock,
        file,
        study,
        warned: 0,
        out,
    };
    dialogue.warn();
    if undo_first {
        dialogue.undo()?;
    }
    loop {
        let answer = dialogue
            .study
            .answer()
            .map_err(|error| Failure::at(&dialogue.file.name, error))?;
        let (headline, Some(step)) = (answer.headline(), answer.next.clone()) else {
            return dialogue.finish(None);
        };
        dialogue.say(&headline)?;
        if !dialogue.take(&step)? {
            return dialogue.finish(Some(&step));
        }
    }
}

impl Dialogue<'_> {
    /// With `--json`, standard output is kept for the one object.
    fn say(&mut self, text: &str) -> Result<(), Failure> {
        if self.out.json {
            tell(text);
            return Ok(());
        }
        self.out.line(text).and_then(|()| self.out.flush())
    }

    fn warn(&mut self) {
        let warnings = self.study.warnings();
        warn(
            &self.file.name,
            warnings.get(self.warned..).unwrap_or_default(),
        );
        self.warned = warnings.len();
    }

    /// Asks until an answer is saved or taken back. Returns `false` to quit.
    fn take(&mut self, step: &Step) -> Result<bool, Failure> {
        loop {
            let reply = match step.expects.question() {
                Some((question, hint)) => self.ask(
                    &format!("{question} ({hint}; or undo, quit)"),
                    step.expects.names(),
                )?,
                None => self.confirm()?,
            };
            let event = match reply {
                Reply::Seen(seen) => step.event(seen),
                Reply::Undo => return self.undo().map(|()| true),
                Reply::Quit => return Ok(false),
            };
            let text = history::append(&self.file.text, &event, !self.file.is_unicode());
            match self.study.record(event) {
                Ok(()) => return self.save(text).map(|()| true),
                Err(error) if step.expects.question().is_none() => {
                    return Err(Failure::at(&self.file.name, error));
                }
                Err(error) => self.say(&format!("Not saved: {}", plain(error.cause())))?,
            }
        }
    }

    /// A step with nothing to find out is confirmed at a terminal. A script gives only the
    /// outcomes.
    fn confirm(&mut self) -> Result<Reply, Failure> {
        while std::io::stdin().is_terminal() {
            self.say("Press Enter once that is done (or undo, quit).")?;
            match read_answer().map(|answer| answer.to_lowercase()).as_deref() {
                Some("" | "y" | "yes" | "done") => break,
                Some("undo") => return Ok(Reply::Undo),
                Some("quit" | "q") | None => return Ok(Reply::Quit),
                Some(_) => {}
            }
        }
        Ok(Reply::Seen(Observation::Nothing))
    }

    fn ask(&mut self, question: &str, names: &[String]) -> Result<Reply, Failure> {
        loop {
            self.say(question)?;
            let Some(answer) = read_answer() else {
                return Ok(Reply::Quit);
            };
            let alike = |name: &&String| name.trim().to_lowercase() == answer.to_lowercase();
            let named = names
                .iter()
                .find(|name| **name == answer)
                .or_else(|| names.iter().find(alike));
            let number = answer
                .parse()
                .ok()
                .filter(|number: &f64| number.is_finite() && names.is_empty());
            return Ok(match (named, answer.to_lowercase().as_str()) {
                (Some(name), _) => Reply::Seen(name.into()),
                (None, "undo" | "/undo") => Reply::Undo,
                (None, "quit" | "/quit" | "q") => Reply::Quit,
                (None, "") => continue,
                (None, _) => Reply::Seen(number.map_or(answer.into(), Into::into)),
            });
        }
    }

    /// Takes back the last answer, and the steps that followed from it.
    fn undo(&mut self) -> Result<(), Failure> {
        let events = &self.study.problem().history;
        let Some(kept) = events
            .iter()
            .rposition(|event| event.outcome != Observation::Nothing)
        else {
            return self.say("There is no answer to take back.");
        };
        for _ in kept..events.len() {
            self.study
                .undo()
                .map_err(|error| Failure::at(&self.file.name, error))?;
        }
        self.save(history::truncate(&self.file.text, kept))?;
        self.say("The last answer is taken back.")
    }

    fn save(&mut self, text: String) -> Result<(), Failure> {
        // An editor does not heed the lock.
        if self.path.exists() && !self.file.is_saved_at(self.path) {
            return Err(Failure::at(
                &self.file.name,
                "it was changed by something else, so this step was not saved; run advise again",
            ));
        }
        self.lock.save(self.path, &self.file.encode(&text))?;
        self.file.text = text;
        self.warn();
        Ok(())
    }

    fn finish(&mut self, next: Option<&Step>) -> Result<(), Failure> {
        let accepted = self.study.accepted();
        if self.out.json {
            return self
                .out
                .object(&json!({"finished": next.is_none(), "accepted": accepted, "next": next}));
        }
        let undo = "To take back the last answer, run advise with --undo.";
        self.say(&match (next, accepted.is_empty()) {
            (Some(_), _) => format!(
                "Every answer is saved in {}. Run advise again to go on.",
                plain(&self.file.name)
            ),
            (None, true) => format!("Done: nothing is worth selecting. {undo}"),
            (None, false) => format!("Done: selected {}. {undo}", plain(&accepted.join(", "))),
        })
    }
}

/// The next line of standard input, or `None` at its end.
fn read_answer() -> Option<String> {
    let (mut stderr, mut line) = (std::io::stderr(), Vec::new());
    if std::io::stdin().is_terminal() {
        _ = write!(stderr, "> ");
    }
    let mut stdin = std::io::stdin().lock();
    if stdin
        .by_ref()
        .take(LONGEST_ANSWER)
        .read_until(b'\n', &mut line)
        .ok()? as u64
        == LONGEST_ANSWER
        && !line.ends_with(b"\n")
    {
        stdin.skip_until(b'\n').ok()?;
    }
    (!line.is_empty()).then(|| {
        String::from_utf8_lossy(&line)
            .trim()
            .trim_start_matches('\u{feff}')
            .into()
    })
}
