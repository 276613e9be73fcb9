use adstat_preprocess::*;
use adstat_testkit::{assert_all_close, list, matrix, number, reference, vector};
use ndarray::Axis;

#[test]
fn filters_match_scipy() {
    let expected = reference("preprocess");
    let signal = vector(&expected["signal"]);
    for case in list(&expected["butterworth"]) {
        let filter = match case["kind"].as_str().unwrap() {
            "lowpass" => Filter::low_pass(30.0),
            "highpass" => Filter::high_pass(2.0),
            _ => Filter::band_pass(0.5, 45.0),
        };
        let filtered = filter.order(number(&case["order"]) as usize).apply(&signal, 250.0).unwrap();
        assert_all_close(&filtered, &vector(&case["values"]), 1e-9);
    }
    let filtered = Filter::notch(50.0).apply(&signal, 250.0).unwrap();
    assert_all_close(&filtered, &vector(&expected["notch"]), 1e-11);
}

#[test]
fn resampling_matches_scipy() {
    let expected = reference("preprocess");
    for case in list(&expected["resampled"]) {
        let resampled =
            resample(&vector(&expected["signal"]), 250.0, number(&case["rate"])).unwrap();
        assert_all_close(&resampled, &vector(&case["values"]), 1e-12);
    }
}

#[test]
fn epochs_match_mne() {
    let expected = reference("preprocess");
    let markers = vector(&expected["events"]).into_iter().map(|s| Marker::new(s as usize, "tone"));
    let signals = Signals::new(["C3", "Cz", "C4"], 100.0, matrix(&expected["channels"])).unwrap();
    let steps = Preprocessing::new().channels(["Cz"]).reference(Reference::Average);
    let cut = steps
        .baseline(-0.052, 0.0)
        .cut(signals.with_markers(markers).unwrap(), &Epoching::new(["tone"], -0.052, 0.118))
        .unwrap();
    assert_eq!((cut.total(), cut.incomplete(), cut.data().start_s()), (4, 2, -0.05));
    let epochs = cut.data().samples();
    assert_all_close(epochs.index_axis(Axis(1), 0), &matrix(&expected["epochs"]), 1e-12);
}
