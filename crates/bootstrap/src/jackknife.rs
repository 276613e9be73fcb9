use adstat_base::parallel::map_with;
use adstat_base::slice::contiguous;
use ndarray::AsArray;

use crate::error::{Error, check_sample};
use crate::summary::{finite, largest, mean, spread};

/// Evaluates a statistic on `x`, and on `x` without each value in turn.
///
/// The jackknife suits smooth statistics. Its standard error of a median does not converge.
///
/// ```
/// let jackknife = adstat_bootstrap::jackknife(&[1.0, 3.0], adstat_bootstrap::mean)?;
/// assert_eq!(jackknife.values(), [3.0, 1.0]);
/// assert!((jackknife.standard_error() - 1.0).abs() < 1e-12);
/// # Ok::<(), adstat_bootstrap::Error>(())
/// ```
///
/// # Errors
/// If `x` has fewer than two values or is not finite, or the statistic is ever not finite.
pub fn jackknife<'a>(
    x: impl AsArray<'a, f64>,
    statistic: impl Fn(&[f64]) -> f64 + Sync,
) -> Result<Jackknife, Error> {
    let x = contiguous(x.into());
    check_sample("x", &x)?;
    if x.len() < 2 {
        return Err(Error::TooShort { length: x.len(), needed: 2 });
    }
    let estimate = Some(statistic(&x)).filter(|e| e.is_finite()).ok_or(Error::AbsentEstimate)?;
    let values = map_with(x.len(), Vec::new, |rest, index| {
        x[..index].clone_into(rest);
        rest.extend_from_slice(&x[index + 1..]);
        statistic(rest)
    });
    match values.iter().position(|value| !value.is_finite()) {
        Some(index) => Err(Error::AbsentWithout { index }),
        None => Ok(Jackknife { estimate, values }),
    }
}

/// A statistic with each observation left out in turn.
#[derive(Debug, Clone, PartialEq)]
pub struct Jackknife {
    estimate: f64,
    values: Vec<f64>,
}

impl Jackknife {
    /// The statistic on all the data.
    pub fn estimate(&self) -> f64 {
        self.estimate
    }

    /// The statistic without each observation.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// `(n - 1) (mean of the values - estimate)`. Subtract it from the estimate to correct that.
    pub fn bias(&self) -> f64 {
        finite((self.values.len() - 1) as f64 * (mean(&self.values) - self.estimate))
    }

    /// `√((n - 1) / n × Σ (value - mean of the values)²)`.
    pub fn standard_error(&self) -> f64 {
        finite(((self.values.len() - 1) as f64).sqrt() * spread(&self.values))
    }
}

/// BCa's acceleration, a sixth of the skewness of the influence values, from each group's
/// jackknife. There is none if a value is absent, or if they differ only by rounding.
pub(crate) fn acceleration(groups: Vec<Option<Vec<f64>>>) -> Option<f64> {
    let groups: Vec<Vec<f64>> = groups.into_iter().collect::<Option<_>>()?;
    let scale = largest(&groups.concat());
    let (mut squares, mut cubes, mut widest) = (0.0, 0.0, 0.0_f64);
    for values in &groups {
        let (center, count) = (mean(values) / scale, values.len() as f64);
        widest = widest.max(spread(values) / scale);
        for value in values {
            let influence = (count - 1.0) / count * (center - value / scale);
            squares += influence.powi(2);
            cubes += influence.powi(3);
        }
    }
    (widest > 4.0 * f64::EPSILON).then(|| cubes / (6.0 * squares.powf(1.5)))
}
