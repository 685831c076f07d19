//! Large inputs whose shapes defeat naive algorithms.

use cics_core::{Distribution, Mdp, MdpBuilder};

use crate::Dice;

/// A chain of `depth` steps, each of which may exit to a terminal of its own: 2 · `depth` + 1
/// states.
///
/// With `early_accept`, every state can also be accepted.
pub fn deep_chain(depth: usize, early_accept: bool) -> Mdp {
    let (mut builder, mut dice) = (MdpBuilder::new(), Dice::new(1));
    let exit = 1.0 / depth as f64;
    for step in 0..depth {
        let (here, out) = (format!("s{step}"), format!("x{step}"));
        builder.action(
            &here,
            "go",
            exit,
            [(&format!("s{}", step + 1), 1.0 - exit), (&out, exit)],
        );
        builder.accept(out, 50.0 * dice.skewed(0.5));
        if early_accept {
            builder.accept(here, 60.0 - 10.0 * (1.0 - step as f64 * exit));
        }
    }
    builder.accept(format!("s{depth}"), 70.0);
    builder.build("s0").unwrap()
}

/// A balanced binary tree with `leaves` terminals: 2 · `leaves` - 1 states.
pub fn tree(leaves: usize) -> Mdp {
    let (mut builder, mut dice) = (MdpBuilder::new(), Dice::new(1));
    for node in 1..leaves {
        let children = [2 * node, 2 * node + 1].map(|child| (child.to_string(), 0.5));
        builder.action(node.to_string(), "go", dice.decimal(0.01..0.1), children);
    }
    for leaf in leaves..2 * leaves {
        builder.accept(leaf.to_string(), 50.0 * dice.skewed(0.5));
    }
    builder.build("1").unwrap()
}

/// `tosses` fair coins, each costing `cost`, whose value is the number of heads: 2^`tosses` paths.
pub fn lattice(tosses: usize, cost: f64) -> Mdp {
    let mut builder = MdpBuilder::new();
    for tossed in 0..tosses {
        for heads in 0..=tossed {
            let next = [heads, heads + 1].map(|heads| (format!("{heads}/{}", tossed + 1), 0.5));
            builder.action(format!("{heads}/{tossed}"), "toss", cost, next);
        }
    }
    for heads in 0..=tosses {
        builder.accept(format!("{heads}/{tosses}"), heads as f64);
    }
    builder.build("0/0").unwrap()
}

/// A distribution on `points` values.
pub fn wide_distribution(points: usize) -> Distribution {
    let mut dice = Dice::new(1);
    Distribution::from_weights((0..points).map(|_| (50.0 * dice.skewed(0.5), dice.skewed(0.5))))
        .unwrap()
}

/// Losses on `points` values, and a spread of them that dominates.
pub fn dominated_pair(points: usize) -> (Distribution, Distribution) {
    let worse = wide_distribution(points);
    let better = worse.map(|loss| 2.0 * loss).unwrap();
    let shift = better.mean() - worse.mean();
    (worse, better.map(|loss| loss - shift - 0.01).unwrap())
}
