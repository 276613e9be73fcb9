use std::f64::consts::TAU;

use adstat_preprocess::*;
use adstat_testkit::{assert_all_close, noise_matrix, seeded};
use ndarray::s;
use proptest::prelude::*;

fn tone(frequency_hz: f64, rate_hz: f64, count: usize) -> Vec<f64> {
    (0..count).map(|i| (TAU * frequency_hz * i as f64 / rate_hz).cos()).collect()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_stretch_is_treated_as_if_it_were_alone(seed: u64, split in 1..300_usize, rate_hz in 40..400_u32) {
        let samples = noise_matrix(seed, 2, 300);
        let steps = Preprocessing::new().notch(50.0).band_pass(1.0, 40.0).resample(rate_hz.into());
        let run = |samples, breaks: &[usize]| {
            let signals = Signals::new(["A", "B"], 200.0, samples).unwrap();
            steps.apply(signals.with_breaks(breaks.iter().copied()).unwrap()).unwrap().into_data()
        };
        let alone = run(samples.slice(s![.., split..]).to_owned(), &[]);
        let whole = run(samples, &[split]);
        prop_assert_eq!(whole.samples().slice_move(s![.., whole.stretches()[1].clone()]), alone.samples());
    }

    #[test]
    fn resampling_keeps_a_slow_tone_and_removes_a_fast_one(rate_hz in 60.0..300.0) {
        let slow = resample(&tone(10.0, 500.0, 1000), 500.0, rate_hz).unwrap();
        let middle = 15..slow.len() - 15;
        assert_all_close(&slow[middle.clone()], &tone(10.0, rate_hz, slow.len())[middle.clone()], 5e-3);
        let fast = resample(&tone(0.7 * rate_hz, 500.0, 1000), 500.0, rate_hz).unwrap();
        prop_assert!(fast[middle].iter().all(|x| x.abs() < 5e-3));
    }

    #[test]
    fn an_edge_is_halved_and_not_delayed(edge_hz in 10.0..90.0, order in 1..8_usize) {
        let signal = tone(edge_hz, 200.0, 3000);
        let filtered = Filter::band_pass(2.0, edge_hz).order(order).apply(&signal, 200.0).unwrap();
        prop_assert!((1400..1600).all(|i| (filtered[i] - signal[i] / 2.0).abs() < 1e-3));
    }
}
