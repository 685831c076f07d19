use std::fmt;

use cics_core::{Chain, Link, Lottery, Policy, Process, Random, State, Step};

use super::fit::check_chains;
use crate::frugal::queue::Queue;
use crate::{Error, Frugal};

/// Decides which member of each alternative's lottery is played.
///
/// ```
/// use cics_core::{Chain, Lottery, Random};
///
/// /// One coin per play decides every lottery.
/// struct Shared(f64);
///
/// impl cics_matroid::Coins for Shared {
///     fn restart(&mut self, random: &mut Random) {
///         self.0 = random.uniform();
///     }
///     fn toss(&mut self, _: usize, lottery: &Lottery<Chain>, _: &mut Random) -> usize {
///         lottery.locate(self.0)
///     }
/// }
/// ```
pub trait Coins {
    /// Begins a new play.
    fn restart(&mut self, _random: &mut Random) {}

    /// The position of the member of `lottery` to play. It is asked at most once per play, and only
    /// if there is a choice.
    fn toss(&mut self, alternative: usize, lottery: &Lottery<Chain>, random: &mut Random) -> usize;
}

/// Tosses each lottery on its own.
#[derive(Debug, Clone, Copy, Default)]
pub struct IndependentCoins;

impl Coins for IndependentCoins {
    fn toss(&mut self, _: usize, lottery: &Lottery<Chain>, random: &mut Random) -> usize {
        lottery.locate(random.uniform())
    }
}

/// What is to be done with an alternative when it is next picked.
#[derive(Clone, Copy)]
enum Pending<'a> {
    Toss,
    /// Take the link's action, or accept if there is none.
    Follow(&'a Chain, Option<&'a Link>),
}

/// The action that was last taken.
#[derive(Clone, Copy)]
struct Advance<'a> {
    alternative: usize,
    price: f64,
    chain: &'a Chain,
    link: &'a Link,
}

/// The index of `state` as a loss, and the chain's move there.
#[inline(always)]
fn look<'a>(process: &impl Process, chain: &'a Chain, state: State) -> (f64, Pending<'a>) {
    if let Some(link) = chain.link(state) {
        return (link.level, Pending::Follow(chain, Some(link)));
    }
    // A large chain made for another process may end where nothing can be accepted. The simulator
    // reports that.
    let loss = process.accept_value(state).map_or(f64::MIN, |value| {
        chain.surrogate().objective().signed(value)
    });
    (loss, Pending::Follow(chain, None))
}

/// The adaptive policy that a [`Frugal`] algorithm gives over committed alternatives (Theorem F.2).
///
/// An alternative's price is the worst index on its path so far. When the algorithm picks it, the
/// policy advances it until it is accepted or its index passes that price. With
/// [`Greedy`](crate::Greedy) on a matroid this is the index policy of Definitions 4 and 13, which
/// is optimal for the chains (Theorems 3.2 and E.2).
///
/// Making one takes O(n log n). A play takes O(log steps) per step, and one score for each
/// alternative that it passes over. Coins are tossed only when their alternative comes up.
///
/// ```
/// use cics_core::{Action, Chain, Distribution, Link, Lottery, MdpBuilder, Objective::Minimize};
/// use cics_core::{Policy, Process, Random, Step, Surrogate};
/// use cics_matroid::{FrugalPolicy, Greedy, Laminar};
///
/// // One box that costs 1 to open and holds 0 or 10. Its index is 2.
/// let mut builder = MdpBuilder::new();
/// builder.action("shut", "open", 1.0, [("low", 0.5), ("high", 0.5)]);
/// builder.accept("low", 0.0).accept("high", 10.0);
/// let boxes = [builder.build("shut")?];
/// let start = boxes[0].start();
/// let surrogate = Surrogate::from_losses(Minimize, Distribution::new([(2.0, 0.5), (10.0, 0.5)])?);
/// let chains = [Lottery::sure(Chain::new(vec![Link::new(start, Action(0), 2.0)], surrogate))];
///
/// let greedy = Greedy::new(Minimize, Laminar::uniform(1, 1));
/// let (mut policy, mut random) = (FrugalPolicy::new(greedy, &boxes, &chains)?, Random::new(1, 0));
/// assert_eq!(policy.step(&mut random), Step::Act(0, Action(0)));
/// assert!(policy.try_observe(start).is_err());
/// policy.try_observe(boxes[0].sample(start, Action(0), &mut random))?;
/// assert_eq!(policy.step(&mut random), Step::Accept(0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct FrugalPolicy<'a, P, F, C = IndependentCoins> {
    processes: &'a [P],
    lotteries: &'a [Lottery<Chain>],
    queue: Queue<F, Pending<'a>>,
    coins: C,
    /// A step needs both of these or neither. A failed play keeps `observed` alone, so that the
    /// same test stops it.
    current: Option<Advance<'a>>,
    observed: Option<State>,
    error: Option<cics_core::Error>,
}

impl<P, F: Clone, C: Clone> Clone for FrugalPolicy<'_, P, F, C> {
    fn clone(&self) -> Self {
        Self {
            queue: self.queue.clone(),
            coins: self.coins.clone(),
            error: self.error.clone(),
            ..*self
        }
    }
}

impl<P, F, C> fmt::Debug for FrugalPolicy<'_, P, F, C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("FrugalPolicy")
            .field("alternatives", &self.processes.len())
            .field(
                "advancing",
                &self.current.map(|current| current.alternative),
            )
            .field("error", &self.error)
            .finish_non_exhaustive()
    }
}

impl<'a, P: Process, F: Frugal> FrugalPolicy<'a, P, F> {
    /// The policy that plays `lotteries[i]` on `processes[i]`.
    ///
    /// # Errors
    /// If their numbers differ, the chains were not all made for one objective, or they do not
    /// [fit](Frugal::check_fit) `frugal`. Also if a chain makes a move that its process does not
    /// offer: every first move is checked, and the rest up to 20,000 outcomes in all. A chain may
    /// come from other probabilities or values, as in a test of robustness.
    pub fn new(
        frugal: F,
        processes: &'a [P],
        lotteries: &'a [Lottery<Chain>],
    ) -> Result<Self, Error> {
        check_chains(&frugal, processes, lotteries)?;
        let openings =
            lotteries
                .iter()
                .zip(processes)
                .enumerate()
                .map(|(alternative, (lottery, process))| {
                    let (price, pending) = match lottery.members() {
                        [(_, only)] => look(process, only, process.start()),
                        members => (
                            members
                                .iter()
                                .map(|own| own.1.surrogate().losses().min())
                                .fold(f64::INFINITY, f64::min),
                            Pending::Toss,
                        ),
                    };
                    (alternative, price, pending)
                });
        Ok(Self {
            processes,
            lotteries,
            queue: Queue::new(frugal, openings),
            coins: IndependentCoins,
            current: None,
            observed: None,
            error: None,
        })
    }

    /// The same policy with coins that may depend on each other.
    pub fn with_coins<C: Coins>(self, coins: C) -> FrugalPolicy<'a, P, F, C> {
        FrugalPolicy {
            processes: self.processes,
            lotteries: self.lotteries,
            queue: self.queue,
            coins,
            current: None,
            observed: None,
            error: None,
        }
    }
}

impl<P: Process, F: Frugal, C: Coins> Policy for FrugalPolicy<'_, P, F, C> {
    fn restart(&mut self, random: &mut Random) {
        self.queue.restart();
        self.coins.restart(random);
        (self.current, self.observed) = (None, None);
        if self.error.is_some() {
            self.error = None;
        }
    }

    #[inline(always)]
    fn step(&mut self, random: &mut Random) -> Step {
        match (self.current.take(), self.observed.take()) {
            (
                Some(Advance {
                    alternative,
                    price,
                    chain,
                    ..
                }),
                Some(state),
            ) => {
                let (index, pending) = look(&self.processes[alternative], chain, state);
                if index <= price {
                    return self.perform(alternative, price, pending);
                }
                self.queue.defer(alternative, index, pending);
            }
            (None, None) => {}
            (Some(_), None) | (None, Some(_)) => {
                self.fail(cics_core::Error::OutOfTurn);
                return Step::Stop;
            }
        }
        while let Some(entry) = self.queue.pick() {
            let alternative = entry.alternative();
            let Pending::Toss = entry.payload else {
                return self.perform(alternative, entry.price, entry.payload);
            };
            let (index, pending) = self.toss(alternative, random);
            self.queue
                .defer(alternative, index.max(entry.price), pending);
        }
        Step::Stop
    }

    fn observe(&mut self, state: State) {
        if let Err(error) = self.try_observe(state) {
            self.fail(error);
        }
    }

    fn try_observe(&mut self, state: State) -> Result<(), cics_core::Error> {
        let (
            Some(Advance {
                alternative, link, ..
            }),
            None,
        ) = (self.current, self.observed)
        else {
            return Err(self.error().unwrap_or(cics_core::Error::OutOfTurn));
        };
        if !self.processes[alternative].can_reach(link.state, link.action, state) {
            return Err(cics_core::Error::Unreachable { alternative, state });
        }
        self.observe_drawn(state);
        Ok(())
    }

    #[inline]
    fn observe_drawn(&mut self, state: State) {
        self.observed = Some(state);
    }

    #[inline]
    fn error(&self) -> Option<cics_core::Error> {
        self.error.clone()
    }
}

impl<'a, P: Process, F: Frugal, C: Coins> FrugalPolicy<'a, P, F, C> {
    /// Ends the play. The first error is the one that is kept.
    #[cold]
    fn fail(&mut self, error: cics_core::Error) {
        self.error.get_or_insert(error);
        (self.current, self.observed) = (None, Some(State(0)));
    }

    #[inline(never)]
    fn toss(&mut self, alternative: usize, random: &mut Random) -> (f64, Pending<'a>) {
        let (process, lottery) = (&self.processes[alternative], &self.lotteries[alternative]);
        let member = self
            .coins
            .toss(alternative, lottery, random)
            .min(lottery.members().len() - 1);
        look(process, &lottery.members()[member].1, process.start())
    }

    #[inline(always)]
    fn perform(&mut self, alternative: usize, price: f64, pending: Pending<'a>) -> Step {
        if let Pending::Follow(chain, Some(link)) = pending {
            self.current = Some(Advance {
                alternative,
                price,
                chain,
                link,
            });
            return Step::Act(alternative, link.action);
        }
        self.queue.take(alternative, price);
        Step::Accept(alternative)
    }
}
