use adstat::classify::{CrossValidation, Learner, Logistic, Model};
use adstat::signals::Epochs;
use adstat::simulate::oddball::Oddball;
use adstat::stats;
use adstat::study::vq::SingleTrial;
use adstat::study::{Cohort, Comparison, Error, Group};
use adstat::vq::{Contrast, Discriminative, Trials};
use adstat_testkit::{assert_all_close, assert_close};
use ndarray::{Array3, Axis};

fn quick() -> SingleTrial {
    SingleTrial::new().repeats(1).shuffles(0).comparison(Comparison::new().permutations(99))
}

fn small() -> Oddball {
    Oddball::new().rate_hz(50.0).trials(20)
}

fn draw(design: &Oddball, group: Group, number: usize) -> Epochs {
    if group == Group::Case { design.case(number) } else { design.control(number) }.unwrap()
}

#[test]
fn profiles_beat_averages_when_the_groups_differ_in_variability() {
    let cohort = Cohort::oddball(Oddball::new().rate_hz(100.0).variability(2.5), 25, 25);
    let result = quick().repeats(5).shuffles(19).run(&cohort).unwrap();
    let scores = result.validation;
    assert!(scores.difference.auc_interval.low() > 0.0, "{scores:?}");
    assert!(scores.difference.accuracy >= 0.15, "{scores:?}");
    assert_eq!(scores.p_profile, Some(0.05));
    assert!(result.comparison.best().unwrap().feature.ends_with("_sd"));
    assert_eq!(result.roster.warnings, [""; 0]);
}

#[test]
fn averages_find_a_difference_of_means() {
    let cohort = Cohort::oddball(small().attenuation(0.8), 25, 25);
    let scores = quick().run(&cohort).unwrap().validation;
    assert!(scores.average.auc > 0.85 && scores.difference.auc < 0.05, "{scores:?}");
}

/// How many standard errors the mean accuracy in cohorts with no difference lies above one half.
fn excess_over_chance(accuracy: impl Fn(Oddball) -> f64) -> f64 {
    let accuracies: Vec<f64> = (0..200).map(|seed| accuracy(small().seed(seed))).collect();
    let (mean, sd) = (stats::mean(&accuracies).unwrap(), stats::sd(&accuracies).unwrap());
    println!("mean accuracy {mean:.3}, standard deviation {sd:.3}");
    (mean - 0.5) / sd * (accuracies.len() as f64).sqrt()
}

#[test]
fn without_a_difference_the_accuracy_is_at_chance() {
    let excess = excess_over_chance(|design| {
        let result = quick().max_lag_ms(20.0).run(&Cohort::oddball(design, 10, 10)).unwrap();
        result.validation.profile.accuracy
    });
    assert!(excess.abs() < 3.0, "{excess}");
}

#[test]
fn that_check_catches_latencies_chosen_outside_the_fold() {
    let excess = excess_over_chance(|design| {
        let subjects: Vec<Trials<'_>> = (0..20)
            .map(|i| draw(&design, Group::BOTH[i / 10], i % 10))
            .map(|epochs| Trials::new(epochs.samples().to_owned()).unwrap())
            .collect();
        let labels: Vec<bool> = (0..20).map(|i| i < 10).collect();
        let options = Discriminative::new(50.0).start_s(-0.1).max_lag_ms(20.0);
        let whole = options.fit(&Vec::from_iter(&subjects), &labels).unwrap();
        let leaking = options.at(whole.latencies());
        let learner = |training: &[&Trials<'_>], labels: &[bool]| {
            let fit = leaking.fit(training, labels)?;
            let rows: Vec<_> = training.iter().map(|trials| fit.profile(trials).unwrap()).collect();
            let model = Logistic::new().learn(&Vec::from_iter(&rows), labels)?;
            Ok::<_, Error>(move |trials: &Trials<'_>| Ok(model.score(&fit.profile(trials)?)?))
        };
        let validation = CrossValidation::new().repeats(1).run(&learner, &subjects, &labels);
        validation.unwrap().accuracy().value()
    });
    assert!(excess > 3.0, "{excess}");
}

#[test]
fn a_subject_with_a_hundred_times_the_trials_weighs_no_more() {
    let run = |copies: usize| {
        let cohort = Cohort::simulated(6, 6, move |group, number| {
            let copies = if (group, number) == (Group::Case, 0) { copies } else { 1 };
            let rows: Vec<usize> = (0..20 * copies).map(|row| row / copies).collect();
            let samples = draw(&small(), group, number).samples().select(Axis(0), &rows);
            Epochs::new(["Pz"], 50.0, -0.1, samples)
        });
        // The other contrast's standard deviations depend a little on the count, through n - 1.
        let result = quick().contrast(Contrast::T).run(&cohort).unwrap();
        let said = result.predictions.iter().flat_map(|said| [said.profile, said.average]);
        said.chain(result.codebook.codes_uv.concat()).collect::<Vec<f64>>()
    };
    assert_all_close(&run(100), &run(1), 1e-6);
}

#[test]
fn waves_are_measured_on_the_average_and_across_trials() {
    // At 100 Hz from -0.1 s: a trough at 200 ms, and a peak at 400 ms of 31 or 93 µV.
    let cohort = Cohort::simulated(3, 3, |group, number| {
        let samples = Array3::from_shape_fn((2, 1, 81), |(trial, _, sample)| match sample {
            30 => -16.0,
            50 => 31.0 + 62.0 * trial as f64,
            75 => (number + 3 * trial + usize::from(group == Group::Case)) as f64,
            _ => 0.0,
        });
        Epochs::new(["Cz"], 100.0, -0.1, samples)
    });
    let study = quick().codes(2).latencies(1).window_ms(650.0..=650.0);
    let features = study.run(&cohort).unwrap().features;
    assert_eq!(features.names()[..4], ["n200_amplitude", "n200_latency", "n200_mean", "n200_sd"]);
    let expected = [-16.0, 200.0, -1.0, 0.0, 62.0, 400.0, 2.0, 2.0_f64.sqrt()];
    for (feature, expected) in expected.into_iter().enumerate() {
        assert_close(features.get(0, 0, feature).unwrap(), expected, 1e-9);
    }
}

#[test]
fn the_drawn_cells_tile_the_view_and_are_nearest_to_their_codes() {
    let cohort = Cohort::oddball(small(), 4, 4);
    let shown = quick().latencies(3).run(&cohort).unwrap().illustration;
    let distance = |a: &[f64; 2], b: &[f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
    let mut area = 0.0;
    for (code, corners) in shown.codes.iter().zip(&shown.cells) {
        for (a, b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            assert!(shown.codes.iter().all(|rival| distance(a, code) <= distance(a, rival) + 1e-9));
            area += (a[0] * b[1] - a[1] * b[0]) / 2.0;
        }
    }
    assert_close(area, shown.bounds.iter().map(|[low, high]| high - low).product(), 1e-9);
}

#[test]
fn latencies_are_found_on_the_channel_that_differs() {
    let cohort = Cohort::simulated(10, 10, |group, number| {
        let parts = [small().seed(1), small().attenuation(1.0)].map(|d| draw(&d, group, number));
        let samples = ndarray::concatenate(Axis(1), &parts.each_ref().map(Epochs::samples));
        Epochs::new(["Fz", "Pz"], 50.0, -0.1, samples.unwrap())
    });
    let result = quick().latencies(1).run(&cohort).unwrap();
    let found = &result.codebook.latencies[0];
    assert!(found.channel == "Pz" && (300.0..450.0).contains(&found.time_ms), "{found:?}");
    assert!(result.validation.profile.auc > 0.8 && result.validation.average.auc > 0.8);
}
