//! Writes the input as a file and reads it. Formats are told apart by content, so the seeds decide
//! which parser is fuzzed.
//!
//! An input may hold several files, parted by `\n====\n`: the recording or table, and then those of
//! `COMPANIONS` in order.

#![no_main]

use std::fs;
use std::sync::LazyLock;

use adstat_io::{Cohort, Curves, Format, Reader, Selection, Table};

const SEPARATOR: &[u8] = b"\n====\n";
const MAIN: &str = "sub-1/eeg/sub-1_eeg.csv";
const COMPANIONS: [&str; 7] = [
    "sub-1/eeg/sub-1_eeg.vmrk",
    "sub-1/eeg/sub-1_eeg.eeg",
    "sub-1/eeg/sub-1_eeg.fdt",
    "channels.tsv",
    "events.tsv",
    "eeg.json",
    "participants.tsv",
];

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| {
    // libFuzzer's hook would abort on the panics of other crates, which the readers catch.
    // One that gets out still counts as a crash.
    drop(std::panic::take_hook());
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir_all(folder.path().join("sub-1/eeg")).unwrap();
    folder
});

fn next_file<'a>(rest: &mut Option<&'a [u8]>) -> Option<&'a [u8]> {
    let bytes = (*rest)?;
    let end = bytes.windows(SEPARATOR.len()).position(|window| window == SEPARATOR);
    *rest = end.map(|end| &bytes[end + SEPARATOR.len()..]);
    Some(&bytes[..end.unwrap_or(bytes.len())])
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut rest = Some(input);
    for path in [MAIN].iter().chain(&COMPANIONS).map(|name| FOLDER.path().join(name)) {
        match next_file(&mut rest) {
            Some(bytes) => fs::write(path, bytes).unwrap(),
            None => drop(fs::remove_file(path)),
        }
    }
    let path = FOLDER.path().join(MAIN);
    let recording = Reader::new().rate_hz(50.0).read(&path);
    if let Ok(recording) = &recording {
        drop(recording.clone().into_signals(&Selection::eeg()));
        drop(recording.clone().into_epochs(&Selection::eeg()));
    }
    if recording.map_or(str::from_utf8(input).is_ok(), |read| read.format() == Format::Text) {
        drop((Table::read(&path), Curves::read(&path)));
        drop((Cohort::open(&path), Cohort::open(FOLDER.path())));
    }
});
