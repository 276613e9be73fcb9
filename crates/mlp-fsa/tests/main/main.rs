//! The tests of adstat-mlp-fsa.

mod annealing;
mod edge_cases;
mod properties;
mod reference;
mod training;

use adstat_mlp_fsa::Network;
use ndarray::{ArrayView1, ArrayView2};

/// The mean squared error of a network with one output.
fn error_of(network: &Network, design: ArrayView2<'_, f64>, target: ArrayView1<'_, f64>) -> f64 {
    (&target - &network.predict(design).unwrap().column(0)).pow2().mean().unwrap()
}
