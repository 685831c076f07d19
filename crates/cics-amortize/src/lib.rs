#![doc = include_str!("../README.md")]

mod amortization;
mod curves;
mod dominance;
mod envelope;
mod factor;
mod filling;
mod layout;
mod level;
mod limits;
mod lottery;
mod measure;
mod rounded;

pub use amortization::{Amortization, PathCost, cost_shares};
pub use curves::{Curves, accepted_values, state_surrogates, state_surrogates_while, water_fill};
pub use dominance::DominanceMap;
pub use envelope::{dominates, least_curve};
pub use factor::{local_factor, pointwise_factor};
pub use level::{filled, level, upper_level};
pub use lottery::best_lottery;
pub use rounded::CurveTable;
pub use rounded::rounded_fill;
