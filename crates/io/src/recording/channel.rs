use super::{ChannelKind, Unit};

/// One channel, as the file stores it.
#[derive(Debug, Clone, PartialEq)]
pub struct Channel {
    pub(crate) name: String,
    pub(crate) unit: String,
    pub(crate) rate_hz: Option<f64>,
    pub(crate) samples: Vec<f64>,
    /// `None` until the file says, or it is guessed.
    pub(crate) kind: Option<ChannelKind>,
    pub(crate) bad: bool,
}

impl Channel {
    pub(crate) fn new(name: String, unit: &str, rate_hz: Option<f64>, samples: Vec<f64>) -> Self {
        Self { name, unit: unit.to_owned(), rate_hz, samples, kind: None, bad: false }
    }

    /// The name of a channel that the file leaves unnamed.
    pub(crate) fn numbered(index: usize) -> String {
        format!("Ch{}", index + 1)
    }

    /// The label in the file, which need not be unique; `Ch1`, `Ch2`, … where there is none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The unit as the file spells it; empty if it has none.
    pub fn unit(&self) -> &str {
        &self.unit
    }

    /// The unit, if it is a known one of voltage.
    pub fn voltage(&self) -> Option<Unit> {
        Unit::parse(&self.unit)
    }

    /// Samples a second, if the file stores that or the reader was told.
    pub fn rate_hz(&self) -> Option<f64> {
        self.rate_hz
    }

    /// The samples in the file's unit, with epochs and stretches end to end. A missing one is NaN.
    pub fn samples(&self) -> &[f64] {
        &self.samples
    }

    /// What the channel measures: as the file or its sidecar says, or else by label and unit.
    pub fn kind(&self) -> ChannelKind {
        self.kind.unwrap_or(ChannelKind::Other)
    }

    /// Whether `channels.tsv` marks the channel bad, or its header gives it no usable scale.
    pub fn is_bad(&self) -> bool {
        self.bad
    }
}
