//! Classifies simulated subjects whose responses differ only in how much they vary between trials,
//! once from their profiles and once from their averages, on the same folds.

use std::error::Error;

use adstat_classify::{Learner, Logistic, Model, validate};
use adstat_testkit::noise;
use adstat_vq::{Discriminative, DiscriminativeFit, Trials};
use ndarray::{Array3, Axis};

type Failure = Box<dyn Error + Send + Sync>;
type Describe = fn(&DiscriminativeFit, &Trials<'_>) -> Result<Vec<f64>, adstat_vq::Error>;

/// 40 trials at 250 Hz, with a peak at 320 ms whose height varies more in a case.
fn subject(seed: u64, case: bool) -> Result<Trials<'static>, adstat_vq::Error> {
    let (heights, background) = (noise(!seed, 40), noise(seed, 40 * 150));
    Trials::new(Array3::from_shape_fn((40, 1, 150), |(trial, _, sample)| {
        let height = 10.0 + heights[trial] * if case { 7.0 } else { 3.0 };
        let peak = (-((sample as f64 - 80.0) / 15.0).powi(2)).exp();
        height * peak + 4.0 * background[trial * 150 + sample]
    }))
}

fn main() -> Result<(), Failure> {
    let labels: Vec<bool> = (0..50).map(|index| index < 25).collect();
    let subjects: Vec<Trials<'_>> =
        (0..).zip(&labels).map(|(seed, &case)| subject(seed, case)).collect::<Result<_, _>>()?;

    let descriptors: [(&str, Describe); 2] = [
        ("profiles", |fit, trials| fit.profile(trials)),
        ("averages", |fit, trials| Ok((fit.points(trials)?.sum_axis(Axis(0)) / 40.0).to_vec())),
    ];
    for (name, describe) in descriptors {
        let learner = |training: &[&Trials<'_>], labels: &[bool]| {
            let fit = Discriminative::new(250.0).fit(training, labels)?;
            let rows: Vec<Vec<f64>> =
                training.iter().map(|trials| describe(&fit, trials)).collect::<Result<_, _>>()?;
            let model = Logistic::new().learn(&Vec::from_iter(&rows), labels)?;
            Ok::<_, Failure>(move |trials: &Trials<'_>| Ok(model.score(&describe(&fit, trials)?)?))
        };
        let accuracy = validate(&learner, &subjects, &labels)?.accuracy();
        let (low, high) = (accuracy.interval().low(), accuracy.interval().high());
        println!("{name}: accuracy {:.2} ({low:.2} to {high:.2})", accuracy.value());
    }
    Ok(())
}
