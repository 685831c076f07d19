//! The policy that takes the step with the least cost plus expected bound.

mod value;

use std::sync::{PoisonError, RwLock};

use cics_core::{Surrogate, tolerance};
use cics_matroid::{Frugal, Independence, Sampling};
use cics_problems::Instance;
use rustc_hash::FxHashMap;

use crate::committed::Committed;
use crate::joint::{Appraiser, Decider, Decision, JointPlayer, MOST_NUMBERS, Offer, Space};
use crate::player::Kind;
use crate::{Error, Player, tuned};

const MOST_CACHED_SPOTS: usize = 50_000_000;
/// The thresholds that a weighing scale keeps.
const MOST_CUTS: usize = 31;
const MOST_CONTENDERS: usize = 2000;
/// Under other matroids each offer needs its own bounds, so only this many of the best indices make
/// one.
const MOST_OFFERING: usize = 6;
const MOST_UNDER_OTHER_MATROIDS: usize = 100;
const RUNS_PER_BOUND: usize = 512;

#[derive(Clone, Copy)]
struct Choice {
    decision: Decision,
    /// The state's bound, and the decision's cost plus the bound after it. Their difference is its
    /// regret.
    losses: Option<(f64, f64)>,
}

#[derive(Default)]
struct Cache {
    choices: FxHashMap<Box<[u32]>, Choice>,
    spots: usize,
}

pub(crate) struct Lookahead {
    space: Space,
    sampling: Sampling,
    cache: RwLock<Cache>,
    /// The expected loss, if the whole decision graph was followed.
    exact_loss: Option<f64>,
    work_per_decision: usize,
}

impl Lookahead {
    pub(crate) fn new(
        instance: &Instance,
        optimal: &[Surrogate],
        paper: &Committed,
        seed: u64,
    ) -> Result<Self, Error> {
        let constraint = instance.constraint();
        let refuse = |what, limit| Error::TooLargeForLookahead { what, limit };
        let mut members: Vec<_> = (0..optimal.len()).collect();
        if let Some(matroid) = constraint.as_laminar() {
            let mixed = paper.surrogates();
            members = tuned::contenders(
                matroid,
                &members,
                optimal,
                &mixed.iter().map(|own| &**own).collect::<Vec<_>>(),
            )
            .0;
        }
        if members.len() > MOST_CONTENDERS {
            return Err(refuse(
                "alternatives that could be selected",
                MOST_CONTENDERS,
            ));
        } else if constraint.is_relaxed() {
            return Err(refuse("alternatives outside matroids", 20));
        } else if constraint.as_laminar().is_none() && members.len() > MOST_UNDER_OTHER_MATROIDS {
            return Err(refuse(
                "alternatives under this matroid",
                MOST_UNDER_OTHER_MATROIDS,
            ));
        }
        let too_many = || refuse("numbers in its tables", MOST_NUMBERS);
        let space = Space::new(instance, optimal, &members, MOST_CUTS).ok_or_else(too_many)?;
        let sampling = Sampling::seeded(seed).with_work(RUNS_PER_BOUND * constraint.work_per_run());
        let mut lookahead = Self {
            space,
            sampling,
            cache: RwLock::default(),
            exact_loss: None,
            work_per_decision: 0,
        };

        let (mut appraiser, mut start) =
            (Appraiser::new(&lookahead.space), lookahead.space.starts());
        let horizon = appraiser.canonicalize(&mut start);
        lookahead
            .offers(&mut appraiser, &start, horizon)
            .ok_or_else(too_many)?;
        (lookahead.work_per_decision, lookahead.exact_loss) = (
            appraiser.work,
            lookahead.follow_graph(&mut appraiser, start),
        );
        Ok(lookahead)
    }

    pub(crate) fn player(&self) -> Player<'_> {
        Player(Kind::Joint(Box::new(JointPlayer::new(&self.space, self))))
    }

    pub(crate) fn work_per_trial(&self) -> usize {
        let members = self.space.members.len();
        let steps = self
            .space
            .instance
            .constraint()
            .as_laminar()
            .map_or(members, |matroid| members.min(2 + 2 * matroid.rank()));
        steps
            * if self.exact_loss.is_some() {
                20 * members
            } else {
                self.work_per_decision
            }
    }

    /// The bound, and the offers.
    fn offers(
        &self,
        appraiser: &mut Appraiser<'_>,
        joint: &[u32],
        horizon: f64,
    ) -> Option<(f64, Vec<Offer>)> {
        if appraiser.is_laminar() {
            return appraiser.laminar_offers(joint, horizon);
        }
        let mut offers = Vec::new();
        for spot in self.offering(joint) {
            for (probe, own) in (0..).zip(&self.space.spot(spot).probes) {
                let mut loss = own.cost;
                for &(to, chance) in &own.outcomes {
                    let next = appraiser.moved(joint, spot, to);
                    loss += chance * appraiser.general_bound(&next, self.sampling)?.0;
                }
                offers.push(Offer { spot, probe, loss });
            }
        }
        Some((appraiser.general_bound(joint, self.sampling)?.0, offers))
    }

    /// The spots whose probes are considered. On a matroid, those that values in hand do not rule
    /// out.
    fn offering(&self, joint: &[u32]) -> Vec<u32> {
        let (constraint, mut spots) = (self.space.instance.constraint(), joint.to_vec());
        if constraint.is_matroid() {
            let mut in_hand = constraint.selector();
            spots.sort_unstable();
            spots.retain(|&id| {
                let spot = self.space.spot(id);
                let fits = in_hand.score(spot.element, spot.index()).is_some();
                if fits && spot.is_final() {
                    in_hand.take(spot.element, spot.index());
                }
                fits && !spot.is_final()
            });
            spots.truncate(MOST_OFFERING);
        }
        spots
    }

    /// Ties go to stopping, and then to the better index.
    fn choose(&self, appraiser: &mut Appraiser<'_>, joint: &[u32], horizon: f64) -> Choice {
        let stop = appraiser.stop(joint).map_or(f64::INFINITY, |stop| stop.0);
        let (bound, offers) = self.offers(appraiser, joint, horizon).unzip();
        let offers = offers.unwrap_or_else(|| self.by_index(joint));
        let least = offers.iter().map(|offer| offer.loss).fold(stop, f64::min);
        let is_best = |loss: f64| loss < f64::INFINITY && tolerance::at_most(loss, least);
        let level = |offer: &Offer| {
            (
                self.space.spot(offer.spot).index(),
                self.space.spot(offer.spot).probes[offer.probe as usize].level,
            )
        };
        let tied = offers
            .iter()
            .filter(|offer| !is_best(stop) && is_best(offer.loss));
        let best = tied.reduce(|a, b| if level(b) < level(a) { b } else { a });
        let decision = best.map_or(Decision::Stop, |offer| {
            Decision::Probe(offer.spot, offer.probe)
        });
        Choice {
            decision,
            losses: bound.map(|bound| (bound, least)),
        }
    }

    /// If a later state outgrows the tables, every probe ties, so the best index goes first.
    fn by_index(&self, joint: &[u32]) -> Vec<Offer> {
        let probes = |&spot: &u32| {
            (0..self.space.spot(spot).probes.len() as u32).map(move |probe| Offer {
                spot,
                probe,
                loss: f64::MIN,
            })
        };
        joint.iter().flat_map(probes).collect()
    }

    fn recall(&self, appraiser: &mut Appraiser<'_>, joint: &[u32], horizon: f64) -> Choice {
        if let Some(&known) = self
            .cache
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .choices
            .get(joint)
        {
            return known;
        }
        let choice = self.choose(appraiser, joint, horizon);
        let mut cache = self.cache.write().unwrap_or_else(PoisonError::into_inner);
        if cache.spots < MOST_CACHED_SPOTS {
            cache.spots += joint.len() + 24;
            cache.choices.insert(joint.into(), choice);
        }
        choice
    }
}

impl Decider for Lookahead {
    fn decide(&self, appraiser: &mut Appraiser<'_>, joint: &[u32], horizon: f64) -> Decision {
        self.recall(appraiser, joint, horizon).decision
    }
}
