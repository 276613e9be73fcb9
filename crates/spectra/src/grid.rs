use std::ops::Range;

use crate::band::Band;
use crate::error::{Error, check_option};

/// How far rounding may put an edge beside the bin that it is meant to lie on, in bins.
const SLACK: f64 = 1e-9;

/// The frequencies of the transform of `length` real samples.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Grid {
    pub rate_hz: f64,
    pub length: usize,
    /// The number of bins, either side, over which the estimator smooths.
    pub smoothing: f64,
}

/// The part of one bin that belongs to a band.
#[derive(Debug, Clone)]
pub(crate) struct Share {
    pub bin: usize,
    pub fraction: f64,
    pub span_hz: Range<f64>,
}

impl Grid {
    pub(crate) fn new(rate_hz: f64, length: usize) -> Result<Self, Error> {
        check_option(length >= 2, "length", length as f64, "at least 2")?;
        let usable = rate_hz > 0.0 && (rate_hz / length as f64).is_normal();
        check_option(usable, "rate_hz", rate_hz, "positive and finite")?;
        Ok(Self { rate_hz, length, smoothing: 1.0 })
    }

    pub(crate) fn bins(self) -> usize {
        self.length / 2 + 1
    }

    pub(crate) fn spacing_hz(self) -> f64 {
        self.rate_hz / self.length as f64
    }

    pub(crate) fn resolution_hz(self) -> f64 {
        self.smoothing * self.spacing_hz()
    }

    pub(crate) fn nyquist_hz(self) -> f64 {
        self.rate_hz / 2.0
    }

    pub(crate) fn frequencies_hz(self) -> Vec<f64> {
        (0..self.bins()).map(|bin| bin as f64 * self.spacing_hz()).collect()
    }

    /// Whether a bin also stands for its negative frequency, as all but 0 and Nyquist do.
    pub(crate) fn is_mirrored(self, bin: usize) -> bool {
        bin != 0 && 2 * bin != self.length
    }

    /// The bins whose own frequency lies in the band.
    pub(crate) fn bins_within(self, band: &Band) -> Result<Range<usize>, Error> {
        self.check(band)?;
        let first = (band.low_hz() / self.spacing_hz() - SLACK).ceil() as usize;
        let last = (band.high_hz() / self.spacing_hz() + SLACK).floor() as usize;
        Ok(first..self.bins().min(last + 1))
    }

    /// The bins that the band covers, wholly or in part.
    pub(crate) fn shares(self, band: &Band) -> Result<impl Iterator<Item = Share> + use<>, Error> {
        let mut bins = self.bins_within(band)?;
        let (mut low_hz, mut high_hz) = (0.0, self.nyquist_hz());
        if !band.whole_bins {
            bins = bins.start.saturating_sub(1)..self.bins().min(bins.end + 1);
            (low_hz, high_hz) = (band.low_hz(), band.high_hz());
        }
        Ok(bins.filter_map(move |bin| {
            let start = ((bin as f64 - 0.5) * self.spacing_hz()).max(0.0);
            let end = ((bin as f64 + 0.5) * self.spacing_hz()).min(self.nyquist_hz());
            let span_hz = start.max(low_hz)..end.min(high_hz);
            let fraction = (span_hz.end - span_hz.start) / (end - start);
            (fraction > 0.0).then_some(Share { bin, fraction, span_hz })
        }))
    }

    fn check(self, band: &Band) -> Result<(), Error> {
        let (low_hz, high_hz) = (band.low_hz(), band.high_hz());
        let (nyquist_hz, resolution_hz) = (self.nyquist_hz(), self.resolution_hz());
        if high_hz > nyquist_hz + SLACK * self.spacing_hz() {
            return Err(Error::AboveNyquist { band: band.name().into(), high_hz, nyquist_hz });
        }
        // A band must be told from its neighbours, and from a constant unless it starts there.
        let needed_hz = if low_hz > 0.0 { low_hz.min(high_hz - low_hz) } else { high_hz };
        if needed_hz < resolution_hz - SLACK * self.spacing_hz() {
            return Err(Error::Unresolved { band: band.name().into(), needed_hz, resolution_hz });
        }
        Ok(())
    }
}
