//! Every test of the crate, in one binary.

mod edge_cases;
mod properties;
mod reference;
mod validation;

use adstat_testkit::noise_matrix;
use ndarray::Array2;

fn rows(features: &Array2<f64>) -> Vec<Vec<f64>> {
    features.outer_iter().map(|row| row.to_vec()).collect()
}

/// Normal noise, with every feature of the cases raised by `shift`.
fn cohort(seed: u64, sizes: [usize; 2], width: usize, shift: f64) -> (Array2<f64>, Vec<bool>) {
    let [cases, controls] = sizes;
    let mut features = noise_matrix(seed, cases + controls, width);
    features.outer_iter_mut().take(cases).for_each(|mut row| row += shift);
    (features, (0..cases + controls).map(|subject| subject < cases).collect())
}
