use adstat_mlp_fsa::{Error, Network, Objective, Training, train};
use adstat_testkit::{noise, noise_matrix};
use ndarray::{Array2, s};

#[test]
fn faulty_patterns_are_located() {
    let (design, targets) = (noise_matrix(0, 50, 3), noise_matrix(1, 50, 2));
    let fault = |design: &Array2<f64>, targets: &Array2<f64>| {
        Training::new(2).fit_each(design, targets).unwrap_err()
    };
    let spoilt = |matrix: &Array2<f64>, rows: std::ops::Range<usize>, value| {
        let mut matrix = matrix.clone();
        matrix.slice_mut(s![rows, 1]).fill(value);
        matrix
    };
    let (row, column, value) = (7, 1, 0.1);
    assert_eq!(fault(&spoilt(&design, 0..50, value), &targets), Error::FlatInput { column, value });
    assert_eq!(
        fault(&design, &spoilt(&targets, 0..50, value)),
        Error::FlatTarget { column, value }
    );
    let value = f64::INFINITY;
    let expected = Error::NonFiniteDesign { row, column, value };
    assert_eq!(fault(&spoilt(&design, 7..8, value), &targets), expected);
    let expected = Error::NonFiniteTarget { row, column, value };
    assert_eq!(fault(&design, &spoilt(&targets, 7..8, value)), expected);
    let expected = Error::LengthMismatch { rows: 50, length: 49 };
    assert_eq!(fault(&design, &noise_matrix(0, 49, 1)), expected);
    assert_eq!(fault(&design, &Array2::zeros((50, 0))), Error::Empty);
    let expected = Error::TooShort { length: 10, needed: 11 };
    assert_eq!(fault(&noise_matrix(0, 10, 3), &noise_matrix(1, 10, 1)), expected);
}

#[test]
fn invalid_options_are_refused() {
    for training in [
        Training::new(0),
        Training::new(5000),
        Training::new(usize::MAX),
        Training::new(1).tolerance(f64::NAN),
        Training::new(1).weight_decay(-1.0),
    ] {
        let result = training.fit(&noise_matrix(0, 50, 2), &noise(1, 50));
        assert!(matches!(result, Err(Error::InvalidOption { .. })), "{result:?}");
    }
}

#[test]
fn training_ends_without_a_tolerance_or_a_limit() {
    let design = noise_matrix(0, 50, 1);
    let training = Training::new(1).tolerance(0.0).max_iterations(usize::MAX);
    let fit = training.fit(&design, &design.column(0).mapv(f64::tanh)).unwrap();
    assert!(fit.mean_squared_error() < 1e-5);
}

#[test]
fn overflow_is_an_error() {
    let (design, target) = (noise_matrix(0, 50, 2), noise_matrix(1, 50, 1));
    assert!(train(&(&design * 1e307), target.column(0), 1).is_ok());
    assert_eq!(train(&(&design * 1e-320), target.column(0), 1), Err(Error::Overflow));
    assert_eq!(train(&design, (&target * 1e200).column(0), 1), Err(Error::Overflow));

    let network = Network::new(2, 1, 1, &[0.0, 9.0, -9.0, 0.0, 1.0]).unwrap();
    assert_eq!(network.predict(&[[1e308, 1e308]]), Err(Error::Overflow));
    let objective = Objective::new(&[[1e38, 1e38]], &[[0.0]], 1).unwrap();
    assert_eq!(objective.value(network.parameters()), Err(Error::Overflow));
}

#[test]
fn prediction_checks_its_design() {
    let network = Network::new(2, 1, 1, &[0.0; 5]).unwrap();
    assert_eq!(network.predict(&[[0.0; 3]]), Err(Error::InputMismatch { columns: 3, inputs: 2 }));
    assert_eq!(network.predict(&Array2::zeros((0, 2))), Err(Error::Empty));
    let result = network.predict(&[[0.0, 0.0], [0.0, f64::NAN]]);
    assert!(matches!(result, Err(Error::NonFiniteDesign { row: 1, column: 1, .. })));
}

#[test]
fn a_damaged_network_does_not_load() {
    let load = |hidden: u64, parameters: &str| {
        let text =
            format!(r#"{{"inputs":1,"hidden":{hidden},"outputs":1,"parameters":{parameters}}}"#);
        serde_json::from_str::<Network>(&text).map_err(|error| error.to_string())
    };
    assert_eq!(load(1, "[1,2,3,4]").unwrap().parameters(), [1.0, 2.0, 3.0, 4.0]);
    assert!(load(1, "[1,2,3]").unwrap_err().contains("3 parameters were given"));
    assert!(load(0, "[1]").unwrap_err().contains("hidden is 0"));
    assert!(load(u64::MAX, "[1]").unwrap_err().contains("number of parameters"));
    assert!(load(1, "[0,0,1e308,1e308]").unwrap_err().contains("too large"));
}
