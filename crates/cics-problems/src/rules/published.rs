use cics_amortize::{dominates, local_factor};
use cics_core::{Chain, Commitment, Distribution, Error, Lottery, Objective, Surrogate};
use cics_matroid::{Constraint, Independence};
use rayon::prelude::*;

use crate::limits::{FEWEST_THOROUGH_SCALES, MOST_THOROUGH_SCALES};
use crate::{AlternativeError, Instance, Marking, Model};

/// The β of Theorem 7.1. No other gives a better α - β.
const BETA: f64 = 0.1;

/// The paper's commitments for a whole instance, and the factor that they prove.
///
/// ```
/// use cics_problems::{Example, Instance, Published};
///
/// let instance = Instance::from_json(Example::find("suppliers").ok_or("no example")?.json)?;
/// let published = Published::of(&instance)?;
/// assert!(published.guarantee.is_some_and(|factor| factor <= 2_f64.sqrt()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Published {
    /// Each alternative's optimal surrogate.
    pub surrogates: Vec<Surrogate>,
    /// Each alternative's commitment.
    pub lotteries: Vec<Lottery<Chain>>,
    /// Algorithm 3's coins, if it hedges any box.
    pub marking: Option<Marking>,
    /// The worst local factor times the frugal factor (Theorems 4.1 and E.5, Corollary F.3), or the
    /// least α less β under Algorithm 3 (Theorem 7.3). `None` where nothing is proven.
    pub guarantee: Option<f64>,
    /// The same without the weighing scales that chose between only two commitments. It is not
    /// proven, but holds if the policy's value is within it of the bound.
    pub likely_factor: Option<f64>,
}

/// What the rules make of one alternative.
#[derive(Clone)]
struct Ruling {
    optimal: Surrogate,
    lottery: Lottery<Chain>,
    factor: Option<f64>,
    /// The chance to grab, if Algorithm 3 tosses its coin.
    grab_chance: Option<f64>,
    /// Whether a selection may have to bear a value below 0, against which a ratio means nothing.
    bears_negative: bool,
    is_quick: bool,
}

/// The index from which a weighing scale is worth the search for its best lottery, when maximizing.
fn least_thorough_index(models: &[Model], constraint: &Constraint) -> f64 {
    let index = |model: &Model| {
        if let Model::WeighingScale(scale) = model {
            Some(scale.upper_level().max(scale.value().mean()))
        } else {
            None
        }
    };
    let distinct = models
        .par_iter()
        .enumerate()
        .filter(|(position, model)| *position == 0 || models[position - 1] != **model);
    let mut indices: Vec<_> = distinct.filter_map(|(_, model)| index(model)).collect();
    if indices.len() <= MOST_THOROUGH_SCALES {
        return f64::NEG_INFINITY;
    }
    let rank = constraint
        .as_laminar()
        .map_or(models.len(), Independence::rank);
    let thorough = (2 * rank).clamp(FEWEST_THOROUGH_SCALES, MOST_THOROUGH_SCALES);
    *indices
        .select_nth_unstable_by(thorough, |a, b| b.total_cmp(a))
        .1
}

/// Accepts as soon as it can. Its best value stands in for a surrogate that is not yet known.
fn hasty_rule(
    model: &Model,
    objective: Objective,
    optimal: Option<Surrogate>,
) -> Result<Ruling, Error> {
    let (least, most) = model.value_range();
    let best_case = Distribution::sure(objective.signed(least).min(objective.signed(most)))?;
    Ok(Ruling {
        optimal: optimal.unwrap_or_else(|| Surrogate::from_losses(objective, best_case)),
        lottery: Lottery::sure(model.chain(&Commitment::default(), objective)?),
        factor: None,
        grab_chance: None,
        bears_negative: false,
        is_quick: false,
    })
}

fn rule(
    model: &Model,
    constraint: &Constraint,
    thorough_above: f64,
    must_hurry: &(dyn Fn() -> bool + Sync),
) -> Result<Ruling, Error> {
    let objective = constraint.objective();
    let may_decline = objective == Objective::Maximize && !constraint.exactly();
    let is_negative = |surrogate: &Surrogate| {
        let losses = surrogate.losses();
        !may_decline
            && objective
                .signed(losses.min())
                .min(objective.signed(losses.max()))
                < 0.0
    };
    if let Some(chain) = model.only_chain(objective)? {
        let (optimal, lottery) = (chain.surrogate().clone(), Lottery::sure(chain));
        return Ok(Ruling {
            bears_negative: is_negative(&optimal),
            optimal,
            lottery,
            factor: Some(1.0),
            grab_chance: None,
            is_quick: false,
        });
    }
    // A box takes next to no time.
    let is_hasty = || model.as_box().is_none() && must_hurry();
    if is_hasty() {
        return hasty_rule(model, objective, None);
    }
    let optimal = model.surrogate(objective)?;
    if is_hasty() {
        return hasty_rule(model, objective, Some(optimal));
    }
    if let Model::OptionalInspection(inner) = model
        && may_decline
        && constraint.is_matroid()
        && let Some(rule) = inner
            .semilocal_rule(BETA)
            .filter(|rule| rule.grab_chance > 0.0 && rule.grab_chance < 1.0)
    {
        let lottery = Lottery::new(
            [rule.grab_chance, 1.0 - rule.grab_chance]
                .into_iter()
                .zip(inner.grab_and_open(objective)?),
        )?;
        return Ok(Ruling {
            optimal,
            lottery,
            factor: Some(rule.alpha),
            grab_chance: Some(rule.grab_chance),
            bears_negative: false,
            is_quick: false,
        });
    }
    let (lottery, is_quick) = match model {
        Model::WeighingScale(scale) if optimal.index() <= thorough_above => {
            (scale.quick_lottery(&optimal)?, true)
        }
        other => (other.published_rule(&optimal)?, false),
    };
    let committed = lottery.surrogate();
    let bears_negative = is_negative(&optimal) || is_negative(&committed);
    let factor = match bears_negative {
        true => dominates(committed.losses(), optimal.losses()).then_some(1.0),
        false => local_factor(&committed, &optimal),
    };
    Ok(Ruling {
        optimal,
        lottery,
        factor,
        grab_chance: None,
        bears_negative,
        is_quick,
    })
}

impl Published {
    /// Applies [`Model::published_rule`] to each alternative, or Lemma 7.6 to optional inspection
    /// on a matroid. Equal alternatives in a row share the work.
    ///
    /// When maximizing over more than 2,000 weighing scales, all but those of best index choose
    /// between only two commitments. The guarantee is that of the lotteries as they are.
    ///
    /// # Errors
    /// If an alternative passes a size limit.
    pub fn of(instance: &Instance) -> Result<Self, AlternativeError> {
        Self::until(instance, &|| false)
    }

    /// The same, but once it `must_hurry` the remaining MDPs are accepted as soon as they can be, and
    /// their best values stand in for their surrogates. A bound from those is loose but valid.
    ///
    /// # Errors
    /// As [`of`](Self::of).
    pub fn until(
        instance: &Instance,
        must_hurry: &(dyn Fn() -> bool + Sync),
    ) -> Result<Self, AlternativeError> {
        let (models, constraint, objective) = (
            instance.models(),
            instance.constraint(),
            instance.objective(),
        );
        cics_core::ensure_threads();
        let thorough_above = if objective == Objective::Maximize {
            least_thorough_index(models, constraint)
        } else {
            f64::NEG_INFINITY
        };
        let is_new =
            |alternative: usize| alternative == 0 || models[alternative - 1] != models[alternative];
        let each = (0..models.len())
            .into_par_iter()
            .with_min_len(1 + models.len() / 4096);
        let each: Vec<_> = each
            .map(|alternative| {
                is_new(alternative)
                    .then(|| rule(&models[alternative], constraint, thorough_above, must_hurry))
            })
            .collect();

        let (mut surrogates, mut lotteries) = (
            Vec::with_capacity(models.len()),
            Vec::with_capacity(models.len()),
        );
        let (mut factors, mut hedged, mut negative, mut grab_chance) =
            ([Some(1.0); 2], Vec::new(), false, None);
        for (alternative, own) in each.into_iter().enumerate() {
            let name = || instance.names()[alternative].clone();
            if let Some(own) = own.transpose().map_err(|cause| AlternativeError {
                alternative,
                name: name(),
                cause,
            })? {
                for factor in &mut factors[..2 - usize::from(own.is_quick)] {
                    *factor = factor.zip(own.factor).map(|(a, b)| objective.worse(a, b));
                }
                (negative, grab_chance) = (negative || own.bears_negative, own.grab_chance);
                surrogates.push(own.optimal);
                lotteries.push(own.lottery);
            } else {
                surrogates.extend_from_within(alternative - 1..);
                lotteries.extend_from_within(alternative - 1..);
            }
            let mean = || lotteries[alternative].members()[0].1.surrogate().index();
            hedged.extend(grab_chance.map(|chance| (alternative, mean(), chance)));
        }
        let marking =
            (!hedged.is_empty()).then(|| Marking::new(constraint.selector(), models.len(), hedged));
        let beta = if marking.is_some() { BETA } else { 0.0 };
        // With negative values a ratio means nothing, unless the policy is simply optimal.
        let proven = |factor: &f64| {
            factor.is_normal()
                && *factor > 0.0
                && (!negative || (*factor == 1.0 && constraint.is_matroid()))
        };
        let [guarantee, likely_factor] = factors.map(|factor| {
            factor
                .map(|alpha| (alpha - beta) * constraint.frugal_factor())
                .filter(proven)
        });
        Ok(Self {
            surrogates,
            lotteries,
            marking,
            guarantee,
            likely_factor,
        })
    }

    /// The same as [`of`](Self::of).
    ///
    /// # Errors
    /// The number of an alternative that passes a size limit, with the cause.
    pub fn new(instance: &Instance) -> Result<Self, (usize, Error)> {
        Self::of(instance).map_err(|error| (error.alternative, error.cause))
    }
}
