//! EEGLAB's datasets: a struct, or its fields as variables, with the samples inline or in a `.fdt`.

use std::path::Path;

use super::value::{Struct, Value};
use crate::error::At;
use crate::formats::array::numbered;
use crate::formats::binary::Number;
use crate::recording::Shape;
use crate::{Cause, Channel, ChannelKind, Event, Format, Recording, Result, files, limits};

/// The fields by which a dataset is known.
pub(super) const SIGNATURE: [&str; 4] = ["data", "srate", "nbchan", "pnts"];
/// Every field that is used, at any depth.
pub(super) const FIELDS: [&str; 12] = [
    "data", "srate", "nbchan", "pnts", "trials", "xmin", "chanlocs", "labels", "type", "event",
    "latency", "duration",
];

pub(super) fn recognizes(fields: &Struct) -> bool {
    SIGNATURE.iter().all(|name| fields.get(name).is_some())
}

pub(super) fn read(path: &Path, dataset: &Struct) -> Result<Recording> {
    let scalar = |name| dataset.get(name).and_then(Value::scalar);
    let bad = |name| Cause::damaged(format!("the dataset's {name} is not valid")).at(path);
    let count = |name| {
        let count = scalar(name).filter(|&count| count >= 1.0 && count.fract() == 0.0);
        count.map(|count| count as usize).ok_or_else(|| bad(name))
    };
    let rate_hz = scalar("srate").filter(|&rate_hz| rate_hz > 1e-9).ok_or_else(|| bad("srate"))?;
    let epochs = if dataset.get("trials").is_some() { count("trials")? } else { 1 };
    let shape = [count("nbchan")?, count("pnts")?, epochs];
    limits::check("channels", shape[0] as u64, limits::CHANNELS).at(path)?;

    let mut warnings = Vec::new();
    let mut channels = numbered(samples(path, dataset, shape, &mut warnings)?);
    for channel in &mut channels {
        // The format stores no unit, and this is its convention.
        "µV".clone_into(&mut channel.unit);
        channel.rate_hz = Some(rate_hz);
    }
    if let Some(locations) = dataset.child("chanlocs") {
        describe(&mut channels, locations, &mut warnings);
    }
    let mut recording = Recording::new(Format::Eeglab, channels);
    if let Some(table) = dataset.child("event") {
        recording.events = events(table, rate_hz, &mut warnings);
    }
    if epochs > 1 {
        recording.shape = Shape::Epochs(epochs);
        recording.start_s = scalar("xmin").unwrap_or(0.0);
    }
    recording.warnings = warnings;
    Ok(recording)
}

fn samples(
    path: &Path,
    dataset: &Struct,
    shape @ [channels, points, epochs]: [usize; 3],
    warnings: &mut Vec<String>,
) -> Result<Vec<Vec<f64>>> {
    let count = limits::product(&shape);
    let promised = format!("{channels} channels of {points} samples in {epochs} epochs");
    let data = dataset.get("data").unwrap_or(&Value::Other);
    if let Value::Array(array) = data {
        // One channel may have been saved as a column.
        if array.len() as u64 != count || (channels > 1 && array.shape.first() != Some(&channels)) {
            let problem = format!("the data have shape {:?}, not {promised}", array.shape);
            return Err(Cause::damaged(problem)).at(path);
        }
        return array.number.read_interleaved(&array.bytes[..], channels, points * epochs).at(path);
    }
    let stored = data.text().ok_or_else(|| Cause::damaged("the dataset has no data")).at(path)?;
    let size = count.saturating_mul(4);
    let fits = |path: &Path| path.metadata().is_ok_and(|metadata| metadata.len() == size);
    let data = files::companion(path, stored, &["fdt"], fits, warnings).at(path)?;
    if files::extension(&data) == "dat" {
        let problem = "its samples are in the old .dat layout";
        return Err(Cause::unusable(problem, "load it in EEGLAB and save it again")).at(path);
    }
    let (file, length) = files::open(&data).at(&data)?;
    if length != size {
        let problem = format!("it has {length} bytes, but {promised} take {size}");
        return Err(Cause::damaged(problem)).at(&data);
    }
    Number::SINGLE.read_interleaved(file, channels, points * epochs).at(&data)
}

fn describe(channels: &mut [Channel], locations: &Struct, warnings: &mut Vec<String>) {
    let (labels, kinds) = (locations.each("labels"), locations.each("type"));
    if labels.len() != channels.len() {
        let (labels, channels) = (labels.len(), channels.len());
        warnings.extend(
            (labels > 0).then(|| format!("{labels} labels for {channels} channels are ignored")),
        );
        return;
    }
    for (index, channel) in channels.iter_mut().enumerate() {
        if let Some(label) = labels[index].label() {
            channel.name = label;
        }
        // Importers call every channel EEG, so only another type says more than the label.
        channel.kind = kinds.get(index).and_then(Value::text).and_then(ChannelKind::of_word);
    }
}

fn events(table: &Struct, rate_hz: f64, warnings: &mut Vec<String>) -> Vec<Event> {
    let (latencies, kinds) = (table.each("latency"), table.each("type"));
    let durations = table.each("duration");
    let event = |(index, latency): (usize, &Value)| {
        let duration = durations.get(index).and_then(Value::scalar).unwrap_or(0.0);
        let label = match kinds.get(index) {
            // Where the types are numbers, this one stands for a boundary.
            Some(kind) if kind.scalar() == Some(-99.0) => Some("boundary".to_owned()),
            kind => kind.and_then(Value::label),
        };
        // Latencies count samples from 1, and need not be whole.
        let onset_s = Some((latency.scalar()? - 1.0) / rate_hz).filter(|s| s.is_finite())?;
        Some(Event::new(onset_s, duration / rate_hz, label.unwrap_or_else(|| "event".to_owned())))
    };
    let events: Vec<Event> = latencies.iter().enumerate().filter_map(event).collect();
    let untimed = latencies.len().max(kinds.len()) - events.len();
    warnings.extend((untimed > 0).then(|| format!("{untimed} events have no latency")));
    events
}
