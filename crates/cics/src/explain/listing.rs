//! Which first steps to compare: all of them, or else the leading ones.

use std::collections::HashSet;

use cics_core::{Action, Feasibility, Process, Step, spaced};

use super::FirstSteps;
use crate::answer::by_index;
use crate::limits::explain::{LEADING_STEPS, MOST_ACTIONS, MOST_STEPS};

impl FirstSteps<'_> {
    /// The steps, the advised one first, and whether they are all that there are.
    pub(super) fn listed(&self) -> (Vec<Step>, bool) {
        let (models, order) = (self.plan.instance().models(), by_index(self.plan));
        let mut checker = self.plan.instance().constraint().checker();
        let mut is_allowed = |own: usize| checker.admit(own).then(|| checker.clear()).is_some();
        let accept = |own: usize| {
            models[own]
                .accept_value(models[own].start())
                .map(|_| Step::Accept(own))
        };
        let actions =
            |own: usize| (0..models[own].action_count(models[own].start()) as u32).map(Action);

        let most = self.affordable.clamp(LEADING_STEPS[0], MOST_STEPS);
        let allowed = order.iter().copied().filter(|&own| is_allowed(own));
        let every = allowed.flat_map(|own| {
            actions(own)
                .map(move |action| Step::Act(own, action))
                .chain(accept(own))
        });
        let mut steps: Vec<_> = every.take(most + 1).collect();
        let is_all = steps.len() <= most;
        if !is_all {
            let objective = self.plan.instance().objective();
            let loss =
                |own: usize| Some(objective.signed(models[own].accept_value(models[own].start())?));
            let mut offers: Vec<_> = order
                .iter()
                .filter_map(|&own| Some((loss(own)?, own)))
                .collect();
            offers.sort_by(|a, b| a.0.total_cmp(&b.0));
            let best_offer = offers.into_iter().find(|own| is_allowed(own.1));
            // Copies would fill the list with one step.
            let distinct = order.chunk_by(|&a, &b| models[a] == models[b]);
            let leaders =
                distinct.filter_map(|run| run.iter().copied().find(|&own| is_allowed(own)));
            let acting = leaders.flat_map(|own| {
                self.leading_actions(own, &order)
                    .into_iter()
                    .map(move |action| Step::Act(own, action))
            });
            let room = self.affordable.clamp(LEADING_STEPS[0], LEADING_STEPS[1]);
            steps = acting
                .take(room - 1)
                .chain(best_offer.map(|own| Step::Accept(own.1)))
                .collect();
        }
        let mut seen = HashSet::new();
        let steps = [self.advised].into_iter().chain(steps).chain([Step::Stop]);
        (steps.filter(|&step| seen.insert(step)).collect(), is_all)
    }

    /// A few actions of `alternative`: its best against the leading rival's index, and some that
    /// are evenly spaced. `order` is that of the indices.
    fn leading_actions(&self, alternative: usize, order: &[usize]) -> Vec<Action> {
        let instance = self.plan.instance();
        let model = &instance.models()[alternative];
        let count = model.action_count(model.start());
        if count <= MOST_ACTIONS {
            return (0..count as u32).map(Action).collect();
        }
        let rival = order.iter().find(|&&own| own != alternative);
        let offer = rival.map_or(0.0, |&own| self.plan.surrogates()[own].index());
        let reply = model.best_reply(instance.objective(), offer).ok();
        let best = reply.and_then(|reply| Some(reply.members()[0].1.link(model.start())?.action));
        let inner = spaced(0..count, MOST_ACTIONS + 1)
            .skip(1)
            .take(MOST_ACTIONS - 1);
        best.into_iter()
            .chain(inner.map(|own| Action(own as u32)))
            .collect()
    }

    /// The steps that a history would record under these names. A weighing has many thresholds,
    /// of which the leading ones are given.
    pub(crate) fn named(
        &self,
        alternative: &str,
        action: &str,
        decision: Option<&str>,
    ) -> Vec<Step> {
        let instance = self.plan.instance();
        let Some(own) = instance.names().iter().position(|name| name == alternative) else {
            return Vec::new();
        };
        let model = &instance.models()[own];
        let actions = match model {
            cics_problems::Model::WeighingScale(_) => {
                self.leading_actions(own, &by_index(self.plan))
            }
            _ => (0..model.action_count(model.start()) as u32)
                .map(Action)
                .collect(),
        };
        let steps = actions
            .into_iter()
            .map(|action| Step::Act(own, action))
            .chain([Step::Accept(own)]);
        let label = |step: &Step| {
            step.parts()
                .map(|(_, made)| model.label(model.start(), made))
        };
        steps
            .filter(|step| {
                label(step).is_some_and(|own| own.action == action && own.decision == decision)
            })
            .collect()
    }
}
