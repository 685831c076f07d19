use crate::{Action, Random, State};

/// One decision of a [`Policy`]. Alternatives are numbered from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Step {
    /// Pay for an action of this alternative.
    Act(usize, Action),
    /// Select this alternative as it stands.
    Accept(usize),
    /// End with the alternatives accepted so far.
    Stop,
}

/// A way to choose among alternatives, one step at a time.
///
/// A value holds one play in progress. A simulator clones it for each thread, so share large
/// tables.
pub trait Policy {
    /// Begins a new play. What follows must not depend on earlier plays.
    fn restart(&mut self, random: &mut Random);

    /// The next decision.
    fn step(&mut self, random: &mut Random) -> Step;

    /// Learns where the last [`Step::Act`] led.
    fn observe(&mut self, state: State);
}

/// Judges a selection as it grows.
pub trait Feasibility {
    /// Goes back to the empty selection.
    fn clear(&mut self);

    /// Adds an alternative that is not yet selected, or returns `false` if no feasible selection
    /// would remain.
    fn admit(&mut self, alternative: usize) -> bool;

    /// The cost h(S) of ending with this selection (appendix F), or `None` if it is not complete.
    fn set_cost(&self) -> Option<f64>;
}
