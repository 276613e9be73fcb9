use adstat_mlp_fsa::{Annealing, Network, Trainer, Training};
use adstat_testkit::{assert_relative, noise, noise_matrix};
use ndarray::Array1;
use proptest::prelude::*;

use crate::error_of;

proptest! {
    #![proptest_config(adstat_testkit::seeded(24))]

    #[test]
    fn the_reported_error_is_the_networks_in_any_units(
        seed: u64,
        inputs in 1..5_usize,
        hidden in 1..7_usize,
        exponents in (-100..100, -100..100),
        trainer in prop::sample::select(Trainer::ALL),
    ) {
        let design = (noise_matrix(seed, 150, inputs) + 1e3) * 10_f64.powi(exponents.0);
        let target = (Array1::from(noise(!seed, 150)) - 1e3) * 10_f64.powi(exponents.1);
        let short = Annealing::new().max_iterations(200);
        let training = Training::new(hidden).trainer(trainer).annealing(short).max_iterations(10);
        let fit = training.fit(&design, &target).unwrap();
        let error = error_of(fit.network(), design.view(), target.view());
        assert_relative(fit.mean_squared_error(), error, 1e-5);
    }

    #[test]
    fn a_stored_network_comes_back_the_same(seed: u64, n in 1..5_usize, h in 1..5_usize) {
        let network = Network::new(n, h, 2, &noise(seed, (n + 1) * h + (h + 1) * 2)).unwrap();
        let text = serde_json::to_string(&network).unwrap();
        prop_assert_eq!(serde_json::from_str::<Network>(&text).unwrap(), network);
    }
}
