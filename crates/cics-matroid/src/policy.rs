use cics_core::{Chain, Lottery, Policy, Process, Random, State, Step};

use crate::agenda::{Agenda, Entry};
use crate::input::check_size;
use crate::{Error, Frugal};

/// Decides which member of each alternative's lottery is played.
pub trait Coins {
    /// Begins a new play.
    fn restart(&mut self, _random: &mut Random) {}

    /// The position of the member of `lottery` to play. It is asked at most once per play, and only if there is a choice.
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

#[derive(Clone, Copy)]
struct Progress<'a> {
    /// `None` until the lottery is tossed.
    chain: Option<&'a Chain>,
    state: State,
}

/// The adaptive policy that a [`Frugal`] algorithm gives over committed alternatives (Theorem F.2).
///
/// An alternative's price is the worst index on its path so far. When the algorithm picks it, the policy advances it
/// until it is accepted or its index passes that price. With [`Greedy`](crate::Greedy) on a matroid this is the index
/// policy of Definitions 4 and 13, which is optimal for the chains (Theorems 3.2 and E.2).
///
/// Making one takes O(n log n). A play takes O(log steps) per step, and one score for each alternative that it
/// passes over. Coins are tossed only when their alternative comes up.
pub struct FrugalPolicy<'a, P, F, C = IndependentCoins> {
    processes: &'a [P],
    lotteries: &'a [Lottery<Chain>],
    agenda: Agenda<F, Progress<'a>>,
    coins: C,
    current: Option<Entry<Progress<'a>>>,
}

impl<P, F: Clone, C: Clone> Clone for FrugalPolicy<'_, P, F, C> {
    fn clone(&self) -> Self {
        Self { agenda: self.agenda.clone(), coins: self.coins.clone(), ..*self }
    }
}

impl<'a, P: Process, F: Frugal> FrugalPolicy<'a, P, F> {
    /// The policy that plays `lotteries[i]` on `processes[i]`.
    ///
    /// # Errors
    /// If their numbers differ.
    pub fn new(frugal: F, processes: &'a [P], lotteries: &'a [Lottery<Chain>]) -> Result<Self, Error> {
        check_size(lotteries.len(), processes.len())?;
        let openings = lotteries.iter().zip(processes).enumerate().map(|(alternative, (lottery, process))| {
            let members = lottery.members();
            let price = members.iter().map(|member| member.1.surrogate().losses().min()).fold(f64::INFINITY, f64::min);
            (
                alternative,
                price,
                Progress { chain: (members.len() == 1).then(|| &members[0].1), state: process.start() },
            )
        });
        Ok(Self { processes, lotteries, agenda: Agenda::new(frugal, openings), coins: IndependentCoins, current: None })
    }

    /// The same policy with coins that may depend on each other.
    pub fn with_coins<C: Coins>(self, coins: C) -> FrugalPolicy<'a, P, F, C> {
        FrugalPolicy { processes: self.processes, lotteries: self.lotteries, agenda: self.agenda, coins, current: None }
    }
}

impl<P: Process, F: Frugal, C: Coins> Policy for FrugalPolicy<'_, P, F, C> {
    fn restart(&mut self, random: &mut Random) {
        self.agenda.restart();
        self.coins.restart(random);
        self.current = None;
    }

    #[inline]
    fn step(&mut self, random: &mut Random) -> Step {
        while let Some(mut entry) = self.current.take().or_else(|| self.agenda.pick()) {
            let (alternative, state) = (entry.alternative(), entry.payload.state);
            let chain = *entry.payload.chain.get_or_insert_with(|| {
                let lottery = &self.lotteries[alternative];
                &lottery.members()[self.coins.toss(alternative, lottery, random).min(lottery.members().len() - 1)].1
            });
            let link = chain.link(state);
            let accepted =
                || Some(chain.surrogate().objective().signed(self.processes[alternative].accept_value(state)?));
            // A chain made for another process may have neither. Accepting lets the simulator report that.
            let index = link.map(|link| link.level).or_else(accepted).unwrap_or(entry.price);
            if index > entry.price {
                self.agenda.defer(entry, index);
            } else if let Some(link) = link {
                self.current = Some(entry);
                return Step::Act(alternative, link.action);
            } else {
                self.agenda.take(&entry);
                return Step::Accept(alternative);
            }
        }
        Step::Stop
    }

    #[inline]
    fn observe(&mut self, state: State) {
        if let Some(entry) = &mut self.current {
            entry.payload.state = state;
        }
    }
}
