//! One pass over a layout, from the terminals to the start, that gives every state its surrogate.

use cics_core::{Distribution, Error};

use crate::envelope::least_curve_noting_switches;
use crate::layout::{Choice, Layout};
use crate::pile::Pile;

/// Shared states have their surrogates copied, which is the one way for the work to outgrow the
/// MDP.
const MOST_COPIES: usize = 1_000_000_000;
/// Up to this many values, an accept is merged in curve by curve, which keeps more digits than a
/// running mean.
const SMALL_PILE: usize = 256;

pub(crate) struct Filling {
    /// The surrogate of the start, as losses.
    pub(crate) losses: Distribution,
    /// The water level of each of the layout's choices.
    pub(crate) levels: Vec<f64>,
    /// The offers, as losses, at which some state's best move changes.
    pub(crate) switches: Vec<f64>,
}

struct Piles<'a> {
    layout: &'a Layout,
    /// `None` for terminals, and for states that no unfinished state leads to.
    piles: Vec<Option<Box<Pile>>>,
    uses_left: Vec<u32>,
    copies: usize,
}

impl Piles<'_> {
    /// The mixture of the surrogates that `choice` leads to. The smaller piles are poured into the
    /// largest.
    fn mix(&mut self, choice: &Choice) -> Box<Pile> {
        let outcomes = self.layout.outcomes(choice).enumerate();
        let size = |next: usize| self.piles[next].as_ref().map_or(0, |pile| pile.len());
        let largest = outcomes
            .clone()
            .max_by_key(|(_, (next, _))| size(*next))
            .filter(|(_, (next, _))| size(*next) > 0);
        let reused = largest.and_then(|(_, (next, chance))| {
            self.uses_left[next] -= 1;
            let mut pile = if self.uses_left[next] == 0 {
                self.piles[next].take()
            } else {
                self.piles[next].clone()
            }?;
            self.copies += if self.uses_left[next] == 0 {
                0
            } else {
                pile.len()
            };
            pile.shrink(chance);
            Some(pile)
        });
        let mut mixture = reused.unwrap_or_else(|| Box::new(Pile::new(std::iter::empty())));
        for (_, (next, chance)) in
            outcomes.filter(|outcome| Some(outcome.0) != largest.map(|largest| largest.0))
        {
            if let Some(pile) = &self.piles[next] {
                pile.pairs()
                    .for_each(|(loss, own)| mixture.add(loss, own * chance));
                self.copies += pile.len();
            } else if let Some(loss) = self.layout.nodes[next].accept {
                mixture.add(loss, chance);
            }
            self.uses_left[next] -= 1;
            if self.uses_left[next] == 0 {
                self.piles[next] = None;
            }
        }
        mixture
    }
}

/// Fills `layout`, and shows `visit` the pile of each node that has an action.
pub(crate) fn fill(
    layout: &Layout,
    mut visit: impl FnMut(usize, &Pile) -> Result<(), Error>,
) -> Result<Filling, Error> {
    let mut uses_left = vec![0; layout.nodes.len()];
    layout
        .edges
        .iter()
        .for_each(|edge| uses_left[edge.0 as usize] += 1);
    let mut piles = Piles {
        layout,
        piles: vec![None; layout.nodes.len()],
        uses_left,
        copies: 0,
    };
    let (mut levels, mut switches) = (vec![0.0; layout.choices.len()], Vec::new());
    for (position, node) in layout.nodes.iter().enumerate() {
        let mut options = node.actions().map(|choice| {
            let mut pile = piles.mix(&layout.choices[choice]);
            levels[choice] = pile.fill(layout.choices[choice].cost);
            pile
        });
        let Some(mut pile) = options.next() else {
            continue;
        };
        if node.actions().len() > 1 || (node.accept.is_some() && pile.len() <= SMALL_PILE) {
            let mut best = pile.distribution()?;
            for other in options
                .map(|pile| pile.distribution())
                .chain(node.accept.map(Distribution::sure))
            {
                best = least_curve_noting_switches(&best, &other?, |offer| switches.push(offer))?;
            }
            piles.copies += best.atoms().len() * node.actions().len();
            *pile = Pile::new(best.pairs());
        } else if let Some(loss) = node.accept {
            switches.extend(pile.allow_accept(loss));
        }
        if piles.copies > MOST_COPIES {
            return Err(Error::TooLarge {
                what: "copies of surrogate values between shared states",
                limit: MOST_COPIES,
            });
        }
        if piles.uses_left[position] > 1 {
            pile.compact();
        }
        visit(position, &pile)?;
        piles.piles[position] = Some(pile);
    }
    let losses = match piles.piles.pop().flatten() {
        Some(pile) => pile.distribution()?,
        None => Distribution::from_weights(
            layout
                .nodes
                .iter()
                .filter_map(|node| Some((node.accept?, 1.0))),
        )?,
    };
    Ok(Filling {
        losses,
        levels,
        switches,
    })
}
