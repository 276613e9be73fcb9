use adstat_base::slice::contiguous;
use ndarray::ArrayView1;

use crate::error::{Error, check_values};

/// Checked sample times. The methods work on their image in `[0, 1]`, the *positions*, so that
/// the unit of time changes nothing.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Axis {
    pub times: Vec<f64>,
    pub positions: Vec<f64>,
    /// The trapezoid rule's weights, which sum to 1.
    pub weights: Vec<f64>,
    pub start: f64,
    pub end: f64,
    pub span: f64,
    /// Whether the times are equally spaced, to rounding.
    pub uniform: bool,
}

impl Axis {
    pub(crate) fn new(times: ArrayView1<'_, f64>, needed: usize) -> Result<Self, Error> {
        let times = contiguous(times).into_owned();
        let length = times.len();
        if length < needed {
            return Err(Error::TooShort { length, needed });
        }
        check_values("time axis", &times, length)?;
        let (start, end) = (times[0], times[length - 1]);
        let span = end - start;
        let least = 1e-12 * span.max(0.0);
        if let Some(index) = (1..length).find(|&i| times[i] - times[i - 1] <= least) {
            return Err(Error::NotIncreasing {
                index,
                value: times[index],
                previous: times[index - 1],
            });
        }
        if !(1e-30..=1e30).contains(&span) {
            return Err(Error::Span { span });
        }
        let last = length - 1;
        let positions: Vec<f64> = times.iter().map(|t| (t - start) / span).collect();
        let weights = (0..length)
            .map(|i| (positions[last.min(i + 1)] - positions[i.saturating_sub(1)]) / 2.0)
            .collect();
        let uniform =
            positions.iter().zip(even_grid(last)).all(|(u, even)| (u - even).abs() < 1e-14);
        Ok(Self { times, positions, weights, start, end, span, uniform })
    }

    pub(crate) fn len(&self) -> usize {
        self.times.len()
    }

    pub(crate) fn position(&self, time: f64) -> f64 {
        (time - self.start) / self.span
    }

    pub(crate) fn time(&self, position: f64) -> f64 {
        self.start + position * self.span
    }

    pub(crate) fn check_inside(&self, time: f64) -> Result<(), Error> {
        let (start, end) = (self.start, self.end);
        if (start..=end).contains(&time) {
            Ok(())
        } else {
            Err(Error::OutOfRange { time, start, end })
        }
    }

    /// The mean over time of a sampled function.
    pub(crate) fn mean(&self, values: impl IntoIterator<Item = f64>) -> f64 {
        self.weights.iter().zip(values).map(|(weight, value)| weight * value).sum()
    }

    /// The root mean square over time, safe from underflow.
    pub(crate) fn rms(&self, values: impl Iterator<Item = f64> + Clone) -> f64 {
        let unit = largest(values.clone()).max(f64::MIN_POSITIVE);
        unit * self.mean(values.map(|value| (value / unit).powi(2))).sqrt()
    }

    /// The standard deviation over time.
    pub(crate) fn spread(&self, values: &[f64]) -> f64 {
        let mean = self.mean(values.iter().copied());
        self.rms(values.iter().map(|value| value - mean))
    }

    /// A curve that is not flat, brought to mean 0 and standard deviation 1.
    pub(crate) fn standardize(&self, values: &[f64]) -> Vec<f64> {
        let (mean, spread) = (self.mean(values.iter().copied()), self.spread(values));
        values.iter().map(|value| (value - mean) / spread).collect()
    }
}

/// The edges of `cells` equal cells of `[0, 1]`.
pub(crate) fn even_grid(cells: usize) -> impl Iterator<Item = f64> + Clone {
    (0..=cells).map(move |edge| edge as f64 / cells as f64)
}

/// The largest absolute value.
pub(crate) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |most, value| value.abs().max(most))
}

/// Whether a curve varies by no more than rounding could explain.
pub(crate) fn is_flat(values: &[f64]) -> bool {
    let variation = largest(values.iter().map(|value| value - values[0]));
    variation <= (1e-13 * values[0].abs()).max(f64::MIN_POSITIVE)
}

/// The index of the interval of increasing `edges` that holds `x`, or of the nearest one.
pub(crate) fn interval_of(edges: &[f64], x: f64) -> usize {
    edges[1..edges.len() - 1].partition_point(|&edge| edge <= x)
}
