use adstat_simulate::Error;
use adstat_simulate::oddball::Oddball;

/// The mean and the standard deviation across one case's trials, at 370 ms.
fn p300(design: Oddball) -> (f64, f64) {
    let epochs = design.rate_hz(100.0).trials(2000).case(0).unwrap();
    let heights = epochs.samples().slice_move(ndarray::s![.., 0, 47]);
    (heights.mean().unwrap(), heights.std(1.0))
}

#[test]
fn each_effect_moves_only_what_it_names() {
    let (mean, sd) = p300(Oddball::new());
    let (varied_mean, varied_sd) = p300(Oddball::new().variability(3.0));
    assert!((varied_mean - mean).abs() < 0.7 && varied_sd > 1.3 * sd);
    let (lowered_mean, lowered_sd) = p300(Oddball::new().attenuation(0.5));
    assert!((3.5..5.0).contains(&(mean - lowered_mean)) && (lowered_sd / sd - 1.0).abs() < 0.05);
}

#[test]
fn controls_depend_on_seed_and_number_but_on_no_effect() {
    let design = Oddball::new().trials(2);
    assert_eq!(design.control(0), design.clone().variability(3.0).attenuation(0.5).control(0));
    assert_ne!(design.control(0), design.control(1));
    assert_ne!(design.control(0), design.clone().seed(1).control(0));
}

#[test]
fn impossible_designs_are_refused() {
    for design in [Oddball::new().trials(0), Oddball::new().variability(f64::NAN)] {
        assert!(matches!(design.case(0), Err(Error::OutOfRange { .. })));
    }
}
