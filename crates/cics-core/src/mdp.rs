use crate::{Action, Process, Random, State};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct StateRow {
    pub(crate) name: u32,
    pub(crate) accept: Option<f64>,
    pub(crate) actions: std::ops::Range<u32>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct ActionRow {
    pub(crate) name: u32,
    pub(crate) cost: f64,
    pub(crate) edges: std::ops::Range<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Edge {
    pub(crate) label: u32,
    pub(crate) next: u32,
    pub(crate) chance: f64,
    pub(crate) cumulative: f64,
}

/// An acyclic MDP with named states and actions, held in flat arrays. States may be shared.
///
/// Make one with [`MdpBuilder`](crate::MdpBuilder). States are numbered from 0, successors first.
#[derive(Debug, Clone, PartialEq)]
pub struct Mdp {
    pub(crate) names: Vec<Box<str>>,
    pub(crate) states: Vec<StateRow>,
    pub(crate) actions: Vec<ActionRow>,
    pub(crate) edges: Vec<Edge>,
}

impl Mdp {
    /// The states that the start can reach, successors first.
    pub fn states(&self) -> impl DoubleEndedIterator<Item = State> + ExactSizeIterator + use<> {
        (0..self.states.len()).map(|state| State(state as u64))
    }

    /// The state called `name`. O(states).
    pub fn find_state(&self, name: &str) -> Option<State> {
        self.states()
            .find(|&state| self.state_name(state) == Some(name))
    }

    /// The name of `state`.
    pub fn state_name(&self, state: State) -> Option<&str> {
        Some(&self.names[self.row(state)?.name as usize])
    }

    /// The name of `action`.
    pub fn action_name(&self, state: State, action: Action) -> Option<&str> {
        Some(&self.names[self.action(state, action)?.name as usize])
    }

    /// The outcomes of `action`: what each is called, the state it leads to, and its probability.
    pub fn named_outcomes(
        &self,
        state: State,
        action: Action,
    ) -> impl Iterator<Item = (&str, State, f64)> {
        let edges = self.edges(state, action).iter();
        edges.map(|edge| {
            (
                &*self.names[edge.label as usize],
                State(edge.next.into()),
                edge.chance,
            )
        })
    }

    #[inline]
    fn row(&self, state: State) -> Option<&StateRow> {
        self.states.get(usize::try_from(state.0).ok()?)
    }

    #[inline]
    fn action(&self, state: State, action: Action) -> Option<&ActionRow> {
        let range = &self.row(state)?.actions;
        self.actions[range.start as usize..range.end as usize].get(action.0 as usize)
    }

    #[inline]
    fn edges(&self, state: State, action: Action) -> &[Edge] {
        self.action(state, action).map_or(&[], |row| {
            &self.edges[row.edges.start as usize..row.edges.end as usize]
        })
    }
}

impl Process for Mdp {
    #[inline]
    fn start(&self) -> State {
        State(self.states.len() as u64 - 1)
    }

    #[inline]
    fn accept_value(&self, state: State) -> Option<f64> {
        self.row(state)?.accept
    }

    #[inline]
    fn action_count(&self, state: State) -> usize {
        self.row(state).map_or(0, |row| row.actions.len())
    }

    #[inline]
    fn cost(&self, state: State, action: Action) -> f64 {
        self.action(state, action).map_or(0.0, |row| row.cost)
    }

    fn outcomes(&self, state: State, action: Action, visit: &mut dyn FnMut(State, f64)) {
        self.edges(state, action)
            .iter()
            .for_each(|edge| visit(State(edge.next.into()), edge.chance));
    }

    #[inline]
    fn sample(&self, state: State, action: Action, random: &mut Random) -> State {
        let (edges, draw) = (self.edges(state, action), random.uniform());
        let found = edges
            .get(edges.partition_point(|edge| edge.cumulative <= draw))
            .or(edges.last());
        found.map_or(state, |edge| State(edge.next.into()))
    }
}
