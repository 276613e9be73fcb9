use adstat::preprocess::{Preprocessing, Reference};
use adstat::signals::Signals;
use adstat::simulate::resting::Resting;
use adstat::study::{Cohort, Groups, Prepared};
use ndarray::s;

use crate::cohort::{cohort, signals, subjects};

fn warnings(cohort: Cohort<Signals>) -> Vec<String> {
    cohort.survey("", |_, _| Ok(())).unwrap().roster.warnings
}

fn eeg(number: usize) -> Signals {
    Resting::new().duration_s(30.0).control(number).unwrap()
}

#[test]
fn a_sound_cohort_gets_no_warning() {
    assert_eq!(warnings(cohort(subjects(24), |s, _| eeg(s))), [""; 0]);
}

#[test]
fn copies_are_named_even_if_cropped_rescaled_rounded_and_reordered() {
    let found = warnings(cohort(subjects(8), |s, _| match s {
        4 => eeg(1),
        6 => {
            let (original, names) = (eeg(1), eeg(1).channels().to_vec());
            let samples =
                original.samples().slice(s![..;-1, 1001..]).mapv(|x| (x * 30.0).round() + 5.0);
            Signals::new(names.into_iter().rev(), 200.0, samples).unwrap()
        }
        _ => eeg(s),
    }));
    assert_eq!(found.len(), 1, "{found:?}");
    assert!(found[0].starts_with("s1, s4 and s6 have the same recording"));
}

#[test]
fn faulty_channels_are_seen_before_a_reference_hides_them() {
    let steps = Preprocessing::new().reference(Reference::Average);
    let found = warnings(Cohort::new("test", Groups::default(), subjects(4), move |s, _| {
        let mut signals = signals(s, &["Fz", "Cz", "Pz"], 100.0);
        let first = signals.samples().row(0).to_owned();
        match s {
            1 => signals.samples_mut().row_mut(1).fill(0.0),
            2 => signals.samples_mut().row_mut(2).mapv_inplace(|x| x.clamp(-0.3, 0.3)),
            3 => signals.samples_mut().row_mut(2).assign(&first),
            _ => {}
        }
        Prepared::new(signals, &steps)
    }));
    let expected = [
        "s1: channel Cz is flat for most of the recording.",
        "s2: channel Pz is clipped at the largest or smallest value.",
        "s3: channels Fz and Pz hold the same signal.",
    ];
    assert_eq!(found, expected);
}

#[test]
fn unbalanced_groups_are_named_and_balanced_ones_are_not() {
    let run = |unbalanced: bool| {
        let mut subjects = subjects(16);
        let odd = move |s: usize| if unbalanced { s < 8 } else { s.is_multiple_of(2) };
        for (s, subject) in subjects.iter_mut().enumerate() {
            let (age, sex) = if odd(s) { (80 + s % 3, "female") } else { (70 + s % 3, "M") };
            subject.covariates =
                [("Age".into(), age.to_string()), ("Sex".into(), sex.into())].into();
        }
        let steps = Preprocessing::new().resample(100.0);
        warnings(Cohort::new("test", Groups::default(), subjects, move |s, _| {
            Prepared::new(
                signals(s, &["Cz"], if unbalanced && odd(s) { 200.0 } else { 100.0 }),
                &steps,
            )
        }))
    };
    assert_eq!(run(false), [""; 0]);
    let found = run(true);
    let topics = [
        "differ in age",
        "differ in sex",
        "differ in recording length",
        "different sampling rates",
    ];
    assert!(
        found.len() == 4 && found.iter().zip(topics).all(|(w, topic)| w.contains(topic)),
        "{found:?}"
    );
}
