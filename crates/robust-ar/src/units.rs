//! Changes of unit, which keep squares and sums away from overflow and underflow.

use crate::error::Error;

/// The largest absolute value.
pub(crate) fn peak<'a>(values: impl IntoIterator<Item = &'a f64>) -> f64 {
    values.into_iter().fold(0.0, |peak, value| value.abs().max(peak))
}

/// The power of two at or below the [`peak`]. Dividing by it rounds nothing.
pub(crate) fn unit_of<'a>(values: impl IntoIterator<Item = &'a f64>) -> f64 {
    let exponent_bits = f64::INFINITY.to_bits();
    f64::from_bits(peak(values).to_bits() & exponent_bits).max(f64::MIN_POSITIVE)
}

/// A result in the caller's units, unless it is out of range there.
pub(crate) fn representable(value: f64) -> Result<f64, Error> {
    if value.is_finite() { Ok(value) } else { Err(Error::Overflow) }
}

/// A deviation below this share of the values' size is rounding error.
pub(crate) const FLAT: f64 = 16.0 * f64::EPSILON;

/// The values less their mean, over their n − 1 standard deviation; `None` if they are flat.
pub(crate) fn standardize(values: &[f64]) -> Option<Vec<f64>> {
    let count = values.len() as f64;
    let unit = unit_of(values);
    // Measured from the first value, a constant has a mean of exactly zero.
    let shifted: Vec<f64> = values.iter().map(|value| value / unit - values[0] / unit).collect();
    let mean = shifted.iter().sum::<f64>() / count;
    let squares: f64 = shifted.iter().map(|value| (value - mean).powi(2)).sum();
    let deviation = (squares / (count - 1.0)).sqrt();
    (deviation > FLAT).then(|| shifted.iter().map(|value| (value - mean) / deviation).collect())
}
