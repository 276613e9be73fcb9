use ndarray::{Array1, Array2, ArrayView2, AsArray, Ix2, s};

use crate::backend;
use crate::error::{Error, check_square, check_target};

/// The factor `L` of a positive definite matrix `A = L Lᵀ`.
#[derive(Debug, Clone, PartialEq)]
pub struct Cholesky {
    lower: Array2<f64>,
}

impl Cholesky {
    /// Factors a matrix in O(n³), reading only its lower triangle.
    ///
    /// # Errors
    /// If the matrix is empty, not square, not finite or not positive definite.
    pub fn new<'a>(matrix: impl AsArray<'a, f64, Ix2>) -> Result<Self, Error> {
        let matrix = matrix.into();
        check_square(matrix)?;
        let lower = backend::cholesky(matrix).filter(|lower| lower.diag().iter().all(|&d| d > 0.0));
        lower.map(|lower| Self { lower }).ok_or(Error::NotPositiveDefinite)
    }

    /// `L`, with zeros above its diagonal.
    pub fn lower(&self) -> ArrayView2<'_, f64> {
        self.lower.view()
    }

    /// The `x` with `A x = target`, in O(n²).
    ///
    /// # Errors
    /// If `target` has the wrong length or is not finite.
    pub fn solve<'a>(&self, target: impl AsArray<'a, f64>) -> Result<Array1<f64>, Error> {
        let mut x = target.into().to_owned();
        check_target(self.lower.nrows(), &x)?;
        for (i, row) in self.lower.outer_iter().enumerate() {
            x[i] = (x[i] - row.slice(s![..i]).dot(&x.slice(s![..i]))) / row[i];
        }
        for (i, row) in self.lower.outer_iter().enumerate().rev() {
            let value = x[i] / row[i];
            x[i] = value;
            x.slice_mut(s![..i]).scaled_add(-value, &row.slice(s![..i]));
        }
        Ok(x)
    }
}
