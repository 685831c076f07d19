//! One pass over a layout, from the terminals to the start, that gives every state its surrogate.

use cics_core::{Distribution, Error};

use crate::envelope::least_curve_noting_switches;
use crate::layout::{Choice, Layout};
use crate::limits::SMALL_MEASURE;
use crate::measure::Measure;

pub(crate) struct Filling {
    /// The surrogate of the start, as losses.
    pub(crate) losses: Distribution,
    /// The water level of each of the layout's choices.
    pub(crate) levels: Vec<f64>,
    /// The offers, as losses, at which some state's best move changes.
    pub(crate) switches: Vec<f64>,
}

struct Measures<'a> {
    layout: &'a Layout,
    /// `None` for terminals, and for states that no unfinished state leads to.
    measures: Vec<Option<Box<Measure>>>,
    uses_left: Vec<u32>,
    copies: usize,
    /// The point nearest to 0 within the range of the losses.
    origin: f64,
}

impl Measures<'_> {
    /// The mixture of the surrogates that `choice` leads to. The smaller measures are added to the
    /// largest.
    fn mix(&mut self, choice: &Choice) -> Box<Measure> {
        let outcomes = self.layout.outcomes(choice).enumerate();
        let size = |next: usize| {
            self.measures[next]
                .as_ref()
                .map_or(0, |measure| measure.len())
        };
        let largest = outcomes
            .clone()
            .max_by_key(|(_, (next, _))| size(*next))
            .filter(|(_, (next, _))| size(*next) > 0);
        let reused = largest.and_then(|(_, (next, chance))| {
            self.uses_left[next] -= 1;
            let mut measure = if self.uses_left[next] == 0 {
                self.measures[next].take()
            } else {
                self.measures[next].clone()
            }?;
            self.copies += if self.uses_left[next] == 0 {
                0
            } else {
                measure.len()
            };
            measure.shrink(chance);
            Some(measure)
        });
        let mut mixture =
            reused.unwrap_or_else(|| Box::new(Measure::new(std::iter::empty(), self.origin)));
        for (_, (next, chance)) in
            outcomes.filter(|outcome| Some(outcome.0) != largest.map(|largest| largest.0))
        {
            if let Some(measure) = &self.measures[next] {
                measure
                    .pairs()
                    .for_each(|(loss, own)| mixture.add(loss, own * chance));
                self.copies += measure.len();
            } else if let Some(loss) = self.layout.nodes[next].accept {
                mixture.add(loss, chance);
            }
            self.uses_left[next] -= 1;
            if self.uses_left[next] == 0 {
                self.measures[next] = None;
            }
        }
        mixture
    }
}

/// Fills `layout`, and shows `visit` the measure of each node that has an action.
/// Fails once it has made more copies than `most_copies` allows up to a node.
pub(crate) fn fill(
    layout: &Layout,
    most_copies: impl Fn(usize) -> usize,
    mut visit: impl FnMut(usize, &Measure) -> Result<(), Error>,
) -> Result<Filling, Error> {
    let mut uses_left = vec![0; layout.nodes.len()];
    layout
        .edges
        .iter()
        .for_each(|edge| uses_left[edge.0 as usize] += 1);
    let (least, most) = layout.loss_range();
    let mut measures = Measures {
        layout,
        measures: vec![None; layout.nodes.len()],
        uses_left,
        copies: 0,
        origin: most.min(0.0).max(least),
    };
    let (mut levels, mut switches) = (vec![0.0; layout.choices.len()], Vec::new());
    for (position, node) in layout.nodes.iter().enumerate() {
        let mut options = node.actions().map(|choice| {
            let mut measure = measures.mix(&layout.choices[choice]);
            levels[choice] = measure.fill(layout.choices[choice].cost);
            measure
        });
        let Some(mut measure) = options.next() else {
            continue;
        };
        if node.actions().len() > 1 || (node.accept.is_some() && measure.len() <= SMALL_MEASURE) {
            let mut best = measure.distribution()?;
            for other in options
                .map(|measure| measure.distribution())
                .chain(node.accept.map(Distribution::sure))
            {
                best = least_curve_noting_switches(&best, &other?, |offer| switches.push(offer))?;
            }
            measures.copies += best.atoms().len() * node.actions().len();
            *measure = Measure::new(best.pairs(), measures.origin);
        } else if let Some(loss) = node.accept {
            switches.extend(measure.allow_accept(loss));
        }
        if measures.copies > most_copies(position) {
            return Err(Error::TooLarge {
                what: "copies of surrogate values between shared states",
                limit: most_copies(position),
            });
        }
        if measures.uses_left[position] > 1 {
            measure.compact();
        }
        visit(position, &measure)?;
        measures.measures[position] = Some(measure);
    }
    let losses = match measures.measures.pop().flatten() {
        Some(measure) => measure.distribution()?,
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
