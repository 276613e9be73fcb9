use adstat_signals::{Error, channel, scalp};

#[test]
fn spellings_of_one_electrode_match() {
    for name in ["EEG Fp1-Ref", "FP1", "Fp1.", " fp1 ", "EEG FP1-LE", "Fp1-A1", "EEG_Fp1"] {
        assert_eq!(channel::find(&["Fp2", name], "Fp1"), Ok(1), "{name}");
    }
    assert_eq!(channel::find(&["T7", "P8.."], "T6"), Ok(1));
}

#[test]
fn parts_of_names_do_not_match() {
    for name in ["F10", "AF1", "F1-F7", "F1z"] {
        assert!(
            matches!(channel::find(&[name], "F1"), Err(Error::UnknownChannel { .. })),
            "{name}"
        );
    }
}

#[test]
fn an_exact_spelling_settles_an_ambiguity() {
    let channels = ["C3-A1", "C3-A2"];
    assert!(matches!(channel::find(&channels, "C3"), Err(Error::AmbiguousChannel { .. })));
    assert_eq!(channel::find(&channels, "C3-A2"), Ok(1));
}

#[test]
fn a_mistyped_name_gets_a_suggestion() {
    let message = channel::find(&["Fp1", "O2"], "pF1").unwrap_err().to_string();
    assert_eq!(message, "there is no channel pF1 (did you mean Fp1?); the channels are Fp1, O2");
}

#[test]
fn electrodes_lie_where_their_names_say() {
    let at = |name| scalp::position(name).map(|p| [p.x(), p.y()].map(|v| (v * 100.0).round()));
    assert_eq!(at("Cz"), Some([0.0, 0.0]));
    assert_eq!(at("T3"), Some([-80.0, 0.0]));
    assert_eq!(at("EEG C4-Ref"), Some([40.0, 0.0]));
    assert_eq!(at("O1"), Some([-25.0, -76.0]));
    assert_eq!(at("ECG1"), None);
    assert!(scalp::TEN_TWENTY.iter().all(|name| at(name).is_some()));
}
