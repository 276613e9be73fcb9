use std::fmt::Debug;
use std::fs;
use std::path::{Path, PathBuf};

use adstat_io::{Loaded, Reader, Recording, Result, Selection, Signals};

/// A folder that is removed with its files.
pub(crate) struct Folder(tempfile::TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }

    pub(crate) fn put(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }
}

pub(crate) fn fixture(name: &str) -> PathBuf {
    adstat_testkit::fixture("io").join(name)
}

pub(crate) fn bytes(name: &str) -> Vec<u8> {
    fs::read(fixture(name)).unwrap()
}

/// Reads a file that has these bytes, and no extension to go by.
pub(crate) fn read_with(reader: &Reader, bytes: impl AsRef<[u8]>) -> Result<Recording> {
    reader.read(Folder::new().put("recording", bytes))
}

pub(crate) fn read(bytes: impl AsRef<[u8]>) -> Result<Recording> {
    read_with(&Reader::new(), bytes)
}

pub(crate) fn eeg(recording: Recording) -> Loaded<Signals> {
    recording.into_signals(&Selection::eeg()).unwrap()
}

pub(crate) fn events(recording: &Recording) -> Vec<(f64, &str)> {
    let rounded = |onset_s: f64| (onset_s * 1e9).round() / 1e9;
    recording.events().iter().map(|event| (rounded(event.onset_s()), event.label())).collect()
}

pub(crate) fn markers(signals: &Signals) -> Vec<(usize, &str)> {
    signals.markers().iter().map(|marker| (marker.sample(), marker.label())).collect()
}

#[track_caller]
pub(crate) fn assert_fails<T: Debug>(result: Result<T>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{words:?} is not in {message:?}");
}

#[track_caller]
pub(crate) fn assert_warns(warnings: &[String], words: &str) {
    assert!(warnings.iter().any(|text| text.contains(words)), "{words:?} is not in {warnings:?}");
}

/// A signal of an EDF or BDF file. Its physical values are a tenth of its digital ones.
pub(crate) struct Signal {
    pub(crate) label: Vec<u8>,
    pub(crate) unit: Vec<u8>,
    pub(crate) ranges: [&'static str; 4],
    pub(crate) records: Vec<Vec<u8>>,
}

impl Signal {
    pub(crate) fn new(label: impl AsRef<[u8]>, unit: impl AsRef<[u8]>, records: &[&[i16]]) -> Self {
        let encode = |record: &&[i16]| record.iter().flat_map(|v| v.to_le_bytes()).collect();
        Self {
            label: label.as_ref().into(),
            unit: unit.as_ref().into(),
            ranges: ["-100", "100", "-1000", "1000"],
            records: records.iter().map(encode).collect(),
        }
    }

    /// Annotation lists, with `|` for the byte 20 and `~` for 21.
    pub(crate) fn annotations(records: &[&str]) -> Self {
        let encode = |text: &&str| {
            let mut bytes = text.replace('|', "\x14").replace('~', "\x15").into_bytes();
            bytes.resize(60, 0);
            bytes
        };
        Self {
            records: records.iter().map(encode).collect(),
            ..Self::new("EDF Annotations", "", &[])
        }
    }
}

/// A file with records of one second. It is BDF if `reserved` is `24BIT`.
pub(crate) fn edf(reserved: &str, signals: &[Signal]) -> Vec<u8> {
    let (count, records) = (signals.len(), signals[0].records.len());
    let (version, width) =
        if reserved == "24BIT" { (&b"\xFFBIOSEMI"[..], 3) } else { (&b"0"[..], 2) };
    let size = 256 * (count + 1);
    let fixed =
        format!("{:160}01.01.0000.00.00{size:<8}{reserved:44}{records:<8}{:<8}{count:<4}", "", 1);
    let mut file = Vec::new();
    let mut field = |bytes: &[u8], width| file.extend(bytes.iter().chain(&[b' '; 248]).take(width));
    field(version, 8);
    field(fixed.as_bytes(), 248);
    for (index, size) in [16, 80, 8, 8, 8, 8, 8, 80, 8, 32].into_iter().enumerate() {
        for signal in signals {
            match index {
                0 => field(&signal.label, size),
                2 => field(&signal.unit, size),
                3..=6 => field(signal.ranges[index - 3].as_bytes(), size),
                8 => field((signal.records[0].len() / width).to_string().as_bytes(), size),
                _ => field(b"", size),
            }
        }
    }
    for record in 0..records {
        signals.iter().for_each(|signal| file.extend(&signal.records[record]));
    }
    file
}

/// The file with `text` written over it at `offset`.
pub(crate) fn patched(mut file: Vec<u8>, offset: usize, text: impl AsRef<[u8]>) -> Vec<u8> {
    file[offset..][..text.as_ref().len()].copy_from_slice(text.as_ref());
    file
}
