use ndarray::{Array1, Array2, ArrayView1, ArrayView2, AsArray, Axis, Ix2};

use crate::backend;
use crate::error::{Error, check_square};

/// The decomposition `A = V diag(λ) Vᵀ` of a symmetric matrix.
#[derive(Debug, Clone, PartialEq)]
pub struct SymmetricEigen {
    values: Array1<f64>,
    vectors: Array2<f64>,
}

impl SymmetricEigen {
    /// Decomposes a matrix in O(n³), reading only its lower triangle.
    ///
    /// # Errors
    /// If the matrix is empty, not square or not finite, or the iteration does not converge.
    pub fn new<'a>(matrix: impl AsArray<'a, f64, Ix2>) -> Result<Self, Error> {
        let matrix = matrix.into();
        check_square(matrix)?;
        let (values, vectors) = backend::symmetric_eigen(matrix).ok_or(Error::NoConvergence)?;
        let mut order: Vec<usize> = (0..values.len()).collect();
        order.sort_by(|&i, &j| values[i].total_cmp(&values[j]));
        Ok(Self {
            values: values.select(Axis(0), &order),
            vectors: vectors.select(Axis(1), &order),
        })
    }

    /// The eigenvalues, smallest first, as in NumPy's `eigh`.
    pub fn values(&self) -> ArrayView1<'_, f64> {
        self.values.view()
    }

    /// The orthonormal eigenvectors, one a column.
    pub fn vectors(&self) -> ArrayView2<'_, f64> {
        self.vectors.view()
    }
}
