use rustc_hash::FxHashMap;

use super::node::Node;
use super::{ReadError, quoted};

/// A list of the user's names, such as those of the alternatives, to which other parts of the file
/// refer.
pub(super) struct Names<'a> {
    what: &'static str,
    pub(super) list: Vec<&'a str>,
    positions: FxHashMap<&'a str, usize>,
}

impl<'a> Names<'a> {
    pub(super) fn new(what: &'static str, list: Vec<&'a str>) -> Self {
        Self {
            what,
            positions: list.iter().copied().zip(0..list.len()).rev().collect(),
            list,
        }
    }

    /// The first two positions that share a name.
    pub(super) fn repeated(&self) -> Option<(usize, usize)> {
        let mut pairs = self
            .list
            .iter()
            .enumerate()
            .map(|(position, name)| (self.positions[name], position));
        (self.positions.len() < self.list.len()).then(|| pairs.find(|pair| pair.0 != pair.1))?
    }

    pub(super) fn find(&self, at: &Node<'_, '_>, name: &str) -> Result<usize, ReadError> {
        self.positions
            .get(name)
            .copied()
            .ok_or_else(|| at.unknown(self.what, name, self.list.iter().copied()))
    }

    /// Reads an object with one entry for each name, and gives the results in the order of the
    /// names.
    pub(super) fn each<'j, T>(
        &self,
        node: &Node<'j, '_>,
        mut read: impl FnMut(&Node<'j, '_>) -> Result<T, ReadError>,
    ) -> Result<Vec<T>, ReadError> {
        let mut found: Vec<_> = self.list.iter().map(|_| None).collect();
        for (name, entry) in node.entries()? {
            found[self.find(node, name)?] = Some(read(&entry)?);
        }
        let missing = |name| {
            node.error(format_args!(
                "{} {} is not mentioned, but each needs an entry",
                self.what,
                quoted(name)
            ))
        };
        found
            .into_iter()
            .zip(&self.list)
            .map(|(entry, name)| entry.ok_or_else(|| missing(name)))
            .collect()
    }
}
