//! The ex ante relaxation, in which the limits need hold only on average.

use cics_core::{Distribution, Objective};

use super::Laminar;
use super::forest::Forest;

/// What one run of copies was granted.
#[derive(Clone, Copy, Default)]
struct Grant {
    /// The chance that every copy has.
    each: f64,
    /// The chance of the value at which a group filled up, and what they got of it together.
    last: Option<(f64, f64)>,
}

impl Laminar {
    /// The chances of selecting each of `members` that give the least loss if the limits need hold
    /// only on average.
    ///
    /// This is the ex ante relaxation. It lies in the matroid polytope, and is at least as good as
    /// the expected best selection. Greedy over all values: O(values · log values).
    ///
    /// `objective` only says where to stop: see
    /// [`Constraint::greedy_objective`](crate::Constraint::greedy_objective). Consecutive members
    /// of a group that [share their atoms](Distribution::shares_atoms) count as one in the cost. An
    /// element that the matroid does not have gets 0.
    ///
    /// ```
    /// use cics_core::{Distribution, Objective::Minimize};
    /// use cics_matroid::Laminar;
    ///
    /// let (risky, safe) = (Distribution::new([(0.0, 0.25), (9.0, 0.75)])?, Distribution::sure(5.0)?);
    /// let chances = Laminar::uniform(2, 1).ex_ante_chances(Minimize, &[(0, &risky), (1, &safe)]);
    /// assert_eq!(chances, [0.25, 0.75]);
    /// # Ok::<(), cics_core::Error>(())
    /// ```
    pub fn ex_ante_chances(
        &self,
        objective: Objective,
        members: &[(usize, &Distribution)],
    ) -> Vec<f64> {
        let runs = self.copies(members);
        let forest = Forest::new(self, &runs);
        let wanted = |loss: f64| objective == Objective::Minimize || loss < 0.0;
        let known = runs
            .iter()
            .enumerate()
            .filter(|(run, _)| forest.homes[*run].is_some());
        let atoms = known.flat_map(|(run, own)| own.losses.pairs().map(move |pair| (pair, run)));
        let mut atoms: Vec<_> = atoms.filter(|atom| wanted(atom.0.0)).collect();
        atoms.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
        let mut rooms: Vec<_> = forest.nodes.iter().map(|node| node.limit as f64).collect();
        let mut grants = vec![Grant::default(); runs.len()];
        for ((_, chance), run) in atoms {
            let path =
                || std::iter::successors(forest.homes[run], |&node| forest.nodes[node].parent);
            let asked = chance * runs[run].count as f64;
            let granted = path().map(|node| rooms[node]).fold(asked, f64::min);
            path().for_each(|node| rooms[node] -= granted);
            if granted == asked {
                grants[run].each += chance;
            } else {
                grants[run].last.get_or_insert((chance, granted));
            }
        }
        let mut chances = Vec::with_capacity(members.len());
        for (run, grant) in runs.iter().zip(grants) {
            // Ties go to the lower number, as among any other members.
            let (chance, granted) = grant.last.unwrap_or_default();
            let own =
                |copy: usize| grant.each + (granted - copy as f64 * chance).clamp(0.0, chance);
            chances.extend((0..run.count).map(own));
        }
        chances
    }
}
