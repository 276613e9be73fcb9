use adstat_tautstring::*;
use adstat_testkit::{assert_all_close, noise};
use ndarray::array;

#[test]
fn noise_free_data_are_fitted_exactly() {
    type Shape = fn(f64) -> f64;
    let shapes: [(Shape, usize); 5] = [
        (|_| 0.1, 0),
        (|t| 0.1 * t, 0),
        (|t| if t < 70.0 { 0.1 } else { 0.7 }, 0),
        (|t| if (50.0..90.0).contains(&t) { 300.3 } else { 300.1 }, 1),
        (|t| -(t - 80.0).abs() / 3.0, 1),
    ];
    for (shape, peaks) in shapes {
        let y: Vec<f64> = (0..200).map(|i| shape(f64::from(i))).collect();
        for options in [TautString::new(), TautString::pmreg(), TautString::new().squeeze(0.95)] {
            let fit = options.fit(&y).unwrap();
            assert_all_close(fit.values(), &y, 1e-9);
            assert_eq!((fit.extremes().count(), fit.stop()), (peaks, Stop::Converged));
        }
    }
}

#[test]
fn the_shortest_inputs_work() {
    assert_eq!(denoise(&[3.0], 1.0).unwrap(), [3.0]);
    assert_eq!(denoise_weighted(&[3.0], &[0.0; 0]).unwrap(), [3.0]);
    for y in [&[3.0][..], &[3.0, 5.0], &[0.0, 0.0]] {
        assert_all_close(TautString::new().fit(y).unwrap().values(), y, 1e-12);
        assert_all_close(TautString::new().extremes(usize::MAX).fit(y).unwrap().values(), y, 1e-12);
    }
}

#[test]
fn radii_at_the_limits() {
    let y = noise(0, 100);
    assert_all_close(&denoise(&y, 0.0).unwrap(), &y, 1e-15);
    let flat = [y.iter().sum::<f64>() / 100.0; 100];
    assert_all_close(&denoise(&y, f64::MAX).unwrap(), &flat, 1e-14);
    assert_all_close(TautString::new().radius(f64::MAX).fit(&y).unwrap().values(), &flat, 1e-14);
    assert_eq!(TautString::new().sigma(f64::MAX).fit(&y).unwrap().extremes().count(), 0);
}

#[test]
fn huge_and_tiny_values_change_nothing() {
    let y: Vec<f64> = noise(1, 100)
        .iter()
        .zip(0..)
        .map(|(e, i)| (0.2 * e + f64::from(i / 20 % 2)).sin())
        .collect();
    let fits = |unit: f64| {
        let y: Vec<f64> = y.iter().map(|y| y * unit).collect();
        let all = [&denoise(&y, 0.5 * unit).unwrap(), TautString::new().fit(&y).unwrap().values()]
            .concat();
        all.into_iter().map(|value| value / unit).collect::<Vec<_>>()
    };
    for unit in [f64::MAX, 1e199, 1e-308] {
        assert_all_close(&fits(unit), &fits(1.0), 1e-9);
    }
}

#[test]
fn a_factor_next_to_one_meets_the_iteration_limit() {
    let y: Vec<f64> = (0..50).map(f64::from).collect();
    let fit = TautString::new().squeeze(1.0 - f64::EPSILON).fit(&y).unwrap();
    assert_eq!((fit.stop(), fit.iterations()), (Stop::IterationLimit, 10_000));
}

#[test]
fn bad_input_is_named() {
    let (y, value, new) = ([1.0, 2.0, 0.0], f64::INFINITY, TautString::new);
    assert_eq!(denoise(&[0.0; 0], 1.0), Err(Error::Empty));
    assert_eq!(denoise_weighted(&[0.0; 0], &[0.0; 0]), Err(Error::Empty));
    assert_eq!(denoise(&[0.0, value], 1.0), Err(Error::NonFinite { index: 1, value }));
    assert!(matches!(new().fit(&[f64::NAN]), Err(Error::NonFinite { index: 0, .. })));
    assert_eq!(
        denoise_weighted(&y, &[1.0, -1.0]),
        Err(Error::InvalidRadius { index: 1, value: -1.0 })
    );
    assert_eq!(
        denoise_weighted(&y, &y).unwrap_err().to_string(),
        "expected 2 radii, but there are 3"
    );
    for options in [
        new().squeeze(1.0),
        new().squeeze(f64::NAN),
        new().sigma(-1.0),
        new().radius(value),
        new().threshold(-1.0),
    ] {
        assert!(matches!(options.fit(&y), Err(Error::InvalidOption { .. })));
    }
}

#[test]
fn bad_standard_errors_are_named() {
    let family = Intervals::Geometric;
    let errors = StandardErrors::from_fn(4, family, |_| 1.0).unwrap();
    assert!(matches!(
        TautString::new().standard_errors(&errors).fit(&[1.0]),
        Err(Error::LengthMismatch { .. })
    ));
    let error = StandardErrors::from_fn(4, family, |_| -1.0).unwrap_err();
    assert_eq!(error, Error::InvalidStandardError { start: 0, end: 1, value: -1.0 });
    for family in [family, Intervals::All] {
        let error = StandardErrors::from_fn(usize::MAX, family, |_| 1.0).unwrap_err();
        assert_eq!(error, Error::TooLong { length: usize::MAX });
    }
    let error = StandardErrors::pooled(&array![[1.0, 2.0]], family).unwrap_err();
    assert_eq!(error, Error::TooShort { length: 1, needed: 2 });
    let error = StandardErrors::from_sweeps(&array![[1.0], [f64::NAN]], family).unwrap_err();
    assert!(matches!(error, Error::NonFiniteSweep { sweep: 1, index: 0, .. }));
}

#[test]
fn long_noise_free_plateaus_gain_no_extreme_from_rounding() {
    let y: Vec<f64> = (0..60_000).map(|i| [0.1, 0.7, 0.3][i / 20_000]).collect();
    for options in [TautString::new(), TautString::new().radius(1.0), TautString::new().extremes(5)]
    {
        let fit = options.fit(&y).unwrap();
        assert_eq!(fit.extremes().map(|extreme| extreme.middle()).collect::<Vec<_>>(), [29_999.5]);
        assert_eq!(fit.plateaus().count(), 3);
    }
}
