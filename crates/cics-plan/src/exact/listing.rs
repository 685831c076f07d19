//! The bound of a joint state under any constraint, with nothing sampled.
//!
//! Every price starts at its least. Only a member of the best selection needs a closer look: either
//! its price stays, and so does the selection, or it rises to its next value. So few of the joint
//! outcomes are ever told apart. The likeliest cases go first, and those that are left over count at
//! the loss of the case that they came from, which is no more than their own.

use std::collections::BTreeMap;

use cics_core::Atom;

use crate::joint::Evaluator;
use crate::limits::MOST_LISTED;

/// The outcomes in which each price is at least one of its values, or exactly that.
struct Case {
    chance: f64,
    least_loss: f64,
    /// For each alternative, the position of that value and whether it is exact.
    prices: Vec<(u32, bool)>,
}

/// `None` if the constraint gives an error.
pub(super) fn listed_bound(evaluator: &mut Evaluator<'_>, joint: &[u32]) -> Option<f64> {
    let space = evaluator.space;
    let atoms: Vec<&[Atom]> = joint
        .iter()
        .map(|&id| space.local(id).surrogate.losses().atoms())
        .collect();
    let whole = Case {
        chance: 1.0,
        least_loss: 0.0,
        prices: vec![(0, false); joint.len()],
    };
    // Chances are positive, so their bits are in order.
    let (mut open, mut made) = (BTreeMap::from([((0, 0), whole)]), 0_usize);
    // Summing differences from the least loss keeps the digits under a large offset.
    let (mut least, mut excess) = (None, 0.0);
    for _ in 0..MOST_LISTED {
        let Some((_, mut case)) = open.pop_last() else {
            break;
        };
        let pairs = case.prices.iter().zip(&atoms);
        let (loss, members) = evaluator.select_at(
            joint,
            pairs
                .map(|(own, atoms)| atoms[own.0 as usize].value)
                .collect(),
        )?;
        for member in members {
            let (position, is_exact) = case.prices[member];
            let rest = &atoms[member][position as usize..];
            if rest.len() > 1 && !is_exact {
                let later: f64 = rest[1..].iter().map(|atom| atom.chance).sum();
                let (mut prices, all) = (case.prices.clone(), later + rest[0].chance);
                (prices[member].0, made) = (position + 1, made + 1);
                let chance = case.chance * (later / all);
                open.insert(
                    (chance.to_bits(), made),
                    Case {
                        chance,
                        least_loss: loss,
                        prices,
                    },
                );
                (case.chance, case.prices[member].1) = (case.chance * (rest[0].chance / all), true);
            }
        }
        excess += case.chance * (loss - *least.get_or_insert(loss));
    }
    evaluator.work += (100 + 2 * joint.len()) * made;
    let least = least?;
    let left = open
        .values()
        .map(|case| case.chance * (case.least_loss - least));
    Some(least + excess + left.sum::<f64>())
}
