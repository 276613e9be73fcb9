use std::ops::Range;

use ndarray::{Array2, ArrayView2, ArrayViewMut2, Axis};

use crate::channel;
use crate::error::{Error, check};

/// A labelled moment, such as a stimulus.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Marker {
    sample: usize,
    label: String,
}

impl Marker {
    /// A marker at a sample, counted from 0 over all stretches.
    pub fn new(sample: usize, label: impl Into<String>) -> Self {
        Self { sample, label: label.into() }
    }

    /// The marked sample.
    pub fn sample(&self) -> usize {
        self.sample
    }

    /// What happened there.
    pub fn label(&self) -> &str {
        &self.label
    }
}

/// Channels that were sampled together at one rate. Voltages are in microvolts.
///
/// The samples fall into *stretches*, between which time jumps. No filter, segment or epoch may
/// reach across two of them.
#[derive(Debug, Clone, PartialEq)]
pub struct Signals {
    channels: Vec<String>,
    rate_hz: f64,
    samples: Array2<f64>,
    stretches: Vec<Range<usize>>,
    markers: Vec<Marker>,
}

impl Signals {
    /// One unbroken stretch, from a matrix of channels by samples.
    ///
    /// # Errors
    /// If the matrix is empty or not finite, the rate is not positive, or the names do not count
    /// the rows.
    pub fn new(
        channels: impl IntoIterator<Item = impl Into<String>>,
        rate_hz: f64,
        samples: Array2<f64>,
    ) -> Result<Self, Error> {
        let channels: Vec<String> = channels.into_iter().map(Into::into).collect();
        if samples.is_empty() {
            return Err(Error::Empty);
        }
        let samples = if samples.is_standard_layout() {
            samples
        } else {
            samples.as_standard_layout().into_owned()
        };
        check(&channels, rate_hz, samples.view())?;
        let stretches = std::iter::once(0..samples.ncols()).collect();
        Ok(Self { channels, rate_hz, samples, stretches, markers: Vec::new() })
    }

    /// Starts a new stretch at each of these samples, as well as where one starts already.
    ///
    /// # Errors
    /// If a break lies past the end.
    pub fn with_breaks(mut self, breaks: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        let length = self.samples.ncols();
        let mut edges: Vec<usize> = self.stretches.iter().map(|stretch| stretch.start).collect();
        edges.extend(breaks.into_iter().chain([length]));
        edges.sort_unstable();
        edges.dedup();
        if let Some(&index) = edges.last().filter(|&&last| last > length) {
            return Err(Error::OutOfRange { index, length });
        }
        self.stretches = edges.windows(2).map(|pair| pair[0]..pair[1]).collect();
        Ok(self)
    }

    /// Adds markers.
    ///
    /// # Errors
    /// If a marker lies past the last sample.
    pub fn with_markers(
        mut self,
        markers: impl IntoIterator<Item = Marker>,
    ) -> Result<Self, Error> {
        self.markers.extend(markers);
        self.markers.sort_by_key(Marker::sample);
        let length = self.samples.ncols();
        match self.markers.last() {
            Some(last) if last.sample >= length => {
                Err(Error::OutOfRange { index: last.sample, length })
            }
            _ => Ok(self),
        }
    }

    /// Keeps the named channels, in the order and spelling given. See [`channel::find`].
    ///
    /// # Errors
    /// If a name is unknown, ambiguous or given twice, or there is none.
    pub fn select(mut self, names: &[impl AsRef<str>]) -> Result<Self, Error> {
        let rows = channel::find_all(&self.channels, names)?;
        if !rows.iter().copied().eq(0..self.channels.len()) {
            self.samples = self.samples.select(Axis(0), &rows);
        }
        self.channels = names.iter().map(|name| name.as_ref().to_owned()).collect();
        Ok(self)
    }

    /// The channels' names.
    pub fn channels(&self) -> &[String] {
        &self.channels
    }

    /// Samples a second.
    pub fn rate_hz(&self) -> f64 {
        self.rate_hz
    }

    /// The recorded time, gaps left out.
    pub fn duration_s(&self) -> f64 {
        self.samples.ncols() as f64 / self.rate_hz
    }

    /// Channels by samples, with the stretches end to end. Each row is contiguous.
    pub fn samples(&self) -> ArrayView2<'_, f64> {
        self.samples.view()
    }

    /// The samples, to change in place. The caller keeps them finite.
    pub fn samples_mut(&mut self) -> ArrayViewMut2<'_, f64> {
        self.samples.view_mut()
    }

    /// The unbroken ranges of samples, in order. Together they hold every sample.
    pub fn stretches(&self) -> &[Range<usize>] {
        &self.stretches
    }

    /// The markers, in order of time.
    pub fn markers(&self) -> &[Marker] {
        &self.markers
    }
}
