use adstat_simulate::Error;
use adstat_simulate::brainstem::Brainstem;

#[test]
fn the_stated_peaks_are_those_of_the_clean_response() {
    let ear = Brainstem::new().sweeps(1).noise_uv(0.0).control(2, 1).unwrap();
    let (y, times_s) = (ear.sweeps.samples(), ear.sweeps.times_s());
    let at = |i: usize| y[[0, 0, i]];
    let peaks: Vec<usize> = (1..255).filter(|&i| at(i) > at(i - 1).max(at(i + 1))).collect();
    assert_eq!((peaks.len(), ear.peaks_ms.len()), (6, 6));
    for (&index, truth_ms) in peaks.iter().zip(&ear.peaks_ms) {
        assert!((1e3 * times_s[index] - truth_ms).abs() < 0.025);
    }
}

#[test]
fn a_delay_moves_only_the_cases_later_waves() {
    let plain = Brainstem::new().sweeps(2);
    let planted = plain.clone().delay_ms(0.4);
    assert_eq!(plain.control(0, 0), planted.control(0, 0));
    let [before, after] = [plain, planted].map(|design| design.case(0, 0).unwrap().peaks_ms);
    assert!((after[0] - before[0]).abs() < 0.01 && (after[4] - before[4] - 0.4).abs() < 0.01);
}

#[test]
fn impossible_designs_are_refused() {
    assert!(matches!(Brainstem::new().sweeps(0).case(0, 0), Err(Error::OutOfRange { .. })));
    assert!(matches!(Brainstem::new().case(0, 2), Err(Error::OutOfRange { .. })));
}
