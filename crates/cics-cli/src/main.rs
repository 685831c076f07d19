#![doc = include_str!("../README.md")]

mod advise;
mod args;
mod files;
mod import;
mod limits;
mod output;
mod progress;
mod report;
mod source;

use std::process::ExitCode;

use args::{Args, Command};
use cics::text::plain;
use clap::Parser;
use output::{Failure, Output, verdict};
use source::Source;

fn run(command: Command, out: &mut Output) -> Result<(), Failure> {
    match command {
        Command::Solve { file, planning } => {
            let source = Source::open(&file)?;
            let answer = source.check(cics::solve(&source.problem, &planning.options()))?;
            out.answer(&source.name, &answer, &answer.remarks)
        }
        Command::Simulate {
            file: Some(file),
            planning,
            trials,
        } => {
            let (source, options) = (Source::open(&file)?, trials.onto(planning.options()));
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
        Command::Inspect { file, planning } => {
            let source = Source::open(&file)?;
            let inspection = source.check(cics::inspect(&source.problem, &planning.options()))?;
            out.answer(&source.name, &inspection, &inspection.remarks)
        }
        Command::Exact(args) => {
            let source = Source::open(&args.file)?;
            let optimum = source.check(cics::exact(&source.problem, &args.options()))?;
            out.answer(&source.name, &optimum, &optimum.remarks)
        }
        Command::Advise {
            file,
            planning,
            undo,
        } => advise::run(&file, planning.options(), undo, out),
        Command::Import(args) => import::run(&args, out),
        Command::Backtest { planning, table } => import::backtest(&table, planning.options(), out),
        Command::Report {
            file,
            output,
            planning,
            trials,
        } => report::run(&file, &output, trials.onto(planning.options()), out),
        Command::Example { name: None } => out.show(&cics::examples()),
        Command::Example { name: Some(name) } => {
            let example =
                cics::example(&name).map_err(|error| Failure::Refusal(error.to_string()))?;
            out.line(example.json.trim_end())
        }
        Command::Schema => out.line(cics::schema().trim_end()),
    }
}

fn main() -> ExitCode {
    let Args { command, json } = Args::parse();
    let mut out = Output::new(json);
    let result = run(command, &mut out);
    match out.flush().and(result) {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(Failure::Verdict) => ExitCode::from(1),
        Err(Failure::Refusal(message)) => {
            output::tell(format_args!("error: {}", plain(&message)));
            ExitCode::from(2)
        }
    }
}
