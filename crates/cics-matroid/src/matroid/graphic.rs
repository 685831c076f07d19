use std::sync::Arc;

use crate::Independence;
use crate::input::Numbering;

/// The forests of a graph, whose edges are the elements.
///
/// Union by size with path halving: near-constant time per edge, and no allocation after the first.
///
/// ```
/// use cics_matroid::{Graphic, Independence};
///
/// let mut forest = Graphic::new([(0, 1), (1, 2), (2, 0)]);
/// assert_eq!([0, 1, 2].map(|edge| forest.try_add(edge)), [true, true, false]);
/// ```
#[derive(Debug, Clone)]
pub struct Graphic {
    edges: Arc<[[u32; 2]]>,
    parents: Vec<u32>,
    sizes: Vec<u32>,
    /// The roots that were joined, so that clearing costs no more than adding did.
    joined: Vec<[u32; 2]>,
}

impl Graphic {
    /// From each edge's two nodes. Loops and parallel edges are fine.
    pub fn new(edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut nodes = Numbering::default();
        let edges = edges
            .into_iter()
            .map(|(a, b)| [nodes.of(a), nodes.of(b)])
            .collect();
        Self {
            edges,
            parents: (0..nodes.len() as u32).collect(),
            sizes: vec![1; nodes.len()],
            joined: Vec::new(),
        }
    }

    fn roots(&mut self, element: usize) -> Option<[u32; 2]> {
        let roots = self.edges.get(element)?.map(|mut node| {
            while self.parents[node as usize] != node {
                let grandparent = self.parents[self.parents[node as usize] as usize];
                (self.parents[node as usize], node) = (grandparent, grandparent);
            }
            node
        });
        (roots[0] != roots[1]).then_some(roots)
    }
}

impl Independence for Graphic {
    fn size(&self) -> usize {
        self.edges.len()
    }

    fn clear(&mut self) {
        for node in self.joined.drain(..).flatten() {
            (self.parents[node as usize], self.sizes[node as usize]) = (node, 1);
        }
    }

    fn can_add(&mut self, element: usize) -> bool {
        self.roots(element).is_some()
    }

    fn add(&mut self, element: usize) {
        if let Some([a, b]) = self.roots(element) {
            let (small, large) = if self.sizes[a as usize] < self.sizes[b as usize] {
                (a, b)
            } else {
                (b, a)
            };
            self.parents[small as usize] = large;
            self.sizes[large as usize] += self.sizes[small as usize];
            self.joined.push([a, b]);
        }
    }
}
