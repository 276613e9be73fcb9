use adstat_signals::{Epochs, Error, Marker, Signals};
use ndarray::{Array2, Array3, array};

fn ten_samples() -> Signals {
    Signals::new(["Cz"], 5.0, Array2::zeros((1, 10))).unwrap()
}

#[test]
fn breaks_add_up_and_make_no_empty_stretch() {
    let signals = ten_samples().with_breaks([7, 0, 10]).unwrap().with_breaks([3, 7]).unwrap();
    assert_eq!(signals.stretches(), [0..3, 3..7, 7..10]);
}

#[test]
fn places_past_the_end_are_refused() {
    assert_eq!(ten_samples().with_breaks([11]), Err(Error::OutOfRange { index: 11, length: 10 }));
    let result = ten_samples().with_markers([Marker::new(10, "tone")]);
    assert_eq!(result, Err(Error::OutOfRange { index: 10, length: 10 }));
}

#[test]
fn selection_reorders_and_renames() {
    let signals = Signals::new(["T3", "EEG O1"], 1.0, array![[1.0], [2.0]]).unwrap();
    let twice = signals.clone().select(&["T3", "T7"]);
    assert_eq!(twice, Err(Error::RepeatedChannel { name: "T7".into() }));
    let chosen = signals.select(&["O1", "T7"]).unwrap();
    assert_eq!(chosen.channels(), ["O1", "T7"]);
    assert_eq!(chosen.samples(), array![[2.0], [1.0]]);
}

#[test]
fn a_missing_value_is_named() {
    let error = Signals::new(["Cz"], 1.0, array![[0.0, f64::NAN]]).unwrap_err();
    assert_eq!(error.to_string(), "channel Cz holds NaN at sample 1, counting from 0");
}

#[test]
fn epochs_know_their_times() {
    let epochs = Epochs::new(["Pz"], 4.0, -0.25, Array3::zeros((2, 1, 3))).unwrap();
    assert_eq!((epochs.count(), epochs.times_s()), (2, vec![-0.25, 0.0, 0.25]));
}
