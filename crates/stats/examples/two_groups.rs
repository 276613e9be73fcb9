//! Compares two groups on one measure, and says how well a threshold tells them apart.

use adstat_stats::{Error, Roc, hedges_g, t_test};

fn main() -> Result<(), Error> {
    let patients = [7.1, 8.4, 6.9, 9.2, 7.7, 8.0, 6.4, 7.3];
    let controls = [5.9, 6.3, 7.0, 5.2, 6.6, 6.1, 7.4, 5.8];

    let test = t_test(&patients, &controls)?;
    let g = hedges_g(&patients, &controls)?;
    println!("t({}) = {:.2}, p = {:.4}, g = {g:.2}", test.df(), test.t(), test.p());

    let cutoff = Roc::new(&patients, &controls)?.minimax();
    let interval = cutoff.sensitivity().wilson(0.95)?;
    println!(
        "from {} up: sensitivity {:.2} ({:.2} to {:.2})",
        cutoff.threshold(),
        cutoff.sensitivity().value(),
        interval.low(),
        interval.high()
    );
    Ok(())
}
