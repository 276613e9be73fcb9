//! Error rates and coverage in seeded simulations, allowing three standard errors.

use adstat_stats::{MaxT, Roc};
use adstat_testkit::{noise, noise_matrix};
use ndarray::{Array2, s};

const RUNS: u64 = 1000;

fn rate(happens: impl Fn(u64) -> bool) -> f64 {
    (0..RUNS).filter(|&seed| happens(seed)).count() as f64 / RUNS as f64
}

fn finds_anything(test: MaxT, data: &Array2<f64>) -> bool {
    let result = test.permutations(99).run(data.slice(s![..10, ..]), data.slice(s![10.., ..]));
    result.unwrap().p().iter().any(|&p| p <= 0.05)
}

#[test]
fn the_family_wise_error_is_five_per_cent_on_correlated_features() {
    let errors = rate(|seed| {
        let data = noise_matrix(seed, 24, 20) + noise_matrix(!seed, 24, 1);
        finds_anything(MaxT::new().seed(seed), &data)
    });
    assert!((errors - 0.05).abs() < 0.021, "{errors}");
}

#[test]
fn adjusting_removes_a_difference_that_age_explains() {
    let errors = |adjust: bool| {
        rate(|seed| {
            let mut age = noise_matrix(!seed, 24, 1);
            age.slice_mut(s![..10, ..]).mapv_inplace(|years| years + 1.5);
            let test = MaxT::new().seed(seed);
            let data = noise_matrix(seed, 24, 20) + 2.0 * &age;
            finds_anything(if adjust { test.covariates(&age) } else { test }, &data)
        })
    };
    assert!(errors(false) > 0.8);
    let adjusted = errors(true);
    assert!((adjusted - 0.05).abs() < 0.021, "{adjusted}");
}

#[test]
fn delongs_interval_covers_the_area() {
    // Normal groups one deviation apart have the area Φ(1/√2).
    let coverage = rate(|seed| {
        let case: Vec<f64> = noise(seed, 60).iter().map(|x| x + 1.0).collect();
        Roc::new(&case, &noise(!seed, 60)).unwrap().auc_interval(0.95).unwrap().contains(0.760_25)
    });
    assert!((coverage - 0.95).abs() < 0.021, "{coverage}");
}
