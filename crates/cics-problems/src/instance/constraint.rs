//! Checking a stated constraint, and numbering its alternatives.

use cics_core::Objective;
use cics_matroid::{Constraint as Built, Error, Graphic, Laminar, Linear, Transversal};
use rustc_hash::FxHashMap;

use crate::ReadError;
use crate::check::At;
use crate::limits::LARGEST_K;
use crate::names::Names;
use crate::problem::{Constraint, Element, Group, Number};
use crate::words::quoted;

pub(super) struct Setting<'a> {
    pub(super) objective: Objective,
    pub(super) names: &'a Names<'a>,
}

type Labelled = [(String, Vec<Element>)];

impl Setting<'_> {
    pub(super) fn build(&self, at: &At<'_>, stated: &Constraint) -> Result<Built, ReadError> {
        let (objective, names) = (self.objective, self.names);
        let needs = |needed: Objective, kind: &str| {
            let (needed, found) = (needed.name(), objective.name());
            let mismatch = || {
                at.error(format_args!(
                    "{kind} needs the objective {needed:?}, but it is {found:?}"
                ))
            };
            (needed == found).then_some(()).ok_or_else(mismatch)
        };
        let exactly = stated.exactly();
        let must_fill = exactly.unwrap_or(objective == Objective::Minimize);
        let built = match stated {
            Constraint::Uniform { k, .. } => Ok(Built::laminar(
                objective,
                Laminar::uniform(names.len(), limit(at, k, names.len(), must_fill)?),
            )),
            Constraint::Partition { groups, .. } | Constraint::Laminar { groups, .. } => {
                let disjoint = matches!(stated, Constraint::Partition { .. });
                let groups = self.groups(&at.field("groups"), groups, disjoint, must_fill)?;
                Laminar::new(names.len(), &groups).map(|matroid| Built::laminar(objective, matroid))
            }
            Constraint::Graphic { edges, .. } => Ok(Built::matroid(
                objective,
                Graphic::new(self.edges(at, edges)?),
            )),
            Constraint::Linear { vectors, .. } => {
                let vectors = names.each(&at.field("vectors"), vectors, |at, row| {
                    at.numbers(row, |at, own| at.number(own))
                })?;
                Linear::new(&vectors).map(|matroid| Built::matroid(objective, matroid))
            }
            Constraint::Transversal { slots, .. } => Ok(Built::matroid(
                objective,
                Transversal::new(&self.labels(&at.field("slots"), slots)?),
            )),
            Constraint::Matching { edges } => {
                needs(Objective::Maximize, "matching")?;
                Ok(Built::matching(self.edges(at, edges)?))
            }
            Constraint::Knapsack { sizes, capacity } => {
                needs(Objective::Maximize, "knapsack")?;
                let sizes = names.each(&at.field("sizes"), sizes, |at, size| at.amount(size))?;
                Built::knapsack(&sizes, at.field("capacity").amount(capacity)?)
            }
            Constraint::SetCover { covers } => {
                needs(Objective::Minimize, "set_cover")?;
                Ok(Built::set_cover(&self.labels(&at.field("covers"), covers)?))
            }
            Constraint::FacilityLocation { distances } => {
                needs(Objective::Minimize, "facility_location")?;
                let rows = names.each(&at.field("distances"), distances, |at, row| {
                    at.numbers(row, |at, own| at.amount(own))
                })?;
                Built::facility_location(&rows)
            }
            Constraint::Own(own) => (own.adapt.0)(self.build(at, &own.base)?),
        };
        let finish = |built: Built| {
            super::check_fit(names.len(), &built)?;
            match exactly.filter(|&exactly| exactly != built.exactly() || is_own_choice(stated)) {
                Some(exactly) => built.with_exactly(exactly),
                None => Ok(built),
            }
        };
        built
            .and_then(finish)
            .map_err(|error| at.error(self.with_names(error)))
    }

    fn with_names(&self, error: Error) -> String {
        let name = |alternative: usize| quoted(&self.names.name(alternative));
        if let Error::Ungrouped(alternative) = error {
            format!(
                "alternative {} is in no group, but each must be in one",
                name(alternative)
            )
        } else if let Error::Overlap { group, alternative } = error {
            let (group, name) = (group + 1, name(alternative));
            format!(
                "group {group} overlaps another at {name} or before, but groups must be nested or disjoint"
            )
        } else if let Error::Ragged {
            alternative,
            found,
            expected,
        } = error
        {
            let (name, first) = (name(alternative), name(0));
            format!(
                "the list of {name} has length {found}, but that of {first} has {expected}; all must be equally long"
            )
        } else {
            error.to_string()
        }
    }

    fn groups(
        &self,
        at: &At<'_>,
        groups: &[Group],
        disjoint: bool,
        must_fill: bool,
    ) -> Result<Vec<(Vec<usize>, usize)>, ReadError> {
        let (mut last_group, mut found) = (vec![None; self.names.len()], Vec::new());
        for (number, group) in groups.iter().enumerate() {
            let (at, mut members) = (at.item(number), Vec::new());
            let listed = at.field("members");
            for (position, name) in group.members.iter().enumerate() {
                let at = listed.item(position);
                for member in self.names.find(&at, name)? {
                    match last_group[member].replace(number) {
                        Some(other) if other == number => {
                            return Err(at.locate(ReadError::repeated(name)));
                        }
                        Some(other) if disjoint => {
                            let (name, other) = (quoted(name), other + 1);
                            return Err(at.error(format_args!(
                                "{name} is also in group {other}; for nested groups use \"laminar\""
                            )));
                        }
                        _ => members.push(member),
                    }
                }
            }
            let k = limit(&at, &group.k, members.len(), must_fill)?;
            found.push((members, k));
        }
        Ok(found)
    }

    /// Each alternative's list of labels, numbered.
    fn labels(&self, at: &At<'_>, rows: &Labelled) -> Result<Vec<Vec<usize>>, ReadError> {
        let mut numbers = FxHashMap::default();
        self.names.each(at, rows, |_, row| {
            let numbered = row.iter().map(|label| {
                let fresh = numbers.len();
                *numbers.entry(label).or_insert(fresh)
            });
            Ok(numbered.collect())
        })
    }

    fn edges(
        &self,
        at: &At<'_>,
        edges: &Labelled,
    ) -> Result<impl Iterator<Item = (usize, usize)>, ReadError> {
        let at = at.field("edges");
        if let Some((name, ends)) = edges.iter().find(|edge| edge.1.len() != 2) {
            return Err(at.key(name).error(format_args!(
                "an edge needs 2 nodes, but this has {}",
                ends.len()
            )));
        }
        Ok(self
            .labels(&at, edges)?
            .into_iter()
            .map(|ends| (ends[0], ends[1])))
    }
}

/// Whether `exactly` was put on a constraint that may not be a matroid, and so must be checked.
fn is_own_choice(stated: &Constraint) -> bool {
    matches!(stated, Constraint::Own(own) if own.exactly.is_some())
}

fn limit(at: &At<'_>, k: &Number, available: usize, must_fill: bool) -> Result<usize, ReadError> {
    let at = at.field("k");
    let k = at.whole(k, 0, LARGEST_K)?;
    if k > available && must_fill {
        at.warn(format_args!(
            "k is {k}, but there are only {available} to select from"
        ));
    }
    Ok(k)
}
