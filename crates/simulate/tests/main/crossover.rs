use adstat_simulate::Error;
use adstat_simulate::crossover::{Crossover, times_ms};

#[test]
fn the_drug_acts_only_after_the_dose() {
    let plain = Crossover::new().subjects(3);
    let planted = plain.clone().delay_ms(30.0).fading(0.5).pairs().unwrap();
    assert_eq!(planted.len(), 36);
    for (plain, planted) in plain.pairs().unwrap().iter().zip(&planted) {
        assert_eq!(plain.placebo, planted.placebo);
        assert_eq!(plain.drug == planted.drug, plain.session < 3);
    }
}

#[test]
fn the_p300_is_where_the_truth_says_and_as_late_as_planted() {
    let pairs = Crossover::new().subjects(200).delay_ms(30.0).noise_uv(0.0).pairs().unwrap();
    let (times, mut total) = (times_ms(), 0.0);
    for pair in pairs.iter().filter(|pair| pair.session == 6) {
        let at = times.partition_point(|&time| time < pair.drug.p300_ms);
        let values = &pair.drug.values;
        assert!(values[at] > values[at - 4].max(values[at + 3]));
        total += pair.drug.p300_ms - pair.placebo.p300_ms;
    }
    assert!((total / 200.0 - 30.0).abs() < 3.0, "{total}");
}

#[test]
fn settings_out_of_range_are_refused() {
    let design = Crossover::new;
    for design in [design().subjects(0), design().delay_ms(f64::NAN), design().fading(2.0)] {
        assert!(matches!(design.pairs(), Err(Error::OutOfRange { .. })));
    }
}
