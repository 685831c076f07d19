//! How a table is to be read.

use std::ops::{Bound, RangeBounds, RangeInclusive};

use super::Sampling;
use crate::{Error, Objective};

/// What separates the cells of a line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delimiter {
    /// `,`
    Comma,
    /// `;`
    Semicolon,
    /// A tab.
    Tab,
    /// `|`
    Pipe,
}

impl Delimiter {
    pub(super) fn byte(self) -> u8 {
        match self {
            Self::Comma => b',',
            Self::Semicolon => b';',
            Self::Tab => b'\t',
            Self::Pipe => b'|',
        }
    }
}

/// What separates a number's whole part from its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// How the alternatives of a table can be looked at.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Family {
    /// Each must be opened to be accepted.
    Pandora,
    /// Each may be accepted unopened.
    OptionalInspection,
    /// A peek, at this cost, also shows the value.
    PartialInspection(f64),
    /// A look tells only whether the value is above a threshold.
    WeighingScale,
    /// There is nothing to learn, and no cost.
    Fixed,
    /// The values are an arm's trials so far, with normal noise, and it can be sampled further.
    NormalArm(Sampling),
}

/// What the columns of values hold.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Form {
    Samples,
    Normal,
    Pert,
    /// Successes and trials.
    Counts(Sampling),
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Cost {
    Each(f64),
    Column(String),
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Filter {
    pub(super) column: String,
    pub(super) value: String,
    pub(super) keeps: bool,
}

/// Which columns hold what, and how to settle what a table leaves open.
///
/// Each method stands for the flag of `cics import` that it names, and so do messages. A cost must
/// be set. Headings match in any case and spacing.
///
/// ```
/// use cics::Objective;
/// use cics::table::ImportOptions;
///
/// let options = ImportOptions::long(Objective::Minimize, "supplier", "price")
///     .with_cost(40.0)
///     .with_where("currency", "EUR")
///     .with_missing(["-999"])
///     .with_paired_by(["job"]);
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct ImportOptions {
    pub(super) objective: Objective,
    /// `None` for a wide table.
    pub(super) name: Option<String>,
    pub(super) values: Vec<String>,
    pub(super) form: Form,
    pub(super) cost: Option<Cost>,
    pub(super) cost_parameter: Option<String>,
    pub(super) cost_rate: Option<f64>,
    pub(super) select: usize,
    pub(super) family: Family,
    pub(super) paired_by: Vec<String>,
    pub(super) delimiter: Option<Delimiter>,
    pub(super) decimal: Option<DecimalMark>,
    pub(super) sheet: Option<String>,
    pub(super) encoding: Option<String>,
    pub(super) rows: Option<RangeInclusive<usize>>,
    pub(super) filters: Vec<Filter>,
    pub(super) missing: Vec<String>,
    pub(super) fill_down: bool,
    pub(super) merge_names: bool,
    pub(super) strip_notes: bool,
}

fn strings(texts: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    texts.into_iter().map(Into::into).collect()
}

impl ImportOptions {
    /// A column of observations for each alternative: `--columns`.
    pub fn wide(
        objective: Objective,
        columns: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        Self {
            objective,
            name: None,
            values: strings(columns),
            form: Form::Samples,
            cost: None,
            cost_parameter: None,
            cost_rate: None,
            select: 1,
            family: Family::Pandora,
            paired_by: Vec::new(),
            delimiter: None,
            decimal: None,
            sheet: None,
            encoding: None,
            rows: None,
            filters: Vec::new(),
            missing: Vec::new(),
            fill_down: false,
            merge_names: false,
            strip_notes: false,
        }
    }

    fn named(mut self, name: &str, form: Form) -> Self {
        (self.name, self.form) = (Some(name.into()), form);
        self
    }

    /// A row for each observation: `--name` and `--value`.
    pub fn long(objective: Objective, name: &str, value: &str) -> Self {
        Self::wide(objective, [value]).named(name, Form::Samples)
    }

    /// A row for each alternative, with a normal value: `--name`, `--mean` and `--sd`.
    pub fn normal(objective: Objective, name: &str, mean: &str, sd: &str) -> Self {
        Self::wide(objective, [mean, sd]).named(name, Form::Normal)
    }

    /// A row for each alternative, with a three-point estimate: `--name`, `--low`, `--mode` and
    /// `--high`.
    pub fn pert(objective: Objective, name: &str, low: &str, mode: &str, high: &str) -> Self {
        Self::wide(objective, [low, mode, high]).named(name, Form::Pert)
    }

    /// Rows of successes and trials, which add up for each arm: `--type bernoulli_arm`, `--name`,
    /// `--successes` and `--trials`. An arm starts from Beta(1 + successes, 1 + failures).
    pub fn counts(
        objective: Objective,
        name: &str,
        successes: &str,
        trials: &str,
        sampling: Sampling,
    ) -> Self {
        Self::wide(objective, [successes, trials]).named(name, Form::Counts(sampling))
    }

    /// `--cost`: what one look costs.
    pub fn with_cost(mut self, cost: f64) -> Self {
        self.cost = Some(Cost::Each(cost));
        self
    }

    /// `--cost-parameter`: the problem keeps that cost as a parameter called `name`.
    pub fn with_cost_parameter(mut self, name: &str) -> Self {
        self.cost_parameter = Some(name.into());
        self
    }

    /// `--cost-column`: an alternative's cost is the mean of its cells in `column`. A duration such
    /// as `1:30:00` counts as seconds.
    pub fn with_cost_column(mut self, column: &str) -> Self {
        self.cost = Some(Cost::Column(column.into()));
        self
    }

    /// `--cost-rate`: what one unit of the cost column costs; 1 by default.
    pub fn with_cost_rate(mut self, rate: f64) -> Self {
        self.cost_rate = Some(rate);
        self
    }

    /// `--select`: how many alternatives to select; 1 by default.
    pub fn with_select(mut self, count: usize) -> Self {
        self.select = count;
        self
    }

    /// `--type`: [`Family::Pandora`] by default.
    pub fn with_family(mut self, family: Family) -> Self {
        self.family = family;
        self
    }

    /// `--paired-by`: rows that agree in these columns are one case, whose level all alternatives
    /// share.
    pub fn with_paired_by(mut self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.paired_by = strings(columns);
        self
    }

    /// `--delimiter`: detected by default.
    pub fn with_delimiter(mut self, delimiter: Delimiter) -> Self {
        self.delimiter = Some(delimiter);
        self
    }

    /// `--decimal`: by default, the mark under which every cell is a number.
    pub fn with_decimal(mut self, mark: DecimalMark) -> Self {
        self.decimal = Some(mark);
        self
    }

    /// `--sheet`: by default, a workbook's only filled sheet.
    pub fn with_sheet(mut self, name: &str) -> Self {
        self.sheet = Some(name.into());
        self
    }

    /// `--encoding`: a WHATWG label, such as `windows-1251`. By default it is guessed.
    pub fn with_encoding(mut self, label: &str) -> Self {
        self.encoding = Some(label.into());
        self
    }

    /// `--rows`: reads only these lines, numbered as in messages. The header is among them or
    /// above them.
    pub fn with_rows(mut self, lines: impl RangeBounds<usize>) -> Self {
        let first = match lines.start_bound() {
            Bound::Included(&line) => line,
            Bound::Excluded(&line) => line.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let last = match lines.end_bound() {
            Bound::Included(&line) => line,
            Bound::Excluded(&line) => line.saturating_sub(1),
            Bound::Unbounded => usize::MAX,
        };
        self.rows = Some(first..=last);
        self
    }

    /// `--where COL=VALUE`: keeps only the rows with `value` in `column`, or with any of the values
    /// if a column is given more than once.
    pub fn with_where(self, column: &str, value: &str) -> Self {
        self.filtered(column, value, true)
    }

    /// `--where COL!=VALUE`: leaves out the rows with `value` in `column`.
    pub fn with_where_not(self, column: &str, value: &str) -> Self {
        self.filtered(column, value, false)
    }

    fn filtered(mut self, column: &str, value: &str, keeps: bool) -> Self {
        let filter = Filter {
            column: column.into(),
            value: value.trim().into(),
            keeps,
        };
        // Those that leave rows out come first.
        self.filters
            .insert(if keeps { self.filters.len() } else { 0 }, filter);
        self
    }

    /// `--missing`: adds spellings of "no value".
    pub fn with_missing(mut self, marks: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.missing.extend(strings(marks));
        self
    }

    /// `--fill-down`: an empty name, or label of a case, is the one above it.
    pub fn with_fill_down(mut self, fill_down: bool) -> Self {
        self.fill_down = fill_down;
        self
    }

    /// `--merge-names`: names that differ only in case or spaces are one, spelt as at first.
    pub fn with_merge_names(mut self, merge_names: bool) -> Self {
        self.merge_names = merge_names;
        self
    }

    /// `--strip-notes`: reads `12.5*`, `12.5 (3.4)` and `12.5 ± 3.4` as 12.5.
    pub fn with_strip_notes(mut self, strip_notes: bool) -> Self {
        self.strip_notes = strip_notes;
        self
    }

    pub(super) fn cost_column(&self) -> Option<&String> {
        match &self.cost {
            Some(Cost::Column(column)) => Some(column),
            _ => None,
        }
    }

    pub(super) fn is_paired(&self) -> bool {
        !self.paired_by.is_empty()
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        let is_bad_rate = |rate: f64| !(rate.is_finite() && rate >= 0.0);
        let (flag, cause) = if self.values.is_empty() {
            ("--columns", "at least one is needed")
        } else if self.select == 0 {
            ("--select", "expected 1 or more")
        } else if self.cost.is_none() && self.family != Family::Fixed {
            ("--cost", "a cost, or a column of costs, is needed")
        } else if self.cost_parameter.is_some() && !matches!(self.cost, Some(Cost::Each(_))) {
            ("--cost-parameter", "it goes with --cost")
        } else if self.cost_rate.is_some() && self.cost_column().is_none() {
            ("--cost-rate", "it goes with --cost-column")
        } else if self.cost_rate.is_some_and(is_bad_rate) {
            ("--cost-rate", "expected a number, 0 or more")
        } else if self.rows.as_ref().is_some_and(RangeInclusive::is_empty) {
            ("--rows", "the last comes before the first")
        } else if matches!(self.form, Form::Counts(_)) && self.family != Family::Pandora {
            ("--type", "successes and trials make a bernoulli_arm")
        } else if matches!(self.family, Family::NormalArm(_)) && self.form != Form::Samples {
            ("--type", "a normal_arm needs its trials, not estimates")
        } else if self.is_paired() && self.form != Form::Samples {
            (
                "--paired-by",
                "it needs observations, not estimates or counts",
            )
        } else if self.is_paired() && self.family != Family::Pandora {
            ("--paired-by", "it goes only with --type pandora")
        } else {
            return Ok(());
        };
        Err(Error::at(flag, cause))
    }
}
