//! An arm as a process.

use std::sync::Arc;

use cics_core::{Action, Hidden, Process, Random, State};

use super::belief::Trial;
use super::kernel::beta_binomial;
use super::lattice::{Design, Lattice};
use super::results::Results;
use crate::shared::{Cache, Shared};

/// An alternative that is sampled batch by batch, and may be accepted at any time for its posterior
/// mean times its payoff. Its one action is to sample.
///
/// [`BernoulliArm`](crate::problem::BernoulliArm) and [`NormalArm`](crate::problem::NormalArm)
/// state one. Its states end where no offer makes another batch worth its cost.
///
/// ```
/// use cics_core::Process;
/// use cics_problems::Model;
/// use cics_problems::problem::{Alternative, BernoulliArm, Problem, Value};
///
/// let page = BernoulliArm::new(Value::beta(1, 3), 0.001, 50).with_batch(20);
/// let instance = Problem::maximize([Alternative::new("page", page)]).instance()?;
/// let Model::Arm(arm) = &instance.models()[0] else { panic!("it is an arm") };
/// assert_eq!((arm.accept_value(arm.start()), arm.batch(arm.start())), (Some(0.25), Some(20)));
/// # Ok::<(), cics_problems::ReadError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Arm {
    pub(super) lattice: Shared<Lattice>,
    /// Where the history has left it.
    pub(super) state: State,
    /// Whether it has the chances that give a bound.
    pub(super) is_spread: bool,
    results: Cache<Arc<Results>>,
}

impl Arm {
    pub(super) fn new(lattice: Lattice) -> Self {
        Self {
            state: lattice.state(0, 0),
            lattice: Shared::new(lattice),
            is_spread: false,
            results: Cache::default(),
        }
    }

    pub(super) fn at(&self, state: State) -> Self {
        Self {
            state,
            ..self.clone()
        }
    }

    pub(super) fn spread(&self) -> Self {
        Self {
            is_spread: true,
            ..self.clone()
        }
    }

    /// The trials since its first state, and their sum.
    pub(super) fn evidence(&self) -> (f64, f64) {
        let (layer, node) = self.lattice.locate(self.state).unwrap_or_default();
        let layer = &self.lattice.layers[layer];
        (layer.trials, layer.sum(node))
    }

    /// The same arm with its next batch paid for.
    pub(super) fn prepaid(&self) -> Option<Self> {
        let (design, (trials, sum)) = (&self.lattice.design, self.evidence());
        let design = Design {
            belief: design.belief.after(trials, sum)?,
            is_prepaid: true,
            done: design.done + trials as u64,
            left: design.left.saturating_sub(trials as u64),
            ..*design
        };
        Lattice::new(&design).map(Self::new)
    }

    #[inline]
    pub(super) fn results(&self) -> &Results {
        self.results.0.get_or_init(|| Results::of(&self.lattice))
    }

    /// The trials that lead to `state`, with those of the history. `None` if there is no such
    /// state.
    pub fn trials(&self, state: State) -> Option<u64> {
        let (layer, _) = self.lattice.locate(state)?;
        Some(self.lattice.design.done + self.lattice.layers[layer].trials as u64)
    }

    /// The trials that sampling runs in `state`, if it can be sampled.
    #[inline]
    pub fn batch(&self, state: State) -> Option<u64> {
        Some(self.lattice.batch_after(self.lattice.locate(state)?.0)? as u64)
    }

    /// The same states, from the first on. Copies with different histories can have one origin.
    pub fn origin(&self) -> Self {
        self.at(self.lattice.state(0, 0))
    }

    /// Roughly how many transitions its origin has.
    pub fn transitions(&self) -> usize {
        self.lattice.transitions
    }

    /// The posterior mean at a node, in standard units.
    #[inline]
    pub(super) fn mean(&self, layer: usize, node: usize) -> f64 {
        let own = &self.lattice.layers[layer];
        match self.lattice.closed_form() {
            Some((alpha, beta)) => (alpha + own.sum(node)) / (alpha + beta + own.trials),
            None if layer == 0 => self.lattice.first.mean,
            None => self.results().kernel().means[own.offset + node],
        }
    }

    /// What accepting is worth if the mean is `standard`.
    #[inline]
    pub(super) fn worth(&self, standard: f64) -> f64 {
        let design = &self.lattice.design;
        design.payoff * design.belief.trial.value(standard) + 0.0
    }

    /// The first and the last node of the next layer that a node can lead to.
    fn reach(&self, layer: usize, node: usize) -> [usize; 2] {
        let lattice = &*self.lattice;
        if lattice.closed_form().is_none() {
            let (first, chances) = self
                .results()
                .kernel()
                .row(lattice.layers[layer].offset + node, false);
            return [first, first + chances.len() - 1];
        }
        let (from, to) = (&lattice.layers[layer], &lattice.layers[layer + 1]);
        let batch = to.trials - from.trials;
        let sums = if batch <= crate::limits::PLAUSIBLE_COUNTS {
            [from.sum(node), from.sum(node) + batch]
        } else {
            lattice.reach(layer, node, &lattice.posterior(layer, node))
        };
        sums.map(|sum| to.nearest(sum))
    }

    /// Shows `visit` each node of the next layer that a node leads to, with its chance.
    #[inline]
    pub(super) fn steps(&self, layer: usize, node: usize, mut visit: impl FnMut(usize, f64)) {
        let (from, to) = (&self.lattice.layers[layer], &self.lattice.layers[layer + 1]);
        let mut possible = |node: usize, chance: f64| {
            if chance > 0.0 {
                visit(node, chance);
            }
        };
        let Some((alpha, beta)) = self.lattice.closed_form() else {
            let (first, chances) = self
                .results()
                .kernel()
                .row(from.offset + node, self.is_spread);
            return (first..)
                .zip(chances)
                .for_each(|(node, &chance)| possible(node, chance));
        };
        let (reach, sum) = (self.reach(layer, node), from.sum(node));
        let (alpha, beta) = (alpha + sum, beta + (from.trials - sum));
        let counts = reach.map(|node| to.sum(node) - sum);
        beta_binomial(
            alpha,
            beta,
            to.trials - from.trials,
            counts,
            |position, chance| possible(reach[0] + position, chance),
        );
    }

    /// The place of `state`, if it can be sampled.
    #[inline]
    pub(super) fn sampled(&self, state: State) -> Option<(usize, usize)> {
        self.lattice
            .locate(state)
            .filter(|own| own.0 + 1 < self.lattice.layers.len())
    }

    /// Draws the true mean, unless it was drawn when the arm left its start.
    fn uncover(
        &self,
        state: State,
        (layer, node): (usize, usize),
        hidden: &mut Hidden,
        random: &mut Random,
    ) {
        if state == self.state {
            let layer = &self.lattice.layers[layer];
            hidden.evidence = layer.sum(node);
            hidden.truth = self
                .lattice
                .design
                .belief
                .draw(layer.trials, hidden.evidence, random);
        }
    }

    pub(super) fn trial(&self) -> Trial {
        self.lattice.design.belief.trial
    }
}

impl Process for Arm {
    #[inline]
    fn start(&self) -> State {
        self.state
    }

    fn accept_value(&self, state: State) -> Option<f64> {
        let (layer, node) = self.lattice.locate(state)?;
        Some(self.worth(self.mean(layer, node)))
    }

    fn action_count(&self, state: State) -> usize {
        let lattice = &*self.lattice;
        let last = lattice.layers[lattice.layers.len() - 1].count;
        usize::from((last as u64..lattice.states as u64).contains(&state.0))
    }

    fn cost(&self, state: State, _: Action) -> f64 {
        let design = &self.lattice.design;
        if design.is_prepaid && state == self.lattice.state(0, 0) {
            return 0.0;
        }
        design.cost * self.batch(state).unwrap_or(0) as f64
    }

    fn outcomes(&self, state: State, _: Action, visit: &mut dyn FnMut(State, f64)) {
        if let Some((layer, node)) = self.sampled(state) {
            self.steps(layer, node, |next, chance| {
                visit(self.lattice.state(layer + 1, next), chance)
            });
        }
    }

    /// The real sum is kept, and the state is only the node that is nearest to it.
    fn sample_hidden(
        &self,
        state: State,
        _: Action,
        hidden: &mut Hidden,
        random: &mut Random,
    ) -> State {
        let Some((layer, node)) = self.sampled(state) else {
            return state;
        };
        self.uncover(state, (layer, node), hidden, random);
        let (from, to) = (&self.lattice.layers[layer], &self.lattice.layers[layer + 1]);
        hidden.evidence += self
            .trial()
            .draw(hidden.truth, to.trials - from.trials, random);
        let [first, last] = self.reach(layer, node);
        self.lattice
            .state(layer + 1, to.nearest(hidden.evidence).clamp(first, last))
    }

    fn accept_hidden(&self, state: State, hidden: &mut Hidden, random: &mut Random) -> Option<f64> {
        self.uncover(state, self.lattice.locate(state)?, hidden, random);
        Some(self.worth(hidden.truth))
    }
}
