//! Stationary Gaussian noise of unit variance.

use std::f64::consts::{PI, TAU};

use adstat_base::random::{self, Stream};
use rand::RngExt;
use rand_distr::StandardNormal;

/// The stream of one subject. Cases and controls of one number share nothing.
pub(crate) fn subject_stream(seed: u64, is_case: bool, number: usize) -> Stream {
    random::stream(random::derive(seed, u64::from(is_case)), number as u64)
}

pub(crate) fn normal(stream: &mut Stream) -> f64 {
    stream.sample(StandardNormal)
}

/// AR(1) noise whose neighbouring samples have the given correlation.
pub(crate) fn correlated(stream: &mut Stream, count: usize, correlation: f64) -> Vec<f64> {
    let fresh = (1.0 - correlation * correlation).sqrt();
    let mut value = normal(stream);
    let mut next = || {
        value = correlation * value + fresh * normal(stream);
        value
    };
    (0..count).map(|_| next()).collect()
}

/// A rhythm that waxes and wanes: noise with one spectral peak. Both arguments are in cycles a sample.
pub(crate) fn rhythm(stream: &mut Stream, count: usize, frequency: f64, width: f64) -> Vec<f64> {
    let radius = (-PI * width).exp();
    let (sin, cos) = (TAU * frequency).sin_cos();
    let fresh = (1.0 - radius * radius).sqrt();
    let (mut x, mut y) = (normal(stream), normal(stream));
    let mut next = || {
        (x, y) = (radius * (cos * x - sin * y), radius * (sin * x + cos * y));
        (x, y) = (x + fresh * normal(stream), y + fresh * normal(stream));
        x
    };
    (0..count).map(|_| next()).collect()
}
