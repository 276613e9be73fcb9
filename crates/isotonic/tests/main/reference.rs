use adstat_isotonic::{Algorithm, Direction, Isotonic, Kernel, Outside, PartialOrder, Smoother};
use adstat_testkit::{Value, assert_all_close, list, matrix, number, reference, vector};

pub(crate) const ALGORITHMS: [Algorithm; 4] = [
    Algorithm::PoolAdjacentViolators,
    Algorithm::ConvexMinorant,
    Algorithm::MinimumLowerSets,
    Algorithm::MinMax,
];

fn options(case: &Value) -> Isotonic {
    let rises = case["increasing"] == true;
    Isotonic::new().direction(if rises { Direction::Increasing } else { Direction::Decreasing })
}

#[test]
fn sequences_match_scipy() {
    for case in list(&reference("isotonic")["sequences"]) {
        for algorithm in ALGORITHMS {
            let (options, y) = (options(case).algorithm(algorithm), vector(&case["y"]));
            assert_all_close(options.fit(&y).unwrap().values(), &vector(&case["plain"]), 1e-12);
            let fit = options.weights(&vector(&case["weights"])).fit(&y).unwrap();
            assert_all_close(fit.values(), &vector(&case["weighted"]), 1e-12);
        }
    }
}

#[test]
fn curves_match_scikit_learn() {
    for case in list(&reference("isotonic")["curves"]) {
        let options = options(case).weights(&vector(&case["weights"])).bounds(-2.0, 2.0);
        let fit = options.fit_curve(&vector(&case["x"]), &vector(&case["y"])).unwrap();
        assert_all_close(fit.values(), &vector(&case["values"]), 1e-12);
        assert_all_close(fit.knots(), &vector(&case["knots"]), 0.0);
        assert_all_close(fit.levels(), &vector(&case["levels"]), 1e-12);
        let predicted = fit.predict(&vector(&case["new"]), Outside::Clamp).unwrap();
        assert_all_close(&predicted, &vector(&case["predicted"]), 1e-12);
    }
}

#[test]
fn partial_orders_match_a_quadratic_program() {
    let reference = reference("isotonic");
    for case in list(&reference["orders"]) {
        let y = vector(&case["y"]);
        let edges = list(&case["edges"]).iter().map(vector).map(|e| (e[0] as usize, e[1] as usize));
        let order = PartialOrder::new(y.len(), edges).unwrap();
        let fit = Isotonic::new().weights(&vector(&case["weights"])).fit_order(&order, &y).unwrap();
        assert_all_close(&fit, &vector(&case["values"]), 1e-10);
    }
    let (y, expected) = (matrix(&reference["grid"]["y"]), matrix(&reference["grid"]["values"]));
    assert_all_close(&Isotonic::new().fit_grid(&y).unwrap(), &expected, 1e-10);
    assert_all_close(&Isotonic::new().fit_grid(y.t()).unwrap(), expected.t(), 1e-10);
}

#[test]
fn smoothers_match_statsmodels_and_numpy() {
    let case = &reference("isotonic")["smoother"];
    let (x, y) = (vector(&case["x"]), vector(&case["y"]));
    for &kernel in Kernel::ALL {
        let fit = Smoother::new().kernel(kernel).bandwidth(0.7).fit(&x, &y).unwrap();
        assert_all_close(fit.values(), &vector(&case[kernel.name()]), 1e-12);
    }
    let ratio = Smoother::new().fit(&x, &y).unwrap().bandwidth() / number(&case["cross_validated"]);
    assert!((0.92..1.09).contains(&ratio), "{ratio}");
}
