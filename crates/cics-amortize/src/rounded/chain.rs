//! Water filling in which states with nearly the same level share one.

use cics_core::{Chain, Commitment, Distribution, Error, Link, Objective, Process, Surrogate};

use super::{Curve, Games};
use crate::layout::Layout;
use crate::level::level_of;
use crate::limits::CHAIN_ERROR;

/// The paths whose worst level lies between the same two neighbouring offers.
#[derive(Clone, Default)]
struct Class {
    /// What is paid along them from the first such level on, times their chances.
    cost: f64,
    /// The chance of those that end below the lower offer, and that times their losses.
    sunk: (f64, f64),
    /// The loss and the chance of those that end between the offers.
    shallow: Vec<(f64, f64)>,
}

/// The chance of reaching a node, by the worst class on the way.
#[derive(Clone)]
struct Reach {
    /// The class of the first chance. Better ones count as this.
    floor: usize,
    chances: Vec<f64>,
}

impl Reach {
    fn add(&mut self, other: &Self, chance: f64) {
        let raised = self.floor.saturating_sub(other.floor);
        let (below, rest) = other.chances.split_at(raised.min(other.chances.len()));
        let offset = other.floor.saturating_sub(self.floor);
        let len = self.chances.len().max(offset + rest.len()).max(1);
        self.chances.resize(len, 0.0);
        self.chances[0] += chance * below.iter().sum::<f64>();
        let sums = self.chances[offset..].iter_mut();
        sums.zip(rest).for_each(|(sum, own)| *sum += chance * own);
    }
}

/// Like [`water_fill`](crate::water_fill), for chains in which many states are shared. It takes
/// O(transitions) for each of about a hundred offers, however the surrogates of the states grow.
///
/// States whose levels lie between two neighbouring offers get one level, at which their common
/// cost is filled over all that they lead to. So the index policy may take them in a slightly worse
/// order, but the surrogate is exactly what that policy pays.
///
/// ```
/// use cics_core::{Commitment, Objective};
///
/// # let mut quote = cics_core::MdpBuilder::new();
/// # quote.action("new", "ask", 1.0, [("low", 0.5), ("high", 0.5)]);
/// # quote.accept("low", 0.0).accept("high", 10.0);
/// # let quote = quote.build("new")?;
/// // `quote` costs 1 to ask for, and is then 0 or 10.
/// let chain = cics_amortize::rounded_fill(&quote, &Commitment::default(), Objective::Minimize)?;
/// assert_eq!(chain.surrogate().index(), 2.0);
/// # Ok::<(), cics_core::Error>(())
/// ```
///
/// # Errors
/// As [`water_fill`](crate::water_fill).
pub fn rounded_fill(
    process: &(impl Process + ?Sized),
    commitment: &Commitment,
    objective: Objective,
) -> Result<Chain, Error> {
    let layout = Layout::new(process, objective, |state| {
        Some(commitment.choice(process, state))
    })?;
    let mut games = Games::new(&layout);
    let curve = Curve::new(&mut games, CHAIN_ERROR);
    // Class c lies above edge c - 1 and up to edge c. Class 0 is that of a path without a step.
    let offers = curve.points.iter().map(|point| point.0);
    let edges: Vec<_> = [f64::MIN].into_iter().chain(offers).collect();
    let class_of = |loss: f64| edges.partition_point(|&edge| edge < loss);
    let (classes, mut atoms) = follow(&games, edges.len(), class_of);

    let mut levels = edges.clone();
    for (number, mut class) in classes.into_iter().enumerate().skip(1) {
        class.shallow.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (chance, moment) = class.sunk;
        let sunk = (chance > 0.0).then(|| (moment / chance, chance));
        let ends = sunk.into_iter().chain(class.shallow);
        let level = level_of(ends.clone(), class.cost).clamp(edges[number - 1], edges[number]);
        atoms.extend(ends.map(|(loss, chance)| (games.origin + loss.max(level), chance)));
        levels[number] = level;
    }
    let links = layout.nodes.iter().filter_map(|node| {
        let choice = node.actions().next()?;
        let level = games.origin + levels[class_of(games.levels[choice])];
        Some(Link::new(node.state, layout.choices[choice].action, level))
    });
    let surrogate = Surrogate::from_losses(objective, Distribution::from_weights(atoms)?);
    Ok(Chain::new(links.collect(), surrogate))
}

/// Follows the chain from its start. Returns the classes, and the loss and the chance of the paths
/// that end above the classes of all their levels.
fn follow(
    games: &Games<'_>,
    count: usize,
    class_of: impl Fn(f64) -> usize,
) -> (Vec<Class>, Vec<(f64, f64)>) {
    let layout = games.layout;
    let unreached = layout.nodes.iter().zip(&games.means).map(|(node, &mean)| {
        let level = node.actions().next().map(|choice| games.levels[choice]);
        Reach {
            floor: level.map_or_else(|| class_of(mean) - 1, &class_of),
            chances: Vec::new(),
        }
    });
    let mut reaches: Vec<_> = unreached.collect();
    reaches[layout.nodes.len() - 1].chances.push(1.0);
    let (mut classes, mut dry) = (vec![Class::default(); count], Vec::new());
    for (node, &mean) in layout.nodes.iter().zip(&games.means).rev() {
        let Some(reach) = reaches.pop() else { break };
        let paths = classes[reach.floor..].iter_mut().zip(&reach.chances);
        if let Some(choice) = node.actions().next().map(|own| &layout.choices[own]) {
            paths.for_each(|(class, chance)| class.cost += chance * choice.cost);
            for (next, chance) in layout.outcomes(choice) {
                reaches[next].add(&reach, chance);
            }
            continue;
        }
        for (height, (class, &chance)) in paths.enumerate().filter(|path| *path.1.1 > 0.0) {
            match height {
                0 => dry.extend(node.accept.map(|loss| (loss, chance))),
                1 => class.shallow.push((mean, chance)),
                _ => class.sunk = (class.sunk.0 + chance, class.sunk.1 + chance * mean),
            }
        }
    }
    (classes, dry)
}
