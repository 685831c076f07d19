//! An action that lookahead considers.

use cics_core::Action;

use super::{ArmLookahead, Party};

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) position: usize,
    pub(super) action: Action,
    pub(super) cost: f64,
    pub(super) regret: f64,
    /// The gap that holds the party's index.
    pub(super) index: usize,
}

/// Whether some offer makes the party worth a step, or it cannot be accepted without one.
pub(super) fn is_live(plan: &ArmLookahead, party: &Party) -> bool {
    let table = &plan.tables[party.table];
    table.survival(party.node).1.len() > 1 || table.accept(party.node).is_none()
}
