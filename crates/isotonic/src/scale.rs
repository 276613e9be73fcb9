//! Brings values and weights to sizes at which sums and products neither overflow nor vanish.

use std::borrow::Cow;

use crate::error::{Error, check_length};

/// The power of two at or below the largest magnitude. Dividing by it is exact.
pub(crate) fn unit(values: &[f64]) -> f64 {
    let exponent =
        values.iter().map(|value| (value.abs().to_bits() >> 52) as u16).fold(1, u16::max);
    f64::from_bits(u64::from(exponent) << 52)
}

/// Checks the weights, and brings every positive one between 1e-100 and 1e50, so that a product of
/// two is positive and finite. Only a weight below 1e-100 of the largest changes its share.
pub(crate) fn weights(
    weights: Option<&[f64]>,
    length: usize,
) -> Result<Option<Cow<'_, [f64]>>, Error> {
    let Some(weights) = weights else { return Ok(None) };
    check_length("weights", weights.len(), length)?;
    if weights.iter().fold(true, |ordinary, &weight| ordinary & (weight > 1e-50) & (weight < 1e50))
    {
        return Ok(Some(weights.into()));
    }
    if let Some(index) = weights.iter().position(|weight| !(0.0..=f64::MAX).contains(weight)) {
        return Err(Error::InvalidWeight { index, value: weights[index] });
    }
    if weights.iter().all(|&weight| weight == 0.0) {
        return Err(Error::ZeroWeights);
    }
    let factor = unit(weights).recip();
    let scaled = |&weight: &f64| if weight > 0.0 { (weight * factor).max(1e-100) } else { 0.0 };
    Ok(Some(weights.iter().map(scaled).collect()))
}

/// Where `x` lies between `low` (0) and `high` (1), even if their distance overflows.
pub(crate) fn fraction(x: f64, low: f64, high: f64) -> f64 {
    if (high - low).is_finite() {
        (x - low) / (high - low)
    } else {
        (x / 2.0 - low / 2.0) / (high / 2.0 - low / 2.0)
    }
}

/// The point that lies `share` of the way from `from` to `to`, and never beyond either.
pub(crate) fn between(from: f64, to: f64, share: f64) -> f64 {
    let step = to - from;
    let point = if step.is_finite() && share < 1.0 {
        from + step * share
    } else {
        from * (1.0 - share) + to * share
    };
    point.clamp(from.min(to), from.max(to))
}
