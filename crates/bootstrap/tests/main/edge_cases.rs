use adstat_bootstrap::*;
use adstat_testkit::{assert_close, noise};

fn few() -> Bootstrap {
    Bootstrap::new().replicates(499)
}

/// <https://github.com/scipy/scipy/pull/14351>
#[test]
fn constant_data_give_a_point_that_is_labelled_percentile() {
    let distribution = few().jackknife(true).run(&[0.1; 30], mean_with_error).unwrap();
    for method in [Method::Bca, Method::Studentized] {
        let interval = distribution.interval(method, 0.95).unwrap();
        assert_eq!((interval.method(), interval.interval().width()), (Method::Percentile, 0.0));
        assert_close(interval.low(), 0.1, 1e-15);
    }
    assert_eq!(distribution.test(0.1, Alternative::TwoSided).unwrap().p(), 1.0);
    assert_eq!(distribution.test(0.2, Alternative::TwoSided).unwrap().count(), 0);
}

/// <https://github.com/cgevans/scikits-bootstrap/issues/17>
#[test]
fn a_tied_median_falls_back() {
    let interval = interval(&[1.0, 2.0, 3.0, 3.0, 3.0, 4.0, 5.0], median, 0.95).unwrap();
    assert_eq!(
        (interval.method(), interval.low(), interval.high()),
        (Method::Percentile, 2.0, 4.0)
    );
}

/// <https://github.com/scikit-hep/resample/issues/84>
#[test]
fn an_estimate_beyond_every_replicate_falls_back() {
    let distinct = |x: &[f64]| {
        (0..x.len()).filter(|&i| !x[..i].contains(&x[i])).map(|i| x[i].abs()).sum::<f64>()
    };
    let distribution = few().jackknife(true).run(&noise(0, 30), distinct).unwrap();
    assert_eq!(
        distribution.interval(Method::Bca, 0.9),
        distribution.interval(Method::Percentile, 0.9)
    );
}

/// <https://github.com/scipy/scipy/issues/15883>
#[test]
fn the_minimum_mirrors_the_maximum() {
    let x = noise(0, 20);
    let negated: Vec<f64> = x.iter().map(|x| -x).collect();
    let least = interval(&x, |x| x.iter().copied().fold(f64::MAX, f64::min), 0.9).unwrap();
    let most = interval(&negated, |x| x.iter().copied().fold(f64::MIN, f64::max), 0.9).unwrap();
    assert_eq!(
        (least.method(), least.low(), least.high()),
        (Method::Bca, -most.high(), -most.low())
    );
}

#[test]
fn absent_replicates_are_counted_and_left_out() {
    let distribution = Distribution::new(2.0, [Some(1.0), None, Some(f64::NAN), Some(3.0)]);
    assert_eq!(distribution.replicates(), [Some(1.0), None, None, Some(3.0)]);
    assert_eq!((distribution.absent(), distribution.bias()), (2, Some(0.0)));
    assert_eq!(distribution.interval(Method::Percentile, 0.5).unwrap().low(), 1.5);
    let test = distribution.test(9.0, Alternative::TwoSided).unwrap();
    assert_eq!((test.count(), test.replicates(), test.p()), (0, 2, 1.0 / 3.0));
    assert_eq!(distribution.test(1.0, Alternative::Greater).unwrap().count(), 1);

    let difference = distribution.minus(&Distribution::new(None, [1.0; 4])).unwrap();
    assert_eq!(difference.replicates(), [Some(0.0), None, None, Some(2.0)]);
    assert_eq!(difference.interval(Method::Basic, 0.9), Err(Error::AbsentEstimate));

    let never = few().run(&[1.0], |_| f64::NAN).unwrap();
    assert_eq!((never.estimate(), never.standard_error(), never.bias()), (None, None, None));
    assert_eq!(
        never.interval(Method::Percentile, 0.9),
        Err(Error::AbsentReplicates { count: 499 })
    );
}

#[test]
fn extreme_input_gives_no_nan() {
    for x in [&[f64::MAX, f64::MIN, f64::MAX][..], &[5e-324, 0.0], &[1.0, 2.0], &[0.0, 0.0]] {
        for replicates in [1, 99] {
            let distribution =
                few().replicates(replicates).jackknife(true).run(x, mean_with_error).unwrap();
            for (method, level) in
                Method::ALL.iter().copied().flat_map(|m| [(m, 1e-300), (m, 1.0 - 1e-16)])
            {
                let interval = distribution.interval(method, level).unwrap();
                assert!(interval.low() <= interval.high(), "{x:?}: {interval:?}");
            }
        }
    }
    assert_eq!(interval(&[3.0], mean, 0.95).unwrap().high(), 3.0);
}

#[test]
fn bad_input_is_named() {
    let (x, value) = ([1.0, 2.0, 4.0], f64::INFINITY);
    assert_eq!(few().run(&[0.0; 0], mean), Err(Error::Empty));
    assert_eq!(few().run_strata(&[], |_| 0.0), Err(Error::Empty));
    let error = Error::NonFinite { name: "control", index: 1, value };
    assert_eq!(few().compare_means(&x, &[0.0, value]), Err(error));
    assert_eq!(few().compare_means(&x, &[0.0]), Err(Error::TooShort { length: 1, needed: 2 }));
    let error = Error::NonFiniteCell { row: 0, column: 1, value };
    assert_eq!(few().run_row_means(&[[0.0, value]], mean), Err(error));
    assert!(matches!(few().run_paired(&x, &x[1..], |_, _| 0.0), Err(Error::LengthMismatch { .. })));
    assert!(matches!(
        few().run(&x, |x| vec![0.0; x[0] as usize]),
        Err(Error::LengthMismatch { .. })
    ));
    assert_eq!(jackknife(&[0.0, 1.0], |x| 1.0 / mean(x)), Err(Error::AbsentWithout { index: 1 }));
}

#[test]
fn bad_options_are_named() {
    let x = [1.0, 2.0, 4.0];
    for result in [
        few().replicates(0).run(&x, mean),
        few().replicates(usize::MAX).run(&x, mean),
        few().scheme(Scheme::MovingBlocks { length: 4 }).run(&x, mean),
        few().scheme(Scheme::CircularBlocks { length: 0 }).run(&x, mean),
        few().scheme(Scheme::Stationary { mean_length: f64::NAN }).run(&x, mean),
        few().scheme(Scheme::MOutOfN { size: 4, rate: 0.5 }).run(&x, mean),
        few().run_indices(usize::MAX, |_| 0.0),
        few().run_smoothed(&x, -1.0, mean),
        few().quantile(&x, 50.0),
    ] {
        assert!(matches!(result, Err(Error::InvalidOption { .. })), "{result:?}");
    }
    let blocks = few().scheme(Scheme::MovingBlocks { length: 2 });
    for result in [
        blocks.run_wild(&x, &x, Multiplier::Mammen, mean),
        blocks.jackknife(true).run(&x, mean),
        few().jackknife(true).run_residuals(&x, &x, mean),
    ] {
        assert!(matches!(result, Err(Error::Incompatible { .. })), "{result:?}");
    }
    let plain = few().run(&x, mean).unwrap();
    assert!(matches!(plain.interval(Method::Basic, 95.0), Err(Error::InvalidOption { .. })));
    assert_eq!(plain.interval(Method::Bca, 0.9), Err(Error::NoJackknife));
    assert_eq!(plain.interval(Method::Studentized, 0.9), Err(Error::NoStandardErrors));
}
