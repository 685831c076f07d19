#![doc = include_str!("../README.md")]

mod advise;
mod args;
mod exact;
mod examples;
mod files;
mod import;
mod inspect;
mod output;
mod report;
mod simulate;
mod solve;
mod source;
mod text;
mod words;

use std::process::ExitCode;

use args::{Args, Command};
use clap::Parser;
use output::{Failure, Output};

fn run(command: Command, out: &mut Output) -> Result<(), Failure> {
    match command {
        Command::Solve { file, planning } => solve::run(&file, planning, out),
        Command::Simulate {
            file: Some(file),
            planning,
            trials,
        } => simulate::run(&file, planning, trials, out),
        Command::Simulate {
            file: None,
            planning,
            trials,
        } => simulate::run_claims(planning, trials, out),
        Command::Inspect { file, planning } => inspect::run(&file, planning, out),
        Command::Exact(args) => exact::run(&args, out),
        Command::Advise {
            file,
            planning,
            undo,
        } => advise::run(&file, planning, undo, out),
        Command::Import(args) => import::run(&args, out),
        Command::Report {
            file,
            output,
            planning,
            trials,
        } => report::run(&file, &output, planning, trials, out),
        Command::Example { name } => examples::run(name.as_deref(), out),
        Command::Schema => out.line(cics_problems::schema().trim_end()),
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
            output::tell(format_args!("error: {}", text::plain(&message)));
            ExitCode::from(2)
        }
    }
}
