//! Matchings: independent sets that are not a matroid.

use std::sync::Arc;

use crate::Independence;
use crate::input::Numbering;

#[derive(Debug, Clone)]
pub(crate) struct Matching {
    /// An edge whose ends are equal can never be taken.
    pub(crate) edges: Arc<[[u32; 2]]>,
    matched: Vec<bool>,
    taken: Vec<[u32; 2]>,
}

impl Matching {
    pub(crate) fn new(edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut nodes = Numbering::default();
        let edges = edges
            .into_iter()
            .map(|(a, b)| [nodes.of(a), nodes.of(b)])
            .collect();
        Self {
            edges,
            matched: vec![false; nodes.len()],
            taken: Vec::new(),
        }
    }

    pub(crate) fn nodes(&self) -> usize {
        self.matched.len()
    }

    /// The graph without the edges that touch `accepted`.
    pub(crate) fn contracted(&self, accepted: &[usize]) -> Self {
        let mut rest = self.clone();
        accepted.iter().for_each(|&edge| rest.add(edge));
        let edges = (0..self.size())
            .map(|edge| {
                if rest.can_add(edge) {
                    self.edges[edge]
                } else {
                    [0, 0]
                }
            })
            .collect();
        Self {
            edges,
            ..self.clone()
        }
    }
}

impl Independence for Matching {
    fn size(&self) -> usize {
        self.edges.len()
    }

    fn clear(&mut self) {
        self.taken
            .drain(..)
            .flatten()
            .for_each(|node| self.matched[node as usize] = false);
    }

    fn can_add(&mut self, element: usize) -> bool {
        self.edges
            .get(element)
            .is_some_and(|&[a, b]| a != b && !self.matched[a as usize] && !self.matched[b as usize])
    }

    fn add(&mut self, element: usize) {
        self.edges[element]
            .iter()
            .for_each(|&node| self.matched[node as usize] = true);
        self.taken.push(self.edges[element]);
    }

    /// An upper bound, which is all that the greedy algorithm needs to stop early.
    fn rank(&self) -> usize {
        self.nodes() / 2
    }
}
