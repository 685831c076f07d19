//! Applying the history, which leaves the instance that is still to be decided.

use cics_core::{Action, Distribution, Error, Feasibility, Move, Process};
use cics_matroid::Constraint;

use super::format::EVENT;
use super::node::Node;
use super::{Names, ReadError, quoted, shown};
use crate::{Model, Pandora, WeighingScale};

/// Advances `models`, and returns the alternatives that were accepted.
pub(super) fn apply(
    node: &Node<'_, '_>,
    names: &Names<'_>,
    models: &mut [Model],
    constraint: &Constraint,
) -> Result<Vec<usize>, ReadError> {
    let (mut checker, mut accepted, mut is_accepted) =
        (constraint.checker(), Vec::new(), vec![false; models.len()]);
    for event in node.items()? {
        event.check_fields(EVENT)?;
        let (who, what) = (event.field("alternative")?, event.field("action")?);
        let (alternative, name) = (names.find(&who, who.text()?)?, quoted(who.text()?));
        let model = &mut models[alternative];
        if is_accepted[alternative] {
            return Err(event.error(format_args!("{name} is already accepted")));
        }
        let made = find_move(&what, model, &name)?;
        if let Some(threshold) = event
            .optional("threshold")
            .filter(|_| made == Move::Accept || !matches!(model, Model::WeighingScale(_)))
        {
            return Err(threshold.error("only a weighing has a threshold"));
        }
        if let Move::Act(action) = made {
            advance(&event, model, action)?;
        } else if let Some(outcome) = event.optional("outcome") {
            return Err(outcome.error("accepting has no outcome"));
        } else if checker.admit(alternative) {
            accepted.push(alternative);
            (is_accepted[alternative], *model) = (true, Model::Fixed(0.0));
        } else {
            return Err(event.error(format_args!(
                "the constraint does not allow {name} beside what is already accepted"
            )));
        }
    }
    Ok(accepted)
}

fn find_move(node: &Node<'_, '_>, model: &Model, whose: &str) -> Result<Move, ReadError> {
    let (state, name) = (model.start(), node.text()?);
    // Any threshold may be weighed, even one whose answer is known.
    let count = if let Model::WeighingScale(_) = model {
        1
    } else {
        model.action_count(state) as u32
    };
    let moves = (0..count)
        .map(|action| Move::Act(Action(action)))
        .chain(model.accept_value(state).map(|_| Move::Accept));
    let label = |made: Move| model.label(state, made).action;
    moves
        .clone()
        .find(|&made| label(made) == name)
        .ok_or_else(|| {
            let offered: Vec<_> = moves.take(10).map(|made| quoted(label(made))).collect();
            node.error(format_args!(
                "at this point {whose} offers {}, but not {}",
                offered.join(" or "),
                quoted(name)
            ))
        })
}

fn advance(event: &Node<'_, '_>, model: &mut Model, action: Action) -> Result<(), ReadError> {
    let located = |error: Error| event.locate(error);
    *model = match &mut *model {
        Model::Explicit(explicit) => {
            let outcomes: Vec<_> = explicit
                .mdp()
                .named_outcomes(explicit.state, action)
                .collect();
            explicit.state = match (event.optional("outcome"), &outcomes[..]) {
                (None, [only]) => only.1,
                _ => {
                    outcomes[choose(
                        &event.field("outcome")?,
                        outcomes.iter().map(|outcome| outcome.0),
                    )?]
                    .1
                }
            };
            return Ok(());
        }
        Model::WeighingScale(scale) => {
            let below = choose(&event.field("outcome")?, ["below", "above"].into_iter())? == 0;
            let threshold = event.field("threshold")?.number()?;
            let beyond = || {
                event.warn(format_args!(
                    "no listed value is on that side of {0}, so the value is taken to be {0}",
                    shown(threshold)
                ));
                WeighingScale::new(
                    scale.cost(scale.start(), action),
                    Distribution::sure(threshold)?,
                )
            };
            Model::WeighingScale(
                scale
                    .after(threshold, below)
                    .map_or_else(beyond, Ok)
                    .map_err(located)?,
            )
        }
        Model::PartialInspection(inner) if action == crate::partial::PEEK => {
            let seen = Distribution::sure(event.field("outcome")?.number()?).map_err(located)?;
            Model::Pandora(Pandora::new(inner.as_pandora().open_cost(), seen).map_err(located)?)
        }
        opened => match (event.optional("outcome"), opened.value_range()) {
            (None, (least, most)) if least == most => Model::Fixed(least),
            _ => Model::Fixed(event.field("outcome")?.number()?),
        },
    };
    Ok(())
}

fn choose<'a>(
    node: &Node<'_, '_>,
    outcomes: impl Iterator<Item = &'a str> + Clone,
) -> Result<usize, ReadError> {
    let name = node.name()?;
    outcomes
        .clone()
        .position(|outcome| outcome == name)
        .ok_or_else(|| node.unknown("outcome", &name, outcomes))
}
