use std::fmt;

use cics_core::{Action, Chain, Lottery, Policy, Process, Random, State, Step};

use crate::frugal::queue::Queue;
use crate::input::{check_objective, check_size};
use crate::{Error, Frugal};

/// Decides which member of each alternative's lottery is played.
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
    Act(&'a Chain, Action),
    Accept,
}

/// The index of `state` as a loss, and the chain's move there.
#[inline(always)]
fn look<'a>(process: &impl Process, chain: &'a Chain, state: State) -> (f64, Pending<'a>) {
    if let Some(link) = chain.link(state) {
        return (link.level, Pending::Act(chain, link.action));
    }
    // A chain made for another process may end where nothing can be accepted. The simulator reports
    // that.
    let loss = process.accept_value(state).map_or(f64::MIN, |value| {
        chain.surrogate().objective().signed(value)
    });
    (loss, Pending::Accept)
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
pub struct FrugalPolicy<'a, P, F, C = IndependentCoins> {
    processes: &'a [P],
    lotteries: &'a [Lottery<Chain>],
    queue: Queue<F, Pending<'a>>,
    coins: C,
    /// The alternative that was last advanced, with its price and chain. Its state is `observed`.
    current: Option<(usize, f64, &'a Chain)>,
    observed: State,
}

impl<P, F: Clone, C: Clone> Clone for FrugalPolicy<'_, P, F, C> {
    fn clone(&self) -> Self {
        Self {
            queue: self.queue.clone(),
            coins: self.coins.clone(),
            ..*self
        }
    }
}

impl<P, F, C> fmt::Debug for FrugalPolicy<'_, P, F, C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("FrugalPolicy")
            .field("alternatives", &self.processes.len())
            .field("advancing", &self.current.map(|current| current.0))
            .finish_non_exhaustive()
    }
}

impl<'a, P: Process, F: Frugal> FrugalPolicy<'a, P, F> {
    /// The policy that plays `lotteries[i]` on `processes[i]`.
    ///
    /// # Errors
    /// If their numbers differ.
    pub fn new(
        frugal: F,
        processes: &'a [P],
        lotteries: &'a [Lottery<Chain>],
    ) -> Result<Self, Error> {
        check_size(lotteries.len(), processes.len())?;
        if let Some(first) = lotteries.first() {
            let objective = first.members()[0].1.surrogate().objective();
            frugal.check_fit(objective, processes.len())?;
            for (alternative, lottery) in lotteries.iter().enumerate() {
                for (_, chain) in lottery.members() {
                    check_objective(alternative, chain.surrogate(), objective)?;
                }
            }
        }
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
            observed: State(0),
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
            observed: State(0),
        }
    }
}

impl<P: Process, F: Frugal, C: Coins> Policy for FrugalPolicy<'_, P, F, C> {
    fn restart(&mut self, random: &mut Random) {
        self.queue.restart();
        self.coins.restart(random);
        self.current = None;
    }

    #[inline(always)]
    fn step(&mut self, random: &mut Random) -> Step {
        if let Some((alternative, price, chain)) = self.current.take() {
            let (index, pending) = look(&self.processes[alternative], chain, self.observed);
            if index <= price {
                return self.perform(alternative, price, pending);
            }
            self.queue.defer(alternative, index, pending);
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

    #[inline]
    fn observe(&mut self, state: State) {
        self.observed = state;
    }
}

impl<'a, P: Process, F: Frugal, C: Coins> FrugalPolicy<'a, P, F, C> {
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
        if let Pending::Act(chain, action) = pending {
            self.current = Some((alternative, price, chain));
            return Step::Act(alternative, action);
        }
        self.queue.take(alternative, price);
        Step::Accept(alternative)
    }
}
