//! Recordings from tables: which columns hold samples, and which way time runs.

use std::collections::BTreeMap;

use ndarray::Array2;

use super::array;
use super::times::{Timing, is_count, timing};
use crate::error::{At, list};
use crate::recording::{Shape, clock_s, is_electrode};
use crate::table::{Value, evenly_spaced, key};
use crate::{
    Cause, Channel, ChannelAxis, ChannelKind, Column, Event, Reader, Recording, Result, Table,
    Unit, limits,
};

const TIMES: [&str; 7] = ["time", "times", "t", "timestamp", "timestamps", "latency", "zeit"];
const COUNTERS: [&str; 11] = [
    "index",
    "sample",
    "samples",
    "sampleindex",
    "n",
    "no",
    "trial",
    "sweep",
    "epoch",
    "unnamed0",
    "id",
];

pub(super) fn read(table: &Table, options: &Reader) -> Result<Recording> {
    let (numeric, worded): (Vec<_>, Vec<_>) =
        table.columns().partition(|&c| holds_samples(table, c));
    if numeric.is_empty() {
        let problem = "it has no column of numbers";
        return Err(Cause::unusable(problem, "name a recording or a table of samples"))
            .at(table.path());
    }
    let mut source = Source { table, options, worded, warnings: table.warnings().to_vec() };
    let timed: Vec<Column> = numeric.iter().copied().filter(|c| c.time().is_some()).collect();
    let times: Vec<f64> = timed.iter().filter_map(|column| Some(column.time()?.0)).collect();
    let mut recording = if evenly_spaced(&times) && !is_count(&times) && times.len() >= 4 {
        let others: Vec<&str> =
            numeric.iter().filter(|c| c.time().is_none()).map(|c| c.name()).collect();
        let warning =
            || format!("columns without a time above them are ignored: {}", list(&others));
        source.warnings.extend((!others.is_empty()).then(warning));
        source.times_across(&timed, &times)?
    } else {
        // Columns that are merely numbered have no more of a header than those without one.
        let numbered = is_count(&times) && 2 * timed.len() >= numeric.len();
        let counts = |column: &Column| column.text(0).parse() == Ok(column.index());
        if !table.has_header() && numeric.iter().all(counts) {
            let warning =
                "the first row was taken for samples; delete it if it numbers the columns";
            source.warnings.push(warning.to_owned());
        }
        source.columns(&numeric, table.has_header() && !numbered)?
    };
    let blank = |row: &usize| table.line(*row) > table.line(row - 1) + 1;
    if let Some(row) = (1..table.rows()).find(blank) {
        let line = table.line(row) - 1;
        source.warnings.push(format!("rows without data, such as line {line}, were passed over"));
    }
    recording.warnings.splice(..0, source.warnings);
    Ok(recording)
}

fn holds_samples(table: &Table, column: Column) -> bool {
    let values = || (0..table.rows()).map(|row| column.value(row));
    if is_trigger(column) && values().any(|value| value == Value::Text) {
        return false;
    }
    // A column of nothing but NaN still stands for a channel, or for a sample of each sweep.
    let kept_empty = !column.is_named() || column.time().is_some() || !column.text(0).is_empty();
    column.is_numeric() || (kept_empty && values().all(|value| value == Value::Missing))
}

fn is_trigger(column: Column) -> bool {
    let name = key(column.name());
    let known = ["annotation", "annotations", "elements", "eventtype"].contains(&name.as_str());
    known || ChannelKind::of_word(&name) == Some(ChannelKind::Trigger)
}

/// A header such as `Fp1 (uV)`, `Fp1_uV` or `time [ms]` as a name and a unit.
fn name_and_unit(column: Column<'_>) -> (&str, &str) {
    let header = column.name();
    let parts = header.trim_end_matches([')', ']']).rsplit_once(['(', '[', '_', '/', ' ']);
    match parts.map(|(name, unit)| (name.trim_end_matches([' ', ',']), unit)) {
        Some((name, unit)) if Unit::parse(unit).is_some() && !name.is_empty() => (name, unit),
        Some((name, unit)) if seconds(unit).is_some() && !name.is_empty() => (name, unit),
        _ => (header, column.unit()),
    }
}

fn seconds(unit: &str) -> Option<f64> {
    match unit.to_lowercase().as_str() {
        "s" | "sec" | "secs" | "seconds" => Some(1.0),
        "ms" | "msec" | "milliseconds" => Some(1e-3),
        "us" | "µs" | "microseconds" => Some(1e-6),
        _ => None,
    }
}

/// A table that is being made into a recording.
struct Source<'a> {
    table: &'a Table,
    options: &'a Reader,
    /// The columns that hold no samples.
    worded: Vec<Column<'a>>,
    warnings: Vec<String>,
}

impl Source<'_> {
    /// One channel or sweep a row, under a header of times.
    fn times_across(&mut self, columns: &[Column], times: &[f64]) -> Result<Recording> {
        let samples = columns.iter().map(|c| c.numbers_or_nan()).collect::<Result<_>>()?;
        let mut recording = self.matrix(samples, Some(ChannelAxis::Rows))?;
        let unit_s = columns[0].time().and_then(|(_, unit_s)| unit_s);
        set(&mut recording, timing(times, unit_s, self.options.rate_hz, &mut self.warnings));
        Ok(recording)
    }

    /// Columns of which the first may count the rows or give their times.
    fn columns(&mut self, columns: &[Column], named: bool) -> Result<Recording> {
        let channel = |(index, &column): (usize, &Column)| {
            let (name, unit) = name_and_unit(column);
            let named = column.is_named() && column.time().is_none_or(|_| named);
            let name = if named { name.to_owned() } else { Channel::numbered(index) };
            Ok(Channel::new(name, unit, None, column.numbers_or_nan()?))
        };
        let mut channels = columns.iter().enumerate().map(channel).collect::<Result<Vec<_>>>()?;
        let rows = self.drop_event_rows(&mut channels);
        let clock = self.mark_times(columns, &mut channels);
        let family = mark_family(&mut channels);
        let counted = channels.iter().filter(|c| c.kind == Some(ChannelKind::Time)).count();
        let width = channels.len() - counted;
        let wide = width >= rows.len() && (family || !named) && clock.is_none();
        let axis = self.options.channel_axis.or(self.row_names().map(|_| ChannelAxis::Rows));
        if axis.map_or(wide, |axis| axis == ChannelAxis::Rows) {
            let sample = |c: &Channel| c.kind.map_or(!family, |kind| kind == ChannelKind::Eeg);
            return self
                .matrix(channels.into_iter().filter(sample).map(|c| c.samples).collect(), axis);
        }

        limits::check("channels", channels.len() as u64, limits::CHANNELS).at(self.table.path())?;
        let electrodes = channels.iter().filter(|channel| is_electrode(&channel.name)).count();
        let mut recording = Recording::new(self.table.format(), channels);
        if family || 2 * electrodes < width {
            let channels_are_sweeps = clock.is_some() || width == 1;
            let guessed = axis.is_none() && clock.is_none() && (family || !named);
            recording.shape = Shape::Matrix { channels_are_sweeps, guessed };
        }
        if let Some(clock) = clock {
            self.time_rows(&mut recording, columns[clock], clock, &rows)?;
        }
        self.add_events(&mut recording, &rows);
        Ok(recording)
    }

    /// Columns with no names, as a plain matrix.
    fn matrix(&mut self, columns: Vec<Vec<f64>>, axis: Option<ChannelAxis>) -> Result<Recording> {
        let shape = (columns.first().map_or(0, Vec::len), columns.len());
        let matrix = Array2::from_shape_fn(shape, |(row, column)| columns[column][row]);
        drop(columns);
        let options = Reader { channel_axis: axis, ..Reader::new() };
        let mut recording =
            array::matrix(self.table.format(), matrix.view(), &options).at(self.table.path())?;
        if let Some(names) = self.row_names() {
            recording.shape = Shape::Continuous;
            for (channel, name) in recording.channels.iter_mut().zip(names.texts()) {
                name.clone_into(&mut channel.name);
            }
        }
        Ok(recording)
    }

    /// A first column that names a different channel in each row.
    fn row_names(&self) -> Option<Column<'_>> {
        let column = *self.worded.first().filter(|column| column.index() == 0)?;
        let mut names = column.texts();
        let electrodes = names.iter().filter(|name| is_electrode(name)).count();
        let headed = ["channel", "channels", "electrode"].contains(&key(column.name()).as_str());
        names.sort_unstable();
        names.dedup();
        (names.len() == self.table.rows() && (headed || 2 * electrodes > names.len()))
            .then_some(column)
    }

    /// Removes the rows that hold an event and no sample, and returns the others.
    fn drop_event_rows(&self, channels: &mut [Channel]) -> Vec<usize> {
        let labels: Vec<_> = self.worded.iter().filter(|&&column| is_trigger(column)).collect();
        let only_event = |&row: &usize| {
            labels.iter().any(|column| column.present(row).is_some())
                && channels.iter().all(|channel| channel.samples[row].is_nan())
        };
        let rows: Vec<usize> = (0..self.table.rows()).filter(|row| !only_event(row)).collect();
        if rows.len() < self.table.rows() {
            for channel in channels {
                channel.samples = rows.iter().map(|&row| channel.samples[row]).collect();
            }
        }
        rows
    }

    /// Marks the columns of times and row numbers, and returns the first that holds times.
    fn mark_times(&mut self, columns: &[Column], channels: &mut [Channel]) -> Option<usize> {
        let mut clock = None;
        let second_is_even = channels.get(1).is_none_or(|second| evenly_spaced(&second.samples));
        for (index, (column, channel)) in columns.iter().zip(channels).enumerate() {
            let (name, values) = (key(&channel.name), &channel.samples);
            let unnamed = index == 0 && !column.is_named();
            let (least, least_times) = if self.table.has_header() { (2, 3) } else { (4, 12) };
            let counts = unnamed && is_count(values) && values.len() >= least;
            let rises = unnamed && values.len() >= least_times && evenly_spaced(values);
            let guessed = (counts || rises) && (self.table.has_header() || !second_is_even);
            if guessed {
                self.warnings.push("the first column numbers or times the rows".to_owned());
            }
            if TIMES.contains(&name.as_str()) || seconds(&name).is_some() || (guessed && !counts) {
                clock.get_or_insert(index);
            } else if !guessed && !COUNTERS.contains(&name.as_str()) {
                continue;
            }
            channel.kind = Some(ChannelKind::Time);
        }
        clock
    }

    /// Takes the rate and the gaps from a column of times, and the epochs if the times repeat.
    fn time_rows(
        &mut self,
        recording: &mut Recording,
        column: Column,
        channel: usize,
        rows: &[usize],
    ) -> Result<()> {
        let Channel { name, unit, samples: times, .. } = &recording.channels[channel];
        if let Some(at) = times.iter().position(|time| !time.is_finite()) {
            return Err(column.fault(rows[at], "give every row its time"));
        }
        let length =
            times.array_windows().position(|[a, b]| b < a).map_or(times.len(), |at| at + 1);
        let epoch = &times[..length];
        if length < times.len() {
            if !(evenly_spaced(epoch) && times.chunks(length).all(|other| other == epoch)) {
                return Err(column.fault(rows[length], "time runs backwards there; sort the rows"));
            }
            recording.shape = Shape::Epochs(times.len() / length);
        }
        let unit_s = seconds(unit).or(seconds(name));
        let timing = timing(epoch, unit_s, self.options.rate_hz, &mut self.warnings);
        set(recording, timing);
        Ok(())
    }

    /// Makes events of the labels in columns such as `marker`, where they change.
    fn add_events(&mut self, recording: &mut Recording, rows: &[usize]) {
        let rate_hz = recording.channels[0].rate_hz.or(self.options.rate_hz);
        let mut ignored = Vec::new();
        for &column in &self.worded {
            let (true, Some(rate_hz)) = (is_trigger(column), rate_hz) else {
                ignored.push(column.name());
                continue;
            };
            for row in 0..self.table.rows() {
                let fresh = |&label: &&str| row == 0 || column.text(row - 1) != label;
                if let Some(label) = column.present(row).filter(|&l| l != "0").filter(fresh) {
                    let sample = rows.partition_point(|&kept| kept < row);
                    let onset_s = clock_s(&recording.gaps, sample as f64 / rate_hz);
                    recording.events.push(Event::new(onset_s, 0.0, label));
                }
            }
        }
        if !ignored.is_empty() {
            self.warnings.push(format!("columns without numbers are ignored: {}", list(&ignored)));
        }
    }
}

/// Whether most columns are one word and a number (`V1`, `t_250`), which are then marked as samples
/// whatever the word: `T3` among `T0` to `T255` is no electrode.
fn mark_family(channels: &mut [Channel]) -> bool {
    let stem = |channel: &Channel| {
        let stem =
            channel.name.trim_end_matches(|c: char| c.is_ascii_digit() || ".-_ ".contains(c));
        (stem.len() < channel.name.len() && channel.kind.is_none()).then(|| stem.to_owned())
    };
    let mut counts = BTreeMap::new();
    channels.iter().filter_map(stem).for_each(|stem| *counts.entry(stem).or_insert(0) += 1);
    let family = counts.into_iter().find(|&(_, count)| count >= 5 && 2 * count > channels.len());
    let Some((family, _)) = family else { return false };
    for channel in channels.iter_mut().filter(|channel| stem(channel).as_ref() == Some(&family)) {
        channel.kind = Some(ChannelKind::Eeg);
    }
    true
}

fn set(recording: &mut Recording, timing: Timing) {
    recording.channels.iter_mut().for_each(|channel| channel.rate_hz = timing.rate_hz);
    recording.start_s = timing.start_s;
    recording.gaps = timing.gaps;
}
