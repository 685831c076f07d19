//! Checking all the alternatives of a problem, and then expanding them.

use std::cell::RefCell;

use cics_core::{Objective, Process};
use rayon::prelude::*;

use crate::check::At;
use crate::error::Place;
use crate::families::{Draft, Setting};
use crate::formula::Parameters;
use crate::limits::{
    BATCH, BYTES_PER_ALTERNATIVE, BYTES_PER_COPY, BYTES_PER_POINT, FEW_CELLS, MOST_ALTERNATIVES,
    MOST_EXPANDED, MOST_USUAL_POINTS,
};
use crate::names::{Names, positions};
use crate::problem::{Alternative, Problem};
use crate::words::quoted;
use crate::{Model, ReadError, memory};

/// `None` for an alternative that differs from the one before only in its name, and so shares its
/// model. They stay in their batches, since joining a million takes a while.
pub(super) type Drafts = Vec<Vec<Option<Draft>>>;

#[derive(Default)]
struct Batch<'a> {
    names: Vec<(&'a str, Option<usize>)>,
    drafts: Vec<Option<Draft>>,
    warnings: RefCell<Vec<String>>,
}

pub(super) fn check<'a>(
    problem: &'a Problem,
    warnings: &RefCell<Vec<String>>,
    parameters: &Parameters,
) -> Result<(Names<'a>, Drafts), ReadError> {
    let (stated, listed) = (
        &problem.alternatives,
        At::new(Place::Field("alternatives"), warnings, parameters),
    );
    if stated.is_empty() {
        return Err(listed.error("at least one alternative is needed"));
    }
    memory::ensure(stated.len() * BYTES_PER_ALTERNATIVE).map_err(|error| listed.locate(error))?;
    let exactly = problem
        .constraint
        .as_ref()
        .and_then(|constraint| constraint.exactly());
    let objective = problem.objective;
    let setting = Setting {
        objective,
        escapes_unasked: objective == Objective::Maximize && exactly.is_none(),
    };
    let batches = (0..stated.len().div_ceil(BATCH)).into_par_iter();
    let batches = batches.map(|batch| check_batch(stated, batch * BATCH, setting, parameters));
    let (positions, batches) = rayon::join(
        || positions(stated.iter().map(|own| own.name.as_str())),
        || batches.collect::<Vec<_>>(),
    );

    let (mut names, mut drafts) = (Vec::with_capacity(stated.len()), Vec::new());
    for batch in batches {
        let batch = batch?;
        names.extend(batch.names);
        drafts.push(batch.drafts);
        warnings.borrow_mut().extend(batch.warnings.take());
    }
    let names = Names::with_positions("alternative", names, positions);
    if names.len() > MOST_ALTERNATIVES {
        return Err(listed.error(format_args!(
            "with copies there are {}, and the limit is {MOST_ALTERNATIVES}",
            names.len()
        )));
    } else if let Some((name, first, second)) = names.repeated() {
        let (name, first, second) = (quoted(name), first + 1, second + 1);
        return Err(listed.error(format_args!(
            "items {first} and {second} are both called {name}, but names must differ"
        )));
    }
    memory::ensure((names.len() - stated.len()) * BYTES_PER_COPY)
        .map_err(|error| listed.locate(error))?;
    Ok((names, drafts))
}

fn check_batch<'a>(
    all: &'a [Alternative],
    first: usize,
    setting: Setting,
    parameters: &Parameters,
) -> Result<Batch<'a>, ReadError> {
    let mut batch = Batch::default();
    batch.drafts.reserve_exact(BATCH.min(all.len() - first));
    for (position, alternative) in all.iter().enumerate().skip(first).take(BATCH) {
        let (name, at) = (
            &alternative.name,
            At::new(
                Place::Alternative(&alternative.name, position),
                &batch.warnings,
                parameters,
            ),
        );
        if name.trim().is_empty() {
            return Err(at
                .field("name")
                .expected("a name that is not blank", quoted(name)));
        }
        let copies = alternative
            .copies
            .as_ref()
            .map(|count| at.field("copies").whole(count, 1, MOST_ALTERNATIVES));
        batch.names.push((name, copies.transpose()?));
        // It is checked all the same, for the warnings in its own name.
        let draft = alternative.kind.check(&at, setting)?;
        batch
            .drafts
            .push((position == 0 || all[position - 1].kind != alternative.kind).then_some(draft));
    }
    Ok(batch)
}

/// One model for each alternative and each copy.
pub(super) fn expand(
    problem: &Problem,
    names: &Names<'_>,
    drafts: Drafts,
) -> Result<Vec<Model>, ReadError> {
    let place =
        |position: usize| Place::Alternative(&problem.alternatives[position].name, position);
    let sizes = || {
        drafts.iter().flatten().map(|draft| match draft {
            Some(Draft::Waiting {
                size, can_shrink, ..
            }) => Some((*size, *can_shrink)),
            Some(Draft::Ready(_)) => Some((0, false)),
            None => None,
        })
    };
    let few = sizes()
        .flatten()
        .filter(|size| size.1)
        .map(|size| size.0)
        .sum::<usize>()
        > MOST_USUAL_POINTS;
    let (mut total, mut held, mut latest) = (0, 0, 0);
    for (position, own) in sizes().enumerate() {
        if let Some((size, can_shrink)) = own {
            let size = if few && can_shrink {
                2 * FEW_CELLS
            } else {
                size
            };
            (held, latest) = (held + size, if can_shrink { 2 * FEW_CELLS } else { size });
        }
        total += latest;
        if total > MOST_EXPANDED {
            let cause = format!(
                "the alternatives up to here expand to over {MOST_EXPANDED} points, which is the limit; give fewer \"points\" or tests"
            );
            return Err(ReadError::new(cause).within(place(position)));
        }
    }
    let ready = drafts.iter().flatten().map(|draft| {
        if let Some(Draft::Ready(model)) = draft {
            points(model)
        } else {
            0
        }
    });
    memory::ensure((held + ready.sum::<usize>()) * BYTES_PER_POINT)
        .map_err(|error| error.within(Place::Field("alternatives")))?;

    let build = |(position, draft)| match draft {
        Some(Draft::Ready(model)) => Ok(Some(model)),
        Some(Draft::Waiting { expand, .. }) => expand(few)
            .map(Some)
            .map_err(|error| ReadError::new(error).within(place(position))),
        None => Ok(None),
    };
    let drafts = drafts.into_iter().flatten().enumerate();
    if total == 0 {
        with_copies(names, drafts.map(build))
    } else {
        let drafts = Vec::from_iter(drafts).into_par_iter();
        with_copies(names, drafts.map(build).collect::<Vec<_>>())
    }
}

fn points(model: &Model) -> usize {
    model.as_box().map_or_else(
        || model.action_count(model.start()),
        |own| own.contents().value.atoms().len(),
    )
}

fn with_copies(
    names: &Names<'_>,
    built: impl IntoIterator<Item = Result<Option<Model>, ReadError>>,
) -> Result<Vec<Model>, ReadError> {
    let mut models = Vec::with_capacity(names.len());
    for (position, model) in built.into_iter().enumerate() {
        models.extend(model?);
        let end = names.numbers(position).end;
        if let Some(original) = models.last().filter(|_| models.len() < end) {
            original.prepare_copies();
            models.resize(end, original.clone());
        }
    }
    Ok(models)
}
