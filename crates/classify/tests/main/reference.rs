use adstat_classify::{CrossValidation, Lda, Learner, Logistic, Model, Neighbors, Platt, Tuned};
use adstat_testkit::{
    Value, assert_all_close, assert_close, list, matrix, number, reference, vector,
};
use ndarray::Array2;

use crate::rows;

fn for_each_case(check: impl Fn(&Value, Array2<f64>, Vec<bool>)) {
    for case in list(&reference("classify")["cases"]) {
        let labels = vector(&case["labels"]).iter().map(|&label| label == 1.0).collect();
        check(case, matrix(&case["features"]), labels);
    }
}

fn new_scores(case: &Value, model: &adstat_classify::LinearModel) -> Vec<f64> {
    rows(&matrix(&case["new"])).iter().map(|row| model.score(row).unwrap()).collect()
}

#[test]
fn logistic_regression_matches_scikit_learn() {
    for_each_case(|case, features, labels| {
        for expected in list(&case["logistic"]) {
            let options = (Logistic::new().c(number(&expected["c"])))
                .standardize(expected["standardize"] == true)
                .balance(expected["balance"] == true);
            let fit = options.fit(&features, &labels).unwrap();
            assert_all_close(&new_scores(case, fit.model()), &vector(&expected["scores"]), 1e-7);
        }
    });
}

#[test]
fn lda_matches_scikit_learn() {
    for_each_case(|case, features, labels| {
        for expected in list(&case["lda"]) {
            let options = Lda::new().balance(expected["balance"] == true);
            let fit = options.fit(&features, &labels).unwrap();
            let shrinkage = [fit.case_shrinkage(), fit.control_shrinkage()];
            assert_all_close(&shrinkage, &vector(&expected["shrinkage"]), 1e-10);
            assert_all_close(&new_scores(case, fit.model()), &vector(&expected["scores"]), 1e-9);
        }
    });
}

#[test]
fn votes_match_scikit_learn() {
    for_each_case(|case, features, labels| {
        for expected in list(&case["neighbors"]) {
            let options = Neighbors::new(5).standardize(expected["standardize"] == true);
            let fit = options.fit(&features, &labels).unwrap();
            for (row, share) in rows(&matrix(&case["new"])).iter().zip(vector(&expected["shares"]))
            {
                assert_close(fit.votes(row).unwrap(), 5.0 * share, 1e-12);
                assert_close(fit.probability(row).unwrap(), (5.0 * share + 0.5) / 6.0, 1e-12);
            }
        }
    });
}

#[test]
fn platt_matches_scikit_learn() {
    for_each_case(|case, _, labels| {
        let scores = vector(&case["platt"]["scores"]);
        let platt = Platt::fit(&scores, &labels).unwrap();
        let found: Vec<f64> = scores.iter().map(|s| platt.probability(s).unwrap()).collect();
        assert_all_close(&found, &vector(&case["platt"]["probabilities"]), 6e-4);
    });
}

#[test]
fn leaving_one_out_matches_scikit_learn() {
    for_each_case(|case, features, labels| {
        let plan = CrossValidation::new().leave_one_out().repeats(1);
        let found = plan.run(&Logistic::new().c(0.5), &rows(&features), &labels).unwrap();
        let expected = &case["leave_one_out"];
        assert_all_close(found.probabilities(), &vector(&expected["probabilities"]), 1e-8);
        assert_close(found.brier(), number(&expected["brier"]), 1e-8);
    });
}

#[test]
fn inner_losses_match_scikit_learn() {
    for_each_case(|case, _, _| {
        let subjects = rows(&matrix(&case["tuning"]["features"]));
        let candidates = vector(&case["tuning"]["cs"]).into_iter().map(|c| Logistic::new().c(c));
        let labels = [true, true, false, false];
        let fit = Tuned::new(candidates).learn(&Vec::from_iter(&subjects), &labels).unwrap();
        assert_all_close(fit.losses(), &vector(&case["tuning"]["losses"]), 1e-8);
        assert!(fit.losses().iter().all(|&loss| loss >= fit.losses()[fit.chosen()]));
    });
}
