use cics_core::{Feasibility, Objective};

use crate::Independence;
use crate::agenda::Agenda;

/// A greedy algorithm that repeatedly takes the alternative of least score (Definition 16).
///
/// A score must not fall when the price rises, nor when something else is taken. Then
/// [`FrugalPolicy`](crate::FrugalPolicy) does as well in expectation as the algorithm does on
/// surrogates. Equal scores go to the lower number.
pub trait Frugal {
    /// Goes back to the empty selection.
    fn restart(&mut self);

    /// The score of an alternative that is not yet taken, or `None` if it will never be wanted at
    /// this price.
    fn score(&mut self, alternative: usize, price: f64) -> Option<f64>;

    /// Takes the alternative of least score.
    fn take(&mut self, alternative: usize, price: f64);

    /// Whether every score is now `None`. Saying so spares a look at each remaining alternative.
    fn is_done(&self) -> bool {
        false
    }
}

/// The alternatives that `frugal` takes at known `prices`, in order. An infinite price rules one
/// out.
pub fn run_frugal(frugal: impl Frugal, prices: &[f64]) -> Vec<usize> {
    let available = prices
        .iter()
        .enumerate()
        .filter(|(_, price)| **price < f64::INFINITY);
    let mut agenda = Agenda::new(
        frugal,
        available.map(|(alternative, &price)| (alternative, price, ())),
    );
    let picks = std::iter::from_fn(|| {
        agenda
            .pick()
            .inspect(|entry| agenda.take(entry.alternative(), entry.price))
    });
    picks.map(|entry| entry.alternative()).collect()
}

/// The frugal algorithm that takes the least price that keeps the set independent. It is optimal on
/// a matroid.
///
/// To minimize it completes a basis. To maximize it stops when no value is positive.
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
}
