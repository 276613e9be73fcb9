use adstat_robust_ar::{Basis, Loss, RobustAr, RobustRegression, Scale, Score, Stop};
use adstat_testkit::{
    Value, assert_all_close, assert_close, list, matrix, number, reference, vector,
};

fn loss(case: &Value) -> Loss {
    Loss::ALL.iter().copied().find(|loss| case["loss"] == loss.name()).unwrap()
}

fn scale(case: &Value) -> Scale {
    Scale::ALL.iter().copied().find(|scale| case["scale"] == scale.name()).unwrap()
}

#[test]
fn losses_match_statsmodels() {
    for case in list(&reference("robust-ar")["losses"]) {
        let (loss, xi) = (loss(case), ndarray::Array1::from(vector(&case["xi"])));
        let tuning = loss.default_tuning();
        assert_all_close(&xi.mapv(|xi| loss.rho(xi, tuning)), &vector(&case["rho"]), 1e-14);
        assert_all_close(&xi.mapv(|xi| loss.weight(xi, tuning)), &vector(&case["weight"]), 1e-14);
    }
}

#[test]
fn regressions_match_statsmodels() {
    let reference = reference("robust-ar");
    let (design, target) = (matrix(&reference["design"]), vector(&reference["target"]));
    for case in list(&reference["regressions"]) {
        let model = RobustRegression::new().loss(loss(case)).scale(scale(case)).tolerance(1e-12);
        let fit = model.fit(&design, &target).unwrap();
        assert_eq!(fit.stop(), Stop::Converged);
        assert_all_close(fit.coefficients(), &vector(&case["coefficients"]), 1e-9);
        assert_all_close(fit.standard_errors().unwrap(), &vector(&case["errors"]), 1e-9);
        assert_all_close(fit.weights(), &vector(&case["weights"]), 1e-9);
        assert_close(fit.scale(), number(&case["sigma"]), 1e-9);
    }
}

#[test]
fn scans_match_statsmodels() {
    let reference = reference("robust-ar");
    let signal = vector(&reference["signal"]);
    let means = [0.0, 0.3, 1.0, 2.0, 2.25].map(Score::Mrevr);
    let scores = [&means[..], &[0.001, 0.5, 0.875, 1.0].map(Score::Mqr)].concat();
    for case in list(&reference["scans"]) {
        let [length, history, step, degree] =
            std::array::from_fn(|index| number(&case["shape"][index]) as usize);
        let model = RobustAr::new(history).step(step).basis(Basis::Polynomial(degree));
        let model = model.loss(loss(case)).scale(scale(case)).tolerance(1e-11).max_iterations(999);
        let scan = model.scan(&signal, length, &scores).unwrap();
        assert_all_close(scan.coefficients(), &matrix(&case["coefficients"]), 1e-8);
        for (index, expected) in list(&case["scores"]).iter().enumerate() {
            assert_all_close(scan.scores(index), &vector(expected), 1e-8);
        }
        assert_eq!(scan.flat() + scan.exact() + scan.rank_deficient() + scan.unconverged(), 0);
    }
}
