//! Commitments of a weighing scale. A *cut* c separates the lowest c values from the rest.

use std::ops::Range;

use cics_core::{Action, Commitment, Move, Process, spaced, tolerance};

use super::{WeighingScale, state_of};
use crate::limits::{LADDER_TOPS, SINGLE_THRESHOLDS, TREE_DEPTHS};

impl WeighingScale {
    /// Any threshold tree (Definition 9).
    ///
    /// `threshold` is given the least and greatest value still possible, and says what to weigh
    /// against. The alternative is accepted when it gives `None`, or a threshold whose answer is
    /// known.
    pub fn threshold_tree(&self, mut threshold: impl FnMut(f64, f64) -> Option<f64>) -> Commitment {
        let atoms = self.value().atoms();
        self.tree(|run, _| {
            Some(
                self.value()
                    .count_at_most(threshold(atoms[run.start].value, atoms[run.end - 1].value)?),
            )
        })
    }

    fn tree(&self, mut cut_of: impl FnMut(Range<usize>, u32) -> Option<usize>) -> Commitment {
        let (mut open, mut moves) = (vec![(0..self.value().atoms().len(), 0)], Vec::new());
        while let Some((run, depth)) = open.pop() {
            if let Some(cut) =
                cut_of(run.clone(), depth).filter(|&cut| run.start < cut && cut < run.end)
            {
                moves.push((
                    state_of(run.clone()),
                    Move::Act(Action((cut - run.start - 1) as u32)),
                ));
                open.extend([(run.start..cut, depth + 1), (cut..run.end, depth + 1)]);
            }
        }
        Commitment::new(moves)
    }

    /// One-Sided Halving (Algorithm 2), for minimizing values of 0 or more.
    ///
    /// It weighs against `first`, and halves the threshold while the value is below it and it stays
    /// at least `last`. A weighing whose answer is known is skipped.
    pub fn one_sided_halving(&self, first: f64, last: f64) -> Commitment {
        // Halving ends at 0 after some two thousand steps, even if `last` is 0.
        let halves = std::iter::successors(Some(first), |&threshold| {
            (threshold > 0.0 && threshold.is_finite()).then_some(threshold / 2.0)
        });
        let thresholds = halves.take_while(|&threshold| tolerance::at_most(last, threshold));
        let mut cuts = thresholds.map(|threshold| {
            self.value()
                .count_at_most(threshold * (1.0 + tolerance::ROUNDING))
        });
        self.tree(|run, _| {
            (run.start == 0 && run.len() > 1).then(|| cuts.find(|&cut| cut < run.end))?
        })
    }

    /// The commitment of Lemma 6.3: no weighing if g > min(μ, M), and otherwise halving from min(M,
    /// h) down to g.
    pub fn halving_rule(&self) -> Commitment {
        let (level, median) = (self.lower_level(), self.median());
        if tolerance::at_most(level, median.min(self.value().mean())) {
            self.one_sided_halving(median.min(self.upper_level()), level)
        } else {
            Commitment::default()
        }
    }

    /// No weighing, single thresholds, ladders up and down, and balanced trees, with thresholds
    /// between g and h.
    pub(super) fn candidate_trees(&self) -> Vec<Commitment> {
        let mut found = vec![Commitment::default()];
        let (low, high) = (self.lower_level(), self.upper_level());
        if low >= high {
            return found;
        }
        let atoms = self.value().atoms();
        let useful =
            self.value().count_at_most(low)..atoms.partition_point(|atom| atom.value < high) + 1;
        let within = |run: &Range<usize>| useful.start.max(run.start + 1)..useful.end.min(run.end);
        let middle =
            |cuts: Range<usize>| (!cuts.is_empty()).then(|| cuts.start.midpoint(cuts.end - 1));
        found.extend(
            spaced(useful.clone(), SINGLE_THRESHOLDS)
                .map(|cut| self.tree(|_, depth| (depth == 0).then_some(cut))),
        );
        for (top, downward) in
            spaced(useful.clone(), LADDER_TOPS).flat_map(|top| [(top, true), (top, false)])
        {
            let goes_on = |run: &Range<usize>| {
                if downward {
                    run.start == 0
                } else {
                    run.end == atoms.len()
                }
            };
            found.extend([2, u32::MAX].map(|rungs| {
                self.tree(|run, depth| match depth {
                    0 => Some(top),
                    _ => middle(within(&run)).filter(|_| depth < rungs && goes_on(&run)),
                })
            }));
        }
        found.extend(TREE_DEPTHS.map(|deepest| {
            self.tree(|run, depth| middle(within(&run)).filter(|_| depth < deepest))
        }));
        let mut seen = rustc_hash::FxHashSet::default();
        found.retain(|commitment| seen.insert(commitment.clone()));
        found
    }

    /// The tree that asks of the values of `later` what `commitment` asks of these.
    pub(super) fn carry_tree(&self, commitment: &Commitment, later: &Self) -> Commitment {
        later.threshold_tree(|least, most| {
            let mut state = self.start();
            loop {
                let action = commitment.listed(state)?.action()?;
                let (threshold, [below, above]) =
                    (self.threshold(state, action)?, self.split(state, action)?);
                if (least..most).contains(&threshold) {
                    return Some(threshold);
                }
                state = state_of(if most <= threshold { below } else { above });
            }
        })
    }

    /// No weighing, and the one weighing that could be better against `offer`.
    pub(super) fn reply_trees(&self, offer: f64) -> Vec<Commitment> {
        let (low, high) = (self.lower_level(), self.upper_level());
        let atoms = self.value().atoms();
        let cut = self
            .value()
            .count_at_most(offer.max(low))
            .min(atoms.partition_point(|atom| atom.value < high));
        vec![
            Commitment::default(),
            self.tree(|_, depth| (depth == 0).then_some(cut)),
        ]
    }
}
