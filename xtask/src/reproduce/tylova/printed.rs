//! The paper's numbers, and what follows from them alone. Columns are delta, theta, alpha and beta.

use adstat::stats::distribution::student_p;
use adstat_report::format;
use anyhow::Result;

use crate::reproduce::Ledger;

pub(super) const BANDS: [&str; 4] = ["delta", "theta", "alpha", "beta"];
pub(super) const DF: f64 = 30.0;

/// The p-values of the raw signal, by channel.
pub(super) const TABLE_1: [[f64; 4]; 19] = [
    [9.4e-2, 1.6e-2, 1.1e-1, 2.6e-2],
    [3.2e-1, 1.9e-2, 2.4e-2, 1.1e-1],
    [3.6e-1, 3.3e-2, 1.6e-4, 1.4e-1],
    [1.4e-1, 8.1e-3, 2.4e-3, 3.8e-1],
    [2.1e-1, 6.8e-3, 1.7e-2, 8.0e-2],
    [3.7e-1, 5.2e-3, 7.0e-3, 1.3e-1],
    [8.8e-1, 8.1e-2, 3.9e-3, 2.7e-1],
    [5.2e-1, 9.7e-2, 3.0e-5, 6.2e-1],
    [7.8e-1, 3.2e-1, 3.9e-4, 2.9e-2],
    [9.8e-2, 3.2e-3, 3.5e-4, 7.2e-2],
    [3.7e-1, 9.2e-2, 9.0e-4, 1.6e-1],
    [5.8e-1, 6.9e-2, 9.8e-4, 8.0e-1],
    [6.5e-1, 5.4e-1, 2.0e-4, 6.9e-2],
    [8.4e-1, 2.8e-1, 8.0e-5, 1.2e-2],
    [3.0e-1, 8.3e-1, 7.6e-4, 7.2e-4],
    [2.5e-1, 7.2e-2, 3.0e-5, 1.1e-1],
    [5.5e-1, 3.9e-2, 2.0e-3, 5.0e-2],
    [7.7e-1, 7.0e-1, 9.0e-3, 1.3e-3],
    [7.8e-1, 3.0e-1, 9.9e-4, 3.1e-2],
];

/// The p-values of the prediction error, by channel.
pub(super) const TABLE_3: [[f64; 4]; 19] = [
    [2.4e-2, 6.4e-3, 7.2e-3, 1.7e-2],
    [3.1e-2, 2.3e-2, 2.2e-2, 1.7e-3],
    [6.7e-1, 4.9e-1, 2.8e-3, 1.7e-2],
    [4.0e-1, 7.7e-2, 4.8e-3, 2.1e-2],
    [2.1e-1, 5.5e-2, 1.8e-2, 5.0e-3],
    [6.3e-1, 1.9e-1, 7.7e-3, 6.6e-3],
    [7.2e-1, 4.4e-1, 3.6e-3, 2.0e-2],
    [8.1e-1, 9.0e-1, 5.1e-4, 1.9e-1],
    [5.6e-1, 3.0e-1, 1.2e-3, 2.0e-2],
    [2.1e-1, 5.2e-2, 1.7e-3, 3.6e-3],
    [1.6e-1, 7.6e-2, 7.1e-4, 1.6e-2],
    [9.0e-1, 4.0e-1, 2.1e-2, 5.8e-2],
    [2.7e-1, 3.7e-1, 2.8e-3, 2.0e-3],
    [7.6e-1, 6.1e-1, 4.1e-4, 1.0e-3],
    [9.9e-1, 3.9e-1, 9.4e-4, 6.6e-4],
    [4.3e-1, 5.6e-1, 4.5e-4, 1.4e-3],
    [6.1e-1, 3.9e-1, 1.3e-3, 1.2e-3],
    [9.8e-1, 9.1e-1, 9.5e-3, 1.6e-4],
    [3.7e-1, 4.4e-1, 5.0e-3, 3.0e-4],
];

/// The first channel's p, t and pooled standard deviation in each band.
pub(super) type Details = [[f64; 3]; 4];

pub(super) const TABLE_2: Details = [
    [0.0944, -1.7274, 7.4846],
    [0.0164, -2.5439, 2.8343],
    [0.1074, -1.6596, 1.5903],
    [0.0261, 2.3399, 2.7321],
];

pub(super) const TABLE_4: Details = [
    [0.0238, -2.3815, 1.5916],
    [0.0064, -2.9289, 1.5619],
    [0.0072, -2.8850, 2.0161],
    [0.0017, 3.4542, 3.9116],
];

/// Where the conclusion says that the error's beta band has p < 0.01.
const BETA_CHANNELS: [usize; 12] = [1, 2, 5, 6, 10, 13, 14, 15, 16, 17, 18, 19];

pub(super) fn recompute(ledger: &mut Ledger) -> Result<()> {
    for (details, name, overview, overview_name) in
        [(TABLE_2, "Table II", TABLE_1, "Table I"), (TABLE_4, "Table IV", TABLE_3, "Table III")]
    {
        for (band, [printed, t, _]) in BANDS.into_iter().zip(details) {
            let p = student_p(t, DF)?;
            let what =
                format!("For {band}, t = {t} with {DF} degrees of freedom gives p = {printed}.");
            ledger.recomputed(
                name,
                &what,
                (p - printed).abs() <= 0.000_05,
                format!("It gives {p:.6}."),
            );
        }
        let odd = (0..4).filter(|&band| (overview[0][band] / details[band][0] - 1.0).abs() > 0.05);
        let odd = format::list(
            odd.map(|b| format!("{} is {} and not {}", BANDS[b], overview[0][b], details[b][0])),
        );
        let evidence = if odd.is_empty() {
            "All four agree to rounding.".to_owned()
        } else {
            format!("Its {odd}.")
        };
        ledger.recomputed(
            overview_name,
            &format!("The first row repeats {name}."),
            odd.is_empty(),
            evidence,
        );
    }
    let beta = |channel: usize| if channel == 1 { TABLE_4[3][0] } else { TABLE_3[channel - 1][3] };
    let below: Vec<usize> = (1..=19).filter(|&channel| beta(channel) < 0.01).collect();
    ledger.recomputed(
        "Section 6",
        "The error's beta band has p < 0.01 on channels 1, 2, 5, 6, 10 and 13 to 19.",
        below == BETA_CHANNELS,
        format!("With channel 1 taken from Table IV, Table III gives {}.", format::list(&below)),
    );
    Ok(())
}
