//! Every test of the crate, in one binary.

mod classification;
mod edge_cases;
mod properties;
mod reference;

use adstat_testkit::noise;
use adstat_vq::Trials;
use ndarray::Array3;

fn noise_trials(seed: u64, shape: [usize; 3]) -> Trials<'static> {
    let samples = Array3::from_shape_vec(shape, noise(seed, shape.iter().product()));
    Trials::new(samples.unwrap()).unwrap()
}

/// The first half are cases.
fn labels(subjects: usize) -> Vec<bool> {
    (0..subjects).map(|subject| subject < subjects / 2).collect()
}
