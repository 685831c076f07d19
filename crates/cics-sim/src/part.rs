//! Stretches of one run, which can be played anywhere and put together.

use std::ops::Range;

use cics_core::Objective;
use serde::{Deserialize, Serialize};

use crate::limits::BLOCK;
use crate::report::Tally;
use crate::{Error, Report};

/// The sums of some consecutive blocks of one run, from [`Trials::with_part`](crate::Trials::with_part).
///
/// Parts that are appended in order give the report of the whole run to the last digit, however it
/// was cut. For that, a part keeps some 70 bytes for each block, unless it begins the run. Its
/// serialized form is for the same release only.
///
/// ```
/// use cics_sim::{Trials, simulate};
/// # use cics_core::{Commitment, Lottery, MdpBuilder, Objective::Minimize};
/// # use cics_matroid::{FrugalPolicy, Greedy, Laminar};
/// # let mut quote = MdpBuilder::new();
/// # quote.action("new", "ask", 1.0, [("low", 0.5), ("high", 0.5)]);
/// # quote.accept("low", 0.0).accept("high", 10.0);
/// # let quotes = [quote.build("new")?];
/// # let chain = cics_amortize::water_fill(&quotes[0], &Commitment::default(), Minimize)?;
/// # let (chains, choose_one) = ([Lottery::sure(chain)], Greedy::new(Minimize, Laminar::uniform(1, 1)));
/// # let policy = FrugalPolicy::new(choose_one.clone(), &quotes, &chains)?;
///
/// let play = |trials| simulate(&quotes, Minimize, &choose_one, &policy, trials);
/// let run = Trials::new(10_000, 1);
/// let mut sum = play(run.with_part(0..3000))?.into_part()?;
/// sum.append(play(run.with_part(3000..10_000))?.into_part()?)?;
/// assert_eq!(sum.into_report()?, play(run)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Part {
    run: Run,
    blocks: Range<u64>,
    /// Rounding depends on the order of a sum, so only those that begin the run are added up.
    tallies: Vec<Tally>,
    pub(crate) times_chosen: Vec<u64>,
}

/// What all parts of one run agree in.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Run {
    pub(crate) objective: Objective,
    pub(crate) trials: u64,
    pub(crate) seed: u64,
}

impl Part {
    /// The trials of one block, which is never divided.
    pub const BLOCK: u64 = BLOCK;

    pub(crate) fn starting_at(block: u64, run: Run) -> Self {
        Self {
            run,
            blocks: block..block,
            tallies: Vec::from_iter((block == 0).then(Tally::default)),
            times_chosen: Vec::new(),
        }
    }

    /// Adds the tally of the next block.
    pub(crate) fn push(&mut self, tally: Tally) {
        self.blocks.end = self.blocks.end.saturating_add(1);
        match self.tallies.first_mut() {
            Some(total) if self.blocks.start == 0 => total.merge(&tally),
            _ => self.tallies.push(tally),
        }
    }

    /// The numbers of its trials, counted from 0.
    pub fn trials(&self) -> Range<u64> {
        let first_of = |block: u64| block.saturating_mul(BLOCK).min(self.run.trials);
        first_of(self.blocks.start)..first_of(self.blocks.end)
    }

    /// Adds the part that follows this one. It takes O(its blocks + alternatives).
    ///
    /// # Errors
    /// If `next` does not begin where this ends, or differs in its run's objective, trials, seed or
    /// number of alternatives. Nothing is changed then.
    pub fn append(&mut self, next: Self) -> Result<(), Error> {
        if next.run != self.run || next.times_chosen.len() != self.times_chosen.len() {
            return Err(Error::OtherRun);
        } else if next.blocks.start != self.blocks.end {
            return Err(Error::MissingPart(self.trials().end));
        }
        next.tallies.into_iter().for_each(|tally| self.push(tally));
        for (own, times) in self.times_chosen.iter_mut().zip(next.times_chosen) {
            *own = own.saturating_add(times);
        }
        Ok(())
    }

    /// The report of the whole run.
    ///
    /// # Errors
    /// If some of the run's trials are not in this part, or their sum overflows.
    pub fn into_report(self) -> Result<Report, Error> {
        match self.trials() {
            played if played.start > 0 => Err(Error::MissingPart(0)),
            played if played.end < self.run.trials => Err(Error::MissingPart(played.end)),
            _ => self.report(),
        }
    }

    /// The report of its own trials.
    pub(crate) fn report(&self) -> Result<Report, Error> {
        let total = match &self.tallies[..] {
            [total] => total.clone(),
            tallies => tallies.iter().fold(Tally::default(), |mut total, tally| {
                total.merge(tally);
                total
            }),
        };
        let Range { start, end } = self.trials();
        let report = total.report(self.run.objective, end - start, &self.times_chosen);
        if report.mean.value.is_finite() {
            Ok(report)
        } else {
            Err(Error::NotFinite)
        }
    }
}
