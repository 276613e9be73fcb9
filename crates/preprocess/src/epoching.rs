use std::collections::BTreeSet;

use adstat_signals::{Epochs, Marker, Signals};
use ndarray::{Array3, s};

use crate::error::{Error, require};

/// Which events to cut epochs round, and how far. See [`Preprocessing::cut`](crate::Preprocessing::cut).
#[derive(Debug, Clone, PartialEq)]
pub struct Epoching {
    labels: Vec<String>,
    start_s: f64,
    end_s: f64,
}

impl Epoching {
    /// Epochs from `start_s` to `end_s` after each marker with one of these labels. As in MNE, both
    /// ends are rounded to samples and included.
    ///
    /// Labels match whole, without regard to case or spaces. A label such as `Stimulus/S  1` also
    /// answers to its last part, `S1`.
    pub fn new(
        labels: impl IntoIterator<Item = impl Into<String>>,
        start_s: f64,
        end_s: f64,
    ) -> Self {
        Self { labels: labels.into_iter().map(Into::into).collect(), start_s, end_s }
    }

    /// The epochs that lie within one stretch, and how many others there were.
    pub(crate) fn cut(&self, signals: &Signals) -> Result<(Epochs, usize), Error> {
        require(self.start_s < self.end_s, "the epoch's start", self.start_s, "before its end")?;
        let events = self.events(signals.markers())?;
        let [first, last] =
            [self.start_s, self.end_s].map(|time| (time * signals.rate_hz()).round());
        let whole = |&event: &usize| {
            let stretch =
                &signals.stretches()[signals.stretches().partition_point(|s| s.end <= event)];
            let (start, end) = (event as f64 + first, event as f64 + last);
            (start >= stretch.start as f64 && end < stretch.end as f64).then_some(start as usize)
        };
        let starts: Vec<usize> = events.iter().filter_map(whole).collect();
        if starts.is_empty() {
            return Err(Error::NoWholeEpoch { count: events.len() });
        }
        let length = (last - first) as usize + 1;
        let mut samples = Array3::zeros((starts.len(), signals.channels().len(), length));
        for (mut epoch, &start) in samples.outer_iter_mut().zip(&starts) {
            epoch.assign(&signals.samples().slice(s![.., start..start + length]));
        }
        let rate_hz = signals.rate_hz();
        let epochs = Epochs::new(signals.channels(), rate_hz, first / rate_hz, samples)?;
        Ok((epochs, events.len() - starts.len()))
    }

    /// The marked samples, each once.
    fn events(&self, markers: &[Marker]) -> Result<BTreeSet<usize>, Error> {
        let plain = |label: &str| label.split_whitespace().collect::<String>().to_lowercase();
        let mut events = BTreeSet::new();
        for label in &self.labels {
            let wanted = plain(label);
            let matches = |marker: &&Marker| {
                let found = plain(marker.label());
                found == wanted || found.rsplit('/').next() == Some(&wanted)
            };
            let found: Vec<usize> = markers.iter().filter(matches).map(Marker::sample).collect();
            if found.is_empty() {
                let available: BTreeSet<&str> = markers.iter().map(Marker::label).collect();
                let available = available.into_iter().map(str::to_owned).collect();
                return Err(Error::UnknownEvent { label: label.clone(), available });
            }
            events.extend(found);
        }
        Ok(events)
    }
}

/// Subtracts from each channel of each epoch its mean from `start_s` to `end_s`, ends included.
pub(crate) fn subtract_baseline(
    epochs: &mut Epochs,
    start_s: f64,
    end_s: f64,
) -> Result<(), Error> {
    let times = epochs.times_s();
    let (first_s, last_s, step) = (times[0], times[times.len() - 1], 1.0 / epochs.rate_hz());
    let start = times.partition_point(|&time| time < start_s - step / 2.0);
    let end = times.partition_point(|&time| time <= end_s + 1e-6 * step);
    if !(start < end && start_s >= first_s - step && end_s <= last_s + step) {
        return Err(Error::OutOfRange { start_s, end_s, first_s, last_s });
    }
    for mut channel in epochs.samples_mut().rows_mut() {
        let mean = channel.slice(s![start..end]).sum() / (end - start) as f64;
        channel -= mean;
    }
    Ok(())
}
