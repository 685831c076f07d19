//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use cics::{Limits, Method, Options, Tree, Vary};
use clap::{Parser, Subcommand, ValueEnum};

use crate::import::ImportArgs;
use crate::source::Setting;

#[derive(Parser)]
#[command(
    name = "cics",
    version,
    about = "Choose among uncertain alternatives when learning about them costs money"
)]
#[command(after_help = "Examples:
  cics example drugs > drugs.json
  cics solve drugs.json
  cics import yields.csv --objective maximize --name variety --value yield --cost 1 > trial.json
  cics report trial.json -o report.html

FILE may be - for standard input. Exit status: 0, 1 for a failed verdict, 2 for bad input.")]
pub(crate) struct Args {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Print one JSON object in place of text
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// Give a parameter of the instance another value; may be repeated
    #[arg(long, global = true, value_name = "NAME=VALUE")]
    pub(crate) set: Vec<Setting>,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// What to do next, what that is worth, and how far from the best it can be
    #[command(after_help = "Example:\n  cics example suppliers | cics solve - --policy lookahead")]
    Solve {
        /// An instance file, or -
        file: PathBuf,
        #[command(flatten)]
        planning: Planning,
    },
    /// Play the policy many times; without FILE, test the paper's claims
    #[command(
        after_help = "Examples:\n  cics simulate\n  cics simulate drugs.json --trials 1000000 --seed 7"
    )]
    Simulate {
        /// An instance file, or -
        file: Option<PathBuf>,
        #[command(flatten)]
        planning: Planning,
        #[command(flatten)]
        trials: TrialCount,
    },
    /// What the information is worth to the policy (best), and what each other first step would lose
    #[command(after_help = "Example:\n  cics example wildcatter | cics explain - --set fee=12")]
    Explain {
        /// An instance file, or -
        file: PathBuf,
        #[command(flatten)]
        planning: Planning,
    },
    /// How the result of the policy (best) changes with a parameter, and where its next step does
    #[command(
        after_help = "Example:\n  cics example wildcatter | cics sweep - --vary fee=0:20 --vary drilling=40:120:9 -o sweep.html"
    )]
    Sweep {
        /// An instance file, or -
        file: PathBuf,
        /// A parameter and its range, at 11 points by default; may be repeated
        #[arg(long, value_name = "NAME=LOW:HIGH[:POINTS]", required = true)]
        vary: Vec<Vary>,
        /// Also write a page with charts
        #[arg(short, long, value_name = "OUT.html")]
        output: Option<PathBuf>,
        #[command(flatten)]
        planning: Planning,
    },
    /// The policy (best) as a decision tree
    #[command(
        after_help = "Example:\n  cics example wildcatter | cics tree - --format dot | dot -Tsvg > tree.svg"
    )]
    Tree {
        /// An instance file, or -
        file: PathBuf,
        /// The steps whose outcomes are drawn
        #[arg(long, value_name = "N", default_value_t = Tree::USUAL_DEPTH)]
        depth: usize,
        /// What to print
        #[arg(long, value_enum, default_value = "mermaid")]
        format: TreeFormat,
        #[command(flatten)]
        planning: Planning,
    },
    /// What each alternative is like on its own
    #[command(after_help = "Example:\n  cics example mixed | cics inspect - --policy paper")]
    Inspect {
        /// An instance file, or -
        file: PathBuf,
        #[command(flatten)]
        planning: Planning,
    },
    /// The optimum, or an interval that holds it; Ctrl-C prints the interval so far
    #[command(after_help = "Example:\n  cics exact suppliers.json --time-limit 10 --gap 1e-6")]
    Exact(ExactArgs),
    /// Recommend each step, ask what happened, and save it to the file's history
    #[command(
        after_help = "Example:\n  cics advise suppliers.json\n\nAt a question, answer with the outcome, or with undo or quit."
    )]
    Advise {
        /// An instance file, which is updated after every answer
        file: PathBuf,
        #[command(flatten)]
        planning: Planning,
        /// First take back the last saved answer
        #[arg(long)]
        undo: bool,
    },
    /// Print an instance made from a table of past observations
    #[command(after_help = "Examples:
  cics import yields.csv --objective maximize --name variety --value yield --cost 1
  cics import prices.csv --objective minimize --columns north,south --cost 2 --type optional_inspection")]
    Import(ImportArgs),
    /// Play the policy (best) on each case of a paired table, as if that case were new
    #[command(after_help = "Example:
  cics backtest yields.csv --objective maximize --name variety --value yield --cost 1 --paired-by site,year")]
    Backtest {
        #[command(flatten)]
        planning: Planning,
        #[command(flatten)]
        table: ImportArgs,
    },
    /// Write one HTML page to hand to a colleague
    #[command(after_help = "Example:\n  cics report drugs.json -o drugs.html")]
    Report {
        /// An instance file, or -
        file: PathBuf,
        /// The page to write
        #[arg(short, long, value_name = "OUT.html")]
        output: PathBuf,
        #[command(flatten)]
        planning: Planning,
        #[command(flatten)]
        trials: TrialCount,
    },
    /// List the built-in instances, or print one
    #[command(after_help = "Example:\n  cics example wildcatter > wildcatter.json")]
    Example {
        /// The one to print
        name: Option<String>,
    },
    /// Print the JSON Schema of the instance file
    Schema,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum TreeFormat {
    /// A flowchart for Markdown pages and slides
    Mermaid,
    /// A graph for Graphviz
    Dot,
    /// The same as --json
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
enum PolicyName {
    /// The published rules
    Paper,
    /// Commitments improved by best response; never worse than paper
    Tuned,
    /// Adapts as it goes; often the best, but slower and with no proven factor
    Lookahead,
    /// The optimal policy if a bounded search closes; never worse than tuned
    Best,
}

#[derive(clap::Args, Clone, Copy)]
pub(crate) struct Planning {
    /// How to find the policy [default: the file's "policy", or else tuned; best in the commands
    /// that say so]
    #[arg(long, value_enum)]
    policy: Option<PolicyName>,
    /// Multiplies the steps that the policy best may take
    #[arg(long, value_name = "E", default_value_t = 1.0, value_parser = positive, allow_negative_numbers = true)]
    effort: f64,
    /// Decides everything that is sampled
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

impl Planning {
    /// For the commands whose policy was `tuned` before there was `best`.
    pub(crate) fn options(self) -> Options {
        self.options_for_best().with_default_policy(Method::Tuned)
    }

    pub(crate) fn options_for_best(self) -> Options {
        let method = self.policy.map(|name| match name {
            PolicyName::Paper => Method::Paper,
            PolicyName::Tuned => Method::Tuned,
            PolicyName::Lookahead => Method::Lookahead,
            PolicyName::Best => Method::Best,
        });
        let options = Options::default()
            .with_seed(self.seed)
            .with_effort(self.effort);
        method.into_iter().fold(options, Options::with_policy)
    }
}

#[derive(clap::Args, Clone, Copy)]
pub(crate) struct TrialCount {
    /// How many times to play [default: 100000, or fewer if a play is long]
    #[arg(long, value_parser = clap::value_parser!(u64).range(2..=1_000_000_000_000))]
    trials: Option<u64>,
}

impl TrialCount {
    pub(crate) fn onto(self, options: Options) -> Options {
        self.trials.into_iter().fold(options, Options::with_trials)
    }
}

#[derive(clap::Args)]
pub(crate) struct ExactArgs {
    /// An instance file, or -
    pub(crate) file: PathBuf,
    /// Seconds after which to settle for an interval [default: 60]
    #[arg(long, value_name = "S", value_parser = amount, allow_negative_numbers = true)]
    time_limit: Option<f64>,
    /// Mebibytes that the search may take [default: 2048]
    #[arg(long, value_name = "MIB", value_parser = amount, allow_negative_numbers = true)]
    memory_limit: Option<f64>,
    /// The relative width of the interval that counts as optimal [default: 1e-9]
    #[arg(long, value_name = "G", value_parser = amount, allow_negative_numbers = true)]
    gap: Option<f64>,
}

impl ExactArgs {
    pub(crate) fn options(&self) -> Options {
        let time = self
            .time_limit
            .map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        let bytes = self
            .memory_limit
            .map(|mebibytes| (mebibytes * f64::from(1 << 20)) as usize);
        let limits = time.into_iter().fold(Limits::default(), Limits::with_time);
        let limits = bytes.into_iter().fold(limits, Limits::with_memory);
        Options::default().with_limits(self.gap.into_iter().fold(limits, Limits::with_gap))
    }
}

fn positive(text: &str) -> Result<f64, &'static str> {
    let number = amount(text).ok().filter(|&number| number > 0.0);
    number.ok_or("expected a number above 0")
}

pub(crate) fn amount(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number >= 0.0)
        .ok_or("expected a number, 0 or more")
}
