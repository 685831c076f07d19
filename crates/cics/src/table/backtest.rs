//! What the advice would have earned on each case of a table, had that case been unknown.

use std::fmt;

use cics_core::tolerance::{ROUNDING, slack};
use cics_core::{Moments, spaced};
use rayon::prelude::*;
use serde::Serialize;

use super::model::{self, Model, averaged};
use super::number::mean;
use super::observed::{Observation, Observed};
use super::{ImportOptions, Summary, Table, imported, observe};
use crate::answer::result_noun;
use crate::limits::table::MOST_LEFT_OUT;
use crate::text::{counted, figure, significant, table};
use crate::{Error, Estimate, Objective, Options, Problem, Remarks, Study};

/// The policy earns much less than it claimed if it loses this share of its claimed lead over the
/// best past mean, this share of the lead that hindsight has, and a standard error of its own lead.
const GREAT_SHORTFALL: [f64; 2] = [1.0 / 3.0, 0.25];
/// A lead of fewer standard errors may be luck.
const CLEAR_LEAD: f64 = 2.0;

/// The answer of [`backtest`]. Results are means over the cases, after costs.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Backtest {
    /// Whether selected values are paid or earned.
    pub objective: Objective,
    /// The cases that were played.
    pub cases: usize,
    /// The result of the policy, with the shared level.
    pub policy: f64,
    /// That of the policy for the same table, read as independent.
    pub independent: f64,
    /// That of opening and taking those with the best past means.
    pub best_mean: f64,
    /// The same, with the means fitted beside the cases' effects. It differs if the table has gaps,
    /// where a plain mean favours an alternative that missed a hard case.
    pub best_fitted: f64,
    /// That of opening and taking those that are really best.
    pub hindsight: f64,
    /// What [`solve`](crate::solve) said that the policy would get.
    pub claimed: f64,
    /// By how much the policy beats the best past mean, with the standard error over the cases.
    pub lead: Estimate,
    /// How many alternatives the policy opens.
    pub looks: f64,
    /// Whether the policy does better than the best past mean.
    pub beats_best_mean: bool,
    /// Whether the policy does much worse than it claimed.
    pub falls_short: bool,
    /// What was understood of the table.
    pub summary: Summary,
    /// Assumptions, and the warnings of reading the table.
    #[serde(flatten)]
    pub remarks: Remarks,
}

/// Leaves out each case of a paired table in turn, imports the rest, and follows a [`Study`] on the
/// real values of the case left out, without the alternatives that it lacks.
///
/// Cases run in parallel, and report to [`Options::with_progress`]. Each takes one fit of the table
/// and one plan for each step.
///
/// ```
/// use cics::table::{self, ImportOptions, Table};
/// use cics::{Objective, Options};
///
/// let yields = "site,early,late\nhill,31,35\nvale,52,50\nmoor,20,27\nfen,44,45\n";
/// let reading = ImportOptions::wide(Objective::Maximize, ["early", "late"])
///     .with_cost(1.0)
///     .with_paired_by(["site"]);
/// let result = table::backtest(Table::from_bytes(yields), &reading, &Options::default())?;
/// assert_eq!((result.cases, result.best_mean, result.hindsight), (4, 38.25, 38.75));
/// # Ok::<(), cics::Error>(())
/// ```
///
/// # Errors
/// As [`import`](super::import), or if the table is not paired or has only one case.
pub fn backtest(
    table: Table,
    reading: &ImportOptions,
    options: &Options,
) -> Result<Backtest, Error> {
    if !reading.is_paired() {
        return Err(Error::at(
            "--paired-by",
            "a backtest needs the columns that label the cases",
        ));
    }
    let (observed, summary, warnings) = observe(table, reading)?;
    let whole = imported(observed.clone(), summary, warnings, reading)?;
    let means = averaged(&observed.values)?;
    let cases: Vec<_> = means.chunk_by(|a, b| a.case == b.case).collect();
    let chosen: Vec<_> = spaced(0..cases.len(), MOST_LEFT_OUT).collect();
    let past = Past {
        observed: &observed,
        means: &means,
        reading,
        options,
    };
    cics_core::ensure_threads();
    let played: Vec<_> = options.tracking(chosen.len() as u64, |advance| {
        let play = |&case: &usize| {
            options.check_interrupt()?;
            let played = past.play(cases[case]);
            advance.inspect(|advance| advance(1));
            played
        };
        chosen.par_iter().map(play).collect()
    });
    let played: Vec<_> = played
        .into_iter()
        .filter_map(Result::transpose)
        .collect::<Result<_, _>>()?;
    if played.len() < 2 {
        return Err(Error::at(
            "--paired-by",
            "a backtest needs two or more cases that have an alternative in common",
        ));
    }
    let mut remarks = Remarks {
        warnings: whole.warnings,
        ..Remarks::default()
    };
    if chosen.len() < cases.len() {
        remarks.assumptions.push(format!(
            "Of the {} cases, {} evenly spaced ones were left out in turn.",
            cases.len(),
            chosen.len()
        ));
    }
    if played.len() < chosen.len() {
        let count = counted(chosen.len() - played.len(), "case");
        remarks.warnings.push(format!("{count} could not be played, having no alternative with a value and a cost in any other case"));
    }
    Ok(Backtest::new(
        reading.objective,
        &played,
        whole.summary,
        remarks,
    ))
}

/// The whole table, from which one case at a time is withheld.
struct Past<'a> {
    observed: &'a Observed,
    /// The values, with the repeats of a case averaged.
    means: &'a [Observation],
    reading: &'a ImportOptions,
    options: &'a Options,
}

/// An alternative in the case that is left out.
struct Truth {
    value: f64,
    cost: f64,
    /// What the other cases say of those two.
    past_mean: f64,
    fitted_mean: f64,
    past_cost: f64,
}

/// The results on one case.
struct Played {
    policy: Followed,
    independent: f64,
    best_mean: f64,
    best_fitted: f64,
    hindsight: f64,
}

struct Followed {
    result: f64,
    claimed: f64,
    looks: f64,
}

impl Past<'_> {
    /// `None` if the other cases know none of its alternatives.
    fn play(&self, case: &[Observation]) -> Result<Option<Played>, Error> {
        let Observed {
            names,
            cases,
            values,
            costs,
        } = self.observed;
        let part = |all: &[Observation], is_left_out: bool| -> Result<Vec<_>, Error> {
            cics_problems::memory::ensure(2 * size_of_val(all))?;
            Ok(all
                .iter()
                .copied()
                .filter(|own| (own.case == case[0].case) == is_left_out)
                .collect())
        };
        let independent = Model::independent(&part(values, false)?, names.len())?;
        let paired = Model::paired(part(self.means, false)?, names.len(), *cases)?;
        let past_costs = model::costs(&part(costs, false)?, names.len(), self.reading)?;
        let real_costs = model::costs(&part(costs, true)?, names.len(), self.reading)?;
        let (mut offered, mut truths) = (vec![None; names.len()], Vec::new());
        for own in case {
            let alternative = own.alternative as usize;
            let means = [&independent, &paired]
                .map(|model| mean(model.values[alternative].iter().copied()));
            if let ([Some(past_mean), Some(fitted_mean)], Some(past_cost)) =
                (means, past_costs[alternative])
            {
                offered[alternative] = Some(past_cost);
                truths.push(Truth {
                    value: own.value,
                    cost: real_costs[alternative].unwrap_or(past_cost),
                    past_mean,
                    fitted_mean,
                    past_cost,
                });
            }
        }
        if truths.is_empty() {
            return Ok(None);
        }
        let reading = self
            .reading
            .clone()
            .with_select(self.reading.select.min(truths.len()));
        let follow = |model: Model| self.follow(model.problem(names, &offered, &reading)?, &truths);

        Ok(Some(Played {
            policy: follow(paired)?,
            independent: follow(independent)?.result,
            best_mean: self.take_best(&truths, |own| (own.past_mean, own.past_cost)),
            best_fitted: self.take_best(&truths, |own| (own.fitted_mean, own.past_cost)),
            hindsight: self.take_best(&truths, |own| (own.value, own.cost)),
        }))
    }

    /// `truths` are in the order of the problem's alternatives.
    fn follow(&self, problem: Problem, truths: &[Truth]) -> Result<Followed, Error> {
        let objective = self.reading.objective;
        let mut study = Study::new(problem, self.options.clone())?;
        let (claimed, mut result, mut looks) = (study.answer()?.policy.value, 0.0, 0.0);
        while let Some(step) = study.ask()? {
            let truth = &truths[step.position];
            if step.value.is_some() {
                result += truth.value;
                study.tell(())?;
            } else {
                (result, looks) = (result + objective.signed(truth.cost), looks + 1.0);
                study.tell(truth.value)?;
            }
        }
        Ok(Followed {
            result,
            claimed,
            looks,
        })
    }

    /// The result of opening and taking those that are best by the value and the cost that they are
    /// `believed` to have.
    fn take_best(&self, truths: &[Truth], believed: fn(&Truth) -> (f64, f64)) -> f64 {
        let objective = self.reading.objective;
        let loss = |own: &Truth| objective.signed(believed(own).0) + believed(own).1;
        let mut ranked: Vec<_> = truths.iter().collect();
        ranked.sort_by(|a, b| loss(a).total_cmp(&loss(b)));
        let taken = ranked.iter().take(self.reading.select);
        taken
            .map(|own| own.value + objective.signed(own.cost))
            .sum()
    }
}

impl Backtest {
    fn new(objective: Objective, played: &[Played], summary: Summary, remarks: Remarks) -> Self {
        let average = |part: fn(&Played) -> f64| mean(played.iter().map(part)).unwrap_or_default();
        let (policy, claimed) = (
            average(|own| own.policy.result),
            average(|own| own.policy.claimed),
        );
        let (best_mean, hindsight) = (average(|own| own.best_mean), average(|own| own.hindsight));
        let gain = |result: f64, over: f64| objective.signed(over - result) + 0.0;
        let mut leads = Moments::default();
        for own in played {
            leads.push(gain(own.policy.result, own.best_mean));
        }
        let (lead, rounding) = (leads.estimate(), slack(0.0, policy, 0.0));
        let [of_claim, of_hindsight] = GREAT_SHORTFALL;
        let allowed =
            (of_claim * gain(claimed, best_mean)).max(of_hindsight * gain(hindsight, best_mean));
        Self {
            objective,
            cases: played.len(),
            policy,
            independent: average(|own| own.independent),
            best_mean,
            best_fitted: average(|own| own.best_fitted),
            hindsight,
            claimed,
            lead,
            looks: average(|own| own.policy.looks),
            beats_best_mean: lead.value > rounding,
            falls_short: gain(claimed, policy) > allowed.max(lead.stderr).max(rounding),
            summary,
            remarks,
        }
    }

    fn verdict(&self) -> String {
        let (cases, lead) = (counted(self.cases, "left-out case"), self.lead);
        if self.beats_best_mean {
            let is_clear = lead.value >= CLEAR_LEAD * lead.stderr;
            let doubt = if is_clear {
                ""
            } else {
                " That is little enough to be luck."
            };
            return format!(
                "On {cases}, the policy beats the best past mean by {}.{doubt}",
                rounded(lead)
            );
        }
        let how = match self.policy == self.best_mean || lead.value >= 0.0 {
            true => "it does the same".into(),
            false => format!("it does worse by {}", rounded(lead.scaled(-1.0))),
        };
        format!(
            "On {cases}, the policy does not beat the best past mean: {how}.\nThis table gives no reason to search; take the best past mean."
        )
    }
}

impl fmt::Display for Backtest {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.verdict())?;
        if self.beats_best_mean && self.objective.signed(self.policy - self.best_fitted) >= 0.0 {
            out.write_str("\nIt does not beat the best fitted mean, so the gain comes from allowing for the table's gaps, not from searching.")?;
        }
        if self.falls_short {
            let [claimed, policy] = [self.claimed, self.policy].map(figure);
            write!(
                out,
                "\nIt does much worse than it claimed: {policy} against {claimed}. Do not count on the value that solve states."
            )?;
        }
        let looks = format!("opens {} on average", significant(self.looks, 3));
        let rows = [
            ("Policy", self.policy, looks.as_str()),
            (
                "Claimed",
                self.claimed,
                "what solve said that the policy would get",
            ),
            (
                "Independent",
                self.independent,
                "the policy without --paired-by",
            ),
            (
                "Best past mean",
                self.best_mean,
                "takes what did best in the other cases",
            ),
            (
                "Best fitted mean",
                self.best_fitted,
                "the same, allowing for gaps in the table",
            ),
            ("Hindsight", self.hindsight, "takes what is really best"),
        ];
        let rows = rows.map(|(rule, result, what)| [rule.into(), figure(result), what.into()]);
        let heading = format!("Mean {}>", result_noun(self.objective));
        write!(
            out,
            "{}\n\n{}",
            self.remarks,
            table(["Rule", &heading, ""], rows)
        )
    }
}

/// A mean over a few cases has few digits worth showing.
fn rounded(lead: Estimate) -> String {
    match significant(lead.value, 3) {
        value if lead.stderr <= ROUNDING * lead.value => value,
        value => format!("{value} ± {}", significant(lead.stderr, 2)),
    }
}
