//! The groups that hold some of the elements, so that work follows those elements and not the whole
//! matroid.

use std::collections::BTreeSet;

use super::copies::Copies;
use super::{Laminar, NO_GROUP};

pub(super) struct Node {
    pub(super) parent: Option<usize>,
    pub(super) limit: usize,
}

pub(super) struct Forest {
    /// Parents come before their children.
    pub(super) nodes: Vec<Node>,
    /// Each member's innermost node; `None` for an element that the matroid does not have.
    pub(super) homes: Vec<Option<usize>>,
}

impl Forest {
    pub(super) fn new(matroid: &Laminar, members: &[Copies<'_>]) -> Self {
        let homes = || {
            members
                .iter()
                .map(|member| matroid.homes.get(member.element).copied())
        };
        let (mut needed, mut last) = (BTreeSet::new(), None);
        for home in homes().filter(|&home| std::mem::replace(&mut last, home) != home) {
            let mut group = home.unwrap_or(NO_GROUP);
            while group != NO_GROUP && needed.insert(group) {
                group = matroid.groups[group as usize].parent;
            }
        }
        let needed: Vec<_> = needed.into_iter().collect();
        let position = |group: u32| needed.binary_search(&group).ok();
        let groups = needed.iter().map(|&group| matroid.groups[group as usize]);
        Self {
            nodes: groups
                .map(|group| Node {
                    parent: position(group.parent),
                    limit: group.limit as usize,
                })
                .collect(),
            homes: homes().map(|home| position(home?)).collect(),
        }
    }
}
