//! Least squares for value = the alternative's mean + the case's effect + noise.

use cics_core::tolerance::AGREEMENT;

use super::observed::Observation;

pub(super) struct Effects {
    /// Each case's effect, with a mean of 0 in each group. `None` for a case without values.
    pub(super) cases: Vec<Option<f64>>,
    /// The sets of alternatives that no chain of shared cases links to each other.
    groups: usize,
    has_converged: bool,
    /// The sum of squares, in some unit, and its degrees of freedom: about each alternative's mean,
    /// and then about the fit.
    within: (f64, usize),
    residual: (f64, usize),
}

/// How many observations each of `size` keys has.
fn counts(observed: &[Observation], size: usize, key: fn(&Observation) -> u32) -> Vec<f64> {
    let mut counts = vec![0.0; size];
    for own in observed {
        counts[key(own) as usize] += 1.0;
    }
    counts
}

/// Takes each alternative's mean from its `numbers`, of which there is one per observation.
fn center(numbers: &mut [f64], observed: &[Observation], sizes: &[f64]) {
    let mut means = vec![0.0; sizes.len()];
    for (number, own) in numbers.iter().zip(observed) {
        means[own.alternative as usize] += number / sizes[own.alternative as usize];
    }
    for (number, own) in numbers.iter_mut().zip(observed) {
        *number -= means[own.alternative as usize];
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// For each case, the first case that shared alternatives link it to.
fn linked(observed: &[Observation], alternatives: usize, cases: usize) -> Vec<usize> {
    fn root(parents: &mut [usize], mut node: usize) -> usize {
        while parents[node] != node {
            parents[node] = parents[parents[node]];
            node = parents[node];
        }
        node
    }
    let mut parents: Vec<_> = (0..cases + alternatives).collect();
    for own in observed {
        let ends = [own.case as usize, cases + own.alternative as usize];
        let [a, b] = ends.map(|node| root(&mut parents, node));
        parents[a.max(b)] = a.min(b);
    }
    (0..cases).map(|case| root(&mut parents, case)).collect()
}

impl Effects {
    /// Absorbs the alternatives' means, and solves the normal equations of the cases by conjugate
    /// gradients (Hestenes and Stiefel, 1952), scaled by the cases' sizes. A step is O(n). A
    /// complete table takes one, and no table takes more than `work` / n.
    pub(super) fn fit(
        observed: &[Observation],
        alternatives: usize,
        cases: usize,
        work: usize,
    ) -> Self {
        let sizes = counts(observed, alternatives, |own| own.alternative);
        let case_sizes = counts(observed, cases, |own| own.case);
        let by_case = |numbers: &[f64]| {
            let mut sums = vec![0.0; cases];
            for (number, own) in numbers.iter().zip(observed) {
                sums[own.case as usize] += number;
            }
            sums
        };
        let scaled = |sums: &[f64]| -> Vec<f64> {
            sums.iter()
                .zip(&case_sizes)
                .map(|(sum, size)| sum / size.max(1.0))
                .collect()
        };

        let mut residuals: Vec<_> = observed.iter().map(|own| own.value).collect();
        // The second time removes what rounding left of a large mean.
        center(&mut residuals, observed, &sizes);
        center(&mut residuals, observed, &sizes);
        let unit = residuals
            .iter()
            .fold(f64::MIN_POSITIVE, |most, own| most.max(own.abs()));
        residuals.iter_mut().for_each(|own| *own /= unit);
        let within = dot(&residuals, &residuals);

        let (mut effects, mut direction) = (vec![0.0; cases], vec![0.0; cases]);
        let (mut moved, mut last_slope) = (vec![0.0; observed.len()], f64::INFINITY);
        let mut has_converged = false;
        for _ in 0..(work / observed.len().max(1)).max(2) {
            let gradient = by_case(&residuals);
            let step = scaled(&gradient);
            let slope = dot(&gradient, &step);
            has_converged = slope <= AGREEMENT * AGREEMENT * within;
            if has_converged || !slope.is_finite() {
                break;
            }
            for (direction, step) in direction.iter_mut().zip(step) {
                *direction = step + *direction * slope / last_slope;
            }
            for (moved, own) in moved.iter_mut().zip(observed) {
                *moved = direction[own.case as usize];
            }
            center(&mut moved, observed, &sizes);
            let length = slope / dot(&moved, &moved);
            effects
                .iter_mut()
                .zip(&direction)
                .for_each(|(effect, own)| *effect += length * own);
            residuals
                .iter_mut()
                .zip(&moved)
                .for_each(|(residual, own)| *residual -= length * own);
            last_slope = slope;
        }

        let roots = linked(observed, alternatives, cases);
        let used = || (0..cases).filter(|&case| case_sizes[case] > 0.0);
        let mut totals = vec![(0.0, 0.0); cases];
        for case in used() {
            let (sum, count) = &mut totals[roots[case]];
            (*sum, *count) = (*sum + effects[case], *count + 1.0);
        }
        let centered = |case: usize| {
            let (sum, count) = totals[roots[case]];
            (case_sizes[case] > 0.0).then(|| unit * (effects[case] - sum / count))
        };
        let groups = used().filter(|&case| roots[case] == case).count();
        let freedom = observed.len() - sizes.iter().filter(|&&size| size > 0.0).count();
        Self {
            cases: (0..cases).map(centered).collect(),
            groups,
            has_converged,
            within: (within, freedom),
            residual: (
                dot(&residuals, &residuals),
                freedom + groups - used().count(),
            ),
        }
    }

    /// Why the fit may mislead.
    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        let unlinked = (self.groups > 1).then(|| {
            format!(
                "the alternatives fall into {} groups that share no case, so each group's cases are taken to be equally good on average",
                self.groups
            )
        });
        let rough = (!self.has_converged).then(|| {
            "the cases overlap so little that their effects were fitted only roughly".to_owned()
        });
        let exact = (self.residual.1 == 0).then(|| {
            "there are too few cases to show how an alternative varies apart from their level"
                .to_owned()
        });
        [unlinked, rough, exact].into_iter().flatten()
    }

    /// The share of the variance within alternatives that the cases explain, beyond what as many
    /// cases would by chance. `None` if the table cannot tell.
    pub(super) fn explained(&self) -> Option<f64> {
        let [within, residual] =
            [self.within, self.residual].map(|(sum, freedom)| sum / freedom as f64);
        (self.residual.1 > 0 && within > 0.0).then(|| (1.0 - residual / within).max(0.0))
    }

    /// The F statistic of the cases as a standard normal deviate, by Paulson's approximation
    /// (1942).
    pub(super) fn deviate(&self) -> f64 {
        let [fitted, left] =
            [self.within.1 - self.residual.1, self.residual.1].map(|own| own as f64);
        let inverse = (self.residual.0 / left) / ((self.within.0 - self.residual.0) / fitted);
        let (a, b, root) = (2.0 / (9.0 * fitted), 2.0 / (9.0 * left), inverse.cbrt());
        ((1.0 - b) - (1.0 - a) * root) / (b + a * root * root).sqrt()
    }
}
