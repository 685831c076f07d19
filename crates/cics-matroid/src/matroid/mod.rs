//! Matroids: the trait, the built-in families, and the check of their axioms.

mod axioms;
mod erased;
mod graphic;
mod laminar;
mod linear;
mod transversal;

use std::fmt;

pub(crate) use axioms::Axioms;
pub use axioms::check_axioms;
pub(crate) use erased::AnyMatroid;
pub use graphic::Graphic;
pub use laminar::{EntryPrices, Laminar, Sweep};
pub use linear::Linear;
pub use transversal::Transversal;

/// An independent set that grows one element at a time, in a matroid or any family closed under
/// subsets.
///
/// Clones are independent sets of their own, and should share the description of the matroid.
///
/// ```
/// use cics_matroid::{Independence, check_axioms};
///
/// /// At most one of five.
/// #[derive(Clone)]
/// struct One {
///     is_full: bool,
/// }
///
/// impl Independence for One {
///     fn size(&self) -> usize {
///         5
///     }
///     fn clear(&mut self) {
///         self.is_full = false;
///     }
///     fn can_add(&mut self, element: usize) -> bool {
///         element < 5 && !self.is_full
///     }
///     fn add(&mut self, _: usize) {
///         self.is_full = true;
///     }
/// }
///
/// assert_eq!(check_axioms(&One { is_full: false }), Ok(()));
/// ```
pub trait Independence: Clone + Send + Sync {
    /// How many elements there are to choose from.
    fn size(&self) -> usize;

    /// Goes back to the empty set.
    fn clear(&mut self);

    /// Whether the set stays independent with `element`, which is not yet in it. `false` if there
    /// is no such element.
    fn can_add(&mut self, element: usize) -> bool;

    /// Adds an element for which [`can_add`](Self::can_add) holds.
    fn add(&mut self, element: usize);

    /// Adds `element` if it can be added, and says whether it was.
    #[inline]
    fn try_add(&mut self, element: usize) -> bool {
        let fits = self.can_add(element);
        if fits {
            self.add(element);
        }
        fits
    }

    /// The size of the largest independent set. The default is right for matroids.
    fn rank(&self) -> usize {
        let mut basis = self.clone();
        basis.clear();
        (0..self.size())
            .filter(|&element| basis.try_add(element))
            .count()
    }

    /// Whether the empty set is independent, as it is in every matroid.
    ///
    /// It is asked only if the rank is 0, to tell a matroid of loops from a test of the wrong
    /// thing, such as whether a set is a basis.
    fn is_empty_set_independent(&self) -> bool {
        true
    }
}

/// A matroid given by nothing but a test of whole sets.
///
/// ```
/// use cics_matroid::{Independence, Oracle, check_axioms};
///
/// let distinct_parities = Oracle::new(5, |set: &[usize]| set.len() < 2 || (set.len() == 2 && set[0] % 2 != set[1] % 2));
/// assert_eq!((check_axioms(&distinct_parities), distinct_parities.rank()), (Ok(()), 2));
/// ```
#[derive(Clone)]
pub struct Oracle<F> {
    size: usize,
    is_independent: F,
    set: Vec<usize>,
}

impl<F: Fn(&[usize]) -> bool + Clone + Send + Sync> Oracle<F> {
    /// The matroid on `size` elements whose independent sets pass `is_independent`, in any order.
    pub fn new(size: usize, is_independent: F) -> Self {
        Self {
            size,
            is_independent,
            set: Vec::new(),
        }
    }
}

impl<F: Fn(&[usize]) -> bool + Clone + Send + Sync> Independence for Oracle<F> {
    fn size(&self) -> usize {
        self.size
    }

    fn clear(&mut self) {
        self.set.clear();
    }

    fn can_add(&mut self, element: usize) -> bool {
        self.set.push(element);
        let independent = element < self.size && (self.is_independent)(&self.set);
        self.set.pop();
        independent
    }

    fn add(&mut self, element: usize) {
        self.set.push(element);
    }

    fn is_empty_set_independent(&self) -> bool {
        (self.is_independent)(&[])
    }
}

impl<F> fmt::Debug for Oracle<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Oracle")
            .field("size", &self.size)
            .field("set", &self.set)
            .finish_non_exhaustive()
    }
}
