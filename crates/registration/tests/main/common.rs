use std::path::Path;

use adstat_registration::{
    Feature, FractionalModel, Landmarks, Method, Model, Registration, SmoothingSpline,
};
use adstat_testkit::{fixture, noise};
use ndarray::{Array2, Axis, s};

/// Each method with its defaults, and landmarks at extrema.
pub(crate) fn methods() -> impl Iterator<Item = Registration> {
    let extrema = Landmarks::new().feature(Feature::Extrema).into();
    Method::ALL.iter().cloned().chain([extrema]).map(|method| Registration::new().method(method))
}

pub(crate) fn grid(start: f64, end: f64, count: usize) -> Vec<f64> {
    (0..count).map(|i| start + (end - start) * i as f64 / (count - 1) as f64).collect()
}

pub(crate) fn map(values: &[f64], f: impl Fn(f64) -> f64) -> Vec<f64> {
    values.iter().copied().map(f).collect()
}

pub(crate) fn bump(t: f64, at: f64, width: f64) -> f64 {
    (-((t - at) / width).powi(2)).exp()
}

/// An evoked potential on `[0, 1]`, with its main peak at 0.6.
pub(crate) fn erp(t: f64) -> f64 {
    bump(t, 0.6, 0.09) + 0.5 * bump(t, 0.35, 0.05) - 0.6 * bump(t, 0.2, 0.05)
}

/// `erp` delayed so that `h(t) = t + 4 delay t (1 - t)`.
pub(crate) fn delayed(times: &[f64], delay: f64) -> Vec<f64> {
    let b = 1.0 + 4.0 * delay;
    map(times, |t| erp(2.0 * t / (b + (b * b - 16.0 * delay * t).sqrt())))
}

pub(crate) fn noisy(values: &[f64], sd: f64, seed: u64) -> Vec<f64> {
    values.iter().zip(noise(seed, values.len())).map(|(value, noise)| value + sd * noise).collect()
}

pub(crate) fn stack(rows: &[Vec<f64>]) -> Array2<f64> {
    Array2::from_shape_vec((rows.len(), rows[0].len()), rows.concat()).expect("equal rows")
}

pub(crate) fn fractional(model: &Model) -> FractionalModel {
    match model {
        Model::Fractional(model) => *model,
        other => panic!("{other:?} is not fractional"),
    }
}

/// The numbers of a CSV file, without its first `lines` and `columns`.
pub(crate) fn table(path: &Path, lines: usize, columns: usize) -> Array2<f64> {
    let text = std::fs::read_to_string(path).expect("a readable file");
    let row =
        |line: &str| line.split(',').skip(columns).map(|x| x.parse().expect("a number")).collect();
    stack(&text.lines().skip(lines).map(row).collect::<Vec<_>>())
}

/// The mean accelerations of the Berkeley boys and girls.
pub(crate) fn accelerations(ages: &[f64], penalty: f64) -> [Vec<f64>; 2] {
    let heights = table(&fixture("growth/heights.csv"), 0, 2);
    assert_eq!(heights.dim(), (1 + 39 + 54, 31));
    [1..40, 40..94].map(|rows| {
        let mean = heights.slice(s![rows, ..]).mean_axis(Axis(0)).expect("some rows");
        let fit = SmoothingSpline::new(penalty).order(6).fit(heights.row(0), &mean);
        fit.and_then(|fit| fit.derivative(ages, 2)).expect("valid heights")
    })
}
