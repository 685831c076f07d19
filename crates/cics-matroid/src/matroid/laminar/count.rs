//! Distributions of sums of independent counts, cut at a limit, as the counts change over time.

use cics_core::tolerance;

/// Tails are trimmed only from wider distributions, so a small instance keeps even its rarest
/// outcomes.
pub(super) const NARROW: usize = 64;
/// Longer lists of factors are multiplied as a balanced tree, which lets trimming keep the products
/// narrow.
const FEW_FACTORS: usize = 16;

/// The probabilities of `least`, `least + 1`, and so on.
#[derive(Clone, Default)]
pub(super) struct Count {
    pub(super) least: usize,
    pub(super) chances: Vec<f64>,
}

impl Count {
    /// The expected count, and how far it falls short of `limit`.
    ///
    /// The larger is `limit` less the smaller. So a count that is nearly sure to be full is not
    /// blurred by the rounding of its chances, which a large offset would magnify.
    pub(super) fn mean_and_shortfall(&self, limit: f64) -> (f64, f64) {
        let (mut mean, mut shortfall) = (0.0, 0.0);
        for (count, chance) in (self.least..).zip(&self.chances) {
            mean += count as f64 * chance;
            shortfall += (limit - count as f64) * chance;
        }
        if mean < shortfall {
            (mean, limit - mean)
        } else {
            (limit - shortfall, shortfall)
        }
    }
}

/// A count that holds from one time up to, but not including, another.
#[derive(Clone, Copy)]
pub(super) struct Span {
    from: u32,
    to: u32,
    least: u32,
    first: u32,
    width: u32,
}

/// The counts that add up to one group's.
#[derive(Default)]
pub(super) struct Terms {
    spans: Vec<Span>,
    chances: Vec<f64>,
}

impl Terms {
    pub(super) fn push(&mut self, from: usize, to: usize, least: usize, chances: &[f64]) {
        if from < to && (least > 0 || chances.len() > 1) {
            let [from, to, least, first, width] =
                [from, to, least, self.chances.len(), chances.len()].map(|n| n as u32);
            self.spans.push(Span {
                from,
                to,
                least,
                first,
                width,
            });
            self.chances.extend(chances);
        }
    }

    /// Shows `visit` the sum, cut at `limit`, over consecutive ranges of `0..times`, for as long as
    /// `work` lasts.
    ///
    /// Divide and conquer over time: each term is multiplied in O(log times) times, and none is
    /// divided back out.
    pub(super) fn add_up(
        mut self,
        limit: usize,
        times: usize,
        work: &mut i64,
        visit: &mut Visit<'_>,
    ) {
        let mut adder = Adder {
            chances: &self.chances,
            limit,
            work,
            spare: Vec::new(),
        };
        let zero = adder.zero();
        adder.descend(0, times as u32, &zero, &mut self.spans, visit);
    }
}

/// Sees a range of times and the count during it, and returns the work that it caused.
pub(super) type Visit<'a> = dyn FnMut(usize, usize, &Count) -> i64 + 'a;

/// Moves the spans that pass `test` to the front, and splits there.
fn partition(spans: &mut [Span], test: impl Fn(&Span) -> bool) -> (&mut [Span], &mut [Span]) {
    let mut passed = 0;
    for position in 0..spans.len() {
        let passes = test(&spans[position]);
        spans.swap(passed, position);
        passed += usize::from(passes);
    }
    spans.split_at_mut(passed)
}

struct Adder<'a> {
    chances: &'a [f64],
    limit: usize,
    work: &'a mut i64,
    spare: Vec<Vec<f64>>,
}

impl Adder<'_> {
    fn zero(&mut self) -> Count {
        let mut chances = self.spare.pop().unwrap_or_default();
        chances.clear();
        chances.push(1.0);
        Count { least: 0, chances }
    }

    fn descend(
        &mut self,
        from: u32,
        to: u32,
        outer: &Count,
        spans: &mut [Span],
        visit: &mut Visit<'_>,
    ) {
        let (throughout, partly) = partition(spans, |span| span.from <= from && to <= span.to);
        let mut sum = self.sum(throughout);
        self.add(&mut sum, outer.least, &outer.chances);
        if partly.is_empty() || sum.least == self.limit {
            *self.work -= visit(from as usize, to as usize, &sum);
        } else if *self.work > 0 {
            let middle = from.midpoint(to);
            self.descend(
                from,
                middle,
                &sum,
                partition(partly, |span| span.from < middle).0,
                visit,
            );
            self.descend(
                middle,
                to,
                &sum,
                partition(partly, |span| span.to > middle).0,
                visit,
            );
        }
        self.spare.push(sum.chances);
    }

    fn sum(&mut self, spans: &[Span]) -> Count {
        if spans.len() > FEW_FACTORS {
            let (left, right) = spans.split_at(spans.len() / 2);
            let (mut sum, right) = (self.sum(left), self.sum(right));
            self.add(&mut sum, right.least, &right.chances);
            self.spare.push(right.chances);
            return sum;
        }
        let (mut sum, chances) = (self.zero(), self.chances);
        for span in spans {
            self.add(
                &mut sum,
                span.least as usize,
                &chances[span.first as usize..][..span.width as usize],
            );
        }
        sum
    }

    fn add(&mut self, sum: &mut Count, least: usize, chances: &[f64]) {
        let mut result = self.spare.pop().unwrap_or_default();
        result.clear();
        result.resize(sum.chances.len() + chances.len() - 1, 0.0);
        let (short, long) = if chances.len() < sum.chances.len() {
            (chances, &*sum.chances)
        } else {
            (&*sum.chances, chances)
        };
        *self.work -= (short.len() * long.len()) as i64;
        for (shift, factor) in short.iter().enumerate() {
            result[shift..]
                .iter_mut()
                .zip(long)
                .for_each(|(out, chance)| *out += factor * chance);
        }
        sum.least = (sum.least + least).min(self.limit);
        if result.len() > self.limit - sum.least + 1 {
            let at_limit = result.drain(self.limit - sum.least..).sum();
            result.push(at_limit);
        }
        let floor = if result.len() > NARROW {
            tolerance::NEGLIGIBLE
        } else {
            0.0
        };
        result.truncate(
            result
                .iter()
                .rposition(|&chance| chance > floor)
                .map_or(1, |last| last + 1),
        );
        let unlikely = result
            .iter()
            .position(|&chance| chance > floor)
            .unwrap_or(0);
        result.drain(..unlikely);
        sum.least += unlikely;
        self.spare.push(std::mem::replace(&mut sum.chances, result));
    }
}
