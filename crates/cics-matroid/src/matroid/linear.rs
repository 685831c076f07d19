use std::sync::Arc;

use cics_core::tolerance;
use nalgebra::{DMatrix, DVector};

use crate::input::check_rows;
use crate::{Error, Independence};

/// The linearly independent sets of some vectors.
///
/// Vectors and coordinates are rescaled first, so their units do not matter and only a 0 counts as
/// zero. A vector is dependent if it then lies within [`tolerance::RANK`] of the span, or within
/// the rounding error that a nearly dependent basis leaves. Gram-Schmidt, done twice: O(dimension ·
/// rank) per test.
///
/// ```
/// use cics_matroid::{Independence, Linear};
///
/// let mut vectors = Linear::new(&[vec![1.0, 2.0], vec![2.0, 4.0], vec![0.0, 1.0]])?;
/// assert_eq!([0, 1, 2].map(|vector| vectors.try_add(vector)), [true, false, true]);
/// # Ok::<(), cics_matroid::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Linear {
    /// One unit or zero column per element.
    vectors: Arc<DMatrix<f64>>,
    /// Orthonormal in its first `count` columns.
    basis: DMatrix<f64>,
    count: usize,
    noise: f64,
    residual: DVector<f64>,
}

/// Scales rows and columns by powers of two, which is exact, until the geometric mean of each is
/// near 1.
fn take_out_units(matrix: &mut DMatrix<f64>) {
    const ROUNDS: usize = 30;
    let logs = matrix.map(|number| number.abs().log2());
    let balance = |logs: &mut dyn Iterator<Item = f64>| {
        let (sum, count) = logs
            .filter(|log| log.is_finite())
            .fold((0.0, 0.0), |(sum, count), log| (sum + log, count + 1.0));
        -sum / f64::max(count, 1.0)
    };
    let mut rows = vec![0.0; matrix.nrows()];
    for _ in 0..ROUNDS {
        let columns: Vec<_> = logs
            .column_iter()
            .map(|own| balance(&mut own.iter().zip(&rows).map(|(a, b)| a + b)))
            .collect();
        rows = logs
            .row_iter()
            .map(|own| balance(&mut own.iter().zip(&columns).map(|(a, b)| a + b)))
            .collect();
    }
    for (mut column, logs) in matrix.column_iter_mut().zip(logs.column_iter()) {
        let largest = logs
            .iter()
            .zip(&rows)
            .map(|(log, row)| log + row)
            .fold(f64::MIN, f64::max);
        for (number, row) in column
            .iter_mut()
            .zip(&rows)
            .filter(|(number, _)| **number != 0.0)
        {
            // In two halves, because the whole power may not fit in a float.
            let power = (row.round() - largest.round()) as i32;
            *number = *number * 2_f64.powi(power / 2) * 2_f64.powi(power - power / 2);
        }
    }
}

impl Linear {
    /// From each element's vector.
    ///
    /// # Errors
    /// If the vectors differ in length, or a coordinate is not finite.
    pub fn new(vectors: &[Vec<f64>]) -> Result<Self, Error> {
        let dimension = check_rows(vectors, f64::MIN)?;
        let mut matrix =
            DMatrix::from_fn(dimension, vectors.len(), |row, column| vectors[column][row]);
        take_out_units(&mut matrix);
        matrix
            .column_iter_mut()
            .for_each(|mut column| _ = column.try_normalize_mut(0.0));
        let basis = DMatrix::zeros(dimension, dimension.min(vectors.len()));
        Ok(Self {
            vectors: Arc::new(matrix),
            basis,
            count: 0,
            noise: 0.0,
            residual: DVector::zeros(dimension),
        })
    }

    /// The distance of `element` from the span, if that is more than rounding.
    fn distance(&mut self, element: usize) -> Option<f64> {
        if element >= self.size() || self.count == self.basis.ncols() {
            return None;
        }
        self.residual.copy_from(&self.vectors.column(element));
        for direction in (0..self.count)
            .chain(0..self.count)
            .map(|column| self.basis.column(column))
        {
            let along = direction.dot(&self.residual);
            self.residual.axpy(-along, &direction, 1.0);
        }
        Some(self.residual.norm()).filter(|&distance| distance > tolerance::RANK.max(self.noise))
    }
}

impl Independence for Linear {
    fn size(&self) -> usize {
        self.vectors.ncols()
    }

    fn clear(&mut self) {
        (self.count, self.noise) = (0, 0.0);
    }

    fn can_add(&mut self, element: usize) -> bool {
        self.distance(element).is_some()
    }

    fn add(&mut self, element: usize) {
        if let Some(distance) = self.distance(element) {
            self.basis
                .column_mut(self.count)
                .axpy(1.0 / distance, &self.residual, 0.0);
            // Dividing by a short distance magnifies the rounding in the new direction.
            self.noise += 8.0 * f64::EPSILON / distance;
            self.count += 1;
        }
    }
}
