use crate::Error;

/// An independent set that grows one element at a time, in a matroid or any family closed under
/// subsets.
///
/// Clones are independent sets of their own, and should share the description of the matroid.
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
}

/// A matroid given by nothing but a test of whole sets.
///
/// ```
/// use cics_matroid::{Independence, Oracle, check_axioms};
///
/// let distinct_parities = Oracle::new(5, |set: &[usize]| set.len() < 2 || (set.len() == 2 && set[0] % 2 != set[1] % 2));
/// assert_eq!((check_axioms(&distinct_parities), distinct_parities.rank()), (Ok(()), 2));
/// ```
#[derive(Debug, Clone)]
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
}

/// Checks the matroid axioms on every subset of up to 16 elements. O(2^n · n²).
///
/// # Errors
/// [`Error::NotAMatroid`] with a counterexample, or [`Error::TooManyToCheck`].
pub fn check_axioms(matroid: &impl Independence) -> Result<(), Error> {
    let size = matroid.size();
    if size > 16 {
        return Err(Error::TooManyToCheck(size));
    }
    let members = |mask: usize| (0..size).filter(move |element| mask >> element & 1 == 1);
    let show = |mask: usize| format!("{:?}", members(mask).collect::<Vec<_>>());
    let mut set = matroid.clone();
    let mut ranks = vec![0; 1 << size];
    for mask in 1..ranks.len() {
        let mut fits = |mut order: &mut dyn Iterator<Item = usize>| {
            set.clear();
            Iterator::all(&mut order, |element| set.try_add(element))
        };
        let (independent, count) = (fits(&mut members(mask)), mask.count_ones());
        if independent != fits(&mut members(mask).rev()) {
            return Err(Error::NotAMatroid(format!(
                "whether {} is independent depends on the order",
                show(mask)
            )));
        }
        let smaller = members(mask).map(|element| mask ^ 1 << element);
        if let Some(part) = smaller
            .clone()
            .find(|&part| independent && ranks[part] + 1 < count)
        {
            return Err(Error::NotAMatroid(format!(
                "{} is independent, but its subset {} is not",
                show(mask),
                show(part)
            )));
        }
        ranks[mask] = if independent {
            count
        } else {
            smaller.map(|part| ranks[part]).max().unwrap_or(0)
        };
    }
    for mask in (0..ranks.len()).filter(|&mask| ranks[mask] == mask.count_ones()) {
        let closure = (0..size)
            .map(|element| mask | 1 << element)
            .filter(|&grown| ranks[grown] == ranks[mask]);
        let closure = closure.fold(mask, |closure, grown| closure | grown);
        if ranks[closure] > ranks[mask] {
            let (set, closure) = (show(mask), show(closure));
            return Err(Error::NotAMatroid(format!(
                "{set} cannot grow within {closure}, which has a larger independent set"
            )));
        }
    }
    Ok(())
}
