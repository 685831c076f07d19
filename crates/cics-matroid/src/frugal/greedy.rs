use cics_core::{Feasibility, Objective};

use crate::input::check_known;
use crate::{Error, Frugal, Independence};

/// The frugal algorithm that takes the least price that keeps the set independent. It is optimal on
/// a matroid.
///
/// To minimize it completes a basis. To maximize it stops when no value is positive.
///
/// ```
/// use cics_core::Objective::{Maximize, Minimize};
/// use cics_matroid::{Greedy, Laminar, run_frugal};
///
/// let (two, prices) = (Laminar::uniform(3, 2), [4.0, -1.0, 2.0]);
/// assert_eq!(run_frugal(Greedy::new(Minimize, two.clone()), &prices), [1, 2]);
/// assert_eq!(run_frugal(Greedy::new(Maximize, two), &prices), [1]);
/// ```
#[derive(Debug, Clone)]
pub struct Greedy<I> {
    set: I,
    /// The price from which nothing is wanted: 0 when maximizing.
    ceiling: f64,
    rank: usize,
    count: usize,
}

impl<I: Independence> Greedy<I> {
    /// The greedy algorithm on `set`'s matroid.
    ///
    /// `objective` only says where to stop. For a [`Constraint`](crate::Constraint), pass its
    /// [`greedy_objective`](crate::Constraint::greedy_objective).
    pub fn new(objective: Objective, mut set: I) -> Self {
        set.clear();
        let ceiling = if objective == Objective::Maximize {
            0.0
        } else {
            f64::INFINITY
        };
        Self {
            rank: set.rank(),
            set,
            ceiling,
            count: 0,
        }
    }
}

impl<I: Independence> Frugal for Greedy<I> {
    fn restart(&mut self) {
        self.set.clear();
        self.count = 0;
    }

    #[inline(always)]
    fn score(&mut self, alternative: usize, price: f64) -> Option<f64> {
        (price < self.ceiling && self.set.can_add(alternative)).then_some(price)
    }

    #[inline(always)]
    fn take(&mut self, alternative: usize, _: f64) {
        self.set.add(alternative);
        self.count += 1;
    }

    #[inline(always)]
    fn is_done(&self) -> bool {
        self.count >= self.rank
    }

    fn check_fit(&self, _: Objective, size: usize) -> Result<(), Error> {
        check_known(size, self.set.size())
    }
}

impl<I: Independence> Feasibility for Greedy<I> {
    fn clear(&mut self) {
        self.restart();
    }

    #[inline(always)]
    fn admit(&mut self, alternative: usize) -> bool {
        let fits = self.set.try_add(alternative);
        self.count += usize::from(fits);
        fits
    }

    fn set_cost(&self) -> Option<f64> {
        (self.ceiling == 0.0 || self.is_done()).then_some(0.0)
    }

    fn alternatives(&self) -> Option<usize> {
        Some(self.set.size())
    }
}
