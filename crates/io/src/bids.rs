//! BIDS file names, and the sidecars that a recording inherits.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use adstat_signals::channel::canonical;

use crate::error::list;
use crate::table::{Heading, key};
use crate::{
    Cause, ChannelKind, Event, Reader, Recording, Result, Table, Unit, encoding, files, limits,
};

/// A name such as `sub-01_task-rest_eeg.edf`.
pub(crate) struct Name<'a> {
    entities: Vec<(&'a str, &'a str)>,
    pub(crate) suffix: &'a str,
    pub(crate) extension: &'a str,
}

impl<'a> Name<'a> {
    pub(crate) fn parse(path: &'a Path) -> Option<Self> {
        let (stem, extension) = files::name(path).rsplit_once('.')?;
        let mut parts = stem.split('_');
        let suffix = parts.next_back()?;
        let entities = parts.map(|part| part.split_once('-').unwrap_or((part, ""))).collect();
        Some(Self { entities, suffix, extension })
    }

    pub(crate) fn entity(&self, key: &str) -> Option<&'a str> {
        self.entities.iter().find(|(known, _)| *known == key).map(|&(_, value)| value)
    }
}

/// Applies the sidecars of a recording that has a BIDS name.
pub(crate) fn apply_sidecars(recording: &mut Recording, options: &Reader) -> Result<()> {
    let path = recording.path.clone();
    let Some(name) = Name::parse(&path).filter(|name| name.entity("sub").is_some()) else {
        return Ok(());
    };
    let neighbors = neighbors(&path);
    if let Some(rate_hz) = rate_hz(&neighbors, &name, &mut recording.warnings) {
        recording.offer_rate(rate_hz, "the sidecar's SamplingFrequency");
    }
    let table = |path, names| Table::open(path, options.encoding, Heading::Naming(names));
    if let Some(&path) = inherited(&neighbors, &name, "channels", "tsv").first() {
        apply_channels(recording, &table(path, &["name", "type", "units"])?)?;
    }
    if let Some(&path) = inherited(&neighbors, &name, "events", "tsv").first() {
        apply_events(recording, &table(path, &["onset", "duration"])?)?;
    }
    Ok(())
}

/// The sampling rate that the nearest JSON sidecar to state one gives.
pub(crate) fn sidecar_rate_hz(path: &Path) -> Option<f64> {
    rate_hz(&neighbors(path), &Name::parse(path)?, &mut Vec::new())
}

fn rate_hz(neighbors: &[Vec<PathBuf>], name: &Name, warnings: &mut Vec<String>) -> Option<f64> {
    inherited(neighbors, name, name.suffix, "json").into_iter().find_map(|path| {
        let read = || {
            let bytes = files::read(path, limits::HEADER_BYTES)?;
            let text = encoding::decode(&bytes, None, &mut Vec::new());
            serde_json::from_str(&text).map_err(|error| Cause::Io(error.into()))
        };
        let ignore = |cause| warnings.push(format!("{} is ignored: {cause}", files::name(path)));
        let sidecar: serde_json::Value = read().map_err(ignore).ok()?;
        let rate = &sidecar["SamplingFrequency"];
        let rate_hz = rate.as_f64().or_else(|| rate.as_str()?.parse().ok());
        rate_hz.filter(|rate_hz| rate_hz.is_normal() && *rate_hz > 0.0)
    })
}

/// The files in the recording's folder, and in each above it as far as the dataset's root.
fn neighbors(path: &Path) -> Vec<Vec<PathBuf>> {
    // The file itself may be a link into git-annex's store, so only its folder is resolved.
    let folder = files::folder(path).join(".").canonicalize().unwrap_or_default();
    let subject = folder.ancestors().take(3).position(|f| files::name(f).starts_with("sub-"));
    let levels = subject.map_or(1, |subject| subject + 2);
    folder.ancestors().take(levels).map(|f| files::children(f).unwrap_or_default()).collect()
}

/// The sidecars whose entities are all the recording's own, the nearest and most specific first.
fn inherited<'a>(
    neighbors: &'a [Vec<PathBuf>],
    recording: &Name,
    suffix: &str,
    extension: &str,
) -> Vec<&'a Path> {
    let specificity = |path: &Path| {
        let name = Name::parse(path).filter(|n| n.suffix == suffix && n.extension == extension)?;
        let applies = name.entities.iter().all(|entity| recording.entities.contains(entity));
        applies.then_some(name.entities.len())
    };
    let level = |paths: &'a Vec<PathBuf>| {
        let mut found: Vec<&Path> = paths.iter().map(PathBuf::as_path).collect();
        found.retain(|path| specificity(path).is_some());
        found.sort_by_key(|path| std::cmp::Reverse(specificity(path)));
        found
    };
    neighbors.iter().flat_map(level).collect()
}

fn note(recording: &mut Recording, table: &Table, warnings: impl IntoIterator<Item = String>) {
    let warnings = table.warnings().iter().cloned().chain(warnings);
    recording
        .warnings
        .extend(warnings.map(|text| format!("{}: {text}", files::name(table.path()))));
}

fn apply_channels(recording: &mut Recording, table: &Table) -> Result<()> {
    let names = table.require(&["name"])?.texts();
    let [kinds, units, statuses] =
        [&["type"][..], &["units", "unit"], &["status"]].map(|n| table.find(n));
    let (kinds, units, statuses) = (kinds?, units?, statuses?);
    let exact: HashMap<&str, usize> = names.iter().copied().zip(0..).collect();
    let alike: HashMap<String, usize> = names.iter().map(|name| canonical(name)).zip(0..).collect();
    let row_of = |name: &str| exact.get(name).or_else(|| alike.get(&canonical(name))).copied();
    // A file that names no channels gets its names from the table, which lists them in order.
    let unnamed =
        |(i, channel): (usize, &crate::Channel)| channel.name == crate::Channel::numbered(i);
    if names.len() == recording.channels.len() && recording.channels.iter().enumerate().all(unnamed)
    {
        recording
            .channels
            .iter_mut()
            .zip(&names)
            .for_each(|(c, &name)| name.clone_into(&mut c.name));
    }

    let (mut unlisted, mut other_unit) = (Vec::new(), Vec::new());
    for channel in &mut recording.channels {
        let Some(row) = row_of(&channel.name) else {
            unlisted.push(channel.name.clone());
            continue;
        };
        if let Some(kind) = kinds.and_then(|kinds| kinds.present(row)) {
            channel.kind = Some(ChannelKind::of_type(&key(kind)).unwrap_or(ChannelKind::Other));
        }
        if let Some(statuses) = statuses {
            match statuses.present(row).map(key).as_deref() {
                Some("bad") => channel.bad = true,
                Some("good") | None => {}
                Some(_) => return Err(statuses.fault(row, "write good, bad or n/a")),
            }
        }
        let unit = units.and_then(|units| units.present(row)).unwrap_or_default();
        match (channel.voltage(), Unit::parse(unit)) {
            (None, Some(_)) => unit.clone_into(&mut channel.unit),
            (Some(own), Some(listed)) if own != listed => other_unit.push(channel.name.clone()),
            _ => {}
        }
    }
    let faults =
        [("it does not list", unlisted), ("the recording's own unit wins for", other_unit)];
    let faults = faults.into_iter().filter(|(_, names)| !names.is_empty());
    note(recording, table, faults.map(|(fault, names)| format!("{fault} {}", list(&names))));
    Ok(())
}

/// The table's events replace the file's own, which they repeat, but for its boundaries.
fn apply_events(recording: &mut Recording, table: &Table) -> Result<()> {
    let (onsets, durations) = (table.require(&["onset"])?, table.find(&["duration"])?);
    let labels = [table.find(&["trial_type"])?, table.find(&["value"])?, table.find(&["type"])?];
    let mut events = Vec::new();
    for row in 0..table.rows() {
        let Some(onset_s) = onsets.number(row)?.filter(|onset_s| onset_s.is_finite()) else {
            continue;
        };
        let duration_s = durations.map(|column| column.number(row)).transpose()?.flatten();
        let events_here = labels.iter().flatten().filter_map(|column| column.present(row));
        let mut named =
            events_here.map(|label| Event::new(onset_s, duration_s.unwrap_or(0.0), label));
        let first = named.next();
        let unnamed = || Event::new(onset_s, duration_s.unwrap_or(0.0), "event");
        events.push(named.find(Event::is_boundary).or(first).unwrap_or_else(unnamed));
    }
    let untimed = table.rows() - events.len();
    note(recording, table, (untimed > 0).then(|| format!("{untimed} events have no onset")));
    if !events.is_empty() {
        // A boundary that both give may differ by rounding, and the file's own is exact.
        let own: Vec<Event> = recording.events.drain(..).filter(Event::is_boundary).collect();
        events.retain(|event| own.is_empty() || !event.is_boundary() || !repeats(&own, event));
        recording.events = own.into_iter().chain(events).collect();
        recording.sort_events();
    }
    Ok(())
}

/// Whether one of `events`, which are in order, lies within 10 ms of `event`.
fn repeats(events: &[Event], event: &Event) -> bool {
    let next = events.partition_point(|other| other.onset_s() < event.onset_s() - 0.01);
    events.get(next).is_some_and(|other| other.onset_s() <= event.onset_s() + 0.01)
}
