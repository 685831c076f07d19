//! Joint states of all the alternatives, which lookahead and the exact search share.
//!
//! Accepting is free, so it waits until the end. A joint state is a list of *local states*, one per
//! alternative.

mod evaluator;
mod follow;
mod player;
mod pool;
mod space;

pub(crate) use evaluator::{ActionValue, Decision, Evaluator};
pub(crate) use follow::{expected_losses, follow};
pub(crate) use player::{DecisionRule, JointPlayer};
pub(crate) use pool::Pool;
pub(crate) use space::{Inspection, Space};
