//! Finds the stretch of a signal in which its rhythm gives way to noise.
//!
//! Two spikes elsewhere inflate the root mean square error of any predictor. The median error of a
//! robust one ignores them.

use adstat_robust_ar::{Error, RobustAr, Score};

fn main() -> Result<(), Error> {
    let mut chaos = 0.3_f64;
    let mut signal: Vec<f64> = (0..1500)
        .map(|t| {
            chaos = (chaos * 997.0 + 0.123).fract();
            let noise = if (900..1200).contains(&t) { 2.0 } else { 0.2 };
            (0.3 * f64::from(t)).sin() + noise * (chaos - 0.5)
        })
        .collect();
    signal[220] += 8.0;
    signal[520] -= 8.0;

    let scores = [Score::Mrevr(2.0), Score::Mqr(0.5)];
    let scan = RobustAr::new(10).scan(&signal, 150, &scores)?;
    println!("start {:>9} {:>9}", scores[0], scores[1]);
    for (segment, start) in scan.starts().iter().enumerate() {
        println!("{start:5} {:9.3} {:9.3}", scan.scores(0)[segment], scan.scores(1)[segment]);
    }
    Ok(())
}
