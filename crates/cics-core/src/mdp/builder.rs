use rustc_hash::FxHashMap;

use super::{ActionRow, Edge, StateRow};
use crate::chances::stored_total;
use crate::{Error, Mdp, check_chances, check_cost};

/// Describes an [`Mdp`] by name, in any order. Mistakes are reported by [`build`](Self::build).
///
/// ```
/// use cics_core::{Error, MdpBuilder};
///
/// let mut quote = MdpBuilder::new();
/// quote.action("new", "ask", 1.0, [("low", 0.5), ("high", 0.5)]).accept("low", 0.0);
/// assert_eq!(quote.clone().build("new"), Err(Error::DeadEnd("high".into())));
///
/// quote.accept("high", 10.0);
/// assert_eq!(quote.build("new")?.states().len(), 3);
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct MdpBuilder {
    ids: FxHashMap<Box<str>, u32>,
    /// By name, so names of actions and outcomes have an unused entry.
    accepts: Vec<Option<f64>>,
    actions: Vec<(u32, ActionRow)>,
    edges: Vec<Edge>,
    penalties: FxHashMap<u32, f64>,
    /// Whether the probabilities come from a serialized MDP.
    is_stored: bool,
    first_error: Option<Error>,
}

impl MdpBuilder {
    /// A builder with no states.
    pub fn new() -> Self {
        Self::default()
    }

    pub(super) fn for_stored() -> Self {
        Self {
            is_stored: true,
            ..Self::default()
        }
    }

    /// Lets `state` be accepted for `value`.
    pub fn accept(&mut self, state: impl AsRef<str>, value: f64) -> &mut Self {
        let state = state.as_ref();
        let id = self.id(state);
        if !value.is_finite() {
            self.fail_at(state, Error::Value(value));
        }
        if self.accepts[id as usize].replace(value).is_some() {
            self.first_error.get_or_insert(Error::Repeated {
                state: state.into(),
                name: "accept".into(),
            });
        }
        self
    }

    /// Makes reaching `state` cost `amount`, whether or not the alternative is then selected.
    ///
    /// ```
    /// use cics_core::{Action, MdpBuilder, Process};
    ///
    /// let mut venture = MdpBuilder::new();
    /// venture.action("new", "launch", 1.0, [("boom", 0.75), ("bust", 0.25)]);
    /// venture.accept("boom", 100.0).accept("bust", 0.0).penalty("bust", 28.0);
    /// let venture = venture.build("new")?;
    ///
    /// let (new, bust) = (venture.start(), venture.find_state("bust").ok_or("no such state")?);
    /// assert_eq!(venture.cost(new, Action(0)), 1.0 + 0.25 * 28.0);
    /// assert_eq!(venture.paid(new, Action(0), bust), 1.0 + 28.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn penalty(&mut self, state: impl AsRef<str>, amount: f64) -> &mut Self {
        let state = state.as_ref();
        let id = self.id(state);
        if check_cost(amount).is_err() {
            self.fail_at(state, Error::Penalty(amount));
        }
        if self.penalties.insert(id, amount).is_some() {
            self.first_error.get_or_insert(Error::Repeated {
                state: state.into(),
                name: "penalty".into(),
            });
        }
        self
    }

    /// Gives `state` an action that leads to each `(next state, probability)`.
    pub fn action<N: AsRef<str>>(
        &mut self,
        state: impl AsRef<str>,
        name: &str,
        cost: f64,
        outcomes: impl IntoIterator<Item = (N, f64)>,
    ) -> &mut Self {
        let first = self.edges.len();
        for (next, chance) in outcomes {
            let next = self.id(next.as_ref());
            self.edges.push(Edge {
                label: next,
                next,
                chance,
                cumulative: 0.0,
            });
        }
        self.close_action(state.as_ref(), name, cost, first)
    }

    /// Like [`action`](Self::action), for outcomes with names of their own: `(outcome, next state,
    /// probability)`.
    pub fn labelled_action<L: AsRef<str>, N: AsRef<str>>(
        &mut self,
        state: impl AsRef<str>,
        name: &str,
        cost: f64,
        outcomes: impl IntoIterator<Item = (L, N, f64)>,
    ) -> &mut Self {
        let first = self.edges.len();
        for (label, next, chance) in outcomes {
            let (label, next) = (self.id(label.as_ref()), self.id(next.as_ref()));
            self.edges.push(Edge {
                label,
                next,
                chance,
                cumulative: 0.0,
            });
        }
        self.close_action(state.as_ref(), name, cost, first)
    }

    fn close_action(&mut self, state: &str, name: &str, cost: f64, first_edge: usize) -> &mut Self {
        match check_cost(cost)
            .and_then(|_| check_chances(self.edges[first_edge..].iter().map(|edge| edge.chance)))
        {
            Ok(sum) => {
                let sum = if self.is_stored {
                    stored_total(sum)
                } else {
                    sum
                };
                let (mut kept, mut cumulative) = (first_edge, 0.0);
                for position in first_edge..self.edges.len() {
                    let chance = self.edges[position].chance / sum;
                    cumulative += chance;
                    self.edges[kept] = Edge {
                        chance,
                        cumulative,
                        ..self.edges[position]
                    };
                    kept += usize::from(chance > 0.0);
                }
                self.edges.truncate(kept);
            }
            Err(cause) => self.fail_at(state, cause),
        }
        let (state, name) = (self.id(state), self.id(name));
        self.actions.push((
            state,
            ActionRow {
                name,
                own_cost: cost,
                cost,
                edges: first_edge as u32..self.edges.len() as u32,
            },
        ));
        self
    }

    fn id(&mut self, name: &str) -> u32 {
        if let Some(&id) = self.ids.get(name) {
            return id;
        }
        let id = self.accepts.len() as u32;
        self.ids.insert(name.into(), id);
        self.accepts.push(None);
        id
    }

    fn fail_at(&mut self, state: &str, cause: Error) {
        self.first_error.get_or_insert(Error::AtState {
            state: state.into(),
            cause: Box::new(cause),
        });
    }

    /// Checks that each penalty can be paid, and adds its mean to the actions that risk it.
    fn charge_penalties(&mut self, start: u32, names: &[Box<str>]) -> Result<(), Error> {
        self.penalties.retain(|_, amount| *amount > 0.0);
        if self.penalties.is_empty() {
            return Ok(());
        }
        let at = |id: u32, cause| Error::AtState {
            state: names[id as usize].to_string(),
            cause: Box::new(cause),
        };
        if self.penalties.contains_key(&start) {
            return Err(at(start, Error::PenaltyAtStart));
        }
        let mut is_defined: Vec<_> = self.accepts.iter().map(Option::is_some).collect();
        for (state, row) in &mut self.actions {
            is_defined[*state as usize] = true;
            let edges = self.edges[row.edges.start as usize..row.edges.end as usize].iter();
            let risks =
                edges.filter_map(|edge| Some(edge.chance * self.penalties.get(&edge.next)?));
            row.cost =
                check_cost(row.own_cost + risks.sum::<f64>()).map_err(|cause| at(*state, cause))?;
        }
        // A penalty under a misspelt name would otherwise vanish with the unreachable states.
        let undefined = self
            .penalties
            .keys()
            .filter(|&&id| !is_defined[id as usize]);
        undefined.min().map_or(Ok(()), |&id| {
            Err(Error::DeadEnd(names[id as usize].to_string()))
        })
    }

    /// The MDP of the states that `start` can reach. O(size · log size), without recursion.
    ///
    /// # Errors
    /// On a bad number, a repeated definition, a reachable state with nothing to do, a reachable
    /// cycle, or a penalty on the start or on a state that is not defined.
    pub fn build(mut self, start: &str) -> Result<Mdp, Error> {
        let start = self.id(start);
        if let Some(error) = self.first_error.take() {
            return Err(error);
        }
        let mut names = vec![Box::default(); self.accepts.len()];
        self.ids
            .drain()
            .for_each(|(name, id)| names[id as usize] = name);
        self.charge_penalties(start, &names)?;
        self.actions.sort_by_key(|action| action.0);
        let mut firsts = vec![0; names.len() + 1];
        self.actions
            .iter()
            .for_each(|action| firsts[action.0 as usize + 1] += 1);
        (0..names.len()).for_each(|id| firsts[id + 1] += firsts[id]);
        let actions_of = |id: u32| {
            self.actions[firsts[id as usize]..firsts[id as usize + 1]]
                .iter()
                .map(|a| &a.1)
        };
        let edges_of =
            |row: &ActionRow| &self.edges[row.edges.start as usize..row.edges.end as usize];
        let successors = |id: u32| actions_of(id).flat_map(edges_of).map(|edge| edge.next);
        let name = |id: u32| names[id as usize].to_string();

        const UNSEEN: u32 = u32::MAX;
        const ON_PATH: u32 = u32::MAX - 1;
        let mut numbers = vec![UNSEEN; names.len()];
        let mut last_user = vec![UNSEEN; names.len()];
        let (mut states, mut actions, mut edges) = (Vec::new(), Vec::new(), Vec::new());
        let mut path = vec![(start, successors(start))];
        numbers[start as usize] = ON_PATH;
        while let Some((id, unvisited)) = path.last_mut() {
            let id = *id;
            if let Some(next) = unvisited.next() {
                if numbers[next as usize] == ON_PATH {
                    let cycle = path
                        .iter()
                        .map(|frame| frame.0)
                        .skip_while(|&id| id != next)
                        .chain([next]);
                    return Err(Error::Cycle(cycle.map(name).collect()));
                } else if numbers[next as usize] == UNSEEN {
                    numbers[next as usize] = ON_PATH;
                    path.push((next, successors(next)));
                }
                continue;
            }
            path.pop();
            let first_action = actions.len() as u32;
            for row in actions_of(id) {
                if std::mem::replace(&mut last_user[row.name as usize], id) == id {
                    return Err(Error::Repeated {
                        state: name(id),
                        name: name(row.name),
                    });
                }
                let first_edge = edges.len() as u32;
                edges.extend(edges_of(row).iter().map(|edge| Edge {
                    next: numbers[edge.next as usize],
                    ..*edge
                }));
                actions.push(ActionRow {
                    edges: first_edge..edges.len() as u32,
                    ..*row
                });
            }
            let row = StateRow {
                name: id,
                accept: self.accepts[id as usize],
                actions: first_action..actions.len() as u32,
            };
            if row.accept.is_none() && row.actions.is_empty() {
                return Err(Error::DeadEnd(name(id)));
            }
            numbers[id as usize] = states.len() as u32;
            states.push(row);
        }
        drop(path);
        let penalty = |row: &StateRow| self.penalties.get(&row.name).copied();
        let penalties = if states.iter().any(|row| penalty(row).is_some()) {
            states
                .iter()
                .map(|row| penalty(row).unwrap_or(0.0))
                .collect()
        } else {
            Vec::new()
        };
        Ok(Mdp {
            names,
            states,
            actions,
            edges,
            penalties,
        })
    }
}
