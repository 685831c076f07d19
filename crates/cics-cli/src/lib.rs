#![doc = include_str!("../README.md")]

mod advise;
mod args;
pub mod embedded;
mod files;
mod import;
mod limits;
mod output;
mod pages;
mod progress;
mod source;

use std::ffi::OsString;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use args::{Args, Command, TreeFormat};
use cics::Interrupt;
use cics::text::plain;
use clap::Parser;
use output::{Failure, Output, verdict};
use signal_hook::consts::SIGINT;
use signal_hook::flag;
use source::{Setting, Source, with_settings};

fn execute(command: Command, settings: &[Setting], out: &mut Output) -> Result<(), Failure> {
    match command {
        Command::Simulate { file: None, .. }
        | Command::Backtest { .. }
        | Command::Example { name: None }
        | Command::Schema
            if !settings.is_empty() =>
        {
            Err(Failure::at(
                "--set",
                "this command has no instance, and so no parameter to set",
            ))
        }
        Command::Solve { file, planning } => {
            let source = Source::open(&file, settings)?;
            let answer = source.check(cics::solve(&source.problem, &planning.options()))?;
            out.answer(&source.name, &answer, &answer.remarks)
        }
        Command::Simulate {
            file: Some(file),
            planning,
            trials,
        } => {
            let (source, options) = (
                Source::open(&file, settings)?,
                trials.onto(planning.options()),
            );
            let played = progress::shown(options, "trials", |options| {
                cics::simulate(&source.problem, options)
            });
            let played = source.check(played)?;
            let written = out.answer(&source.name, &played, &played.answer.remarks);
            verdict(played.verdict.passed()).and(written)
        }
        Command::Simulate {
            file: None,
            planning,
            trials,
        } => {
            let claims = progress::shown(trials.onto(planning.options()), "trials", cics::claims);
            let claims = claims.map_err(|error| Failure::at("claims", error))?;
            let written = out.show(&claims);
            verdict(claims.passed()).and(written)
        }
        Command::Explain { file, planning } => {
            let source = Source::open(&file, settings)?;
            let why = progress::shown(planning.options_for_best(), "first steps", |options| {
                cics::explain(&source.problem, options)
            });
            let why = source.check(why)?;
            out.answer(&source.name, &why, &why.answer.remarks)
        }
        Command::Sweep {
            file,
            vary,
            output,
            planning,
        } => pages::sweep(
            &file,
            settings,
            &vary,
            output.as_deref(),
            planning.options_for_best(),
            out,
        ),
        Command::Tree {
            file,
            depth,
            format,
            planning,
        } => {
            let source = Source::open(&file, settings)?;
            let tree = source.check(cics::tree(
                &source.problem,
                &planning.options_for_best(),
                depth,
            ))?;
            output::warn(&source.name, &tree.remarks.warnings);
            match format {
                _ if out.json => out.object(&tree),
                TreeFormat::Json => out.object(&tree),
                TreeFormat::Mermaid => out.line(tree.mermaid()),
                TreeFormat::Dot => out.line(tree.dot()),
            }
        }
        Command::Inspect { file, planning } => {
            let source = Source::open(&file, settings)?;
            let inspection = source.check(cics::inspect(&source.problem, &planning.options()))?;
            out.answer(&source.name, &inspection, &inspection.remarks)
        }
        Command::Exact(args) => {
            let source = Source::open(&args.file, settings)?;
            let options = args.options().with_interrupt(on_ctrl_c());
            let optimum = source.check(cics::exact(&source.problem, &options))?;
            out.answer(&source.name, &optimum, &optimum.remarks)
        }
        Command::Advise {
            file,
            planning,
            undo,
        } => advise::run(&file, settings, planning.options(), undo, out),
        Command::Import(args) => import::run(&args, settings, out),
        Command::Backtest { planning, table } => {
            import::backtest(&table, planning.options_for_best(), out)
        }
        Command::Report {
            file,
            output,
            planning,
            trials,
        } => pages::report(
            &file,
            settings,
            &output,
            trials.onto(planning.options()),
            out,
        ),
        Command::Example { name: None } => out.show(&cics::examples()),
        Command::Example { name: Some(name) } => {
            let example =
                cics::example(&name).map_err(|error| Failure::Refusal(error.to_string()))?;
            if settings.is_empty() {
                return out.line(example.json.trim_end());
            }
            let problem = cics::Problem::from_json(example.json)
                .map_err(|error| Failure::at(&name, error))?;
            out.object(&with_settings(problem, settings, &name)?)
        }
        Command::Schema => out.line(cics::schema().trim_end()),
    }
}

/// Raised by the first Ctrl-C. The second ends the process, as the first does if no handler can be
/// set.
fn on_ctrl_c() -> Interrupt {
    let raised = Arc::new(AtomicBool::new(false));
    _ = flag::register_conditional_default(SIGINT, Arc::clone(&raised))
        .and_then(|_| flag::register(SIGINT, Arc::clone(&raised)));
    raised.into()
}

/// Runs the command with `args`, of which the first is its name, and returns its exit status.
///
/// It is for a program that ends next: it may keep memory, and `exact` takes over Ctrl-C.
///
/// ```
/// assert_eq!(cics_cli::run(["cics", "example", "no such example"]), 2);
/// ```
pub fn run(args: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    let Args { command, json, set } = match Args::try_parse_from(args) {
        Ok(args) => args,
        Err(error) => {
            _ = error.print();
            return if error.use_stderr() { 2 } else { 0 };
        }
    };
    let mut out = Output::new(json);
    let result = execute(command, &set, &mut out);
    match out.flush().and(result) {
        Ok(()) | Err(Failure::ClosedPipe) => 0,
        Err(Failure::Verdict) => 1,
        Err(Failure::Refusal(message)) => {
            output::tell(format_args!("error: {}", plain(&message)));
            2
        }
    }
}
