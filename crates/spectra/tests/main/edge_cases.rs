use adstat_spectra::*;
use adstat_testkit::{assert_all_close, assert_relative, noise, noise_matrix};
use ndarray::Array2;

#[test]
fn windows_avoid_bad_spans() {
    let mut signal = noise(0, 1000);
    // The clean stretch between the two spans is shorter than the overlap.
    signal[300..340].fill(f64::NAN);
    signal[360] = f64::INFINITY;
    let skipping = welch(&signal, 100.0, 100).unwrap();
    let parts = [&signal[..300], &signal[361..]].map(|part| welch(part, 100.0, 100).unwrap());
    assert_eq!([parts[0].windows(), parts[1].windows(), skipping.windows()], [5, 11, 16]);
    let [a, b] = parts.map(|part| ndarray::arr1(part.values()));
    assert_all_close(skipping.values(), &((5.0 * a + 11.0 * b) / 16.0), 1e-14);

    let ranged = Welch::new(100.0, 100).ranges(&[0..300, 340..360, 361..1000]);
    assert_eq!(ranged.estimate(&noise(0, 1000)), Ok(skipping));
}

#[test]
fn coherence_uses_the_windows_that_are_clean_in_every_channel() {
    let clean = noise_matrix(0, 2, 1000);
    let mut marked = clean.clone();
    (marked[[0, 300]], marked[[1, 700]]) = (f64::NAN, f64::NAN);
    let welch = Welch::new(100.0, 100);
    let coherence = welch.coherence(&marked).unwrap();
    assert_eq!(coherence.windows(), 5 + 6 + 4);
    assert_eq!(welch.ranges(&[0..300, 301..700, 701..1000]).coherence(&clean), Ok(coherence));
}

#[test]
fn a_window_is_never_shortened() {
    let short = |length, needed| Some(Error::TooShort { length, needed });
    assert_eq!(welch(&noise(0, 99), 1.0, 100).err(), short(99, 100));
    assert_eq!(welch(&noise(0, 99), 1.0, usize::MAX).err(), short(99, usize::MAX));
    assert_eq!(welch(&[f64::NAN; 8], 1.0, 4).err(), short(0, 4));
    let ranged = Welch::new(1.0, 100).ranges(&[0..60, 60..150]);
    assert_eq!(ranged.estimate(&noise(0, 200)).err(), short(90, 100));
    assert_eq!(Welch::new(1.0, 100).coherence(&noise_matrix(0, 2, 120)).err(), short(120, 150));
    assert_eq!(multitaper(&noise(0, 8), 1.0).err(), short(8, 9));
    assert_eq!(periodogram(&[1.0], 1.0).err(), short(1, 2));
}

#[test]
fn the_median_resists_an_artefact() {
    let mut signal = noise(0, 20_000);
    signal[7050] = 1e3;
    let power = |average| Welch::new(100.0, 200).average(average).estimate(&signal).unwrap();
    assert_relative(power(Average::Median).total_power(), 1.0, 0.06);
    assert!(power(Average::Mean).total_power() > 10.0);
}

#[test]
fn bands_out_of_reach_are_refused() {
    let spectrum = welch(&noise(0, 500), 50.0, 50).unwrap();
    assert!(matches!(spectrum.band_power(&Band::BETA), Err(Error::AboveNyquist { .. })));
    assert!(matches!(spectrum.band_power(&Band::DELTA), Err(Error::Unresolved { .. })));
    let band = |low, high| Band::new("narrow", low, high).unwrap();
    assert!(matches!(spectrum.band_power(&band(10.0, 10.9)), Err(Error::Unresolved { .. })));
    assert!(matches!(spectrum.entropy(&band(10.5, 11.5)), Err(Error::Unresolved { .. })));
    assert!(matches!(spectrum.aperiodic(&band(10.0, 11.0)), Err(Error::Unresolved { .. })));
    assert!(matches!(spectrum.aperiodic(&band(0.0, 11.0)), Err(Error::InvalidOption { .. })));
    assert!(spectrum.band_power(&band(1.0, 25.0)).is_ok());

    let smoothed = multitaper(&noise(0, 200), 100.0).unwrap();
    assert_eq!(smoothed.resolution_hz(), 2.0);
    assert!(matches!(smoothed.band_power(&band(10.0, 11.0)), Err(Error::Unresolved { .. })));
}

#[test]
fn a_flat_signal_has_no_shape() {
    let spectrum = periodogram(&[0.1; 777], 100.0).unwrap();
    let band = &Band::ALPHA;
    assert_eq!(spectrum.band_power(band), Ok(0.0));
    for result in [
        spectrum.relative_power(band),
        spectrum.band_ratio(band, band),
        spectrum.centroid_hz(band),
        spectrum.edge_hz(band, 0.5),
        spectrum.entropy(band),
        spectrum.aperiodic(band).map(|line| line.slope()),
    ] {
        assert!(matches!(result, Err(Error::NoPower { .. })), "{result:?}");
    }
    let mut channels = noise_matrix(0, 3, 500);
    channels.row_mut(1).fill(0.1);
    let message = Welch::new(100.0, 100).coherence(&channels).unwrap_err().to_string();
    assert_eq!(message, "channel 1: the signal has no power from 0 to 50 Hz: it may be flat");
}

#[test]
fn overflow_is_an_error() {
    let channels = noise_matrix(0, 2, 64).mapv(|x| x.signum() * 1e308);
    let signal = channels.row(0);
    assert_eq!(periodogram(signal, 1.0), Err(Error::Overflow));
    for &average in Average::ALL {
        assert_eq!(Welch::new(1.0, 8).average(average).estimate(signal), Err(Error::Overflow));
    }
    assert!(Welch::new(1.0, 8).coherence(&channels).is_err());
}

#[test]
fn faulty_input_is_located() {
    let mut channels = noise_matrix(0, 3, 20);
    channels[[2, 7]] = f64::INFINITY;
    let fault = Box::new(Error::NonFinite { index: 7, value: f64::INFINITY });
    let plain = Periodogram::new(1.0);
    assert_eq!(plain.estimate_channels(&channels), Err(Error::Channel { channel: 2, fault }));
    assert_eq!(plain.estimate(&[]), Err(Error::Empty));
    assert_eq!(plain.estimate_channels(&Array2::zeros((0, usize::MAX / 2))), Err(Error::Empty));

    let negative = Error::Negative { index: 1, value: -1.0 };
    assert_eq!(Spectrum::new(&[1.0, -1.0], 1.0, 2), Err(negative));
    let mismatch = Error::LengthMismatch { length: 2, expected: 3 };
    assert_eq!(Spectrum::new(&[1.0, 1.0], 1.0, 4), Err(mismatch));
    let spectra = [2, 3].map(|length| Spectrum::new(&[1.0, 1.0], 1.0, length).unwrap());
    assert_eq!(Spectrum::mean(&spectra), Err(Error::FrequencyMismatch { index: 1 }));
    assert_eq!(Spectrum::mean(&[]), Err(Error::Empty));
}

#[test]
fn invalid_options_are_refused() {
    let signal = noise(0, 100);
    for result in [
        periodogram(&signal, 0.0),
        periodogram(&signal, f64::NAN),
        periodogram(&signal, f64::INFINITY),
        periodogram(&signal, 1e-308),
        welch(&signal, 1.0, 0),
        Welch::new(1.0, 10).overlap(10).estimate(&signal),
        Multitaper::new(1.0).time_bandwidth(f64::NAN).estimate(&signal),
        Multitaper::new(1.0).tapers(0).estimate(&signal),
        Multitaper::new(1.0).tapers(usize::MAX).estimate(&signal),
    ] {
        assert!(matches!(result, Err(Error::InvalidOption { .. })), "{result:?}");
    }
    for ranges in [[0..50, 40..90], [50..90, 0..40], [0..50, 60..usize::MAX]] {
        let result = Welch::new(1.0, 10).ranges(&ranges).estimate(&signal);
        assert!(matches!(result, Err(Error::InvalidRange { index: 1, .. })), "{result:?}");
    }
    for (low, high) in [(-1.0, 2.0), (2.0, 2.0), (f64::NAN, 2.0), (1.0, f64::INFINITY)] {
        assert!(Band::new("bad", low, high).is_err());
    }
}
