use std::ops::RangeInclusive;

use ndarray::ArrayView2;

use crate::error::Error;

/// A place in the epoch whose amplitude is a feature.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Latency {
    channel: usize,
    sample: usize,
}

impl Latency {
    /// The given sample of the given channel, both counted from 0.
    pub fn new(channel: usize, sample: usize) -> Self {
        Self { channel, sample }
    }

    /// The channel's index.
    pub fn channel(&self) -> usize {
        self.channel
    }

    /// The sample's index. [`time_ms`](crate::DiscriminativeFit::time_ms) gives its time.
    pub fn sample(&self) -> usize {
        self.sample
    }
}

/// The highest peaks of `|contrast|` in `window` that lie `separation` samples apart, by time.
///
/// If the peaks run out, the highest samples on their slopes follow, so that the number of
/// features does not depend on how smooth one fold's contrast happens to be.
pub(crate) fn choose(
    contrast: ArrayView2<'_, f64>,
    window: RangeInclusive<usize>,
    separation: usize,
    wanted: usize,
) -> Result<Vec<Latency>, Error> {
    let (mut peaks, mut slopes) = (Vec::new(), Vec::new());
    for (channel, curve) in contrast.outer_iter().enumerate() {
        for sample in window.clone() {
            let height = curve[sample].abs();
            let neighbors = [sample.saturating_sub(1), (sample + 1).min(curve.len() - 1)];
            let is_peak = height > 0.0 && neighbors.iter().all(|&i| curve[i].abs() <= height);
            let list = if is_peak { &mut peaks } else { &mut slopes };
            list.push((height, Latency { channel, sample }));
        }
    }
    let by_height = [peaks, slopes].into_iter().flat_map(|mut list| {
        list.sort_by(|a, b| b.0.total_cmp(&a.0));
        list
    });
    let mut chosen: Vec<Latency> = Vec::new();
    for (_, candidate) in by_height {
        if chosen.iter().all(|other| other.sample.abs_diff(candidate.sample) >= separation) {
            chosen.push(candidate);
        }
        if chosen.len() == wanted {
            chosen.sort_by_key(|latency| (latency.sample, latency.channel));
            return Ok(chosen);
        }
    }
    Err(Error::TooManyLatencies { wanted, found: chosen.len() })
}

/// The time axis of an epoch.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Clock {
    pub(crate) rate_hz: f64,
    pub(crate) start_s: f64,
}

impl Clock {
    /// A time this close to a sample, in samples, is taken to fall on it.
    const SLACK: f64 = 1e-6;

    pub(crate) fn time_ms(self, sample: f64) -> f64 {
        1000.0 * self.start_s + self.duration_ms(sample)
    }

    pub(crate) fn duration_ms(self, samples: f64) -> f64 {
        1000.0 * samples / self.rate_hz
    }

    /// The most whole samples that fit into a duration.
    pub(crate) fn samples_within(self, duration_ms: f64) -> f64 {
        (duration_ms / 1000.0 * self.rate_hz + Self::SLACK).floor()
    }

    /// The fewest whole samples that span a duration.
    pub(crate) fn samples_spanning(self, duration_ms: f64) -> f64 {
        -self.samples_within(-duration_ms)
    }
}
