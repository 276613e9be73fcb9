use adstat::classify::CrossValidation;
use adstat::preprocess::Preprocessing;
use adstat::signals::Signals;
use adstat::study::Cohort;
use adstat::study::train::{Family, Model, Train};
use adstat_testkit::{assert_all_close, noise_matrix};

use crate::spectra::slowed;

fn quick() -> Train {
    Train::new().validation(CrossValidation::new().repeats(1)).shuffles(0)
}

fn probabilities(model: &Model, cohort: &Cohort<Signals>) -> Vec<f64> {
    model.predict(cohort).unwrap().predictions.iter().map(|found| found.probability).collect()
}

#[test]
fn a_model_finds_planted_slowing_in_new_people_at_another_rate() {
    let result = quick().shuffles(39).run(&slowed(1.0, 0, |s| s)).unwrap();
    assert!(result.validation.accuracy > 0.85 && result.p_permutation == Some(0.025));
    let same_rate = probabilities(&result.model, &slowed(1.0, 1, |s| s));
    let correct = same_rate.iter().enumerate().filter(|&(i, &p)| (p > 0.5) == (i < 12)).count();
    assert!(correct >= 21, "{correct}");

    let other_system = slowed(1.0, 1, |signals| {
        let faster = Preprocessing::new().resample(250.0).apply(signals).unwrap().into_data();
        faster.select(&["EEG O1-Ref", "PZ", "Fz."]).unwrap()
    });
    assert_all_close(&probabilities(&result.model, &other_system), &same_rate, 0.01);
}

#[test]
fn a_saved_model_of_every_family_gives_the_same_probabilities() {
    let model =
        quick().families(Family::ALL.iter().copied()).run(&slowed(1.0, 0, |s| s)).unwrap().model;
    let reopened = Model::from_json(&model.to_json()).unwrap();
    let newcomers = slowed(1.0, 1, |s| s);
    assert_eq!(probabilities(&reopened, &newcomers), probabilities(&model, &newcomers));
    assert_eq!(reopened, model);

    // Prediction must compute for the training subjects just what training did.
    let again = model.predict(&slowed(1.0, 0, |s| s)).unwrap().predictions;
    let farthest = again.iter().map(|found| found.distance).fold(0.0, f64::max);
    assert_eq!(farthest, model.training().farthest);
}

#[test]
fn without_an_effect_accuracy_is_at_chance() {
    let accuracies =
        (0..20).map(|seed| quick().run(&slowed(0.0, seed, |s| s)).unwrap().validation.accuracy);
    let mean = accuracies.sum::<f64>() / 20.0;
    assert!((mean - 0.5).abs() < 0.08, "{mean}");
}

#[test]
fn a_recording_unlike_the_training_data_gets_a_warning() {
    let model = quick().run(&slowed(1.0, 0, |s| s)).unwrap().model;
    assert_eq!(model.predict(&slowed(1.0, 1, |s| s)).unwrap().roster.warnings, [""; 0]);
    let hiss =
        |_, number| Signals::new(["Fz", "Pz", "O1"], 100.0, noise_matrix(number as u64, 3, 2000));
    let result = model.predict(&Cohort::simulated(1, 0, hiss)).unwrap();
    assert!(result.predictions[0].is_far && result.roster.warnings[0].contains("far outside"));
}

#[cfg(feature = "io")]
#[test]
#[ignore = "needs ADSTAT_DATA"]
fn with_shuffled_labels_on_real_eeg_accuracy_is_at_chance() {
    use adstat::preprocess::Reference;
    use adstat::study::{Files, Groups, Prepared};

    const SHUFFLES: u64 = 40;
    // Half a minute of each recording keeps forty whole runs quick.
    let steps = Preprocessing::new().reference(Reference::Average).crop(0.0, 30.0);
    let real =
        Files::new(adstat_testkit::real_data("ahepa-rest")).preprocessing(steps).signals().unwrap();
    let recordings = std::sync::Arc::new(real.survey("", |_, signals| Ok(signals)).unwrap().values);
    let accuracy = |order: Vec<usize>| {
        let recordings = recordings.clone();
        let load =
            move |s: usize, _| Prepared::new(recordings[order[s]].clone(), &Preprocessing::new());
        let cohort = Cohort::new("shuffled", Groups::default(), real.subjects().to_vec(), load);
        quick().run(&cohort).unwrap().validation.accuracy
    };
    let shuffled = |seed: u64| {
        let (keys, mut order) = (adstat_testkit::noise(seed, 32), Vec::from_iter(0..32));
        order.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
        accuracy(order)
    };
    let (truth, mean) = (
        accuracy(Vec::from_iter(0..32)),
        (0..SHUFFLES).map(shuffled).sum::<f64>() / SHUFFLES as f64,
    );
    println!("true labels {truth}, shuffled {mean}");
    assert!(truth > 0.7 && (mean - 0.5).abs() < 0.05, "{truth} {mean}");
}
