use adstat_isotonic::*;
use adstat_testkit::{assert_all_close, noise};

use crate::reference::ALGORITHMS;

/// <https://github.com/scikit-learn/scikit-learn/issues/9432>
#[test]
fn tied_x_keep_their_summed_weight() {
    let x = [0.0, 1.0, 1.0, 2.0, 3.0];
    let fit = Isotonic::new().fit_curve(&x, &[0.0, 0.0, 1.0, 0.0, 1.0]).unwrap();
    assert_eq!(fit.values(), [0.0, 1.0 / 3.0, 1.0 / 3.0, 1.0 / 3.0, 1.0]);
    assert_eq!(fit.predict(&x, Outside::Refuse).unwrap(), fit.values());
}

/// <https://github.com/scikit-learn/scikit-learn/issues/4297>
#[test]
fn zero_weights_are_dropped_in_both_directions() {
    let (y, weights) = ([9.0, 1.0, -9.0, 3.0, 9.0], [0.0, 1.0, 0.0, 1.0, 0.0]);
    for algorithm in ALGORITHMS {
        let options = Isotonic::new().algorithm(algorithm).weights(&weights);
        assert_eq!(options.fit(&y).unwrap().values(), [1.0, 1.0, 1.0, 3.0, 3.0]);
        let curve = options.fit_curve(&[0.0, 1.0, 2.0, 3.0, 4.0], &y).unwrap();
        assert_eq!(curve.values(), [1.0, 1.0, 2.0, 3.0, 3.0]);
        let mut values = y;
        options.direction(Direction::Decreasing).fit_in_place(&mut values).unwrap();
        assert_eq!(values, [2.0; 5]);
    }
    assert_eq!(
        Unimodal::new().weights(&weights).fit(&y).unwrap().values(),
        [1.0, 1.0, 1.0, 3.0, 3.0]
    );
}

/// <https://github.com/elixir-nx/scholar/pull/368>
#[test]
fn a_decreasing_fit_with_ties_never_rises() {
    let options = Isotonic::new().direction(Direction::Decreasing);
    let fit = options.fit_curve(&[-0.0, 0.0, 1.0, 1.0, 2.0], &[1.0, 3.0, 5.0, 3.0, 0.0]).unwrap();
    assert_eq!(fit.values(), [3.0, 3.0, 3.0, 3.0, 0.0]);
}

/// <https://github.com/scikit-learn/scikit-learn/issues/23134>
#[test]
fn prediction_out_of_range_follows_the_policy_and_the_bounds() {
    let fit = Isotonic::new().bounds(0.0, 1.0).fit_curve(&[1.0, 2.0], &[-4.0, 4.0]).unwrap();
    assert_eq!(fit.predict(&[0.0, 1.25, 3.0], Outside::Clamp).unwrap(), [0.0, 0.25, 1.0]);
    assert_eq!(fit.predict(&[0.0, 2.0], Outside::Fill(7.0)).unwrap(), [7.0, 1.0]);
    let error = Error::OutOfRange { index: 1, value: 3.0, low: 1.0, high: 2.0 };
    assert_eq!(fit.predict(&[1.0, 3.0], Outside::Refuse), Err(error));
    assert!(matches!(fit.predict(&[f64::NAN], Outside::Clamp), Err(Error::NonFiniteX { .. })));
}

#[test]
fn bad_input_is_named() {
    let (x, y) = ([0.0, 1.0, 2.0], [1.0, 2.0, 0.0]);
    let weighted = |weights: &[f64]| Isotonic::new().weights(weights).fit(&y).unwrap_err();
    assert_eq!(increasing(&[0.0; 0]), Err(Error::Empty));
    let value = f64::INFINITY;
    assert_eq!(unimodal(&[0.0, value]), Err(Error::NonFinite { index: 1, value }));
    assert_eq!(weighted(&[1.0, -1.0, 1.0]), Error::InvalidWeight { index: 1, value: -1.0 });
    assert!(matches!(weighted(&[1.0, f64::NAN, 1.0]), Error::InvalidWeight { index: 1, .. }));
    assert_eq!(weighted(&[0.0; 3]), Error::ZeroWeights);
    assert_eq!(weighted(&[1.0]).to_string(), "there are 1 weights for 3 values");
    assert!(matches!(Isotonic::new().fit_curve(&x[1..], &y), Err(Error::LengthMismatch { .. })));
    for (low, high) in
        [(1.0, 0.0), (f64::NAN, 1.0), (0.0, f64::NAN), (value, value), (-value, -value)]
    {
        assert!(matches!(
            Isotonic::new().bounds(low, high).fit(&y),
            Err(Error::InvalidOption { .. })
        ));
    }
    assert_eq!(greatest_convex_minorant(&y, &x), Err(Error::Unsorted { index: 2, value: 0.0 }));
    for value in [0, 2, usize::MAX] {
        let fit = Multimodal::new().turning_points(Direction::Increasing, &[value]).fit(&x, &y);
        assert_eq!(fit, Err(Error::InvalidTurningPoint { index: 0, value }));
    }
    assert!(matches!(Smoother::new().bandwidth(0.0).fit(&x, &y), Err(Error::InvalidOption { .. })));
    assert_eq!(Isotonic::new().fit_grid(&ndarray::Array2::zeros((3, 0))), Err(Error::Empty));
}

#[test]
fn bad_orders_are_named() {
    let cyclic = PartialOrder::new(5, [(0, 1), (1, 2), (2, 3), (3, 1), (3, 4)]);
    assert_eq!(cyclic, Err(Error::Cycle { node: 1 }));
    assert_eq!(
        PartialOrder::new(2, [(0, 2)]),
        Err(Error::UnknownNode { index: 0, node: 2, nodes: 2 })
    );
    let huge = PartialOrder::new(usize::MAX, [(0, 1)]).unwrap();
    assert!(matches!(Isotonic::new().fit_order(&huge, &[1.0]), Err(Error::LengthMismatch { .. })));
}

#[test]
fn ordered_data_come_back_exactly() {
    let weights: Vec<f64> = noise(0, 3000).into_iter().map(f64::exp).collect();
    for y in [vec![0.1; 3000], (0..3000).map(|i| f64::from(i).sqrt()).collect(), vec![7.0]] {
        assert_eq!(increasing(&y).unwrap().values(), y);
        assert_eq!(unimodal(&y).unwrap().values(), y);
        let fit = Isotonic::new().weights(&weights[..y.len()]).fit(&y).unwrap();
        assert_all_close(fit.values(), &y, 1e-15);
    }
}

#[test]
fn huge_and_tiny_scales_change_nothing() {
    let x: Vec<f64> = (0..50).map(f64::from).collect();
    let y: Vec<f64> =
        noise(3, 50).iter().zip(&x).map(|(e, x)| (0.3 * e + (x / 9.0).sin()).tanh()).collect();
    let weights: Vec<f64> = y.iter().map(|y| y.abs()).collect();
    let fits = |unit: f64| {
        let scaled =
            |values: &[f64], factor: f64| values.iter().map(|v| v * factor).collect::<Vec<_>>();
        let (x, y, weights) = (scaled(&x, unit.sqrt()), scaled(&y, unit), scaled(&weights, unit));
        let options = Isotonic::new().weights(&weights).direction(Direction::Decreasing);
        let table = ndarray::ArrayView2::from_shape((5, 10), &y).unwrap();
        let all = [
            options.fit(&y).unwrap().values(),
            options.fit_curve(&x, &y).unwrap().values(),
            options.fit_grid(table).unwrap().as_slice().unwrap(),
            unimodal(&y).unwrap().values(),
            Multimodal::new().fit(&x, &y).unwrap().values(),
            greatest_convex_minorant(&x, &y).unwrap().values(),
        ]
        .concat();
        all.into_iter().map(|value| value / unit).collect::<Vec<_>>()
    };
    for unit in [f64::MAX, 1e150, 1e-40, 1e-308] {
        assert_all_close(&fits(unit), &fits(1.0), 1e-9);
    }
}

#[test]
fn smoothers_far_from_the_data() {
    let smooth =
        |kernel| Smoother::new().kernel(kernel).bandwidth(1e-300).fit(&[0.0, 1.0], &[3.0, 5.0]);
    assert_eq!(
        smooth(Kernel::Gaussian).unwrap().predict(&[-1e9, 0.5, 0.6]).unwrap(),
        [3.0, 4.0, 5.0]
    );
    let error = smooth(Kernel::TriCube).unwrap().predict(&[0.5]);
    assert_eq!(error, Err(Error::EmptyWindow { index: 0, value: 0.5 }));
    assert_eq!(Smoother::new().fit(&[2.0, 2.0], &[1.0, 3.0]).unwrap().values(), [2.0, 2.0]);
    assert_eq!(Multimodal::new().fit(&[2.0], &[1.0]).unwrap().values(), [1.0]);
}

#[test]
fn sums_that_overflow_are_rescaled() {
    let y: Vec<f64> = (0..3000).map(|i| f64::MAX * (1.0 - f64::from(i) / 2999.0)).collect();
    assert_all_close(increasing(&y).unwrap().values(), &vec![f64::MAX / 2.0; 3000], 1e-12);
    let fit = Isotonic::new().weights(&[1e9, 3e9]).fit(&[4e300, -4e300]).unwrap();
    assert_all_close(fit.values(), &[-2e300; 2], 1e-12);
}
