use std::fmt;

use cics_core::{Chain, Lottery, Policy, Random, State, Step};
use cics_matroid::{Coins, FrugalPolicy, IndependentCoins, Selector};
use cics_problems::{Instance, Marking, Model};
use cics_sim::{Report, Trials};

use crate::Error;
use crate::joint::JointPlayer;

/// Algorithm 3's coins where it applies, and independent ones elsewhere.
#[derive(Clone)]
pub(crate) struct PaperCoins(pub(crate) Option<Marking>);

impl Coins for PaperCoins {
    #[inline]
    fn restart(&mut self, random: &mut Random) {
        self.0
            .iter_mut()
            .for_each(|marking| marking.restart(random));
    }

    fn toss(&mut self, alternative: usize, lottery: &Lottery<Chain>, random: &mut Random) -> usize {
        match &mut self.0 {
            Some(marking) => marking.toss(alternative, lottery, random),
            None => IndependentCoins.toss(alternative, lottery, random),
        }
    }
}

#[derive(Clone)]
pub(crate) enum Kind<'a> {
    Committed(Box<FrugalPolicy<'a, Model, Selector, PaperCoins>>),
    Joint(Box<JointPlayer<'a>>),
    Other(Box<dyn Playable + 'a>),
}

/// Any policy that a simulator can clone for its threads.
pub(crate) trait Playable: Policy + Send + Sync {
    fn duplicate<'a>(&self) -> Box<dyn Playable + 'a>
    where
        Self: 'a;
}

impl<P: Policy + Clone + Send + Sync> Playable for P {
    fn duplicate<'a>(&self) -> Box<dyn Playable + 'a>
    where
        Self: 'a,
    {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Playable + '_> {
    fn clone(&self) -> Self {
        self.as_ref().duplicate()
    }
}

/// A plan made later in a history must not see the same coins again.
pub(crate) fn coins_for(instance: &Instance, seed: u64) -> Random {
    Random::new(seed, instance.history().len() as u64)
}

/// A plan as a [`Policy`], ready to be played on its instance's models.
///
/// ```
/// use cics_core::{Policy, Random, State, Step};
/// use cics_plan::{Method, solve};
///
/// # use cics_core::{Distribution, Objective};
/// # use cics_matroid::{Constraint, Laminar};
/// # use cics_problems::{Instance, Model, OptionalInspection};
/// # let value = Distribution::new([(0.0, 0.5), (10.0, 0.5)])?;
/// # let site = Model::OptionalInspection(OptionalInspection::new(1.0, value)?);
/// # let choose_one = Constraint::laminar(Objective::Minimize, Laminar::uniform(2, 1));
/// # let instance = Instance::new(["a", "b"].map(|name| (name.into(), site.clone())), choose_one)?;
/// // One of two sites, each of which costs 0 or 10. A survey costs 1, and may be skipped.
/// let plan = solve(&instance, Method::Lookahead, 1)?;
/// let (mut player, mut random) = (plan.player()?, Random::new(1, 0));
/// player.restart(&mut random);
///
/// let Step::Act(site, _) = player.step(&mut random) else { panic!("it should survey") };
/// assert!(player.try_observe(State(7)).is_err());
/// player.try_observe(State(1))?; // The lowest value.
/// assert_eq!(player.step(&mut random), Step::Accept(site));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Player<'a>(pub(crate) Kind<'a>);

impl fmt::Debug for Player<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Player")
            .field("error", &self.error())
            .finish_non_exhaustive()
    }
}

impl<'a> Player<'a> {
    pub(crate) fn other(policy: impl Playable + 'a) -> Self {
        Self(Kind::Other(Box::new(policy)))
    }

    /// The first step. The draws matter only if the policy tosses coins.
    pub(crate) fn first_step(mut self, mut random: Random) -> Step {
        self.restart(&mut random);
        self.step(&mut random)
    }

    pub(crate) fn simulate(
        &self,
        instance: &Instance,
        trials: Trials<'_>,
    ) -> Result<Report, Error> {
        let (models, objective, checker) = (
            instance.models(),
            instance.objective(),
            instance.constraint().checker(),
        );
        Ok(match &self.0 {
            Kind::Committed(policy) => {
                cics_sim::simulate(models, objective, &checker, &**policy, trials)?
            }
            Kind::Other(_) => cics_sim::simulate(models, objective, &checker, self, trials)?,
            Kind::Joint(policy) => {
                cics_sim::simulate(models, objective, &checker, &**policy, trials)?
            }
        })
    }

    fn policy(&mut self) -> &mut dyn Policy {
        match &mut self.0 {
            Kind::Committed(policy) => &mut **policy,
            Kind::Joint(policy) => &mut **policy,
            Kind::Other(policy) => &mut **policy,
        }
    }
}

impl Policy for Player<'_> {
    fn restart(&mut self, random: &mut Random) {
        self.policy().restart(random);
    }

    fn step(&mut self, random: &mut Random) -> Step {
        self.policy().step(random)
    }

    fn observe(&mut self, state: State) {
        self.policy().observe(state);
    }

    fn try_observe(&mut self, state: State) -> Result<(), cics_core::Error> {
        self.policy().try_observe(state)
    }

    fn observe_drawn(&mut self, state: State) {
        self.policy().observe_drawn(state);
    }

    fn error(&self) -> Option<cics_core::Error> {
        match &self.0 {
            Kind::Committed(policy) => policy.error(),
            Kind::Joint(policy) => policy.error(),
            Kind::Other(policy) => policy.error(),
        }
    }
}
