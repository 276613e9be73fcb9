use adstat_robust_ar::{Basis, Error, Loss, RobustAr, RobustRegression, Scale, Score, Stop};
use adstat_testkit::{assert_all_close, assert_close, assert_relative, noise};
use ndarray::{Array1, Array2, Axis, s};

use crate::{line, oscillation};

const SCORES: [Score; 3] = [Score::Mrevr(2.0), Score::Mqr(0.5), Score::Mrevr(0.7)];

/// A zero scale is a reported fault in <https://github.com/statsmodels/statsmodels/issues/3319>.
#[test]
fn an_exact_line_is_flagged() {
    for (loss, slope) in Loss::ALL.iter().copied().flat_map(|loss| [(loss, 0.3), (loss, 0.0)]) {
        let target = &line(16).column(1) * slope;
        let fit = RobustRegression::new().loss(loss).fit(&line(16), &target).unwrap();
        assert_eq!((fit.stop(), fit.standard_errors()), (Stop::ExactFit, None));
        assert_all_close(fit.coefficients(), &[0.0, slope], 1e-12);
    }
}

#[test]
fn an_exact_line_with_one_outlier_is_flagged() {
    let mut target = line(16).column(1).to_owned();
    target[15] = 1000.0;
    let updated = Loss::ALL[1..].iter().map(|&loss| (loss, Scale::Updated));
    for (loss, scale) in updated.chain([(Loss::Tukey, Scale::Fixed), (Loss::Talwar, Scale::Fixed)])
    {
        let fit = RobustRegression::new().loss(loss).scale(scale).fit(&line(16), &target).unwrap();
        assert_eq!((fit.stop(), fit.standard_errors()), (Stop::ExactFit, None), "{loss}");
        assert_all_close(fit.coefficients(), &[0.0, 1.0], 1e-8);
    }
}

#[test]
fn the_size_of_a_rejected_outlier_does_not_matter() {
    let fits = [1e3, 1e9, 1e200].map(|outlier| {
        let mut target = noise(0, 40);
        target[20] = outlier;
        RobustRegression::new().scale(Scale::Updated).fit(&line(40), &target).unwrap()
    });
    for fit in &fits {
        assert_eq!(fit.stop(), Stop::Converged);
        assert_all_close(fit.coefficients(), fits[0].coefficients(), 1e-5);
    }
}

#[test]
fn dependent_columns_share_their_coefficient() {
    let target = noise(0, 30);
    let full = RobustRegression::new().fit(&line(30), &target).unwrap();
    let fit = RobustRegression::new().fit(&line(30).select(Axis(1), &[0, 1, 1]), &target).unwrap();
    assert!(fit.is_rank_deficient() && !full.is_rank_deficient());
    assert_eq!(fit.standard_errors(), None);
    assert_all_close(fit.values(), full.values(), 1e-5);
    assert_all_close(&fit.coefficients()[1..], &[full.coefficients()[1] / 2.0; 2], 1e-6);
}

#[test]
fn degenerate_segments_are_counted_and_never_nan() {
    let wave = (0..100).map(|t| (0.3 * f64::from(t)).sin()).collect();
    let mut spike = vec![2.0; 100];
    spike[50] = 9.0;
    let jitter = (0..100).map(|t| 0.1 + f64::from(t % 2) * 2e-17).collect();
    let signal =
        [vec![0.1; 100], wave, oscillation(0, 100), vec![0.0; 100], spike, jitter].concat();
    for &loss in Loss::ALL {
        let scan = RobustAr::new(10).loss(loss).scan(&signal, 100, &SCORES).unwrap();
        assert_eq!(scan.starts(), [100, 200, 400]);
        assert_eq!([scan.flat(), scan.exact(), scan.rank_deficient()], [3, 2, 1]);
        assert!(scan.coefficients().iter().all(|value| value.is_finite()));
        for scores in (0..3).map(|index| scan.scores(index)) {
            assert!(scores[0] < 1e-12 && scores[1] > 0.1 && scores[2].is_finite());
        }
    }
}

#[test]
fn a_flat_signal_gives_an_empty_scan_and_an_exact_fit() {
    let scan = RobustAr::new(3).scan(&[5.0; 100], 50, &SCORES).unwrap();
    assert_eq!((scan.flat(), scan.coefficients().dim()), (2, (0, 3)));
    assert!(scan.scores(0).is_empty() && scan.scores(usize::MAX).is_empty());
    let fit = RobustAr::new(3).fit(&[0.0; 50]).unwrap();
    assert_eq!((fit.stop(), fit.score(Score::Mrevr(0.0))), (Stop::ExactFit, Ok(0.0)));
}

#[test]
fn tied_residuals_have_their_order_statistics() {
    let segment = Array1::from(oscillation(0, 12).repeat(10));
    let fit = RobustAr::new(2).fit(&((&segment - segment.mean().unwrap()) / segment.std(1.0)));
    let scan = RobustAr::new(2).scan(&segment, 120, &[Score::Mqr(0.3)]).unwrap();
    assert_close(scan.scores(0)[0], fit.unwrap().score(Score::Mqr(0.3)).unwrap(), 1e-5);
}

#[test]
fn unconverged_segments_are_kept_and_counted() {
    let scan = RobustAr::new(4).max_iterations(1).scan(&oscillation(0, 300), 100, &[]).unwrap();
    assert_eq!((scan.unconverged(), scan.starts().len()), (3, 3));
}

#[test]
fn no_segment_spans_two_ranges() {
    let mut signal = oscillation(0, 400);
    signal[120..130].fill(f64::NAN);
    let model = RobustAr::new(4);
    let scan = model.scan_ranges(&signal, &[10..125, 130..170, 175..400], 100, &SCORES).unwrap();
    assert_eq!(scan.starts(), [10, 175, 275]);
    assert_eq!(scan.scores(0)[1..], *model.scan(&signal[175..], 100, &SCORES).unwrap().scores(0));

    let error = |ranges: [_; 2]| model.scan_ranges(&signal, &ranges, 100, &[]).unwrap_err();
    assert_eq!(error([0..99, 130..200]), Error::TooShort { length: 99, needed: 100 });
    assert_eq!(error([0..9, 9..401]), Error::InvalidRange { start: 9, end: 401, length: 400 });
    assert!(matches!(error([0..9, 50..150]), Error::NonFinite { index: 120, .. }));
}

#[test]
fn strided_views_are_accepted() {
    let signal = Array1::from(oscillation(0, 200));
    let (view, model) = (signal.slice(s![..;-2]), RobustAr::new(3));
    assert_eq!(model.scan(view, 50, &SCORES), model.scan(&view.to_vec(), 50, &SCORES));
}

#[test]
fn extreme_powers_reach_their_limits() {
    let fit = RobustAr::new(2).fit(&oscillation(0, 102)).unwrap();
    let score = |score| fit.score(score).unwrap();
    assert_relative(score(Score::Mrevr(1e308)), score(Score::Mqr(1.0)), 1e-12);
    for q in [1e-14, 5e-324] {
        assert_relative(score(Score::Mrevr(q)), score(Score::Mrevr(0.0)), 1e-12);
    }
    assert_eq!(score(Score::Mqr(5e-324)), score(Score::Mqr(0.01)));
    assert_eq!(score(Score::Mqr(0.29)), score(Score::Mqr(0.295)));
}

#[test]
fn extreme_sizes_give_numbers_or_an_error() {
    let segment = Array1::from(oscillation(0, 60));
    let expected = RobustAr::new(2).fit(&segment).unwrap();
    for unit in [1e-310, 1e307] {
        let fit = RobustAr::new(2).fit(&(&segment * unit)).unwrap();
        assert_all_close(fit.coefficients(), expected.coefficients(), 1e-9);
        assert_relative(fit.scale() / unit, expected.scale(), 1e-9);
    }
    for (loss, tuning) in Loss::ALL.iter().copied().flat_map(|loss| [(loss, 1e-300), (loss, 1e308)])
    {
        let scan = RobustAr::new(2).loss(loss).tuning(tuning).scan(&segment, 60, &SCORES).unwrap();
        assert!(scan.scores(0)[0].is_finite());
    }
    let cubic = RobustAr::new(1).basis(Basis::Polynomial(3));
    assert_eq!(cubic.fit(&(&segment * 1e-200)), Err(Error::Overflow));
    let steep = RobustRegression::new().fit(&(line(60) * 1e-300), &(segment * 1e300));
    assert_eq!(steep, Err(Error::Overflow));
}

#[test]
fn bad_options_are_named() {
    let (model, segment) = (|| RobustAr::new(2), oscillation(0, 50));
    let name = |error| match error {
        Error::InvalidOption { name, .. } => name,
        other => panic!("{other}"),
    };
    for (model, expected) in [
        (RobustAr::new(0), "history"),
        (model().step(0), "step"),
        (model().basis(Basis::Polynomial(0)), "degree"),
        (model().tuning(-1.0), "tuning"),
        (model().tolerance(f64::NAN), "tolerance"),
        (model().max_iterations(0), "max_iterations"),
    ] {
        assert_eq!(name(model.fit(&segment).unwrap_err()), expected);
    }
    for score in [Score::Mrevr(-1.0), Score::Mrevr(f64::NAN), Score::Mqr(0.0), Score::Mqr(1.1)] {
        assert!(name(model().scan(&segment, 50, &[score]).unwrap_err()).ends_with("'s q"));
        assert!(model().fit(&segment).unwrap().score(score).is_err());
    }
}

#[test]
fn too_little_data_is_refused() {
    let (signal, model) = (oscillation(0, 50), RobustAr::new(10));
    assert!(model.fit(&signal[..21]).is_ok() && model.scan(&signal, 21, &SCORES).is_ok());
    assert_eq!(model.fit(&signal[..20]), Err(Error::SegmentTooShort { length: 20, needed: 21 }));
    assert_eq!(model.scan(&signal, 0, &[]), Err(Error::SegmentTooShort { length: 0, needed: 21 }));
    let huge = usize::MAX;
    assert_eq!(model.scan(&signal, huge, &[]), Err(Error::TooShort { length: 50, needed: huge }));
    for model in
        [RobustAr::new(huge), model.clone().step(huge), model.basis(Basis::Polynomial(huge))]
    {
        assert_eq!(model.fit(&signal), Err(Error::SegmentTooShort { length: 50, needed: huge }));
    }
}

#[test]
fn bad_regression_data_are_refused() {
    let error = |design, target: &[f64]| RobustRegression::new().fit(&design, target).unwrap_err();
    assert_eq!(error(Array2::zeros((3, 0)), &[0.0; 3]), Error::Empty);
    assert_eq!(error(line(4), &[0.0; 3]), Error::LengthMismatch { rows: 4, length: 3 });
    assert_eq!(error(line(2), &[0.0; 2]), Error::TooShort { length: 2, needed: 3 });
    let value = f64::INFINITY;
    assert_eq!(error(line(3), &[0.0, value, 0.0]), Error::NonFinite { index: 1, value });
    assert_eq!(
        error(line(3) * value, &[0.0; 3]),
        Error::NonFiniteDesign { row: 0, column: 0, value }
    );
}
