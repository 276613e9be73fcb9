//! What profiles can and cannot tell about subjects that were held out.

use adstat_classify::{CrossValidation, Learner, Logistic, Model, Validation};
use adstat_testkit::noise;
use adstat_vq::{Discriminative, DiscriminativeFit, Method, Trials};
use ndarray::{Axis, s};

use crate::{labels, noise_trials};

type Failure = Box<dyn std::error::Error + Send + Sync>;

fn profile(fit: &DiscriminativeFit, trials: &Trials<'_>) -> Vec<f64> {
    fit.profile(trials).unwrap()
}

fn average(fit: &DiscriminativeFit, trials: &Trials<'_>) -> Vec<f64> {
    fit.points(trials).unwrap().mean_axis(Axis(0)).unwrap().to_vec()
}

fn validate(
    options: &Discriminative,
    subjects: &[Trials<'_>],
    features: fn(&DiscriminativeFit, &Trials<'_>) -> Vec<f64>,
) -> Validation {
    let learner = |training: &[&Trials<'_>], labels: &[bool]| {
        let fit = options.fit(training, labels)?;
        let rows = Vec::from_iter(training.iter().map(|trials| features(&fit, trials)));
        let model = Logistic::new().learn(&Vec::from_iter(&rows), labels)?;
        Ok::<_, Failure>(move |trials: &Trials<'_>| Ok(model.score(&features(&fit, trials))?))
    };
    CrossValidation::new().repeats(1).run(&learner, subjects, &labels(subjects.len())).unwrap()
}

#[test]
fn profiles_beat_averages_when_only_the_variability_differs() {
    let subjects = Vec::from_iter((0..).zip(labels(50)).map(|(seed, case)| {
        let mut samples = noise_trials(seed, [40, 1, 60]).samples().to_owned();
        for (trial, deviation) in noise(!seed, 40).into_iter().enumerate() {
            let height = 3.0 + deviation * if case { 2.0 } else { 0.7 };
            samples.slice_mut(s![trial, 0, 25..40]).mapv_inplace(|x| x + height);
        }
        Trials::new(samples).unwrap()
    }));
    let options = Discriminative::new(100.0);
    let profiles = validate(&options, &subjects, profile);
    let gain = profiles.difference(&validate(&options, &subjects, average)).unwrap();
    assert!(profiles.accuracy().value() >= 0.9, "{:?}", profiles.accuracy());
    assert!(gain.accuracy().interval().low() > 0.1, "{:?}", gain.accuracy());
}

/// Whether the mean accuracy over cohorts of pure noise is within three standard errors of ½.
fn at_chance(choose: impl Fn(Discriminative, &[Trials<'_>]) -> Discriminative) -> bool {
    let accuracies = ndarray::Array1::from_iter((0..60).map(|cohort| {
        let subjects = Vec::from_iter((0..20).map(|i| noise_trials(20 * cohort + i, [12, 1, 80])));
        let options = Discriminative::new(100.0).max_lag_ms(0.0).method(Method::KMeans).codes(4);
        validate(&choose(options, &subjects), &subjects, profile).accuracy().value()
    }));
    (accuracies.mean().unwrap() - 0.5).abs() < 3.0 * accuracies.std(1.0) / 60_f64.sqrt()
}

#[test]
fn without_a_difference_the_accuracy_is_at_chance() {
    assert!(at_chance(|options, _| options));
}

#[test]
fn that_check_catches_latencies_chosen_outside_the_fold() {
    assert!(!at_chance(|options, everyone| {
        let leak = options.fit(&Vec::from_iter(everyone), &labels(everyone.len())).unwrap();
        options.at(leak.latencies())
    }));
}
