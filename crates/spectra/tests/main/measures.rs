use std::f64::consts::TAU;

use adstat_spectra::*;
use adstat_testkit::{assert_all_close, assert_close};

/// A spectrum from 0 to 50 Hz in steps of 0.5 Hz.
fn shaped(density: impl Fn(f64) -> f64) -> Spectrum {
    let densities: Vec<f64> = (0..=100).map(|bin| density(f64::from(bin) / 2.0)).collect();
    Spectrum::new(&densities, 100.0, 200).unwrap()
}

#[test]
fn a_flat_spectrum_has_known_measures() {
    let (spectrum, band) = (shaped(|_| 3.0), Band::new("odd", 1.1, 7.3).unwrap());
    assert_close(spectrum.band_power(&band).unwrap(), 3.0 * 6.2, 1e-12);
    assert_close(spectrum.band_power(&band.clone().whole_bins()).unwrap(), 3.0 * 6.0, 1e-12);
    assert_close(spectrum.centroid_hz(&band).unwrap(), 4.2, 1e-12);
    assert_close(spectrum.edge_hz(&band, 0.0).unwrap(), 1.1, 1e-12);
    assert_close(spectrum.edge_hz(&band, 1.0).unwrap(), 7.3, 1e-12);
    assert_close(spectrum.entropy(&band).unwrap(), 1.0, 1e-12);
    assert_eq!(spectrum.peak_hz(&band), Ok(None));
}

#[test]
fn a_single_line_has_no_entropy() {
    let spectrum = shaped(|hz| f64::from(hz == 10.0));
    assert_eq!(spectrum.entropy(&Band::ALPHA), Ok(0.0));
    assert_eq!(spectrum.peak_hz(&Band::ALPHA), Ok(Some(10.0)));
}

#[test]
fn a_peak_is_placed_between_bins() {
    for hz in [8.6, 9.25, 10.1, 12.4] {
        let signal: Vec<f64> = (0..2000).map(|i| (TAU * hz * f64::from(i) / 100.0).sin()).collect();
        let peak_hz = welch(&signal, 100.0, 200).unwrap().peak_hz(&Band::ALPHA).unwrap().unwrap();
        assert!((peak_hz - hz).abs() < 0.01, "{peak_hz} for {hz}");
    }
}

#[test]
fn the_high_end_of_a_slope_is_not_a_peak() {
    assert_eq!(shaped(|hz| 60.0 - hz).peak_hz(&Band::ALPHA), Ok(None));
    let bump = shaped(|hz| 60.0 - hz + f64::from(hz == 12.0));
    assert_close(bump.peak_hz(&Band::ALPHA).unwrap().unwrap(), 11.9, 0.01);
}

#[test]
fn a_tall_peak_leaves_the_slope_alone() {
    let peak = |hz: f64| 1e3 * (-(hz - 10.0).powi(2)).exp();
    let spectrum = shaped(|hz| 100.0 * hz.max(0.5).powf(-1.5) + peak(hz));
    let line = spectrum.aperiodic(&Band::new("broad", 1.0, 40.0).unwrap()).unwrap();
    assert_all_close(&[line.slope(), line.offset()], &[-1.5, 2.0], 1e-6);
}

#[test]
fn spectra_are_averaged_and_interpolated() {
    let mean = Spectrum::mean(&[shaped(|hz| hz), shaped(|hz| 3.0 * hz)]).unwrap();
    assert_eq!(mean.windows(), 2);
    for hz in [0.0, 7.3, 50.0] {
        assert_close(mean.density_at(hz).unwrap(), 2.0 * hz, 1e-12);
    }
    assert!(mean.density_at(50.1).is_err() && mean.density_at(f64::NAN).is_err());
}
