//! The policy that takes over where the search has not looked, whose value bounds the optimum from
//! the other side.

use cics_amortize::filled;
use cics_core::{Distribution, Error};

use crate::committed::Committed;
use crate::joint::{Appraiser, Decision, Space};

/// The tuned commitments, extended to every spot: its probe, unless it is accepted, and its
/// surrogate as losses.
pub(super) struct Fallback(Vec<(Option<u32>, Distribution)>);

impl Fallback {
    pub(super) fn new(space: &Space, tuned: &Committed) -> Result<Self, Error> {
        let mut own = vec![(None, Distribution::sure(0.0)?); space.spots.len()];
        for &id in &space.bottom_up {
            let spot = space.spot(id);
            let probes = || (0_u32..).zip(&spot.probes);
            let link = tuned.lotteries[spot.element].members()[0]
                .1
                .link(spot.state);
            let tuned =
                link.and_then(|link| probes().find(|(_, probe)| probe.action == link.action));
            let forced = || {
                probes()
                    .filter(|_| spot.accept.is_none())
                    .min_by(|a, b| a.1.level.total_cmp(&b.1.level))
            };
            own[id as usize] = match tuned.or_else(forced) {
                Some((position, probe)) => {
                    let after = Distribution::mixture(
                        probe
                            .outcomes
                            .iter()
                            .map(|&(next, chance)| (chance, &own[next as usize].1)),
                    )?;
                    (Some(position), filled(&after, probe.cost)?)
                }
                None => (None, Distribution::sure(spot.accept.unwrap_or_default())?),
            };
        }
        Ok(Self(own))
    }

    fn losses(&self, id: u32) -> &Distribution {
        &self.0[id as usize].1
    }

    /// Under a laminar matroid this is the index policy. Otherwise it runs the selection that is
    /// best on average.
    pub(super) fn decide(&self, appraiser: &mut Appraiser<'_>, joint: &[u32]) -> Decision {
        let price = if appraiser.is_laminar() {
            Distribution::min
        } else {
            Distribution::mean
        };
        let selected = appraiser
            .select(joint, |id| price(self.losses(id)))
            .unwrap_or_default()
            .1;
        let probe = |id: u32| Some(Decision::Probe(id, self.0[id as usize].0?));
        selected
            .into_iter()
            .find_map(|position| probe(joint[position]))
            .unwrap_or(Decision::Stop)
    }

    /// An expected loss that [`decide`](Self::decide) does not exceed.
    pub(super) fn loss(
        &self,
        appraiser: &mut Appraiser<'_>,
        joint: &[u32],
        horizon: f64,
    ) -> Option<f64> {
        if appraiser.is_laminar() {
            appraiser.laminar_loss(joint, horizon, |id| self.losses(id))
        } else {
            Some(appraiser.select(joint, |id| self.losses(id).mean())?.0)
        }
    }
}
