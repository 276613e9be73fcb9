use adstat_testkit::{assert_relative, noise_matrix};
use adstat_vq::{
    Codebook, Discriminative, DiscriminativeFit, Error, Latency, Method, Quantizer, Trials,
    quantize,
};
use ndarray::{Array2, Array3, array};

use crate::{labels, noise_trials};

/// Fits four subjects whose epochs run from 0 to 390 ms.
fn fit(options: impl Fn(Discriminative) -> Discriminative) -> Result<DiscriminativeFit, Error> {
    let subjects = Vec::from_iter((0..4).map(|seed| noise_trials(seed, [5, 1, 40])));
    options(Discriminative::new(100.0)).fit(&Vec::from_iter(&subjects), &labels(4))
}

#[test]
fn more_codes_than_distinct_points_are_refused() {
    let points = array![[0.0], [-0.0], [1.0], [1.0], [2.0]];
    for &method in Method::ALL {
        let options = |codes| Quantizer::new(codes).method(method);
        assert_eq!(options(3).fit(&points).unwrap().distortion(), 0.0);
        for codes in [4, usize::MAX] {
            assert_eq!(
                options(codes).fit(&points),
                Err(Error::TooManyCodes { codes, distinct: 3 })
            );
        }
        let too_many = |distinct| Err(Error::TooManyCodes { codes: 3, distinct });
        assert_eq!(options(3).fit_weighted(&points, &[1.0, 1.0, 1.0, 1.0, 0.0]), too_many(2));
        assert_eq!(options(3).fit_weighted(&points, &[0.0; 5]), too_many(0));
        assert_eq!(options(3).fit(&(&points * 1e-308)), too_many(1));
    }
}

#[test]
fn empty_cells_move_to_the_points_that_are_served_worst() {
    let start = Codebook::new(&array![[0.0], [0.0], [1e6]]).unwrap();
    let options = Quantizer::starting_from(start).max_iterations(0);
    let fit = options.fit(&array![[0.0], [1.0], [-5.0], [9.0]]).unwrap();
    assert_eq!(fit.codebook().codes(), array![[0.0], [9.0], [-5.0]]);
    assert_eq!(fit.shares(), [0.5, 0.25, 0.25]);
}

#[test]
fn points_far_from_the_origin_keep_their_precision() {
    let points = noise_matrix(0, 200, 3);
    let far = quantize(&(&points + 1e9), 5).unwrap();
    assert_relative(far.distortion(), quantize(&points, 5).unwrap().distortion(), 1e-6);
}

#[test]
fn faulty_points_and_weights_are_named() {
    let value = f64::INFINITY;
    assert_eq!(quantize(&Array2::zeros((3, 0)), 1), Err(Error::Empty));
    assert_eq!(quantize(&array![[0.0, value]], 1), Err(Error::NonFinite { index: 1, value }));
    assert_eq!(quantize(&array![[1e308]], 1), Err(Error::TooLarge { index: 0, value: 1e308 }));

    let points = array![[0.0], [1.0]];
    let weighted = |weights: &[f64]| Quantizer::new(1).fit_weighted(&points, weights);
    assert_eq!(weighted(&[1.0, -1.0]), Err(Error::InvalidWeight { index: 1, value: -1.0 }));
    let wide = Codebook::new(&array![[0.0, 0.0]]).unwrap();
    let errors = [
        weighted(&[1.0]).err(),
        wide.encode(&points).err(),
        Quantizer::starting_from(wide).fit(&points).err(),
    ];
    assert!(errors.iter().all(|error| matches!(error, Some(Error::LengthMismatch { .. }))));
}

#[test]
fn invalid_options_are_refused() {
    let points = array![[0.0], [1.0]];
    let errors = [
        quantize(&points, 0).err(),
        Quantizer::new(1).restarts(usize::MAX).fit(&points).err(),
        Quantizer::new(1).steps_per_code(usize::MAX).fit(&points).err(),
        Quantizer::new(1).tolerance(f64::NAN).fit(&points).err(),
        fit(|_| Discriminative::new(0.0)).err(),
        fit(|options| options.start_s(f64::NAN)).err(),
        fit(|options| options.latencies(0)).err(),
        fit(|options| options.max_lag_ms(-1.0)).err(),
        fit(|options| options.window_ms(200.0..=100.0)).err(),
        fit(|options| options.at(&[Latency::new(1, 20)])).err(),
        fit(|options| options).unwrap().trajectory(&noise_trials(0, [5, 1, 40]), 5).err(),
    ];
    for error in errors {
        assert!(matches!(error, Some(Error::InvalidOption { .. })), "{error:?}");
    }
}

#[test]
fn lags_that_leave_the_epoch_are_refused() {
    assert!(fit(|options| options.window_ms(50.0..=340.0)).is_ok());
    assert_eq!(
        fit(|options| options.window_ms(50.0..=350.0)).unwrap_err().to_string(),
        "a lag of 50.0 ms either side of 350.0 ms leaves the epoch, which runs from 0.0 to \
         390.0 ms; shorten the lag or move the latencies inward"
    );
    let results = [
        fit(|options| options.window_ms(40.0..=340.0)),
        fit(|options| options.max_lag_ms(200.0)),
        fit(|options| options.max_lag_ms(1e308)),
        fit(|options| options.at(&[Latency::new(0, 4)])),
        fit(|options| options.at(&[Latency::new(0, usize::MAX)])),
    ];
    for result in results {
        assert!(matches!(result, Err(Error::LagLeavesEpoch { .. })), "{result:?}");
    }
}

#[test]
fn slopes_stand_in_for_peaks_until_the_window_is_full() {
    let crowded = |count| {
        fit(|options| options.window_ms(100.0..=140.0).separation_ms(10.0).latencies(count))
    };
    assert_eq!(crowded(5).unwrap().latencies(), [10, 11, 12, 13, 14].map(|i| Latency::new(0, i)));
    assert_eq!(crowded(usize::MAX), Err(Error::TooManyLatencies { wanted: usize::MAX, found: 5 }));
}

#[test]
fn unequal_epochs_and_too_few_subjects_or_trials_are_refused() {
    let (long, short) = (noise_trials(0, [9, 1, 40]), noise_trials(0, [5, 1, 39]));
    let options = Discriminative::new(100.0);
    assert_eq!(
        options.fit(&[&long, &long, &short, &long], &labels(4)),
        Err(Error::UnequalEpochs { subject: 2, shape: [1, 39], expected: [1, 40] })
    );
    let error = fit(|options| options).unwrap().profile(&short).unwrap_err();
    assert_eq!(error.to_string(), "there are 39 samples in an epoch, but 40 are expected");
    assert_eq!(
        options.fit(&[&long; 3], &labels(3)),
        Err(Error::TooFewSubjects { cases: 1, controls: 2, needed: 2 })
    );
    assert_eq!(
        Trials::new(Array3::zeros((1, 1, 9))),
        Err(Error::TooShort { length: 1, needed: 2 })
    );
    assert_eq!(Trials::new(Array3::zeros((2, 0, 9))), Err(Error::Empty));
}

#[test]
fn flat_recordings_have_no_contrast_and_one_distinct_point() {
    let flat = Trials::new(Array3::zeros((3, 1, 40))).unwrap();
    let fit = |codes| Discriminative::new(100.0).codes(codes).fit(&[&flat; 4], &labels(4));
    assert_eq!(fit(2), Err(Error::TooManyCodes { codes: 2, distinct: 1 }));
    assert_eq!(fit(1).unwrap().contrast(), Array2::<f64>::zeros((1, 40)));
}
