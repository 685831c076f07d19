use std::fmt;

use cics_core::{
    Chain, Commitment, Distribution, Error, Link, Move, Objective, Process, State, Surrogate,
    spaced, tolerance,
};

use crate::filling::{Filling, fill};
use crate::layout::Layout;
use crate::limits::{
    CANDIDATE_QUANTILES, CURVE_ERROR, EXACT_COPIES, FREE_COPIES, MOST_COPIES, MOST_VALUES,
    SPARE_LINKS,
};
use crate::rounded::{Curve, Games};

/// Water filling (Algorithm 4), or water draining when maximizing, of the chain that `commitment`
/// leaves.
///
/// On a chain or a tree of n states it takes O(n log² n) time and O(n) memory. A shared state is
/// never unfolded: its surrogate is copied once for each further way into it.
///
/// ```
/// use cics_core::{Commitment, Objective};
///
/// # let mut quote = cics_core::MdpBuilder::new();
/// # quote.action("new", "ask", 1.0, [("low", 0.5), ("high", 0.5)]);
/// # quote.accept("low", 0.0).accept("high", 10.0);
/// # let quote = quote.build("new")?;
/// // `quote` costs 1 to ask for, and is then 0 or 10.
/// let chain = cics_amortize::water_fill(&quote, &Commitment::default(), Objective::Minimize)?;
/// assert_eq!(chain.surrogate().index(), 2.0);
/// # Ok::<(), cics_core::Error>(())
/// ```
///
/// # Errors
/// If the process has a cycle or a bad number, or the commitment names a move that is not offered.
pub fn water_fill(
    process: &(impl Process + ?Sized),
    commitment: &Commitment,
    objective: Objective,
) -> Result<Chain, Error> {
    let layout = Layout::new(process, objective, |state| {
        Some(commitment.choice(process, state))
    })?;
    let Filling { losses, levels, .. } = fill(&layout, |_| MOST_COPIES, |_, _| Ok(()))?;
    let links = layout.nodes.iter().filter_map(|node| {
        let choice = node.actions().next()?;
        Some(Link::new(
            node.state,
            layout.choices[choice].action,
            levels[choice],
        ))
    });
    Ok(Chain::new(
        links.collect(),
        Surrogate::from_losses(objective, losses),
    ))
}

/// The distribution of the value that is accepted if `commitment` is followed to its end. O(size).
///
/// This is the ground that water filling covers: the chain's surrogate is worse by exactly the
/// expected costs.
///
/// ```
/// # let mut quote = cics_core::MdpBuilder::new();
/// # quote.action("new", "ask", 1.0, [("low", 0.5), ("high", 0.5)]);
/// # quote.accept("low", 0.0).accept("high", 10.0);
/// # let quote = quote.build("new")?;
/// // `quote` costs 1 to ask for, and is then 0 or 10.
/// let values = cics_amortize::accepted_values(&quote, &cics_core::Commitment::default())?;
/// assert_eq!(values.mean(), 5.0);
/// # Ok::<(), cics_core::Error>(())
/// ```
///
/// # Errors
/// As [`water_fill`].
pub fn accepted_values(
    process: &(impl Process + ?Sized),
    commitment: &Commitment,
) -> Result<Distribution, Error> {
    let layout = Layout::new(process, Objective::Minimize, |state| {
        Some(commitment.choice(process, state))
    })?;
    let mut reach = vec![0.0; layout.nodes.len() - 1];
    reach.push(1.0);
    for (position, node) in layout.nodes.iter().enumerate().rev() {
        for (next, chance) in node
            .actions()
            .flat_map(|choice| layout.outcomes(&layout.choices[choice]))
        {
            reach[next] += reach[position] * chance;
        }
    }
    Distribution::from_weights(
        layout
            .nodes
            .iter()
            .zip(reach)
            .filter_map(|(node, chance)| Some((node.accept?, chance))),
    )
}

/// The surrogate of every reachable state, successors first.
///
/// ```
/// # let mut quote = cics_core::MdpBuilder::new();
/// # quote.action("new", "ask", 1.0, [("low", 0.5), ("high", 0.5)]);
/// # quote.accept("low", 0.0).accept("high", 10.0);
/// # let quote = quote.build("new")?;
/// // `quote` costs 1 to ask for, and is then 0 or 10.
/// let all = cics_amortize::state_surrogates(&quote, cics_core::Objective::Minimize)?;
/// let indices: Vec<_> = all.iter().map(|(_, surrogate)| surrogate.index()).collect();
/// assert_eq!(indices, [0.0, 10.0, 2.0]);
/// # Ok::<(), cics_core::Error>(())
/// ```
///
/// # Errors
/// As [`Curves::new`], and if the surrogates have more than 20 million values in all.
pub fn state_surrogates(
    process: &(impl Process + ?Sized),
    objective: Objective,
) -> Result<Vec<(State, Surrogate)>, Error> {
    state_surrogates_while(process, objective, |_| true)
}

/// Like [`state_surrogates`], but after each state it asks whether it `may_go_on`, given the values
/// so far.
///
/// # Errors
/// As [`state_surrogates`], and [`Error::TooLarge`] if it may not.
pub fn state_surrogates_while(
    process: &(impl Process + ?Sized),
    objective: Objective,
    mut may_go_on: impl FnMut(usize) -> bool,
) -> Result<Vec<(State, Surrogate)>, Error> {
    let layout = Layout::new(process, objective, |_| None)?;
    let (mut found, mut values) = (vec![None; layout.nodes.len()], 0);
    fill(
        &layout,
        |_| MOST_COPIES,
        |position, measure| {
            values += measure.len();
            found[position] = Some(measure.distribution()?);
            if values > MOST_VALUES || !may_go_on(values) {
                Err(Error::TooLarge {
                    what: "surrogate values",
                    limit: MOST_VALUES.min(values),
                })
            } else {
                Ok(())
            }
        },
    )?;
    let surrogates = layout.nodes.iter().zip(found).map(|(node, losses)| {
        let losses =
            losses.map_or_else(|| Distribution::sure(node.accept.unwrap_or_default()), Ok)?;
        Ok((node.state, Surrogate::from_losses(objective, losses)))
    });
    surrogates.collect()
}

/// The solved local game of an MDP (Definitions 5 and 6): its surrogate, and its best commitment
/// against any offer.
///
/// An exact curve gains a bend from every state below it. Where that would take over a million
/// steps and 32 for each transition, the curve is [rounded](Self::rounded) instead.
///
/// ```
/// use cics_amortize::Curves;
/// use cics_core::{Action, MdpBuilder, Move, Objective, Process};
///
/// let mut site = MdpBuilder::new();
/// site.accept("new", 5.0).action("new", "survey", 1.0, [("low", 0.5), ("high", 0.5)]);
/// site.accept("low", 0.0).accept("high", 10.0);
/// let site = site.build("new")?;
///
/// // A survey pays only if there is a good offer to fall back on.
/// let curves = Curves::new(&site, Objective::Minimize)?;
/// assert_eq!(curves.best_reply(4.0).choice(&site, site.start()), Move::Act(Action(0)));
/// assert_eq!(curves.best_reply(9.0).choice(&site, site.start()), Move::Accept);
/// # Ok::<(), cics_core::Error>(())
/// ```
pub struct Curves {
    layout: Layout,
    levels: Vec<f64>,
    /// Rising and distinct, starting with the index; as losses.
    switches: Vec<f64>,
    /// From the least value that can be accepted to the greatest.
    range: f64,
    surrogate: Surrogate,
    is_exact: bool,
}

impl fmt::Debug for Curves {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Curves")
            .field("states", &self.layout.nodes.len())
            .field("surrogate", &self.surrogate)
            .finish_non_exhaustive()
    }
}

impl Curves {
    /// Solves `process`. Beyond [`water_fill`], each state with several actions costs the size of
    /// its surrogate.
    ///
    /// # Errors
    /// If the process has a cycle or a bad number, or passes a size limit.
    pub fn new(process: &(impl Process + ?Sized), objective: Objective) -> Result<Self, Error> {
        Self::pinned(process, &Commitment::default(), objective)
    }

    /// Like [`new`](Self::new), but the states that `pins` lists have only that move.
    pub fn pinned(
        process: &(impl Process + ?Sized),
        pins: &Commitment,
        objective: Objective,
    ) -> Result<Self, Error> {
        let layout = Layout::new(process, objective, |state| pins.listed(state))?;
        // Later states have larger curves, so an attempt that falls behind is given up early.
        let per_node = (EXACT_COPIES[0] + EXACT_COPIES[1] * layout.edges.len()) as f64
            / layout.nodes.len() as f64;
        let most_copies = |position: usize| FREE_COPIES + (per_node * position as f64) as usize;
        match fill(&layout, most_copies, |_, _| Ok(())) {
            Err(Error::TooLarge { .. }) => Self::on_grid(layout, objective, CURVE_ERROR),
            filling => Ok(Self::from_filling(layout, objective, filling?, true)),
        }
    }

    /// Solves `process` exactly against at most 2,048 offers, and joins the results by chords.
    /// O(transitions · offers) at worst; a state takes work only for the offers that make it worth
    /// a step.
    ///
    /// The chords promise more than the true curve, so the surrogate keeps every bound and factor
    /// valid. Offers are added until each chord is within `error` times the surrogate's spread,
    /// times its chance of lying beyond the chord.
    ///
    /// ```
    /// use cics_amortize::Curves;
    /// use cics_core::Objective::Minimize;
    ///
    /// # let mut quote = cics_core::MdpBuilder::new();
    /// # quote.action("new", "ask", 1.0, [("low", 0.5), ("high", 0.5)]);
    /// # quote.accept("low", 0.0).accept("high", 10.0);
    /// # let quote = quote.build("new")?;
    /// // `quote` costs 1 to ask for, and is then 0 or 10. Against an offer of 2 it gains nothing.
    /// let loss = Curves::rounded(&quote, Minimize, 1e-4)?.surrogate().curve(2.0);
    /// assert!((1.999..=2.0).contains(&loss));
    /// # Ok::<(), cics_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`new`](Self::new), and if `error` is not positive.
    pub fn rounded(
        process: &(impl Process + ?Sized),
        objective: Objective,
        error: f64,
    ) -> Result<Self, Error> {
        if error > 0.0 {
            Self::on_grid(Layout::new(process, objective, |_| None)?, objective, error)
        } else {
            Err(Error::Value(error))
        }
    }

    fn on_grid(layout: Layout, objective: Objective, error: f64) -> Result<Self, Error> {
        let mut games = Games::new(&layout);
        let losses = Curve::new(&mut games, error).losses()?;
        let filling = Filling {
            switches: CANDIDATE_QUANTILES
                .map(|chance| losses.quantile(chance))
                .into(),
            levels: games.into_levels(),
            losses,
        };
        Ok(Self::from_filling(layout, objective, filling, false))
    }

    fn from_filling(
        layout: Layout,
        objective: Objective,
        filling: Filling,
        is_exact: bool,
    ) -> Self {
        let Filling {
            losses,
            levels,
            mut switches,
        } = filling;
        switches.retain(|&offer| offer > losses.min());
        switches.push(losses.min());
        switches.sort_by(f64::total_cmp);
        let (least, most) = layout.loss_range();
        let range = most - least;
        switches.dedup_by(|a, b| tolerance::same_value(*a, *b, range));
        Self {
            layout,
            levels,
            switches,
            range,
            surrogate: Surrogate::from_losses(objective, losses),
            is_exact,
        }
    }

    /// Whether the curve is the true one. Otherwise it is [rounded](Self::rounded), and promises a
    /// little more.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// The surrogate of the start, whose curve is the optimality curve.
    pub fn surrogate(&self) -> &Surrogate {
        &self.surrogate
    }

    /// The commitment that is optimal when `offer` can be taken instead. Ties go to the better
    /// index. An offer of NaN is no offer, and gives the best mean. O(size).
    ///
    /// If the curve is rounded, the reply is still optimal. To stay small, it accepts in the worst
    /// of the states that the offer makes not worth a step.
    pub fn best_reply(&self, offer: f64) -> Commitment {
        let (layout, offer) = (&self.layout, self.surrogate.objective().signed(offer));
        let mut losses = Vec::with_capacity(layout.nodes.len());
        let mut picks = Vec::with_capacity(layout.nodes.len());
        for node in &layout.nodes {
            let actions = node.actions().map(|position| {
                let choice = &layout.choices[position];
                let after: f64 = layout
                    .outcomes(choice)
                    .map(|(next, chance)| chance * losses[next])
                    .sum();
                (
                    offer.min(choice.cost + after),
                    self.levels[position],
                    Some(position),
                )
            });
            let options = node
                .accept
                .map(|loss| (offer.min(loss), loss, None))
                .into_iter()
                .chain(actions);
            let best = options.reduce(|best, other| {
                let better = if tolerance::same_value(other.0, best.0, self.range) {
                    other.1 < best.1
                } else {
                    other.0 < best.0
                };
                if better { other } else { best }
            });
            losses.push(best.map_or(offer, |best| best.0));
            picks.push(best.and_then(|best| best.2));
        }
        let mut acting = layout.reached(&picks);
        if !self.is_exact {
            let levels = acting.iter().map(|own| self.levels[own.1]);
            let mut spare: Vec<_> = levels.filter(|&level| level > offer).collect();
            let kept = SPARE_LINKS.max(acting.len() - spare.len());
            if kept < spare.len() {
                let worst = *spare.select_nth_unstable_by(kept, f64::total_cmp).1;
                for &(position, choice) in &acting {
                    // A level is known only to within a gap, so the offer has the last word.
                    let is_spare = self.levels[choice] > worst && losses[position] >= offer;
                    if is_spare && layout.nodes[position].accept.is_some() {
                        picks[position] = None;
                    }
                }
                acting = layout.reached(&picks);
            }
        }
        Commitment::new(acting.into_iter().map(|(position, choice)| {
            (
                layout.nodes[position].state,
                Move::Act(layout.choices[choice].action),
            )
        }))
    }

    /// The distinct [best replies](Self::best_reply) to all offers, from the best index to the best
    /// mean.
    ///
    /// If the curves have more than `most` pieces, evenly spaced pieces stand for the rest.
    pub fn candidates(&self, most: usize) -> Vec<Commitment> {
        let mut found: Vec<Commitment> = Vec::new();
        for piece in spaced(0..self.switches.len(), most.max(2)) {
            let offer = self
                .switches
                .get(piece + 1)
                .map_or(f64::INFINITY, |end| self.switches[piece].midpoint(*end));
            let reply = self.best_reply(self.surrogate.objective().signed(offer));
            if !found.contains(&reply) {
                found.push(reply);
            }
        }
        found
    }
}
