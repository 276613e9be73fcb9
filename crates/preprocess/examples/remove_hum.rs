//! Removes mains hum from a 10 Hz rhythm.

use std::f64::consts::TAU;

use adstat_preprocess::{Error, Filter};

fn main() -> Result<(), Error> {
    let wave = |hz: f64, i: usize| (TAU * hz * i as f64 / 500.0).sin();
    let noisy: Vec<f64> = (0..5000).map(|i| wave(10.0, i) + wave(50.0, i)).collect();
    let clean = Filter::notch(50.0).apply(&noisy, 500.0)?;
    let worst = (1000..4000).map(|i| (clean[i] - wave(10.0, i)).abs()).fold(0.0, f64::max);
    println!("away from the ends, the rhythm is restored to within {worst:.1e}");
    Ok(())
}
