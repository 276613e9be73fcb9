use adstat_spectra::*;
use adstat_testkit::{assert_all_close, assert_close, assert_relative, noise, noise_matrix};
use ndarray::Array1;
use proptest::prelude::*;

proptest! {
    #![proptest_config(adstat_testkit::seeded(48))]

    #[test]
    fn parseval_holds_at_any_length(seed: u64, n in 2..700_usize, rate_hz in 0.1..1e4) {
        let signal = Array1::from(noise(seed, n)) + 3.0;
        let power = periodogram(&signal, rate_hz).unwrap().total_power();
        assert_relative(power, signal.var(0.0), 1e-11);
    }

    #[test]
    fn contiguous_bands_add_up(seed: u64, n in 64..300_usize, a in 2.0..20.0, b in 23.0..48.0) {
        let spectrum =
            Periodogram::new(100.0).detrend(Detrend::None).estimate(&noise(seed, n)).unwrap();
        let power = |low, high| spectrum.band_power(&Band::new("part", low, high).unwrap()).unwrap();
        let sum = power(0.0, a) + power(a, b) + power(b, 50.0);
        assert_relative(sum, spectrum.total_power(), 1e-12);
    }

    #[test]
    fn the_edge_inverts_band_power(seed: u64, fraction in 0.3..1.0) {
        let spectrum = welch(&noise(seed, 2000), 100.0, 200).unwrap();
        let edge_hz = spectrum.edge_hz(&Band::BETA, fraction).unwrap();
        let below = Band::new("below", 13.0, edge_hz).unwrap();
        assert_close(spectrum.band_ratio(&below, &Band::BETA).unwrap(), fraction, 1e-12);
    }

    #[test]
    fn shapes_do_not_depend_on_units(seed: u64, exponent in -100..100) {
        let shape = |scale: f64| {
            let channels = noise_matrix(seed, 2, 1000) * scale;
            let welch = Welch::new(100.0, 200);
            let spectrum = welch.estimate(channels.row(0)).unwrap();
            [
                spectrum.relative_power(&Band::ALPHA).unwrap(),
                spectrum.peak_hz(&Band::BETA).unwrap().unwrap(),
                spectrum.entropy(&Band::BETA).unwrap(),
                spectrum.aperiodic(&Band::BETA).unwrap().slope(),
                welch.coherence(&channels).unwrap().band_mean(&Band::THETA).unwrap()[[0, 1]],
            ]
        };
        assert_all_close(&shape(10_f64.powi(exponent)), &shape(1.0), 1e-8);
    }

    #[test]
    fn a_matrix_gives_the_spectra_of_its_rows(seed: u64, n in 32..100_usize) {
        let stored = noise_matrix(seed, n, 3);
        let channels = stored.t();
        let all = [
            Periodogram::new(10.0).estimate_channels(channels).unwrap(),
            Welch::new(10.0, 16).estimate_channels(channels).unwrap(),
            Multitaper::new(10.0).estimate_channels(channels).unwrap(),
        ];
        for (index, row) in channels.outer_iter().enumerate() {
            let each = [periodogram(row, 10.0), welch(row, 10.0, 16), multitaper(row, 10.0)];
            for (all, one) in all.iter().zip(each) {
                prop_assert_eq!(&all[index], &one.unwrap());
            }
        }
    }
}

#[test]
fn every_estimator_finds_the_level_of_white_noise() {
    let signal = noise(1, 40_000);
    let median = Welch::new(100.0, 200).average(Average::Median).estimate(&signal);
    for spectrum in [welch(&signal, 100.0, 200), median, multitaper(&signal, 100.0)] {
        assert_relative(spectrum.unwrap().band_power(&Band::BETA).unwrap(), 17.0 / 50.0, 0.04);
    }
}

#[test]
fn coherence_is_the_squared_share_of_common_power() {
    let mut channels = noise_matrix(2, 3, 40_000);
    let common = Array1::from(noise(3, 40_000));
    channels.outer_iter_mut().take(2).for_each(|mut row| row += &common);
    let coherence = Welch::new(100.0, 100).overlap(0).coherence(&channels).unwrap();
    let beta = coherence.band_mean(&Band::BETA).unwrap();
    assert_close(beta[[0, 1]], 0.25, 0.03);
    assert_close(beta[[2, 0]], 1.0 / coherence.windows() as f64, 0.002);
    assert_close(beta[[1, 1]], 1.0, 1e-12);
}
