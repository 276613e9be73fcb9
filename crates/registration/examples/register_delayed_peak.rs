//! Times a delayed and weakened P3 by each method, and by its peak.

use adstat_registration::{Error, Latency, Measure, Method, Registration};

fn main() -> Result<(), Error> {
    let times: Vec<f64> = (0..226).map(|i| 4.0 * f64::from(i) - 100.0).collect();
    let response = |n2_ms: f64, p3_ms: f64, gain: f64| -> Vec<f64> {
        let bump = |t: f64, at: f64, width: f64| (-((t - at) / width).powi(2)).exp();
        times
            .iter()
            .map(|&t| gain * (9.0 * bump(t, p3_ms, 70.0) - 4.0 * bump(t, n2_ms, 30.0)))
            .collect()
    };
    let (placebo, drug) = (response(200.0, 340.0, 1.0), response(230.0, 380.0, 0.6));

    for method in Method::ALL {
        let fit = Registration::new().method(method.clone()).fit(&times, &drug, &placebo)?;
        let (delay, before, after) =
            (fit.warp().shift(340.0), fit.error_before(), fit.error_after());
        println!("{method:<10} {delay:.1} ms; the error falls from {before:.2} to {after:.2} µV");
    }
    let peak = Latency::new(Measure::Peak).window(250.0, 600.0);
    if let (Some(late), Some(early)) =
        (peak.estimate(&times, &drug)?, peak.estimate(&times, &placebo)?)
    {
        println!("{:<10} {:.1} ms", "peak", late - early);
    }
    Ok(())
}
