use ndarray::{Array2, ArrayView2};
use ndarray_linalg::{Cholesky, Eigh, JobSvd, SVDDC, UPLO};

use super::{Eigen, Singular};

pub(crate) fn cholesky(matrix: ArrayView2<'_, f64>) -> Option<Array2<f64>> {
    row_major(matrix).cholesky(UPLO::Lower).ok()
}

pub(crate) fn symmetric_eigen(matrix: ArrayView2<'_, f64>) -> Option<Eigen> {
    // Mirrored, because ndarray-linalg's idea of the lower triangle depends on the layout.
    let full = Array2::from_shape_fn(matrix.dim(), |(i, j)| matrix[[i.max(j), i.min(j)]]);
    full.eigh(UPLO::Lower).ok()
}

pub(crate) fn svd(matrix: ArrayView2<'_, f64>) -> Option<Singular> {
    let (u, values, vt) = row_major(matrix).svddc(JobSvd::Some).ok()?;
    Some((u?, values, vt?))
}

fn row_major(matrix: ArrayView2<'_, f64>) -> Array2<f64> {
    Array2::from_shape_fn(matrix.dim(), |index| matrix[index])
}
