use serde::{Deserialize, Serialize};

use crate::{Action, Error, Move, Random, State};

/// One decision of a [`Policy`]. Alternatives are numbered from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Step {
    /// Pay for an action of this alternative.
    Act(usize, Action),
    /// Select this alternative as it stands.
    Accept(usize),
    /// End with the alternatives accepted so far.
    Stop,
}

impl Step {
    /// The alternative and what is done with it, unless the step is to stop.
    ///
    /// ```
    /// use cics_core::{Move, Step};
    ///
    /// assert_eq!(Step::Accept(3).parts(), Some((3, Move::Accept)));
    /// assert_eq!(Step::Stop.parts(), None);
    /// ```
    #[inline]
    pub fn parts(self) -> Option<(usize, Move)> {
        match self {
            Self::Act(alternative, action) => Some((alternative, Move::Act(action))),
            Self::Accept(alternative) => Some((alternative, Move::Accept)),
            Self::Stop => None,
        }
    }
}

/// A way to choose among alternatives, one step at a time.
///
/// A value holds one play in progress. A simulator clones it for each thread, so share large
/// tables.
///
/// ```
/// use cics_core::{Policy, Random, State, Step};
///
/// /// Takes alternative 0 without a look.
/// struct Hasty {
///     done: bool,
/// }
///
/// impl Policy for Hasty {
///     fn restart(&mut self, _: &mut Random) {
///         self.done = false;
///     }
///     fn step(&mut self, _: &mut Random) -> Step {
///         if std::mem::replace(&mut self.done, true) { Step::Stop } else { Step::Accept(0) }
///     }
///     fn observe(&mut self, _: State) {}
/// }
///
/// let (mut policy, mut random) = (Hasty { done: false }, Random::new(1, 0));
/// assert_eq!([policy.step(&mut random), policy.step(&mut random)], [Step::Accept(0), Step::Stop]);
/// ```
pub trait Policy {
    /// Begins a new play. What follows must not depend on earlier plays.
    fn restart(&mut self, random: &mut Random);

    /// The next decision.
    fn step(&mut self, random: &mut Random) -> Step;

    /// Learns where the last [`Step::Act`] led.
    ///
    /// If that is impossible, the policies of cics end the play: [`step`](Self::step) gives
    /// [`Step::Stop`], and [`error`](Self::error) says why.
    fn observe(&mut self, state: State);

    /// Like [`observe`](Self::observe), but the policies of cics refuse an impossible state and
    /// leave the play as it was. By default it observes, and returns the [`error`](Self::error).
    ///
    /// # Errors
    /// [`Error::Unreachable`] if the last action cannot lead to `state`, and [`Error::OutOfTurn`]
    /// if no action is waiting for its outcome.
    fn try_observe(&mut self, state: State) -> Result<(), Error> {
        self.observe(state);
        self.error().map_or(Ok(()), Err)
    }

    /// Like [`observe`](Self::observe), for a state that was drawn from the process itself and so
    /// needs no check. A simulator calls this.
    #[inline]
    fn observe_drawn(&mut self, state: State) {
        self.observe(state);
    }

    /// Why the present play was cut short, if it was.
    #[inline]
    fn error(&self) -> Option<Error> {
        None
    }
}

/// Judges a selection as it grows.
///
/// ```
/// use cics_core::Feasibility;
///
/// /// Exactly two of any number.
/// struct Pair(usize);
///
/// impl Feasibility for Pair {
///     fn clear(&mut self) {
///         self.0 = 0;
///     }
///     fn admit(&mut self, _: usize) -> bool {
///         let fits = self.0 < 2;
///         self.0 += usize::from(fits);
///         fits
///     }
///     fn set_cost(&self) -> Option<f64> {
///         (self.0 == 2).then_some(0.0)
///     }
/// }
///
/// let mut pair = Pair(0);
/// assert_eq!([7, 8, 9].map(|alternative| pair.admit(alternative)), [true, true, false]);
/// ```
pub trait Feasibility {
    /// Goes back to the empty selection.
    fn clear(&mut self);

    /// Adds an alternative that is not yet selected, or returns `false` if no feasible selection
    /// would remain.
    fn admit(&mut self, alternative: usize) -> bool;

    /// The cost h(S) of ending with this selection (appendix F), or `None` if it is not complete.
    fn set_cost(&self) -> Option<f64>;

    /// How many alternatives it judges, if it knows. A simulator refuses more processes than that.
    fn alternatives(&self) -> Option<usize> {
        None
    }
}
