//! The one place that knows which library does the arithmetic.
//!
//! Both back ends take finite, non-empty matrices and give `None` where they fail.

#[cfg(any(test, not(feature = "lapack")))]
mod builtin;
#[cfg(feature = "lapack")]
mod lapack;

#[cfg(not(feature = "lapack"))]
pub(crate) use builtin::{cholesky, svd, symmetric_eigen};
#[cfg(feature = "lapack")]
pub(crate) use lapack::{cholesky, svd, symmetric_eigen};
use ndarray::{Array1, Array2};

/// Eigenvalues in any order, and their vectors as columns.
type Eigen = (Array1<f64>, Array2<f64>);
/// `U`, the singular values from the largest down, and `Vᵀ`.
type Singular = (Array2<f64>, Array1<f64>, Array2<f64>);

#[cfg(all(test, feature = "lapack"))]
mod tests {
    use adstat_testkit::{assert_all_close, noise_matrix};

    use super::{builtin, lapack};

    #[test]
    fn the_back_ends_agree() {
        for (seed, (rows, columns)) in (0..).zip([(1, 1), (5, 3), (140, 10), (40, 40)]) {
            let matrix = noise_matrix(seed, rows, columns);
            let (ours, theirs) = (builtin::svd(matrix.t()), lapack::svd(matrix.t()));
            assert_all_close(&ours.unwrap().1, &theirs.unwrap().1, 1e-12);

            let gram = matrix.t().dot(&matrix);
            let (ours, theirs) = (builtin::cholesky(gram.view()), lapack::cholesky(gram.view()));
            assert_all_close(&ours.unwrap(), &theirs.unwrap(), 1e-9);

            let mut ours = builtin::symmetric_eigen(gram.view()).unwrap().0.to_vec();
            ours.sort_by(f64::total_cmp);
            assert_all_close(&ours, &lapack::symmetric_eigen(gram.view()).unwrap().0, 1e-11);
        }
    }
}
