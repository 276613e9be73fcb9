use adstat_classify::{Calibrated, Lda, Learner, LinearModel, Logistic, Model, Neighbors, Stop};
use adstat_testkit::{assert_all_close, seeded};
use ndarray::{Array1, Array2, aview1};
use proptest::prelude::*;

use crate::{cohort, rows};

/// Tall and wide cohorts, from overlapping to separated.
fn cohorts() -> impl Strategy<Value = (Array2<f64>, Vec<bool>)> {
    (any::<u64>(), [3..12_usize, 3..12_usize], 1..40_usize, 0.0..3.0)
        .prop_map(|(seed, sizes, width, shift)| cohort(seed, sizes, width, shift))
}

fn scores<M: Model<Vec<f64>, Error: std::fmt::Debug>>(model: &M, x: &Array2<f64>) -> Vec<f64> {
    rows(x).iter().map(|row| model.score(row).unwrap()).collect()
}

fn scores_of_every_classifier(features: &Array2<f64>, labels: &[bool]) -> Array1<f64> {
    let all = [
        scores(Logistic::new().fit(features, labels).unwrap().model(), features),
        scores(Lda::new().fit(features, labels).unwrap().model(), features),
        scores(&Neighbors::new(3).fit(features, labels).unwrap(), features),
    ];
    all.concat().into()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_logistic_gradient_vanishes((features, labels) in cohorts(), power in -6..7) {
        let c = 10_f64.powi(power);
        let options = Logistic::new().c(c).standardize(false).balance(false).tolerance(1e-13);
        let fit = options.fit(&features, &labels).unwrap();
        prop_assert_eq!(fit.stop(), Stop::Converged);
        let residuals: Array1<f64> = (rows(&features).iter().zip(&labels))
            .map(|(row, &case)| f64::from(case) - fit.model().probability(row).unwrap())
            .collect();
        prop_assert!(residuals.sum().abs() < 1e-7);
        assert_all_close(&(residuals.dot(&features) * c), fit.model().weights(), 1e-5);
    }

    #[test]
    fn a_path_equals_its_separate_fits((features, labels) in cohorts()) {
        let mut candidates = [1e-3, 0.1, 100.0, 1.0].map(|c| Logistic::new().c(c)).to_vec();
        candidates.push(Logistic::new().standardize(false));
        let models = Logistic::learn_each(&candidates, &Vec::from_iter(&rows(&features)), &labels);
        for (model, options) in models.unwrap().iter().zip(&candidates) {
            let alone = options.fit(&features, &labels).unwrap();
            assert_all_close(model.weights(), alone.model().weights(), 1e-7);
        }
    }

    #[test]
    fn units_do_not_matter((features, labels) in cohorts()) {
        let units: Vec<f64> = (0..features.ncols()).map(|j| [1e-200, 7.0, 1e200][j % 3]).collect();
        let converted = (&features + 3.0) * aview1(&units);
        let expected = scores_of_every_classifier(&features, &labels);
        assert_all_close(&scores_of_every_classifier(&converted, &labels), &expected, 1e-6);
    }

    #[test]
    fn swapping_the_groups_negates_the_scores((features, labels) in cohorts()) {
        let swapped: Vec<bool> = labels.iter().map(|label| !label).collect();
        let expected = -scores_of_every_classifier(&features, &labels);
        assert_all_close(&scores_of_every_classifier(&features, &swapped), &expected, 1e-6);
    }

    #[test]
    fn a_stored_calibrated_model_scores_as_before((features, labels) in cohorts()) {
        let subjects = rows(&features);
        let fit = Calibrated::new(Logistic::new()).learn(&Vec::from_iter(&subjects), &labels).unwrap();
        let model = fit.model().calibrated(fit.platt()).unwrap();
        assert_all_close(&scores(&model, &features), &scores(&fit, &features), 1e-12);
        let text = serde_json::to_string(&model).unwrap();
        prop_assert_eq!(serde_json::from_str::<LinearModel>(&text).unwrap(), model);
    }
}
