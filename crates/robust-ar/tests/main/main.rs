//! The tests of adstat-robust-ar.

mod edge_cases;
mod properties;
mod reference;

/// An autoregression with the coefficients 1.4 and −0.8, driven by normal noise.
fn oscillation(seed: u64, length: usize) -> Vec<f64> {
    let mut signal = adstat_testkit::noise(seed, length);
    (2..length).for_each(|t| signal[t] += 1.4 * signal[t - 1] - 0.8 * signal[t - 2]);
    signal
}

/// The design of a straight line through x = 1, 2, …
fn line(rows: usize) -> ndarray::Array2<f64> {
    ndarray::Array2::from_shape_fn((rows, 2), |(row, column)| [1.0, row as f64 + 1.0][column])
}
