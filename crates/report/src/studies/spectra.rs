//! The report of the study of spectra.

use adstat::mlp_fsa::{Phase, TrainingFit};
use adstat::stats::{self, TTest};
use adstat::study::spectra::{Gain, Signal, SpectraResult};
use adstat::study::{ALPHA, FeatureTest, Group};
use ndarray::Axis;

use super::{cohort, comparison};
use crate::plot::{Chart, Color, Series};
use crate::{Cell, Figure, Page, Table, cells, format};

/// The paper.
pub const CITATION: &str = "L. Tylová, J. Kukal and O. Vyšata, Spectral analysis of predictive error \
    in Alzheimer's disease diagnostics (2013).";

/// The whole report.
pub fn page(result: &SpectraResult) -> Page {
    let SpectraResult { roster, comparison, bands, .. } = result;
    let page =
        findings(cohort::page("Spectra of the EEG and of its prediction error", roster), result);

    let caption = "Each group's mean spectrum over all channels, as a share of each subject's own power, \
                   with the 95% interval of the mean. Means and intervals are taken on the logarithmic scale.";
    let spectra = Figure::new("spectra", caption)
        .panels(Signal::BOTH.map(|signal| group_spectra(result, signal)));
    let maps = Signal::BOTH.into_iter().flat_map(|signal| {
        let title = move |band: &str| {
            format!("{}, {band}", if signal == Signal::Raw { "EEG" } else { "Error" })
        };
        bands.iter().map(move |band| {
            comparison::scalp_map(comparison, &signal.feature(band), &title(band.name()))
        })
    });
    let maps = Figure::new("scalp", format!("Relative power by band. {}", comparison::MAP_KEY))
        .panels(maps);
    let mut page =
        page.heading("Spectra").figure(spectra).heading("Where the groups differ").figure(maps);

    page = page.heading("The prediction error against the raw signal");
    if let Some(best) = comparison.best() {
        let caption = "ROC curves on the channel with the smallest p-value. Channel and direction were chosen on \
                       these subjects, so even noise would give curves above the diagonal.";
        page = page.figure(
            Figure::new("roc", caption)
                .panels(Signal::BOTH.map(|s| roc_chart(result, s, &best.channel))),
        );
    }
    page = page.table(
        "Areas under the ROC curve, for each band's share averaged over the channels",
        gains(&result.gains),
    );
    page = comparison::tables(page.heading("Training").figure(training(result)), comparison);
    cohort::checks(page, roster)
        .heading("Method")
        .paragraph(method(result))
        .paragraph(format!("After {CITATION}"))
}

fn title(signal: Signal) -> &'static str {
    if signal == Signal::Raw { "Raw EEG" } else { "Prediction error" }
}

/// The significant differences in one signal, band by band; `None` if there is none.
fn differences(result: &SpectraResult, signal: Signal) -> Option<String> {
    let mut clauses = Vec::new();
    for band in &result.bands {
        let feature = signal.feature(band);
        for (sign, word) in [(1.0, "more"), (-1.0, "less")] {
            let fits = |test: &&FeatureTest| test.feature == feature && test.t * sign > 0.0;
            let count = result.comparison.significant().filter(fits).count();
            clauses.extend(
                (count > 0).then(|| {
                    format!("{word} {} on {}", band.name(), format::count(count, "channel"))
                }),
            );
        }
    }
    (!clauses.is_empty()).then(|| format::list(clauses))
}

fn findings(page: Page, result: &SpectraResult) -> Page {
    let SpectraResult { roster, comparison, gains, .. } = result;
    let (case, control, channels) =
        (&roster.groups.case, &roster.groups.control, roster.channels.len());
    let page = page.finding(match differences(result, Signal::Raw) {
        Some(found) => format!(
            "Compared with group {control}, group {case} has {found}, as a share of the EEG's power. That holds \
             after allowing for all the tests on all {channels} channels."
        ),
        None => format!(
            "No significant difference between groups {case} and {control} in relative EEG power, once all the \
             tests are allowed for."
        ),
    });
    let bands_where = |sign: f64| {
        let clear = gains
            .iter()
            .filter(|gain| gain.p_holm <= ALPHA && (gain.auc_error - gain.auc_raw) * sign > 0.0);
        format::list(clear.map(|gain| &gain.band))
    };
    let verdict = match (bands_where(1.0), bands_where(-1.0)) {
        (better, worse) if better.is_empty() && worse.is_empty() => {
            "no better than the raw signal".to_owned()
        }
        (better, worse) if better.is_empty() => {
            format!("no better than the raw signal, and worse in {worse}")
        }
        (better, worse) if worse.is_empty() => format!("better than the raw signal in {better}"),
        (better, worse) => format!("better than the raw signal in {better}, and worse in {worse}"),
    };
    let best = |auc: fn(&Gain) -> f64| gains.iter().map(auc).fold(0.0, f64::max);
    let in_error = differences(result, Signal::Error)
        .map_or("shows no significant difference".to_owned(), |found| {
            format!("has {found} in group {case}")
        });
    let page = page.finding(format!(
        "The prediction error separates the groups {verdict}: its best band has an AUC of {:.2}, against {:.2}. It {in_error}.",
        best(|gain| gain.auc_error),
        best(|gain| gain.auc_raw),
    ));
    let Some(best) = comparison.best() else { return page };
    let what = format!("{} (%)", best.feature.replacen('_', " ", 1));
    page.finding(format!(
        "The strongest result is {}. {}",
        comparison::describe(best, &what, roster),
        comparison::tally(comparison)
    ))
}

fn group_spectra(result: &SpectraResult, signal: Signal) -> Chart {
    let chart =
        Chart::new("Frequency (Hz)", "Relative power (% per Hz)").title(title(signal)).log_y();
    Group::BOTH.into_iter().fold(chart, |chart, group| {
        let logs =
            result.densities[signal as usize].select(Axis(0), &result.roster.members(group)).ln();
        let tests: Vec<_> = logs
            .columns()
            .into_iter()
            .map(|column| TTest::new().one_sample(column, 0.0).ok())
            .collect();
        let curve = |value: fn(&stats::TTestResult) -> f64| {
            tests.iter().map(move |test| test.as_ref().map_or(f64::NAN, |test| value(test).exp()))
        };
        let (x, color) = (&result.frequencies_hz, cohort::color(group));
        let band = Series::band(
            x,
            curve(|test| test.interval().low()),
            curve(|test| test.interval().high()),
        );
        let mean = Series::line(x, curve(|test| test.estimate()))
            .color(color)
            .label(result.roster.groups.name(group));
        chart.draw(band.color(color)).draw(if group == Group::Control {
            mean.dashed()
        } else {
            mean
        })
    })
}

/// The paper's figures 1 and 2: the ROC curve of each band on one channel.
pub fn roc_chart(result: &SpectraResult, signal: Signal, channel: &str) -> Chart {
    let curves = result.bands.iter().enumerate().filter_map(|(index, band)| {
        let feature = signal.feature(band);
        let test = result
            .comparison
            .tests
            .iter()
            .find(|test| test.channel == channel && test.feature == feature)?;
        let curve =
            comparison::roc_series(&test.roc(&result.roster, &result.features).ok()?, band.name());
        Some(if index % 2 == 1 { curve.dashed() } else { curve })
    });
    comparison::roc_chart(format!("{} on {channel}", title(signal))).draw_all(curves)
}

fn gains(gains: &[Gain]) -> Table {
    let header = ["Band", "Raw EEG", "Prediction error", "Gain (95% CI)", "p (DeLong, Holm)"];
    Table::new(header).rows(gains.iter().map(|gain| {
        let change = gain.auc_error - gain.auc_raw;
        let shown = Cell::number(
            change,
            format::estimate(change, gain.interval, |auc| format!("{auc:.2}")),
        );
        cells![
            &gain.band,
            Cell::fixed(gain.auc_raw, 2),
            Cell::fixed(gain.auc_error, 2),
            shown,
            Cell::p(gain.p_holm)
        ]
    }))
}

fn training(result: &SpectraResult) -> Figure {
    let chart = |phase: Phase, title: &str, unit: &str| {
        let curve = |fit: &TrainingFit| {
            let points: Vec<_> =
                fit.curve().iter().filter(|point| point.phase() == phase).collect();
            let errors = points
                .iter()
                .map(|point| point.mean_squared_error() / fit.linear_mean_squared_error());
            let line = Series::line(points.iter().map(|point| point.iterations() as f64), errors);
            (!points.is_empty()).then(|| line.color(Color::CONTROL).opacity(0.5).size(1.0))
        };
        let curves: Vec<Series> = result.fits.iter().filter_map(curve).collect();
        let chart = Chart::new(unit, "Squared error (linear predictor = 1)")
            .title(title)
            .horizontal(1.0)
            .log_y();
        (!curves.is_empty()).then(|| chart.draw_all(curves))
    };
    let charts = [
        chart(Phase::Annealing, "Annealing", "Evaluations"),
        chart(Phase::LevenbergMarquardt, "Levenberg-Marquardt", "Steps"),
    ];
    let shares = |group| {
        result.roster.members(group).into_iter().map(|i| 100.0 * result.error_shares[i]).collect()
    };
    let transfer = comparison::dot_chart(&result.roster, "Error power (% of the signal's)", shares);
    let caption = format!(
        "Training on the pivot, {}, with a line for each channel; and how well its networks predict each subject. \
         Above 100% they do worse than no prediction at all. Annealing that is followed by other steps uses a \
         part of the samples only.",
        result.pivot
    );
    Figure::new("training", caption)
        .panels(charts.into_iter().flatten())
        .panel(transfer.title("Applied to everyone").horizontal(100.0))
}

fn method(result: &SpectraResult) -> String {
    let bands = result
        .bands
        .iter()
        .map(|band| format!("{} {}-{} Hz", band.name(), band.low_hz(), band.high_hz()));
    let is_tested = result.roster.subjects.iter().any(|subject| subject.name == result.pivot);
    format!(
        "Relative power is a band's share of the power at all frequencies; the bands are {}. The pivot, {}, is the \
         control whose shares are nearest to the controls' mean. On that recording, one network for each channel \
         learnt to predict the channel's next sample from the present sample of all channels. The networks were then \
         applied to everyone, each scaled to unit variance, and their error was measured as the raw signal was. The \
         pivot is {}.",
        format::list(bands),
        result.pivot,
        if is_tested {
            "among the tested controls, as in the paper"
        } else {
            "left out of the tests"
        }
    )
}
