use adstat_stats::distribution::{normal_critical, student_critical, student_p};
use adstat_stats::*;
use adstat_testkit::*;

const SIDES: [Alternative; 3] = [Alternative::TwoSided, Alternative::Less, Alternative::Greater];

fn each_pair(check: impl Fn(&[f64], &[f64], &Value)) {
    for pair in list(&reference("stats")["groups"]) {
        check(&vector(&pair["case"]), &vector(&pair["control"]), pair);
    }
}

#[track_caller]
fn assert_t(test: Result<TTestResult, Error>, expected: &Value) {
    let (test, expected) = (test.unwrap(), vector(expected));
    let (low, high) = (test.interval().low().max(-1e300), test.interval().high().min(1e300));
    for (actual, expected) in [test.t(), test.df(), test.p(), low, high].into_iter().zip(expected) {
        assert_relative(actual, expected, 1e-9);
    }
}

#[test]
fn descriptions_match_numpy_and_scipy() {
    use QuantileRule::*;
    let shares = vector(&reference("stats")["shares"]);
    each_pair(|case, control, expected| {
        let summaries = Summaries::new(case).unwrap();
        let first: Vec<f64> = Summary::ALL[..7].iter().map(|&s| summaries.get(s)).collect();
        assert_all_close(&first, &vector(&expected["summaries"]), 1e-13);

        let ecdf = Ecdf::new(case).unwrap();
        for (i, rule) in
            [Linear, InvertedCdf, Hazen, Weibull, MedianUnbiased].into_iter().enumerate()
        {
            let ours: Vec<f64> = shares.iter().map(|&q| ecdf.quantile(q, rule).unwrap()).collect();
            assert_all_close(&ours, &vector(&expected["quantiles"][i]), 1e-13);
        }
        let ours: Vec<f64> = control.iter().map(|&x| ecdf.at(x)).collect();
        assert_all_close(&ours, &vector(&expected["ecdf"]), 1e-15);

        for (i, rule) in [Bandwidth::Scott, Bandwidth::Silverman].into_iter().enumerate() {
            let density = KernelDensity::new(case, rule).unwrap();
            let ours: Vec<f64> = control.iter().map(|&x| density.at(x)).collect();
            assert_all_close(&ours, &vector(&expected["density"][i]), 1e-13);
        }
    });
}

#[test]
fn t_tests_match_scipy_and_statsmodels() {
    each_pair(|case, control, expected| {
        let test = TTest::new().level(0.9);
        for (side, expected) in SIDES.into_iter().zip(list(&expected["t"])) {
            let test = test.clone().alternative(side);
            assert_t(test.pooled(case, control), &expected[0]);
            assert_t(test.welch(case, control), &expected[1]);
            assert_t(test.paired(&case[..control.len()], control), &expected[2]);
            assert_t(test.one_sample(case, 0.25), &expected[3]);
        }
        assert_t(
            test.adjusted(case, control, &matrix(&expected["covariates"])),
            &expected["adjusted"],
        );
        assert_close(hedges_g(case, control).unwrap(), number(&expected["hedges_g"]), 1e-11);
    });
}

#[test]
fn rank_tests_match_scipy() {
    each_pair(|case, control, expected| {
        for (i, side) in SIDES.into_iter().enumerate() {
            let test = RankTest::new().alternative(side);
            let result = test.mann_whitney(case, control).unwrap();
            assert_eq!(result.statistic(), number(&expected["mann_whitney"][i][0]));
            assert_relative(result.p(), number(&expected["mann_whitney"][i][1]), 1e-10);
            let p = test.wilcoxon(case).unwrap().p();
            assert_relative(p, number(&expected["wilcoxon"][i]), 1e-10);
        }
    });
}

#[test]
fn roc_curves_match_scikit_learn() {
    each_pair(|case, control, expected| {
        let roc = Roc::new(case, control).unwrap();
        let along = |rate: fn(&Cutoff) -> f64| roc.cutoffs().iter().map(rate).collect::<Vec<_>>();
        let curve = matrix(&expected["roc"]);
        assert_all_close(&along(|c| 1.0 - c.specificity().value()), curve.row(0), 1e-15);
        assert_all_close(&along(|c| c.sensitivity().value()), curve.row(1), 1e-15);
        assert_close(roc.auc(), number(&expected["auc"]), 1e-14);

        let margin = roc.auc() - roc.auc_interval(0.95).unwrap().low();
        assert_close(margin, 1.959_963_984_540_054 * number(&expected["auc_error"]), 1e-12);
        let squares = |values: &[f64]| values.iter().map(|x| x * x).collect::<Vec<_>>();
        let other = Roc::new(&squares(case), &squares(control)).unwrap();
        let error = roc.compare(&other).unwrap().standard_error();
        assert_close(error, number(&expected["auc_error_against_squares"]), 1e-12);
    });
}

#[test]
fn far_tails_keep_their_relative_accuracy() {
    for row in matrix(&reference("stats")["student"]).outer_iter() {
        let tolerance = if row[1] > 1e4 { 1e-8 } else { 1e-11 };
        assert_relative(student_p(row[0], row[1]).unwrap(), row[2], tolerance);
        assert_relative(student_critical(0.99, row[1]).unwrap(), row[3], tolerance);
    }
    assert_close(normal_critical(0.95).unwrap(), 1.959_963_984_540_054, 1e-14);
}

#[test]
fn counts_match_statsmodels_and_scipy() {
    let expected = reference("stats");
    let of = |count: f64, total: f64| Proportion::new(count as usize, total as usize).unwrap();
    for row in list(&expected["proportions"]).iter().map(vector) {
        let share = of(row[0], row[1]);
        let (wilson, exact) = (share.wilson(0.95).unwrap(), share.clopper_pearson(0.95).unwrap());
        assert_all_close(
            &[wilson.low(), wilson.high(), exact.low(), exact.high()],
            &row[2..],
            1e-11,
        );
    }
    for row in matrix(&expected["fisher"]).outer_iter() {
        assert_relative(
            fisher_exact(of(row[0], row[1]), of(row[2], row[3])).unwrap(),
            row[4],
            1e-10,
        );
    }
}

#[test]
fn corrections_match_statsmodels_and_scipy() {
    let expected = reference("stats");
    let p = vector(&expected["p"]);
    assert_all_close(&holm(&p).unwrap(), &vector(&expected["holm"]), 1e-15);
    let fdr = benjamini_hochberg(&p).unwrap();
    assert_all_close(&fdr, &vector(&expected["benjamini_hochberg"]), 1e-15);

    let expected = &expected["max_t"];
    let (case, control) = (matrix(&expected["case"]), matrix(&expected["control"]));
    let exact = MaxT::new().run(&case, &control).unwrap();
    assert!(exact.is_exact());
    assert_all_close(exact.p(), &vector(&expected["p"]), 1e-15);
    let sampled = MaxT::new().permutations(400).run(&case, &control).unwrap();
    assert_eq!(sampled.relabelings(), 401);
    assert_all_close(sampled.p(), exact.p(), 0.06);
}
