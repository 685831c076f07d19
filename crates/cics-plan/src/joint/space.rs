//! Every state that each alternative can be in, with its surrogate.

use cics_amortize::{level, state_surrogates_while};
use cics_core::{Action, Distribution, Error, Process, State, Surrogate, tolerance};
use cics_problems::{Instance, Model, WeighingScale};
use rustc_hash::FxHashMap;

use crate::Planner;
use crate::limits::{MOST_COMPARED, MOST_NUMBERS};

pub(crate) struct Inspection {
    pub(crate) action: Action,
    pub(crate) cost: f64,
    pub(crate) level: f64,
    pub(crate) outcomes: Vec<(u32, f64)>,
}

/// One state of one kind of alternative.
///
/// Under a laminar matroid, equal alternatives of one group share their local states, as do all its
/// equal known values.
pub(crate) struct LocalState {
    /// An alternative that can be here.
    pub(crate) element: usize,
    pub(crate) state: State,
    /// The loss of selecting it. Steps whose outcome is known teach nothing, so they wait too and
    /// count in here.
    pub(crate) accept: Option<f64>,
    pub(crate) surrogate: Surrogate,
    /// The actions that can teach something.
    pub(crate) inspections: Vec<Inspection>,
}

impl LocalState {
    pub(crate) fn is_final(&self) -> bool {
        self.inspections.is_empty()
    }

    pub(crate) fn index(&self) -> f64 {
        self.surrogate.losses().min()
    }
}

/// Where a state is, and the action with which accepting it begins, if it cannot be accepted for
/// that loss at once.
type Entry = (u32, Option<Action>);

pub(crate) struct Space {
    pub(crate) instance: Instance,
    /// By rising index, final local states first among equals. So a sorted joint state is in greedy
    /// order.
    pub(crate) locals: Vec<LocalState>,
    /// The local states, successors first.
    pub(crate) bottom_up: Vec<u32>,
    /// The alternatives in play, and the one among their equals whose local states each uses.
    pub(crate) members: Vec<(usize, usize)>,
    entries: FxHashMap<(usize, State), Entry>,
}

impl Space {
    /// With `most_cuts`, a large weighing scale gets only that many thresholds. `None` if there are
    /// more than `most_numbers`, or the work must end.
    pub(crate) fn new(
        instance: &Instance,
        optimal: &[Surrogate],
        alternatives: &[usize],
        (most_cuts, most_numbers): (usize, usize),
        planner: &Planner,
    ) -> Option<Self> {
        let mut builder = Builder {
            instance,
            locals: Vec::new(),
            entries: FxHashMap::default(),
            known: FxHashMap::default(),
            numbers_left: most_numbers,
            planner,
        };
        let mut kinds: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        let mut members: Vec<(usize, usize)> = Vec::new();
        for &alternative in alternatives {
            if let Some(&(last, kind)) = members.last()
                && builder.group(last) == builder.group(alternative)
                && instance.models()[last] == instance.models()[alternative]
            {
                members.push((alternative, kind));
                continue;
            }
            let alike = kinds
                .entry((
                    builder.group(alternative),
                    optimal[alternative].losses().mean().to_bits(),
                ))
                .or_default();
            let same =
                |other: &&usize| instance.models()[**other] == instance.models()[alternative];
            let kind = alike
                .iter()
                .take(MOST_COMPARED)
                .find(same)
                .copied()
                .unwrap_or(alternative);
            if kind == alternative {
                alike.push(alternative);
                builder.add(alternative, most_cuts).ok()?;
            }
            members.push((alternative, kind));
        }
        let Builder {
            locals,
            mut entries,
            ..
        } = builder;
        let mut locals: Vec<_> = locals.into_iter().enumerate().collect();
        locals.sort_by(|(_, a), (_, b)| {
            a.index()
                .total_cmp(&b.index())
                .then(b.is_final().cmp(&a.is_final()))
        });
        let mut bottom_up = vec![0; locals.len()];
        (0..)
            .zip(&locals)
            .for_each(|(position, (built, _))| bottom_up[*built] = position);
        let outcomes = locals
            .iter_mut()
            .flat_map(|local| &mut local.1.inspections)
            .flat_map(|inspection| &mut inspection.outcomes);
        outcomes
            .map(|outcome| &mut outcome.0)
            .chain(entries.values_mut().map(|entry| &mut entry.0))
            .for_each(|id| *id = bottom_up[*id as usize]);
        Some(Self {
            instance: instance.clone(),
            locals: locals.into_iter().map(|local| local.1).collect(),
            bottom_up,
            members,
            entries,
        })
    }

    #[inline]
    pub(crate) fn local(&self, id: u32) -> &LocalState {
        &self.locals[id as usize]
    }

    /// The entry of `state` for the member at `position`.
    pub(crate) fn entry(&self, position: usize, state: State) -> Option<Entry> {
        self.entries
            .get(&(self.members[position].1, state))
            .copied()
    }

    /// Each member's first local state.
    pub(crate) fn starts(&self) -> Vec<u32> {
        let start = |position: usize| {
            self.entry(
                position,
                self.instance.models()[self.members[position].0].start(),
            )
        };
        (0..self.members.len())
            .filter_map(start)
            .map(|entry| entry.0)
            .collect()
    }
}

struct Builder<'a> {
    instance: &'a Instance,
    locals: Vec<LocalState>,
    entries: FxHashMap<(usize, State), Entry>,
    /// The final local state of each group and loss.
    known: FxHashMap<(usize, u64), u32>,
    numbers_left: usize,
    planner: &'a Planner,
}

impl Builder<'_> {
    /// Alternatives with the same label can stand in for each other.
    fn group(&self, alternative: usize) -> usize {
        self.instance
            .constraint()
            .as_laminar()
            .and_then(|matroid| matroid.innermost_group(alternative))
            .unwrap_or(alternative)
    }

    fn charge(&mut self, numbers: usize) -> Result<(), Error> {
        let left = self.numbers_left.checked_sub(numbers);
        // The clock is read now and then.
        let is_due = left.is_some_and(|left| left >> 14 != self.numbers_left >> 14);
        let left = left.filter(|_| !(is_due && self.planner.must_end()));
        self.numbers_left = left.ok_or(Error::TooLarge {
            what: "numbers",
            limit: MOST_NUMBERS,
        })?;
        Ok(())
    }

    fn add(&mut self, alternative: usize, most_cuts: usize) -> Result<(), Error> {
        let model = &self.instance.models()[alternative];
        if let Model::WeighingScale(scale) = model {
            return self.add_scale(alternative, scale, most_cuts);
        }
        let may_go_on = |values| values <= self.numbers_left && !self.planner.must_end();
        for (state, surrogate) in
            state_surrogates_while(model, self.instance.objective(), may_go_on)?
        {
            self.add_state(
                alternative,
                state,
                surrogate,
                (0..model.action_count(state) as u32).map(Action),
            )?;
        }
        Ok(())
    }

    /// Adds the runs of values between every two cuts, shortest first.
    fn add_scale(
        &mut self,
        alternative: usize,
        scale: &WeighingScale,
        most_cuts: usize,
    ) -> Result<(), Error> {
        let values = scale.value().atoms().len();
        let parts = values.min(most_cuts.saturating_add(1));
        let cuts: Vec<_> = (0..=parts).map(|part| part * values / parts).collect();
        if parts.saturating_pow(3) / 2 > self.numbers_left {
            return self.charge(usize::MAX);
        }
        for run in (1..=parts).flat_map(|length| cuts.windows(length + 1)) {
            let (first, last) = (run[0], run[run.len() - 1]);
            let state = scale.state_of(first..last);
            let actions = run[1..run.len() - 1]
                .iter()
                .map(|cut| Action((cut - first - 1) as u32));
            self.add_state(
                alternative,
                state,
                scale.surrogate_at(state, self.instance.objective())?,
                actions,
            )?;
        }
        Ok(())
    }

    /// The state's successors must be added already.
    fn add_state(
        &mut self,
        element: usize,
        state: State,
        mut surrogate: Surrogate,
        actions: impl Iterator<Item = Action>,
    ) -> Result<(), Error> {
        let (model, objective) = (&self.instance.models()[element], self.instance.objective());
        let (mut accept, mut finish, mut inspections) = (
            model
                .accept_value(state)
                .map(|value| objective.signed(value)),
            None,
            Vec::new(),
        );
        for action in actions {
            let (cost, mut outcomes) = (model.cost(state, action), Vec::new());
            model.outcomes(state, action, &mut |next, chance| {
                outcomes.extend(
                    self.entries
                        .get(&(element, next))
                        .filter(|_| chance > 0.0)
                        .map(|entry| (entry.0, chance)),
                )
            });
            // Times a large value, even a sum that is 1e-9 from 1 would show.
            let sum: f64 = outcomes.iter().map(|outcome| outcome.1).sum();
            if (sum - 1.0).abs() > tolerance::RESOLUTION {
                outcomes.iter_mut().for_each(|outcome| outcome.1 /= sum);
            }
            self.charge(2 + outcomes.len())?;
            if let [(only, _)] = outcomes[..]
                && let Some(loss) = self.locals[only as usize]
                    .accept
                    .filter(|_| self.locals[only as usize].is_final())
            {
                if accept.is_none_or(|direct| cost + loss < direct) {
                    (accept, finish) = (Some(cost + loss), Some(action));
                }
                continue;
            }
            // Levels only break ties, so the best case of each outcome is near enough, and far
            // cheaper.
            let best_cases = Distribution::from_weights(
                outcomes
                    .iter()
                    .map(|&(next, chance)| (self.locals[next as usize].index(), chance)),
            )?;
            inspections.push(Inspection {
                action,
                cost,
                level: level(&best_cases, cost),
                outcomes,
            });
        }
        let mut id = self.locals.len() as u32;
        if let Some(loss) = accept.filter(|_| inspections.is_empty()) {
            surrogate = Surrogate::from_losses(objective, Distribution::sure(loss)?);
            id = *self
                .known
                .entry((self.group(element), loss.to_bits()))
                .or_insert(id);
        }
        self.charge(8 + surrogate.losses().atoms().len())?;
        if id as usize == self.locals.len() {
            self.locals.push(LocalState {
                element,
                state,
                accept,
                surrogate,
                inspections,
            });
        }
        self.entries.insert((element, state), (id, finish));
        Ok(())
    }
}
