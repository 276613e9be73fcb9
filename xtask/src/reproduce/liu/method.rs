//! What follows from the printed page, and the paper's figures of method.

use adstat::bootstrap::Bootstrap;
use adstat::isotonic::{self, Kernel, Smoother};
use adstat::stats::{self, Bandwidth, Ecdf, KernelDensity};
use adstat::study::abr::Ear;
use adstat::tautstring::TautString;
use adstat_report::Figure;
use adstat_report::plot::{Chart, Color, Series};
use anyhow::{Context, Result};

use super::Ledger;

/// A small sequence with violators of every kind.
const Y: [f64; 10] = [3.0, 1.0, 2.0, 5.0, 2.0, 4.0, 8.0, 5.0, 6.0, 9.0];
/// Table 2: the patients, and then the controls.
const BIRTH_YEARS: [&[u16]; 2] = [
    &[1925, 1941, 1942, 1931, 1936, 1936, 1937, 1939, 1946],
    &[1935, 1940, 1944, 1934, 1937, 1940, 1944],
];

pub(super) fn recompute(ledger: &mut Ledger) -> Result<()> {
    let counts = BIRTH_YEARS.map(<[u16]>::len);
    let evidence = format!("Table 2 lists {} patients and {} controls.", counts[0], counts[1]);
    ledger.recomputed(
        "Tables 1, 2",
        "There are 9 patients and 7 controls.",
        counts == [9, 7],
        evidence,
    );

    let (fit, last) = (isotonic::increasing(&Y)?, Y.len() - 1);
    let mean = |i: usize, j: usize| Y.get(i..=j).and_then(|run| stats::mean(run).ok());
    let smallest = |values: &mut dyn Iterator<Item = f64>| values.fold(f64::INFINITY, f64::min);
    let formulas: [&dyn Fn(usize, usize) -> f64; 4] = [
        &|k, i| smallest(&mut (k..=last).filter_map(|j| mean(i, j))),
        &|_, i| smallest(&mut (i..=last).filter_map(|j| mean(i, j))),
        &|k, j| smallest(&mut (0..=k).filter_map(|i| mean(i, j))),
        &|_, j| smallest(&mut (j..=last).filter_map(|i| mean(i, j))),
    ];
    let errors = formulas.map(|inner| {
        let value =
            |k: usize| (0..=k).map(|outer| inner(k, outer)).fold(f64::NEG_INFINITY, f64::max);
        (0..=last).map(|k| (value(k) - fit.values()[k]).abs()).fold(0.0, f64::max)
    });
    ledger.recomputed(
        "Section 3.2.2",
        "Four min-max formulas give the isotonic fit.",
        errors.iter().all(|&error| error < 1e-12),
        format!(
            "On ten values their largest errors are {errors:.2?}. The last two are misprinted: they \
             should be minima over j ≥ k of maxima over i."
        ),
    );
    Ok(())
}

pub(super) fn kernels(ear: &Ear) -> Result<Figure> {
    let curves = &ear.response.curves;
    let average =
        Series::line(&curves.times_ms, &curves.average).color(Color::GRAY).label("Average");
    let plain = Chart::new("Time (ms)", "Amplitude (µV)").draw(average);
    let mut smoothed = plain.clone().title("Smoothed, with a bandwidth of 0.2 ms");
    for (index, kernel) in Kernel::ALL.iter().copied().enumerate() {
        let fit =
            Smoother::new().kernel(kernel).bandwidth(0.2).fit(&curves.times_ms, &curves.average)?;
        let line = Series::line(&curves.times_ms, fit.values());
        smoothed = smoothed.draw(line.color(Color::nth(index)).label(kernel.name()));
    }
    let caption = "The Gaussian's bandwidth is a standard deviation, so it smooths the most.";
    Ok(Figure::new("kernels", caption).panels([plain.title("The mean of the sweeps"), smoothed]))
}

pub(super) fn sketches() -> Result<Figure> {
    let nodes: Vec<f64> = (0..=Y.len()).map(|k| k as f64).collect();
    let sums = |values: &[f64]| -> Vec<f64> {
        (0..=values.len()).map(|k| values[..k].iter().sum()).collect()
    };
    let dots = |x: &[f64], y: &[f64]| Series::points(x, y).color(Color::INK);
    let line = |x: &[f64], y: &[f64]| Series::line(x, y).color(Color::nth(2));
    let pair = |titles: [&str; 2], fit: &[f64]| {
        let above = Chart::new("k", "Sum of the first k values").title(titles[0]);
        let slope = Chart::new("k", "Value").title(titles[1]);
        [
            above.draw(line(&nodes, &sums(fit))).draw(dots(&nodes, &sums(&Y))),
            slope.draw(line(&nodes[1..], fit)).draw(dots(&nodes[1..], &Y)),
        ]
    };
    let titles = ["The greatest convex minorant", "Its slope pools the violators"];
    let pooled = pair(titles, isotonic::increasing(&Y)?.values());
    let string = TautString::new().radius(1.0).fit(&Y)?;
    let [tube, slope] = pair(["A string in a tube of radius 1", "Its slope"], string.values());
    let wall = |side: f64| {
        sums(&Y)
            .into_iter()
            .zip(string.tube().radii())
            .map(move |(sum, radius)| sum + side * radius)
    };
    let tube = tube.draw(Series::band(&nodes, wall(-1.0), wall(1.0)).color(Color::GRAY));
    let caption = "Dots are ten made-up values or their running sums, and lines the fits.";
    Ok(Figure::new("sketches", caption).panels(pooled).panels([tube, slope]))
}

pub(super) fn sixth_peak(ear: &Ear) -> Result<Figure> {
    let curves = &ear.response.curves;
    let string = TautString::new();
    let fit = string.fit(&curves.average)?;
    // Counting would go wrong whenever the string has a false peak, so it is the highest after V.
    let height = |y: &[f64]| {
        let fit = string.fit(y).ok()?;
        let late = fit.peaks().filter(|peak| curves.times_ms[peak.span().start] > 6.5);
        late.map(|peak| peak.value()).reduce(f64::max)
    };
    let all =
        Bootstrap::new().replicates(500).run_residuals(fit.values(), fit.residuals(), height)?;
    let (estimate, values) = (all.estimate().context("no sixth peak")?, all.values());
    let (ecdf, density) = (Ecdf::new(&values)?, KernelDensity::new(&values, Bandwidth::Scott)?);
    let x = ecdf.sorted();
    let chart = |y_label| Chart::new("Height of the sixth peak (µV)", y_label).vertical(estimate);
    let charts = [
        chart("Share of the replicates").draw(Series::steps(x, x.iter().map(|&x| ecdf.at(x)))),
        chart("Density (per µV)").draw(Series::line(x, x.iter().map(|&x| density.at(x)))),
    ];
    Ok(Figure::new("sixth-peak", "The dashed line is the string's own estimate.").panels(charts))
}
