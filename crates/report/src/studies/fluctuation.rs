//! The report of the fluctuation study.

use adstat::stats::Summary;
use adstat::study::fluctuation::{Example, FluctuationResult, Trial};
use adstat::study::{ALPHA, FeatureTest};

use super::{cohort, comparison};
use crate::plot::{Chart, Color, Series};
use crate::{Cell, Csv, Figure, Page, Table, cells, format};

/// The paper.
pub const CITATION: &str = "D. Zachová, J. Kukal and O. Vyšata, Robust linear predictor as EEG \
    fluctuation analyzer in diagnosis of Alzheimer's disease.";

/// The whole report.
pub fn page(result: &FluctuationResult) -> Page {
    let FluctuationResult { roster, comparison, .. } = result;
    let mut page = findings(cohort::page("Fluctuation of EEG predictability", roster), result);

    let maps = [Summary::Iqr, Summary::Sd, Summary::Range, Summary::Mean]
        .map(|summary| comparison::scalp_map(comparison, summary.name(), title(summary.name())));
    let caption = format!(
        "Three measures of how the score fluctuates, and its mean level. {}",
        comparison::MAP_KEY
    );
    page =
        page.heading("Where the groups differ").figure(Figure::new("scalp", caption).panels(maps));
    page = page.heading("Scores over time").figure(scores_over_time(result));
    if let Some(best) = comparison.best() {
        page = page.heading("How well the groups separate").figure(separation(result, best));
    }
    page = comparison::tables(page, comparison);
    if !result.trials.is_empty() {
        page = page
            .heading("The search")
            .table("The smallest p-value of each channel", minima(result));
    }
    cohort::checks(page, roster)
        .heading("Method")
        .paragraph(method(result))
        .paragraph(format!("After {CITATION}"))
}

fn title(feature: &str) -> &str {
    match feature {
        "max" => "Maximum",
        "min" => "Minimum",
        "range" => "Range",
        "mean" => "Mean",
        "sd" => "Standard deviation",
        "median" => "Median",
        "mad" => "Median absolute deviation",
        "q1" => "Lower quartile",
        "q3" => "Upper quartile",
        "iqr" => "Interquartile range",
        other => other,
    }
}

fn findings(page: Page, result: &FluctuationResult) -> Page {
    let FluctuationResult { roster, comparison, .. } = result;
    let pair = format!("{} and {}", roster.groups.case, roster.groups.control);
    let channels = comparison::channels_of(comparison.significant());
    let mut page = page.finding(match channels.len() {
        0 => format!(
            "No significant difference between groups {pair} in how the prediction error of the EEG \
             behaves over time, once all the tests are allowed for."
        ),
        count => format!(
            "Groups {pair} differ in how the prediction error of the EEG behaves over time, on {count} \
             of {} ({}), even after allowing for all the tests.",
            format::count(roster.channels.len(), "channel"),
            format::list(&channels)
        ),
    });
    let describe = |test: &FeatureTest| {
        comparison::describe(test, &title(&test.feature).to_lowercase(), roster)
    };
    if let Some(best) = comparison.best() {
        let tally = comparison::tally(comparison);
        page = page
            .finding(format!("The strongest result is the error's {}. {tally}", describe(best)));
        let iqr = comparison.of_feature(Summary::Iqr.name()).min_by(|a, b| a.p.total_cmp(&b.p));
        if let Some(iqr) = iqr.filter(|&iqr| iqr != best) {
            page = page
                .finding(format!("The paper's own measure does best as the {}.", describe(iqr)));
        }
    }
    let Some(best) = smallest(&result.trials) else { return page };
    page.finding(format!(
        "The search made {} tests. Its smallest p-value is {}, on {}; allowing for the whole search it \
         is {}, which is {}significant.",
        result.trials.len(),
        format::p(best.p),
        roster.channels[best.channel],
        format::p(best.p_permutation),
        if best.p_permutation <= ALPHA { "" } else { "not " }
    ))
}

/// The paper's figures 2 and 3: a typical case's scores and a typical control's, on one scale.
pub fn scores_over_time(result: &FluctuationResult) -> Figure {
    let scores = || result.examples.iter().flat_map(|example| example.scores.iter().copied());
    let (low, high) = (scores().fold(f64::INFINITY, f64::min), scores().fold(0.0, f64::max));
    let chart = |example: &Example| {
        let Example { times_s, quartiles: [q1, q3], .. } = example;
        let (color, ends) =
            (cohort::color(example.group), [times_s[0], times_s[times_s.len() - 1]]);
        let band = Series::band(ends, [q1, q1], [q3, q3]).color(color);
        Chart::new("Recorded time (s)", format!("{} (segment SDs)", result.score))
            .title(format!(
                "{} ({}), {}",
                example.subject,
                result.roster.groups.name(example.group),
                example.channel
            ))
            .y_range(low - 0.04 * (high - low), high + 0.04 * (high - low))
            .draw(band.label(format!("Interquartile range, {}", format::number(q3 - q1))))
            .draw(Series::line(times_s, &example.scores).color(color).size(1.0))
    };
    let caption = "The score of each segment, for the case and the control whose interquartile range is \
                   nearest to their group's median, on the channel where that range differs most.";
    Figure::new("scores", caption).panels(result.examples.iter().map(chart))
}

/// The paper's figure 1, the ROC curve of one test, beside the subjects' values.
pub fn separation(result: &FluctuationResult, test: &FeatureTest) -> Figure {
    let FluctuationResult { roster, features, comparison, .. } = result;
    let mut chart = comparison::roc_chart(format!("ROC curves on {}", test.channel));
    let iqr =
        comparison.of_feature(Summary::Iqr.name()).find(|other| other.channel == test.channel);
    for (index, shown) in [test].into_iter().chain(iqr.filter(|&iqr| iqr != test)).enumerate() {
        let Ok(roc) = shown.roc(roster, features) else { continue };
        let curve = comparison::roc_series(&roc, &shown.feature);
        chart = chart.draw(if index == 0 {
            curve.color(Color::INK)
        } else {
            curve.color(Color::nth(2)).dashed()
        });
    }
    let threshold = Series::rings([100.0 * (1.0 - test.specificity)], [100.0 * test.sensitivity]);
    let values = |group| features.of_group(roster, group, &test.channel, &test.feature);
    let dots =
        comparison::dot_chart(roster, &format!("{} (segment SDs)", title(&test.feature)), values);
    let caption = format!(
        "At the ringed threshold, sensitivity is {} and specificity {}. Channel, feature and threshold were \
         all chosen on these subjects, so even noise would give a curve above the diagonal. Each dot \
         is a subject, and each bar a mean.",
        format::percent(test.sensitivity),
        format::percent(test.specificity)
    );
    let dots = dots.title(format!("{} of the score on {}", title(&test.feature), test.channel));
    Figure::new("roc", caption).panel(chart.draw(threshold.color(Color::INK).size(5.0))).panel(dots)
}

/// The trial with the smallest p-value.
pub fn smallest<'a>(trials: impl IntoIterator<Item = &'a Trial>) -> Option<&'a Trial> {
    trials.into_iter().min_by(|a, b| a.p.total_cmp(&b.p))
}

fn trial_cells(result: &FluctuationResult, trial: &Trial) -> [Cell; 9] {
    cells![
        &result.roster.channels[trial.channel],
        trial.setting.segment,
        trial.setting.history,
        trial.setting.step,
        trial.setting.loss.name(),
        trial.score.to_string(),
        trial.summary.name(),
        Cell::p(trial.p),
        Cell::p(trial.p_permutation),
    ]
}

fn minima(result: &FluctuationResult) -> Table {
    let best =
        |channel: usize| smallest(result.trials.iter().filter(|trial| trial.channel == channel));
    let minima = (0..result.roster.channels.len()).filter_map(best);
    Table::new([
        "Channel",
        "N",
        "H",
        "S",
        "Loss",
        "Score",
        "Summary",
        "p",
        "p for the whole search",
    ])
    .rows(minima.map(|trial| trial_cells(result, trial)))
}

/// The file `search.csv`: for each setting, score and channel, the summary with the smallest p-value.
pub fn search_csv(result: &FluctuationResult) -> Csv<'_> {
    let header =
        ["channel", "segment", "history", "step", "loss", "score", "feature", "p", "p_permutation"];
    let alike =
        |a: &Trial, b: &Trial| (a.setting, a.score, a.channel) == (b.setting, b.score, b.channel);
    Csv::new(
        header,
        result.trials.chunk_by(alike).filter_map(smallest).map(|t| trial_cells(result, t)),
    )
}

fn method(result: &FluctuationResult) -> String {
    let setting = result.setting;
    format!(
        "Each channel was cut into segments of {} samples ({} s), and each segment was standardised. A \
         linear predictor of the value {} ahead from the last {} was fitted to each segment with the \
         {} loss. The size of its errors, {}, is the segment's score. Ten summaries describe each \
         subject's scores, and the groups were compared on each summary and channel. The paper recorded \
         at 200 Hz; at another rate the same numbers of samples span other times.",
        setting.segment,
        format::number(setting.segment as f64 / result.roster.rate_hz),
        format::count(setting.step, "sample"),
        setting.history,
        setting.loss,
        result.score,
    )
}
