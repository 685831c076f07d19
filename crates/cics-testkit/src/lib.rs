//! Brute force and seeded random inputs for tests and benchmarks. It is not published and has no
//! stable interface.
//!
//! The brute force uses none of the amortization theory, so it can judge everything that does.
//!
//! ```
//! use cics_core::Objective;
//! use cics_testkit::{Dice, local_game};
//!
//! let mdp = Dice::new(1).mdp(2, 2);
//! assert!(local_game(&mdp, Objective::Minimize, 50.0) <= 50.0);
//! ```
#![allow(
    clippy::unwrap_used,
    reason = "a generator that makes a bad input should fail the test"
)]

mod brute_force;
mod dice;
mod instances;
mod shapes;
mod units;

pub use brute_force::{Committed, expected_over, followed, local_game, optimum, subsets};
pub use dice::Dice;
pub use instances::{BOXES, MATROIDS, close_race, every_setting, instance, tangle};
pub use shapes::{deep_chain, dominated_pair, lattice, tree, wide_distribution};
pub use units::rescaled;

/// Both objectives.
pub const OBJECTIVES: [cics_core::Objective; 2] = [
    cics_core::Objective::Minimize,
    cics_core::Objective::Maximize,
];

/// Panics unless the two agree to nine digits, or to 1e-9 when they are below 1.
#[track_caller]
pub fn assert_close(got: f64, want: f64) {
    assert!(
        (got - want).abs() <= 1e-9 * want.abs().max(1.0),
        "got {got}, expected {want}"
    );
}

/// Panics unless `low <= high`, up to the tolerance of [`assert_close`].
#[track_caller]
pub fn assert_at_most(low: f64, high: f64) {
    assert!(
        low <= high + 1e-9 * high.abs().max(1.0),
        "{low} exceeds {high}"
    );
}
