//! One recording, as other programs save it in every format.

use adstat_io::{Cohort, Format, Layout, Reader, Selection, read};
use adstat_testkit::{assert_all_close, matrix, reference};
use ndarray::Array2;

use crate::common::{Folder, assert_fails, assert_warns, bytes, eeg, events, fixture, markers};

const NAMES: [&str; 3] = ["Fp1", "Cz", "O2"];

fn samples() -> Array2<f64> {
    matrix(&reference("io")["samples"])
}

#[test]
fn every_recording_format_gives_the_same_signals_and_events() {
    let sets = ["wrapped.set", "flat.set", "split.set", "wrapped73.set", "flat73.set", "split.fdt"];
    let others = [
        ("plus.edf", Format::Edf),
        ("plus.bdf", Format::Bdf),
        ("vision.vhdr", Format::BrainVision),
        ("vision.eeg", Format::BrainVision),
    ];
    for (name, format) in others.into_iter().chain(sets.map(|name| (name, Format::Eeglab))) {
        let recording = read(fixture(name)).unwrap();
        assert_eq!((recording.format(), recording.layout()), (format, Layout::Continuous));
        let [go, stop] = if format == Format::BrainVision {
            ["Comment/go", "Comment/stop"]
        } else {
            ["go", "stop"]
        };
        assert_eq!(events(&recording), [(0.2, go), (1.5, stop)], "{name}");
        let loaded = eeg(recording);
        assert_eq!(loaded.warnings(), [""; 0], "{name}");
        assert_eq!(loaded.value().channels(), NAMES);
        assert_eq!(loaded.value().rate_hz(), 50.0);
        assert_eq!(loaded.value().samples(), samples(), "{name}");
        assert_eq!(markers(loaded.value()), [(10, go), (75, stop)]);
    }
}

#[test]
fn every_matrix_format_gives_the_same_signals() {
    let with_rate = ["level4.mat", "labelled.mat", "hdf5.mat", "signals.xlsx"];
    let without = ["rows.npy", "columns.npy", "half.npy"];
    for name in with_rate.into_iter().chain(without) {
        let reader =
            if without.contains(&name) { Reader::new().rate_hz(50.0) } else { Reader::new() };
        let signals = eeg(reader.read(fixture(name)).unwrap()).into_value();
        assert_eq!((signals.rate_hz(), signals.samples()), (50.0, samples().view()), "{name}");
        let named = ["labelled.mat", "signals.xlsx"].contains(&name);
        assert_eq!(signals.channels(), if named { NAMES } else { ["Ch1", "Ch2", "Ch3"] });
    }
}

#[test]
fn every_epoched_format_gives_the_same_epochs() {
    let expected = samples().into_shape_with_order((3, 4, 25)).unwrap().permuted_axes([1, 0, 2]);
    let files =
        [("epochs.set", -0.1), ("epochs73.set", -0.1), ("epochs.mat", 0.0), ("epochs.npy", 0.0)];
    for (name, start_s) in files {
        let recording = Reader::new().rate_hz(50.0).read(fixture(name)).unwrap();
        assert_eq!((recording.layout(), recording.epochs()), (Layout::Epoched, 4));
        assert_eq!(eeg(recording.clone()).value().stretches(), [0..25, 25..50, 50..75, 75..100]);
        let epochs = recording.into_epochs(&Selection::eeg()).unwrap().into_value();
        assert_eq!(epochs.start_s(), start_s);
        assert_all_close(epochs.samples(), &expected, 0.0);
    }
    assert_fails(read(fixture("flat.set")).unwrap().into_epochs(&Selection::eeg()), "continuous");
}

#[test]
fn a_format_is_known_by_its_content() {
    let folder = Folder::new();
    for name in ["plus.edf", "plus.bdf", "flat.set", "flat73.set", "level4.mat", "signals.xlsx"] {
        let misnamed = read(folder.put("misnamed.csv", bytes(name))).unwrap();
        assert_eq!(misnamed.channels(), read(fixture(name)).unwrap().channels());
    }
    assert_fails(read(folder.put("a.edf", "1,2\n3,4\n")), "does not begin as a .edf file");
    assert_fails(
        read(folder.put("b.edf", "version https://git-lfs.github.com/spec/v1")),
        "pointer",
    );
    assert_fails(read(folder.put("c.bin", [200, 1, 2, 3, 0, 7, 1, 90])), "known format");
    assert_fails(read(folder.put("d.edf", "")), "empty");
    assert_fails(read(folder.path()), "folder");
    assert_fails(read(fixture("complex.npy")), "<c16");
}

#[test]
fn no_name_or_birth_date_is_kept() {
    for name in ["plus.edf", "plus.bdf", "flat.set"] {
        assert!(String::from_utf8_lossy(&bytes(name)).contains("Secret_Name"));
        let everything = format!("{:?}", read(fixture(name)).unwrap());
        assert!(!everything.contains("Secret") && !everything.contains("MAY-1941"));
    }
}

#[test]
fn eeglab_boundaries_lie_between_samples() {
    let signals = eeg(read(fixture("spliced.set")).unwrap()).into_value();
    assert_eq!(signals.stretches(), [0..40, 40..100]);
    assert_eq!(markers(&signals), [(60, "7")]);
}

/// <https://github.com/mne-tools/mne-python/issues/7192>
#[test]
fn a_renamed_fdt_is_found_and_its_size_checked() {
    let folder = Folder::new();
    let path = folder.put("renamed.set", bytes("split.set"));
    assert_fails(
        read(&path),
        "split.fdt, which the header names, is not beside it, nor is renamed.fdt",
    );
    folder.put("renamed.fdt", &bytes("split.fdt")[4..]);
    assert_fails(read(&path), "1196 bytes");
    folder.put("renamed.fdt", bytes("split.fdt"));
    folder.put("split.fdt", "another recording");
    let loaded = eeg(read(&path).unwrap());
    assert_warns(loaded.warnings(), "names split.fdt, but renamed.fdt was read");
    assert_eq!(loaded.value().samples(), samples());
}

#[test]
fn a_variable_or_sheet_is_chosen_by_name() {
    let named = |name, file| Reader::new().variable(name).read(fixture(file));
    assert_fails(read(fixture("two.mat")), "any of the arrays before, after could be");
    assert_fails(named("eeg", "labelled.mat"), "the arrays are run.eeg, t");
    assert_fails(named("Sheet9", "signals.xlsx"), "the sheets are Sheet, Signals, Negated");
    for (name, file) in [("after", "two.mat"), ("negated", "signals.xlsx")] {
        assert_all_close(
            named(name, file).unwrap().channels()[0].samples(),
            &-&samples().row(0),
            0.0,
        );
    }
}

#[test]
fn hdf5_with_the_layouts_of_early_matlab_is_read() {
    let mut file = bytes("hdf5.mat");
    // The rate's layout: a message of type 8 and 24 bytes, of version 3 and contiguous.
    let message = [8, 0, 24, 0, 0, 0, 0, 0, 3, 1];
    let at = file.windows(10).position(|window| window == message).unwrap() + 8;
    let old =
        [&[2, 2, 1, 0, 0, 0, 0, 0], &file[at + 2..at + 10], &[1, 0, 0, 0, 8, 0, 0, 0]].concat();
    file[at..at + 24].copy_from_slice(&old);
    let recording = read(Folder::new().put("early.mat", file)).unwrap();
    assert_eq!(recording.channels()[0].rate_hz(), Some(50.0));
}

#[test]
fn a_manifest_may_be_a_workbook() {
    let cohort = Cohort::open(fixture("manifest.xlsx")).unwrap();
    let [entry] = cohort.entries() else { panic!("{cohort:?}") };
    assert_eq!((entry.subject(), entry.group()), ("1", Some("AD")));
    assert_eq!(entry.covariate("visit"), Some("2020-03-01"));
    assert_eq!(eeg(entry.read(&Reader::new()).unwrap()).value().samples(), samples());
}
