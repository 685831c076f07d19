//! From a table of past observations to a problem, and a test of its advice on that same table.
//!
//! ```
//! use cics::table::{self, ImportOptions, Table};
//! use cics::{Objective, Options};
//!
//! let text = "Supplier;Price\nAlder;1.180,00 €\nAlder;1.240\nBirch;940\nBirch;1.520\nBirch;NA\n";
//! let options = ImportOptions::long(Objective::Minimize, "supplier", "price").with_cost(40.0);
//! let imported = table::import(Table::from_bytes(text), &options)?;
//! assert_eq!((imported.summary.alternatives, imported.summary.rows), (2, 4));
//!
//! let next = cics::solve(&imported.problem, &Options::default())?.next;
//! assert_eq!(next.map(|step| step.alternative).as_deref(), Some("Birch"));
//! # Ok::<(), cics::Error>(())
//! ```

mod arms;
mod backtest;
mod cells;
mod doubts;
mod effects;
mod gather;
mod header;
mod labels;
mod model;
mod number;
mod observed;
mod options;
mod source;
mod summary;

pub use arms::Sampling;
pub use backtest::{Backtest, backtest};
use model::Model;
use observed::{Observation, Observed};
use options::Form;
pub use options::{DecimalMark, Delimiter, Family, ImportOptions};
pub use source::{Cell, Table, Text};
pub use summary::Summary;

use crate::limits::table::MOST_ALIKE_WARNINGS;
use crate::text::{counted, short};
use crate::{Error, Problem};

/// What [`import`] made of a table.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Imported {
    /// The problem, which has been checked.
    pub problem: Problem,
    /// What was odd about the table but could be read, each with the flag that settles it.
    pub warnings: Vec<String>,
    /// What was understood.
    pub summary: Summary,
}

/// Makes a problem whose alternatives have their past observations as equally likely values. It
/// takes time in proportion to the table.
///
/// A paired table is fitted by least squares, as an alternative's mean plus a case's effect. Each
/// value is then an observation less its case's effect, and the effects are the shared level.
///
/// ```
/// use cics::Objective;
/// use cics::table::{self, ImportOptions, Table};
///
/// let table = Table::from_bytes("site,early,late\nhill,31,35\nvale,52,50\n");
/// let options = ImportOptions::wide(Objective::Maximize, ["early", "late"]).with_cost(1.0);
/// let imported = table::import(table, &options)?;
/// assert_eq!(imported.problem.alternatives[1].name, "late");
/// # Ok::<(), cics::Error>(())
/// ```
///
/// # Errors
/// If the table cannot be read safely, or passes a size limit.
///
/// The first workbook that is read wraps the process's panic hook, so that a panic of the workbook
/// parser, which becomes an error, prints nothing.
pub fn import(table: Table, options: &ImportOptions) -> Result<Imported, Error> {
    let (observed, summary, warnings) = observe(table, options)?;
    imported(observed, summary, warnings, options)
}

fn observe(
    table: Table,
    options: &ImportOptions,
) -> Result<(Observed, Summary, Vec<String>), Error> {
    options.check()?;
    let mut warnings = Vec::new();
    let source = table.open(options, &mut warnings)?;
    let (observed, summary) = gather::gather(&source, options, &mut warnings)?;
    let (values, names, place) = (&observed.values, &observed.names, |line| source.place(line));
    match options.form {
        Form::Samples => {}
        Form::Normal | Form::Pert => model::check_estimates(values, names, options, place)?,
        Form::Counts(_) => arms::check_counts(values, names, place)?,
    }
    Ok((observed, summary, warnings))
}

fn imported(
    observed: Observed,
    mut summary: Summary,
    mut warnings: Vec<String>,
    options: &ImportOptions,
) -> Result<Imported, Error> {
    let Observed {
        names,
        cases,
        values,
        costs,
    } = observed;
    let costs = model::costs(&{ costs }, names.len(), options)?;
    let model = if options.is_paired() {
        let values = model::averaged(&{ values })?;
        check_cases(&values, &mut warnings)?;
        Model::paired(values, names.len(), cases)?
    } else {
        Model::independent(&{ values }, names.len())?
    };
    if let Some(effects) = &model.effects {
        summary.cases = Some(effects.cases.iter().flatten().count());
        summary.explained = effects.explained();
        warnings.extend(effects.warnings());
    }
    let mut left_out = Vec::new();
    for ((name, values), cost) in names.iter().zip(&model.values).zip(&costs) {
        if values.is_empty() {
            left_out.push(name);
        } else if cost.is_none() {
            return Err(Error::new(format_args!(
                "\"{}\" has no cost in the cost column; fill one in, or give --cost",
                short(name)
            )));
        }
    }
    let named = left_out.iter().take(MOST_ALIKE_WARNINGS);
    warnings
        .extend(named.map(|name| format!("\"{}\" has no values, and is left out", short(name))));
    if left_out.len() > MOST_ALIKE_WARNINGS {
        warnings.push(format!(
            "in all, {} without values are left out",
            counted(left_out.len(), "name")
        ));
    }
    summary.alternatives = names.len() - left_out.len();
    if options.is_paired() && options.select > summary.alternatives {
        let cause = format!(
            "the table has only {}",
            counted(summary.alternatives, "alternative")
        );
        return Err(Error::at("--select", cause));
    }
    let problem = model.problem(&{ names }, &{ costs }, options)?;
    warnings.extend_from_slice(problem.instance()?.warnings());
    Ok(Imported {
        problem,
        warnings,
        summary,
    })
}

/// A case with one alternative is all level, so its value seems to be exactly the alternative's
/// mean.
fn check_cases(averaged: &[Observation], warnings: &mut Vec<String>) -> Result<(), Error> {
    let cases = || averaged.chunk_by(|a, b| a.case == b.case);
    let lone = cases().filter(|case| case.len() == 1).count();
    if lone == averaged.len() {
        return Err(Error::at(
            "--paired-by",
            "no case has values of two alternatives; name the columns in which rows of different alternatives agree",
        ));
    } else if 4 * lone > averaged.len() {
        warnings.push(format!(
            "{lone} of the {} cases have only one alternative, so the alternatives seem to vary less than they do",
            cases().count()
        ));
    }
    Ok(())
}
