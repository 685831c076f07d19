//! Joint states of all the alternatives, which lookahead and the exact search share.
//!
//! Accepting is free, so it waits until the end. A joint state is a list of *spots*, one per
//! alternative.

mod appraisal;
mod player;
mod spots;

pub(crate) use appraisal::{Appraiser, Decision, Offer};
pub(crate) use player::{Decider, JointPlayer};
pub(crate) use spots::{MOST_NUMBERS, Space};
