//! The commitments among which one alternative is tuned.

use std::sync::Arc;

use cics_core::{Chain, Error, Lottery, Surrogate};
use cics_problems::Model;

pub(super) struct Candidate {
    lottery: Lottery<Chain>,
    /// The lottery's surrogate, if it has several members.
    mixed: Option<Surrogate>,
}

/// Copies of an alternative share one list. An alternative without choices has none.
type Shared = Option<Arc<[Candidate]>>;

impl Candidate {
    fn new(lottery: Lottery<Chain>) -> Self {
        Self {
            mixed: (lottery.members().len() > 1).then(|| lottery.surrogate().into_owned()),
            lottery,
        }
    }

    /// The ex ante start of a model that should be selected with this `chance`, and then, if
    /// `full`, its other candidates.
    pub(super) fn list(
        model: &Model,
        optimal: &Surrogate,
        chance: f64,
        full: bool,
    ) -> Result<Shared, Error> {
        if !model.has_choices() {
            return Ok(None);
        }
        let replies = replies_around(model, optimal, chance)?;
        if !full {
            return Ok(Some([Self::new(replies.flatten())].into()));
        }
        let members: Vec<_> = replies.members().iter().map(|own| own.1.clone()).collect();
        let mut items = vec![Self::new(replies.flatten())];
        for lottery in members
            .into_iter()
            .chain(model.candidates(optimal.objective())?)
        {
            if items[1..].iter().all(|item| item.lottery != lottery) {
                items.push(Self::new(lottery));
            }
        }
        Ok(Some(items.into()))
    }
}

/// Pick 0 is the paper's commitment, pick 1 the ex ante start, and the rest are candidates.
pub(super) struct Candidates<'a> {
    pub(super) alternative: usize,
    paper: &'a Surrogate,
    items: Shared,
}

impl<'a> Candidates<'a> {
    pub(super) const PAPER: usize = 0;
    const FIRST_CANDIDATE: usize = 2;

    pub(super) fn new(alternative: usize, paper: &'a Surrogate, items: Shared) -> Self {
        Self {
            alternative,
            paper,
            items,
        }
    }

    fn items(&self) -> &[Candidate] {
        self.items.as_deref().unwrap_or_default()
    }

    pub(super) fn has_choices(&self) -> bool {
        self.items.is_some()
    }

    /// Whether the two belong to copies of one alternative.
    pub(super) fn is_shared_with(&self, other: &Self) -> bool {
        self.has_choices() && std::ptr::eq(self.items(), other.items())
    }

    pub(super) fn ex_ante(&self) -> usize {
        usize::from(self.has_choices())
    }

    pub(super) fn is_start(&self, pick: usize) -> bool {
        pick < Self::FIRST_CANDIDATE
    }

    pub(super) fn candidates(&self) -> std::ops::RangeInclusive<usize> {
        Self::FIRST_CANDIDATE..=self.items().len()
    }

    pub(super) fn surrogate(&self, pick: usize) -> &Surrogate {
        let Some(item) = self.items().get(pick.wrapping_sub(1)) else {
            return self.paper;
        };
        item.mixed
            .as_ref()
            .unwrap_or_else(|| item.lottery.members()[0].1.surrogate())
    }

    fn least(&self, measure: impl Fn(&Surrogate) -> f64) -> usize {
        let least = self
            .candidates()
            .min_by(|&a, &b| measure(self.surrogate(a)).total_cmp(&measure(self.surrogate(b))));
        least.unwrap_or_else(|| self.ex_ante())
    }

    pub(super) fn best_index(&self) -> usize {
        self.least(|surrogate| surrogate.losses().min())
    }

    pub(super) fn best_mean(&self) -> usize {
        self.least(|surrogate| surrogate.losses().mean())
    }

    pub(super) fn change(&self, pick: usize) -> Option<(usize, Lottery<Chain>)> {
        Some((
            self.alternative,
            self.items().get(pick.checked_sub(1)?)?.lottery.clone(),
        ))
    }
}

/// The best replies to offers just either side of the surrogate's `chance` quantile, mixed so that
/// the mixture's best `chance` of probability is worth as much as the surrogate's.
///
/// A reply that is optimal inside a straight piece of the curve is optimal on all of it, so
/// midpoints will do.
fn replies_around(
    model: &Model,
    optimal: &Surrogate,
    chance: f64,
) -> Result<Lottery<Lottery<Chain>>, Error> {
    let (objective, atoms) = (optimal.objective(), optimal.losses().atoms());
    let reply_after = |atom: usize| {
        let offer = atoms
            .get(atom + 1)
            .map_or(f64::INFINITY, |next| atoms[atom].value.midpoint(next.value));
        model.best_reply(objective, objective.signed(offer))
    };
    let at = atoms
        .partition_point(|atom| atom.cumulative < chance)
        .min(atoms.len() - 1);
    let after = reply_after(at)?;
    let Some(before) = at
        .checked_sub(1)
        .map(reply_after)
        .transpose()?
        .filter(|before| *before != after)
    else {
        return Ok(Lottery::sure(after));
    };
    let share = ((chance - atoms[at - 1].cumulative) / atoms[at].chance).clamp(0.0, 1.0);
    Lottery::new([(1.0 - share, before), (share, after)])
}
