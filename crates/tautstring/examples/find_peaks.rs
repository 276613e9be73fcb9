//! Finds a broad peak and a narrow one under a jitter.

use adstat_tautstring::{Error, TautString};

fn main() -> Result<(), Error> {
    let bump = |t: f64, center: f64, width: f64| (-((t - center) / width).powi(2)).exp();
    let y: Vec<f64> = (0..400)
        .map(f64::from)
        .map(|t| 3.0 * bump(t, 120.0, 40.0) + 6.0 * bump(t, 300.0, 4.0) + (t * t).sin())
        .collect();

    let fit = TautString::new().squeeze(0.95).fit(&y)?;
    for extreme in fit.extremes() {
        println!(
            "{:?} of {:.2} over samples {:?}",
            extreme.turn(),
            extreme.value(),
            extreme.span()
        );
    }
    Ok(())
}
