//! Seeded simulations of how often 90% intervals hold the truth. One standard error is 1.7%.

use adstat_bootstrap::*;
use adstat_testkit::noise;

const DRAWS: u64 = 300;

fn coverage(
    truth: f64,
    method: Method,
    run: impl Fn(Bootstrap, u64) -> Result<Distribution, Error>,
) -> f64 {
    let covers = |&seed: &u64| {
        let distribution = run(Bootstrap::new().replicates(299).seed(seed), seed).unwrap();
        distribution.interval(method, 0.9).unwrap().interval().contains(truth)
    };
    (0..DRAWS).filter(covers).count() as f64 / DRAWS as f64
}

#[track_caller]
fn assert_nominal(coverage: f64) {
    assert!((0.84..0.95).contains(&coverage), "{coverage}");
}

fn exponential(seed: u64, count: usize) -> Vec<f64> {
    noise(seed, 2 * count).chunks(2).map(|z| (z[0] * z[0] + z[1] * z[1]) / 2.0).collect()
}

#[test]
fn every_method_covers_a_skewed_mean() {
    for &method in Method::ALL {
        assert_nominal(coverage(1.0, method, |options, seed| {
            options.jackknife(true).run(&exponential(seed, 50), mean_with_error)
        }));
    }
}

#[test]
fn blocks_mend_the_coverage_for_a_correlated_series() {
    let with = |scheme| {
        coverage(0.0, Method::Percentile, |options, seed| {
            let series: Vec<f64> = noise(seed, 303).windows(4).map(mean).collect();
            options.scheme(scheme).run(&series, mean)
        })
    };
    assert!(with(Scheme::Ordinary) < 0.7);
    assert_nominal(with(Scheme::CircularBlocks { length: 15 }));
}

#[test]
fn m_out_of_n_mends_the_coverage_for_a_minimum() {
    let with = |scheme| {
        coverage(0.0, Method::Basic, |options, seed| {
            options
                .scheme(scheme)
                .run(&exponential(seed, 300), |x| x.iter().copied().reduce(f64::min))
        })
    };
    assert!(with(Scheme::Ordinary) < 0.84);
    assert_nominal(with(Scheme::MOutOfN { size: 15, rate: 1.0 }));
}

#[test]
fn the_test_of_two_means_holds_its_level_and_has_power() {
    let rejected = |shift: f64, alternative| {
        let rejects = |&seed: &u64| {
            let case: Vec<f64> = noise(seed, 9).iter().map(|e| shift + 2.0 * e).collect();
            let run =
                Bootstrap::new().replicates(199).seed(seed).compare_means(&case, &noise(!seed, 7));
            run.unwrap().test(0.0, alternative).unwrap().p() <= 0.1
        };
        (0..DRAWS).filter(rejects).count() as f64 / DRAWS as f64
    };
    assert_nominal(1.0 - rejected(0.0, Alternative::TwoSided));
    assert!(rejected(2.5, Alternative::Greater) > 0.9);
    assert!(rejected(2.5, Alternative::Less) < 0.01);
}
