use cics_amortize::local_factor;
use cics_core::{Chain, Error, Lottery, Objective, Surrogate};
use rayon::prelude::*;

use crate::{Instance, Marking, Model, Semilocal};

/// The β of Theorem 7.1. No other gives a better α - β.
const BETA: f64 = 0.1;

/// The paper's commitments for a whole instance, and the factor that they prove.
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
}

struct Own {
    factor: Option<f64>,
    hedge: Option<Semilocal>,
}

fn commit(
    model: &Model,
    objective: Objective,
    on_matroid: bool,
) -> Result<(Surrogate, (Lottery<Chain>, Own)), Error> {
    if !model.has_choices() {
        let chain = match model {
            Model::Pandora(inner) => inner.chain(objective)?,
            _ => cics_amortize::water_fill(model, &Default::default(), objective)?,
        };
        return Ok((
            chain.surrogate().clone(),
            (
                Lottery::sure(chain),
                Own {
                    factor: Some(1.0),
                    hedge: None,
                },
            ),
        ));
    }
    let optimal = model.surrogate(objective)?;
    if let Model::OptionalInspection(inner) = model
        && objective == Objective::Maximize
        && on_matroid
        && let Some(rule) = inner
            .semilocal_rule(BETA)
            .filter(|rule| rule.grab_chance > 0.0 && rule.grab_chance < 1.0)
    {
        let lottery = Lottery::new(
            [rule.grab_chance, 1.0 - rule.grab_chance]
                .into_iter()
                .zip(inner.chains(objective)?),
        )?;
        return Ok((
            optimal,
            (
                lottery,
                Own {
                    factor: Some(rule.alpha),
                    hedge: Some(rule),
                },
            ),
        ));
    }
    let lottery = model.published_rule(&optimal)?;
    let factor = local_factor(&lottery.surrogate(), &optimal);
    Ok((
        optimal,
        (
            lottery,
            Own {
                factor,
                hedge: None,
            },
        ),
    ))
}

impl Published {
    /// Applies [`Model::published_rule`] to each alternative, or Lemma 7.6 to optional inspection
    /// on a matroid.
    ///
    /// # Errors
    /// The number of an alternative that passes a size limit, with the cause.
    pub fn new(instance: &Instance) -> Result<Self, (usize, Error)> {
        let (models, constraint, objective) = (
            instance.models(),
            instance.constraint(),
            instance.objective(),
        );
        let each = models.par_iter().enumerate().with_min_len(8);
        let each: Vec<_> = each
            .map(|(i, model)| {
                commit(model, objective, constraint.is_matroid()).map_err(|cause| (i, cause))
            })
            .collect();

        let mut found = Self {
            surrogates: Vec::with_capacity(models.len()),
            lotteries: Vec::with_capacity(models.len()),
            marking: None,
            guarantee: None,
        };
        let (mut factor, mut hedged, mut negative) = (Some(1.0), Vec::new(), false);
        for (alternative, result) in each.into_iter().enumerate() {
            let (optimal, (lottery, own)) = result?;
            factor = factor.zip(own.factor).map(|(a, b)| objective.worse(a, b));
            negative |= objective == Objective::Minimize && optimal.index() < 0.0;
            hedged.extend(own.hedge.map(|rule| {
                (
                    alternative,
                    lottery.members()[0].1.surrogate().index(),
                    rule.grab_chance,
                )
            }));
            found.surrogates.push(optimal);
            found.lotteries.push(lottery);
        }
        if !hedged.is_empty() {
            factor = factor.map(|alpha| alpha - BETA);
            found.marking = Some(Marking::new(constraint.selector(), models.len(), hedged));
        }
        // With negative costs a ratio means nothing, unless the policy is simply optimal.
        let proven = |factor: &f64| {
            *factor > 0.0 && (!negative || (*factor == 1.0 && constraint.is_matroid()))
        };
        found.guarantee = factor
            .map(|factor| factor * constraint.frugal_factor())
            .filter(proven);
        Ok(found)
    }
}
