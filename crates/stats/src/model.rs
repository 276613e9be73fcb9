use ndarray::{Array2, ArrayView1, ArrayView2, s};

use crate::error::{Error, same_length, sample};
use crate::moments::{Moments, norm};

/// The design of `value ~ 1 + covariates + group` as an orthonormal basis, the cases first.
pub(crate) struct GroupModel {
    /// One row for each covariate and a last for the group, all orthogonal to the constant.
    basis: Array2<f64>,
    group_length: f64,
}

impl GroupModel {
    /// A residual this much shorter than its vector is rounding error.
    pub(crate) const NEGLIGIBLE: f64 = 1e-12;

    pub(crate) fn new(
        cases: usize,
        controls: usize,
        covariates: ArrayView2<'_, f64>,
    ) -> Result<Self, Error> {
        let (subjects, count) = (cases + controls, covariates.ncols());
        same_length(covariates.nrows(), subjects)?;
        if subjects < count + 3 {
            return Err(Error::TooShort { length: subjects, needed: count + 3 });
        }
        let mut basis = Array2::zeros((0, subjects));
        let mut extend = |mut column: Vec<f64>| {
            let length = residualize(basis.view(), &mut column)?;
            basis.push_row(ndarray::aview1(&column)).ok().map(|()| length)
        };
        for (index, column) in covariates.columns().into_iter().enumerate() {
            extend(sample(column, 1)?.into_owned()).ok_or(Error::RedundantCovariate { index })?;
        }
        let group = (0..subjects).map(|i| f64::from(i < cases)).collect();
        let group_length = extend(group).ok_or(Error::Confounded)?;
        Ok(Self { basis, group_length })
    }

    pub(crate) fn basis(&self) -> ArrayView2<'_, f64> {
        self.basis.view()
    }

    /// The part of the group indicator that the covariates do not explain, at unit length.
    pub(crate) fn group(&self) -> ArrayView1<'_, f64> {
        self.basis.row(self.basis.nrows() - 1)
    }

    /// The length that [`group`](Self::group) had before it was scaled.
    pub(crate) fn group_length(&self) -> f64 {
        self.group_length
    }

    pub(crate) fn df(&self) -> f64 {
        (self.basis.ncols() - self.basis.nrows() - 1) as f64
    }

    /// Removes the mean and the covariates' share, and scales what is left to unit length.
    /// Returns the length that it had, or `None` if nothing was left.
    pub(crate) fn residualize(&self, values: &mut [f64]) -> Option<f64> {
        residualize(self.basis.slice(s![..-1, ..]), values)
    }
}

fn residualize(basis: ArrayView2<'_, f64>, values: &mut [f64]) -> Option<f64> {
    let mean = Moments::of(values).mean;
    let mut values = ndarray::aview_mut1(values);
    values -= mean;
    let before = norm(values.iter().copied());
    // A second pass of Gram-Schmidt removes what rounding left of the first.
    for row in basis.outer_iter().chain(basis.outer_iter()) {
        let share = row.dot(&values);
        values.scaled_add(-share, &row);
    }
    let length = norm(values.iter().copied());
    (length > GroupModel::NEGLIGIBLE * before).then(|| {
        values /= length;
        length
    })
}
