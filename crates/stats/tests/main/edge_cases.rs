use adstat_stats::*;
use ndarray::{Array2, array};

#[test]
fn tiny_scores_do_not_tie() {
    // https://github.com/scikit-learn/scikit-learn/issues/3864
    assert_eq!(Roc::new(&[1e-10], &[0.0, 0.0]).unwrap().auc(), 1.0);
}

#[test]
fn a_tie_is_one_vertex_and_both_corners_are_there() {
    // https://github.com/brian-lau/MatlabAUC/issues/1
    let roc = Roc::new(&[9.0, 5.0], &[9.0, 5.0]).unwrap();
    let vertex = |c: &Cutoff| (c.specificity().count(), c.sensitivity().count());
    assert_eq!(roc.cutoffs().iter().map(vertex).collect::<Vec<_>>(), [(2, 0), (1, 1), (0, 2)]);
    assert_eq!(roc.auc(), 0.5);
    assert_eq!(roc.compare(&roc).unwrap().p(), 1.0);
    assert_eq!(Roc::new(&[0.0], &[-0.0]).unwrap().auc(), 0.5);
    assert_eq!(Roc::new(&[1.0], &[]), Err(Error::Empty));
}

#[test]
fn the_papers_quartiles_are_order_statistics() {
    let summaries =
        Summaries::new(&[70.0, 10.0, 30.0, 20.0, 60.0, 50.0, 40.0, 80.0, 90.0]).unwrap();
    assert_eq!(
        [Summary::Q1, Summary::Q3, Summary::Iqr].map(|s| summaries.get(s)),
        [20.0, 60.0, 40.0]
    );
    assert_eq!(Summaries::new(&[2.0, 1.0]).unwrap().get(Summary::Q1), 1.0);
    let hundred = Ecdf::new(&(1..=100).map(f64::from).collect::<Vec<_>>()).unwrap();
    assert_eq!(hundred.quantile(0.29, QuantileRule::Floor), Ok(29.0));
    assert_eq!(hundred.quantile(0.07, QuantileRule::InvertedCdf), Ok(7.0));
}

#[test]
fn constant_samples_give_an_error_and_no_nan() {
    let constant = [0.1; 7];
    assert_eq!(t_test(&constant, &[0.3; 5]), Err(Error::NoVariance));
    assert_eq!(TTest::new().welch(&constant, &constant), Err(Error::NoVariance));
    assert_eq!(hedges_g(&constant, &constant), Err(Error::NoVariance));
    assert_eq!(mann_whitney(&constant, &constant), Err(Error::NoVariance));
    assert_eq!(wilcoxon(&[0.0, 0.0]), Err(Error::NoVariance));
    assert_eq!(KernelDensity::new(&constant, Bandwidth::Scott), Err(Error::NoVariance));
    let flat = Array2::from_elem((4, 1), 0.1);
    assert_eq!(MaxT::new().run(&flat, &flat).unwrap().p(), [1.0]);
}

#[test]
fn bad_input_is_named() {
    assert_eq!(t_test(&[1.0], &[1.0, 2.0]), Err(Error::TooShort { length: 1, needed: 2 }));
    assert!(matches!(mean(&[1.0, f64::NAN]), Err(Error::NonFinite { index: 1, .. })));
    assert_eq!(sd(&[1.0, 1e308]), Err(Error::TooLarge { index: 1, value: 1e308 }));
    assert!(matches!(holm(&[0.5, f64::NAN]), Err(Error::InvalidOption { .. })));
    assert!(matches!(quantile(&[1.0], 1.5), Err(Error::InvalidOption { .. })));
    let percent = TTest::new().level(95.0).one_sample(&[1.0, 2.0], 0.0).unwrap_err();
    assert_eq!(percent.to_string(), "the level is 95, but must be between 0 and 1, such as 0.95");
}

#[test]
fn useless_covariates_are_named() {
    let test = |covariates| TTest::new().adjusted(&[1.0, 2.0, 4.0], &[2.0, 5.0, 3.0], &covariates);
    assert_eq!(test(array![[1.0], [1.0], [1.0], [0.0], [0.0], [0.0]]), Err(Error::Confounded));
    let doubled = Array2::from_shape_fn((6, 2), |(i, j)| (i * (j + 1)) as f64);
    assert_eq!(test(doubled), Err(Error::RedundantCovariate { index: 1 }));
    assert_eq!(test(Array2::zeros((6, 4))), Err(Error::TooShort { length: 6, needed: 7 }));
}
