//! Measures a 9.3 Hz rhythm on a falling background, in spite of an artefact.

use std::f64::consts::TAU;

use adstat_spectra::{Average, Band, BandSet, Error, Welch};

fn main() -> Result<(), Error> {
    let rate_hz = 200.0;
    let mut signal = adstat_testkit::noise(0, 12_000);
    let mut background = 0.0;
    for (i, sample) in signal.iter_mut().enumerate() {
        background = 0.98 * background + *sample;
        *sample = background + 4.0 * (TAU * 9.3 * i as f64 / rate_hz).sin();
    }
    signal[5000] += 1000.0;

    let spectrum = Welch::new(rate_hz, 400).average(Average::Median).estimate(&signal)?;
    for band in BandSet::Clinical.bands() {
        println!("{band}: {:.1}%", 100.0 * spectrum.relative_power(&band)?);
    }
    if let Some(peak_hz) = spectrum.peak_hz(&Band::ALPHA)? {
        println!("alpha peak: {peak_hz:.2} Hz");
    }
    let broad = Band::new("broad", 2.0, 40.0)?;
    println!("aperiodic slope: {:.2}", spectrum.aperiodic(&broad)?.slope());
    Ok(())
}
