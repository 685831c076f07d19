//! Any [`Independence`] behind one type.

use std::fmt;

use crate::Independence;

trait Object: Send + Sync {
    fn duplicate(&self) -> Box<dyn Object>;
    fn reset(&mut self);
    fn fits(&mut self, element: usize) -> bool;
    fn insert(&mut self, element: usize);
}

impl<I: Independence + 'static> Object for I {
    fn duplicate(&self) -> Box<dyn Object> {
        Box::new(self.clone())
    }

    fn reset(&mut self) {
        self.clear();
    }

    fn fits(&mut self, element: usize) -> bool {
        self.can_add(element)
    }

    fn insert(&mut self, element: usize) {
        self.add(element);
    }
}

impl Clone for Box<dyn Object> {
    fn clone(&self) -> Self {
        self.as_ref().duplicate()
    }
}

/// A matroid of any type, contracted by the elements that are already accepted.
#[derive(Clone)]
pub(crate) struct AnyMatroid {
    set: Box<dyn Object>,
    size: usize,
    rank: usize,
    accepted: Vec<usize>,
}

impl fmt::Debug for AnyMatroid {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("AnyMatroid")
            .field("size", &self.size)
            .field("rank", &self.rank)
            .field("accepted", &self.accepted)
            .finish_non_exhaustive()
    }
}

impl AnyMatroid {
    pub(crate) fn new(mut set: impl Independence + 'static) -> Self {
        set.clear();
        Self {
            size: set.size(),
            rank: set.rank(),
            set: Box::new(set),
            accepted: Vec::new(),
        }
    }

    /// `accepted` must be independent.
    pub(crate) fn contracted(mut self, accepted: &[usize]) -> Self {
        self.accepted.extend(accepted);
        self.accepted.sort_unstable();
        self.rank = self.rank.saturating_sub(accepted.len());
        self.clear();
        self
    }
}

impl Independence for AnyMatroid {
    fn size(&self) -> usize {
        self.size
    }

    fn clear(&mut self) {
        self.set.reset();
        self.accepted
            .iter()
            .for_each(|&element| self.set.insert(element));
    }

    fn can_add(&mut self, element: usize) -> bool {
        element < self.size
            && self.accepted.binary_search(&element).is_err()
            && self.set.fits(element)
    }

    fn add(&mut self, element: usize) {
        self.set.insert(element);
    }

    fn rank(&self) -> usize {
        self.rank
    }
}
