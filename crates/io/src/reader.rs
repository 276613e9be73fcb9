use std::path::Path;

use crate::error::At;
use crate::{Cause, Encoding, Recording, Result, Unit, bids, formats};

/// Reads a recording of any [`Format`](crate::Format), with its BIDS sidecars if it has any.
///
/// # Errors
/// As [`Reader::read`].
pub fn read(path: impl AsRef<Path>) -> Result<Recording> {
    Reader::new().read(path)
}

/// The way that the channels of a plain matrix lie.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChannelAxis {
    /// One channel a row.
    Rows,
    /// One channel a column.
    Columns,
}

impl ChannelAxis {
    /// Both ways.
    pub const ALL: &[Self] = &[Self::Rows, Self::Columns];

    /// `rows` or `columns`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rows => "rows",
            Self::Columns => "columns",
        }
    }
}

impl std::fmt::Display for ChannelAxis {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}

/// Reads recordings, supplying what a file leaves unsaid.
#[derive(Debug, Clone)]
#[must_use]
pub struct Reader {
    pub(crate) rate_hz: Option<f64>,
    pub(crate) unit: Option<Unit>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) variable: Option<String>,
    pub(crate) channel_axis: Option<ChannelAxis>,
    pub(crate) status_mask: u32,
}

impl Default for Reader {
    fn default() -> Self {
        Self::new()
    }
}

impl Reader {
    /// A reader that goes by the file alone.
    pub fn new() -> Self {
        Self {
            rate_hz: None,
            unit: None,
            encoding: None,
            variable: None,
            channel_axis: None,
            status_mask: 0xFFFF,
        }
    }

    /// The sampling rate of files that store none. A stored rate wins, with a warning if it differs.
    pub fn rate_hz(mut self, rate_hz: f64) -> Self {
        self.rate_hz = Some(rate_hz);
        self
    }

    /// The unit of channels whose own is missing or garbled. A stored unit wins, with a warning if
    /// it differs.
    pub fn unit(mut self, unit: Unit) -> Self {
        self.unit = Some(unit);
        self
    }

    /// The encoding of text that has no byte-order mark. By default it is detected.
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.encoding = Some(encoding);
        self
    }

    /// The variable of a MATLAB file (`data`, or `session.data` within a struct), or the sheet of a
    /// workbook. By default, the largest numeric array or the first visible sheet with cells.
    pub fn variable(mut self, name: impl Into<String>) -> Self {
        self.variable = Some(name.into());
        self
    }

    /// Which way the channels of a plain matrix lie. By default, names or times say so, or else
    /// the longer side is time. Sweeps and trials are not affected.
    pub fn channel_axis(mut self, axis: ChannelAxis) -> Self {
        self.channel_axis = Some(axis);
        self
    }

    /// The bits of a BDF Status channel that hold triggers; by default the low 16. Every change of
    /// these bits to a value other than zero is an event. The value at the first sample is none.
    pub fn status_mask(mut self, mask: u32) -> Self {
        self.status_mask = mask;
        self
    }

    /// Reads a recording, in time linear in its size and 8 bytes of memory a sample. A file with a
    /// BIDS name gets its sidecars, `channels.tsv` and `events.tsv`.
    ///
    /// # Errors
    /// If the file or one that it names is missing, damaged, of another format or beyond the
    /// [`limits`](crate::limits), or if the given rate is not positive.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Recording> {
        let header = formats::header_of(path.as_ref());
        let path = header.as_deref().unwrap_or(path.as_ref());
        if let Some(rate_hz) = self.rate_hz.filter(|rate| !(rate.is_normal() && *rate > 0.0)) {
            let (name, value) = ("the sampling rate", rate_hz.to_string());
            return Err(Cause::InvalidOption { name, value, expected: "positive" }).at(path);
        }
        let mut recording = formats::read(path, self)?;
        path.clone_into(&mut recording.path);
        recording.sort_events();
        recording.guess_kinds();
        bids::apply_sidecars(&mut recording, self)?;
        if let Some(rate_hz) = self.rate_hz {
            recording.offer_rate(rate_hz, "the given rate");
        }
        if let Some(unit) = self.unit {
            recording.offer_unit(unit);
        }
        Ok(recording)
    }
}
