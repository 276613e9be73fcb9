//! What follows from the printed page alone.

use adstat::simulate::crossover::{HOURS, times_ms};

use super::Ledger;

const POWERS: [f64; 8] = [-2.0, -1.0, -0.5, 0.0, 0.5, 1.0, 2.0, 3.0];

/// The boys' warp onto the girls, in years.
pub(super) fn equation_15(age: f64) -> f64 {
    -5.1459 + 0.6909 / (age * age) + 5.4550 * age.sqrt()
}

/// The commonest warp of the ERPs, for times from 0 to `end`.
pub(super) fn equation_16(time: f64, alpha: f64, end: f64) -> f64 {
    alpha * time.sqrt() + (end - alpha * end.sqrt()) / end * time
}

pub(super) fn recompute(ledger: &mut Ledger) {
    let pairs = POWERS.iter().flat_map(|p| POWERS.iter().filter(move |q| p <= *q)).count();
    let evidence = format!(
        "{} pairs of different powers, but equation 9 also defines repeated ones: {pairs}.",
        pairs - POWERS.len()
    );
    ledger.recomputed("Section 4", "There are 28 pairs of powers.", pairs == 28, evidence);

    let [first, last] = [1.0, 18.0].map(equation_15);
    let keeps_ends = (first - 1.0).abs().max((last - 18.0).abs()) < 1e-3;
    let evidence = format!("h(1) = {first:.4} and h(18) = {last:.4}.");
    ledger.recomputed("Equation 15", "The warp keeps both ends.", keeps_ends, evidence);

    let times = times_ms();
    let end = times[times.len() - 1];
    let follows_sign = [-0.5, 0.5, 5.0].into_iter().all(|alpha: f64| {
        times[1..times.len() - 1].iter().all(|&t| (equation_16(t, alpha, end) > t) == (alpha > 0.0))
    });
    let what = "The warp is above the diagonal if and only if α₁ is positive.";
    let evidence = "Checked at each inner sample, for three values. With a negative α₁ the warp \
                    starts by falling, so an increasing warp of this pair can only show a delay.";
    ledger.recomputed("Equation 16", what, follows_sign, evidence);

    let evidence = format!("128 samples at 250 Hz end at {end} ms: the unit should be seconds.");
    ledger.recomputed("Section 6.4", "The last time is 0.508 ms.", end == 0.508, evidence);
    let evidence = format!("The schedule and figure 14's caption put it at {} hours.", HOURS[7]);
    ledger.recomputed(
        "Section 6.4",
        "EEG 8 is taken 3.5 hours after the dose.",
        HOURS[7] == 3.5,
        evidence,
    );
    let (delayed, advanced) = (63, 27);
    let what = "63% of the warps show a delay and 27% an advance.";
    let evidence = format!("The remainder is {}%.", 100 - delayed);
    ledger.recomputed("Section 6.5", what, delayed + advanced == 100, evidence);
}
