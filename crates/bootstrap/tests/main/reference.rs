use std::sync::atomic::{AtomicUsize, Ordering};

use adstat_bootstrap::{Bootstrap, Distribution, Method, jackknife, mean};
use adstat_testkit::{Value, assert_all_close, assert_close, number, reference, vector};

/// The tolerance is in standard errors.
#[track_caller]
fn assert_matches(distribution: &Distribution, expected: &Value, tolerance: f64) {
    let error = number(&expected["standard_error"]);
    assert_close(distribution.standard_error().unwrap() / error, 1.0, tolerance / 4.0);
    for method in [Method::Percentile, Method::Basic, Method::Bca] {
        let (actual, ends) =
            (distribution.interval(method, 0.9).unwrap(), vector(&expected[method.name()]));
        assert_eq!(actual.method(), method);
        let misses = [(actual.low() - ends[0]) / error, (actual.high() - ends[1]) / error];
        assert_all_close(&misses, &[0.0, 0.0], tolerance);
    }
}

#[test]
fn the_same_replicates_give_scipys_intervals() {
    let reference = reference("bootstrap");
    let [x, control, replicates] =
        ["x", "control", "replicates"].map(|key| vector(&reference[key]));
    let options = Bootstrap::new().replicates(replicates.len()).jackknife(true);
    // The original and the jackknife's samples are the ones in order. A resample gets SciPy's
    // value.
    let calls = AtomicUsize::new(0);
    let statistic = |groups: &[Vec<usize>]| {
        if !groups[0].is_sorted() {
            return replicates[calls.fetch_add(1, Ordering::Relaxed) % replicates.len()];
        }
        let mean_of = |indices: &Vec<usize>, values: &[f64]| {
            mean(&indices.iter().map(|&i| values[i]).collect::<Vec<_>>())
        };
        mean_of(&groups[0], &x) - groups.get(1).map_or(0.0, |indices| mean_of(indices, &control))
    };
    assert_matches(&options.run_strata(&[x.len()], statistic).unwrap(), &reference["given"], 1e-7);
    let two = options.run_strata(&[x.len(), control.len()], statistic).unwrap();
    assert_matches(&two, &reference["given_two_sample"], 1e-7);
}

#[test]
fn many_replicates_come_close_to_scipys_intervals() {
    let reference = reference("bootstrap");
    let [x, y, control] = ["x", "y", "control"].map(|key| vector(&reference[key]));
    let options = Bootstrap::new().replicates(100_000).jackknife(true);
    assert_matches(&options.run(&x, mean).unwrap(), &reference["mean"], 0.05);
    let product =
        |x: &[f64], y: &[f64]| x.iter().zip(y).map(|(x, y)| x * y).sum::<f64>() / x.len() as f64;
    assert_matches(&options.run_paired(&x, &y, product).unwrap(), &reference["paired"], 0.05);
    assert_matches(&options.compare_means(&x, &control).unwrap(), &reference["two_sample"], 0.05);
}

#[test]
fn the_jackknife_has_its_closed_forms() {
    let x = ndarray::Array1::from(vector(&reference("bootstrap")["x"]));
    let error = jackknife(&x, mean).unwrap().standard_error();
    assert_close(error, x.std(1.0) / (x.len() as f64).sqrt(), 1e-12);
    let variance = jackknife(&x, |x| ndarray::aview1(x).var(0.0)).unwrap();
    assert_close(variance.estimate() - variance.bias(), x.var(1.0), 1e-12);
}
