//! Every state that each alternative can be in, with its surrogate.

use cics_amortize::{level, state_surrogates};
use cics_core::{Action, Distribution, Error, Process, State, Surrogate};
use cics_problems::{Instance, Model, WeighingScale};
use rustc_hash::FxHashMap;

/// Surrogate values and transitions that all spots together may hold.
pub(crate) const MOST_NUMBERS: usize = 20_000_000;
/// Equal models are looked for among this many that share a surrogate's mean.
const MOST_COMPARED: usize = 8;

pub(crate) struct Probe {
    pub(crate) action: Action,
    pub(crate) cost: f64,
    pub(crate) level: f64,
    pub(crate) outcomes: Vec<(u32, f64)>,
}

/// One state of one kind of alternative.
///
/// Under a laminar matroid, equal alternatives of one group share their spots, as do all its equal
/// known values.
pub(crate) struct Spot {
    /// An alternative that can be here.
    pub(crate) element: usize,
    pub(crate) state: State,
    /// The loss of selecting it. Steps whose outcome is known teach nothing, so they wait too and
    /// count in here.
    pub(crate) accept: Option<f64>,
    pub(crate) surrogate: Surrogate,
    /// The actions that can teach something.
    pub(crate) probes: Vec<Probe>,
}

impl Spot {
    pub(crate) fn is_final(&self) -> bool {
        self.probes.is_empty()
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
    /// By rising index, final spots first among equals. So a sorted joint state is in greedy order.
    pub(crate) spots: Vec<Spot>,
    /// The spots, successors first.
    pub(crate) bottom_up: Vec<u32>,
    /// The alternatives in play, and the one among their equals whose spots each uses.
    pub(crate) members: Vec<(usize, usize)>,
    entries: FxHashMap<(usize, State), Entry>,
}

impl Space {
    /// With `most_cuts`, a large weighing scale gets only that many thresholds. `None` if there are
    /// too many numbers.
    pub(crate) fn new(
        instance: &Instance,
        optimal: &[Surrogate],
        alternatives: &[usize],
        most_cuts: usize,
    ) -> Option<Self> {
        let mut builder = Builder {
            instance,
            spots: Vec::new(),
            entries: FxHashMap::default(),
            known: FxHashMap::default(),
            numbers: 0,
        };
        let mut kinds: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        let mut members = Vec::new();
        for &alternative in alternatives {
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
            spots, mut entries, ..
        } = builder;
        let mut spots: Vec<_> = spots.into_iter().enumerate().collect();
        spots.sort_by(|(_, a), (_, b)| {
            a.index()
                .total_cmp(&b.index())
                .then(b.is_final().cmp(&a.is_final()))
        });
        let mut bottom_up = vec![0; spots.len()];
        (0..)
            .zip(&spots)
            .for_each(|(position, (built, _))| bottom_up[*built] = position);
        let outcomes = spots
            .iter_mut()
            .flat_map(|spot| &mut spot.1.probes)
            .flat_map(|probe| &mut probe.outcomes);
        outcomes
            .map(|outcome| &mut outcome.0)
            .chain(entries.values_mut().map(|entry| &mut entry.0))
            .for_each(|id| *id = bottom_up[*id as usize]);
        Some(Self {
            instance: instance.clone(),
            spots: spots.into_iter().map(|spot| spot.1).collect(),
            bottom_up,
            members,
            entries,
        })
    }

    #[inline]
    pub(crate) fn spot(&self, id: u32) -> &Spot {
        &self.spots[id as usize]
    }

    /// The entry of `state` for the member at `position`.
    pub(crate) fn entry(&self, position: usize, state: State) -> Option<Entry> {
        self.entries
            .get(&(self.members[position].1, state))
            .copied()
    }

    /// Each member's first spot.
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
    spots: Vec<Spot>,
    entries: FxHashMap<(usize, State), Entry>,
    /// The final spot of each group and loss.
    known: FxHashMap<(usize, u64), u32>,
    numbers: usize,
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
        self.numbers = self.numbers.saturating_add(numbers);
        if self.numbers > MOST_NUMBERS {
            Err(Error::TooLarge {
                what: "numbers",
                limit: MOST_NUMBERS,
            })
        } else {
            Ok(())
        }
    }

    fn add(&mut self, alternative: usize, most_cuts: usize) -> Result<(), Error> {
        let model = &self.instance.models()[alternative];
        if let Model::WeighingScale(scale) = model {
            return self.add_scale(alternative, scale, most_cuts);
        }
        for (state, surrogate) in state_surrogates(model, self.instance.objective())? {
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
        if parts.saturating_pow(3) / 2 > MOST_NUMBERS {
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
        let (mut accept, mut finish, mut probes) = (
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
                        .map(|entry| (entry.0, chance)),
                )
            });
            self.charge(2 + outcomes.len())?;
            if let [(only, _)] = outcomes[..]
                && let Some(loss) = self.spots[only as usize]
                    .accept
                    .filter(|_| self.spots[only as usize].is_final())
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
                    .map(|&(next, chance)| (self.spots[next as usize].index(), chance)),
            )?;
            probes.push(Probe {
                action,
                cost,
                level: level(&best_cases, cost),
                outcomes,
            });
        }
        let mut id = self.spots.len() as u32;
        if let Some(loss) = accept.filter(|_| probes.is_empty()) {
            surrogate = Surrogate::from_losses(objective, Distribution::sure(loss)?);
            id = *self
                .known
                .entry((self.group(element), loss.to_bits()))
                .or_insert(id);
        }
        self.charge(8 + surrogate.losses().atoms().len())?;
        if id as usize == self.spots.len() {
            self.spots.push(Spot {
                element,
                state,
                accept,
                surrogate,
                probes,
            });
        }
        self.entries.insert((element, state), (id, finish));
        Ok(())
    }
}
