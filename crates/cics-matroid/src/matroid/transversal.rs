use std::sync::Arc;

use crate::Independence;
use crate::input::Numbering;

const NOBODY: u32 = u32::MAX;
/// The mark of a slot from which no free slot can be reached. It stays so while the set only grows.
const DEAD_END: u64 = u64::MAX;

#[derive(Debug, Clone, Copy)]
struct Slot {
    holder: u32,
    /// The slot whose holder would move here, or `NOBODY` for the new element.
    from: u32,
    /// The last search that reached this slot.
    seen: u64,
}

const FREE: Slot = Slot {
    holder: NOBODY,
    from: NOBODY,
    seen: 0,
};

/// The sets of elements that can each fill a slot of their own.
///
/// One breadth-first search for an augmenting path per element, and no allocation after the first.
///
/// ```
/// use cics_matroid::{Independence, Transversal};
///
/// // The first moves to slot 1 to make room for the second.
/// let mut hired = Transversal::new(&[vec![0, 1], vec![0], vec![1]]);
/// assert_eq!([0, 1, 2].map(|candidate| hired.try_add(candidate)), [true, true, false]);
/// ```
#[derive(Debug, Clone)]
pub struct Transversal {
    options: Arc<[Box<[u32]>]>,
    slots: Vec<Slot>,
    filled: Vec<u32>,
    queue: Vec<u32>,
    searches: u64,
    /// The element last tested, and the free slot that its path ends in.
    found: Option<(usize, u32)>,
}

impl Transversal {
    /// From the slots that each element can fill.
    pub fn new(options: &[Vec<usize>]) -> Self {
        let mut slots = Numbering::default();
        let options = options
            .iter()
            .map(|own| own.iter().map(|&slot| slots.of(slot)).collect())
            .collect();
        Self {
            options,
            slots: vec![FREE; slots.len()],
            filled: Vec::new(),
            queue: Vec::new(),
            searches: 0,
            found: None,
        }
    }

    fn free_slot(&mut self, element: usize) -> Option<u32> {
        if let Some((_, slot)) = self.found.filter(|found| found.0 == element) {
            return Some(slot);
        }
        (self.found, self.searches) = (None, self.searches + 1);
        self.queue.clear();
        let (mut mover, mut from) = (element, NOBODY);
        for searched in 0.. {
            for &option in self.options.get(mover)? {
                let slot = &mut self.slots[option as usize];
                if slot.seen < self.searches {
                    (slot.from, slot.seen) = (from, self.searches);
                    if slot.holder == NOBODY {
                        self.found = Some((element, option));
                        return Some(option);
                    }
                    self.queue.push(option);
                }
            }
            let Some(&next) = self.queue.get(searched) else {
                break;
            };
            (mover, from) = (self.slots[next as usize].holder as usize, next);
        }
        self.queue
            .iter()
            .for_each(|&slot| self.slots[slot as usize].seen = DEAD_END);
        None
    }
}

impl Independence for Transversal {
    fn size(&self) -> usize {
        self.options.len()
    }

    fn clear(&mut self) {
        self.filled
            .drain(..)
            .for_each(|slot| self.slots[slot as usize] = FREE);
        self.found = None;
    }

    fn can_add(&mut self, element: usize) -> bool {
        self.free_slot(element).is_some()
    }

    fn add(&mut self, element: usize) {
        let Some(mut slot) = self.free_slot(element) else {
            return;
        };
        self.filled.push(slot);
        self.found = None;
        while slot != NOBODY {
            let from = self.slots[slot as usize].from;
            self.slots[slot as usize].holder = self
                .slots
                .get(from as usize)
                .map_or(element as u32, |from| from.holder);
            slot = from;
        }
    }
}
