use ndarray::{Array1, Array2, ArrayView1, ArrayView2, AsArray, Ix2, s};

use crate::backend;
use crate::error::{Error, check_matrix, check_target};

/// The thin singular value decomposition `A = U diag(σ) Vᵀ`.
#[derive(Debug, Clone, PartialEq)]
pub struct Svd {
    u: Array2<f64>,
    values: Array1<f64>,
    vt: Array2<f64>,
}

impl Svd {
    /// Decomposes an m by n matrix in O(m n min(m, n)).
    ///
    /// # Errors
    /// If the matrix is empty or not finite, or the iteration does not converge.
    pub fn new<'a>(matrix: impl AsArray<'a, f64, Ix2>) -> Result<Self, Error> {
        let matrix = matrix.into();
        check_matrix(matrix)?;
        let (u, values, vt) = backend::svd(matrix).ok_or(Error::NoConvergence)?;
        Ok(Self { u, values, vt })
    }

    /// The left singular vectors, one a column.
    pub fn u(&self) -> ArrayView2<'_, f64> {
        self.u.view()
    }

    /// The singular values, largest first.
    pub fn values(&self) -> ArrayView1<'_, f64> {
        self.values.view()
    }

    /// The right singular vectors, one a row.
    pub fn vt(&self) -> ArrayView2<'_, f64> {
        self.vt.view()
    }

    /// How many singular values exceed `max(m, n) ε` times the largest, which is NumPy's rule.
    pub fn rank(&self) -> usize {
        let floor = self.u.nrows().max(self.vt.ncols()) as f64 * f64::EPSILON * self.values[0];
        self.values.iter().take_while(|&&value| value > floor).count()
    }

    /// The shortest `x` that minimises `|A x - target|`, in O(m n).
    ///
    /// # Errors
    /// If `target` has the wrong length or is not finite.
    pub fn solve<'a>(&self, target: impl AsArray<'a, f64>) -> Result<Array1<f64>, Error> {
        let target = target.into();
        check_target(self.u.nrows(), &target)?;
        let rank = self.rank();
        let scaled = target.dot(&self.u.slice(s![.., ..rank])) / self.values.slice(s![..rank]);
        Ok(scaled.dot(&self.vt.slice(s![..rank, ..])))
    }
}

/// The result of [`least_squares`].
#[derive(Debug, Clone, PartialEq)]
pub struct LeastSquares {
    solution: Array1<f64>,
    rank: usize,
}

impl LeastSquares {
    /// One coefficient for each column of the design.
    pub fn solution(&self) -> ArrayView1<'_, f64> {
        self.solution.view()
    }

    /// The design's [rank](Svd::rank). Below its number of columns, other solutions fit as well.
    pub fn rank(&self) -> usize {
        self.rank
    }
}

/// The shortest `x` that minimises `|design x - target|`, as NumPy's `lstsq` gives it.
///
/// For several targets, keep one [`Svd`] and call [`Svd::solve`] on each.
///
/// # Errors
/// Those of [`Svd::new`] and [`Svd::solve`].
pub fn least_squares<'a, 'b>(
    design: impl AsArray<'a, f64, Ix2>,
    target: impl AsArray<'b, f64>,
) -> Result<LeastSquares, Error> {
    let svd = Svd::new(design)?;
    Ok(LeastSquares { solution: svd.solve(target)?, rank: svd.rank() })
}
