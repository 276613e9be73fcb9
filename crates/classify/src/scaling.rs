//! From subjects to a checked matrix, and from that to centred and scaled columns.

use adstat_base::slice::first_non_finite;
use ndarray::{Array1, Array2, ArrayView2, Zip};

use crate::error::{Error, check_length};

/// One row for each subject.
pub(crate) fn stack<T: AsRef<[f64]> + ?Sized>(subjects: &[&T]) -> Result<Array2<f64>, Error> {
    let width = subjects.first().map_or(0, |subject| subject.as_ref().len());
    let mut matrix = Array2::zeros((subjects.len(), width));
    for (mut row, subject) in matrix.outer_iter_mut().zip(subjects) {
        check_length("features", subject.as_ref().len(), width)?;
        row.assign(&ndarray::aview1(subject.as_ref()));
    }
    Ok(matrix)
}

/// A matrix as `means + scales * values`. A constant column has the scale 1 and values of 0.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Scaled {
    pub(crate) means: Array1<f64>,
    pub(crate) scales: Array1<f64>,
    pub(crate) values: Array2<f64>,
}

impl Scaled {
    /// Centres the columns and, if asked, divides each by its root mean square.
    pub(crate) fn new(features: ArrayView2<'_, f64>, standardize: bool) -> Result<Self, Error> {
        if features.is_empty() {
            return Err(Error::Empty);
        }
        let (count, width) = (features.nrows() as f64, features.ncols());
        let mut values = features.as_standard_layout().into_owned();
        if let Some(index) = values.as_slice().and_then(first_non_finite) {
            let (subject, feature) = (index / width, index % width);
            let value = values[[subject, feature]];
            return Err(Error::NonFiniteFeature { subject, feature, value });
        }
        let mut means = Array1::zeros(width);
        values.outer_iter().for_each(|row| means.scaled_add(count.recip(), &row));
        values -= &means;

        // Dividing by the largest deviation keeps the squares in range, whatever the unit.
        let mut peaks = Array1::<f64>::zeros(width);
        for row in values.outer_iter() {
            peaks.zip_mut_with(&row, |peak, x| *peak = peak.max(x.abs()));
        }
        if peaks.iter().any(|peak| peak.is_infinite()) {
            return Err(Error::Numerical);
        }
        let factors = Zip::from(&peaks).and(&means).map_collect(|&peak, mean| {
            let rounding = (count * f64::EPSILON * mean.abs()).max(f64::MIN_POSITIVE);
            if peak > rounding { peak.recip() } else { 0.0 }
        });
        let mut squares = Array1::<f64>::zeros(width);
        for row in values.outer_iter() {
            Zip::from(&mut squares).and(row).and(&factors).for_each(|sum, x, factor| {
                *sum += (x * factor) * (x * factor);
            });
        }
        let scales = Zip::from(&squares).and(&peaks).map_collect(|&sum, peak| {
            let deviation = peak * (sum / count).sqrt();
            if standardize && sum > 0.0 { deviation.max(f64::MIN_POSITIVE) } else { 1.0 }
        });
        values *= &(squares.mapv(|sum| f64::from(sum > 0.0)) / &scales);
        Ok(Self { means, scales, values })
    }
}
