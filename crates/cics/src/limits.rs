//! Every size and work limit of this crate.

/// Above this certified gap, the tuned policy's answer points to `best`.
pub(crate) const GAP_WORTH_A_HINT: f64 = 1e-3;

/// The characters of a name that a table shows.
pub(crate) const LONGEST_NAME: usize = 60;
/// The rows that the text of an inspection, and of a simulation, lists.
pub(crate) const MOST_INSPECTED: usize = 1000;
pub(crate) const MOST_CHOSEN: usize = 12;
/// How often each of the paper's claims is played by default.
pub(crate) const CLAIM_TRIALS: u64 = 100_000;
/// The plan of a larger instance takes a while to free, so another thread does that.
pub(crate) const MOST_FREED_AT_ONCE: usize = 10_000;

/// The alternatives of all the instances that are solved at one time.
pub(crate) const MOST_SIDE_BY_SIDE: usize = 200_000;

pub(crate) mod explain {
    /// The size of all the instances that are solved for the first steps: their values, states and
    /// transitions, and so many for each alternative.
    pub(crate) const SOLVING_WORK: usize = 4_000_000;
    pub(crate) const WORK_PER_ALTERNATIVE: usize = 10;
    /// Up to this many steps are all listed, if their work allows.
    pub(crate) const MOST_STEPS: usize = 24;
    /// Otherwise the fewest and the most that are, and the most actions of one alternative.
    pub(crate) const LEADING_STEPS: [usize; 2] = [4, 8];
    pub(crate) const MOST_ACTIONS: usize = 3;
    /// The fewest and the most outcomes of one action that are solved before they are sampled.
    pub(crate) const SEQUELS: [usize; 2] = [16, 1000];
    /// The share of the effort that each of those solutions gets.
    pub(crate) const EFFORT_SHARE: f64 = 0.25;
    /// Steps that are within this many standard errors count as tied.
    pub(crate) const DOUBTED_ERRORS: f64 = 2.0;
}

pub(crate) mod sweep {
    pub(crate) const USUAL_POINTS: usize = 11;
    pub(crate) const MOST_POINTS: usize = 10_000;
    /// A switch is found to this share of the range.
    pub(crate) const PRECISION: f64 = 1e-6;
    /// The switches that are looked for between two points.
    pub(crate) const MOST_SWITCHES_BETWEEN: usize = 16;
}

pub(crate) mod tree {
    /// Drawing, serializing and dropping a tree recurse this deep.
    pub(crate) const DEEPEST: usize = 30;
    pub(crate) const MOST_NODES: usize = 5000;
    /// Sampled plays times alternatives.
    pub(crate) const CLONING_WORK: u64 = 200_000_000;
    /// The fewest sampled plays in all, and that give the chances of a node's branches.
    pub(crate) const FEWEST_PLAYS: u64 = 30;
    /// All plays are listed if they are at most this many times as many as would be sampled.
    pub(crate) const LISTED_PER_SAMPLED: usize = 4;
    /// The least chance that a sampled step also follows a rare outcome, where those are sought.
    pub(crate) const LEAST_RARE_EFFORT: f64 = 0.002;
    /// Up to so many values, or names, each outcome of a step has its own branch.
    pub(crate) const FEW_VALUES: usize = 5;
    pub(crate) const FEW_NAMES: usize = 12;
    /// The names that a drawn branch lists.
    pub(crate) const MOST_NAMED: usize = 3;
}

#[cfg(feature = "report")]
pub(crate) mod report {
    /// The alternatives that a page shows at first, and in all.
    pub(crate) const FIRST_ROWS: usize = 15;
    pub(crate) const MOST_ROWS: usize = 2000;
    /// Lookahead and the exact search join the comparison up to this many alternatives.
    pub(crate) const MOST_SEARCHED: usize = 12;
    pub(crate) const SEARCH_MEMORY: usize = 8 << 20;
    /// The steps of each bound that shows what an arm's rivals amount to.
    pub(crate) const RIVALS_WORK: usize = 50_000_000;
    /// The branches of one step that its tree shows.
    pub(crate) const MOST_BRANCHES: usize = 5;
    /// The share of the plays that count as the worst.
    pub(crate) const WORST_SHARE: f64 = 0.05;
    /// The corners of a line, and the bars of a histogram.
    pub(crate) const MOST_POINTS: usize = 200;
    pub(crate) const BARS: usize = 40;
}

#[cfg(feature = "tables")]
pub(crate) mod table {
    /// The noise of all the arms counts as so many rows of each one's own.
    pub(crate) const POOLED_ROWS: f64 = 2.0;
    /// The size of a table, and of what a workbook unpacks to.
    pub(crate) const MOST_MEBIBYTES: usize = 512;
    pub(crate) const MOST_COLUMNS: usize = 100_000;
    /// The header is looked for among this many rows, in cells of up to this many bytes.
    pub(crate) const MOST_TITLE_ROWS: usize = 1000;
    pub(crate) const LONGEST_HEADING: usize = 10_000;
    /// The cells of a sheet, counting the empty ones to the left of a filled one.
    pub(crate) const MOST_SHEET_CELLS: usize = 50_000_000;
    /// An xls or ods file is held whole, as a rectangle for each sheet: their cells in all, and
    /// what one takes.
    pub(crate) const MOST_HELD_CELLS: usize = 8_000_000;
    pub(crate) const BYTES_PER_HELD_CELL: usize = 100;
    /// The reader of ods files drops what lies beyond these.
    pub(crate) const MOST_ODS_ROWS: usize = 1 << 20;
    pub(crate) const MOST_ODS_COLUMNS: usize = 1 << 14;
    /// Roughly what a name takes from reading to writing, apart from its text.
    pub(crate) const BYTES_PER_NAME: usize = 500;
    /// The bytes from which an encoding is guessed.
    pub(crate) const MOST_GUESSED_BYTES: usize = 1 << 16;
    /// The headings or sheets that a message lists, and the warnings of one kind.
    pub(crate) const MOST_LISTED: usize = 30;
    pub(crate) const MOST_ALIKE_WARNINGS: usize = 3;

    /// The bytes of a label that may be that of a total, and the cells of such rows that are
    /// checked.
    pub(crate) const LONGEST_LABEL: usize = 80;
    pub(crate) const MOST_SUSPECTED: usize = 1_000_000;
    /// A pairing is looked for in this many values, in all and of one alternative.
    pub(crate) const MOST_SAMPLED: usize = 50_000;
    pub(crate) const MOST_SAMPLED_OF_ONE: usize = 10_000;
    /// The columns that are sampled, and those of them that are tried in pairs.
    pub(crate) const MOST_SAMPLED_COLUMNS: usize = 40;
    pub(crate) const MOST_COMBINED_COLUMNS: usize = 8;
    /// Steps times values, for the fit of a paired table and for each that is only tried.
    pub(crate) const FIT_WORK: usize = 1_000_000_000;
    pub(crate) const TRIAL_FIT_WORK: usize = 2_000_000;
    /// A backtest of more cases leaves out this many, evenly spaced.
    pub(crate) const MOST_LEFT_OUT: usize = 2000;
}
