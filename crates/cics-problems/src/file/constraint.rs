//! Reading the constraint.

use std::borrow::Cow;

use cics_core::Objective;
use cics_matroid::{Constraint, Error, Graphic, Laminar, Linear, Transversal};
use rustc_hash::FxHashMap;

use super::format::{CONSTRAINTS, GROUP};
use super::node::Node;
use super::{Names, ReadError, quoted};

const LARGEST_K: usize = u32::MAX as usize;

pub(super) fn read(
    node: &Node<'_, '_>,
    objective: Objective,
    names: &Names<'_>,
) -> Result<Constraint, ReadError> {
    let kind = node.variant(CONSTRAINTS)?;
    let needed = match kind {
        "matching" => Objective::Maximize,
        "set_cover" | "facility_location" => Objective::Minimize,
        _ => objective,
    };
    if needed != objective {
        return Err(node.error(format_args!(
            "{kind} needs the objective {:?}, but it is {:?}",
            needed.name(),
            objective.name()
        )));
    }
    let built = match kind {
        "uniform" => {
            let k = k(node, names.list.len(), objective)?;
            Ok(Constraint::laminar(
                objective,
                Laminar::uniform(names.list.len(), k),
            ))
        }
        "partition" | "laminar" => {
            let groups = groups(
                &node.field("groups")?,
                kind == "partition",
                objective,
                names,
            )?;
            Laminar::new(names.list.len(), &groups)
                .map(|matroid| Constraint::laminar(objective, matroid))
        }
        "graphic" => Ok(Constraint::matroid(
            objective,
            Graphic::new(edges(node, names)?),
        )),
        "matching" => Ok(Constraint::matching(edges(node, names)?)),
        "linear" => {
            let vectors = names.each(&node.field("vectors")?, |row| {
                row.list(|number| number.number())
            })?;
            Linear::new(&vectors).map(|matroid| Constraint::matroid(objective, matroid))
        }
        "transversal" => Ok(Constraint::matroid(
            objective,
            Transversal::new(&labels(&node.field("slots")?, names, |_, _| Ok(()))?),
        )),
        "set_cover" => Ok(Constraint::set_cover(&labels(
            &node.field("covers")?,
            names,
            |_, _| Ok(()),
        )?)),
        _ => Constraint::facility_location(&names.each(&node.field("distances")?, |row| {
            row.list(|far| far.amount())
        })?),
    };
    built.map_err(|error| node.error(with_names(error, names)))
}

fn with_names(error: Error, names: &Names<'_>) -> String {
    let name = |alternative: usize| quoted(names.list[alternative]);
    match error {
        Error::Ungrouped(alternative) => {
            format!(
                "alternative {} is in no group, but each must be in one",
                name(alternative)
            )
        }
        Error::Overlap { group, alternative } => {
            format!(
                "group {} overlaps another at {} or before, but groups must be nested or disjoint",
                group + 1,
                name(alternative)
            )
        }
        Error::Ragged {
            alternative,
            found,
            expected,
        } => {
            format!(
                "the list of {} has length {found}, but that of {} has {expected}; all must be equally long",
                name(alternative),
                name(0)
            )
        }
        other => other.to_string(),
    }
}

fn k(node: &Node<'_, '_>, available: usize, objective: Objective) -> Result<usize, ReadError> {
    let field = node.field("k")?;
    let k = field.whole(0, LARGEST_K)?;
    if k > available && objective == Objective::Minimize {
        field.warn(format_args!(
            "k is {k}, but there are only {available} to select from"
        ));
    }
    Ok(k)
}

fn groups(
    node: &Node<'_, '_>,
    disjoint: bool,
    objective: Objective,
    names: &Names<'_>,
) -> Result<Vec<(Vec<usize>, usize)>, ReadError> {
    let (mut last_group, mut number) = (vec![0; names.list.len()], 0);
    node.list(|group| {
        group.check_fields(GROUP)?;
        number += 1;
        let members = group.field("members")?.list(|member| {
            let name = member.text()?;
            let position = names.find(member, name)?;
            match std::mem::replace(&mut last_group[position], number) {
                other if other == number => {
                    Err(member.error(format_args!("{} appears twice", quoted(name))))
                }
                other if other > 0 && disjoint => Err(member.error(format_args!(
                    "{} is also in group {other}; for nested groups use \"laminar\"",
                    quoted(name)
                ))),
                _ => Ok(position),
            }
        })?;
        let k = k(group, members.len(), objective)?;
        Ok((members, k))
    })
}

/// Each alternative's list of labels, numbered, once `check` has seen its length.
fn labels<'j>(
    node: &Node<'j, '_>,
    names: &Names<'_>,
    check: impl Fn(&Node<'j, '_>, usize) -> Result<(), ReadError>,
) -> Result<Vec<Vec<usize>>, ReadError> {
    let mut numbers: FxHashMap<Cow<'j, str>, usize> = FxHashMap::default();
    names.each(node, |row| {
        check(row, row.items()?.len())?;
        row.list(|label| {
            let fresh = numbers.len();
            Ok(*numbers.entry(label.name()?).or_insert(fresh))
        })
    })
}

fn edges(
    node: &Node<'_, '_>,
    names: &Names<'_>,
) -> Result<impl Iterator<Item = (usize, usize)>, ReadError> {
    let ends = labels(&node.field("edges")?, names, |edge, count| match count {
        2 => Ok(()),
        _ => Err(edge.error(format_args!("an edge needs 2 nodes, but this has {count}"))),
    })?;
    Ok(ends.into_iter().map(|ends| (ends[0], ends[1])))
}
