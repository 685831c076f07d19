//! The reachable part of a process, copied into flat arrays.

use std::ops::Range;

use cics_core::{
    Action, Error, Move, Objective, Process, State, check_chances, check_cost, tolerance,
};
use rustc_hash::FxHashMap;

use crate::limits::{MOST_RESERVED, MOST_TRANSITIONS};

pub(crate) struct Node {
    pub(crate) state: State,
    /// The loss of accepting.
    pub(crate) accept: Option<f64>,
    actions: Range<u32>,
}

pub(crate) struct Choice {
    pub(crate) action: Action,
    pub(crate) cost: f64,
    edges: Range<u32>,
}

impl Node {
    /// Positions in [`Layout::choices`].
    pub(crate) fn actions(&self) -> Range<usize> {
        self.actions.start as usize..self.actions.end as usize
    }
}

/// Nodes come after all their successors, so the start is last.
pub(crate) struct Layout {
    pub(crate) nodes: Vec<Node>,
    pub(crate) choices: Vec<Choice>,
    /// The next node's position, and the probability.
    pub(crate) edges: Vec<(u64, f64)>,
}

const UNSEEN: u32 = u32::MAX;
const ON_PATH: u32 = u32::MAX - 1;

/// Each state's position. Small state numbers, which explicit MDPs have, need no hashing.
struct Positions {
    dense: Vec<u32>,
    sparse: FxHashMap<u64, u32>,
}

impl Positions {
    fn of(&mut self, state: u64) -> &mut u32 {
        match usize::try_from(state)
            .ok()
            .and_then(|state| self.dense.get_mut(state))
        {
            Some(position) => position,
            None => self.sparse.entry(state).or_insert(UNSEEN),
        }
    }
}

impl Layout {
    /// Walks `process` without recursion. Where `only` gives a move, the state's other moves are
    /// left out.
    pub(crate) fn new(
        process: &(impl Process + ?Sized),
        objective: Objective,
        only: impl Fn(State) -> Option<Move>,
    ) -> Result<Self, Error> {
        let start = process.start();
        let dense_size = if start.0 < MOST_TRANSITIONS as u64 {
            start.0 as usize + 1
        } else {
            0
        };
        let mut positions = Positions {
            dense: vec![UNSEEN; dense_size],
            sparse: FxHashMap::default(),
        };
        // An explicit MDP's start has the highest number, so this is usually its size.
        let size = dense_size.min(MOST_RESERVED);
        let mut layout = Self {
            nodes: Vec::with_capacity(size),
            choices: Vec::new(),
            edges: Vec::with_capacity(size),
        };
        *positions.of(start.0) = ON_PATH;
        let mut path = vec![layout.open(process, objective, start, only(start))?];
        // An edge holds its state's number until that state is finished, and its position from then
        // on.
        while let Some((_, unfinished)) = path.last_mut() {
            if Range::is_empty(unfinished) {
                if let Some((node, _)) = path.pop() {
                    *positions.of(node.state.0) = layout.nodes.len() as u32;
                    layout.nodes.push(node);
                }
                continue;
            }
            let next = State(layout.edges[unfinished.start].0);
            match *positions.of(next.0) {
                UNSEEN => {
                    *positions.of(next.0) = ON_PATH;
                    path.push(layout.open(process, objective, next, only(next))?);
                }
                ON_PATH => {
                    let cycle = path
                        .iter()
                        .map(|frame| frame.0.state)
                        .skip_while(|&state| state != next)
                        .chain([next]);
                    return Err(Error::Cycle(
                        cycle.map(|state| state.0.to_string()).collect(),
                    ));
                }
                position => {
                    layout.edges[unfinished.start].0 = position.into();
                    unfinished.start += 1;
                }
            }
        }
        Ok(layout)
    }

    /// Copies the moves of `state`, and returns its node with the range of its edges.
    fn open(
        &mut self,
        process: &(impl Process + ?Sized),
        objective: Objective,
        state: State,
        only: Option<Move>,
    ) -> Result<(Node, Range<usize>), Error> {
        let (accept, count) = (
            process.accept_value(state),
            process.action_count(state) as u32,
        );
        let (accept, actions) = match only {
            None if accept.is_none() && count == 0 => {
                return Err(Error::DeadEnd(state.0.to_string()));
            }
            None => (accept, 0..count),
            Some(made) => match made.action() {
                Some(action) if action.0 < count => (None, action.0..action.0 + 1),
                None if accept.is_some() => (accept, 0..0),
                action => return Err(Error::NoSuchMove(state, action)),
            },
        };
        if let Some(value) = accept.filter(|value| !value.is_finite()) {
            return Err(Error::Value(value));
        }
        let (first_choice, first_edge) = (self.choices.len() as u32, self.edges.len());
        for action in actions.map(Action) {
            let from = self.edges.len();
            // An outcome that cannot happen is no outcome.
            process.outcomes(state, action, &mut |next, chance| {
                if chance != 0.0 {
                    self.edges.push((next.0, chance));
                }
            });
            let edges = &mut self.edges[from..];
            // Times a large value, even a sum that is 1e-9 from 1 would show.
            let sum = check_chances(edges.iter().map(|edge| edge.1))?;
            if (sum - 1.0).abs() > tolerance::RESOLUTION {
                edges.iter_mut().for_each(|edge| edge.1 /= sum);
            }
            let cost = check_cost(process.cost(state, action))?;
            self.choices.push(Choice {
                action,
                cost,
                edges: from as u32..self.edges.len() as u32,
            });
            if self.edges.len() > MOST_TRANSITIONS {
                return Err(Error::TooLarge {
                    what: "transitions",
                    limit: MOST_TRANSITIONS,
                });
            }
        }
        let accept = accept.map(|value| objective.signed(value));
        Ok((
            Node {
                state,
                accept,
                actions: first_choice..self.choices.len() as u32,
            },
            first_edge..self.edges.len(),
        ))
    }

    /// The least and the greatest loss that can be accepted.
    pub(crate) fn loss_range(&self) -> (f64, f64) {
        let losses = self.nodes.iter().filter_map(|node| node.accept);
        losses.fold((f64::MAX, f64::MIN), |(least, most), loss| {
            (least.min(loss), most.max(loss))
        })
    }

    /// The nodes that the start reaches if each takes its pick of the choices, with that pick.
    /// Those without one accept, and are left out.
    pub(crate) fn reached(&self, picks: &[Option<usize>]) -> Vec<(usize, usize)> {
        let mut reached = vec![false; self.nodes.len() - 1];
        reached.push(true);
        let mut acting = Vec::new();
        for (position, pick) in picks.iter().enumerate().rev() {
            if let Some(choice) = pick.filter(|_| reached[position]) {
                self.outcomes(&self.choices[choice])
                    .for_each(|(next, _)| reached[next] = true);
                acting.push((position, choice));
            }
        }
        acting
    }

    /// Each next node of `choice` with its probability.
    pub(crate) fn outcomes(
        &self,
        choice: &Choice,
    ) -> impl Iterator<Item = (usize, f64)> + Clone + use<'_> {
        let edges = &self.edges[choice.edges.start as usize..choice.edges.end as usize];
        edges.iter().map(|&(next, chance)| (next as usize, chance))
    }
}
