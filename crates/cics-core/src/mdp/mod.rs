mod builder;
mod stored;

pub use builder::MdpBuilder;

use crate::{Action, Process, Random, State};

#[derive(Debug, Clone)]
struct StateRow {
    name: u32,
    accept: Option<f64>,
    actions: std::ops::Range<u32>,
}

#[derive(Debug, Clone)]
struct ActionRow {
    name: u32,
    own_cost: f64,
    /// With the mean penalty of the outcomes.
    cost: f64,
    edges: std::ops::Range<u32>,
}

#[derive(Debug, Clone, Copy)]
struct Edge {
    label: u32,
    next: u32,
    chance: f64,
    cumulative: f64,
}

/// An acyclic MDP with named states and actions, held in flat arrays. States may be shared.
///
/// Make one with [`MdpBuilder`]. States are numbered from 0, successors first.
///
/// ```
/// use cics_core::{Action, MdpBuilder, Process};
///
/// let mut well = MdpBuilder::new();
/// well.action("new", "drill", 7.0, [("dry", 0.5), ("wet", 0.5)]).accept("dry", 0.0).accept("wet", 20.0);
/// let well = well.build("new")?;
///
/// assert_eq!(well.action_name(well.start(), Action(0)), Some("drill"));
/// assert_eq!(well.find_state("wet").and_then(|wet| well.accept_value(wet)), Some(20.0));
/// # Ok::<(), cics_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Mdp {
    names: Vec<Box<str>>,
    states: Vec<StateRow>,
    actions: Vec<ActionRow>,
    edges: Vec<Edge>,
    /// By state; empty if there are none.
    penalties: Vec<f64>,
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

    /// What is paid on reaching `state`.
    #[inline]
    pub fn penalty(&self, state: State) -> f64 {
        let position = usize::try_from(state.0).unwrap_or(usize::MAX);
        self.penalties.get(position).copied().unwrap_or(0.0)
    }

    /// What `action` itself costs. Its [`cost`](Process::cost) adds the mean penalty of its
    /// outcomes.
    #[inline]
    pub fn own_cost(&self, state: State, action: Action) -> f64 {
        self.action(state, action).map_or(0.0, |row| row.own_cost)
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

    #[inline]
    fn paid(&self, state: State, action: Action, next: State) -> f64 {
        self.own_cost(state, action) + self.penalty(next)
    }
}

/// Names are compared by their text, since their numbers follow the order of description.
impl PartialEq for Mdp {
    fn eq(&self, other: &Self) -> bool {
        fn all_pairs<T>(a: &[T], b: &[T], same: impl Fn(&T, &T) -> bool) -> bool {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b))
        }
        let same_name = |a: u32, b: u32| self.names[a as usize] == other.names[b as usize];
        all_pairs(&self.states, &other.states, |a, b| {
            a.accept == b.accept && a.actions == b.actions && same_name(a.name, b.name)
        }) && all_pairs(&self.actions, &other.actions, |a, b| {
            a.own_cost == b.own_cost && a.edges == b.edges && same_name(a.name, b.name)
        }) && all_pairs(&self.edges, &other.edges, |a, b| {
            a.next == b.next && a.chance == b.chance && same_name(a.label, b.label)
        }) && self.penalties == other.penalties
    }
}
