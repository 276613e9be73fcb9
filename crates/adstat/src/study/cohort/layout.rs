use super::Data;
use crate::signals::channel;
use crate::study::Error;
use crate::study::error::{abridged, ensure};

/// The channels, rate and epoch window of a cohort's first recording, which all others must share.
pub(crate) struct Layout {
    owner: String,
    pub(crate) channels: Vec<String>,
    pub(crate) rate_hz: f64,
    window: Option<(f64, usize)>,
}

impl Layout {
    pub(crate) fn of(owner: &str, data: &impl Data) -> Self {
        let channels = data.names().to_vec();
        Self { owner: owner.to_owned(), channels, rate_hz: data.rate(), window: data.window() }
    }

    /// The data with their channels in the layout's order and spelling.
    pub(crate) fn conform<T: Data>(&self, data: T) -> Result<T, Error> {
        let Self { owner, channels, rate_hz, window } = self;
        ensure!(
            (data.rate() / rate_hz - 1.0).abs() < 1e-6,
            "the sampling rate is {} Hz, but that of {owner} is {rate_hz} Hz; resample all \
             recordings to one rate (--resample)",
            data.rate()
        );
        if let (Some((start_s, length)), Some(expected)) = (data.window(), window) {
            ensure!(
                length == expected.1 && (start_s - expected.0).abs() * rate_hz < 0.5,
                "the epochs have {length} samples from {start_s} s, but those of {owner} have {} \
                 from {} s; crop all to one length (--crop)",
                expected.1,
                expected.0
            );
        }
        for (has, lacks, wording) in
            [(&channels[..], data.names(), "lacks"), (data.names(), channels, "adds")]
        {
            let odd: Vec<&String> = has.iter().filter(|name| !is_among(name, lacks)).collect();
            let shared = || has.iter().filter(|name| is_among(name, lacks)).map(String::as_str);
            ensure!(
                odd.is_empty(),
                "the channels differ from those of {owner}: this recording {wording} {}. A channel \
                 that is marked bad counts as absent. Name the channels that all share; for these \
                 two that is --channels \"{}\"",
                abridged(&odd),
                shared().collect::<Vec<_>>().join(",")
            );
        }
        data.choose(channels)
    }
}

fn is_among(name: &str, channels: &[String]) -> bool {
    !matches!(channel::find(channels, name), Err(crate::signals::Error::UnknownChannel { .. }))
}
