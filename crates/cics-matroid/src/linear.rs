use std::sync::Arc;

use cics_core::tolerance;
use nalgebra::{DMatrix, DVector};

use crate::input::check_rows;
use crate::{Error, Independence};

/// The linearly independent sets of some vectors.
///
/// Vectors and coordinates are scaled to unit size first, to take out their units. A vector is dependent if it lies
/// within [`tolerance::RANK`] of the span, or within the rounding error that a nearly dependent basis leaves.
/// Gram-Schmidt, done twice: O(dimension · rank) per test.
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

impl Linear {
    /// From each element's vector.
    ///
    /// # Errors
    /// If the vectors differ in length, or a coordinate is not finite.
    pub fn new(vectors: &[Vec<f64>]) -> Result<Self, Error> {
        let dimension = check_rows(vectors, f64::MIN)?;
        let mut matrix = DMatrix::from_fn(dimension, vectors.len(), |row, column| vectors[column][row]);
        let shrink = |numbers: &mut dyn Iterator<Item = &mut f64>, by: f64| {
            numbers.filter(|_| by > 0.0).for_each(|number| *number /= by);
        };
        let scale_columns = |matrix: &mut DMatrix<f64>| {
            for mut column in matrix.column_iter_mut() {
                // The norm's squares could overflow without the first division.
                let largest = column.amax();
                shrink(&mut column.iter_mut(), largest);
                let norm = column.norm();
                shrink(&mut column.iter_mut(), norm);
            }
        };
        scale_columns(&mut matrix);
        for mut row in matrix.row_iter_mut() {
            let largest = row.amax();
            shrink(&mut row.iter_mut(), largest);
        }
        scale_columns(&mut matrix);
        let basis = DMatrix::zeros(dimension, dimension.min(vectors.len()));
        Ok(Self { vectors: Arc::new(matrix), basis, count: 0, noise: 0.0, residual: DVector::zeros(dimension) })
    }

    /// The distance of `element` from the span, if that is more than rounding.
    fn distance(&mut self, element: usize) -> Option<f64> {
        if element >= self.size() || self.count == self.basis.ncols() {
            return None;
        }
        self.residual.copy_from(&self.vectors.column(element));
        for direction in (0..self.count).chain(0..self.count).map(|column| self.basis.column(column)) {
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
            self.basis.column_mut(self.count).axpy(1.0 / distance, &self.residual, 0.0);
            // Dividing by a short distance magnifies the rounding in the new direction.
            self.noise += 8.0 * f64::EPSILON / distance;
            self.count += 1;
        }
    }
}
