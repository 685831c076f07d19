#![doc = include_str!("../README.md")]

mod adaptive;
mod arms;
mod best;
mod boxes;
mod claims;
mod commitments;
mod committed;
mod copies;
mod error;
mod exact;
mod joint;
mod kept;
mod level;
mod limits;
mod lookahead;
mod marked;
mod method;
mod optimistic;
mod plan;
mod planner;
mod player;
mod rare;
mod scale;
mod solve;
mod tuned;

pub use best::Winner;
pub use claims::{Claim, claims};
pub use error::Error;
pub use exact::{Limits, Optimum, Status, exact, exact_until};
pub use method::Method;
pub use plan::Plan;
pub use planner::Planner;
pub use player::Player;
pub use solve::{next_step, solve};
