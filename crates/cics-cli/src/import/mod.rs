//! From a table of past observations to an instance.

mod cells;
mod number;
mod table;

use std::collections::HashMap;

use cells::{Cell, Cells};
use cics_problems::Instance;
use serde_json::json;
use table::{Table, folded, tidy};
use unicode_normalization::UnicodeNormalization;

use crate::args::{DecimalMark, ImportArgs};
use crate::files::TextFile;
use crate::output::{Failure, Output, warn};
use crate::text::{counted, precise, short};

const SUMMARY_WORDS: [&str; 6] = ["total", "totals", "grand total", "sum", "mean", "average"];

#[derive(Default)]
struct Observed {
    name: String,
    values: Vec<Cell>,
    costs: Vec<Cell>,
}

pub(crate) fn run(args: &ImportArgs, out: &mut Output) -> Result<(), Failure> {
    if args.peek_cost.is_some() && args.kind != "partial_inspection" {
        return Err(Failure::Refusal(
            "--peek-cost goes with --type partial_inspection".into(),
        ));
    }
    let file = TextFile::read(&args.table)?;
    let (instance, warnings) =
        convert(&file.with_line_feeds(), args).map_err(|cause| Failure::at(&file.name, cause))?;
    warn(&file.name, &warnings);
    out.line(instance)
}

/// The instance file, and warnings.
fn convert(text: &str, args: &ImportArgs) -> Result<(String, Vec<String>), String> {
    let wanted = args
        .name
        .iter()
        .chain(&args.value)
        .chain(&args.columns)
        .chain(&args.cost_column);
    let table = Table::find(
        text,
        &wanted.map(String::as_str).collect::<Vec<_>>(),
        args.delimiter,
    )?;
    let mut positions = std::collections::HashSet::new();
    if let Some((_, heading)) = table
        .columns
        .iter()
        .find(|column| !positions.insert(column.0))
    {
        return Err(format!("the column {heading:?} is asked for twice"));
    }
    let mut cells = Cells::default();
    let (mut observed, mut warnings) = gather(&table, args, &mut cells)?;
    let mark = cells.decimal_mark(args.decimal, table.delimiter)?;
    warnings.splice(..0, cells.warning());
    if observed.iter().all(|own| own.values.is_empty()) {
        return Err("there are no values below the header".into());
    }
    observed.retain(|own| {
        warnings.extend(
            own.values
                .is_empty()
                .then(|| format!("\"{}\" has no values, and is left out", short(&own.name))),
        );
        !own.values.is_empty()
    });
    let lines = observed
        .iter()
        .map(|own| alternative(own, args, mark))
        .collect::<Result<Vec<_>, _>>()?;
    let instance = format!(
        "{{\n  \"version\": 1,\n  \"objective\": \"{}\",\n  \"constraint\": {{\"type\": \"uniform\", \"k\": {}}},\n  \"alternatives\": [\n    {}\n  ]\n}}",
        args.objective,
        args.select,
        lines.join(",\n    ")
    );
    warnings.extend_from_slice(
        Instance::from_json(&instance)
            .map_err(|error| error.to_string())?
            .warnings(),
    );
    Ok((instance, warnings))
}

fn gather(
    table: &Table<'_>,
    args: &ImportArgs,
    cells: &mut Cells,
) -> Result<(Vec<Observed>, Vec<String>), String> {
    let (data, cost) = table
        .columns
        .split_at(table.columns.len() - usize::from(args.cost_column.is_some()));
    let named = |name: &str| Observed {
        name: name.into(),
        ..Observed::default()
    };
    let mut observed: Vec<_> = data
        .iter()
        .filter(|_| args.name.is_none())
        .map(|column| named(&column.1))
        .collect();
    let (mut positions, mut spellings, mut unnamed, mut notes) =
        (HashMap::new(), HashMap::new(), Vec::new(), Vec::new());
    let mut warnings = table.each_row(|line, row| {
        let text = |column: &(usize, String)| row.get(column.0).map_or("", tidy);
        let mut read = |column: &(usize, String)| cells.read(text(column), line, &column.1);
        if let Some(word) = row
            .iter()
            .map(tidy)
            .find(|cell| !cell.is_empty())
            .filter(|cell| SUMMARY_WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word)))
        {
            notes.push(format!(
                "line {line} begins with {word:?}, and was read as data; remove it if it sums up other rows"
            ));
        }
        let (targets, columns) =
            match (&args.name, text(&data[0])) {
                (None, _) => (&mut observed[..], data),
                (Some(_), "") => {
                    unnamed.push(line);
                    return Ok(());
                }
                (Some(_), name) => {
                    // An accent can be saved as part of its letter or after it.
                    let name = &name.nfc().collect::<String>();
                    let position = *positions.entry(name.clone()).or_insert(observed.len());
                    if position == observed.len() {
                        let other = spellings.insert(folded(name), position).map(|other| short(&observed[other].name));
                        notes.extend(other.map(|other| {
                            format!("\"{other}\" and \"{}\" look alike, but were kept apart", short(name))
                        }));
                        observed.push(named(name));
                    }
                    (&mut observed[position..=position], &data[1..])
                }
            };
        let cost = cost.first().map(&mut read).transpose()?.flatten();
        for (target, column) in targets.iter_mut().zip(columns) {
            target.values.extend(read(column)?);
            target.costs.extend(cost);
        }
        Ok(())
    })?;
    warnings.extend(unnamed.first().map(|line| {
        format!(
            "skipped {} with an empty name, first on line {line}",
            counted(unnamed.len(), "row")
        )
    }));
    warnings.extend(notes);
    Ok((observed, warnings))
}

fn alternative(
    observed: &Observed,
    args: &ImportArgs,
    mark: DecimalMark,
) -> Result<String, String> {
    let name = short(&observed.name);
    let cost = match (args.cost, observed.costs.first()) {
        (Some(cost), _) => cost,
        (None, None) => {
            return Err(format!(
                "\"{name}\" has no cost in the cost column; fill one in, or give --cost"
            ));
        }
        (None, Some(first)) => {
            if let Some(other) = observed
                .costs
                .iter()
                .find(|other| other.value(mark) != first.value(mark))
            {
                let [first, other] = [first, other]
                    .map(|cell| format!("{} on line {}", precise(cell.value(mark)), cell.line));
                return Err(format!(
                    "\"{name}\" costs {first} but {other}; make them agree, or give --cost"
                ));
            }
            first.value(mark)
        }
    };
    let mut fields = json!({"name": observed.name, "type": args.kind});
    match args.kind.as_str() {
        "fixed" => {}
        "partial_inspection" => {
            (fields["open_cost"], fields["peek_cost"]) = (json!(cost), json!(args.peek_cost))
        }
        _ => fields["cost"] = json!(cost),
    }
    fields["value"] = json!({"type": "samples", "values": observed.values.iter().map(|cell| cell.value(mark)).collect::<Vec<_>>()});
    Ok(fields.to_string())
}
