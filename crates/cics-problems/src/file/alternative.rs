//! Reading one alternative.

use cics_core::{Distribution, Error, Objective};
use rustc_hash::FxHashSet;

use super::format::{ALTERNATIVES, STAGE};
use super::node::Node;
use super::value::Value;
use super::{ReadError, mdp, noisy, quoted};
use crate::{Explicit, Model, OptionalInspection, Pandora, PartialInspection, WeighingScale};

/// An alternative that is valid. What would take far more memory than its text waits until all
/// sizes are known.
pub(super) enum Draft {
    Ready(Model),
    Waiting {
        size: usize,
        expand: Box<dyn FnOnce() -> Result<Model, Error> + Send>,
    },
}

pub(super) fn explicit(explicit: Explicit) -> Model {
    Model::Explicit(Box::new(explicit))
}

pub(super) fn read(
    node: &Node<'_, '_>,
    objective: Objective,
) -> Result<(String, Draft), ReadError> {
    let kind = node.variant(ALTERNATIVES)?;
    let name = node.field("name")?;
    if name.text()?.trim().is_empty() {
        return Err(name.expected("a name that is not blank"));
    }
    let cost = |field| node.field(field)?.amount();
    let draft = match kind {
        "fixed" => with_value(node, |value| Ok(Model::Fixed(value.mean())))?,
        "partial_inspection" => {
            let (open, peek) = (cost("open_cost")?, cost("peek_cost")?);
            with_value(node, move |value| {
                PartialInspection::new(open, peek, value).map(Model::PartialInspection)
            })?
        }
        "mdp" => Draft::Ready(explicit(mdp::read(node)?)),
        "stages" => stages(node, objective)?,
        "noisy_tests" => noisy::read(node, objective)?,
        _ => {
            let cost = cost("cost")?;
            with_value(node, move |value| match kind {
                "pandora" => Pandora::new(cost, value).map(Model::Pandora),
                "weighing_scale" => WeighingScale::new(cost, value).map(Model::WeighingScale),
                _ => OptionalInspection::new(cost, value).map(Model::OptionalInspection),
            })?
        }
    };
    Ok((name.text()?.to_owned(), draft))
}

fn with_value(
    node: &Node<'_, '_>,
    make: impl FnOnce(Distribution) -> Result<Model, Error> + Send + 'static,
) -> Result<Draft, ReadError> {
    let value = Value::read(&node.field("value")?)?;
    match value.expansion() {
        0 => value
            .expand()
            .and_then(make)
            .map(Draft::Ready)
            .map_err(|error| node.locate(error)),
        size => Ok(Draft::Waiting {
            size,
            expand: Box::new(move || make(value.expand()?)),
        }),
    }
}

/// Refuses the one name that an action cannot have.
pub(super) fn check_action_name(node: &Node<'_, '_>, name: &str) -> Result<(), ReadError> {
    if name == "accept" {
        Err(node.error("\"accept\" is the name for selecting an alternative; choose another"))
    } else {
        Ok(())
    }
}

fn stages(node: &Node<'_, '_>, objective: Objective) -> Result<Draft, ReadError> {
    let mut seen = FxHashSet::default();
    let stages = node.field("stages")?.list(|stage| {
        stage.check_fields(STAGE)?;
        let (name, success) = (stage.field("name")?.text()?, stage.field("success")?);
        check_action_name(stage, name)?;
        if !seen.insert(name) {
            return Err(stage.error(format_args!(
                "the stage name {} appears twice",
                quoted(name)
            )));
        }
        let chance = Some(success.number()?).filter(|chance| (0.0..=1.0).contains(chance));
        let chance = chance
            .ok_or_else(|| success.expected("a probability from 0 to 1, such as 0.4 or \"40%\""))?;
        Ok((name.to_owned(), stage.field("cost")?.amount()?, chance))
    })?;
    let failure_value = match node.optional("failure_value") {
        Some(value) => value.number()?,
        None if objective == Objective::Maximize => 0.0,
        None => {
            return Err(node
                .error("\"failure_value\" is missing; when minimizing, say what selecting it costs after a failure"));
        }
    };
    with_value(node, move |value| {
        let stages = stages
            .iter()
            .map(|(name, cost, success)| (name.as_str(), *cost, *success));
        Explicit::stages(stages, value.mean(), failure_value).map(explicit)
    })
}
