//! Recommend a step, ask what happened, save it, plan again.

mod history;

use std::io::{BufRead, IsTerminal, Read, Write};
use std::path::Path;

use cics_core::Move;
use cics_problems::{Instance, Outcome};
use serde_json::{Value, json};

use crate::args::Planning;
use crate::files::{TextFile, is_stdin, write_atomically};
use crate::output::{Failure, Output, tell, warn};
use crate::solve;
use crate::source::Source;
use crate::text::{estimate, figure, plain};
use crate::words::{Advice, result_noun, step_json};

const LONGEST_ANSWER: u64 = 10_000;
const MOST_LISTED: usize = 12;

enum Reply {
    Event(Value),
    Undo,
    Quit,
}

struct Dialogue<'a> {
    path: &'a Path,
    file: TextFile,
    out: &'a mut Output,
}

pub(crate) fn run(
    path: &Path,
    planning: Planning,
    undo_first: bool,
    out: &mut Output,
) -> Result<(), Failure> {
    if is_stdin(path) {
        return Err(Failure::Refusal(
            "advise saves to FILE and reads answers from standard input, so FILE cannot be -"
                .into(),
        ));
    }
    let mut dialogue = Dialogue {
        path,
        file: TextFile::read(path)?,
        out,
    };
    let mut source = Source::parse(&dialogue.file.name, &dialogue.file.with_line_feeds())?;
    if undo_first {
        dialogue.undo(&mut source)?;
    }
    loop {
        let plan = source.solve(planning.method(), planning.seed)?;
        let Some(advice) = solve::next(&source, &plan)? else {
            return dialogue.finish(&source, None);
        };
        let noun = result_noun(source.instance.objective());
        dialogue.say(&format!(
            "Next: {}. Expected {noun} from here: {}.",
            advice.sentence(),
            estimate(plan.value())
        ))?;
        match dialogue.ask(&advice)? {
            Reply::Quit => return dialogue.finish(&source, Some(&advice)),
            Reply::Undo => dialogue.undo(&mut source)?,
            Reply::Event(event) => {
                let text = dialogue.with_event(&event);
                dialogue.save(text, &mut source)?;
            }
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

    fn with_event(&self, event: &Value) -> String {
        history::append(&self.file.text, event, !self.file.is_unicode())
    }

    /// A step with nothing to find out is confirmed at a terminal. A script gives only the
    /// outcomes.
    fn confirm(&mut self, advice: &Advice<'_>) -> Result<Reply, Failure> {
        while std::io::stdin().is_terminal() {
            self.say("Press Enter once that is done (or undo, quit).")?;
            match read_answer().map(|answer| answer.to_lowercase()).as_deref() {
                Some("" | "y" | "yes" | "done") => break,
                Some("undo") => return Ok(Reply::Undo),
                Some("quit" | "q") | None => return Ok(Reply::Quit),
                Some(_) => {}
            }
        }
        Ok(Reply::Event(advice.event()))
    }

    fn ask(&mut self, advice: &Advice<'_>) -> Result<Reply, Failure> {
        let outcomes = if let Move::Act(action) = advice.made {
            advice.model.named_outcomes(advice.state, action)
        } else {
            Vec::new()
        };
        if outcomes.len() <= 1 {
            return self.confirm(advice);
        }
        let names: Vec<_> = outcomes
            .iter()
            .filter_map(|own| {
                if let Outcome::Named(name) = own.0 {
                    Some(name)
                } else {
                    None
                }
            })
            .collect();
        let (least, most) = advice.model.value_range();
        let listed = names
            .iter()
            .take(MOST_LISTED)
            .map(|name| plain(name))
            .chain(names.get(MOST_LISTED).map(|_| "...".into()));
        let question = match names.is_empty() {
            true => format!(
                "What value did you see? (expected {} to {}; or undo, quit)",
                figure(least),
                figure(most)
            ),
            false => format!(
                "What happened? ({}; or undo, quit)",
                listed.collect::<Vec<_>>().join(", ")
            ),
        };
        loop {
            self.say(&question)?;
            let Some(answer) = read_answer() else {
                return Ok(Reply::Quit);
            };
            let alike = |name: &&&str| name.trim().to_lowercase() == answer.to_lowercase();
            let named = names
                .iter()
                .find(|name| **name == answer)
                .or_else(|| names.iter().find(alike));
            let mut event = advice.event();
            event["outcome"] = match (named, answer.to_lowercase().as_str()) {
                (Some(name), _) => json!(name),
                (None, "undo" | "/undo") => return Ok(Reply::Undo),
                (None, "quit" | "/quit" | "q") => return Ok(Reply::Quit),
                (None, "") => continue,
                (None, _) => answer
                    .parse()
                    .ok()
                    .filter(|number: &f64| number.is_finite() && names.is_empty())
                    .map_or(json!(answer), |number| json!(number)),
            };
            match Instance::from_json(&self.with_event(&event)) {
                Ok(_) => return Ok(Reply::Event(event)),
                Err(error) => self.say(&format!("Not saved: {}", plain(error.cause())))?,
            }
        }
    }

    fn undo(&mut self, source: &mut Source) -> Result<(), Failure> {
        let Some(text) = history::undo(&self.file.text) else {
            return self.say("There is no answer to take back.");
        };
        self.save(text, source)?;
        self.say("The last answer is taken back.")
    }

    fn save(&mut self, text: String, source: &mut Source) -> Result<(), Failure> {
        let instance = source.check(Instance::from_json(&text))?;
        if std::fs::read(self.path).is_ok_and(|bytes| bytes != self.file.encode(&self.file.text)) {
            return Err(Failure::at(
                &source.name,
                "it was changed by something else, so this step was not saved; run advise again",
            ));
        }
        write_atomically(self.path, &self.file.encode(&text))?;
        warn(
            &source.name,
            instance
                .warnings()
                .get(source.instance.warnings().len()..)
                .unwrap_or_default(),
        );
        (self.file.text, source.instance) = (text, instance);
        Ok(())
    }

    fn finish(&mut self, source: &Source, next: Option<&Advice<'_>>) -> Result<(), Failure> {
        let accepted: Vec<_> = source
            .instance
            .accepted()
            .iter()
            .map(|&i| source.instance.names()[i].as_str())
            .collect();
        if self.out.json {
            return self.out.object(
                &json!({"finished": next.is_none(), "accepted": accepted, "next": step_json(next)}),
            );
        }
        self.say(&match (next, accepted.is_empty()) {
            (Some(_), _) => format!("Every answer is saved in {}. Run advise again to go on.", plain(&source.name)),
            (None, true) => {
                "Done: nothing is worth selecting. To take back the last answer, run advise with --undo.".into()
            }
            (None, false) => format!(
                "Done: selected {}. To take back the last answer, run advise with --undo.",
                plain(&accepted.join(", "))
            ),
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
