//! The flags that say how to read a table.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use cics::Objective;
use cics::table::{self, Family, ImportOptions, Sampling};
use clap::{ArgGroup, ValueEnum};

use crate::args::amount;
use crate::output::Failure;

#[derive(Clone, Copy, ValueEnum)]
enum Goal {
    Minimize,
    Maximize,
}

#[derive(Clone, Copy, ValueEnum)]
#[value(rename_all = "snake_case")]
enum Kind {
    Pandora,
    OptionalInspection,
    PartialInspection,
    WeighingScale,
    Fixed,
    BernoulliArm,
    NormalArm,
}

#[derive(Clone, Copy, ValueEnum)]
enum Delimiter {
    #[value(alias = ",")]
    Comma,
    #[value(alias = ";")]
    Semicolon,
    Tab,
    #[value(alias = "|")]
    Pipe,
}

#[derive(Clone, Copy, ValueEnum)]
enum DecimalMark {
    /// 1,234.5
    #[value(alias = ".")]
    Point,
    /// 1.234,5
    #[value(alias = ",")]
    Comma,
}

#[derive(clap::Args)]
#[command(group = ArgGroup::new("layout").required(true).args(["name", "columns"]))]
#[command(group = ArgGroup::new("numbers").args(["value", "mean", "mode", "successes"]).conflicts_with("columns"))]
#[command(group = ArgGroup::new("costs").required(true).args(["cost", "cost_column"]))]
pub(crate) struct ImportArgs {
    /// A table saved as text, an xlsx, xls or ods workbook, or -
    pub(super) table: PathBuf,
    /// Whether the values are paid or earned
    #[arg(long, value_enum)]
    objective: Goal,
    /// For a long table, or one of estimates: the column that names the alternative
    #[arg(long, value_name = "COL", requires = "numbers")]
    name: Option<String>,
    /// For a long table: the column of observed values
    #[arg(long, value_name = "COL")]
    value: Option<String>,
    /// For a wide table: the columns, one per alternative
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    columns: Vec<String>,
    /// The columns in which the rows of one case agree, such as a site and a year
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    paired_by: Vec<String>,
    /// What one look costs
    #[arg(long, value_name = "C", value_parser = amount, allow_negative_numbers = true)]
    cost: Option<f64>,
    /// Keep that cost as a parameter of this name, for --set and sweep
    #[arg(long, value_name = "NAME", conflicts_with = "cost_column")]
    cost_parameter: Option<String>,
    /// The column whose mean is each alternative's cost; a duration counts as seconds
    #[arg(long, value_name = "COL")]
    cost_column: Option<String>,
    /// What one unit of the cost column costs [default: 1]
    #[arg(long, value_name = "R", value_parser = amount, allow_negative_numbers = true)]
    cost_rate: Option<f64>,
    /// How many alternatives to select
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    select: u32,
    /// How the alternatives can be looked at
    #[arg(long = "type", value_name = "T", value_enum, default_value = "pandora")]
    kind: Kind,
    /// For partial_inspection: what a peek costs
    #[arg(long, value_name = "C", value_parser = amount, required_if_eq("kind", "partial_inspection"))]
    peek_cost: Option<f64>,
    #[command(flatten)]
    estimates: Estimates,
    #[command(flatten)]
    arms: Arms,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Args)]
#[command(next_help_heading = "One row of estimates per alternative")]
struct Estimates {
    /// The mean of a normal value
    #[arg(long, value_name = "COL", requires = "sd")]
    mean: Option<String>,
    /// Its standard deviation
    #[arg(long, value_name = "COL", requires = "mean", conflicts_with_all = ["value", "columns", "mode"])]
    sd: Option<String>,
    /// The least value of a three-point estimate
    #[arg(long, value_name = "COL", requires = "mode", conflicts_with_all = ["value", "columns", "mean"])]
    low: Option<String>,
    /// The likeliest value
    #[arg(long, value_name = "COL", requires_all = ["low", "high"])]
    mode: Option<String>,
    /// The greatest value
    #[arg(long, value_name = "COL", requires = "mode", conflicts_with_all = ["value", "columns", "mean"])]
    high: Option<String>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Arms")]
struct Arms {
    /// For bernoulli_arm: the column of successes so far
    #[arg(
        long,
        value_name = "COL",
        requires = "trials",
        required_if_eq("kind", "bernoulli_arm")
    )]
    successes: Option<String>,
    /// For bernoulli_arm: the column of trials so far
    #[arg(long, value_name = "COL", requires = "successes")]
    trials: Option<String>,
    /// How many more trials each arm may get
    #[arg(long, value_name = "N", required_if_eq_any([("kind", "bernoulli_arm"), ("kind", "normal_arm")]))]
    max_trials: Option<u64>,
    /// The trials of one step [default: 1]
    #[arg(long, value_name = "B", requires = "max_trials", value_parser = clap::value_parser!(u64).range(1..))]
    batch: Option<u64>,
    /// What accepting is worth for each unit of the true mean [default: 1]
    #[arg(long, value_name = "P", requires = "max_trials", value_parser = amount)]
    payoff: Option<f64>,
}

impl Arms {
    fn sampling(&self) -> Option<Sampling> {
        let sampling = self
            .batch
            .into_iter()
            .fold(Sampling::new(self.max_trials?), Sampling::with_batch);
        Some(
            self.payoff
                .into_iter()
                .fold(sampling, Sampling::with_payoff),
        )
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading the table")]
struct Reading {
    /// The sheet of a workbook [default: the only filled one]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Read only these lines, such as 3-40 or 3-; the header is among them or above them
    #[arg(long, value_name = "FIRST-LAST", value_parser = lines)]
    rows: Option<RangeInclusive<usize>>,
    /// Keep only those rows, or with COL!=VALUE leave them out; may be repeated
    #[arg(long = "where", value_name = "COL=VALUE", value_parser = filter)]
    filters: Vec<(String, String)>,
    /// Another spelling of "no value"; may be repeated
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    missing: Vec<String>,
    /// An empty name, or label of a case, is the one above it
    #[arg(long)]
    fill_down: bool,
    /// Names that differ only in case or spaces are one
    #[arg(long)]
    merge_names: bool,
    /// Read 12.5* and 12.5 (3.4) as 12.5
    #[arg(long)]
    strip_notes: bool,
    /// What separates the cells [default: detected]
    #[arg(long, value_enum)]
    delimiter: Option<Delimiter>,
    /// The decimal mark [default: detected]
    #[arg(long, value_enum)]
    decimal: Option<DecimalMark>,
    /// The text's encoding, such as windows-1251 or gbk [default: guessed]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

fn lines(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let range = text.split_once('-').and_then(|(first, last)| {
        let last = if last.is_empty() {
            Some(usize::MAX)
        } else {
            last.parse().ok()
        };
        Some(first.parse().ok()?..=last?)
    });
    range.ok_or("expected lines such as 3-40, or 3- for all from the third")
}

fn filter(text: &str) -> Result<(String, String), &'static str> {
    let (column, value) = text
        .split_once('=')
        .ok_or("expected COL=VALUE or COL!=VALUE")?;
    Ok((column.into(), value.into()))
}

impl ImportArgs {
    pub(super) fn options(&self) -> Result<ImportOptions, Failure> {
        let mut options = self.layout().with_family(self.family()?);
        options = options
            .with_select(self.select as usize)
            .with_paired_by(&self.paired_by);
        options = self
            .cost
            .into_iter()
            .fold(options, ImportOptions::with_cost);
        options = self
            .cost_column
            .as_deref()
            .into_iter()
            .fold(options, ImportOptions::with_cost_column);
        options = self
            .cost_rate
            .into_iter()
            .fold(options, ImportOptions::with_cost_rate);
        options = self
            .cost_parameter
            .as_deref()
            .into_iter()
            .fold(options, ImportOptions::with_cost_parameter);
        Ok(self.reading.onto(options))
    }

    fn layout(&self) -> ImportOptions {
        let objective = match self.objective {
            Goal::Minimize => Objective::Minimize,
            Goal::Maximize => Objective::Maximize,
        };
        let Estimates {
            mean,
            sd,
            low,
            mode,
            high,
        } = &self.estimates;
        if let (Some(name), Some(successes), Some(trials), Some(sampling)) = (
            &self.name,
            &self.arms.successes,
            &self.arms.trials,
            self.arms.sampling(),
        ) {
            return ImportOptions::counts(objective, name, successes, trials, sampling);
        }
        match (&self.name, &self.value, [mean, sd], [low, mode, high]) {
            (Some(name), Some(value), ..) => ImportOptions::long(objective, name, value),
            (Some(name), _, [Some(mean), Some(sd)], _) => {
                ImportOptions::normal(objective, name, mean, sd)
            }
            (Some(name), _, _, [Some(low), Some(mode), Some(high)]) => {
                ImportOptions::pert(objective, name, low, mode, high)
            }
            _ => ImportOptions::wide(objective, &self.columns),
        }
    }

    fn family(&self) -> Result<Family, Failure> {
        let refuse = |cause: &str| Err(Failure::Refusal(cause.into()));
        if self.arms.successes.is_some() && !matches!(self.kind, Kind::BernoulliArm) {
            return refuse("--successes and --trials go with --type bernoulli_arm");
        }
        match (self.kind, self.peek_cost, self.arms.sampling()) {
            // A table of counts names its own family, so the default stays.
            (Kind::Pandora, None, None) | (Kind::BernoulliArm, None, Some(_)) => {
                Ok(Family::Pandora)
            }
            (Kind::OptionalInspection, None, None) => Ok(Family::OptionalInspection),
            (Kind::PartialInspection, Some(cost), None) => Ok(Family::PartialInspection(cost)),
            (Kind::WeighingScale, None, None) => Ok(Family::WeighingScale),
            (Kind::Fixed, None, None) => Ok(Family::Fixed),
            (Kind::NormalArm, None, Some(sampling)) => Ok(Family::NormalArm(sampling)),
            (_, Some(_), None) | (Kind::BernoulliArm | Kind::NormalArm, ..) => {
                refuse("--peek-cost goes with --type partial_inspection")
            }
            (_, _, _) => refuse("--max-trials goes with --type bernoulli_arm or normal_arm"),
        }
    }
}

impl Reading {
    fn onto(&self, mut options: ImportOptions) -> ImportOptions {
        for (column, value) in &self.filters {
            options = match column.strip_suffix('!') {
                Some(column) => options.with_where_not(column, value),
                None => options.with_where(column, value),
            };
        }
        let delimiter = self.delimiter.map(|delimiter| match delimiter {
            Delimiter::Comma => table::Delimiter::Comma,
            Delimiter::Semicolon => table::Delimiter::Semicolon,
            Delimiter::Tab => table::Delimiter::Tab,
            Delimiter::Pipe => table::Delimiter::Pipe,
        });
        let mark = self.decimal.map(|mark| match mark {
            DecimalMark::Point => table::DecimalMark::Point,
            DecimalMark::Comma => table::DecimalMark::Comma,
        });
        options = delimiter
            .into_iter()
            .fold(options, ImportOptions::with_delimiter);
        options = mark.into_iter().fold(options, ImportOptions::with_decimal);
        options = self
            .sheet
            .as_deref()
            .into_iter()
            .fold(options, ImportOptions::with_sheet);
        options = self
            .encoding
            .as_deref()
            .into_iter()
            .fold(options, ImportOptions::with_encoding);
        options = self
            .rows
            .clone()
            .into_iter()
            .fold(options, ImportOptions::with_rows);
        options
            .with_missing(&self.missing)
            .with_fill_down(self.fill_down)
            .with_merge_names(self.merge_names)
            .with_strip_notes(self.strip_notes)
    }
}
