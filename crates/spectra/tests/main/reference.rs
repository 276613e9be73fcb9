use std::fmt::Display;

use adstat_spectra::*;
use adstat_testkit::{Value, assert_all_close, assert_close, list, matrix, number, vector};
use ndarray::s;

const TOLERANCE: f64 = 1e-10;

fn load() -> (Value, f64, Vec<f64>) {
    let reference = adstat_testkit::reference("spectra");
    let (rate_hz, signal) = (number(&reference["rate"]), vector(&reference["channels"][0]));
    (reference, rate_hz, signal)
}

fn named<T: Copy + Display>(all: &[T], name: &Value) -> T {
    *all.iter().find(|item| *name == item.to_string()).unwrap()
}

fn count(value: &Value) -> usize {
    number(value) as usize
}

#[track_caller]
fn assert_densities(spectrum: &Spectrum, case: &Value) {
    let expected = vector(&case["density"]);
    assert_eq!(spectrum.values().len(), expected.len());
    for (actual, expected) in spectrum.values().iter().zip(expected) {
        assert!((actual - expected).abs() <= TOLERANCE * expected + 1e-16, "{actual} {expected}");
    }
}

#[test]
fn periodograms_match_scipy() {
    let (reference, rate_hz, signal) = load();
    for case in list(&reference["periodograms"]) {
        let spectrum = Periodogram::new(rate_hz)
            .window(named(Window::ALL, &case["window"]))
            .detrend(named(Detrend::ALL, &case["detrend"]))
            .estimate(&signal[..count(&case["samples"])])
            .unwrap();
        assert_densities(&spectrum, case);
        assert_all_close(&spectrum.frequencies_hz(), &vector(&case["hz"]), TOLERANCE);
    }
}

#[test]
fn welch_matches_scipy() {
    let (reference, rate_hz, signal) = load();
    for case in list(&reference["welch"]) {
        let welch = Welch::new(rate_hz, count(&case["length"]))
            .overlap(count(&case["overlap"]))
            .window(named(Window::ALL, &case["window"]))
            .detrend(named(Detrend::ALL, &case["detrend"]))
            .average(named(Average::ALL, &case["average"]));
        assert_densities(&welch.estimate(&signal).unwrap(), case);
    }
}

#[test]
fn multitaper_matches_scipys_tapers() {
    let (reference, rate_hz, signal) = load();
    for case in list(&reference["multitapers"]) {
        let multitaper = Multitaper::new(rate_hz)
            .time_bandwidth(number(&case["time_bandwidth"]))
            .tapers(count(&case["tapers"]));
        assert_densities(&multitaper.estimate(&signal[..count(&case["samples"])]).unwrap(), case);
    }
}

#[test]
fn coherence_matches_scipy() {
    let (reference, rate_hz, _) = load();
    let coherence = Welch::new(rate_hz, 64).coherence(&matrix(&reference["channels"])).unwrap();
    for (a, expected) in list(&reference["coherence"]).iter().enumerate() {
        assert_all_close(coherence.values().slice(s![a, .., ..]), &matrix(expected), TOLERANCE);
    }
}

#[test]
fn measures_match_scipy() {
    let (reference, rate_hz, signal) = load();
    let expected = |name: &str| number(&reference["measures"][name]);
    let spectrum = welch(&signal, rate_hz, 190).unwrap();
    let band = Band::new("broad", 2.0, 40.0).unwrap().whole_bins();
    let line = spectrum.aperiodic(&band).unwrap();
    assert_close(line.slope(), expected("slope"), TOLERANCE);
    assert_close(line.offset(), expected("offset"), TOLERANCE);
    assert_close(spectrum.entropy(&band).unwrap(), expected("entropy"), TOLERANCE);
    assert_close(spectrum.centroid_hz(&band).unwrap(), expected("centroid"), TOLERANCE);
}

#[test]
fn the_papers_bands_include_both_edges() {
    let (reference, rate_hz, signal) = load();
    let spectrum = periodogram(&signal[..570], rate_hz).unwrap();
    let shares: Vec<f64> =
        BandSet::Paper.bands().iter().map(|band| spectrum.relative_power(band).unwrap()).collect();
    assert_all_close(&shares, &vector(&reference["measures"]["paper_bands"]), TOLERANCE);
}
