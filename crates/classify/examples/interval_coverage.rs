//! Measures how often the intervals of a cross-validation cover the truth.
//!
//! The truth is the performance, on a large new sample, of the model learnt from the whole cohort.

use adstat_classify::{Error, Estimate, Lda, Learner, LinearModel, Logistic, Model, validate};
use adstat_stats::Roc;
use adstat_testkit::noise;

const COHORTS: u64 = 400;
const FEATURES: usize = 10;

/// Cases and controls in turn, whose means lie `distance` standard deviations apart.
fn cohort(seed: u64, size: usize, distance: f64) -> (Vec<Vec<f64>>, Vec<bool>) {
    let labels: Vec<bool> = (0..size).map(|subject| subject % 2 == 0).collect();
    let shift = distance / (FEATURES as f64).sqrt();
    let values = noise(seed, size * FEATURES);
    let subjects = (values.chunks(FEATURES).zip(&labels))
        .map(|(row, &case)| row.iter().map(|x| x + shift * f64::from(case)).collect());
    (subjects.collect(), labels)
}

/// A model's accuracy and AUC on new subjects.
fn truth(
    model: &LinearModel,
    subjects: &[Vec<f64>],
) -> Result<[f64; 2], Box<dyn std::error::Error>> {
    let scores = |first: usize| -> Result<Vec<f64>, Error> {
        subjects[first..].iter().step_by(2).map(|subject| model.score(subject)).collect()
    };
    let (cases, controls) = (scores(0)?, scores(1)?);
    let correct = cases.iter().filter(|&&s| s > 0.0).chain(controls.iter().filter(|&&s| s <= 0.0));
    Ok([correct.count() as f64 / subjects.len() as f64, Roc::new(&cases, &controls)?.auc()])
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("distance  accuracy  AUC  accuracy gain  AUC gain");
    let (logistic, lda) = (Logistic::new(), Lda::new());
    for distance in [0.0, 1.0, 2.0] {
        let (population, _) = cohort(u64::MAX, 10_000, distance);
        let mut covered = [0_u64; 4];
        for seed in 0..COHORTS {
            let (subjects, labels) = cohort(seed, 50, distance);
            let everyone = Vec::from_iter(&subjects);
            let [accuracy, auc] = truth(&logistic.learn(&everyone, &labels)?, &population)?;
            let [lda_accuracy, lda_auc] = truth(&lda.learn(&everyone, &labels)?, &population)?;

            let validation = validate(&logistic, &subjects, &labels)?;
            let gain = validation.difference(&validate(&lda, &subjects, &labels)?)?;
            let checks: [(Estimate, f64); 4] = [
                (validation.accuracy(), accuracy),
                (validation.auc(), auc),
                (gain.accuracy(), accuracy - lda_accuracy),
                (gain.auc(), auc - lda_auc),
            ];
            for (count, (estimate, truth)) in covered.iter_mut().zip(checks) {
                *count += u64::from(estimate.interval().contains(truth));
            }
        }
        println!(
            "{distance:8}  {:?} %",
            covered.map(|count| (100 * count + COHORTS / 2) / COHORTS)
        );
    }
    Ok(())
}
