//! The policy that takes over where the search has not looked, whose value bounds the optimum from
//! the other side.

use cics_amortize::filled;
use cics_core::{Distribution, Error};

use crate::Planner;
use crate::committed::Committed;
use crate::joint::{Decision, Evaluator, Space};

/// The tuned commitments, extended to every local state: its inspection, unless it is accepted, and
/// its surrogate as losses.
pub(super) struct Fallback(Vec<(Option<u32>, Distribution)>);

impl Fallback {
    /// `None` if the work must end.
    pub(super) fn new(
        space: &Space,
        tuned: &Committed,
        planner: &Planner,
    ) -> Result<Option<Self>, Error> {
        let mut own = vec![(None, Distribution::sure(0.0)?); space.locals.len()];
        for &id in &space.bottom_up {
            if id % 256 == 255 && planner.must_end() {
                return Ok(None);
            }
            let local = space.local(id);
            let inspections = || (0_u32..).zip(&local.inspections);
            let link = tuned.lotteries[local.element].members()[0]
                .1
                .link(local.state);
            let tuned = link.and_then(|link| {
                inspections().find(|(_, inspection)| inspection.action == link.action)
            });
            let forced = || {
                inspections()
                    .filter(|_| local.accept.is_none())
                    .min_by(|a, b| a.1.level.total_cmp(&b.1.level))
            };
            own[id as usize] = match tuned.or_else(forced) {
                Some((position, inspection)) => {
                    let after = Distribution::mixture(
                        inspection
                            .outcomes
                            .iter()
                            .map(|&(next, chance)| (chance, &own[next as usize].1)),
                    )?;
                    (Some(position), filled(&after, inspection.cost)?)
                }
                None => (None, Distribution::sure(local.accept.unwrap_or_default())?),
            };
        }
        Ok(Some(Self(own)))
    }

    fn losses(&self, id: u32) -> &Distribution {
        &self.0[id as usize].1
    }

    /// Under a laminar matroid this is the index policy. Otherwise it runs the selection that is
    /// best on average.
    pub(super) fn decide(&self, evaluator: &mut Evaluator<'_>, joint: &[u32]) -> Decision {
        let price = if evaluator.is_laminar() {
            Distribution::min
        } else {
            Distribution::mean
        };
        let selected = evaluator
            .select(joint, |id| price(self.losses(id)))
            .unwrap_or_default()
            .1;
        let inspection = |id: u32| Some(Decision::Inspect(id, self.0[id as usize].0?));
        selected
            .into_iter()
            .find_map(|position| inspection(joint[position]))
            .unwrap_or(Decision::Stop)
    }

    /// An expected loss that [`decide`](Self::decide) does not exceed.
    pub(super) fn loss(
        &self,
        evaluator: &mut Evaluator<'_>,
        joint: &[u32],
        horizon: f64,
    ) -> Option<f64> {
        if evaluator.is_laminar() {
            evaluator.laminar_loss(joint, horizon, |id| self.losses(id))
        } else {
            Some(evaluator.select(joint, |id| self.losses(id).mean())?.0)
        }
    }
}
