mod copies;
mod count;
mod entry;
mod ex_ante;
mod flat;
mod forest;
mod sweep;
mod table;

use std::sync::Arc;

pub use entry::EntryPrices;
pub use sweep::Sweep;

use crate::{Error, Independence};

const NO_GROUP: u32 = u32::MAX;

#[derive(Debug, Clone, Copy)]
struct Group {
    /// Always a lower number, or `NO_GROUP`.
    parent: u32,
    root: u32,
    /// The group's rank: its limit, or less if its members cannot fill that.
    limit: u32,
}

/// At most k from each of some groups that are nested or disjoint. Uniform and partition matroids
/// are special cases.
///
/// Testing or adding an element takes one step per group that holds it.
///
/// ```
/// use cics_matroid::{Independence, Laminar};
///
/// // Two in all, but only one of the first two.
/// let mut set = Laminar::new(3, &[(vec![0, 1], 1), (vec![0, 1, 2], 2)])?;
/// assert_eq!([0, 1, 2].map(|element| set.try_add(element)), [true, false, true]);
/// assert_eq!(set.outermost_group(0), set.outermost_group(2));
/// assert_ne!(set.innermost_group(0), set.innermost_group(2));
/// # Ok::<(), cics_matroid::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Laminar {
    groups: Arc<[Group]>,
    /// Each element's innermost group.
    homes: Arc<[u32]>,
    rank: usize,
    /// How many more each group can take, how many can take none, and which have taken any.
    rooms: Vec<u32>,
    full: usize,
    used: Vec<u32>,
}

impl Laminar {
    /// Any `k` of `size` elements.
    pub fn uniform(size: usize, k: usize) -> Self {
        Self::tightened(
            vec![Group {
                parent: NO_GROUP,
                root: 0,
                limit: k.min(size) as u32,
            }],
            vec![0; size],
        )
    }

    /// From `(members, k)` for each group.
    ///
    /// # Errors
    /// If two groups overlap without one holding the other, or an element is unknown, repeated or
    /// in no group.
    pub fn new(size: usize, groups: &[(Vec<usize>, usize)]) -> Result<Self, Error> {
        let mut order: Vec<_> = (0..groups.len())
            .filter(|&group| !groups[group].0.is_empty())
            .collect();
        order.sort_by_key(|&group| std::cmp::Reverse(groups[group].0.len()));
        let (mut homes, mut built) = (vec![NO_GROUP; size], Vec::<Group>::new());
        for group in order {
            let (members, k) = &groups[group];
            let (id, mut parent) = (built.len() as u32, None);
            for &alternative in members {
                let home = homes
                    .get_mut(alternative)
                    .ok_or(Error::UnknownAlternative(alternative))?;
                if *parent.get_or_insert(*home) != std::mem::replace(home, id) {
                    return Err(Error::Overlap { group, alternative });
                }
            }
            let parent = parent.unwrap_or(NO_GROUP);
            let root = built.get(parent as usize).map_or(id, |parent| parent.root);
            built.push(Group {
                parent,
                root,
                limit: members.len().min(*k) as u32,
            });
        }
        match homes.iter().position(|&home| home == NO_GROUP) {
            Some(alternative) => Err(Error::Ungrouped(alternative)),
            None => Ok(Self::tightened(built, homes)),
        }
    }

    fn tightened(mut groups: Vec<Group>, homes: Vec<u32>) -> Self {
        let (mut supply, mut rank) = (vec![0; groups.len()], 0);
        homes.iter().for_each(|&home| supply[home as usize] += 1);
        for (id, group) in groups.iter_mut().enumerate().rev() {
            group.limit = group.limit.min(supply[id]);
            *supply.get_mut(group.parent as usize).unwrap_or(&mut rank) += group.limit;
        }
        let rooms: Vec<_> = groups.iter().map(|group| group.limit).collect();
        Self {
            full: rooms.iter().filter(|&&room| room == 0).count(),
            rooms,
            used: Vec::new(),
            rank: rank as usize,
            groups: groups.into(),
            homes: homes.into(),
        }
    }

    /// `accepted` must be independent. They move to a group of limit 0.
    pub(crate) fn contracted(&self, accepted: &[usize]) -> Self {
        let (mut groups, mut homes) = (self.groups.to_vec(), self.homes.to_vec());
        let spent = groups.len() as u32;
        for &element in accepted {
            self.groups_of(element)
                .for_each(|group| groups[group].limit -= 1);
            homes[element] = spent;
        }
        groups.push(Group {
            parent: NO_GROUP,
            root: spent,
            limit: 0,
        });
        Self::tightened(groups, homes)
    }

    /// The limit of the one group that holds all of `runs`, if it lies in no other.
    fn flat_limit(&self, runs: &[copies::Copies<'_>]) -> Option<usize> {
        let home = self.innermost_group(runs.first()?.element)?;
        let Group { parent, limit, .. } = self.groups[home];
        let is_shared = runs
            .iter()
            .all(|run| self.innermost_group(run.element) == Some(home));
        (is_shared && parent == NO_GROUP && limit > 0).then_some(limit as usize)
    }

    fn has_room(&self, element: usize) -> bool {
        self.groups_of(element).all(|group| self.rooms[group] > 0)
    }

    /// The groups that hold `element`, innermost first.
    #[inline]
    fn groups_of(&self, element: usize) -> impl Iterator<Item = usize> {
        let parent = |&group: &usize| {
            Some(self.groups[group].parent)
                .filter(|&parent| parent != NO_GROUP)
                .map(|p| p as usize)
        };
        std::iter::successors(self.innermost_group(element), parent)
    }

    /// A label of the smallest group that holds `element`. Elements with the same label can stand
    /// in for each other. `None` if there is no such element.
    #[inline]
    pub fn innermost_group(&self, element: usize) -> Option<usize> {
        self.homes.get(element).map(|&home| home as usize)
    }

    /// A label of the largest group that holds `element`. Elements with different labels never
    /// compete. `None` if there is no such element.
    pub fn outermost_group(&self, element: usize) -> Option<usize> {
        Some(self.groups[self.innermost_group(element)?].root as usize)
    }
}

impl Independence for Laminar {
    #[inline]
    fn size(&self) -> usize {
        self.homes.len()
    }

    fn clear(&mut self) {
        while let Some(group) = self.used.pop() {
            self.full -= usize::from(self.rooms[group as usize] == 0);
            self.rooms[group as usize] = self.groups[group as usize].limit;
        }
    }

    #[inline(always)]
    fn can_add(&mut self, element: usize) -> bool {
        // With no group full, which is the usual case, the element's own groups need not be looked
        // up.
        element < self.size() && (self.full == 0 || self.has_room(element))
    }

    #[inline]
    fn add(&mut self, element: usize) {
        let mut group = self.homes.get(element).copied().unwrap_or(NO_GROUP);
        while let Some(room) = self.rooms.get_mut(group as usize).filter(|room| **room > 0) {
            let Group { parent, limit, .. } = self.groups[group as usize];
            if *room == limit {
                self.used.push(group);
            }
            *room -= 1;
            self.full += usize::from(*room == 0);
            group = parent;
        }
    }

    fn rank(&self) -> usize {
        self.rank
    }
}
