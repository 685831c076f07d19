//! The lottery with the best local factor, by cutting planes.
//!
//! What the best q of a mixture adds up to is max over u of q·u - E\[(u - W)+\], which is linear in
//! the mixture's weights for each (q, u). So the best weights solve a matrix game whose rows are
//! found one at a time.

use cics_core::{Chain, Distribution, Error, Lottery, Surrogate, tolerance};
use microlp::{ComparisonOp, OptimizationDirection, Problem};

use crate::factor::{best_shares, counted, joint_range};
use crate::limits::MOST_ROWS;
use crate::{dominates, local_factor};

/// The simplex solver needs coefficients of moderate size. A candidate this much worse gets no
/// weight anyway.
const LARGEST_PAYOFF: f64 = 1e6;

/// The lottery over `candidates` with the best [`local_factor`] against the MDP's surrogate
/// `optimal`.
///
/// Where no candidate has a factor, it is the lottery whose curve has the least greatest distance
/// from the optimal.
///
/// ```
/// use cics_amortize::{Curves, best_lottery, local_factor, water_fill};
/// use cics_core::{MdpBuilder, Objective::Minimize};
///
/// let mut site = MdpBuilder::new();
/// site.accept("new", 5.0).action("new", "survey", 1.0, [("low", 0.5), ("high", 0.5)]);
/// site.accept("low", 0.0).accept("high", 10.0);
/// let site = site.build("new")?;
/// let curves = Curves::new(&site, Minimize)?;
/// let chains = curves.candidates(8).into_iter().map(|own| water_fill(&site, &own, Minimize));
///
/// // Always surveying has the factor 1.2, and never surveying 2.5. A coin does better than both.
/// let lottery = best_lottery(chains.collect::<Result<_, _>>()?, curves.surrogate())?;
/// assert!(local_factor(&lottery.surrogate(), curves.surrogate()).is_some_and(|own| own < 1.19));
/// # Ok::<(), cics_core::Error>(())
/// ```
///
/// # Errors
/// If there is no candidate, or one was computed for another objective than `optimal`.
pub fn best_lottery(
    mut candidates: Vec<Chain>,
    optimal: &Surrogate,
) -> Result<Lottery<Chain>, Error> {
    if candidates
        .iter()
        .any(|chain| chain.surrogate().objective() != optimal.objective())
    {
        return Err(Error::MixedObjectives);
    }
    let has_factor = |chain: &Chain| local_factor(chain.surrogate(), optimal).is_some();
    let relative = candidates.len() > 1 && candidates.iter().any(has_factor);
    if relative {
        // A mixture has no factor if one of its members has none.
        candidates.retain(has_factor);
    }
    drop_dominated(&mut candidates);
    if candidates.len() <= 1 {
        return Lottery::new(candidates.into_iter().map(|chain| (1.0, chain)));
    }
    let range = joint_range(candidates.iter().map(Chain::surrogate).chain([optimal]));
    let game = Game {
        stake: (range / optimal.losses().expect(f64::abs)).min(1.0),
        candidates: &candidates,
        optimal,
        relative,
    };
    let mut weights = vec![0.0; candidates.len()];
    weights[0] = 1.0;
    let (mut best, mut rows) = ((f64::INFINITY, weights.clone()), Vec::new());
    while rows.len() < MOST_ROWS {
        let (excess, row) = game.worst_row(&weights)?;
        let known = worst_payoff(&rows, &weights);
        if excess < best.0 {
            best = (excess, weights);
        }
        if excess <= known + tolerance::AGREEMENT {
            break;
        }
        rows.push(row);
        let Some(next) = solve_game(&rows) else { break };
        weights = next;
    }
    Lottery::new(best.1.into_iter().zip(candidates))
}

/// A candidate whose curve is nowhere better than another's adds nothing to any mixture.
fn drop_dominated(candidates: &mut Vec<Chain>) {
    for position in (0..candidates.len()).rev() {
        let own = candidates[position].surrogate().losses();
        let beats = |other: &Distribution| {
            other.min() <= own.min() && other.mean() <= own.mean() && dominates(other, own)
        };
        if candidates
            .iter()
            .enumerate()
            .any(|(other, chain)| other != position && beats(chain.surrogate().losses()))
        {
            candidates.remove(position);
        }
    }
}

struct Game<'a> {
    candidates: &'a [Chain],
    optimal: &'a Surrogate,
    relative: bool,
    /// The share of the losses' size that a choice can change. Payoffs are divided by it, so that
    /// they stay visible beside a large offset.
    stake: f64,
}

impl Game<'_> {
    /// How far the mixture is from optimal where it is worst, and each candidate's linear part in
    /// that.
    fn worst_row(&self, weights: &[f64]) -> Result<(f64, Vec<f64>), Error> {
        let members = self
            .candidates
            .iter()
            .map(|chain| chain.surrogate().losses());
        let mixture = Distribution::mixture(weights.iter().copied().zip(members.clone()))?;
        let spread = self.optimal.losses().expect(f64::abs);
        let shares = best_shares(&mixture, self.optimal).map(|share| {
            let unit = if self.relative {
                share.optimal.abs()
            } else {
                spread.max(f64::MIN_POSITIVE)
            };
            let unit = unit * self.stake;
            ((share.committed - share.optimal) / unit, unit, share)
        });
        let Some((excess, unit, share)) = shares
            .filter(|share| share.1 > 0.0)
            .max_by(|a, b| a.0.total_cmp(&b.0))
        else {
            return Ok((0.0, vec![0.0; weights.len()]));
        };
        let objective = self.optimal.objective();
        let cut = counted(objective, mixture.quantile(share.chance));
        let row = members.map(|losses| {
            let sum = share.chance * cut
                - losses.expect(|loss| (cut - counted(objective, loss)).max(0.0));
            ((sum - share.optimal) / unit).clamp(-LARGEST_PAYOFF, LARGEST_PAYOFF)
        });
        Ok((excess, row.collect()))
    }
}

fn worst_payoff(rows: &[Vec<f64>], weights: &[f64]) -> f64 {
    rows.iter()
        .map(|row| {
            row.iter()
                .zip(weights)
                .map(|(payoff, weight)| payoff * weight)
                .sum()
        })
        .fold(0.0, f64::max)
}

/// The weights with the least worst payoff.
fn solve_game(rows: &[Vec<f64>]) -> Option<Vec<f64>> {
    let columns = rows.first()?.len();
    if columns == 2 {
        // Rows are lines in one weight, so the best is at an end or where two cross. Most boxes
        // come this way.
        let crossing = |a: &[f64], b: &[f64]| (b[1] - a[1]) / (a[0] - a[1] - b[0] + b[1]);
        let crossings = rows
            .iter()
            .enumerate()
            .flat_map(|(i, a)| rows[..i].iter().map(move |b| crossing(a, b)));
        let points = crossings
            .filter(|weight| (0.0..=1.0).contains(weight))
            .chain([0.0, 1.0])
            .map(|w| [w, 1.0 - w]);
        return points
            .min_by(|a, b| worst_payoff(rows, a).total_cmp(&worst_payoff(rows, b)))
            .map(Vec::from);
    }
    let mut program = Problem::new(OptimizationDirection::Minimize);
    let worst = program.add_var(1.0, (0.0, f64::INFINITY));
    let weights: Vec<_> = (0..columns)
        .map(|_| program.add_var(0.0, (0.0, 1.0)))
        .collect();
    program.add_constraint(
        weights.iter().map(|&weight| (weight, 1.0)),
        ComparisonOp::Eq,
        1.0,
    );
    for row in rows {
        let terms = weights.iter().copied().zip(row.iter().copied());
        program.add_constraint(
            [(worst, -1.0)].into_iter().chain(terms),
            ComparisonOp::Le,
            0.0,
        );
    }
    // The caller measures whatever comes back, so a poor answer from the solver costs quality and
    // never truth.
    let solution = program.solve().ok()?.into_solution().ok()?;
    let kept = weights
        .iter()
        .map(|&weight| solution.var_value(weight))
        .map(|w| if w > tolerance::AGREEMENT { w } else { 0.0 });
    let total: f64 = kept.clone().sum();
    (total > 0.0).then(|| kept.map(|weight| weight / total).collect())
}
