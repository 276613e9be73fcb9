//! The paper's numbers, and what follows from them alone.

use adstat::robust_ar::Loss;
use adstat::stats::Proportion;
use adstat_report::format;
use anyhow::Result;

use crate::reproduce::Ledger;

/// Table 1 prints this for Tukey's loss. The standard constant is 4.685.
pub(super) const TUKEY_CONSTANT: f64 = 4.865;
pub(super) const BEST_P: f64 = 6.11e-5;
pub(super) const SENSITIVITY: f64 = 0.813;
pub(super) const SPECIFICITY: f64 = 0.875;

/// The rows of Tables 3 and 6.
pub(super) const LOSSES: [Loss; 6] =
    [Loss::LeastSquares, Loss::Tukey, Loss::Andrews, Loss::Huber, Loss::Welsch, Loss::Talwar];

/// A smallest p-value, and the choices that gave it.
pub(super) type Minimum = (f64, &'static str);

/// By channel. The paper's "MKR" is read as MQR.
pub(super) const TABLE_2: [Minimum; 19] = [
    (0.003301, "iqr, MQR(1/2)"),
    (0.000201, "iqr, MREVR(2)"),
    (0.070778, "min, MQR(1/2)"),
    (0.077238, "iqr, MREVR(2)"),
    (0.013298, "iqr, MREVR(2)"),
    (0.001757, "iqr, MREVR(2)"),
    (0.002733, "mad, MQR(1/2)"),
    (0.182820, "min, MQR(1/2)"),
    (0.081693, "min, MREVR(2)"),
    (0.118012, "iqr, MREVR(2)"),
    (0.113751, "iqr, MQR(1/2)"),
    (0.045587, "iqr, MQR(1/2)"),
    (0.012805, "range, MREVR(2)"),
    (0.047399, "min, MREVR(2)"),
    (0.052538, "min, MQR(1/2)"),
    (0.378503, "min, MREVR(2)"),
    (0.231664, "min, MREVR(2)"),
    (0.101802, "sd, MREVR(2)"),
    (0.137812, "min, MREVR(2)"),
];

/// Channel 6, by loss.
pub(super) const TABLE_3: [Minimum; 6] = [
    (0.000339, "iqr, MREVR(3/2), 150-8-2"),
    (0.000326, "iqr, MREVR(2), 150-8-2"),
    (0.000315, "iqr, MREVR(2), 150-8-2"),
    (0.000212, "iqr, MREVR(9/4), 150-8-2"),
    (0.000299, "iqr, MREVR(2), 150-8-2"),
    (0.000337, "iqr, MREVR(5/4), 150-8-2"),
];

/// Channel 2, by N and score.
pub(super) const TABLE_4: [Minimum; 10] = [
    (0.000236, "min, MREVR(2), 100-10-2"),
    (0.000320, "iqr, MQR(1/2), 100-8-1"),
    (0.000261, "iqr, MREVR(2), 125-10-1"),
    (0.000283, "sd, MQR(1/2), 125-10-2"),
    (0.000071, "iqr, MREVR(2), 150-10-1"),
    (0.000225, "iqr, MQR(1/2), 150-8-1"),
    (0.000127, "iqr, MREVR(2), 175-10-1"),
    (0.000427, "iqr, MQR(1/2), 175-10-1"),
    (0.000171, "mad, MREVR(2), 200-10-1"),
    (0.000495, "iqr, MQR(1/2), 200-8-1"),
];

/// Channel 6, by N and score.
pub(super) const TABLE_5: [Minimum; 10] = [
    (0.000683, "iqr, MREVR(2), 100-8-1"),
    (0.001112, "iqr, MQR(1/2), 100-8-1"),
    (0.001047, "iqr, MREVR(2), 125-8-1"),
    (0.002533, "sd, MQR(1/2), 125-10-1"),
    (0.000326, "iqr, MREVR(2), 150-8-2"),
    (0.000764, "iqr, MQR(1/2), 150-8-1"),
    (0.000591, "mad, MREVR(2), 175-8-2"),
    (0.002549, "iqr, MQR(1/2), 175-8-1"),
    (0.001146, "q1, MREVR(2), 200-6-3"),
    (0.004374, "iqr, MQR(1/2), 200-8-1"),
];

/// Channel 2, by loss.
pub(super) const TABLE_6: [Minimum; 6] = [
    (6.59e-5, "iqr, MQR(7/8), 150-8-1"),
    (6.32e-5, "iqr, MREVR(9/4), 150-10-1"),
    (6.74e-5, "iqr, MREVR(9/4), 150-10-1"),
    (6.66e-5, "iqr, MREVR(9/4), 150-10-1"),
    (6.11e-5, "iqr, MREVR(9/4), 150-10-1"),
    (6.47e-5, "iqr, MQR(7/8), 150-8-1"),
];

pub(super) fn recompute(ledger: &mut Ledger) -> Result<()> {
    let constants = [
        (Loss::Tukey, TUKEY_CONSTANT),
        (Loss::Huber, 1.345),
        (Loss::Andrews, 1.339),
        (Loss::Welsch, 2.985),
        (Loss::Talwar, 2.795),
    ];
    let worst =
        constants.iter().map(|&(loss, constant)| weight_error(loss, constant)).fold(0.0, f64::max);
    let evidence =
        format!("The largest difference from a numerical derivative is {}.", format::number(worst));
    ledger.recomputed("Table 1", "Each weight is ρ′(ξ)/ξ.", worst < 1e-6, evidence);

    let efficiencies = constants.map(|(loss, constant)| (loss, efficiency(loss, constant)));
    let listed =
        format::list(efficiencies.map(|(loss, share)| format!("{loss} {:.2}%", 100.0 * share)));
    let standard = Loss::Tukey.default_tuning();
    ledger.recomputed(
        "Table 1",
        "The constants are the usual ones, for 95% efficiency under normal errors.",
        efficiencies.iter().all(|(_, share)| (share - 0.95).abs() < 0.001),
        format!(
            "They give {listed}. Tukey's with {standard} gives {:.2}%.",
            100.0 * efficiency(Loss::Tukey, standard)
        ),
    );

    for (name, printed) in [("Sensitivity", SENSITIVITY), ("Specificity", SPECIFICITY)] {
        let share = Proportion::new((16.0 * printed).round() as usize, 16)?;
        let interval = format::span(share.wilson(0.95)?, format::percent);
        ledger.recomputed(
            "Section 6",
            &format!("{name} of {:.1}% is a count of 16.", 100.0 * printed),
            (share.value() - printed).abs() < 0.000_51,
            format!(
                "{} of 16 is {}%, with a 95% interval of {interval}.",
                share.count(),
                100.0 * share.value()
            ),
        );
    }
    Ok(())
}

/// Midpoints of steps of 1e-4 up to 10, none of which falls on a loss's corner.
fn grid() -> impl Iterator<Item = f64> + Clone {
    (0..100_000).map(|i| (f64::from(i) + 0.5) * 1e-4)
}

fn weight_error(loss: Loss, constant: f64) -> f64 {
    let slope = |x: f64| (loss.rho(x + 1e-6, constant) - loss.rho(x - 1e-6, constant)) / 2e-6;
    grid().map(|x| (slope(x) - x * loss.weight(x, constant)).abs()).fold(0.0, f64::max)
}

/// `E[ξ ψ]² / E[ψ²]` for normal ξ, where `ψ = ξ w`. By Stein's lemma `E[ξ ψ]` is `E[ψ′]`.
fn efficiency(loss: Loss, constant: f64) -> f64 {
    let mean = |f: &dyn Fn(f64) -> f64| {
        let density = |x: f64| (-x * x / 2.0).exp();
        grid().map(|x| f(x) * density(x)).sum::<f64>() / grid().map(density).sum::<f64>()
    };
    let psi = |x: f64| x * loss.weight(x, constant);
    mean(&|x| x * psi(x)).powi(2) / mean(&|x| psi(x).powi(2))
}
