//! The features of the paper's section 4, and the clinic's latencies.

use super::{Ear, Response, Wave};
use crate::stats;
use crate::study::{Features, Roster};

type Measure = fn(&Response) -> Option<f64>;

/// What each ear has. A subject's value is the mean over the ears that have it.
const OF_AN_EAR: [(&str, Measure); 11] = [
    ("early_peaks", |response| Some(peaks_between(response, 1.0, 5.0))),
    ("late_peaks", |response| Some(peaks_between(response, 6.0, 8.0))),
    ("trough_ms", |response| Some(response.trough()?.latency_ms)),
    ("start", |response| after_onset(response).next()),
    ("range", |response| {
        Some(after_onset(response).reduce(f64::max)? - after_onset(response).reduce(f64::min)?)
    }),
    ("wave_i_ms", |response| latency(response, Wave::I)),
    ("wave_ii_ms", |response| latency(response, Wave::II)),
    ("wave_iii_ms", |response| latency(response, Wave::III)),
    ("wave_iv_ms", |response| latency(response, Wave::IV)),
    ("wave_v_ms", |response| latency(response, Wave::V)),
    ("i_to_v_ms", |response| Some(latency(response, Wave::V)? - latency(response, Wave::I)?)),
];

/// How far apart the left and the right ear have a wave.
const BETWEEN_EARS: [(&str, Wave); 3] =
    [("ear_gap_iii_ms", Wave::III), ("ear_gap_iv_ms", Wave::IV), ("ear_gap_v_ms", Wave::V)];

fn peaks_between(response: &Response, low_ms: f64, high_ms: f64) -> f64 {
    response.peaks().filter(|peak| (low_ms..=high_ms).contains(&peak.latency_ms)).count() as f64
}

fn after_onset(response: &Response) -> impl Iterator<Item = f64> {
    let fit = response.curves.times_ms.iter().zip(&response.curves.string);
    fit.filter(|&(&time_ms, _)| time_ms >= 0.0).map(|(_, &value)| value)
}

fn latency(response: &Response, wave: Wave) -> Option<f64> {
    response.wave(wave).map(|peak| peak.latency_ms)
}

/// `ears` has the ears of each subject of the roster.
pub(super) fn of(roster: &Roster, ears: &[Vec<Ear>]) -> Features {
    let has_both =
        |ears: &Vec<Ear>| ["left", "right"].iter().all(|s| ears.iter().any(|e| e.ear == *s));
    let between = if ears.iter().any(has_both) { &BETWEEN_EARS[..] } else { &[] };
    let names =
        OF_AN_EAR.iter().map(|(name, _)| *name).chain(between.iter().map(|(name, _)| *name));
    Features::from_fn(ears.len(), &roster.channels, names, |subject, _, feature| {
        let ears = &ears[subject];
        if let Some((_, measure)) = OF_AN_EAR.get(feature) {
            let values: Vec<f64> = ears.iter().filter_map(|ear| measure(&ear.response)).collect();
            return stats::mean(&values).ok();
        }
        let (_, wave) = between[feature - OF_AN_EAR.len()];
        let of = |side: &str| latency(&ears.iter().find(|ear| ear.ear == side)?.response, wave);
        Some((of("left")? - of("right")?).abs())
    })
}
