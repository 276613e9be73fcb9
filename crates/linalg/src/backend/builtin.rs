use nalgebra::DMatrix;
use ndarray::{Array2, ArrayView2};

use super::{Eigen, Singular};

/// A few sweeps settle each value; this bound only keeps a failure from becoming a hang.
const SWEEPS_PER_VALUE: usize = 200;

pub(crate) fn cholesky(matrix: ArrayView2<'_, f64>) -> Option<Array2<f64>> {
    Some(to_ndarray(&to_nalgebra(matrix).cholesky()?.unpack()))
}

pub(crate) fn symmetric_eigen(matrix: ArrayView2<'_, f64>) -> Option<Eigen> {
    let sweeps = SWEEPS_PER_VALUE * matrix.nrows();
    let eigen = to_nalgebra(matrix).try_symmetric_eigen(f64::EPSILON, sweeps)?;
    Some((eigen.eigenvalues.iter().copied().collect(), to_ndarray(&eigen.eigenvectors)))
}

pub(crate) fn svd(matrix: ArrayView2<'_, f64>) -> Option<Singular> {
    let sweeps = SWEEPS_PER_VALUE * matrix.nrows().min(matrix.ncols());
    let svd = to_nalgebra(matrix).try_svd(true, true, 5.0 * f64::EPSILON, sweeps)?;
    let values = svd.singular_values.iter().copied().collect();
    Some((to_ndarray(&svd.u?), values, to_ndarray(&svd.v_t?)))
}

fn to_nalgebra(matrix: ArrayView2<'_, f64>) -> DMatrix<f64> {
    DMatrix::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[[i, j]])
}

fn to_ndarray(matrix: &DMatrix<f64>) -> Array2<f64> {
    Array2::from_shape_fn(matrix.shape(), |index| matrix[index])
}
