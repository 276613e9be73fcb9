//! Prints what a file holds, and its warnings on standard error.
//!
//! `cargo run --example read_anything -- recording|signals|epochs|table|curves|cohort PATH [RATE]`

use std::error::Error;
use std::process::ExitCode;

use adstat_io::{Cohort, Curves, Reader, Recording, Selection, Table};

type Warnings = Result<Vec<String>, Box<dyn Error>>;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match run(&arguments) {
        Ok(warnings) => {
            warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &[String]) -> Warnings {
    let (kind, path, reader) = match arguments {
        [kind, path] => (kind, path, Reader::new()),
        [kind, path, rate] => (kind, path, Reader::new().rate_hz(rate.parse()?)),
        _ => return Err("give a kind, a path, and a rate if the file stores none".into()),
    };
    match kind.as_str() {
        "recording" => recording(&reader.read(path)?),
        "signals" => signals(reader.read(path)?),
        "epochs" => epochs(reader.read(path)?),
        "table" => table(&Table::read(path)?),
        "curves" => curves(&Curves::read(path)?),
        "cohort" => cohort(&Cohort::open(path)?),
        _ => Err("the kinds are recording, signals, epochs, table, curves and cohort".into()),
    }
}

fn summary<'a>(values: impl IntoIterator<Item = &'a f64>) -> String {
    let (count, sum) = values.into_iter().fold((0, 0.0), |(n, sum), value| (n + 1, sum + value));
    format!("{count} values, mean {:.6}", sum / f64::from(count))
}

fn recording(recording: &Recording) -> Warnings {
    println!(
        "{:?}, {} epochs, gaps {:?}",
        recording.layout(),
        recording.epochs(),
        recording.gaps()
    );
    for channel in recording.channels() {
        let (name, kind, unit) = (channel.name(), channel.kind(), channel.unit());
        let rate = channel.rate_hz().map_or("no rate".to_owned(), |rate| format!("{rate} Hz"));
        let bad = if channel.is_bad() { ", bad" } else { "" };
        println!("{name} ({kind}{bad}) [{unit}] {rate}: {}", summary(channel.samples()));
    }
    for event in recording.events() {
        println!("{:.6} s for {} s: {}", event.onset_s(), event.duration_s(), event.label());
    }
    Ok(recording.warnings().to_vec())
}

fn signals(recording: Recording) -> Warnings {
    let loaded = recording.into_signals(&Selection::eeg())?;
    let signals = loaded.value();
    println!("{} Hz, {:?}, {:?}", signals.rate_hz(), signals.stretches(), signals.markers());
    for (name, row) in signals.channels().iter().zip(signals.samples().outer_iter()) {
        println!("{name}: {}", summary(row));
    }
    Ok(loaded.warnings().to_vec())
}

fn epochs(recording: Recording) -> Warnings {
    let loaded = recording.into_epochs(&Selection::eeg())?;
    let epochs = loaded.value();
    println!("{} Hz from {} s, {:?}", epochs.rate_hz(), epochs.start_s(), epochs.channels());
    epochs.samples().outer_iter().for_each(|epoch| println!("{}", summary(epoch)));
    Ok(loaded.warnings().to_vec())
}

fn table(table: &Table) -> Warnings {
    for column in table.columns() {
        if column.is_numeric() {
            println!("{}: {}", column.name(), summary(&column.numbers_or_nan()?));
        } else {
            println!("{}: {:?}", column.name(), column.texts());
        }
    }
    Ok(table.warnings().to_vec())
}

fn curves(curves: &Curves) -> Warnings {
    println!("times: {}", summary(curves.times()));
    curves.labels().for_each(|label| println!("{}: {:?}", label.name(), label.texts()));
    curves.values().outer_iter().for_each(|curve| println!("{}", summary(curve)));
    Ok(curves.warnings().to_vec())
}

fn cohort(cohort: &Cohort) -> Warnings {
    for entry in cohort.entries() {
        let covariates: Vec<_> = cohort.covariates().iter().map(|n| entry.covariate(n)).collect();
        let (subject, group, rate_hz) = (entry.subject(), entry.group(), entry.rate_hz());
        println!("{subject} {group:?} {rate_hz:?} {covariates:?} {}", entry.path().display());
    }
    Ok(cohort.warnings().to_vec())
}
