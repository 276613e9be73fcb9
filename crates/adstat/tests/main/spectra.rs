use adstat::signals::Signals;
use adstat::simulate::resting::Resting;
use adstat::spectra::Band;
use adstat::study::spectra::{Estimator, Spectra};
use adstat::study::{Cohort, Error, Group};
use adstat_testkit::assert_close;
use ndarray::s;

/// Twelve and twelve subjects with three channels, each passed through `change`.
pub(crate) fn slowed(slowing: f64, seed: u64, change: fn(Signals) -> Signals) -> Cohort<Signals> {
    let design = Resting::new().rate_hz(100.0).duration_s(20.0).slowing(slowing).seed(seed);
    Cohort::simulated(12, 12, move |group, number| {
        let signals =
            if group == Group::Case { design.case(number) } else { design.control(number) };
        Ok::<_, Error>(change(signals?.select(&["Fz", "Pz", "O1"])?))
    })
}

#[test]
fn planted_slowing_is_found_by_either_estimator() {
    for estimator in [Estimator::Periodogram, Estimator::Welch { window_s: 4.0 }] {
        let result = Spectra::new().estimator(estimator).run(&slowed(0.8, 0, |s| s)).unwrap();
        let finds = |feature: &str, sign: f64| {
            result.comparison.significant().any(|t| t.feature == feature && t.t * sign > 0.0)
        };
        assert!(finds("raw_theta", 1.0) && finds("raw_alpha", -1.0));
        assert!(result.error_shares.iter().all(|&share| share < 1.0));
    }
}

#[test]
fn the_pivot_is_the_most_typical_control_and_can_be_left_out() {
    let result = Spectra::new().run(&slowed(0.8, 0, |s| s)).unwrap();
    let share =
        |subject, band| (0..3).map(|c| result.features.get(subject, c, band).unwrap()).sum::<f64>();
    let controls = result.roster.members(Group::Control);
    let mean = |band| controls.iter().map(|&s| share(s, band)).sum::<f64>() / 12.0;
    let distance =
        |&s: &usize| (0..4).map(|band| (share(s, band) - mean(band)).powi(2)).sum::<f64>();
    let nearest = controls.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
    assert_eq!(result.pivot, result.roster.subjects[*nearest].name);

    let without = Spectra::new().exclude_pivot(true).run(&slowed(0.8, 0, |s| s)).unwrap();
    assert!(without.roster.subjects.iter().all(|subject| subject.name != result.pivot));
    assert_eq!(without.comparison.tests[0].df, 21.0);
}

#[test]
fn a_jump_at_a_gap_and_the_unit_do_not_reach_the_raw_features() {
    let gapped = Spectra::new().run(&slowed(0.0, 0, |s| s.with_breaks([900]).unwrap())).unwrap();
    let shifted = Spectra::new().run(&slowed(0.0, 0, |mut signals| {
        signals.samples_mut().slice_mut(s![.., 900..]).mapv_inplace(|x| x + 50.0);
        signals.samples_mut().mapv_inplace(|x| x * 1e-6);
        signals.with_breaks([900]).unwrap()
    }));
    let shifted = shifted.unwrap();
    for band in 0..4 {
        assert_close(
            shifted.features.get(3, 1, band).unwrap(),
            gapped.features.get(3, 1, band).unwrap(),
            1e-9,
        );
    }
}

#[test]
fn what_cannot_be_measured_is_named() {
    let message =
        |study: Spectra, change| study.run(&slowed(0.0, 0, change)).unwrap_err().to_string();
    let short = message(Spectra::new().range(1000..3000), |s| s);
    assert!(short.starts_with("subject patient-01: the recording has 2000 samples"), "{short}");
    let flat = message(Spectra::new(), |mut signals| {
        signals.samples_mut().row_mut(1).fill(0.1);
        signals
    });
    assert!(flat.contains("channel Pz is flat"), "{flat}");
    assert!(
        message(Spectra::new().bands([Band::new("fast", 40.0, 80.0).unwrap()]), |s| s)
            .contains("Nyquist")
    );
    assert!(message(Spectra::new().range(0..150), |s| s).contains("no unbroken stretch"));
}
