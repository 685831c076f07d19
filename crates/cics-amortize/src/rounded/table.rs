//! The curve of every state, and the regret of every action, on one grid of offers.

use std::fmt;
use std::ops::Range;

use cics_core::{Action, Error, Objective, Process, State};
use rustc_hash::FxHashMap;

use super::Games;
use super::games::Gains;
use crate::layout::Layout;

/// Numbers for a run of the gaps between offers.
#[derive(Clone)]
struct Row {
    first: usize,
    numbers: Range<usize>,
}

/// What a policy that looks ahead needs to know of a process. States are found by their *node*,
/// and gap g lies between offers g and g + 1. A node or an action that is not there has nothing.
///
/// ```
/// # use cics_core::{MdpBuilder, Objective::Minimize, Process};
/// # let mut quote = MdpBuilder::new();
/// # quote.action("new", "ask", 1.0, [("low", 0.5), ("high", 0.5)]);
/// # quote.accept("low", 0.0).accept("high", 10.0);
/// # let quote = quote.build("new")?;
/// // `quote` costs 1 to ask for, and is then 0 or 10.
/// let table = cics_amortize::CurveTable::new(&quote, Minimize, &[0.0, 2.0, 10.0], 1000)?;
/// let start = table.node(quote.start()).unwrap();
/// assert_eq!((table.accept(start), table.regrets(start).count()), (None, 1));
/// assert_eq!(table.regrets(99).count(), 0);
/// # Ok::<(), cics_core::Error>(())
/// ```
pub struct CurveTable {
    layout: Layout,
    nodes: FxHashMap<State, u32>,
    /// By node, and by choice.
    survivals: Vec<Row>,
    regrets: Vec<Row>,
    numbers: Vec<f64>,
}

impl fmt::Debug for CurveTable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("CurveTable")
            .field("states", &self.layout.nodes.len())
            .finish_non_exhaustive()
    }
}

impl CurveTable {
    /// Solves `process` against `offers`: at least two rising losses, of which the first is no
    /// worse than any that it can accept. O(transitions · offers) at worst.
    ///
    /// # Errors
    /// If the offers are not so, the process is not valid, or it would hold over `most` numbers.
    pub fn new(
        process: &(impl Process + ?Sized),
        objective: Objective,
        offers: &[f64],
        most: usize,
    ) -> Result<Self, Error> {
        let bad = offers
            .windows(2)
            .find(|pair| !(pair[0] <= pair[1] && pair.iter().all(|own| own.is_finite())));
        if offers.len() < 2 || bad.is_some() {
            return Err(Error::Value(bad.map_or(f64::NAN, |pair| pair[1])));
        }
        let layout = Layout::new(process, objective, |_| None)?;
        let mut games = Games::new(&layout);
        let offers: Vec<_> = offers.iter().map(|offer| offer - games.origin).collect();
        games.play(&offers, true);
        let gains: usize = games.gains.iter().map(|own| own.values.len()).sum();
        if gains + gains * layout.choices.len() / layout.nodes.len() > most {
            return Err(Error::TooLarge {
                what: "numbers of curves",
                limit: most,
            });
        }
        let (mut numbers, mut acting) = (Vec::new(), Gains::default());
        let mut slopes = |run: Range<usize>, height: &dyn Fn(usize) -> f64| {
            let (first, from) = (run.start.saturating_sub(1), numbers.len());
            let mut low = height(first);
            numbers.extend((first..run.end.min(offers.len() - 1)).map(|gap| {
                let high = height(gap + 1);
                (high - std::mem::replace(&mut low, high)) / (offers[gap + 1] - offers[gap])
            }));
            Row {
                first,
                numbers: from..numbers.len(),
            }
        };
        let mut survivals = Vec::with_capacity(layout.nodes.len());
        let mut regrets = vec![slopes(0..0, &|_| 0.0); layout.choices.len()];
        for (position, node) in layout.nodes.iter().enumerate() {
            let own = games.gains[position].run();
            let loss = |offer: usize| offers[offer] - games.gain(position, &offers, offer);
            survivals.push(slopes(own.clone(), &loss));
            for number in node.actions() {
                let choice = &layout.choices[number];
                games.act(choice, &offers, &mut acting);
                let (run, mean) = (acting.run(), games.mean_of(choice));
                let regret = |offer: usize| {
                    let outside = || (offers[offer] - mean).max(-choice.cost);
                    games.gain(position, &offers, offer) - acting.get(offer).unwrap_or_else(outside)
                };
                regrets[number] = slopes(own.start.min(run.start)..own.end.max(run.end), &regret);
            }
        }
        let states = layout.nodes.iter().map(|node| node.state);
        Ok(Self {
            nodes: states.zip(0..).collect(),
            layout,
            survivals,
            regrets,
            numbers,
        })
    }

    #[inline]
    fn choices(&self, node: usize) -> Range<usize> {
        self.layout
            .nodes
            .get(node)
            .map_or(0..0, |own| own.actions())
    }

    /// Roughly how many numbers it holds.
    pub fn size(&self) -> usize {
        self.numbers.len() + 2 * self.layout.edges.len() + 16 * self.layout.nodes.len()
    }

    /// The node of `state`, if the start can reach it.
    #[inline]
    pub fn node(&self, state: State) -> Option<usize> {
        self.nodes.get(&state).map(|&node| node as usize)
    }

    /// The loss of accepting `node`, if that is allowed.
    #[inline]
    pub fn accept(&self, node: usize) -> Option<f64> {
        self.layout.nodes.get(node)?.accept
    }

    /// The chance that the rounded surrogate of `node` is worse than a gap, for the gaps from the
    /// one that is returned. It is 1 before them, and 0 after.
    #[inline]
    pub fn survival(&self, node: usize) -> (usize, &[f64]) {
        let row = self.survivals.get(node);
        row.map_or((0, &[]), |row| {
            (row.first, &self.numbers[row.numbers.clone()])
        })
    }

    /// Each action of `node` with its cost, which is its regret against the first offer. Then come
    /// the first gap in which its regret changes, and the slopes from there on.
    #[inline]
    pub fn regrets(&self, node: usize) -> impl Iterator<Item = (Action, f64, usize, &[f64])> {
        self.choices(node).map(|number| {
            let (choice, row) = (&self.layout.choices[number], &self.regrets[number]);
            let slopes = &self.numbers[row.numbers.clone()];
            (choice.action, choice.cost, row.first, slopes)
        })
    }

    /// The states that `action` of `node` can lead to, with their chances.
    pub fn outcomes(&self, node: usize, action: Action) -> impl Iterator<Item = (State, f64)> {
        let choice = self.choices(node).nth(action.0 as usize).into_iter();
        let outcomes = choice.flat_map(|choice| self.layout.outcomes(&self.layout.choices[choice]));
        outcomes.map(|(next, chance)| (self.layout.nodes[next].state, chance))
    }
}
