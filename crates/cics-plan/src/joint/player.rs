use cics_core::{Policy, Process, Random, State, Step};

use super::{Appraiser, Decision, Space};

/// A policy as a function of the canonical joint state.
pub(crate) trait Decider: Sync {
    fn decide(&self, appraiser: &mut Appraiser<'_>, joint: &[u32], horizon: f64) -> Decision;
}

/// Plays a [`Decider`] on the real alternatives.
#[derive(Clone)]
pub(crate) struct JointPlayer<'a> {
    decider: &'a dyn Decider,
    appraiser: Appraiser<'a>,
    starts: Vec<u32>,
    /// By position among the members.
    spots: Vec<u32>,
    states: Vec<State>,
    acting: usize,
    /// Once stopped, the positions that are still to be accepted, last first.
    finishing: Option<Vec<usize>>,
    joint: Vec<u32>,
}

impl<'a> JointPlayer<'a> {
    pub(crate) fn new(space: &'a Space<'a>, decider: &'a dyn Decider) -> Self {
        let (appraiser, starts) = (Appraiser::new(space), space.starts());
        let mut player = Self {
            decider,
            appraiser,
            starts,
            spots: Vec::new(),
            states: Vec::new(),
            acting: 0,
            finishing: None,
            joint: Vec::new(),
        };
        player.reset();
        player
    }

    fn reset(&mut self) {
        let space = self.appraiser.space;
        self.spots.clone_from(&self.starts);
        self.states.clear();
        self.states.extend(
            space
                .members
                .iter()
                .map(|member| space.instance.models()[member.0].start()),
        );
        self.finishing = None;
    }
}

impl Policy for JointPlayer<'_> {
    fn restart(&mut self, _: &mut Random) {
        self.reset();
    }

    fn step(&mut self, _: &mut Random) -> Step {
        let space = self.appraiser.space;
        if self.finishing.is_none() {
            self.joint.clone_from(&self.spots);
            let horizon = self.appraiser.canonicalize(&mut self.joint);
            if let Decision::Probe(spot, probe) =
                self.decider
                    .decide(&mut self.appraiser, &self.joint, horizon)
                && let Some(position) = self.spots.iter().position(|&id| id == spot)
            {
                self.acting = position;
                return Step::Act(
                    space.members[position].0,
                    space.spot(spot).probes[probe as usize].action,
                );
            }
            self.finishing = self
                .appraiser
                .stop(&self.spots)
                .map(|(_, selected)| selected.into_iter().rev().collect());
        }
        let Some(&position) = self.finishing.as_ref().and_then(|left| left.last()) else {
            return Step::Stop;
        };
        self.acting = position;
        if let Some((_, Some(action))) = space.entry(position, self.states[position]) {
            return Step::Act(space.members[position].0, action);
        }
        self.finishing.iter_mut().for_each(|left| _ = left.pop());
        Step::Accept(space.members[position].0)
    }

    fn observe(&mut self, state: State) {
        if let Some((spot, _)) = (self.acting < self.spots.len())
            .then(|| self.appraiser.space.entry(self.acting, state))
            .flatten()
        {
            (self.spots[self.acting], self.states[self.acting]) = (spot, state);
        }
    }
}
