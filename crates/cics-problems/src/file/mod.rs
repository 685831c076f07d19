//! The instance file.

mod alternative;
mod constraint;
mod error;
mod format;
mod history;
mod json;
mod mdp;
mod names;
mod node;
mod noisy;
mod schema;
mod value;

use std::cell::RefCell;

use alternative::Draft;
use cics_core::Objective;
use cics_matroid::{Constraint, Laminar};
pub use error::{ReadError, nearest_name};
use error::{quoted, shown};
use json::{Document, Json};
use names::Names;
use node::{Node, Place};
use rayon::prelude::*;
pub use schema::schema;
use serde_json::value::RawValue;

use crate::{Instance, Model};

const VERSION: f64 = 1.0;
const MOST_ALTERNATIVES: usize = 5_000_000;
/// The points and transitions that all continuous distributions and noisy tests together may expand
/// to.
const MOST_EXPANDED: usize = 100_000_000;
/// Alternatives that one task reads in a row.
const BATCH: usize = 256;

pub(crate) fn read(text: &str) -> Result<Instance, ReadError> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    let Document {
        entries,
        alternatives,
    } = Document::parse(text)?;
    let (top, warnings) = (Json::Object(entries), RefCell::default());
    let top = Node::root(&top, Place::Top, &warnings);
    if let Some(version) = top.optional("version")
        && version.number()? != VERSION
    {
        return Err(version.error(format_args!(
            "this release reads version {VERSION}, but the file is version {}",
            version.json
        )));
    }
    top.check_fields(format::INSTANCE)?;
    let (stated, objectives) = (
        top.field("objective")?,
        [Objective::Minimize, Objective::Maximize],
    );
    let word = stated.text()?;
    let objective = objectives
        .into_iter()
        .find(|objective| objective.name() == word);
    let objective = objective.ok_or_else(|| {
        stated.unknown("objective", word, objectives.iter().map(|own| own.name()))
    })?;
    let listed = top.field("alternatives")?;
    if alternatives.is_empty() {
        return Err(listed.error("at least one alternative is needed"));
    }

    let Batch {
        names: owned_names,
        drafts,
        warnings: own_warnings,
    } = read_alternatives(text, &alternatives, objective)?;
    warnings.borrow_mut().extend(own_warnings);
    let names = Names::new(
        "alternative",
        owned_names.iter().map(String::as_str).collect(),
    );
    if let Some((first, second)) = names.repeated() {
        let (name, first, second) = (quoted(names.list[first]), first + 1, second + 1);
        return Err(listed.error(format_args!(
            "items {first} and {second} are both called {name}, but names must differ"
        )));
    }
    let mut constraint = match top.optional("constraint") {
        Some(node) => constraint::read(&node, objective, &names)?,
        None => Constraint::laminar(objective, Laminar::uniform(drafts.len(), 1)),
    };
    let mut models = expand(drafts, &names)?;
    let mut accepted = Vec::new();
    if let Some(node) = top.optional("history") {
        accepted = history::apply(&node, &names, &mut models, &constraint)?;
        if !accepted.is_empty() {
            constraint = constraint
                .after_accepting(&accepted)
                .map_err(|error| node.error(error))?;
        }
    }
    let description = top
        .optional("description")
        .map(|node| node.text().map(str::to_owned))
        .transpose()?;
    Ok(Instance {
        names: owned_names,
        models,
        constraint,
        description,
        accepted,
        warnings: warnings.take(),
    })
}

#[derive(Default)]
struct Batch {
    names: Vec<String>,
    drafts: Vec<Draft>,
    warnings: Vec<String>,
}

fn read_alternatives(
    text: &str,
    parts: &[&RawValue],
    objective: Objective,
) -> Result<Batch, ReadError> {
    let read_batch = |(number, parts): (usize, &[&RawValue])| {
        let (mut batch, warnings) = (Batch::default(), RefCell::default());
        for (position, part) in (number * BATCH..).zip(parts) {
            let json = json::parse_part(text, part)?;
            let unnamed = Node::root(&json, Place::Top, &warnings);
            let name = unnamed
                .optional("name")
                .and_then(|name| name.text().ok())
                .filter(|name| !name.trim().is_empty());
            let (name, draft) = alternative::read(
                &Node::root(&json, Place::Alternative(name, position), &warnings),
                objective,
            )?;
            batch.names.push(name);
            batch.drafts.push(draft);
        }
        Ok(Batch {
            warnings: warnings.take(),
            ..batch
        })
    };
    let batches: Vec<Result<Batch, ReadError>> = parts
        .par_chunks(BATCH)
        .enumerate()
        .map(read_batch)
        .collect();
    batches
        .into_iter()
        .try_fold(Batch::default(), |mut all, batch| {
            let batch = batch?;
            all.names.extend(batch.names);
            all.drafts.extend(batch.drafts);
            all.warnings.extend(batch.warnings);
            Ok(all)
        })
}

fn expand(drafts: Vec<Draft>, names: &Names<'_>) -> Result<Vec<Model>, ReadError> {
    let locate = |position: usize, error| {
        Place::Alternative(Some(names.list[position]), position).locate(error)
    };
    let mut total = 0;
    for (position, draft) in drafts.iter().enumerate() {
        total += if let Draft::Waiting { size, .. } = draft {
            *size
        } else {
            0
        };
        if total > MOST_EXPANDED {
            let cause = format!(
                "the alternatives up to here expand to over {MOST_EXPANDED} points, which is the limit; give fewer \"points\" or tests"
            );
            return Err(locate(position, ReadError::new(cause)));
        }
    }
    let build = |(position, draft)| match draft {
        Draft::Ready(model) => Ok(model),
        Draft::Waiting { expand, .. } => expand().map_err(|error| locate(position, error.into())),
    };
    if total == 0 {
        return drafts.into_iter().enumerate().map(build).collect();
    }
    drafts
        .into_par_iter()
        .enumerate()
        .map(build)
        .collect::<Vec<_>>()
        .into_iter()
        .collect()
}
