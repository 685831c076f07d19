//! What the rows of a table come to.

/// One number of the table.
#[derive(Debug, Clone, Copy)]
pub(super) struct Observation {
    pub(super) alternative: u32,
    /// Its case, or in a table that is not paired its line.
    pub(super) case: u32,
    pub(super) value: f64,
}

/// What a table says.
#[derive(Clone)]
pub(super) struct Observed {
    pub(super) names: Vec<String>,
    pub(super) cases: usize,
    /// In the table's order.
    pub(super) values: Vec<Observation>,
    pub(super) costs: Vec<Observation>,
}
