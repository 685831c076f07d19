//! Frugal algorithms, and the adaptive policies that they give.

mod facility_location;
mod greedy;
mod policy;
pub(crate) mod queue;
mod set_cover;

use cics_core::Objective;
pub(crate) use facility_location::StarGreedy;
pub use greedy::Greedy;
pub use policy::{Coins, FrugalPolicy, IndependentCoins};
use queue::Queue;
pub(crate) use set_cover::Cover;

use crate::Error;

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

    /// Whether the algorithm can choose among `size` alternatives that were prepared for
    /// `objective`. [`FrugalPolicy::new`] asks.
    ///
    /// # Errors
    /// If it was made for something else. By default it fits everything.
    fn check_fit(&self, objective: Objective, size: usize) -> Result<(), Error> {
        let _ = (objective, size);
        Ok(())
    }
}

/// The alternatives that `frugal` takes at known `prices`, in order. A price of infinity or NaN rules one
/// out.
pub fn run_frugal(frugal: impl Frugal, prices: &[f64]) -> Vec<usize> {
    let available = prices
        .iter()
        .enumerate()
        .filter(|(_, price)| **price < f64::INFINITY);
    let mut queue = Queue::new(
        frugal,
        available.map(|(alternative, &price)| (alternative, price, ())),
    );
    let picks = std::iter::from_fn(|| {
        queue
            .pick()
            .inspect(|entry| queue.take(entry.alternative(), entry.price))
    });
    picks.map(|entry| entry.alternative()).collect()
}
