use adstat_registration::{
    Criterion, Fractional, Latency, Measure, Origin, Powers, Registration, Smooth, SmoothingSpline,
    Warp, register, variation,
};
use adstat_testkit::{assert_all_close, assert_close, list, matrix, number, reference, vector};
use ndarray::array;

use crate::common::{accelerations, erp, fractional, grid, map};

fn pair() -> [Vec<f64>; 3] {
    let reference = reference("registration");
    ["times", "curve", "target"].map(|key| vector(&reference[key]))
}

#[test]
fn fractional_polynomials_match_a_brute_force_search() {
    let [times, curve, target] = pair();
    for &criterion in Criterion::ALL {
        let expected = &reference("registration")[criterion.name()];
        let fit = Registration::new().criterion(criterion).fit(&times, &curve, &target).unwrap();
        let model = fractional(fit.model());
        assert_eq!(model.powers().to_vec(), vector(&expected["powers"]));
        assert_all_close(&model.coefficients(), &vector(&expected["coefficients"]), 1e-4);
        assert_close(fit.error_before(), number(&expected["before"]), 1e-12);
        assert_close(fit.error_after(), number(&expected["after"]), 1e-7);
    }
}

#[test]
fn smooth_warps_match_a_general_minimiser() {
    let [times, curve, target] = pair();
    for case in list(&reference("registration")["smooth"]) {
        let method = Smooth::new().segments(4).penalty(number(&case["penalty"]));
        let fit = Registration::new().method(method).fit(&times, &curve, &target).unwrap();
        assert_all_close(&map(&times, |t| fit.warp().evaluate(t)), &vector(&case["warp"]), 1e-3);
    }
}

#[test]
fn applying_a_warp_matches_scipys_natural_spline() {
    let [times, curve, _] = pair();
    let warp = Warp::through(&times, &map(&times, |t| t + (t - 1.0) * (9.0 - t) / 20.0)).unwrap();
    let expected = vector(&reference("registration")["stretched"]);
    assert_all_close(&warp.apply(&times, &curve).unwrap(), &expected, 1e-12);
}

#[test]
fn smoothing_splines_and_their_derivatives_match_scipy() {
    let [times, curve, _] = pair();
    for case in list(&reference("registration")["smoothing"]) {
        let spline =
            SmoothingSpline::new(number(&case["penalty"])).order(number(&case["order"]) as usize);
        let fit = spline.fit(&times, &curve).unwrap();
        assert_eq!(fit.values(), fit.predict(&times).unwrap());
        for (order, expected) in list(&case["values"]).iter().enumerate() {
            assert_all_close(
                &fit.derivative(&vector(&case["at"]), order).unwrap(),
                &vector(expected),
                1e-6,
            );
        }
    }
}

#[test]
fn jackknifed_latencies_match_numpy() {
    let reference = reference("registration");
    let (times, group) = (vector(&reference["times"]), matrix(&reference["group"]));
    for (key, measure) in [("peak", Measure::Peak), ("half_area", Measure::FractionalArea(0.5))] {
        let jackknife = Latency::new(measure).window(4.1, 8.2).jackknife(&times, &group).unwrap();
        assert_all_close(jackknife.leave_one_out(), &vector(&reference[key]), 1e-8);
        let scores = ndarray::Array1::from(jackknife.scores());
        assert_close(jackknife.standard_error(), scores.std(1.0) / 5.0_f64.sqrt(), 1e-12);
    }
}

#[test]
fn variation_matches_a_worked_example() {
    // The mean square is 2.5 before and 4.5 after; the mean curve has 2 and 4 of it.
    let (before, after) = (array![[1.0, 0.0], [3.0, 0.0]], array![[2.0, 1.0], [2.0, 3.0]]);
    let split = variation(&[0.0, 1.0], &before, &after).unwrap();
    assert_close(split.total(), 0.5, 1e-14);
    assert_close(split.amplitude(), 2.5 / 4.5 * 0.5, 1e-14);
    assert_close(split.phase(), 2.5 / 4.5 * 4.0 - 2.0, 1e-14);
}

fn equation_15(age: f64) -> f64 {
    -5.1459 + 0.6909 / (age * age) + 5.4550 * age.sqrt()
}

#[test]
fn the_boys_warp_at_ten_is_within_half_a_year_of_the_papers() {
    let ages = grid(1.0, 18.0, 341);
    let [boys, girls] = accelerations(&ages, 0.01);
    let paper = Registration::new().criterion(Criterion::LeastSquares);
    for fit in [paper.fit(&ages, &boys, &girls), register(&ages, &boys, &girls)] {
        let age = fit.unwrap().warp().evaluate(10.0);
        assert!((age - equation_15(10.0)).abs() < 0.5, "{age}");
    }
}

#[test]
fn the_papers_growth_warp_is_recovered_with_its_coefficients() {
    let ages = grid(1.0, 18.0, 341);
    let shape = |age: f64| erp((age - 1.0) / 17.0);
    let target = map(&ages, |age| shape(equation_15(age)));
    let paper = Fractional::new().powers(Powers::Distinct).origin(Origin::At(0.0));
    let fit = Registration::new().method(paper).fit(&ages, &map(&ages, shape), &target).unwrap();
    let model = fractional(fit.model());
    assert_eq!(model.powers(), [-2.0, 0.5]);
    assert_all_close(&model.coefficients(), &[-5.1459, 0.6909, 5.4550], 1e-3);
}
