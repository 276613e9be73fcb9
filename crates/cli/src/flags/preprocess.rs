use adstat::preprocess::{Epoching, Preprocessing, Reference};
use adstat::study::Files;
use serde::Serialize;

use super::{CohortFlags, parse};

#[derive(clap::Args, Serialize)]
#[command(next_help_heading = "Preprocessing")]
pub(crate) struct PreprocessFlags {
    /// Analyse these channels only [default: all good EEG channels]
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = parse::name)]
    channels: Vec<String>,
    /// "average" of all good EEG channels, or channels such as A1,A2 [default: as recorded]
    #[arg(long, value_name = "REFERENCE", value_delimiter = ',', value_parser = parse::name)]
    reference: Vec<String>,
    /// Keep this time only, in seconds of the recording, or after the event in stored epochs
    #[arg(long, value_name = "START,END", value_parser = parse::range, allow_hyphen_values = true)]
    crop: Option<[f64; 2]>,
    /// Remove mains hum at this frequency
    #[arg(long, value_name = "HZ", value_parser = parse::positive)]
    notch: Option<f64>,
    /// Keep this band, in Hz, by a zero-phase Butterworth filter
    #[arg(long, value_name = "LOW,HIGH", value_parser = parse::range)]
    band_pass: Option<[f64; 2]>,
    /// Bring every recording to this rate
    #[arg(long, value_name = "HZ", value_parser = parse::positive)]
    resample: Option<f64>,
    /// Leave out each epoch or second that strays further than this from its mean
    #[arg(long, value_name = "MICROVOLTS", value_parser = parse::positive)]
    reject: Option<f64>,
}

impl PreprocessFlags {
    pub(crate) fn steps(&self) -> Preprocessing {
        let mut steps = Preprocessing::new().reference(match &self.reference[..] {
            [] => Reference::AsRecorded,
            [name] if name.eq_ignore_ascii_case("average") => Reference::Average,
            names => Reference::Channels(names.to_vec()),
        });
        if !self.channels.is_empty() {
            steps = steps.channels(&self.channels);
        }
        steps = self.crop.into_iter().fold(steps, |steps, [start, end]| steps.crop(start, end));
        steps = self.notch.into_iter().fold(steps, Preprocessing::notch);
        steps =
            self.band_pass.into_iter().fold(steps, |steps, [low, high]| steps.band_pass(low, high));
        steps = self.resample.into_iter().fold(steps, Preprocessing::resample);
        self.reject.into_iter().fold(steps, Preprocessing::reject)
    }
}

#[derive(clap::Args, Serialize)]
#[command(next_help_heading = "Epochs")]
pub(crate) struct EpochFlags {
    /// Cut continuous recordings round the events with these labels; `adstat info` lists them
    #[arg(long, visible_alias = "event", value_name = "A,B", value_delimiter = ',', value_parser = parse::name)]
    events: Vec<String>,
    /// The epoch, in seconds from each event [default: 0,0.012 for abr and -0.1,0.7 for vq]
    #[arg(long, value_name = "START,END", value_parser = parse::range, allow_hyphen_values = true, requires = "events")]
    epoch: Option<[f64; 2]>,
    /// When stored epochs begin, in seconds from the event [default: as the file says, or 0]
    #[arg(long, value_name = "SECONDS", value_parser = parse::finite, allow_hyphen_values = true, conflicts_with = "events")]
    start: Option<f64>,
    /// Subtract from each epoch its mean over this time, in seconds from the event
    #[arg(long, value_name = "START,END", value_parser = parse::range, allow_hyphen_values = true)]
    baseline: Option<[f64; 2]>,
}

impl EpochFlags {
    pub(crate) fn epoching(&self, default_s: [f64; 2]) -> Option<Epoching> {
        let [start_s, end_s] = self.epoch.unwrap_or(default_s);
        (!self.events.is_empty()).then(|| Epoching::new(&self.events, start_s, end_s))
    }

    /// The cohort's files, with these flags among their steps.
    pub(crate) fn files(&self, cohort: &CohortFlags) -> Files {
        let steps = cohort.preprocess.steps();
        let steps =
            self.baseline.into_iter().fold(steps, |steps, [start, end]| steps.baseline(start, end));
        self.start.into_iter().fold(cohort.source.files().preprocessing(steps), Files::start_s)
    }
}
