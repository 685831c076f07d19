#![doc = include_str!("../README.md")]

mod claims;
mod committed;
mod copies;
mod error;
mod exact;
mod joint;
mod limits;
mod lookahead;
mod marked;
mod method;
mod plan;
mod player;
mod rare;
mod scale;
mod tuned;

pub use claims::{Claim, claims};
pub use error::Error;
pub use exact::{Limits, Optimum, Status, exact};
pub use method::Method;
pub use plan::{Plan, solve};
pub use player::Player;
