use adstat_classify::{
    CrossValidation, Error, Lda, Learner, LinearModel, Logistic, Model, Neighbors, Platt, Stop,
    Tuned, validate,
};
use ndarray::{Array2, array};

use crate::{cohort, rows};

#[test]
fn faulty_data_is_named() {
    let (mut features, labels) = cohort(0, [3, 3], 2, 1.0);
    let fit = |features: &Array2<f64>, labels| Logistic::new().fit(features, labels).unwrap_err();
    let mismatch = |what, length, expected| Error::LengthMismatch { what, length, expected };
    assert_eq!(fit(&features, &labels[1..]), mismatch("labels", 5, 6));
    assert_eq!(
        fit(&features, &[true; 6]),
        Error::TooFewSubjects { cases: 6, controls: 0, needed: 1 }
    );
    assert_eq!(fit(&Array2::zeros((6, 0)), &labels), Error::Empty);
    let value = f64::INFINITY;
    features[[4, 1]] = value;
    assert_eq!(fit(&features, &labels), Error::NonFiniteFeature { subject: 4, feature: 1, value });

    let ragged: [&[f64]; 2] = [&[1.0, 2.0], &[3.0]];
    assert_eq!(Logistic::new().learn(&ragged, &[true, false]), Err(mismatch("features", 1, 2)));
    let model = LinearModel::new(&[0.0], &[1.0], &[10.0], 0.0).unwrap();
    assert_eq!(model.score(&[1.0, 2.0]), Err(mismatch("features", 2, 1)));
    assert_eq!(model.score(&[value]), Err(Error::NonFinite { index: 0, value }));
    assert_eq!(model.score(&[1e308]), Err(Error::Numerical));
}

#[test]
fn invalid_options_are_refused() {
    let (features, labels) = cohort(0, [4, 4], 2, 1.0);
    let subjects = rows(&features);
    let (plan, logistic) = (CrossValidation::new, Logistic::new);
    let errors = [
        logistic().c(0.0).fit(&features, &labels).err(),
        logistic().c(f64::NAN).fit(&features, &labels).err(),
        logistic().tolerance(-1.0).fit(&features, &labels).err(),
        logistic().max_iterations(0).fit(&features, &labels).err(),
        Neighbors::new(0).fit(&features, &labels).err(),
        Neighbors::new(9).fit(&features, &labels).err(),
        plan().folds(1).run(&logistic(), &subjects, &labels).err(),
        plan().repeats(usize::MAX).run(&logistic(), &subjects, &labels).err(),
        plan().level(1.0).run(&logistic(), &subjects, &labels).err(),
        plan().permutation_test(&logistic(), &subjects, &labels, 0).err(),
        validate(&Tuned::<Logistic>::new([]), &subjects, &labels).err(),
    ];
    for error in errors {
        assert!(matches!(error, Some(Error::InvalidOption { .. })), "{error:?}");
    }
}

#[test]
fn too_few_subjects_are_refused_and_small_groups_get_fewer_folds() {
    let run = |cases| {
        let (features, labels) = cohort(0, [cases, 6], 2, 1.0);
        validate(&Logistic::new(), &rows(&features), &labels)
    };
    assert_eq!(run(1), Err(Error::TooFewSubjects { cases: 1, controls: 6, needed: 2 }));
    assert_eq!(run(2).unwrap().folds().len(), 20);
}

#[test]
fn a_learners_own_error_comes_back() {
    #[derive(Debug, PartialEq)]
    enum Own {
        Refused,
        Classify(Error),
    }
    impl From<Error> for Own {
        fn from(error: Error) -> Self {
            Self::Classify(error)
        }
    }
    let learner =
        |_: &[&f64], _: &[bool]| Ok(|&x: &f64| if x < 0.0 { Err(Own::Refused) } else { Ok(x) });
    let labels = [true, true, false, false];
    assert_eq!(validate(&learner, &[1.0, 2.0, -3.0, 4.0], &labels), Err(Own::Refused));
    let value = f64::INFINITY;
    let expected = Own::Classify(Error::NonFiniteScore { subject: 3, value });
    assert_eq!(validate(&learner, &[1.0, 2.0, 3.0, value], &labels), Err(expected));
}

#[test]
fn only_validations_on_the_same_folds_are_paired() {
    let (features, labels) = cohort(0, [6, 6], 2, 1.0);
    let run = |seed| CrossValidation::new().seed(seed).run(&Lda::new(), &rows(&features), &labels);
    assert_eq!(run(1), run(1));
    assert_eq!(run(1).unwrap().difference(&run(2).unwrap()), Err(Error::DifferentFolds));
}

#[test]
fn constant_features_get_no_weight() {
    for width in [2, 30] {
        let (mut features, labels) = cohort(0, [3, 4], width, 1.0);
        for constant in [1, width] {
            features.columns_mut().into_iter().take(constant).for_each(|mut x| x.fill(0.1));
            let logistic = Logistic::new().fit(&features, &labels).unwrap();
            let lda = Lda::new().fit(&features, &labels).unwrap();
            assert_eq!([logistic.model().weights()[0], lda.model().weights()[0]], [0.0; 2]);
        }
    }
}

#[test]
fn separated_groups_give_finite_models_and_open_intervals() {
    let features = array![[1.0], [1.0], [1.0], [1.0], [0.0], [0.0], [0.0], [0.0]];
    let labels = cohort(0, [4, 4], 1, 0.0).1;
    let validation = validate(&Lda::new(), &rows(&features), &labels).unwrap();
    assert_eq!(validation.auc().value(), 1.0);
    assert!(validation.auc().interval().low() < 0.6);

    let unbounded = Logistic::new().c(1e300);
    assert_eq!(unbounded.fit(&features, &labels).unwrap().stop(), Stop::IterationLimit);
    let error = validate(&unbounded, &rows(&features), &labels);
    assert_eq!(error, Err(Error::NoConvergence { iterations: 100 }));
}

#[test]
fn overflow_is_an_error() {
    for width in [1, 20] {
        let (features, labels) = cohort(0, [4, 4], width, 1.0);
        let fit = Logistic::new().standardize(false).fit(&(features * 1e300), &labels);
        assert_eq!(fit, Err(Error::Numerical));
    }
}

#[test]
fn tied_neighbours_share_the_last_place() {
    let features = array![[0.0], [1.0], [-1.0], [1.0], [9.0]];
    let fit = Neighbors::new(2).fit(&features, &[true, true, false, false, true]).unwrap();
    assert_eq!(fit.votes(&[0.0]), Ok(1.0 + 1.0 / 3.0));
}

#[test]
fn scores_that_are_constant_or_backward_say_nothing() {
    let labels = [true, true, false, false, false];
    for scores in [[2.0; 5], [0.0, 1.0, 2.0, 3.0, 4.0]] {
        let balanced = Platt::fit_balanced(&scores, &labels).unwrap();
        assert_eq!(balanced.probability(&7.0), Ok(0.5));
        // The mean of the targets: (2 * 3/4 + 3 * 1/5) / 5.
        let plain = Platt::fit(&scores, &labels).unwrap();
        adstat_testkit::assert_close(plain.probability(&7.0).unwrap(), 0.42, 1e-12);
    }
}

#[test]
fn the_stored_form_is_stable_and_checked() {
    let text = r#"{"means":[1.0],"scales":[2.0],"weights":[3.0],"intercept":4.0}"#;
    let model: LinearModel = serde_json::from_str(text).unwrap();
    assert_eq!(model.score(&[5.0]), Ok(10.0));
    assert_eq!(serde_json::to_string(&model).unwrap(), text);
    for (whole, damaged) in [("[2.0]", "[0.0]"), ("[1.0]", "[]"), ("4.0", "null"), ("means", "x")] {
        assert!(serde_json::from_str::<LinearModel>(&text.replace(whole, damaged)).is_err());
    }
}
