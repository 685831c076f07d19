//! How far each outcome of a chain moves the expected loss of its local game.

use cics_core::{Chain, Lottery, Process, State, tolerance};

/// Walks chains, and keeps its tables from one to the next.
///
/// A *surprise* is what an outcome pays plus the expected loss after it, less the expected loss
/// before. Those of one play add up to its loss less the mean, whether they come from values, costs
/// or penalties.
#[derive(Default)]
pub(crate) struct Surprises {
    /// By link: the expected loss from there on, once it is known, and the chance of getting there.
    losses: Vec<Option<f64>>,
    reach: Vec<f64>,
    /// The links that are reached, successors first.
    order: Vec<usize>,
    pending: Vec<usize>,
}

impl Surprises {
    /// Shows `visit` the size and the probability of every surprise, the toss included, when the
    /// loss `offer` can be taken instead. O(transitions · log links).
    ///
    /// Each member's outcomes count as if it were sure to be played, which holds for any coins.
    pub(crate) fn of_lottery(
        &mut self,
        process: &impl Process,
        lottery: &Lottery<Chain>,
        offer: f64,
        mut visit: impl FnMut(f64, f64),
    ) {
        let loss = |chain: &Chain| chain.surrogate().losses().expect(|own| own.min(offer));
        let members = lottery.members();
        let mean: f64 = members.iter().map(|own| own.0 * loss(&own.1)).sum();
        for (chance, chain) in members {
            visit(loss(chain) - mean, *chance);
            self.of_chain(process, chain, offer, &mut visit);
        }
    }

    /// Like [`of_lottery`](Self::of_lottery), for one chain.
    pub(crate) fn of_chain(
        &mut self,
        process: &impl Process,
        chain: &Chain,
        offer: f64,
        mut visit: impl FnMut(f64, f64),
    ) {
        let (links, objective) = (chain.links(), chain.surrogate().objective());
        // The link that is followed from a state, or else the loss with which the game ends there.
        let place = |state: State| match links.binary_search_by_key(&state, |link| link.state) {
            Ok(link) if tolerance::at_most(links[link].level, offer) => Ok(link),
            Ok(_) => Err(offer),
            Err(_) => Err(process
                .accept_value(state)
                .map_or(offer, |value| objective.signed(value).min(offer))),
        };
        let Ok(start) = place(process.start()) else {
            return;
        };
        self.losses.clear();
        self.losses.resize(links.len(), None);
        self.pending.push(start);
        while let Some(&position) = self.pending.last() {
            let (link, waiting) = (links[position], self.pending.len());
            if self.losses[position].is_none() {
                let mut loss = process.cost(link.state, link.action);
                process.outcomes(
                    link.state,
                    link.action,
                    &mut |next, chance| match place(next).map(|next| (next, self.losses[next])) {
                        Ok((_, Some(after))) | Err(after) => loss += chance * after,
                        Ok((next, None)) => self.pending.extend((chance > 0.0).then_some(next)),
                    },
                );
                if self.pending.len() > waiting {
                    continue;
                }
                self.losses[position] = Some(loss);
                self.order.push(position);
            }
            self.pending.pop();
        }

        self.reach.clear();
        self.reach.resize(links.len(), 0.0);
        self.reach[start] = 1.0;
        while let Some(position) = self.order.pop() {
            let (link, reach) = (links[position], self.reach[position]);
            let before = self.losses[position].unwrap_or(offer);
            process.outcomes(link.state, link.action, &mut |next, chance| {
                let after = place(next).map_or_else(
                    |end| end,
                    |next| {
                        self.reach[next] += reach * chance;
                        self.losses[next].unwrap_or(offer)
                    },
                );
                if chance > 0.0 {
                    let paid = process.paid(link.state, link.action, next);
                    visit(paid + (after - before), reach * chance);
                }
            });
        }
    }
}
