//! Turns a classifier's scores into probabilities.

use adstat_isotonic::{Error, Isotonic, Outside};

fn main() -> Result<(), Error> {
    let scores = [0.3, -1.2, 2.1, 0.8, -0.4, 1.5, 0.3, -2.0, 1.1, 0.0];
    let labels = [1.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0, 0.0];
    let curve = Isotonic::new().fit_curve(&scores, &labels)?;

    let new = [-3.0, -0.8, 0.5, 1.0, 3.0];
    for (score, probability) in new.iter().zip(curve.predict(&new, Outside::Clamp)?) {
        println!("score {score:4}: probability {probability:.2}");
    }
    Ok(())
}
