use adstat_simulate::Error;
use adstat_simulate::resting::Resting;

#[test]
fn an_effect_touches_only_its_channels_in_the_cases() {
    let plain = Resting::new().duration_s(5.0);
    let planted = plain.clone().unsteady(["Fp2"], 2.0);
    assert_eq!(plain.control(3), planted.control(3));
    let (before, after) = (plain.case(3).unwrap(), planted.case(3).unwrap());
    let changed = (0..19).filter(|&c| before.samples().row(c) != after.samples().row(c));
    assert_eq!(changed.collect::<Vec<_>>(), [1]);
}

#[test]
fn seeds_and_numbers_give_different_subjects() {
    let design = Resting::new().duration_s(1.0);
    assert_ne!(design.case(0), design.case(1));
    assert_ne!(design.case(0), design.clone().seed(1).case(0));
}

#[test]
fn impossible_designs_are_refused() {
    assert!(matches!(Resting::new().rate_hz(f64::NAN).case(0), Err(Error::OutOfRange { .. })));
    assert!(matches!(Resting::new().unsteady(["X"], 2.0).case(0), Err(Error::Signals(_))));
}
