//! Whether a user's [`Independence`] is a matroid.

use std::any::TypeId;
use std::sync::Arc;

use cics_core::Random;

use crate::limits::{MOST_CHECKED_IN_FULL, SPOT_CHECK_TESTS};
use crate::{Error, Graphic, Independence, Laminar, Linear, Transversal};

/// What is known about the axioms of a constraint's matroid, if it has one.
#[derive(Debug, Clone)]
pub(crate) enum Axioms {
    Hold,
    SpotChecked,
    Fail(Arc<Error>),
}

impl Axioms {
    pub(crate) fn of<I: Independence + 'static>(matroid: &I) -> Self {
        let built_in = [
            TypeId::of::<Graphic>(),
            TypeId::of::<Laminar>(),
            TypeId::of::<Linear>(),
            TypeId::of::<Transversal>(),
        ];
        let checked = if built_in.contains(&TypeId::of::<I>()) {
            Ok(Self::Hold)
        } else if matroid.size() <= MOST_CHECKED_IN_FULL {
            check_axioms(matroid).map(|()| Self::Hold)
        } else {
            spot_check(matroid).map(|()| Self::SpotChecked)
        };
        checked.unwrap_or_else(|error| Self::Fail(Arc::new(error)))
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        match self {
            Self::Hold | Self::SpotChecked => Ok(()),
            Self::Fail(error) => Err(Error::clone(error)),
        }
    }
}

/// Checks the matroid axioms on every subset of up to 16 elements. O(2^n · n²).
///
/// It also checks that [`rank`](Independence::rank) is the size of a basis.
///
/// ```
/// use cics_matroid::{Error, Oracle, check_axioms};
///
/// // A knapsack: {0} is full, but {1, 2} is larger.
/// let fits = Oracle::new(3, |set: &[usize]| set.iter().map(|&i| [2, 1, 1][i]).sum::<u32>() <= 2);
/// assert!(matches!(check_axioms(&fits), Err(Error::NotAMatroid(_))));
/// ```
///
/// # Errors
/// [`Error::NotAMatroid`] with a counterexample, or [`Error::TooManyToCheck`].
pub fn check_axioms(matroid: &impl Independence) -> Result<(), Error> {
    let size = matroid.size();
    if size > MOST_CHECKED_IN_FULL {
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
    check_rank(matroid, ranks[ranks.len() - 1] as usize)
}

fn check_rank(matroid: &impl Independence, basis_size: usize) -> Result<(), Error> {
    let rank = matroid.rank();
    let flaw = if rank != basis_size {
        format!(
            "its rank is given as {rank}, but a maximal independent set has {basis_size} elements"
        )
    } else if rank == 0 && !matroid.is_empty_set_independent() {
        "the empty set is not independent".into()
    } else {
        return Ok(());
    };
    Err(Error::NotAMatroid(flaw))
}

/// Looks for a counterexample among random subsets. The seed is fixed, so the answer is too.
///
/// In a matroid, the maximal independent sets within a subset have one size, and any part of one is
/// independent in any order.
fn spot_check(matroid: &impl Independence) -> Result<(), Error> {
    let (mut set, mut random) = (matroid.clone(), Random::new(0, 0));
    let mut maximal_within = |order: &[usize]| {
        set.clear();
        Vec::from_iter(
            order
                .iter()
                .copied()
                .filter(|&element| set.try_add(element)),
        )
    };
    let mut elements: Vec<_> = (0..matroid.size()).collect();
    shuffle_front(&mut elements, matroid.size(), &mut random);
    check_rank(matroid, maximal_within(&elements).len())?;

    let (largest, mut tests) = (elements.len().min(SPOT_CHECK_TESTS / 16), 0);
    while tests < SPOT_CHECK_TESTS {
        // A flaw may show only in small subsets or only in large ones, so take every magnitude.
        let most = largest >> below(largest.ilog2() as usize - 1, &mut random);
        let count = most - below(most / 2, &mut random);
        let subset = shuffle_front(&mut elements, count, &mut random);
        let mut first = maximal_within(subset);
        let second = maximal_within(shuffle_front(subset, count, &mut random));
        if first.len() != second.len() {
            return Err(Error::NotAMatroid(format!(
                "{} and {} differ in size, but neither can grow within {}",
                abridged(&first),
                abridged(&second),
                abridged(subset)
            )));
        }
        let independent = maximal_within(shuffle_front(&mut first, second.len(), &mut random));
        if independent.len() < first.len() {
            return Err(Error::NotAMatroid(format!(
                "whether {} is independent depends on the order, or a subset of it is dependent",
                abridged(&first)
            )));
        }
        tests += 2 * count + first.len();
    }
    Ok(())
}

fn below(count: usize, random: &mut Random) -> usize {
    (random.uniform() * count as f64) as usize
}

/// Moves a random `count` of `elements` to the front in a random order (Fisher and Yates).
fn shuffle_front<'a>(
    elements: &'a mut [usize],
    count: usize,
    random: &mut Random,
) -> &'a mut [usize] {
    for position in 0..count {
        elements.swap(
            position,
            position + below(elements.len() - position, random),
        );
    }
    &mut elements[..count]
}

fn abridged(set: &[usize]) -> String {
    const SHOWN: usize = 24;
    let mut sorted = set.to_vec();
    sorted.sort_unstable();
    match sorted.split_at_checked(SHOWN) {
        Some((shown, rest @ [_, ..])) => format!("{shown:?} with {} more", rest.len()),
        _ => format!("{sorted:?}"),
    }
}
