//! Frugal algorithms, and the adaptive policies that they give.

mod facility_location;
mod fit;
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
///
/// ```
/// use cics_matroid::{Frugal, run_frugal};
///
/// /// Fills a knapsack by value per unit of weight.
/// struct ByDensity {
///     room: f64,
/// }
/// const WEIGHTS: [f64; 3] = [2.0, 1.0, 1.0];
///
/// impl Frugal for ByDensity {
///     fn restart(&mut self) {
///         self.room = 2.0;
///     }
///     fn score(&mut self, item: usize, price: f64) -> Option<f64> {
///         (price < 0.0 && WEIGHTS[item] <= self.room).then(|| price / WEIGHTS[item])
///     }
///     fn take(&mut self, item: usize, _: f64) {
///         self.room -= WEIGHTS[item];
///     }
/// }
///
/// assert_eq!(run_frugal(ByDensity { room: 0.0 }, &[-10.0, -8.0, -9.0]), [2, 1]);
/// ```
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

/// The alternatives that `frugal` takes at known `prices`, in order. A price of infinity or NaN
/// rules one out.
///
/// ```
/// let cover = cics_matroid::Constraint::set_cover(&[vec![0, 1], vec![0], vec![1]]);
/// assert_eq!(cics_matroid::run_frugal(cover.selector(), &[f64::INFINITY, 2.0, 1.0]), [2, 1]);
/// ```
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
