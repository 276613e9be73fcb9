/// Something that happened during a recording.
#[derive(Debug, Clone, PartialEq)]
pub struct Event {
    onset_s: f64,
    duration_s: f64,
    label: String,
}

impl Event {
    pub(crate) fn new(onset_s: f64, duration_s: f64, label: impl Into<String>) -> Self {
        let duration_s = if duration_s.is_finite() { duration_s.max(0.0) } else { 0.0 };
        Self { onset_s, duration_s, label: label.into() }
    }

    /// The time from the first sample, counting gaps. Epochs are taken to lie end to end.
    pub fn onset_s(&self) -> f64 {
        self.onset_s
    }

    /// How long it lasted; 0 if the file does not say.
    pub fn duration_s(&self) -> f64 {
        self.duration_s
    }

    /// The annotation, trigger code or event type; `Type/Description` in BrainVision.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// Whether the signal is spliced here: EEGLAB's `boundary`, BrainVision's `New Segment`, or
    /// MNE's `BAD boundary` and `EDGE boundary`, in whichever format they are found.
    pub fn is_boundary(&self) -> bool {
        let label = self.label.to_lowercase().replace('_', " ");
        let known = ["boundary", "bad boundary", "edge boundary", "new segment"];
        label.split('/').any(|part| known.contains(&part.trim()))
    }
}

/// A pause in a recording.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gap {
    pub(crate) start_s: f64,
    pub(crate) end_s: f64,
    /// How much had been recorded before it, earlier gaps left out.
    pub(crate) recorded_s: f64,
}

impl Gap {
    /// When recording stopped, from the first sample.
    pub fn start_s(&self) -> f64 {
        self.start_s
    }

    /// When it went on, from the first sample.
    pub fn end_s(&self) -> f64 {
        self.end_s
    }
}

/// The time on the recording's clock at which `recorded_s` seconds had been recorded.
pub(crate) fn clock_s(gaps: &[Gap], recorded_s: f64) -> f64 {
    let before = &gaps[..gaps.partition_point(|gap| gap.recorded_s <= recorded_s + 1e-9)];
    before.last().map_or(recorded_s, |gap| gap.end_s + (recorded_s - gap.recorded_s))
}

/// An event for every change to a code other than zero. The first sample is no change.
pub(crate) fn trigger_events(
    codes: impl Iterator<Item = i64>,
    rate_hz: f64,
    gaps: &[Gap],
) -> Vec<Event> {
    let mut last = None;
    codes
        .enumerate()
        .filter(|&(_, code)| last.replace(code).is_some_and(|last| last != code) && code != 0)
        .map(|(sample, code)| {
            Event::new(clock_s(gaps, sample as f64 / rate_hz), 0.0, code.to_string())
        })
        .collect()
}
