//! Whether a table that is read as independent looks paired, and by which columns.

use std::collections::HashMap;
use std::hash::Hash;

use super::argument;
use crate::limits::table::{
    MOST_COMBINED_COLUMNS, MOST_SAMPLED, MOST_SAMPLED_COLUMNS, MOST_SAMPLED_OF_ONE, TRIAL_FIT_WORK,
};
use crate::table::effects::Effects;
use crate::table::header::{Column, Header};
use crate::table::observed::Observation;
use crate::table::source::Row;
use crate::table::{Family, ImportOptions};

/// The share of the variance that cases must explain.
const LEAST_SHARE: f64 = 1.0 / 3.0;
/// What a further column must add to that share.
const LEAST_GAIN: f64 = 0.02;
/// Chance explains as much in one table of 500. Several sets of columns are tried, so it is strict.
const LEAST_DEVIATE: f64 = 2.88;

/// Numbers things from 0, as they first appear.
struct Numbering<K>(HashMap<K, u32>);

impl<K: Hash + Eq> Numbering<K> {
    fn new() -> Self {
        Self(HashMap::new())
    }

    fn number(&mut self, key: K) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(key).or_insert(next)
    }
}

/// A column that might label cases, with its label in each sampled row.
struct Factor {
    column: Column,
    levels: Numbering<String>,
    labels: Vec<u32>,
}

pub(super) struct Pairing<'a> {
    header: &'a Header,
    family: Family,
    factors: Vec<Factor>,
    /// Each has the number of its row as its case.
    sample: Vec<Observation>,
    alternatives: Numbering<u32>,
    counts: Vec<usize>,
    rows: u32,
}

/// Some factors, and how well they pair the table.
struct Candidate {
    factors: Vec<usize>,
    /// Whether nearly every case has every alternative equally often.
    is_complete: bool,
    share: f64,
}

impl<'a> Pairing<'a> {
    pub(super) fn new(header: &'a Header, options: &ImportOptions) -> Self {
        let factor = |column| Factor {
            column,
            levels: Numbering::new(),
            labels: Vec::new(),
        };
        Self {
            header,
            family: options.family,
            factors: header
                .others()
                .into_iter()
                .take(MOST_SAMPLED_COLUMNS)
                .map(factor)
                .collect(),
            sample: Vec::new(),
            alternatives: Numbering::new(),
            counts: Vec::new(),
            rows: 0,
        }
    }

    pub(super) fn see(&mut self, row: &Row, observed: &[Observation]) {
        if self.sample.len() >= MOST_SAMPLED {
            return;
        }
        let before = self.sample.len();
        for observation in observed {
            let alternative = self.alternatives.number(observation.alternative);
            self.counts.resize(self.alternatives.0.len(), 0);
            // A table that is sorted by name must not fill the sample with its first one.
            let count = &mut self.counts[alternative as usize];
            if *count < MOST_SAMPLED_OF_ONE || self.header.name.is_none() {
                *count += 1;
                self.sample.push(Observation {
                    alternative,
                    case: self.rows,
                    value: observation.value,
                });
            }
        }
        if self.sample.len() > before {
            self.rows += 1;
            for factor in &mut self.factors {
                let label = row.text(factor.column.position);
                factor.labels.push(factor.levels.number(label.into()));
            }
        }
    }

    pub(super) fn warning(&self) -> Option<String> {
        if self.counts.len() < 2 || self.family == Family::Fixed {
            return None;
        }
        let heading = |factor: &Factor| factor.column.heading.clone();
        let (share, cases, flag) = if self.header.name.is_some() {
            let best = self.best_factors()?;
            let headings: Vec<_> = best
                .factors
                .iter()
                .map(|&own| heading(&self.factors[own]))
                .collect();
            let cases = format!("rows that agree in {}", headings.join(" and "));
            (best.share, cases, argument(&headings.join(",")))
        } else {
            let share = self.share(&self.sample, self.rows as usize)?;
            let is_label = |own: &&Factor| {
                let is_measure =
                    |level: &String| level.contains('.') && level.parse::<f64>().is_ok();
                4 * own.levels.0.len() >= 3 * self.rows as usize
                    && !own.levels.0.keys().any(is_measure)
            };
            let labels = self.factors.iter().rev().filter(is_label);
            let labels = labels.max_by_key(|own| own.levels.0.len());
            let flag = labels.map_or("and a column that labels the rows".into(), |own| {
                argument(&heading(own))
            });
            (share, "the values of a row".into(), flag)
        };
        let family = if self.family == Family::Pandora {
            ""
        } else {
            ", with --type pandora"
        };
        Some(format!(
            "the table looks paired: {cases} rise and fall together, which explains {:.0}% of the variance. Read as independent, a good case passes for a good alternative; give --paired-by {flag}{family}",
            100.0 * share
        ))
    }

    /// Tries each factor, the pairs of those with the fewest levels, and a third with the best
    /// pair.
    fn best_factors(&self) -> Option<Candidate> {
        let levels = |&factor: &usize| self.factors[factor].levels.0.len();
        let is_grouping =
            |factor: &usize| (2..=2 * self.sample.len() / 3).contains(&levels(factor));
        let mut factors: Vec<_> = (0..self.factors.len()).filter(is_grouping).collect();
        let mut found: Vec<_> = factors
            .iter()
            .filter_map(|&own| self.candidate(vec![own]))
            .collect();
        factors.sort_by_key(levels);
        factors.truncate(MOST_COMBINED_COLUMNS);
        factors.sort_unstable();
        for (position, &first) in factors.iter().enumerate() {
            let pairs = factors[position + 1..]
                .iter()
                .map(|&second| vec![first, second]);
            found.extend(pairs.filter_map(|pair| self.candidate(pair)));
        }
        let best = |found: Vec<Candidate>| {
            let rank = |own: &Candidate| {
                (
                    own.is_complete,
                    own.share - LEAST_GAIN * own.factors.len() as f64,
                )
            };
            found
                .into_iter()
                .reduce(|best, own| if rank(&own) > rank(&best) { own } else { best })
        };
        let so_far = best(found)?;
        let more = factors
            .iter()
            .filter(|own| so_far.factors.len() == 2 && !so_far.factors.contains(own));
        let mut found: Vec<_> = more
            .filter_map(|&own| self.candidate([&so_far.factors[..], &[own]].concat()))
            .collect();
        found.insert(0, so_far);
        best(found)
    }

    fn candidate(&self, factors: Vec<usize>) -> Option<Candidate> {
        let mut cases = Numbering::new();
        let recased = |observation: &Observation| {
            let mut key = [0; 3];
            for (label, &factor) in key.iter_mut().zip(&factors) {
                *label = self.factors[factor].labels[observation.case as usize];
            }
            Observation {
                case: cases.number(key),
                ..*observation
            }
        };
        let sample: Vec<_> = self.sample.iter().map(recased).collect();
        let is_complete = self.design(&sample, cases.0.len())?;
        Some(Candidate {
            share: self.share(&sample, cases.0.len())?,
            is_complete,
            factors,
        })
    }

    /// Whether the design is complete; `None` unless it looks like a design at all. A second
    /// measurement can explain much too, but its values fall on the alternatives at random.
    fn design(&self, sample: &[Observation], cases: usize) -> Option<bool> {
        let mut cells: Vec<_> = sample
            .iter()
            .map(|own| (own.case, own.alternative))
            .collect();
        cells.sort_unstable();
        let repeats: Vec<_> = cells.chunk_by(|a, b| a == b).map(<[_]>::len).collect();
        let mut frequencies = HashMap::<usize, usize>::new();
        for &count in &repeats {
            *frequencies.entry(count).or_default() += 1;
        }
        let (frequency, usual) = frequencies.into_iter().map(|own| (own.1, own.0)).max()?;
        let is_regular = 10 * frequency >= 7 * repeats.len();
        let filled = repeats.len() as f64 / (cases * self.counts.len()) as f64;

        let pairs = |count: usize| (count * count.saturating_sub(1)) as f64;
        let same_case: f64 = cells
            .chunk_by(|a, b| a.0 == b.0)
            .map(|case| pairs(case.len()))
            .sum();
        let same_name: f64 = self.counts.iter().copied().map(pairs).sum();
        let by_chance = same_case * same_name / pairs(sample.len());
        let avoids_repeats =
            by_chance >= 6.0 && 4.0 * repeats.iter().copied().map(pairs).sum::<f64>() <= by_chance;

        let is_design = filled >= 0.6 || (is_regular && usual > 1) || avoids_repeats;
        (is_design && 2 * repeats.len() >= 3 * cases).then_some(is_regular && filled >= 0.9)
    }

    /// The share of the variance that the cases explain, if it is large and more than chance.
    fn share(&self, sample: &[Observation], cases: usize) -> Option<f64> {
        let effects = Effects::fit(sample, self.counts.len(), cases, TRIAL_FIT_WORK);
        let share = effects.explained()?;
        (share > LEAST_SHARE && effects.deviate() > LEAST_DEVIATE).then_some(share)
    }
}
