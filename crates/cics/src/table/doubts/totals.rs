//! Rows that sum up other rows. Total is also a company and Average a grade, so a row is left out
//! only if its numbers bear out its label.

use std::collections::HashMap;

use cics_core::tolerance::{AGREEMENT, close};

use super::exclusion;
use crate::limits::table::{LONGEST_LABEL, MOST_ALIKE_WARNINGS, MOST_SUSPECTED};
use crate::table::header::Header;
use crate::table::source::{Row, Source};
use crate::text::{counted, short};

/// A sum of numbers that were rounded after it was taken may be off by this share.
const SUM_SLACK: f64 = 1e-3;

#[derive(Clone, Copy, PartialEq)]
enum Statistic {
    Sum,
    Mean,
    /// A pivot table's grand total is whatever its cells are.
    SumOrMean,
    Least,
    Most,
    Count,
    /// One that is not checked.
    Other,
}

fn statistic(word: &str) -> Option<Statistic> {
    Some(match word {
        "total" | "totals" | "subtotal" | "sub-total" | "sum" | "summe" | "gesamt" | "somme"
        | "totale" | "totaal" | "suma" | "итого" | "всего" | "合计" | "总计" | "合計" | "小计" => {
            Statistic::Sum
        }
        "average" | "averages" | "avg" | "mean" | "means" | "mittelwert" | "durchschnitt"
        | "moyenne" | "promedio" | "média" | "среднее" | "平均" | "平均值" => {
            Statistic::Mean
        }
        "grand total" | "overall" | "gesamtergebnis" => Statistic::SumOrMean,
        "min" | "minimum" => Statistic::Least,
        "max" | "maximum" => Statistic::Most,
        "count" => Statistic::Count,
        "median" | "stdev" | "std" | "std dev" | "standard deviation" => Statistic::Other,
        _ => return None,
    })
}

/// Some numbers of one column.
#[derive(Clone, Copy)]
struct Running {
    count: f64,
    sum: f64,
    least: f64,
    most: f64,
}

impl Running {
    const EMPTY: Self = Self {
        count: 0.0,
        sum: 0.0,
        least: f64::INFINITY,
        most: f64::NEG_INFINITY,
    };

    fn add(&mut self, number: f64) {
        (self.count, self.sum) = (self.count + 1.0, self.sum + number);
        (self.least, self.most) = (self.least.min(number), self.most.max(number));
    }

    /// Whether `stated` is their `statistic`, to the digits that it shows.
    fn gives(&self, statistic: Statistic, stated: f64) -> bool {
        let decimals = stated.to_string().split('.').nth(1).map_or(0, str::len);
        let rounding = 0.5 * 0.1_f64.powi(decimals as i32) + AGREEMENT * stated.abs();
        let is_sum = (self.sum - stated).abs() <= rounding.max(SUM_SLACK * stated.abs());
        let is_mean = (self.sum / self.count - stated).abs() <= rounding;
        match statistic {
            Statistic::Sum => is_sum,
            Statistic::Mean => is_mean,
            Statistic::SumOrMean => is_sum || is_mean,
            Statistic::Least => stated == self.least,
            Statistic::Most => stated == self.most,
            Statistic::Count => stated == self.count,
            Statistic::Other => false,
        }
    }
}

/// A column's numbers: all, those since the last summary, and those of the latest name.
type Scopes = [Running; 3];

/// A row whose label has a word such as Total.
struct Suspect {
    line: usize,
    position: usize,
    label: String,
    statistic: Statistic,
    /// Whether the word is all of the label.
    is_bare: bool,
    numbers: Vec<Option<f64>>,
    /// The most rows just above that it sums up, if any.
    local: Option<f64>,
}

impl Suspect {
    /// The number of rows that it sums up in `scope`. A mean beside a sum may be of other weights,
    /// so most of its columns will do.
    fn sums_up(&self, columns: &[Scopes], scope: usize) -> Option<f64> {
        let stated = self.numbers.iter().zip(columns);
        let stated = || {
            stated
                .clone()
                .filter_map(|(number, own)| Some(((*number)?, own[scope])))
        };
        let agreeing = || {
            stated().filter(|(number, own)| own.count > 0.0 && own.gives(self.statistic, *number))
        };
        let rows = agreeing().map(|(_, own)| own.count).fold(0.0, f64::max);
        (2 * agreeing().count() >= stated().count()).then_some(rows)
    }
}

pub(in crate::table) struct Totals<'a> {
    source: &'a Source,
    header: &'a Header,
    columns: Vec<Scopes>,
    suspects: Vec<Suspect>,
    follows_suspect: bool,
    alternative: u32,
    last_line: usize,
    /// Whether the latest row is the sum of all before it.
    ends_in_sum: bool,
    lowered: String,
}

impl<'a> Totals<'a> {
    pub(super) fn new(source: &'a Source, header: &'a Header) -> Self {
        Self {
            source,
            header,
            columns: vec![[Running::EMPTY; 3]; header.values.len()],
            suspects: Vec::new(),
            follows_suspect: false,
            alternative: 0,
            last_line: 0,
            ends_in_sum: false,
            lowered: String::new(),
        }
    }

    pub(super) fn see(&mut self, row: &Row, numbers: &[Option<f64>], alternative: u32) {
        self.last_line = row.line;
        if let Some(mut suspect) = self.suspect(row, numbers) {
            let local = [1, 2].map(|scope| suspect.sums_up(&self.columns, scope));
            suspect.local = local.into_iter().flatten().reduce(f64::max);
            self.suspects.push(suspect);
            (self.follows_suspect, self.ends_in_sum) = (true, false);
            return;
        }
        let is_new_name = self.header.name.is_some() && alternative != self.alternative;
        self.ends_in_sum = true;
        for (number, [all, block, run]) in numbers.iter().zip(&mut self.columns) {
            if self.follows_suspect {
                *block = Running::EMPTY;
            }
            if self.follows_suspect || is_new_name {
                *run = Running::EMPTY;
            }
            if let Some(number) = *number {
                self.ends_in_sum &= all.count > 2.0 && number > all.most && close(all.sum, number);
                all.add(number);
                block.add(number);
                run.add(number);
            }
        }
        (self.follows_suspect, self.alternative) = (false, alternative);
    }

    /// Looks for the word in the name, the labels of the case, and the first filled cell.
    fn suspect(&mut self, row: &Row, numbers: &[Option<f64>]) -> Option<Suspect> {
        if self.suspects.len() * numbers.len() > MOST_SUSPECTED {
            return None;
        }
        let header = self.header;
        let labels = || {
            header
                .name
                .iter()
                .chain(&header.cases)
                .map(|own| own.position)
        };
        let first = row.texts().position(|cell| !cell.is_empty());
        let first = first.filter(|&first| labels().all(|own| own != first));
        labels().chain(first).find_map(|position| {
            let label = row.text(position);
            if label.len() > LONGEST_LABEL || !label.contains(char::is_alphabetic) {
                return None;
            }
            self.lowered.clear();
            self.lowered
                .extend(label.chars().flat_map(char::to_lowercase));
            let whole = self.lowered.trim_matches(|c: char| !c.is_alphanumeric());
            let bare = statistic(whole);
            let ends = || {
                [
                    whole.split_once(' ').map(|own| own.0),
                    whole.rsplit_once(' ').map(|own| own.1),
                ]
            };
            let within = || {
                ends()
                    .into_iter()
                    .flatten()
                    .find_map(|word| statistic(word.trim_matches(':')))
            };
            Some(Suspect {
                statistic: bare.or_else(within)?,
                line: row.line,
                position,
                label: label.into(),
                is_bare: bare.is_some(),
                numbers: numbers.to_vec(),
                local: None,
            })
        })
    }

    /// The most rows that one of `group` sums up, if each sums up some.
    fn most_summed(&self, group: &[&Suspect]) -> Option<f64> {
        group.iter().try_fold(0.0, |most, own| {
            let fits = own.sums_up(&self.columns, 0).into_iter().chain(own.local);
            Some(fits.reduce(f64::max)?.max(most))
        })
    }

    /// The lines to leave out, rising. All rows with one label stand or fall together.
    pub(in crate::table) fn judge(&self, warnings: &mut Vec<String>) -> Vec<usize> {
        let mut groups = HashMap::<_, Vec<_>>::new();
        for suspect in &self.suspects {
            groups.entry(&suspect.label).or_default().push(suspect);
        }
        let mut groups: Vec<_> = groups.into_values().collect();
        groups.sort_unstable_by_key(|group| group[0].line);
        let fits: Vec<_> = groups.iter().map(|group| self.most_summed(group)).collect();
        let is_clear = |fit: &Option<f64>| fit.is_some_and(|rows| rows > 1.0);
        let clear = fits.iter().filter(|fit| is_clear(fit)).count();
        let (mut lines, mut skipped, mut kept) = (Vec::new(), None, Vec::new());
        for (group, fit) in groups.iter().zip(&fits) {
            let (first, has_company) = (group[0], clear > usize::from(is_clear(fit)));
            // These fit easily by chance, as does a summary of one row, and Max is a name.
            let is_weak = matches!(
                first.statistic,
                Statistic::Least | Statistic::Most | Statistic::Count
            );
            let is_summary = match is_weak {
                true => is_clear(fit) && has_company && first.is_bare,
                false => is_clear(fit) || (fit.is_some() && has_company),
            };
            let is_doubtful = match is_weak {
                true => first.is_bare && group.len() == 1,
                false => {
                    first.is_bare || has_company || fit.is_some() || first.line == self.last_line
                }
            };
            if is_summary {
                lines.extend(group.iter().map(|own| own.line));
                skipped.get_or_insert(first);
            } else if is_doubtful {
                kept.push(first);
            }
        }
        warnings.extend(skipped.map(|first| {
            let (rows, place) = (counted(lines.len(), "row"), self.source.place(first.line));
            let verb = if lines.len() == 1 { "sums" } else { "sum" };
            format!(
                "skipped {rows} that {verb} up others, first \"{}\" on {place}",
                short(&first.label)
            )
        }));
        warnings.extend(kept.iter().take(MOST_ALIKE_WARNINGS).map(|own| {
            let flag = match self.header.row.text(own.position) {
                "" => "--rows".into(),
                heading => exclusion(heading, &own.label),
            };
            let (place, label) = (self.source.place(own.line), short(&own.label));
            format!("{place} is labelled \"{label}\", and was read as data; if it sums up other rows, leave it out with {flag}")
        }));
        if self.ends_in_sum {
            warnings.push(format!(
                "{} is the sum of the rows above it, and was read as data; if it is a total, give --rows {}-{}",
                self.source.place(self.last_line),
                self.header.row.line,
                self.last_line - 1
            ));
        }
        lines.sort_unstable();
        lines
    }
}
