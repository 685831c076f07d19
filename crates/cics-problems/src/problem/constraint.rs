//! What may be selected.

use serde::Serializer;
use serde::ser::Error as _;

use super::OwnConstraint;
use crate::ReadError;
use crate::json::{Form, Raw, Record, Shape, record, serde_by_form, variants};
use crate::limits::LARGEST_K;
use crate::number::{Number, Numbers};

const K: Shape = Shape::Whole(0, LARGEST_K);
const GROUPS: Shape = Shape::Filled(&Shape::List(&Shape::Object(Group::FIELDS)));
const EDGES: Shape = Shape::Map(&Shape::Pair(&Shape::Label));
const LABELS: Shape = Shape::Map(&Shape::List(&Shape::Label));

variants! {
    /// What may be selected. Alternatives are referred to by name.
    ///
    /// All but the last four are matroids. On a matroid, to minimize is to select as many as it
    /// allows, and to maximize is to select any allowed set, unless
    /// [`with_exactly`](Self::with_exactly) says otherwise.
    ///
    /// ```
    /// use cics_problems::problem::Constraint;
    ///
    /// let one_per_region = Constraint::partition([(vec!["york", "hull"], 1), (vec!["bath"], 1)]);
    /// let cable = Constraint::graphic([("north route", ["A", "B"]), ("south route", ["A", "B"])]);
    /// let two = Constraint::uniform(2).with_exactly(true);
    /// assert_eq!(serde_json::to_string(&two)?, r#"{"type":"uniform","k":2,"exactly":true}"#);
    /// # Ok::<(), serde_json::Error>(())
    /// ```
    pub enum Constraint {
        /// A matroid, a test of selections or a greedy algorithm in your own code. It has no JSON
        /// form.
        Own(OwnConstraint),
        /// Any k.
        "uniform" => Uniform {
            /// How many to select; when maximizing, the most.
            k: Number = required(K),
            /// Whether to select as many as are allowed, whatever they are worth.
            exactly: Option<bool> = optional(Shape::Flag),
        },
        /// Some from each of disjoint groups.
        "partition" => Partition {
            /// Every alternative is in one group.
            groups: Vec<Group> = required(GROUPS),
            /// Whether to select as many as are allowed, whatever they are worth.
            exactly: Option<bool> = optional(Shape::Flag),
        },
        /// Some from each of nested or disjoint groups.
        "laminar" => Laminar {
            /// Every alternative is in a group.
            groups: Vec<Group> = required(GROUPS),
            /// Whether to select as many as are allowed, whatever they are worth.
            exactly: Option<bool> = optional(Shape::Flag),
        },
        /// Edges that form no cycle.
        "graphic" => Graphic {
            /// Each alternative's two nodes.
            edges: Vec<(String, Vec<Element>)> = required(EDGES),
            /// Whether to select as many as are allowed, whatever they are worth.
            exactly: Option<bool> = optional(Shape::Flag),
        },
        /// Linearly independent vectors.
        "linear" => Linear {
            /// Each alternative's vector.
            vectors: Vec<(String, Numbers)> = required(Shape::Map(&Shape::List(&Shape::Number))),
            /// Whether to select as many as are allowed, whatever they are worth.
            exactly: Option<bool> = optional(Shape::Flag),
        },
        /// Alternatives that can each fill a slot of their own.
        "transversal" => Transversal {
            /// The slots that each alternative can fill.
            slots: Vec<(String, Vec<Element>)> = required(LABELS),
            /// Whether to select as many as are allowed, whatever they are worth.
            exactly: Option<bool> = optional(Shape::Flag),
        },
        /// When maximizing: edges of which no two share a node.
        "matching" => Matching {
            /// Each alternative's two nodes.
            edges: Vec<(String, Vec<Element>)> = required(EDGES),
        },
        /// When maximizing: alternatives whose sizes fit in a capacity, such as projects in a budget.
        "knapsack" => Knapsack {
            /// What each alternative takes up if it is selected.
            sizes: Vec<(String, Number)> = required(Shape::Map(&Shape::Amount)),
            /// The most that the selected sizes may add up to.
            capacity: Number = required(Shape::Amount),
        },
        /// When minimizing: sets that cover every element.
        "set_cover" => SetCover {
            /// The elements that each alternative covers.
            covers: Vec<(String, Vec<Element>)> = required(LABELS),
        },
        /// When minimizing: sites, to the nearest of which each client pays its distance.
        "facility_location" => FacilityLocation {
            /// Each alternative's distance to every client.
            distances: Vec<(String, Numbers)> = required(Shape::Map(&Shape::Filled(&Shape::List(&Shape::Amount)))),
        },
    }
}

record! {
    /// Some alternatives, and how many of them to select.
    pub struct Group {
        /// The names of its alternatives.
        pub members: Vec<String> = required(Shape::List(&Shape::Text)),
        /// How many to select; when maximizing, the most.
        pub k: Number = required(K),
    }
}

/// A node, a slot, or an element to be covered. In a file it is text, or a number that stands for
/// its digits.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Element(pub String);

impl Form for Element {
    fn read(raw: Raw<'_>) -> Result<Self, ReadError> {
        let digits = raw
            .long_digits()
            .map(String::from)
            .or_else(|| Some((raw.number()? + 0.0).to_string()));
        digits.map_or_else(|| String::read(raw), Ok).map(Self)
    }

    fn write<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        self.0.write(out)
    }
}

serde_by_form!(Element);

fn grouped(
    groups: impl IntoIterator<
        Item = (
            impl IntoIterator<Item = impl Into<String>>,
            impl Into<Number>,
        ),
    >,
) -> Vec<Group> {
    let groups = groups.into_iter();
    groups
        .map(|(members, k)| Group {
            members: members.into_iter().map(Into::into).collect(),
            k: k.into(),
        })
        .collect()
}

fn labelled(
    rows: impl IntoIterator<Item = (impl Into<String>, impl IntoIterator<Item = impl ToString>)>,
) -> Vec<(String, Vec<Element>)> {
    let rows = rows.into_iter();
    rows.map(|(name, row)| {
        (
            name.into(),
            row.into_iter()
                .map(|label| Element(label.to_string()))
                .collect(),
        )
    })
    .collect()
}

fn numbered(
    rows: impl IntoIterator<
        Item = (
            impl Into<String>,
            impl IntoIterator<Item = impl Into<Number>>,
        ),
    >,
) -> Vec<(String, Numbers)> {
    rows.into_iter()
        .map(|(name, row)| (name.into(), row.into_iter().collect()))
        .collect()
}

impl Constraint {
    pub(crate) const SHAPE: Shape = Shape::Tagged("constraint", &[], Self::VARIANTS);

    /// Any `k` alternatives.
    pub fn uniform(k: impl Into<Number>) -> Self {
        Self::Uniform {
            k: k.into(),
            exactly: None,
        }
    }

    /// From `(members, k)` for each of some disjoint groups.
    pub fn partition(
        groups: impl IntoIterator<
            Item = (
                impl IntoIterator<Item = impl Into<String>>,
                impl Into<Number>,
            ),
        >,
    ) -> Self {
        Self::Partition {
            groups: grouped(groups),
            exactly: None,
        }
    }

    /// From `(members, k)` for each of some groups that are nested or disjoint.
    pub fn laminar(
        groups: impl IntoIterator<
            Item = (
                impl IntoIterator<Item = impl Into<String>>,
                impl Into<Number>,
            ),
        >,
    ) -> Self {
        Self::Laminar {
            groups: grouped(groups),
            exactly: None,
        }
    }

    /// A spanning forest, from each alternative's two nodes.
    pub fn graphic(
        edges: impl IntoIterator<Item = (impl Into<String>, [impl ToString; 2])>,
    ) -> Self {
        Self::Graphic {
            edges: labelled(edges),
            exactly: None,
        }
    }

    /// Linearly independent vectors, from each alternative's.
    pub fn linear(
        vectors: impl IntoIterator<
            Item = (
                impl Into<String>,
                impl IntoIterator<Item = impl Into<Number>>,
            ),
        >,
    ) -> Self {
        Self::Linear {
            vectors: numbered(vectors),
            exactly: None,
        }
    }

    /// One alternative to a slot, from the slots that each can fill.
    pub fn transversal(
        slots: impl IntoIterator<Item = (impl Into<String>, impl IntoIterator<Item = impl ToString>)>,
    ) -> Self {
        Self::Transversal {
            slots: labelled(slots),
            exactly: None,
        }
    }

    /// A matching, from each alternative's two nodes.
    pub fn matching(
        edges: impl IntoIterator<Item = (impl Into<String>, [impl ToString; 2])>,
    ) -> Self {
        Self::Matching {
            edges: labelled(edges),
        }
    }

    /// Alternatives that fit in `capacity`, from the size of each.
    pub fn knapsack(
        sizes: impl IntoIterator<Item = (impl Into<String>, impl Into<Number>)>,
        capacity: impl Into<Number>,
    ) -> Self {
        let sizes = sizes.into_iter();
        Self::Knapsack {
            sizes: sizes
                .map(|(name, size)| (name.into(), size.into()))
                .collect(),
            capacity: capacity.into(),
        }
    }

    /// A cover, from the elements that each alternative covers.
    pub fn set_cover(
        covers: impl IntoIterator<Item = (impl Into<String>, impl IntoIterator<Item = impl ToString>)>,
    ) -> Self {
        Self::SetCover {
            covers: labelled(covers),
        }
    }

    /// Sites to open, from each alternative's distance to every client.
    pub fn facility_location(
        distances: impl IntoIterator<
            Item = (
                impl Into<String>,
                impl IntoIterator<Item = impl Into<Number>>,
            ),
        >,
    ) -> Self {
        Self::FacilityLocation {
            distances: numbered(distances),
        }
    }

    /// With `true`, selects as many as the matroid allows, whatever they are worth. With `false`,
    /// any allowed set, even none. A problem that says this of another constraint is refused.
    #[must_use]
    pub fn with_exactly(mut self, complete: bool) -> Self {
        match &mut self {
            Self::Uniform { exactly, .. }
            | Self::Partition { exactly, .. }
            | Self::Laminar { exactly, .. }
            | Self::Graphic { exactly, .. }
            | Self::Linear { exactly, .. }
            | Self::Transversal { exactly, .. }
            | Self::Own(OwnConstraint { exactly, .. }) => *exactly = Some(complete),
            Self::Matching { .. }
            | Self::Knapsack { .. }
            | Self::SetCover { .. }
            | Self::FacilityLocation { .. } => {
                return self.adapted(Ok).with_exactly(complete);
            }
        }
        self
    }

    /// What [`with_exactly`](Self::with_exactly) has stated, if anything.
    pub fn exactly(&self) -> Option<bool> {
        match self {
            Self::Uniform { exactly, .. }
            | Self::Partition { exactly, .. }
            | Self::Laminar { exactly, .. }
            | Self::Graphic { exactly, .. }
            | Self::Linear { exactly, .. }
            | Self::Transversal { exactly, .. } => *exactly,
            Self::Own(own) => own.exactly.or_else(|| own.base.exactly()),
            Self::Matching { .. }
            | Self::Knapsack { .. }
            | Self::SetCover { .. }
            | Self::FacilityLocation { .. } => None,
        }
    }

    fn read_plain(raw: Raw<'_>) -> Result<OwnConstraint, ReadError> {
        Err(raw.expected("an object in { }"))
    }

    fn write_plain<S: Serializer>(_: &OwnConstraint, _: S) -> Result<S::Ok, S::Error> {
        Err(S::Error::custom(
            "constraint: it is made of your own code, so it cannot be saved; save the history instead",
        ))
    }
}
