use adstat_preprocess::*;
use adstat_testkit::noise_matrix;
use ndarray::{Array3, s};

/// Ten seconds at 100 Hz on an offset, with a gap at 5 s, a spike at 2.5 s and three markers.
fn recording() -> Signals {
    let mut samples = noise_matrix(0, 2, 1000) + 300.0;
    samples[[1, 250]] = 900.0;
    let markers = [245, 495, 700].map(|sample| Marker::new(sample, "Stimulus/S  1"));
    let signals = Signals::new(["Cz", "Pz"], 100.0, samples).unwrap();
    signals.with_breaks([500]).unwrap().with_markers(markers).unwrap()
}

#[test]
fn rejection_cuts_out_a_second_and_keeps_the_gap() {
    let cleaned = Preprocessing::new().reject(100.0).apply(recording()).unwrap();
    assert_eq!((cleaned.total(), cleaned.rejected()), (1000, 100));
    assert_eq!(cleaned.data().stretches(), [0..200, 200..400, 400..900]);
    assert_eq!(cleaned.data().markers().iter().map(Marker::sample).collect::<Vec<_>>(), [395, 600]);
}

#[test]
fn no_epoch_reaches_across_a_gap() {
    // https://github.com/mne-tools/mne-python/issues/13429
    let cut = Preprocessing::new().reject(100.0).cut(recording(), &Epoching::new(["s1"], 0.0, 0.2));
    let cut = cut.unwrap();
    assert_eq!((cut.total(), cut.incomplete(), cut.rejected(), cut.data().count()), (3, 1, 1, 1));
}

#[test]
fn markers_follow_cropping_and_resampling() {
    let cleaned = Preprocessing::new().crop(4.0, 8.0).resample(50.0).apply(recording()).unwrap();
    assert_eq!(cleaned.data().stretches(), [0..50, 50..200]);
    assert_eq!(cleaned.data().markers().iter().map(Marker::sample).collect::<Vec<_>>(), [48, 150]);
}

#[test]
fn stored_epochs_are_cropped_rejected_and_resampled() {
    let mut samples: Array3<f64> =
        noise_matrix(0, 4, 100).into_shape_with_order((4, 1, 100)).unwrap();
    samples.slice_mut(s![0, .., ..]).fill(7.0);
    samples[[1, 0, 50]] = 80.0;
    let epochs = Epochs::new(["Pz"], 100.0, -0.2, samples).unwrap();
    let steps = Preprocessing::new().crop(0.0, 0.6).reject(55.0).resample(50.0);
    let cleaned = steps.apply_to_epochs(epochs).unwrap();
    assert_eq!((cleaned.rejected(), cleaned.data().samples().dim()), (2, (2, 1, 30)));
    assert_eq!(cleaned.data().start_s(), 0.0);
}

#[test]
fn settings_that_do_not_suit_the_data_are_named() {
    let message = |steps: Preprocessing| steps.apply(recording()).unwrap_err().to_string();
    let steps = Preprocessing::new;
    assert!(message(steps().band_pass(1.0, 70.0)).contains("filter at 70 Hz"));
    assert!(message(steps().band_pass(30.0, 3.0)).contains("below its upper edge"));
    assert!(message(steps().crop(2.0, 11.0)).contains("0 s to 10 s"));
    assert!(message(steps().resample(f64::NAN)).contains("the new rate is NaN"));
    assert!(message(steps().reject(0.01)).contains("raise the limit"));
    assert!(
        message(steps().reference(Reference::Channels(vec!["A1".into()])))
            .contains("no channel A1")
    );
    let error = steps().cut(recording(), &Epoching::new(["S"], 0.0, 0.2)).unwrap_err();
    assert_eq!(error.to_string(), "no event is labelled S; the labels are Stimulus/S  1");
    let error = steps().cut(recording(), &Epoching::new(["S1"], 0.0, 1e300)).unwrap_err();
    assert_eq!(error, Error::NoWholeEpoch { count: 3 });
}

#[test]
fn very_short_signals_pass() {
    assert_eq!(Filter::low_pass(10.0).apply(&[], 100.0), Ok(vec![]));
    assert!((Filter::low_pass(10.0).apply(&[2.0], 100.0).unwrap()[0] - 2.0).abs() < 1e-12);
    assert_eq!(resample(&[2.0], 100.0, 300.0), Ok(vec![2.0; 3]));
}

#[test]
fn a_nearly_equal_rate_needs_no_vast_filter() {
    let signal = adstat_testkit::noise(0, 50);
    adstat_testkit::assert_all_close(&resample(&signal, 95.0, 94.9999).unwrap(), &signal, 1e-12);
}
